"""The aggregator built from the shuffler (Theorem 3.1): its parameters, and what it costs a protocol."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from ..aggregator.analysis import analyze_aggregator
from ..aggregator.parameters import Parameters
from ..aggregator.tuning import tune
from ..exact.enclosure import INFINITY, Enclosure, outward
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number
from .sums.parameters import read_eps, read_probability

IntermediaryName: TypeAlias = Literal["ideal", "shuffler"]


@dataclass(frozen=True)
class Shuffling:
    """`eps` is the paper's ε̂, for one coordinate. `failure` and `bits_per_user` cover all of them."""

    parameters: Parameters
    eps: Enclosure
    failure: Enclosure
    bits_per_user: int


def read_relaxation(
    intermediary: str, eps: Number | Exponent | None, q: Number | None, default: tuple[Exponent, Fraction]
) -> tuple[Exponent, Fraction] | None:
    """The ε̂ and q̂ to tune for, or None for the ideal aggregator."""
    if uses_shuffler(intermediary):
        return (
            default[0] if eps is None else read_eps(eps, "aggregator eps"),
            default[1] if q is None else read_probability(q, "aggregator q"),
        )
    if eps is not None or q is not None:
        raise InputError("the ideal aggregator has no eps or q of its own; add --intermediary shuffler")
    return None


def uses_shuffler(intermediary: str) -> bool:
    if intermediary not in ("ideal", "shuffler"):
        raise InputError(f"{quoted(intermediary)} is not an intermediary; choose ideal or shuffler")
    return intermediary == "shuffler"


def tuned_shuffling(
    relaxation: tuple[Exponent, Fraction], n: int, honest: int, m: int, dimension: int, digits: int
) -> Shuffling:
    """Tuned for n users, since nobody knows beforehand who will be honest.

    ε̂ grows with the honest users, so a guarantee for `honest` or more of them takes that of all n.
    """
    eps, q = relaxation
    parameters = tune(max(n, 2), m, eps=eps, q=q / dimension).parameters
    everyone = shuffling(parameters, n, dimension, digits)
    return replace(everyone, failure=shuffling(parameters, honest, dimension, digits).failure)


def shuffling(parameters: Parameters, honest: int, dimension: int, digits: int) -> Shuffling:
    """With fewer honest users than `honest`, ε̂ and the failure are no larger."""
    m, t, lam, p = parameters.m, parameters.t, parameters.lam, parameters.p
    one, every = (
        analyze_aggregator(honest + 1, m, t=t, lam=lam, p=p, corrupt=1, dimension=d, digits=digits)
        for d in (1, dimension)
    )
    return Shuffling(parameters, one.eps, every.failure, every.bits_per_user)


def weighted_sum(digits: int, *terms: tuple[int, Enclosure]) -> Enclosure:
    """Σ count·value, for positive counts."""
    if any(value == INFINITY for _, value in terms):
        return INFINITY
    lower = sum(count * Fraction(value.lower) for count, value in terms)
    upper = sum(count * Fraction(value.upper) for count, value in terms)
    return outward(lower, upper, digits)
