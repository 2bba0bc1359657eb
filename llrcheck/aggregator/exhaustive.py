"""The true n-user distance to the simulator, over every input and outcome.

The order of the users does not matter, and mirroring the inputs reverses the table. So only sorted inputs
with a small sum get a table, and inputs that start alike share the work on their first factors.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from math import comb
from operator import gt, lt

from flint import arb, arb_poly

from ..exact.balls import Ambiguous, ball, bits_for, ends, refine
from ..exact.enclosure import INFINITY, ZERO, Enclosure, enclose, outward
from ..exact.errors import InputError
from ..progress import Progress, no_progress
from .cases import Witness
from .closed_forms import mirrored
from .distributions import Distribution, Factor, users
from .parameters import Parameters
from .search import just_above
from .table_distance import largest_log_ratio
from .two_users import two_user_distance

MAX_WORK = 10**9  # additions of short balls, or their equal in products and comparisons
MAX_HELD_BITS = 3 * 10**9  # in the tables that are kept
_MAX_USERS = 1000
_COMPARING, _MULTIPLYING = 5, 40  # what each costs for one outcome, in additions
_ADDING_PAYS = 100  # up to this many additions for a table; past it, one product is cheaper
_SHORT_BALL_BITS = 400

Row = list[arb]
Tables = Iterator[tuple[tuple[int, ...], Row]]


def simulated(inputs: tuple[int, ...], m: int) -> tuple[int, ...]:
    """What the simulator feeds the randomizers: the sum, then zeros."""
    return (sum(inputs) % m, *[0] * (len(inputs) - 1))


def distance_to_simulator(
    parameters: Parameters, n: int, digits: int, progress: Progress = no_progress
) -> tuple[Enclosure, Witness]:
    """max over x of LLR(G(x), G(Σx mod m, 0, ..., 0)), and where it is reached."""
    if n == 1:
        return ZERO, Witness((0,), (0,), 0)
    if n == 2:
        pair = two_user_distance(parameters, None, digits)
        if 0 in pair.witness.inputs + pair.witness.against:  # the worst of all pairs has the simulator in it
            return pair.llr, pair.witness
    if n <= _MAX_USERS and parameters.p in (0, 1):
        return ZERO if parameters.p else INFINITY, Witness((0,) * n, _carrying(n, parameters.m), 0)
    _require_room(parameters, n, digits)
    return refine(lambda: _Scan(parameters, n, digits).run(progress), bits_for(digits) + 32)


def _carrying(n: int, m: int) -> tuple[int, ...]:
    """Inputs that the simulator turns into zeros."""
    return (*[0] * (n - 2), 1, m - 1)


def _additions(n: int, m: int) -> int:
    """How many tables `_by_additions` adds for each that it yields."""
    return -(-n * (n + m) // (m * (m + 1)))


def _require_room(parameters: Parameters, n: int, digits: int) -> None:
    m = parameters.m
    if n <= _MAX_USERS:
        table = users(parameters, (0,) * n)
        ball_bits = bits_for(digits) + 256
        adding = _additions(n, m) * table.size * ball_bits
        multiplying = _MULTIPLYING * table._work(bits_for(digits))
        kept = 4 * m + (n * n // 2 if _additions(n, m) <= _ADDING_PAYS else m * n // 2)
        if kept * table.size * ball_bits <= MAX_HELD_BITS:
            each = adding if _additions(n, m) <= _ADDING_PAYS else multiplying
            work = comb(n + m - 1, n) * (each + _COMPARING * table.size * ball_bits) + 3 * n * multiplying
            if work <= MAX_WORK * _SHORT_BALL_BITS:
                return
    raise InputError(
        f"--exhaustive is past its work limit for {n} users with m = {m} and t = {parameters.t}; "
        "lower one of them, or leave it out: eps bounds the same distance at any scale"
    )


class _Scan:
    """One pass at the current precision. Every ratio seen so far is at most `level`."""

    def __init__(self, parameters: Parameters, n: int, digits: int) -> None:
        self.m, self.n, self.digits = parameters.m, n, digits

        def table(kind: str, x: int) -> arb_poly:
            return arb_poly(Distribution(parameters, (Factor(kind, x, self.m),))._balls())

        self.honest, self.blanket = table("D", 0) * ball(1 - parameters.p), table("B", 0) * ball(parameters.p)
        self.power: Callable[[int, int], arb_poly] = cache(
            lambda x, count: table("R", x) if count == 1 else self.power(x, 1) ** count
        )
        self.zeros = self.power(0, n - 1) * self.honest, self.power(0, n - 1) * self.blanket
        self.most = n * (self.m - 1) // 2  # inputs with a larger sum are mirror images
        self.corridors: dict[int, tuple[Row, Row]] = {}
        self.level = self.largest = arb(0)
        first = _carrying(n, self.m)
        self._measure(first, list(users(parameters, first)._balls()))

    def run(self, progress: Progress) -> tuple[Enclosure, Witness]:
        done, total = 0, comb(self.n + self.m - 1, self.n)
        for inputs, row in self._tables():
            floor, ceiling = self._corridor(sum(inputs) % self.m)
            if not (all(map(lt, row, ceiling)) and all(map(gt, row, floor))):
                self._measure(inputs, row)
                self._measure(mirrored(inputs, self.m)[::-1], row[::-1])
            done += 1 if 2 * sum(inputs) == self.n * (self.m - 1) else 2
            progress(done, total)
        lower = enclose(self.largest, self.digits).lower
        assert not isinstance(lower, float)
        return outward(lower, ends(self.level.log())[1], self.digits), self.witness

    def _tables(self) -> Tables:
        """All sorted inputs whose sum is at most `most`, each with its table."""
        if _additions(self.n, self.m) > _ADDING_PAYS:
            return self._by_products((), arb_poly([1]))
        return self._by_additions(
            (), [self.honest**j * self.blanket ** (self.n - j) for j in range(self.n + 1)]
        )

    def _by_additions(self, start: tuple[int, ...], partial: list[arb_poly]) -> Tables:
        """partial[j] is the table of `start`, times j honest parts, times a blanket for each other user.

        R(x) is the honest part shifted by x, plus the blanket. So fixing an input takes no product.
        """
        left = self.n - len(start)
        if left == 0:
            yield start, partial[0].coeffs()
            return
        for x in range(start[-1] if start else 0, min(self.m - 1, (self.most - sum(start)) // left) + 1):
            fixed = [more.left_shift(x) + fewer for fewer, more in pairwise(partial)]
            yield from self._by_additions((*start, x), fixed)

    def _by_products(self, start: tuple[int, ...], product: arb_poly) -> Tables:
        """For many users and few values: each value enters as one power of its R(x)."""
        left, room = self.n - len(start), self.most - sum(start)
        for x in range(start[-1] + 1 if start else 0, min(self.m - 1, room // left) + 1):
            yield (*start, *[x] * left), (product * self.power(x, left)).coeffs()
            for count in range(left - 1, 0, -1):
                if x + 1 < self.m and x * left + left - count <= room:
                    yield from self._by_products((*start, *[x] * count), product * self.power(x, count))

    def _simulator(self, residue: int) -> Row:
        honest, blanket = self.zeros
        return (honest.left_shift(residue) + blanket).coeffs()

    def _corridor(self, residue: int) -> tuple[Row, Row]:
        """Between these a table is within `level` of its simulator, and so is its mirror image."""
        if residue not in self.corridors:
            own, image = self._simulator(residue), self._simulator((-self.n - residue) % self.m)[::-1]
            self.corridors[residue] = (
                [one.max(other) / self.level for one, other in zip(own, image, strict=True)],
                [one.min(other) * self.level for one, other in zip(own, image, strict=True)],
            )
        return self.corridors[residue]

    def _measure(self, inputs: tuple[int, ...], row: Row) -> None:
        """Look at every outcome of one input, and raise the level if need be."""
        against = simulated(inputs, self.m)
        simulator = self._simulator(against[0])
        value, outcome = largest_log_ratio(row, simulator)
        if value is None:  # every mass is positive, so only rounding can hide one
            raise Ambiguous
        if value.exp() < self.level:
            return
        self.largest, self.level = value, self.level.max(just_above(value.exp(), self.digits)).upper()
        self.corridors.clear()
        pair = (inputs, against) if row[outcome] > simulator[outcome] else (against, inputs)
        self.witness = Witness(*pair, outcome)
