"""Exact samplers of the paper's distributions, beside the standard ones of `sampling/`.

Each function takes its parameters and a `Randomness`, and gives a function that draws.
"""

from collections.abc import Callable

from ..aggregator.parameters import Parameters
from ..sampling.inversion import Sampler
from ..sampling.randomness import Randomness
from ..sampling.samplers import (
    bernoulli,
    discrete_laplace,
    geometric,
    logarithmic,
    poisson,
    polya,
    polya_differences,
    polya_jumps,
    truncated_discrete_laplace,
)

__all__ = [
    "bernoulli",
    "discrete_laplace",
    "geometric",
    "logarithmic",
    "paper_b",
    "paper_d",
    "paper_l",
    "paper_r",
    "poisson",
    "polya",
    "polya_differences",
    "polya_jumps",
    "truncated_discrete_laplace",
]


def paper_d(parameters: Parameters, randomness: Randomness) -> Sampler:
    """D: two geometric runs that fall away from the middle of 0, ..., t."""
    size, half, word = geometric(parameters.lam, randomness), parameters.half, randomness.word
    return lambda: half + size() % half if word() & 1 else half - 1 - size() % half


def paper_l(parameters: Parameters, randomness: Randomness) -> Sampler:
    """L: the same runs, falling away from the two ends."""
    size, half, word = geometric(parameters.lam, randomness), parameters.half, randomness.word
    return lambda: size() % half if word() & 1 else parameters.t - size() % half


def paper_b(parameters: Parameters, randomness: Randomness) -> Sampler:
    """B: m times a draw from L, plus a uniform residue."""
    level, m = paper_l(parameters, randomness), parameters.m
    return lambda: m * level() + randomness.below(m)


def paper_r(parameters: Parameters, randomness: Randomness) -> Callable[[int], int]:
    """How many ones the randomizer R sends for an input: a draw from (1-p)·D_x + p·B."""
    uses_b, m = bernoulli(parameters.p, randomness), parameters.m
    d, b = paper_d(parameters, randomness), paper_b(parameters, randomness)
    return lambda x: b() if uses_b() else x + m * d()
