"""The tester's statistic Z' (Algorithm 5), and its exact mean and variance.

Each count is Poisson and carries two independent, symmetric noise terms. `second` and `fourth` are the
moments σ² and μ₄ of one term; with both 0, Z' is the plain statistic Z. The formulas use only arithmetic,
so they take `Fraction`s, balls or symbols alike.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb
from typing import Any

_NO_NOISE = Fraction(0)  # a plain 0 would become a float when divided


def statistic(counts: Sequence[int], samples: int) -> Fraction:
    """(d/N)·Σ ((c - N/d)² - c)."""
    d = len(counts)
    return Fraction(sum((d * c - samples) ** 2 - d * d * c for c in counts), d * samples)


def statistic_mean(masses: Sequence[Any], samples: Any, second: Any = _NO_NOISE) -> Any:
    """E[Z'] = Nχ + 2d²σ²/N for Poisson(N) samples from `masses`."""
    return samples * chi(masses) + noise_mean(len(masses), samples, second)


def statistic_variance(
    masses: Sequence[Any], samples: Any, second: Any = _NO_NOISE, fourth: Any = _NO_NOISE
) -> Any:
    """Var[Z'] = 2d²Σp² + 4Nd²Σp(p - 1/d)², plus `noise_variance`."""
    d = len(masses)
    sampling = sum(2 * (d * p) ** 2 + 4 * samples * p * (d * p - 1) ** 2 for p in masses)
    return sampling + noise_variance(d, samples, second, fourth, chi(masses))


def chi(masses: Sequence[Any]) -> Any:
    """χ = d·‖D - U‖₂²."""
    return len(masses) * sum(p * p for p in masses) - 1


def noise_mean(d: Any, samples: Any, second: Any) -> Any:
    """What the noise adds to the mean: 2d²σ²/N."""
    return 2 * d**2 * second / samples


def noise_variance(d: Any, samples: Any, second: Any, fourth: Any, chi: Any = 0) -> Any:
    """What the noise adds to the variance: 8d²σ²/N + 8dσ²χ + (2d³/N²)(μ₄ + σ⁴ + σ²)."""
    cross = 8 * d * second * (d + samples * chi) / samples
    return cross + 2 * d**3 * (fourth + second**2 + second) / samples**2


def truncated_moments(ratio: Any, tau: int) -> tuple[Any, Any]:
    """σ² and μ₄ of DLap_τ(ratio), in closed form."""
    y = ratio / (1 - ratio)
    geometric = (1, y, y * (1 + 2 * y), y * (1 + 6 * y * (1 + y)), y * (1 + 2 * y) * (1 + 12 * y * (1 + y)))

    def up_to_tau(power: int) -> Any:  # the sum of k^power·ratio^k over 0 ≤ k ≤ τ
        beyond = sum(comb(power, i) * (tau + 1) ** (power - i) * geometric[i] for i in range(power + 1))
        return (geometric[power] - ratio ** (tau + 1) * beyond) / (1 - ratio)

    total = 2 * up_to_tau(0) - 1
    return 2 * up_to_tau(2) / total, 2 * up_to_tau(4) / total


def polya_moments(ratio: Any, shape: Any) -> tuple[Any, Any]:
    """σ² and μ₄ of Pólya(shape, ratio) - Pólya(shape, ratio). Shape 1 gives DLap(ratio)."""
    laplace = 2 * ratio / (1 - ratio) ** 2
    second = shape * laplace
    return second, second * (1 + 3 * laplace + 3 * second)
