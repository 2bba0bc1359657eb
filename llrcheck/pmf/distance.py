"""The LLR distance between two tables, by looking at every outcome."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest
from typing import Protocol, runtime_checkable

from flint import arb

from ..exact.balls import Ambiguous, ball_sign, bits_for, refine
from ..exact.enclosure import INFINITY, ZERO, Enclosure, enclose
from ..exact.errors import Undecided
from ..exact.real import Exact

_MAX_TABLE_BITS = 1 << 14


@runtime_checkable
class Table(Protocol):
    """A distribution on 0, 1, ..., size - 1."""

    @property
    def size(self) -> int: ...

    def _balls(self) -> Sequence[arb]:
        """Every mass, at the current precision."""

    def mass(self, outcome: int) -> Exact: ...


@dataclass(frozen=True)
class Distance:
    """An LLR distance, and an outcome whose log-ratio lies in the same enclosure, up to sign."""

    llr: Enclosure
    outcome: int


def contenders(values: Sequence[arb]) -> list[int]:
    """The index of every value that may be the largest. None is certainly above the first of them."""
    best, leader = 0, values[0]
    for index, value in enumerate(values):
        if value > leader:
            best, leader = index, value
    return [best, *(index for index, value in enumerate(values) if not value < leader and index != best)]


def witnessed_maximum(values: Sequence[arb]) -> tuple[arb, int]:
    """A ball around the largest value, and the index of a witness whose own value lies in that ball."""
    witness, *rivals = contenders(values)
    largest = reduce(arb.max, (values[index] for index in rivals), values[witness])
    return largest.union(values[witness]), witness


def largest_log_ratio(first: Sequence[arb], second: Sequence[arb]) -> tuple[arb | None, int]:
    """A ball around max |ln(first[z] / second[z])|, or None for infinity, and its witness.

    The ball also holds the witness's own value.
    """
    outcomes, ratios = [], []
    for outcome, (one, other) in enumerate(zip_longest(first, second, fillvalue=arb(0))):
        if one > 0 and other > 0:
            ratio = one / other
            outcomes.append(outcome)
            ratios.append(ratio if ratio > 1 else ratio.max(1 / ratio))
        elif ball_sign(one) != ball_sign(other):
            return None, outcome
    if not ratios:
        return arb(0), 0
    largest, index = witnessed_maximum(ratios)
    return largest.log(), outcomes[index]


def table_distance(first: Table, second: Table, digits: int) -> Distance:
    def attempt() -> Distance:
        value, outcome = largest_log_ratio(first._balls(), second._balls())
        if value is None:
            return Distance(INFINITY, outcome)
        if value.contains(0):
            if _identical(first, second):
                return Distance(ZERO, outcome)
            raise Ambiguous
        return Distance(enclose(value, digits), outcome)

    return refine(attempt, bits_for(digits) + 32, _MAX_TABLE_BITS)


def _identical(first: Table, second: Table) -> bool:
    """True only if the tables are exactly equal. False asks for more precision."""
    try:
        outcomes = range(max(first.size, second.size))
        return all((first.mass(z) - second.mass(z)).sign() == 0 for z in outcomes)
    except Undecided:
        return False
