"""One Poisson draw less another. Poisson noise takes nothing away, and Skellam noise has equal means."""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import arb, ctx
from gmpy2 import fac, mpq

from ...exact.balls import ball
from ...exact.exponent import Exponent
from ...exact.factored import Factored, spend
from ...exact.lazy import Real, Value, ball_of, exp, factored, no_exact_form, power, total, value_of
from ..exp_polynomial import LEVEL, End
from .base import Decay, Kind, Noise, falling_sum, first_where


@dataclass(frozen=True)
class Poisson(Noise):
    """A draw of mean `added` less one of mean `taken`. One of the two may be 0."""

    added: Exponent
    taken: Exponent = LEVEL

    @property
    def spans(self) -> list[tuple[End, End]]:
        return [(0 if self.taken == LEVEL else -math.inf, 0 if self.added == LEVEL else math.inf)]

    @property
    def is_log_concave(self) -> bool:
        return True

    def _mirrored(self) -> Noise:
        return Poisson(self.taken, self.added)

    def joined(self, other: Noise) -> Noise | None:
        if not isinstance(other, Poisson):
            return None
        return Poisson(self.added + other.added, self.taken + other.taken)

    def decay(self) -> Decay:
        return Decay(Kind.FACTORIAL, -self.added)

    def mass(self, k: int) -> Value:
        low, high = self.bounds
        if not low <= k <= high:
            return mpq(0)
        if k < 0 or not high:
            return self.mirror.mass(-k)

        def exact() -> Factored:
            if self.taken != LEVEL:
                no_exact_form()
            spend(k + k * k // 5000)
            return factored(exp(-self.added) * power(value_of(self.added), k) / int(fac(k)))

        return Real(lambda: self._ball(k), exact)

    def balls(self, low: int, high: int) -> list[arb]:
        if high < low or self.added == LEVEL:
            return self.mirror.balls(-high, -low)[::-1] if low <= high else []
        if low < 0:
            left = range(low, min(high + 1, 0))
            below = [arb(0)] * len(left) if self.taken == LEVEL else self.mirror.balls(-left[-1], -low)[::-1]
            return below + self.balls(0, high)
        # Downwards, added·mass(k - 1) = k·mass(k) + taken·mass(k + 1) has no term that cancels.
        added, taken = self.added.ball(), self.taken.ball()
        masses = [self._ball(high + 1), self._ball(high)]
        for k in range(high, low, -1):
            masses.append((k * masses[-1] + taken * masses[-2]) / added)
        return masses[:0:-1]

    def at_least(self, k: int) -> Value:
        low, high = self.bounds
        if k <= low or k > high:
            return mpq(k <= low)

        def exact() -> Factored:
            if LEVEL not in (self.added, self.taken):
                no_exact_form()
            spend(abs(k))
            finitely_many = total(map(self.mass, range(k) if high else range(k, 1)))
            return factored(1 - finitely_many if high else finitely_many)

        return Real(lambda: self._tail(k), exact)

    def tail_bound(self, k: int) -> arb:
        """Chernoff's bound, at the best tilt."""
        added, taken = self.added.ball(), self.taken.ball()
        if k > self.bounds[1] or not k > added - taken:
            return arb(0).union(arb(int(k <= self.bounds[1])))
        if self.added == LEVEL and not k:
            return (-taken).exp()
        root = (k * k + 4 * added * taken).sqrt()
        tilt = (k + root) / (2 * added) if k > 0 else 2 * taken / (root - k)
        return arb(0).union((added * (tilt - 1) + taken * (1 / tilt - 1) - k * tilt.log()).exp())

    def renyi_slope(self, shift: int, s: mpq) -> arb | None:
        """mass(k - 1)/mass(k) is at most (max(k, 0) + c)/added, and a Poisson draw has a t-norm of at most
        its mean plus t/2. The bound on Rényi(α) that follows is concave and not negative from α = 0 on.
        """
        if shift <= 0:
            return self.mirror.renyi_slope(-shift, s) if shift else arb(0)
        if self.added == LEVEL:
            return None
        c = self.taken.ball() * self._ball(1) / self._ball(0)
        return shift * ((ball(s * shift / 2) + shift + c) / self.added.ball()).log1p() / ball(1 + s)

    def _ball(self, k: int) -> arb:
        """The mass of k ≥ 0, as a sum over what is taken away, outwards from its largest term."""
        added, taken = self.added.ball(), self.taken.ball()
        both = added * taken
        j = int(float(2 * both / ((k * k + 4 * both).sqrt() + k + 1)))
        log = (k + j) * added.log() - arb(k + j + 1).lgamma() - added - taken
        if self.taken == LEVEL:
            return log.exp()
        above = falling_sum(arb(1), lambda i: both / ((j + i + 1) * (k + j + i + 1)))
        below = falling_sum(arb(1), lambda i: (j - i) * (k + j - i) / both)
        return (log + j * taken.log() - arb(j + 1).lgamma()).exp() * (above + below - 1)

    def _tail(self, k: int) -> arb:
        if k < self.added.ball() - self.taken.ball():
            return 1 - ball_of(self.mirror.at_least(1 - k))
        if self.taken == LEVEL:
            mean = self.added.ball()
            return falling_sum(self._ball(k), lambda j: mean / (k + j + 1))
        small = ball_of(self.mass(k)) * arb(2) ** (16 - ctx.prec)
        end = k + first_where(lambda j: self.tail_bound(k + j) < small)
        return sum(self.balls(k, end - 1), self.tail_bound(end))
