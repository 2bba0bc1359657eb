"""Lists and ranges of parameters, and the points that they span. No point is stored."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import NamedTuple

from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.literals import number_text, read_literal
from ..exact.reading import Number, read_bound, read_digits, read_exponent, read_rational

FORMAT = 1
MAX_POINTS = 10**9

_MULTIPLE = re.compile(r"(?:(.+?) ?\* ?)?(?:ln ?\((.*)\)|lam|lambda|λ)")

Values = Number | Iterable[Number] | None


class Point(NamedTuple):
    """Parameters as text. An empty `t` stands for the least that Corollary 3.7 allows."""

    m: str
    t: str
    lam: str
    p: str


class Steps(NamedTuple):
    """start, start + step, ..."""

    start: Fraction
    step: Fraction
    size: int


@dataclass(frozen=True)
class Axis:
    parts: tuple[str | Steps, ...]
    spelling: str  # as it enters the grid's name

    @property
    def size(self) -> int:
        return sum(1 if isinstance(part, str) else part.size for part in self.parts)

    def __getitem__(self, index: int) -> str:
        for part in self.parts:
            if isinstance(part, str):
                if index == 0:
                    return part
                index -= 1
            elif index < part.size:
                return str(part.start + index * part.step)
            else:
                index -= part.size
        raise IndexError(index)


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes m, t, lam and p, with p changing fastest."""

    axes: tuple[Axis, ...]
    sizes: tuple[int, ...]
    bound: str
    digits: int

    @property
    def size(self) -> int:
        return prod(self.sizes)

    @property
    def name(self) -> str:
        """Ties a file's rows to these arguments. Stored files rely on it, so it must never change."""
        text = ";".join([*(axis.spelling for axis in self.axes), self.bound, str(self.digits)])
        return f"v{FORMAT}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:12]}"

    def __getitem__(self, index: int) -> Point:
        values = []
        for axis, size in zip(reversed(self.axes), reversed(self.sizes), strict=True):
            index, position = divmod(index, size)
            values.append(axis[position])
        return Point(*reversed(values))


def read_grid(m: Values, t: Values, lam: Values, p: Values, bound: Number, digits: Number) -> Grid:
    lengths = Axis(("",), "") if t is None else _read_axis(t, "t")
    axes = (_read_axis(m, "m"), lengths, _read_axis(lam, "lam"), _read_axis(p, "p"))
    grid = Grid(axes, tuple(axis.size for axis in axes), _read_bound(bound), read_digits(digits))
    if grid.size > MAX_POINTS:
        raise InputError("this sweep has more than 10^9 points, which is the limit; use longer steps")
    return grid


def _read_bound(bound: Number) -> str:
    """One spelling for a plain number or a multiple of lam. Any other formula stays as it was given."""
    text = number_text(bound).strip()
    if isinstance(bound, str) and not _is_simple(text, "bound"):
        read_exponent(text, "bound", Exponent.of(1))  # refuses what is no number
        return text
    at_one, at_two = (read_bound(bound, "bound", Exponent.of(lam)) for lam in (1, 2))
    if not at_one.reads_back:
        raise InputError("a sweep's file must state its bound; give it as text, such as 'sqrt(2)'")
    return str(at_one) if at_one == at_two else f"{at_one}*lam"


def _read_axis(values: Values, name: str) -> Axis:
    """An item that is no number stays, to get its error rows, unless the axis has nothing else."""
    items = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    parts: list[tuple[str, str | Steps]] = []  # each with its spelling
    errors = []
    for text in (text.strip() for item in items for text in number_text(item).split(",")):
        if ":" in text or ".." in text:
            parts += [(_spelled(part), part) for part in _read_range(text, name)]
        elif text:
            try:
                value = str((read_exponent if name == "lam" else read_rational)(text, name))
                parts.append((value if _is_simple(text, name) else text, value))
            except InputError as error:
                parts.append((text, text))
                errors.append(error)
    if len(errors) == len(parts):
        raise (
            errors[0] if errors else InputError(f"{name} has no values; give a list or a range, as in 3,5:9")
        )
    distinct = dict(parts)
    return Axis(tuple(distinct.values()), ",".join(distinct))


def _is_simple(text: str, name: str) -> bool:
    """Whether format 1 names a grid by this item's value. It names it by the text of any other item."""
    multiple = _MULTIPLE.fullmatch(" ".join(text.split())) if name in ("lam", "bound") else None
    try:
        for literal in (multiple[1] or 1, multiple[2] or 1) if multiple else (text,):
            read_literal(literal, name)
    except InputError:
        return False
    return "−" not in text


def _spelled(part: str | Steps) -> str:
    return part if isinstance(part, str) else ":".join(map(str, part))


def _read_range(text: str, name: str) -> list[str | Steps]:
    """START:STOP, START:STOP:STEP or START:STOP:*FACTOR. STOP is included if a step lands on it."""
    fields = [field.strip() for field in re.split(r":|\.\.", text)]
    if len(fields) > 3 or not all(fields) or "..." in text:
        raise InputError(f"{name} = {quoted(text)} is not a range; write one like 3:9, 3:9:2 or 1e-9:1:*10")
    start, stop = (read_rational(field, name) for field in fields[:2])
    if len(fields) == 3 and fields[2][0] in "*x":
        return _geometric(start, stop, read_rational(fields[2][1:], name), text, name)
    if len(fields) == 3:
        step = read_rational(fields[2], name)
    elif start.denominator != 1 or stop.denominator != 1:
        raise InputError(f"the range {name} = {quoted(text)} needs a step; write one like 0.1:0.5:0.1")
    elif name == "t":  # only the odd ones
        start, step = Fraction(int(start) | 1), Fraction(2)
    else:
        step = Fraction(1)
    if step == 0 or (stop - start) / step < 0:
        raise _never_arrives(text, name)
    return [Steps(start, step, (stop - start) // step + 1)]


def _geometric(start: Fraction, stop: Fraction, factor: Fraction, text: str, name: str) -> list[str | Steps]:
    if min(start, stop, factor) <= 0 or factor == 1 or (stop - start) * (factor - 1) < 0:
        raise _never_arrives(text, name)
    values: list[str | Steps] = []
    while (stop - start) * (factor - 1) >= 0:
        values.append(str(read_rational(start, name)))  # its limit on length ends a long range
        start *= factor
    return values


def _never_arrives(text: str, name: str) -> InputError:
    return InputError(
        f"the range {name} = {quoted(text)} does not lead from its start to its end; fix its step"
    )
