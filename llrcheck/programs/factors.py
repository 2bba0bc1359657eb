"""Functions of one whole number, and arithmetic on them that is done once for each set of operands."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from gmpy2 import mpq

from ..exact.errors import Undecided
from ..exact.lazy import Real, Value, exp, total
from ..pmf.exp_polynomial import End, is_infinite
from ..pmf.runs import Runs
from .draws import Density, rate_of
from .linear import preimage

MAX_TERMS = 5 * 10**6  # in all the runs that are worked out for one program

Method = TypeVar("Method", bound=Callable[..., Any])


class Factor(NamedTuple):
    """The product of the runs on low..high, and 0 elsewhere."""

    low: End
    high: End
    runs: tuple[Runs, ...] = ()

    @property
    def length(self) -> End:
        return math.inf if is_infinite(self.low) or is_infinite(self.high) else self.high - self.low + 1


def remembered(method: Method) -> Method:
    """For a method of an object with a dict `known`. Runs and reals count as equal only if they are one."""

    @wraps(method)
    def once(self: Any, *operands: Any) -> Any:
        key = (method, operands)
        if (found := self.known.get(key)) is None:
            found = self.known[key] = method(self, *operands)
        return found

    return cast(Method, once)


class Memo:
    def __init__(self) -> None:
        self.known: dict[object, Any] = {}
        self._ranks: dict[object, int] = {}
        self._terms = 0

    @remembered
    def density(self, density: Density) -> Factor:
        if density.kind == "below":
            return self._factor(Runs.constant(0, density.parameter - 1, mpq(1, density.parameter)))
        rate = rate_of(density)
        ratio = exp(-rate)
        if density.kind == "geometric":
            return self._factor(Runs.exponential(0, math.inf, -rate, 1 - ratio))
        peak = (1 - ratio) / (1 + ratio)
        return self._factor(
            Runs.exponential(-math.inf, -1, rate, peak) + Runs.exponential(0, math.inf, -rate, peak)
        )

    @remembered
    def along(self, factor: Factor, start: int, step: int) -> Factor:
        """j -> factor(start + step·j)."""
        moved = tuple(self._along(runs, start, step) for runs in factor.runs)
        return Factor(*preimage(factor.low, factor.high, step, start), moved)

    def at(self, factor: Factor, k: int) -> Value:
        if not factor.low <= k <= factor.high:
            return mpq(0)
        return self.product([self._total(runs, k, k) for runs in factor.runs])

    def total(self, factor: Factor) -> Value:
        if factor.low == factor.high:
            return self.at(factor, factor.low)
        return self._total(self._multiplied(self._in_order(factor.runs)), factor.low, factor.high)

    @remembered
    def convolved(self, one: Factor, other: Factor, is_mirrored: bool) -> Factor:
        """n -> Σ one(k)·other(n - k), or with other(n + k)."""
        first, second = self.runs(one), self.runs(other)
        self._spend(_size(first) * _size(second))
        return self._factor((first.mirror() if is_mirrored else first).convolve(second))

    @remembered
    def wrapped(self, factor: Factor, m: int, start: int) -> Factor:
        """u -> Σ factor(u + m·q) over q, for the m numbers from `start` on."""
        return self._factor(self.runs(factor).shift(-start).wrapped(m).shift(start))

    def runs(self, factor: Factor) -> Runs:
        return self._restricted(self._multiplied(self._in_order(factor.runs)), factor.low, factor.high)

    def product(self, values: Sequence[Value]) -> Value:
        if len(values) == 1:
            return values[0]
        share = math.prod([value for value in values if not isinstance(value, Real)], start=mpq(1))
        return self._product(share, self._in_order([value for value in values if isinstance(value, Real)]))

    def sum(self, values: Sequence[Value]) -> Value:
        return values[0] if len(values) == 1 else self._sum(self._in_order(values))

    def _in_order(self, operands: Sequence[Any]) -> tuple[Any, ...]:
        """One order for the same operands, however they came."""
        ranks = self._ranks
        return tuple(sorted(operands, key=lambda operand: ranks.setdefault(operand, len(ranks))))

    @remembered
    def _product(self, share: mpq, reals: tuple[Real, ...]) -> Value:
        return math.prod(reals, start=share)

    @remembered
    def _sum(self, values: tuple[Value, ...]) -> Value:
        return total(values)

    @remembered
    def _along(self, runs: Runs, start: int, step: int) -> Runs:
        self._spend(_size(runs))
        return runs.residue(start, step) if step > 0 else runs.mirror().residue(-start, -step)

    @remembered
    def _total(self, runs: Runs, low: End, high: End) -> Value:
        return runs.total(low, high)

    @remembered
    def _restricted(self, runs: Runs, low: End, high: End) -> Runs:
        return runs.restrict(low, high)

    @remembered
    def _multiplied(self, runs: tuple[Runs, ...]) -> Runs:
        if len(runs) <= 1:
            return runs[0] if runs else Runs.constant(-math.inf, math.inf)
        product: Runs = self._multiplied(runs[:-1]) * runs[-1]
        self._spend(_size(product))
        return product

    @staticmethod
    def _factor(runs: Runs) -> Factor:
        return Factor(runs.runs[0].low, runs.runs[-1].high, (runs,)) if runs else Factor(1, 0)

    def _spend(self, terms: int) -> None:
        self._terms += terms
        if self._terms > MAX_TERMS:
            raise Undecided(
                f"the distributions need more than {MAX_TERMS} terms; use fewer or shorter inputs"
            )


def _size(runs: Runs) -> int:
    return sum(1 + degree for run in runs for _, degree in run.formula.terms)
