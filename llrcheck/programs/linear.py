"""Linear forms in the draws, and what some bounds on them imply."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TypeAlias

from ..pmf.exp_polynomial import End, moved

Terms: TypeAlias = tuple[tuple[int, int], ...]  # (variable, coefficient), in order and with no zero
Form: TypeAlias = Terms  # whose coefficients have no common factor, and the first of which is positive
Range: TypeAlias = tuple[End, End]

ANY: Range = (-math.inf, math.inf)
_INFINITE = (math.inf, -math.inf)


def combined(one: Terms, other: Terms, times: int = 1) -> Terms:
    """one + times·other."""
    sums = dict(one)
    for variable, coefficient in other:
        sums[variable] = sums.get(variable, 0) + times * coefficient
    return tuple(sorted([term for term in sums.items() if term[1]]))


def primitive(terms: Terms) -> tuple[Form, int]:
    """The form, and the factor that makes it these terms."""
    first = terms[0][1]
    if first == 1:
        return terms, 1
    factor = math.gcd(*[c for _, c in terms]) * (1 if first > 0 else -1)
    return tuple([(variable, c // factor) for variable, c in terms]), factor


def image(low: End, high: End, factor: int, constant: int) -> Range:
    """The range of factor·x + constant, for x in low..high."""
    ends = [
        (end if factor > 0 else -end) if end in _INFINITE else factor * end + constant for end in (low, high)
    ]
    return (ends[0], ends[1]) if factor > 0 else (ends[1], ends[0])


def preimage(low: End, high: End, factor: int, constant: int) -> Range:
    """The range of the x with factor·x + constant in low..high."""
    if factor < 0:
        low, high, factor, constant = -high, -low, -factor, -constant
    return (
        low if low in _INFINITE else -((constant - low) // factor),
        high if high in _INFINITE else (high - constant) // factor,
    )


def is_difference(form: Form) -> bool:
    """Of two variables, or of one and zero."""
    return len(form) == 1 or (len(form) == 2 and form[0][1] == 1 and form[1][1] == -1)


def implied(form: Form, bounds: Iterable[tuple[Form, Range]]) -> Range:
    """The range of a difference, by the shortest paths through the bounds on other differences."""
    edges = []  # (a, b, c) says that a - b ≤ c
    for other, (low, high) in bounds:
        if is_difference(other):
            a, b = _ends(other)
            edges += [edge for edge in ((a, b, high), (b, a, -low)) if edge[2] != math.inf]

    def most(top: int | None, bottom: int | None) -> End:
        above: dict[int | None, End] = {bottom: 0}
        for _ in edges:
            before = above.copy()
            for a, b, gap in edges:
                if b in above and (reach := moved(above[b], gap)) < above.get(a, math.inf):
                    above[a] = reach
            if above == before:
                break
        return above.get(top, math.inf)

    a, b = _ends(form)
    return -most(b, a), most(a, b)


def _ends(form: Form) -> tuple[int, int | None]:
    return form[0][0], form[1][0] if len(form) > 1 else None
