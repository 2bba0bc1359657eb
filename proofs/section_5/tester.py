"""The parameters in the proof of Theorem 5.4, and what a mean and a variance say of the tester's answer."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from llrcheck import Enclosure

from ..appendix_b.claim_b_3 import KAPPA
from ..appendix_b.instances import root_above, root_below
from ..appendix_b.literal import Moments, Noise, noise_moments


def paper_noise(d: int, lam: Fraction) -> Noise:
    """τ = ⌈ln(2/q)/ε⌉ for q = 1/(484d)."""
    return Noise.reaching(lam, Fraction(1, 968 * d))


def noise_terms(d: int, alpha: Fraction, lam: Fraction) -> tuple[Fraction, Fraction]:
    """The last two terms of N*, without their constants and rounded up."""
    return root_above(d**3 / (alpha * (1 - lam)) ** 4, 4), root_above((d / alpha**2 / (1 - lam)) ** 2, 3)


def paper_samples(d: int, alpha: Fraction, lam: Fraction) -> int:
    """N*, rounded up."""
    second, third = noise_terms(d, alpha, lam)
    return ceil(KAPPA * root_above(d, 2) / alpha**2 + 174 * second + 261 * third)


def chance_above_threshold(
    found: Moments, d: int, alpha: Fraction, n: int, noise: Noise, factor: int
) -> Enclosure:
    """Pr[Z' > ℓ], by Cantelli's inequality. ℓ allows factor·d²σ²/N for the noise; the paper prints 4."""
    signal, scale = alpha**2 * n, 1 / (1 - noise.lam)

    def threshold(root: Callable[[int | Fraction, int], Fraction]) -> Fraction:
        deviations = (
            signal * root(Fraction(1, 500000), 2)
            + 7 * d * scale * root(Fraction(1, n), 2)
            + 25 * root(d**3, 2) * scale**2 / n
        )
        return signal / 500 + factor * d**2 * noise_moments(noise)[2] / n + 9 * deviations

    def beyond(margin: Fraction) -> Fraction:
        return found.variance / (found.variance + margin**2) if margin > 0 else Fraction(1)

    return Enclosure(
        1 - beyond(found.mean - threshold(root_above)), beyond(threshold(root_below) - found.mean)
    )
