"""Running the bounded-sum protocol (Algorithms 1 and 2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from ...exact.balls import ball, bits_for, refine
from ...exact.enclosure import DEFAULT_DIGITS, Enclosure, enclose
from ...exact.errors import InputError
from ...exact.exponent import Exponent
from ...exact.reading import Number, read_digits, read_rational
from ...progress import Progress, no_progress
from ...sampling.randomness import read_seed
from ..execution import Users, execute, intermediary_for, read_attack, robust_eps, sum_randomizer
from ..rows import BadValue, Rows, as_rows, converted, is_list, number
from ..shuffling import IntermediaryName, Shuffling, read_relaxation, tuned_shuffling
from .error import two_laplace_tail
from .parameters import SumParameters, sum_parameters


@dataclass(frozen=True)
class SumGuarantee:
    """If `private`, the run is `eps`-private in the value of any one row while at least `honest` users are
    honest. The estimate is further than `error_bound` from the sum of the (clipped) values of the users
    who stayed with chance at most `failure`. Both are None if corrupt users took part."""

    private: bool
    eps: Enclosure
    honest: int
    error_bound: Enclosure | None
    failure: Enclosure | None


@dataclass(frozen=True)
class SumRun:
    """The analyzer's estimate of the sum, and what is guaranteed of it."""

    estimate: Fraction
    guarantee: SumGuarantee
    users: Users
    range: tuple[Fraction, Fraction]
    clip: bool
    parameters: SumParameters
    shuffler: Shuffling | None
    real_bits: bool


def run_sum(
    rows: Rows,
    *,
    eps: Number | Exponent,
    q: Number,
    value_range: Sequence[Number] = (0, 1),
    clip: bool = False,
    intermediary: IntermediaryName = "ideal",
    aggregator_eps: Number | Exponent | None = None,
    aggregator_q: Number | None = None,
    direct: bool = False,
    dropouts: Number = 0,
    corrupt: Number = 0,
    corrupt_message: Number | None = None,
    seed: Number | None = None,
    digits: Number = DEFAULT_DIGITS,
    progress: Progress = no_progress,
) -> SumRun:
    """Estimate the sum of values in `value_range`, which must not be taken from the data.

    The shuffler is tuned to `aggregator_eps` and `aggregator_q`, by default eps/10 and q.
    """
    rows = as_rows(rows)
    users = read_attack(len(rows), dropouts, corrupt, corrupt_message)
    parameters, (low, high) = sum_parameters(users.n, eps, q), _read_range(value_range)
    places, randomness = read_digits(digits), read_seed(seed)
    relaxation = read_relaxation(
        intermediary, aggregator_eps, aggregator_q, direct, parameters.default_relaxation
    )
    shuffler = relaxation and tuned_shuffling(relaxation, users.n, users.honest, parameters.m, 1, places)
    guarantee = SumGuarantee(
        randomness.is_secret,
        robust_eps(parameters, users, shuffler, 1, places),
        users.trusted,
        *((None, None) if users.corrupt else _accuracy(parameters, high - low, shuffler, places)),
    )
    message, bernoulli = sum_randomizer(parameters, 1, randomness), randomness.bernoulli

    def randomizer(scaled: tuple[int, int], batch: int) -> dict[int, int]:
        whole, rest = divmod(scaled[0], scaled[1])
        return message(0, whole + bernoulli(rest, scaled[1]) if rest else whole)

    channel = intermediary_for(parameters.m, 1, users, shuffler, randomness)
    data = converted(rows, _scaling(low, high, parameters.g, clip))
    (y,) = execute(data, randomizer, [users.honest], users, channel, randomness, progress)
    estimate = (users.n - users.dropouts) * low + (high - low) * Fraction(parameters.decode(y), parameters.g)
    return SumRun(estimate, guarantee, users, (low, high), clip, parameters, shuffler, channel.real_bits)


def _read_range(ends: Sequence[Number]) -> tuple[Fraction, Fraction]:
    if not is_list(ends) or len(ends) != 2:
        raise InputError("the range must be a pair of numbers, such as (0, 100)")
    low, high = (read_rational(end, "an end of the range") for end in ends)
    if low >= high:
        raise InputError("the range is empty; give its lower end first, and a higher one second")
    return low, high


def _scaling(low: Fraction, high: Fraction, g: int, clip: bool) -> Callable[[Any], tuple[int, int]]:
    """From a value x to g·(x - low)/(high - low), as a numerator and a denominator: that is quicker."""
    slope = g / (high - low)
    stretch, shrink = slope.numerator, slope.denominator * low.denominator
    low_top, low_bottom = low.as_integer_ratio()

    def scaled(value: Any) -> tuple[int, int]:
        top, bottom = number(value).as_integer_ratio()
        top, bottom = (top * low_bottom - low_top * bottom) * stretch, bottom * shrink
        if 0 <= top <= g * bottom:
            return top, bottom
        if not clip:
            raise BadValue(
                f"the value lies outside [{low}, {high}]; correct it, give --range LO HI, or add --clip"
            )
        return 0 if top < 0 else g, 1

    return scaled


def _accuracy(
    parameters: SumParameters, width: Fraction, shuffler: Shuffling | None, digits: int
) -> tuple[Enclosure, Enclosure]:
    """Bounds that hold for all data. With dropouts, the noise and the rounding are only more concentrated."""

    def failure() -> arb:
        noise = two_laplace_tail(parameters.rate.ball(), 2 * parameters.tau)
        hoeffding = 2 * ball(parameters.q / 2) ** (2 / (parameters.n * parameters.rate.ball() ** 2))
        return (noise + hoeffding + ball(Fraction(shuffler.failure.upper) if shuffler else 0)).min(1)

    return (
        refine(lambda: enclose(parameters.error_bound() * ball(width), digits), bits_for(digits)),
        refine(lambda: enclose(failure(), digits), bits_for(digits)),
    )
