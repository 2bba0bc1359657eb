"""Numbers and points, as readers see them."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...exact.enclosure import Enclosure, decimal
from ...logic.latex import name_latex
from ..document import Inline, Math, joined

_SHORT = 10**6


def number(value: int | Fraction) -> Math:
    """Exactly, as a fraction or else as a decimal, whichever is shorter."""
    exact = Fraction(value)
    forms = [str(exact), text] if Fraction(text := decimal(exact, 40, up=True)) == exact else [str(exact)]
    shortest = forms[0] if max(abs(exact.numerator), exact.denominator) <= 10**4 else min(forms, key=len)
    return Math(_scientific(shortest))


def enclosed(value: Enclosure, places: int = 8) -> Math:
    """A short rational as it is, and anything else as an interval rounded outward."""
    lower = value.lower
    if (
        lower == value.upper
        and isinstance(lower, Fraction)
        and max(abs(lower.numerator), lower.denominator) < _SHORT
    ):
        return number(lower)
    return Math(_scientific(value.text(places)).replace("inf", r"\infty"))


def point(at: Mapping[str, object], names: Mapping[str, str]) -> list[Inline]:
    """`names` gives the LaTeX of the variables that have their own."""
    parts: list[Inline] = []
    for name, value in at.items():
        entries: Sequence[Any] = value if isinstance(value, tuple) else [value]
        if all(isinstance(entry, int | Fraction) for entry in entries):
            shown = ", ".join(number(entry).latex for entry in entries)
            shown = f"({shown})" if isinstance(value, tuple) else shown
            parts += [", ", Math(f"{names.get(name) or name_latex(name)} = {shown}")]
        else:
            parts += [", ", Math(names.get(name) or name_latex(name)), f" = {value}"]
    return parts[1:]


def spans(ranges: Mapping[str, tuple[Fraction, Fraction]], names: Mapping[str, str]) -> list[Inline]:
    def span(name: str, low: Fraction, high: Fraction) -> Math:
        ends = number(low).latex, number(high).latex
        return Math(f"{name} = {ends[0]}" if low == high else rf"{ends[0]} \le {name} \le {ends[1]}")

    return joined(span(names.get(name) or name_latex(name), *ends) for name, ends in ranges.items())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _scientific(text: str) -> str:
    return re.sub(
        r"(?:(?<![0-9.])1|([0-9]))e\+?(-?[0-9]+)",
        lambda m: (rf"{m[1]} \cdot " if m[1] else "") + f"10^{{{m[2]}}}",
        text,
    )
