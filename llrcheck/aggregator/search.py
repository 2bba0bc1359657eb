"""The largest ratio over a list of cases: search freely, then certify.

The ratio at any one outcome is a lower bound. A number c is an upper bound once c·Q - P is shown
to be nowhere negative. Only those two facts reach a result; the climbing merely finds good outcomes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from flint import arb

from ..exact.balls import Ambiguous, ball, bits_for, ends, precision, refine
from ..exact.enclosure import Enclosure, enclose, outward
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.real import Exact
from .cases import Case, Witness
from .closed_forms import ClosedForms, ball_forms, exact_forms
from .curves import Curve, Real, negative_point
from .parameters import Parameters

_MAX_CLIMBS = 20  # on one ratio; one or two are the rule
Height = TypeVar("Height")


@dataclass(slots=True)
class Ratio(Generic[Real]):
    """P[v] / Q[v] for one case, on one piece."""

    case: Case
    low: int
    high: int
    top: Curve[Real]
    bottom: Curve[Real]
    growth: Callable[[int], Real]

    def at(self, v: int) -> Real:
        return self.top.at(v, self.growth) / self.bottom.at(v, self.growth)

    def margin(self, level: Real) -> Curve[Real]:
        """level·Q - P."""
        return self.bottom.scaled(level).plus(self.top, -1)

    def exceeds(self, level: Real) -> int | None:
        """A v at which the ratio is above `level`, or None if there is none."""
        return negative_point(self.margin(level), self.low, self.high, self.growth)


def ratios(forms: ClosedForms[Real], cases: list[Case]) -> list[Ratio[Real]]:
    """Needs 0 < p, so that every mass is positive."""
    found: list[Ratio[Real]] = []
    for case in cases:
        one, other = case.sides(forms.parameters.m)
        for index, piece in enumerate(forms.pieces):
            top, bottom = forms.mass(index, case.a, one), forms.mass(index, case.a, other)
            found.append(Ratio(case, piece.low, piece.high, top, bottom, forms.growth))
    return found


def working_bits(parameters: Parameters, digits: int) -> int:
    """A first guess: each difference in v and each 1 - r loses about log2(1/λ) bits."""
    with precision(64):
        scale = int((1 / parameters.lam.ball()).upper().ceil().unique_fmpz() or 1)
    return bits_for(digits) + 3 * max(scale, parameters.t).bit_length()


def enclose_maximum(parameters: Parameters, cases: list[Case], digits: int) -> tuple[Enclosure, Witness]:
    """The log of the largest ratio, which must be above 1."""

    def attempt() -> tuple[Enclosure, Witness]:
        candidates = ratios(ball_forms(parameters), cases)
        # Midpoints only choose where to start.
        starts = ((ratio, v) for ratio in candidates for v in (ratio.low, ratio.high))
        best, where = max(starts, key=lambda start: start[0].at(start[1]).mid())
        level = just_above(best.at(where), digits)
        for ratio in candidates:
            # The level only rises, so what was certified below an earlier level stays certified.
            for _ in range(_MAX_CLIMBS):
                if (start := ratio.exceeds(level)) is None:
                    break
                best, where = ratio, _climb(ratio, start, ratio.at, _ball_is_higher)
                level = just_above(best.at(where), digits)
            else:
                raise Ambiguous
        lower, upper = enclose(best.at(where).log(), digits).lower, ends(level.log())[1]
        assert not isinstance(lower, float)
        return outward(lower, upper, digits), best.case.witness(where, parameters)

    return refine(attempt, working_bits(parameters, digits))


def exact_maximum(parameters: Parameters, cases: list[Case]) -> tuple[Exact, Witness]:
    """The largest ratio itself, for ties and near ties. Slower by a factor of some hundreds."""
    first, *_ = candidates = ratios(exact_forms(parameters), cases)
    best, where = first, first.low
    for ratio in candidates:
        for _ in range(_MAX_CLIMBS):
            top, bottom = best.top.at(where, best.growth), best.bottom.at(where, best.growth)
            margin = ratio.bottom.scaled(top).plus(ratio.top, -bottom)
            if (start := negative_point(margin, ratio.low, ratio.high, ratio.growth)) is None:
                break
            best, where = ratio, _climb(ratio, start, ratio.at, lambda one, other: (one - other).sign() > 0)
        else:
            raise Undecided("the search for the worst outcome did not settle")
    return best.at(where), best.case.witness(where, parameters)


def is_within(parameters: Parameters, cases: list[Case], bound: Exponent) -> bool:
    """Whether every ratio is at most e^bound, without finding the largest."""

    def attempt() -> bool:
        level = bound.ball().exp()
        return all(ratio.exceeds(level) is None for ratio in ratios(ball_forms(parameters), cases))

    bits = working_bits(parameters, 10)
    try:
        return refine(attempt, bits, 8 * bits)
    except Undecided:  # a tie, or nearly one
        exact = Exact.exp(bound)
        return all(ratio.exceeds(exact) is None for ratio in ratios(exact_forms(parameters), cases))


def just_above(value: arb, digits: int) -> arb:
    """An exact point above `value` > 1, whose log is larger by a part in 10^(digits+3)."""
    logarithm = value.log()
    if not (logarithm > 0 and logarithm.rel_accuracy_bits() > bits_for(digits) - 24):
        raise Ambiguous
    return (logarithm * (1 + 1 / ball(10 ** (digits + 3)))).exp().upper()


def _ball_is_higher(one: arb, other: arb) -> bool:
    return one > other


def _climb(
    ratio: Ratio[Real], start: int, height: Callable[[int], Height], higher: Callable[[Height, Height], bool]
) -> int:
    """Golden-section search from `start`, never descending.

    c·Q - P has at most three zeros, so above the values at both ends the ratio has a single peak.
    """
    left, best, right, top = ratio.low - 1, start, ratio.high + 1, height(start)
    while right - left > 2:
        far = right if right - best > best - left else left
        step = max(1, abs(far - best) * 382 // 1000)
        probe = best + step if far > best else best - step
        if higher(value := height(probe), top):
            left, right = (best, right) if probe > best else (left, best)
            best, top = probe, value
        else:
            left, right = (left, probe) if probe > best else (probe, right)
    return best
