"""Enclosures of the chances that have too many terms to sum. They serve instances, and no proof."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb
from typing import Any

from flint import arb

from llrcheck import Enclosure
from llrcheck.claims import Supplied
from llrcheck.exact.balls import ball, ends
from llrcheck.protocols import statistic_mean, statistic_variance
from llrcheck.protocols.uniformity.statistic import truncated_moments

from ..appendix_b.definitions import MOMENTS
from .tester import accepts, rejects
from .votes import as_chance, vote

Value = int | Fraction | Enclosure
_MOST_RUNS = 100  # whose vote is summed exactly


def _ends(value: Value) -> tuple[Fraction, Fraction]:
    low, high = (value.lower, value.upper) if isinstance(value, Enclosure) else (value, value)
    return Fraction(low), Fraction(high)


def as_ball(value: Value) -> arb:
    low, high = _ends(value)
    return ball(low).union(ball(high))


def answer_chance(margin: arb, variance: arb, lost: arb) -> Enclosure:
    """The statistic's mean is `margin` on the answer's side of ℓ, and the cuts lose at most `lost`."""
    doubt = ends(variance / (variance + margin**2) + lost)[1]
    if doubt >= 1 or not (margin > 0 or margin < 0):
        return Enclosure(Fraction(0), Fraction(1))
    return Enclosure(1 - doubt, Fraction(1)) if margin > 0 else Enclosure(Fraction(0), doubt)


def lost_to_cuts(bins: int, samples: Value, eps: Value, tau: int, most: int) -> arb:
    """2qd for the least q that τ allows, and a bound on the chance that a count is above its cut."""
    return 4 * bins * (-tau * as_ball(eps)).exp() + as_ball(samples) ** 2 / most


def _answer(sign: int) -> Any:
    def chance(
        p: Any, d: int, samples: Value, eps: Value, tau: int, most: int, _: int, limit: Value
    ) -> Enclosure:
        masses: Sequence[arb] = [as_ball(p[j]) for j in range(d)]
        second, fourth = truncated_moments((-as_ball(eps)).exp(), tau)
        mean = statistic_mean(masses, as_ball(samples), second)
        variance = statistic_variance(masses, as_ball(samples), second, fourth)
        return answer_chance(
            sign * (mean - as_ball(limit)), variance, lost_to_cuts(d, samples, eps, tau, most)
        )

    return chance


BY_CANTELLI = (
    "Cantelli's inequality encloses it, from the library's mean and variance of Z′, with room for the cuts."
)
SECOND_MOMENT = Supplied(
    MOMENTS[2],
    lambda ratio, tau: Enclosure(*ends(truncated_moments(as_ball(ratio), tau)[0])),
    "The library's closed form gives it.",
)
ANSWERS = [
    Supplied(accepts, _answer(-1), BY_CANTELLI),
    Supplied(rejects, _answer(1), BY_CANTELLI),
    SECOND_MOMENT,
]


def _vote_between(runs: int, share: Fraction, chance: Fraction) -> tuple[Fraction, Fraction]:
    if runs <= _MOST_RUNS:
        passing = range(int(share * runs) + 1, runs + 1)
        exact = Fraction(sum(comb(runs, k) * chance**k * (1 - chance) ** (runs - k) for k in passing))
        return exact, exact
    variance = chance * (1 - chance) / runs
    doubt = variance / (variance + (chance - share) ** 2)
    return (1 - doubt, Fraction(1)) if chance > share else (Fraction(0), doubt)


def _in_range(chance: Value) -> tuple[Fraction, Fraction]:
    """The enclosure of a chance may reach past 0 or 1."""
    low, high = (min(max(end, Fraction(0)), Fraction(1)) for end in _ends(chance))
    return low, high


def _vote(runs: int, share: Fraction, chance: Value) -> Enclosure:
    """It rises with the chance of one run."""
    low, high = _in_range(chance)
    return Enclosure(_vote_between(runs, share, low)[0], _vote_between(runs, share, high)[1])


AS_CHANCE = Supplied(as_chance, lambda chance: Enclosure(*_in_range(chance)), "Both ends are kept in 0..1.")
VOTE = Supplied(
    vote,
    _vote,
    f"The tail is summed for up to {_MOST_RUNS} runs. For more, Cantelli's inequality encloses it.",
)
