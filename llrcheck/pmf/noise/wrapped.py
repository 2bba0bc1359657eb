"""Noise modulo a number that is too large to list, and so large that the noise all but never wraps."""

from __future__ import annotations

from dataclasses import dataclass

from flint import arb
from gmpy2 import mpq

from ...exact.errors import Undecided
from ...exact.lazy import Real, Value, ball_of, no_exact_form
from ..exp_polynomial import End
from .base import TRUNCATE_FIRST, Decay, Noise


@dataclass(frozen=True)
class Wrapped(Noise):
    """The outcome among low, ..., low + m - 1 that is congruent to X + offset. X can be any integer."""

    inner: Noise
    offset: int
    m: int
    low: int = 0

    @property
    def spans(self) -> list[tuple[End, End]]:
        return [(self.low, self._high)]

    def _mirrored(self) -> Noise:
        return Wrapped(self.inner.mirror, -self.offset, self.m, -self._high)

    def decay(self) -> Decay:
        raise Undecided(f"noise that has been wrapped has no tail; {TRUNCATE_FIRST}")

    def mass(self, k: int) -> Value:
        if not self.low <= k <= self._high:
            return mpq(0)
        x = nearest(k - self.offset, self.m)
        return self.inner.mass(x) + self._beyond(x - self.m, x + self.m)

    def balls(self, low: int, high: int) -> list[arb]:
        return [ball_of(self.mass(k)) for k in range(low, high + 1)]

    def at_least(self, k: int) -> Value:
        if not self.low < k <= self._high:
            return mpq(k <= self.low)
        first = nearest(k - self.offset, self.m)
        last = first + self._high - k
        laps = self._between(first - self.m, last - self.m) + self._between(first, last)
        return laps + self._beyond(last - 2 * self.m, first + self.m)

    def tail_bound(self, k: int) -> arb:
        return arb(0).union(arb(k <= self._high))

    @property
    def _high(self) -> int:
        return self.low + self.m - 1

    def _between(self, first: int, last: int) -> Real:
        """Pr[first ≤ X ≤ last]. An end that is half a lap away is only bounded, which is quicker."""

        def from_on(noise: Noise, k: int) -> arb:
            if k < 0:
                return 1 - from_on(noise.mirror, 1 - k)
            return noise.tail_bound(k) if 2 * k > self.m else ball_of(noise.at_least(k))

        noise, low, high = (self.inner.mirror, -last, -first) if last < 0 else (self.inner, first, last)
        return Real(lambda: from_on(noise, low) - from_on(noise, high + 1), no_exact_form)

    def _beyond(self, low: int, high: int) -> Real:
        """Some part of Pr[X ≤ low or X ≥ high]."""
        tails = self.inner.mirror, self.inner
        return Real(
            lambda: arb(0).union(tails[0].tail_bound(-low) + tails[1].tail_bound(high)), no_exact_form
        )


def nearest(k: int, m: int) -> int:
    """The number nearest 0 that is congruent to k."""
    return (k + m // 2) % m - m // 2
