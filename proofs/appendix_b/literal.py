"""Means and variances of the tester's statistic, from its definition and with no closed form.

A statistic is a sum over the symbols of one polynomial in the count c and the noise terms η⁺ and η⁻. The
polynomial is multiplied out, and each monomial is replaced by a product of exact moments. The symbols are
independent by Fact B.7, so their means and variances add.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

LITERALLY = (
    "Each symbol's summand is multiplied out as a polynomial, and its moments are found in rationals from "
    "those of the Poisson count and of the noise. No closed form is used."
)

# One symbol's share of a statistic, from c, η⁺, η⁻ and N/d.
Summand = Callable[[Any, Any, Any, Any], Any]


def noisy(c: Any, plus: Any, minus: Any, expected: Any) -> Any:
    """Z', as Algorithm 5 computes it."""
    estimate = c + plus + minus
    return ((estimate - expected) ** 2 - estimate) / expected


def plain(c: Any, plus: Any, minus: Any, expected: Any) -> Any:
    """Z."""
    return ((c - expected) ** 2 - c) / expected


def cross(c: Any, plus: Any, minus: Any, expected: Any) -> Any:
    """T."""
    return 2 * (plus + minus) * (c - expected) / expected


@dataclass(frozen=True)
class Noise:
    """DLap_τ(λ)."""

    lam: Fraction
    tau: int

    @staticmethod
    def reaching(lam: Fraction, small: Fraction) -> "Noise":
        """With the least τ for which λ^τ ≤ small."""
        tau, top, bottom = 0, small.denominator, small.numerator
        while top > bottom:
            tau, top, bottom = tau + 1, top * lam.numerator, bottom * lam.denominator
        return Noise(lam, tau)

    def weights(self) -> dict[int, int]:
        top, bottom = self.lam.as_integer_ratio()
        return {k: top ** abs(k) * bottom ** (self.tau - abs(k)) for k in range(-self.tau, self.tau + 1)}


NO_NOISE = Noise(Fraction(1, 2), 0)


@dataclass(frozen=True)
class Source:
    """A distribution, as runs of symbols of equal mass, so that d may be huge."""

    runs: tuple[tuple[int, Fraction], ...]  # how many symbols, and the mass of each

    def __post_init__(self) -> None:
        if sum(count * mass for count, mass in self.runs) != 1 or min(mass for _, mass in self.runs) < 0:
            raise ValueError(f"{self} is not a distribution")

    def __str__(self) -> str:
        if self.d <= 4:
            return f"({', '.join(map(str, self.masses))})"
        return " and ".join(f"{mass} on each of {count:,}" for count, mass in self.runs) + " symbols"

    @staticmethod
    def uniform(d: int) -> "Source":
        return Source(((d, Fraction(1, d)),))

    @property
    def d(self) -> int:
        return sum(count for count, _ in self.runs)

    @property
    def masses(self) -> list[Fraction]:
        return [mass for count, mass in self.runs for _ in range(count)]


def at_distance(d: int, distance: Fraction) -> list[Source]:
    """Distributions exactly this far from uniform, with the excess on half, one or all but one symbol.

    The first has the least mean of Z, and the second the most skew. One with a negative mass is left out.
    """
    even = Fraction(1, d)
    return [
        Source(((heavy, even + distance / heavy), (d - heavy, even - distance / (d - heavy))))
        for heavy in dict.fromkeys((d // 2, 1, d - 1))
        if distance <= (d - heavy) * even
    ]


def just_beyond(d: int, alpha: Fraction) -> list[Source]:
    return at_distance(d, alpha * Fraction(1001, 1000))


class Moments(NamedTuple):
    mean: Fraction
    variance: Fraction


@cache
def noise_moments(noise: Noise) -> list[Fraction]:
    """E[η^j] for j = 0, ..., 4."""
    weights = noise.weights()
    return [Fraction(sum(k**j * w for k, w in weights.items()), sum(weights.values())) for j in range(5)]


def poisson_moments(rate: Any) -> list[Any]:
    """E[c^j] for j = 0, ..., 4. Since k·Pr[k] = rate·Pr[k - 1], E[c^(j+1)] = rate·E[(c + 1)^j]."""
    raw = [1]
    for j in range(4):
        raw.append(rate * sum(comb(j, i) * raw[i] for i in range(j + 1)))
    return raw


@cache
def moments(summand: Summand, source: Source, samples: int | Fraction, noise: Noise = NO_NOISE) -> Moments:
    """Of the sum of `summand` over the symbols, for Poisson(samples) draws from the source."""
    c, plus, minus = fmpq_mpoly_ctx.get(("c", "plus", "minus")).gens()
    polynomial = summand(c, plus, minus, _quick(Fraction(samples, source.d)))
    of_noise, mean, variance = list(map(_quick, noise_moments(noise))), fmpq(0), fmpq(0)
    for count, mass in source.runs:
        of_count = poisson_moments(_quick(samples * mass))
        first, second = (
            sum(factor * of_count[i] * of_noise[j] * of_noise[k] for (i, j, k), factor in power.terms())
            for power in (polynomial, polynomial**2)
        )
        mean, variance = mean + count * first, variance + count * (second - first**2)
    return Moments(*(Fraction(int(value.p), int(value.q)) for value in (mean, variance)))


def _quick(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)
