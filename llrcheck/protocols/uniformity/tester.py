"""The uniformity tester's public design (Algorithms 4 to 7), and bounds on its two errors.

The bounds hold for Poisson(N) samples and for exactly N, against every distribution more than α from uniform.
Take N samples from masses p on k bins, and write χ = k·Σ(p - 1/k)². Each count carries two independent noise
terms with moments σ² and μ₄. For Poisson(N) samples, `statistic.py` gives

    E[Z']   = Nχ + 2k²σ²/N
    Var[Z'] = 2k²Σp² + 4Nk²Σp(p - 1/k)² + 8k²σ²/N + 8kσ²χ + (2k³/N²)(μ₄ + σ⁴ + σ²)

1. With exactly N samples, the mean has (N-1)χ - 1 in place of Nχ, and the variance is no larger. Each bound
   takes the worse of the two cases.
2. The first two terms of the variance are at most 2k(1 + χ) + 4Nχ + 4N·√k·χ^(3/2), and a far distribution has
   χ > 4α².
3. With a partition of the padded domain of d̃ symbols into K groups, χ is random. Its mean is exactly
   (K-1)/(d̃-1) times the padded distribution's χ, and its variance follows from the chances that pairs and
   triples of symbols share a group. Both enter the mean and variance of Z', so nothing rests on Lemma 5.5.
4. Cantelli's inequality bounds each error of one repetition. No term of the variance grows faster than χ², so
   the least χ is the worst. A binomial tail then bounds the errors of the vote.
5. The moments are those of the noise before it is reduced mod m, with dropouts allowed for. The chance that
   any count wraps around is added to both errors, with the intermediary's failure.

In the Poisson case the statistic divides by the mean N, and each user picks a repetition independently. If no
user comes, the analyzer must draw the noise itself, without the truncation of Algorithm 5.

Floats steer the search, and ball arithmetic then evaluates these bounds at the values found. The proof kernel
does not check these steps. The tests hold them against enumeration on small instances.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import Any, NamedTuple

from flint import arb

from ...exact.balls import ball, ball_sign
from ...exact.exponent import Exponent
from ..sums.error import two_laplace_tail
from ..sums.parameters import SumParameters, least_tau
from .statistic import noise_mean, noise_variance, polya_moments


class Moments(NamedTuple):
    """Of one repetition's statistic: balls in a certificate, floats in a search."""

    centre: Any  # the mean for uniform data is at most this
    variance: Any  # and its variance at most this
    gap: Any  # for far data, the worst case is a mean this far above the centre
    far_variance: Any  # with this variance


@dataclass(frozen=True)
class Tester:
    """Each repetition counts its own users' data in `groups` bins. With d bins there is no partition."""

    d: int
    alpha: Fraction
    eps: Exponent
    level: Fraction
    groups: int
    repetitions: int = 1
    votes: int = 1  # how many repetitions must say "not uniform"
    as_printed: bool = False

    @property
    def padded(self) -> int:
        """The least multiple of `groups` that is at least d."""
        return -(-self.d // self.groups) * self.groups

    @property
    def dimension(self) -> int:
        return self.groups * self.repetitions

    @property
    def q(self) -> Fraction:
        """The paper's 1/(484d), or less for a small level."""
        return min(Fraction(1, 484), self.level) / self.dimension

    @cached_property
    def tau(self) -> int:
        return least_tau(self.eps, self.q)

    def counter(self, n: int) -> SumParameters:
        """The sum protocol that counts one bin."""
        return SumParameters(n, self.eps, self.q, 1, self.tau, n + 4 * self.tau + (not self.as_printed))

    @cached_property
    def separation(self) -> Fraction:
        """A lower bound on the mean, over the partition, of the binned data's χ."""
        square_norm = 4 * self.alpha**2 * self.d / self.padded**2  # padding scales D - U by d/padded
        return square_norm * self.padded * (self.groups - 1) / (self.padded - 1)

    @cached_property
    def spread(self) -> Fraction:
        """An upper bound on that χ's variance over its squared mean."""
        size, symbols = self.padded // self.groups, self.padded
        if size == 1:
            return Fraction(0)
        # The chances that a pair, a triple and each of two disjoint pairs of symbols share a bin.
        pair = Fraction(size - 1, symbols - 1)
        triple = pair * (size - 2) / (symbols - 2)
        both = (
            pair * ((size - 2) * (size - 3) + (symbols - size) * (size - 1)) / ((symbols - 2) * (symbols - 3))
        )
        # The variance is linear in Σδ⁴/(Σδ²)², for δ = D - U, and that lies between 1/symbols and 1.
        variances = (
            2 * pair * (1 - peak) + 4 * triple * (2 * peak - 1) + 3 * both * (1 - 2 * peak) - pair**2
            for peak in (Fraction(1, symbols), 1)
        )
        return max(variances) / (1 - pair) ** 2

    def moments(self, batch: int, noise: tuple[Any, Any], number: Any = ball) -> Moments:
        """For a repetition with `batch` samples. `number` is `ball` or `float`."""
        k, chi, spread = self.groups, number(self.separation), number(self.spread)
        skew = chi * (k * chi * (1 + spread)) ** number(Fraction(1, 2))
        sampling = 2 * k * (1 + chi) + 4 * batch * (chi + skew) + spread * (batch * chi) ** 2
        return Moments(
            centre=noise_mean(k, batch, noise[0]),
            variance=2 * k + noise_variance(k, batch, *noise),
            gap=(batch - 1) * chi - 1,
            far_variance=sampling + noise_variance(k, batch, *noise, chi),
        )

    def noise(self, taking_part: Fraction) -> tuple[arb, arb]:
        """The moments of half the noise on a count, when this share of the users takes part."""
        return polya_moments((-self.eps.ball()).exp(), ball(taking_part))

    def wrapping(self) -> arb:
        """A bound on the chance that the noise on some count is too large to decode."""
        return self.dimension * two_laplace_tail(self.eps.ball(), 2 * self.tau - self.as_printed)

    def errors(
        self, batches: Iterable[int], threshold: arb, taking_part: Fraction, failure: Fraction
    ) -> tuple[arb, arb]:
        """Bounds on the chances of a false alarm and of a miss. `failure` is the intermediary's."""
        false_alarm = miss = arb(0)
        for batch in batches:
            moments = self.moments(batch, self.noise(taking_part))
            margin = threshold - moments.centre
            if ball_sign(margin) <= 0:
                return arb(1), arb(1)
            false_alarm = false_alarm.max(cantelli(moments.variance, margin))
            powerless = ball_sign(moments.gap - margin) <= 0
            miss = miss.max(1 if powerless else cantelli(moments.far_variance, moments.gap - margin))
        false_alarm, miss = self.after_voting(false_alarm, miss)
        mishap = self.wrapping() + ball(failure)
        return (false_alarm + mishap).min(1), (miss + mishap).min(1)

    def after_voting(self, false_alarm: Any, miss: Any) -> tuple[Any, Any]:
        """The errors of the vote, from those of one repetition."""
        runs = self.repetitions
        return at_least(self.votes, runs, false_alarm), at_least(runs + 1 - self.votes, runs, miss)


def cantelli(variance: Any, margin: Any) -> Any:
    return variance / (variance + margin * margin)


def at_least(count: int, trials: int, chance: Any) -> Any:
    """The upper tail of a binomial."""
    total, rest = 0, 1
    for k in range(trials, count - 1, -1):
        total, rest = total + comb(trials, k) * chance**k * rest, rest * (1 - chance)
    return total
