"""What every run shares: who takes part, the intermediary, and the loop over the users."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat
from typing import TypeVar

from ..exact.enclosure import Enclosure, weighted_sum
from ..exact.errors import InputError
from ..exact.reading import Number, read_integer
from ..progress import Progress
from ..sampling.randomness import Randomness
from ..sampling.samplers import polya_differences
from .intermediaries import Aggregator, shuffler
from .shuffling import Shuffling
from .sums.parameters import MAX_USERS, SumParameters
from .sums.privacy import laplace_bound, worst_llr

MAX_DRAWS = 10**9  # users times coordinates, where each coordinate costs a draw
_PROGRESS_STEPS = 500

T = TypeVar("T")


@dataclass(frozen=True)
class Users:
    """Dropouts send nothing. Corrupt users send `corrupt_message` in each coordinate, or random residues."""

    n: int
    dropouts: int
    corrupt: int
    corrupt_message: int | None

    @property
    def honest(self) -> int:
        return self.n - self.dropouts - self.corrupt

    @property
    def trusted(self) -> int:
        """How many honest users the privacy guarantee counts on: half, or fewer if fewer took part."""
        return min(self.honest, (self.n + 1) // 2)


def read_attack(n: int, dropouts: Number, corrupt: Number, message: Number | None) -> Users:
    absent, hostile = read_integer(dropouts, "dropouts", 0, n), read_integer(corrupt, "corrupt", 0, n)
    if n > MAX_USERS:
        raise InputError("there are more than 10^9 rows, which is the limit; use fewer")
    if absent + hostile >= n:
        raise InputError(f"dropouts and corrupt users leave none of the {n} users honest; lower them")
    if message is not None and not hostile:
        raise InputError("there is no corrupt user to send the corrupt message; add --corrupt C")
    forged = None if message is None else read_integer(message, "the corrupt message", -(10**100), 10**100)
    return Users(n, absent, hostile, forged)


def robust_eps(
    counter: SumParameters, users: Users, shuffling: Shuffling | None, changed: int, digits: int
) -> Enclosure:
    """A bound on the LLR of the adversary's view, when one user's datum changes `changed` coordinates."""
    llr = laplace_bound(counter, users.trusted, digits) or worst_llr(counter, users.trusted, digits)
    return weighted_sum(digits, (changed, llr), *([(2 * changed, shuffling.eps)] if shuffling else []))


def sum_randomizer(
    counter: SumParameters, dimension: int, randomness: Randomness
) -> Callable[[int, int], dict[int, int]]:
    """Algorithm 1 after its rounding, on a vector that is `value` at `coordinate` and 0 elsewhere."""
    noise, m = polya_differences(Fraction(2, counter.n), counter.rate, dimension, randomness), counter.m

    def message(coordinate: int, value: int) -> dict[int, int]:
        if not (noisy := noise()):
            return {coordinate: value}
        noisy[coordinate] = noisy.get(coordinate, 0) + value
        return {j: number % m for j, number in noisy.items()}

    return message


def intermediary_for(
    m: int, dimension: int, users: Users, shuffling: Shuffling | None, randomness: Randomness
) -> Aggregator:
    if (users.n if shuffling else users.corrupt) * dimension > MAX_DRAWS:
        raise InputError(
            "the users times the coordinates pass the limit of 10^9 draws; "
            "use fewer, or the ideal aggregator with no corrupt users"
        )
    if shuffling is None:
        return Aggregator(m, dimension)
    return shuffler(shuffling.parameters, dimension, users.n, randomness)


def execute(
    data: Iterable[T],
    randomizer: Callable[[T, int], Mapping[int, int]],
    batches: Sequence[int],
    users: Users,
    intermediary: Aggregator,
    randomness: Randomness,
    progress: Progress,
) -> list[int]:
    """What the analyzer receives. `randomizer` takes an honest user's datum and the number of their batch."""
    roles = _deal([*batches, users.corrupt, users.dropouts], randomness)
    corrupt, m, step = len(batches), intermediary.m, 1 + users.n // _PROGRESS_STEPS
    for done, (datum, role) in enumerate(zip(data, roles, strict=True)):
        if role < corrupt:
            intermediary.send(randomizer(datum, role))
        elif role == corrupt and users.corrupt_message is None:
            intermediary.forge([randomness.below(m) for _ in range(intermediary.dimension)])
        elif role == corrupt and users.corrupt_message is not None:
            intermediary.forge([users.corrupt_message % m] * intermediary.dimension)
        if done % step == 0:
            progress(done, users.n)
    progress(users.n, users.n)
    return intermediary.output()


def _deal(places: list[int], randomness: Randomness) -> Iterator[int]:
    """Each role i, `places[i]` times, in random order. So the order of the rows makes no difference."""
    total = sum(places)
    if places[0] == total:
        yield from repeat(0, total)
        return
    for left in range(total, 0, -1):
        ticket, role = randomness.below(left), 0
        while ticket >= places[role]:
            ticket -= places[role]
            role += 1
        places[role] -= 1
        yield role
