"""The LLR distance between two of the paper's distributions, by looking at every outcome.

`compare` gives the same number. This is far quicker where many outcomes tie, as they do in these tables,
since it settles no tie but that of two equal tables.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from flint import arb

from ..exact.balls import Ambiguous, ball_sign, bits_for, refine
from ..exact.enclosure import DEFAULT_DIGITS, INFINITY, ZERO, Enclosure, enclose
from ..exact.errors import Undecided
from ..exact.maxima import witnessed_maximum
from ..exact.reading import Number, read_digits
from .distributions import Distribution
from .two_users import two_user_distance

_MAX_TABLE_BITS = 1 << 14


@dataclass(frozen=True)
class Distance:
    """An LLR distance, and an outcome whose log-ratio lies in the same enclosure, up to sign."""

    llr: Enclosure
    outcome: int


def llr(first: Distribution, second: Distribution, digits: Number = DEFAULT_DIGITS) -> Distance:
    """The largest |ln(first[z]/second[z])| over all z; infinite if just one of them can give some z.

    Two G's of two users need no table.
    """
    places = read_digits(digits)
    one, other = first._two_users(), second._two_users()
    if one and other and first.parameters == second.parameters:
        result = two_user_distance(first.parameters, (one, other), places)
        return Distance(result.llr, result.witness.outcome)
    if first._canonical() == second._canonical():
        return Distance(ZERO, sum(factor.x for factor in first._factors))
    for table in (first, second):
        table._require_room(bits_for(places))
    return _scanned(first, second, places)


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


def _scanned(first: Distribution, second: Distribution, digits: int) -> Distance:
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


def _identical(first: Distribution, second: Distribution) -> bool:
    """True only if the tables are exactly equal. False asks for more precision."""
    try:
        outcomes = range(max(first.size, second.size))
        return all((first.mass(z) - second.mass(z)).sign() == 0 for z in outcomes)
    except Undecided:
        return False
