"""The parameters of the bounded-sum protocol (Algorithms 1 and 2), as Theorem 4.1 sets them."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ...exact.balls import Ambiguous, as_fraction, ball, ends, refine
from ...exact.exponent import Exponent
from ...exact.lazy import sign_of, value_of
from ...exact.reading import Number, read_integer, read_open_probability, read_positive
from ...exact.real import exponent_sign

MAX_USERS = 10**9
MIN_EPS, MAX_EPS = "1e-6", 100


@dataclass(frozen=True)
class SumParameters:
    """Checked parameters; `sum_parameters` makes them from what a user gives."""

    n: int
    eps: Exponent
    q: Fraction
    g: int
    tau: int
    m: int

    @property
    def rate(self) -> Exponent:
        """The noise falls by a factor e^-rate a step. That factor is the λ of Section 4."""
        return self.eps * Fraction(1, self.g)

    @property
    def decodable(self) -> range:
        """The noisy sums that Algorithm 2 can report, before it divides by g."""
        top = self.n * self.g + 2 * self.tau
        return range(top + 1 - self.m, top + 1)

    @property
    def default_relaxation(self) -> tuple[Exponent, Fraction]:
        """The ε̂ and q̂ that the shuffler is tuned to, unless others are given."""
        return self.eps * Fraction(1, 10), self.q

    def decode(self, y: int) -> int:
        """Algorithm 2, before it divides by g."""
        return y - self.m if y > self.n * self.g + 2 * self.tau else y

    def error_bound(self) -> arb:
        """The bound in the proof of Theorem 4.1: 2τ/g + √(ln(2/q))/ε."""
        return arb(2 * self.tau) / self.g + ball(2 / self.q).log().sqrt() / self.eps.ball()


def sum_parameters(
    n: Number, eps: Number | Exponent, q: Number, *, g: Number | None = None, as_printed: bool = False
) -> SumParameters:
    """g = ⌈ε√n⌉ unless it is given, τ = ⌈(g/ε)·ln(2/q)⌉, and m = ng + 4τ + 1 (as printed, ng + 4τ)."""
    users, privacy, failure = read_users(n), read_noise_eps(eps), read_open_probability(q, "q")
    steps = _least_g(users, privacy) if g is None else read_integer(g, "g", 1, 10**7)
    tau = least_tau(privacy * Fraction(1, steps), failure)
    return SumParameters(users, privacy, failure, steps, tau, users * steps + 4 * tau + (not as_printed))


def least_tau(rate: Exponent, q: Fraction) -> int:
    """⌈ln(2/q) / rate⌉. The quotient may be a whole number, so the last step is exact."""
    target = Exponent.ln(2 / q)
    tau = math.floor(refine(lambda: ends(target.ball() / rate.ball()))[0])
    while exponent_sign(rate * tau - target) < 0:
        tau += 1
    return tau


def ceiling(value: arb) -> int:
    lower, upper = map(math.ceil, ends(value))
    if lower != upper:
        raise Ambiguous
    return upper


def read_users(n: Number) -> int:
    return read_integer(n, "n", 1, MAX_USERS)


def read_noise_eps(value: Number | Exponent, name: str = "eps") -> Exponent:
    """An ε that noise is scaled to."""
    return read_positive(value, name, MIN_EPS, MAX_EPS)


def _least_g(n: int, eps: Exponent) -> int:
    if eps.logs:
        nearest = refine(lambda: ceiling((eps.ball() * arb(n).sqrt() - arb(1) / 2).mid()))
        value = value_of(eps)  # squared, so that sqrt(2)·sqrt(8) is seen to be 4
        return nearest + (sign_of(value * value * n - nearest**2) > 0)
    return math.isqrt(math.ceil(as_fraction(eps.rational) ** 2 * n) - 1) + 1
