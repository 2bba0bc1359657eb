"""Running the uniformity tester (Algorithms 4 to 7), with the repaired padding and repetition."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ...exact.balls import ball
from ...exact.enclosure import DEFAULT_DIGITS, Enclosure
from ...exact.errors import InputError
from ...exact.exponent import Exponent
from ...exact.reading import Number, read_digits, read_open_probability
from ...progress import Progress, no_progress
from ...sampling.randomness import read_seed
from ..execution import Users, execute, intermediary_for, read_attack, robust_eps, sum_randomizer
from ..rows import Rows, as_rows, converted
from ..shuffling import IntermediaryName, Shuffling, read_relaxation, tuned_shuffling
from ..sums.parameters import read_noise_eps
from .analysis import analyze_uniformity, error_bounds
from .domain import pad, random_partition, read_domain
from .search import choose_threshold
from .statistic import statistic
from .tester import Tester

MAX_BINS, MAX_PARTITION = 10**6, 10**7  # each over all repetitions


@dataclass(frozen=True)
class UniformityGuarantee:
    """If `private`, the run is `eps`-private in the value of any one row while at least `honest` users are
    honest. For rows drawn independently from one distribution, `false_alarm` and `miss` bound the chances
    of the two errors, and `meets_level` says that both are at most `level`. With corrupt users they are
    None. `samples_needed` or more rows are enough for the level, if nobody drops out."""

    private: bool
    eps: Enclosure
    honest: int
    alpha: Fraction
    false_alarm: Enclosure | None
    miss: Enclosure | None
    level: Fraction
    meets_level: bool
    samples_needed: int


@dataclass(frozen=True)
class UniformityRun:
    """The decision is "not uniform" if at least `votes` of the `statistics` are above `threshold`."""

    decision: Literal["uniform", "not uniform"]
    guarantee: UniformityGuarantee
    statistics: tuple[Fraction, ...]
    threshold: Fraction
    votes: int
    users: Users
    d: int
    groups: int
    tau: int
    m: int
    shuffler: Shuffling | None
    real_bits: bool
    partitions: tuple[Sequence[int], ...] = field(repr=False)  # public: each symbol's bin, by repetition


def run_uniformity(
    rows: Rows,
    domain: Number | range | Iterable[object],
    *,
    alpha: Number,
    eps: Number | Exponent,
    level: Number = Fraction(1, 3),
    final: bool = False,
    groups: Number | None = None,
    repetitions: Number | None = None,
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
) -> UniformityRun:
    """Test whether the rows are uniform on `domain`: a number d for 1..d, a range, or a list of symbols.

    The domain must not be taken from the data. `analyze_uniformity` explains the tester's settings. The
    shuffler is tuned to `aggregator_eps` in each bin and `aggregator_q`, by default eps/10 and level/100.
    """
    rows = as_rows(rows)
    users = read_attack(len(rows), dropouts, corrupt, corrupt_message)
    symbols, places, randomness = read_domain(domain), read_digits(digits), read_seed(seed)
    default = read_noise_eps(eps) * Fraction(1, 10), read_open_probability(level, "level") / 100
    relaxation = read_relaxation(intermediary, aggregator_eps, aggregator_q, direct, default)
    allowance = relaxation.q if relaxation else Fraction(0)
    plan = analyze_uniformity(
        symbols.size,
        alpha=alpha,
        eps=eps,
        level=level,
        final=final,
        groups=groups,
        repetitions=repetitions,
        failure=allowance,
    )
    tester, counter = plan.tester, plan.tester.counter(users.n)
    size, taking_part = _batch_size(tester, users), Fraction(users.honest, users.n)
    bins, runs, dimension = tester.groups, tester.repetitions, tester.dimension
    shuffler = relaxation and tuned_shuffling(relaxation, users.n, users.honest, counter.m, dimension, places)
    channel = intermediary_for(counter.m, dimension, users, shuffler, randomness)

    threshold = choose_threshold(tester, size, taking_part, allowance)
    failure = Fraction(shuffler.failure.upper if shuffler else 0)
    errors = error_bounds(tester, [size], lambda: ball(threshold), taking_part, failure, places)
    guarantee = UniformityGuarantee(
        private=randomness.is_secret,
        eps=robust_eps(counter, users, shuffler, 2, places),
        honest=users.trusted,
        alpha=tester.alpha,
        false_alarm=None if users.corrupt else errors[0],
        miss=None if users.corrupt else errors[1],
        level=tester.level,
        meets_level=not users.corrupt and all(error.upper <= tester.level for error in errors),
        samples_needed=plan.samples,
    )

    partitions = tuple(random_partition(tester, randomness) for _ in range(runs))
    message = sum_randomizer(counter, dimension, randomness)

    def randomizer(symbol: int, batch: int) -> dict[int, int]:
        """The datum counts in one repetition, and the noise in all of them."""
        if batch == runs:
            return message(0, 0)
        return message(batch * bins + partitions[batch][pad(symbol, tester, randomness)], 1)

    batches = [size] * runs + [users.honest % runs]  # the last are left over, and add only noise
    sums = execute(
        converted(rows, symbols.position), randomizer, batches, users, channel, randomness, progress
    )
    counts = [counter.decode(y) for y in sums]
    statistics = tuple(statistic(counts[i * bins : (i + 1) * bins], size) for i in range(runs))
    return UniformityRun(
        decision="not uniform" if sum(z > threshold for z in statistics) >= tester.votes else "uniform",
        guarantee=guarantee,
        statistics=statistics,
        threshold=threshold,
        votes=tester.votes,
        users=users,
        d=tester.d,
        groups=bins,
        tau=counter.tau,
        m=counter.m,
        shuffler=shuffler,
        real_bits=channel.real_bits,
        partitions=partitions,
    )


def _batch_size(tester: Tester, users: Users) -> int:
    """How many honest users' data each repetition counts.

    One more would lower the statistic's mean under the shared threshold, and could break the level.
    """
    runs = tester.repetitions
    if tester.dimension > MAX_BINS:
        raise InputError(f"{tester.dimension} bins pass the limit of 10^6; use fewer with --groups K")
    if tester.groups < tester.d and tester.padded * runs > MAX_PARTITION:
        raise InputError("the partitions pass the limit of 10^7 symbols; lower d or the repetitions")
    if users.honest < runs:
        raise InputError(f"{runs} repetitions need at least as many honest users; give more rows")
    return users.honest // runs
