"""The chain of hybrids in the proof of Theorem 3.1, with each step's true distance."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from ..exact.balls import bits_for
from ..exact.enclosure import DEFAULT_DIGITS, Enclosure, weighted_sum
from ..exact.errors import InputError
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_digits
from ..progress import Progress, no_progress
from .distributions import MAX_TABLE_BITS, users
from .parameters import Inputs, Parameters, read_inputs, read_parameters
from .table_distance import llr

MAX_USERS = 200


@dataclass(frozen=True)
class Step:
    inputs: tuple[int, ...]
    against: tuple[int, ...]
    llr: Enclosure
    outcome: int


@dataclass(frozen=True)
class Hybrids:
    """A chain of inputs with equal sums mod m, and the LLR distances along it."""

    parameters: Parameters
    steps: tuple[Step, ...]
    total: Enclosure  # the sum of the steps, which is what the triangle inequality gives
    direct: Enclosure  # from the first hybrid to the last


def hybrids(
    m: Number,
    t: Number | None = None,
    *,
    lam: Number | Exponent,
    p: Number,
    inputs: Inputs,
    digits: Number = DEFAULT_DIGITS,
    progress: Progress = no_progress,
) -> Hybrids:
    """Step j moves user j+1's input onto user 1, until user 1 holds the sum mod m."""
    parameters, places = read_parameters(m, t, lam, p), read_digits(digits)
    values = read_inputs(inputs, parameters.m)
    if not 2 <= len(values) <= MAX_USERS:
        raise InputError(f"hybrids takes 2 to {MAX_USERS} inputs, as in --inputs 1,2,2; got {len(values)}")
    if len(values) > 2 and len(values) * users(parameters, values)._work(bits_for(places)) > MAX_TABLE_BITS:
        raise InputError(
            f"these tables pass the limit of {MAX_TABLE_BITS} bits; lower m, t or the number of users, "
            "or use `check`, whose result bounds every step and needs no table"
        )
    chain = [(held % parameters.m, *[0] * j, *values[j + 1 :]) for j, held in enumerate(accumulate(values))]
    measured = []
    for one, other in [*pairwise(chain), (chain[0], chain[-1])]:
        distance = llr(users(parameters, one), users(parameters, other), places)
        measured.append(Step(one, other, distance.llr, distance.outcome))
        progress(len(measured), len(chain))
    *steps, direct = measured
    total = weighted_sum(places, *((1, step.llr) for step in steps))
    return Hybrids(parameters, tuple(steps), total, direct.llr)
