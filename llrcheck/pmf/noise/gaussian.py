"""The discrete Gaussian on all integers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.balls import ball
from ...exact.exponent import Exponent, Irrational
from ...exact.lazy import Real, Value, exp, no_exact_form
from .base import Decay, Kind, Noise, falling_sum


@dataclass(frozen=True)
class Gaussian(Noise):
    """Mass proportional to e^(-rate·k²), so the rate is 1/(2·variance)."""

    rate: Exponent

    @property
    def is_log_concave(self) -> bool:
        return True

    def _mirrored(self) -> Noise:
        return self

    def decay(self) -> Decay:
        return Decay(Kind.GAUSSIAN, self.rate)

    def mass(self, k: int) -> Value:
        return exp(self.rate * (-k * k) - self._log_total)

    def balls(self, low: int, high: int) -> list[arb]:
        rate, log_total = self.rate.ball(), self._log_total.ball()
        mass, step = (-rate * low**2 - log_total).exp(), (-rate * (2 * low + 1)).exp()
        masses, fall = [], (-2 * rate).exp()
        for _ in range(low, high + 1):
            masses.append(mass)
            mass, step = mass * step, step * fall
        return masses

    def at_least(self, k: int) -> Value:
        if k <= 0:
            return 1 - self.at_least(1 - k)
        return _at_least(self, k)

    def tail_bound(self, k: int) -> arb:
        """Chernoff's bound: the sum of e^(-rate·(j - c)²) over all j is largest at c = 0."""
        return arb(0).union((-self.rate.ball() * max(k, 0) ** 2).exp())

    def renyi_slope(self, shift: int, s: mpq) -> arb:
        """By the same fact, the last term of `renyi` is at most 0."""
        return self.rate.ball() * shift**2

    def renyi(self, shift: int, s: mpq) -> arb:
        """The Rényi divergence of order 1 + s, of X + shift over X."""
        main, centre = self.rate.ball() * shift**2 * ball(1 + s), (1 + s) * shift % 1
        if not centre:
            return main
        rate, offset = self.rate.ball(), ball(centre)
        moved_total = _sum_from(rate, offset) + _sum_from(rate, 1 - offset)
        return main + (moved_total.log() - self._log_total.ball()) / ball(s)

    @cached_property
    def _log_total(self) -> Exponent:
        """It has a name, so that it cancels exactly in a ratio of two masses."""
        value = Real(lambda: (2 * _sum_from(self.rate.ball(), arb(1))).log1p(), no_exact_form)
        name = f"ln(sum of exp(-({self.rate})*k^2))" if self.rate.reads_back else None
        return Exponent.irrational(Irrational(name, value))


@lru_cache(maxsize=2**12)  # neighbouring bins share their ends
def _at_least(noise: Gaussian, k: int) -> Value:
    return Real(lambda: _sum_from(noise.rate.ball(), arb(k)), no_exact_form) * noise.mass(0)


def _sum_from(rate: arb, start: arb) -> arb:
    """The sum of e^(-rate·x²) over x = start, start + 1, ..., for a start above 0."""
    first, terms = (-rate * start**2).exp(), 2 * ctx.prec
    if not rate * terms * (terms + 2 * start) < ctx.prec:  # so few terms matter that they can be added
        return falling_sum(first, lambda j: (-rate * (2 * (start + j) + 1)).exp())
    # Euler-Maclaurin. The nth derivative is (-1/σ)^n·He_n(z) times the term, where z = x/σ.
    sigma = 1 / (2 * rate).sqrt()
    z, small = start / sigma, arb(2) ** -ctx.prec
    corrections, hermite, before, n = arb(0.5), z, arb(1), 2
    while True:
        corrections += arb.bernoulli(n) / arb.fac_ui(n) * hermite / sigma ** (n - 1)
        # The remainder is at most 4/(2π)^n times the integral of |nth derivative|. There |He_n(z)| is at
        # most (z² + n)^(n/2), and that times the term falls: at a rate of 1/2 or more after √n + 1 further.
        error = 4 * sigma * (arb(n).sqrt() + 3) * ((z**2 + n) / (2 * arb.pi() * sigma) ** 2) ** (n // 2)
        if error < small or n > ctx.prec:
            integral = sigma * (arb.pi() / 2).sqrt() * (z / arb(2).sqrt()).erfc()
            return integral + first * (corrections + error.union(-error))
        for degree in (n - 1, n):
            hermite, before = z * hermite - degree * before, hermite
        n += 2
