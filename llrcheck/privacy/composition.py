"""Independent composition. Outcomes with equal likelihood ratios merge, so no product space is built."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import accumulate
from typing import Any, TypeAlias

from flint import arb, arb_poly
from gmpy2 import mpq

from ..exact.balls import precision
from ..exact.errors import InputError, Undecided
from ..exact.lazy import Node, Real, Value, ball_of, is_nought, start_bits
from ..pmf.finite_weights import ball_polynomial
from ..progress import report
from .pair import Pair
from .ratio_keys import ratio_classes, ratio_keys, too_large
from .regions.base import SIDES, Masses, Region

MAX_TIMES = 10**6
MAX_RATIOS = MAX_TIMES + 1
MAX_LATTICE = 50_001  # the degree up to which a product of polynomials is quick
MAX_PRODUCTS = 4 * 10**6
MAX_EXACT_PRODUCTS = 50_000

_Table: TypeAlias = dict[int, tuple[Any, Any]]  # from a ratio's key to both masses: balls, or exact values


class Composition:
    """Each pair, the given number of times."""

    def __init__(self, parts: Sequence[tuple[Pair, int]]) -> None:
        self.parts = parts
        self.times = sum(times for _, times in parts)
        self.masses = parts[0][0].masses if self.times == 1 else Node(self._masses)

    @property
    def wide(self) -> list[Region]:
        """The regions of a single run that `masses` leaves out."""
        return self.parts[0][0].wide if self.times == 1 else []

    @property
    def is_disjoint(self) -> bool:
        return any(pair.is_disjoint for pair, _ in self.parts)

    def distinct(self, sides: Iterable[int]) -> list[int]:
        """One of the sides will do for both, if every pair is symmetric."""
        return list(sides)[: 1 if all(pair.is_symmetric for pair, _ in self.parts) else 2]

    @cached_property
    def lost(self) -> list[Value]:
        """For each side, the chance of an outcome that the other side cannot give."""
        if self.is_disjoint:
            return [mpq(1), mpq(1)]
        return [reduce(_either, (_any_of(pair.lost[side], k) for pair, k in self.parts)) for side in SIDES]

    @cached_property
    def can_be_listed(self) -> bool:
        """Whether `masses` is within the limits. If not, a lattice must stand in for it."""
        if self.times == 1:
            return True
        try:
            if self._is_surely_too_large():
                return False
            with precision(start_bits()):
                self.masses.ball()
        except (InputError, Undecided):
            return False
        return True

    @cached_property
    def exact_masses(self) -> list[tuple[Value, Value]]:
        """As `masses`, but exact. Only a tie needs these, and only small cases can have them."""
        try:
            if self.times > 1:
                return list(_sparse_product(self._tables, MAX_EXACT_PRODUCTS).values())
            pair = self.parts[0][0]
            return [(p / pair.divisors[0], q / pair.divisors[1]) for p, q in zip(*pair.weights, strict=True)]
        except (InputError, Undecided):
            raise Undecided(
                "a tie or near tie involves too many outcomes to sum exactly; move the bound a little"
            ) from None

    def _is_surely_too_large(self) -> bool:
        if self.is_disjoint or any(pair.regions for pair, _ in self.parts):
            return False
        if math.prod(multisets(len(pair.weights[0]), times) for pair, times in self.parts) <= MAX_RATIOS:
            return False
        from .lattice.rehearsal import is_surely_too_large  # NumPy is slow to import

        return is_surely_too_large(self.parts)

    @cached_property
    def _tables(self) -> list[tuple[_Table, int]]:
        if self.is_disjoint:
            return [({}, 1)]
        classes = [(ratio_classes(pair), times) for pair, times in self.parts]
        tables = []
        for (entries, times), keys in zip(classes, ratio_keys(classes), strict=True):
            table: _Table = {}
            for key, entry in zip(keys, entries, strict=True):
                _add(table, key, *entry.masses)
            tables.append((table, times))
        return tables

    def _masses(self) -> Masses:
        report(f"listing the outcomes of {self.times} runs")
        tables = [({key: (ball_of(p), ball_of(q)) for key, (p, q) in t.items()}, k) for t, k in self._tables]
        merged = _product(tables).values() if tables[0][0] else []
        return Masses(([p for p, _ in merged], [q for _, q in merged]))


def _either(one: Value, other: Value) -> Value:
    return one + other - one * other


def _any_of(chance: Value, times: int) -> Value:
    """1 - (1 - chance)^times, by doubling, which loses no digits when the chance is tiny."""
    if times == 1 or is_nought(chance):
        return chance
    half = Real.of(_any_of(chance, times // 2))
    return _either(half * (2 - half), chance if times % 2 else mpq(0))


def _product(tables: list[tuple[_Table, int]]) -> _Table:
    """By whichever way is cheapest. Every limit is checked before the work that it limits."""
    step = math.gcd(*(key - min_key for table, _ in tables for min_key in [min(table)] for key in table)) or 1
    span = 1 + sum(times * (max(table) - min(table)) // step for table, times in tables)
    counts = [multisets(len(table), times) for table, times in tables]
    if span <= MAX_LATTICE and math.prod(counts) > 8 * span:
        return _lattice_product(tables, step)
    if len(tables) > 1:
        least = [1 + times * (len(table) - 1) for table, times in tables]  # the ratios of each part
        if sum(least) - len(least) >= MAX_RATIOS:
            raise too_large(f"it has more than {MAX_RATIOS} distinct likelihood ratios")
        if (
            sum(
                before * own for before, own in zip(accumulate(n - 1 for n in least), least[1:], strict=False)
            )
            > MAX_PRODUCTS
        ):
            raise too_large(f"it needs more than {MAX_PRODUCTS} products of masses")
        return _sparse_product([(_product([part]), 1) for part in tables], MAX_PRODUCTS)
    return _multinomial(*tables[0]) if counts[0] <= MAX_RATIOS else _sparse_product(tables, MAX_PRODUCTS)


def multisets(kinds: int, size: int) -> int:
    """How many ways there are to choose with repetition; any count far past the limits is as good."""
    return math.comb(size + kinds - 1, min(size, kinds - 1, 64))


def _lattice_product(tables: list[tuple[_Table, int]], step: int) -> _Table:
    columns = []
    for side in SIDES:
        product = arb_poly([1])
        for table, times in tables:
            least = min(table)
            positions = [(key - least) // step for key in table]
            product *= ball_polynomial(positions, (masses[side] for masses in table.values())) ** times
        columns.append(product.coeffs())
    return {i * step: (p, q) for i, (p, q) in enumerate(zip(*columns, strict=True)) if not p.is_zero()}


def _multinomial(table: _Table, times: int) -> _Table:
    """One term for each way to share the draws among the ratios."""
    result: _Table = {}
    ways = arb.fac_ui(times)
    partial = [(times, 0, ways, ways)]  # the draws left, and the key and masses so far
    for index, (step, (p, q)) in enumerate(table.items(), 1):
        shares = [(arb(1), arb(1))]  # p^j/j! and q^j/j!
        for j in range(1, times + 1):
            shares.append((shares[-1][0] * p / j, shares[-1][1] * q / j))
        for left, key, u, v in partial:
            _add(result, key + left * step, u * shares[left][0], v * shares[left][1])
        if index < len(table):
            partial = [
                (left - j, key + j * step, u * shares[j][0], v * shares[j][1])
                for left, key, u, v in partial
                for j in range(left)
            ]
    return result


def _sparse_product(tables: list[tuple[_Table, int]], budget: int) -> _Table:
    (result, first_times), *others = tables
    factors = [(result, first_times - 1), *others]
    to_come, left = sum(len(table) * times for table, times in factors), budget
    for table, times in factors:
        for _ in range(times):
            if len(result) * to_come > left:  # the result never shrinks, so the rest costs at least this
                raise too_large(f"it needs more than {budget} products of masses")
            to_come, left = to_come - len(table), left - len(result) * len(table)
            before, result = result, {}
            for step, (p, q) in table.items():
                for key, (u, v) in before.items():
                    _add(result, key + step, u * p, v * q)
                if len(result) > MAX_RATIOS:
                    raise too_large(f"it has more than {MAX_RATIOS} distinct likelihood ratios")
    return result


def _add(table: _Table, key: int, p: Any, q: Any) -> None:
    known = table.get(key)
    table[key] = (p, q) if known is None else (known[0] + p, known[1] + q)
