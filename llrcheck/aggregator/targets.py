"""What n users ask of the protocol: a privacy loss ε and a failure probability q."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..exact.balls import ball
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_integer, read_open_probability, read_positive
from .parameters import Parameters, least_t, read_t

MAX_N, MAX_DIMENSION = 10**30, 10**12
MIN_EPS, MAX_EPS = "1e-30", 10**4
MIN_Q = "1e-300"


@dataclass(frozen=True)
class Target:
    """An (ε, q)-relaxation of the aggregator, for n users who each hold `dimension` values."""

    n: int
    dimension: int
    eps: Exponent
    q: Fraction

    @property
    def per_hybrid(self) -> Exponent:
        """The most that the two-user distance may be."""
        return self.eps * Fraction(1, self.dimension * (self.n - 1))

    def allows_guessing(self, m: int) -> bool:
        """Whether q ≥ 1 - m^-d, so that p = 1 will do."""
        odds = 1 / (1 - self.q)
        return self.dimension < odds.numerator.bit_length() and m**self.dimension <= odds

    def recipe(self, m: int) -> Parameters:
        """The choice in the proof of Theorem 3.1, with an equal share of ε and q for each coordinate."""
        shares = self.n * self.dimension
        lam, p = self.eps * Fraction(1, 4 * shares), self.q / shares
        return Parameters(m, read_t(least_t(m, lam, p)), lam, p)


def read_users(n: Number) -> int:
    return read_integer(n, "n", 2, MAX_N)


def read_dimension(dimension: Number) -> int:
    return read_integer(dimension, "dimension", 1, MAX_DIMENSION)


def read_target(n: Number, dimension: Number, eps: Number | Exponent, q: Number) -> Target:
    users, loss = read_users(n), read_positive(eps, "eps", MIN_EPS, MAX_EPS)
    risk = read_open_probability(q, "q", MIN_Q, like="1e-6")
    return Target(users, read_dimension(dimension), loss, risk)


def failure_ball(m: int, p: Fraction, n: int, dimension: int) -> arb:
    """The chance of a wrong sum in some coordinate. One user who draws from B makes the sum uniform."""
    in_one = (1 - ball(1 - p) ** n) * ball(Fraction(m - 1, m))
    return 1 - (1 - in_one) ** dimension
