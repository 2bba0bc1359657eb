"""Where the statements of Appendix B are evaluated, and exact bounds on the roots in them."""

from fractions import Fraction
from math import ceil
from typing import Any

from gmpy2 import iroot

from llrcheck.claims import grid
from llrcheck.logic import Term
from llrcheck.logic.algebra import lam

from .definitions import N, d, tau
from .executions import K, p
from .literal import Noise

_SCALE = 10**30


def fractions(text: str) -> list[Fraction]:
    return [Fraction(number) for number in text.split()]


def root_above(value: int | Fraction, degree: int) -> Fraction:
    """The root, rounded up to 30 decimal places."""
    whole, exact = iroot(ceil(value * _SCALE**degree), degree)
    return Fraction(int(whole) + (not exact), _SCALE)


def root_below(value: int | Fraction, degree: int) -> Fraction:
    return Fraction(int(iroot(int(value * _SCALE**degree), degree)[0]), _SCALE)


def least_samples(kappa: int, symbols: int, alpha: Fraction) -> int:
    """The least whole N with N ≥ κ·√d/α²."""
    return ceil(root_above(ceil(kappa**2 * symbols / alpha**4), 2))


# The least τ that Claim B.1 allows, and a long one: the moments grow with τ, and come nearest to their
# bounds as λ nears 1. No power of these λ is 1/10, which would be a tie.
NOISES = [
    Noise(ratio, length)
    for ratio in fractions("1/1000 1/9 3/8 1/2 3/4 9/10 49/50")
    for length in (
        Noise.reaching(ratio, Fraction(1, 10)).tau - 1,
        Noise.reaching(ratio, Fraction(1, 10**5)).tau,
    )
]
NOISE_INSTANCES: list[dict[Term, Any]] = [{lam: noise.lam, tau: noise.tau} for noise in NOISES]
SIZED_NOISE = [{**noise, d: 7, N: 3} for noise in NOISE_INSTANCES[::3]]
RATIOS = grid({lam: fractions("1e-9 1/10 1/2 9/10 0.999999")})
DISTANCES = fractions("1/1000 1/10 1/4 49/100 9/10")

# Executions that are few enough to list. Most of the mass lies below each cut.
_HALF = Fraction(1, 2)
EVEN_RUNS = [
    {p: (1,), d: 1, N: _HALF, lam: _HALF, tau: 2, K: 12},
    {p: (_HALF,), d: 2, N: Fraction(1, 4), lam: Fraction(1, 3), tau: 1, K: 3},
]
RUNS = [*EVEN_RUNS, {p: (Fraction(1, 5), Fraction(4, 5)), d: 2, N: 1, lam: _HALF, tau: 0, K: 9}]
