"""Running the aggregator of Theorem 3.1."""

from dataclasses import dataclass
from typing import Any

from ..aggregator.parameters import read_modulus, read_parameters
from ..aggregator.tuning import tune
from ..exact.enclosure import DEFAULT_DIGITS, ZERO, Enclosure, weighted_sum
from ..exact.errors import InputError
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_digits
from ..progress import Progress, no_progress
from ..sampling.randomness import read_seed
from .execution import Users, execute, intermediary_for, read_attack
from .rows import BadValue, Rows, as_rows, converted, is_list, number
from .shuffling import IntermediaryName, Shuffling, shuffling, uses_shuffler, within_plan


@dataclass(frozen=True)
class AggregatorGuarantee:
    """The analyzer's view is within LLR `eps` of one made from the honest users' exact sum alone. That is
    not differential privacy, and it holds only if `secure`. The sum is wrong with chance `failure`,
    which is None if corrupt users took part."""

    secure: bool
    eps: Enclosure
    failure: Enclosure | None


@dataclass(frozen=True)
class AggregatorRun:
    """The sum mod m that the analyzer saw, and what is guaranteed of it."""

    estimate: int | tuple[int, ...]  # a number for rows of numbers, and a tuple for rows of vectors
    guarantee: AggregatorGuarantee
    users: Users
    m: int
    dimension: int
    shuffler: Shuffling | None
    real_bits: bool


def run_aggregator(
    rows: Rows,
    m: Number,
    *,
    eps: Number | Exponent | None = None,
    q: Number | None = None,
    t: Number | None = None,
    lam: Number | Exponent | None = None,
    p: Number | None = None,
    intermediary: IntermediaryName = "shuffler",
    direct: bool = False,
    dropouts: Number = 0,
    corrupt: Number = 0,
    corrupt_message: Number | None = None,
    seed: Number | None = None,
    digits: Number = DEFAULT_DIGITS,
    progress: Progress = no_progress,
) -> AggregatorRun:
    """Add the rows mod m. A row is a whole number in 0..m-1, or a vector of them.

    The shuffler's parameters are tuned for the target (`eps`, `q`), or are the given `t`, `lam` and `p`.
    """
    rows = as_rows(rows)
    users = read_attack(len(rows), dropouts, corrupt, corrupt_message)
    modulus, places, randomness = read_modulus(m), read_digits(digits), read_seed(seed)
    first = next(iter(rows))
    dimension = max(1, len(_entries(first)))
    numbers = {"eps": eps, "q": q, "t": t, "lam": lam, "p": p, "direct": direct or None}
    given = {name: value for name, value in numbers.items() if value is not None}
    shuffler = _choose_shuffler(users, modulus, dimension, intermediary, given, places)

    def residues(row: Any) -> dict[int, int]:
        values = [number(entry) for entry in _entries(row)]
        if len(values) != dimension:
            raise BadValue(f"this row has {len(values)} values; give {dimension} in every row")
        if not all(x.denominator == 1 and 0 <= x.numerator < modulus for x in values):
            raise BadValue(f"a value is not a whole number in 0..{modulus - 1}; correct it, or raise m")
        return {j: x.numerator for j, x in enumerate(values)}

    channel = intermediary_for(modulus, dimension, users, shuffler, randomness)
    data = converted(rows, residues)
    sums = execute(data, lambda vector, _: vector, [users.honest], users, channel, randomness, progress)
    guarantee = AggregatorGuarantee(
        secure=randomness.is_secret,
        eps=weighted_sum(places, (dimension, shuffler.eps)) if shuffler else ZERO,
        failure=None if users.corrupt else shuffler.failure if shuffler else ZERO,
    )
    estimate = tuple(sums) if is_list(first) else sums[0]
    return AggregatorRun(estimate, guarantee, users, modulus, dimension, shuffler, channel.real_bits)


def _choose_shuffler(
    users: Users, m: int, dimension: int, intermediary: str, given: dict[str, Any], digits: int
) -> Shuffling | None:
    if not uses_shuffler(intermediary):
        if given:
            raise InputError(f"the ideal aggregator has no {min(given)}; leave it out, or use the shuffler")
        return None
    if given.keys() - {"direct"} == {"eps", "q"}:
        tuning = tune(max(users.n, 2), m, **given, dimension=dimension)
        return within_plan(shuffling(tuning.parameters, users.honest, dimension, digits), tuning)
    if given.keys() - {"direct", "t"} == {"lam", "p"}:
        parameters = read_parameters(m, given.get("t"), given["lam"], given["p"])
        return shuffling(parameters, users.honest, dimension, digits, "direct" in given)
    raise InputError("give either a target (--eps and -q) or parameters (--lam, -p and perhaps -t)")


def _entries(row: Any) -> list[Any]:
    return list(row) if is_list(row) else [row]
