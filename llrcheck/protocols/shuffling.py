"""The aggregator built from the shuffler (Theorem 3.1): its parameters, and what it costs a protocol."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from ..aggregator.analysis import analyze_aggregator
from ..aggregator.parameters import Parameters
from ..aggregator.tuning import DirectTuning, Tuning, tune
from ..exact.enclosure import Enclosure, outward
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_open_probability
from .sums.parameters import read_noise_eps

IntermediaryName: TypeAlias = Literal["ideal", "shuffler"]


@dataclass(frozen=True)
class Shuffling:
    """`eps` is the paper's ε̂, for one coordinate. `failure` and `bits_per_user` cover all of them."""

    parameters: Parameters
    eps: Enclosure
    failure: Enclosure
    bits_per_user: int


class Relaxation(NamedTuple):
    """The ε̂ and q̂ to tune for, and whether by the direct bound."""

    eps: Exponent
    q: Fraction
    direct: bool


def read_relaxation(
    intermediary: str,
    eps: Number | Exponent | None,
    q: Number | None,
    direct: bool,
    default: tuple[Exponent, Fraction],
) -> Relaxation | None:
    """None for the ideal aggregator."""
    if uses_shuffler(intermediary):
        return Relaxation(
            default[0] if eps is None else read_noise_eps(eps, "aggregator eps"),
            default[1] if q is None else read_open_probability(q, "aggregator q"),
            direct,
        )
    if eps is not None or q is not None:
        raise InputError("the ideal aggregator has no eps or q of its own; add --intermediary shuffler")
    if direct:
        raise InputError(
            "the ideal aggregator needs no tuning, so --direct has no use; add --intermediary shuffler"
        )
    return None


def uses_shuffler(intermediary: str) -> bool:
    if intermediary not in ("ideal", "shuffler"):
        raise InputError(f"{quoted(intermediary)} is not an intermediary; choose ideal or shuffler")
    return intermediary == "shuffler"


def tuned_shuffling(
    relaxation: Relaxation, n: int, honest: int, m: int, dimension: int, digits: int
) -> Shuffling:
    """Tuned for n users, since nobody knows beforehand who will be honest.

    The guarantee is for `honest` or more of them, so ε̂ is one that holds for every count up to n.
    """
    eps, q, direct = relaxation
    tuning = tune(max(n, 2), m, eps=eps, q=q / dimension, direct=direct)
    everyone = shuffling(tuning.parameters, n, dimension, digits)
    failure = shuffling(tuning.parameters, honest, dimension, digits).failure
    return within_plan(replace(everyone, failure=failure), tuning)


def within_plan(shuffler: Shuffling, tuning: Tuning) -> Shuffling:
    """With the tuning's direct bound for ε̂, if it has one and that is smaller."""
    if (
        isinstance(tuning, DirectTuning)
        and (planned := tuning.planned)
        and planned.at_most < shuffler.eps.upper
    ):
        return replace(shuffler, eps=outward(planned.at_most, planned.at_most, shuffler.eps.digits))
    return shuffler


def shuffling(
    parameters: Parameters, honest: int, dimension: int, digits: int, direct: bool = False
) -> Shuffling:
    """With fewer honest users than `honest` the failure is no larger, and without `direct` nor is ε̂."""
    analyze = partial(analyze_aggregator, honest + 1, **vars(parameters), corrupt=1, digits=digits)
    one, every = analyze(direct=direct), analyze(dimension=dimension)
    return Shuffling(parameters, one.eps, every.failure, every.bits_per_user)
