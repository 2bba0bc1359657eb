"""The exact accuracy and privacy of the bounded-sum protocol (Theorem 4.1)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...aggregator.parameters import Inputs
from ...exact.balls import bits_for, refine
from ...exact.enclosure import DEFAULT_DIGITS, Enclosure, enclose, weighted_sum
from ...exact.errors import InputError
from ...exact.exponent import Exponent
from ...exact.reading import Number, read_digits, read_integer
from ..rows import is_list
from ..shuffling import IntermediaryName, Shuffling, read_relaxation, tuned_shuffling
from .error import ErrorDistribution, error_distribution
from .parameters import sum_parameters
from .privacy import worst_llr


@dataclass(frozen=True)
class SumAnalysis:
    """`exceeds_bound`, `rmse` and `error` are for the given input, with every user honest and an ideal
    aggregator. `llr` is the worst case over all inputs, with only `honest` users adding noise.
    `eps` adds twice the shuffler's ε̂ to it, if there is a shuffler."""

    n: int
    g: int
    tau: int
    m: int
    error_bound: Enclosure
    exceeds_bound: Enclosure
    rmse: Enclosure
    honest: int
    llr: Enclosure
    eps: Enclosure
    bits_per_user: int
    shuffler: Shuffling | None
    error: ErrorDistribution = field(repr=False)


def analyze_sum(
    n: Number,
    *,
    eps: Number | Exponent,
    q: Number,
    value: Number | None = None,
    inputs: Inputs | None = None,
    honest: Number | None = None,
    g: Number | None = None,
    as_printed: bool = False,
    intermediary: IntermediaryName = "ideal",
    aggregator_eps: Number | Exponent | None = None,
    aggregator_q: Number | None = None,
    direct: bool = False,
    digits: Number = DEFAULT_DIGITS,
) -> SumAnalysis:
    """Analyze Algorithms 1 to 3 when all n users hold `value` (by default 0), or hold `inputs`.

    `honest` is ⌈n/2⌉ by default. `g=1` gives the protocol of Claim 4.2. `as_printed` takes the paper's
    m = ng + 4τ in place of the repaired ng + 4τ + 1. The shuffler is tuned to `aggregator_eps` and
    `aggregator_q`, by default eps/10 and q.
    """
    parameters, places = sum_parameters(n, eps, q, g=g, as_printed=as_printed), read_digits(digits)
    users = parameters.n
    noisy = (users + 1) // 2 if honest is None else read_integer(honest, "honest", 1, users)
    if inputs is None:
        error = error_distribution(parameters, [(0 if value is None else value, users)])
    elif value is None:
        values: Inputs = inputs.split(",") if isinstance(inputs, str) else inputs
        if not (is_list(values) or isinstance(values, Iterator)):
            raise InputError(f"inputs must be a list, a value for each user, not {type(values).__name__}")
        error = error_distribution(parameters, ((x, 1) for x in values))
    else:
        raise InputError("value and inputs exclude each other; give one value for all users, or one for each")
    relaxation = read_relaxation(
        intermediary, aggregator_eps, aggregator_q, direct, parameters.default_relaxation
    )
    shuffler = relaxation and tuned_shuffling(relaxation, users, users, parameters.m, 1, places)
    llr = worst_llr(parameters, noisy, places)
    return SumAnalysis(
        n=users,
        g=parameters.g,
        tau=parameters.tau,
        m=parameters.m,
        error_bound=refine(lambda: enclose(parameters.error_bound(), places), bits_for(places)),
        exceeds_bound=error.exceeds_bound(places),
        rmse=error.rmse(places),
        honest=noisy,
        llr=llr,
        eps=weighted_sum(places, (1, llr), (2, shuffler.eps)) if shuffler else llr,
        bits_per_user=shuffler.bits_per_user if shuffler else (parameters.m - 1).bit_length(),
        shuffler=shuffler,
        error=error,
    )
