"""Runs: functions on the integers that follow one exponential polynomial on each of a few intervals.

Discrete Laplace noise is two runs, cut or not, and a uniform draw is one. No operation here costs more
for a longer run. If every run given is positive throughout, so is every run returned, so the runs are
the support and an impossible outcome is seen with no arithmetic.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from math import comb
from typing import NamedTuple

from flint import arb

from ..exact.exponent import Exponent
from ..exact.lazy import Value, total
from .exp_polynomial import LEVEL, End, ExpPolynomial, is_infinite, moved


class Run(NamedTuple):
    """The formula holds for low ≤ k ≤ high. Either end may be infinite."""

    low: End
    high: End
    formula: ExpPolynomial


class Runs:
    """A function that is 0 outside its `runs`, which are disjoint and in order. It never changes."""

    __slots__ = ("runs",)

    def __init__(self, runs: Iterable[Run] = ()) -> None:
        """The sum of the given runs, which may overlap or be empty."""
        given = sorted((run for run in runs if run.low <= run.high), key=lambda run: run.low)
        if any(before.high >= after.low for before, after in pairwise(given)):
            given = _added(given)
        self.runs = tuple(run for run in map(_simplified, given) if run.formula.terms)

    @staticmethod
    def exponential(low: End, high: End, rate: Exponent = LEVEL, coefficient: Value = 1) -> Runs:
        """coefficient·e^(rate·k) on low..high."""
        return Runs([Run(low, high, ExpPolynomial.term(coefficient, rate))])

    @staticmethod
    def constant(low: End, high: End, value: Value = 1) -> Runs:
        return Runs.exponential(low, high, LEVEL, value)

    @staticmethod
    def sum(summands: Iterable[Runs]) -> Runs:
        return Runs(run for summand in summands for run in summand.runs)

    def __bool__(self) -> bool:
        return bool(self.runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __add__(self, other: Runs) -> Runs:
        return Runs(self.runs + other.runs)

    def __mul__(self, other: Runs) -> Runs:
        """k -> f(k)·g(k)."""
        return Runs(
            Run(low, high, formula * own.formula)
            for own in self
            for low, high, formula in other._within(own.low, own.high)
        )

    def times(self, factor: Value) -> Runs:
        return Runs(Run(low, high, formula.times(factor)) for low, high, formula in self)

    def shift(self, by: int) -> Runs:
        """k -> f(k - by)."""
        return Runs(Run(moved(low, by), moved(high, by), formula.along(-by)) for low, high, formula in self)

    def mirror(self) -> Runs:
        """k -> f(-k)."""
        return Runs(Run(-high, -low, formula.along(0, -1)) for low, high, formula in self)

    def restrict(self, low: End, high: End) -> Runs:
        """The same on low..high, and 0 elsewhere."""
        return Runs(self._within(low, high))

    def residue(self, start: int, step: int) -> Runs:
        """j -> f(start + step·j), for a positive step: one class of the split by residue."""

        def index(end: End, sign: int) -> End:  # rounded down, or up if the sign is -1
            return end if is_infinite(end) else sign * (sign * (end - start) // step)

        ends = ((index(low, -1), index(high, 1), formula) for low, high, formula in self)
        return Runs(Run(low, high, f.along(start, step)) for low, high, f in ends if low <= high)

    def convolve(self, other: Runs) -> Runs:
        """n -> Σ f(k)·g(n - k). Raises `ValueError` if such a sum does not converge."""
        return Runs(run for pair in product(self, other) for run in _convolved(*pair))

    def wrapped(self, m: int) -> Runs:
        """z -> Σ f(k) over the k with k mod m = z, on 0..m-1."""
        return Runs(piece for run in self for piece in _wrapped(run, m))

    def at(self, k: int) -> Value:
        return self.total(k, k)

    def formula_at(self, k: int) -> ExpPolynomial:
        """That of the run that holds k, or zero."""
        return next((run.formula for run in self._within(k, k)), ExpPolynomial())

    def total(self, low: End = -math.inf, high: End = math.inf) -> Value:
        """f(low) + ... + f(high). Raises `ValueError` if that does not converge."""
        return total(run.formula.sum(run.low, run.high) for run in self._within(low, high))

    def balls(self, low: int, high: int) -> list[arb]:
        """f(low), ..., f(high), at the current precision."""
        values = [arb(0)] * (high - low + 1)
        for first, last, formula in self._within(low, high):
            values[first - low : last - low + 1] = formula.balls(first, last)
        return values

    def _within(self, low: End, high: End) -> list[Run]:
        start = bisect_left(self.runs, low, key=lambda run: run.high)
        stop = bisect_right(self.runs, high, key=lambda run: run.low) if low <= high else start
        return [Run(max(run.low, low), min(run.high, high), run.formula) for run in self.runs[start:stop]]


def _simplified(run: Run) -> Run:
    """A single point needs only its value."""
    if run.low == run.high and run.formula.terms.keys() != {(LEVEL, 0)}:
        return run._replace(formula=ExpPolynomial.term(run.formula.at(run.low)))
    return run


def _added(runs: list[Run]) -> list[Run]:
    """Cut the runs wherever one starts or stops, and add the formulas of each piece."""
    cuts = sorted({end for run in runs for end in (run.low, moved(run.high, 1))})
    covering: list[list[ExpPolynomial]] = [[] for _ in cuts[1:]]
    for low, high, formula in runs:
        for index in range(bisect_left(cuts, low), bisect_left(cuts, moved(high, 1))):
            covering[index].append(formula)
    return [
        Run(low, moved(stop, -1), ExpPolynomial(term for f in formulas for term in f.terms.items()))
        for (low, stop), formulas in zip(pairwise(cuts), covering, strict=True)
    ]


def _degree(run: Run) -> int:
    return max(degree for _, degree in run.formula.terms)


def _convolved(first: Run, second: Run) -> Iterator[Run]:
    """With f on a..b and g on c..d, the sum for n runs over k from max(a, n - d) to min(b, n - c)."""
    if second.low == second.high or (first.low < first.high and _degree(second) > _degree(first)):
        first, second = second, first  # the second is expanded, which costs the square of its degree
    (a, b, f), (c, d, g) = first, second
    if a == b:
        yield Run(moved(c, a), moved(d, a), g.along(-a).times(f.at(a)))
        return
    # g(n - k) is a sum of products u(n)·v(k), and the sum of f·v over k has a closed form.
    parts = [
        (
            ExpPolynomial.term(coefficient * comb(degree, j), rate, degree - j),
            (f * ExpPolynomial.term((-1) ** j, -rate, j)).antidifference,
        )
        for (rate, degree), coefficient in g.terms.items()
        for j in range(degree + 1)
    ]
    leaves_a = math.inf if d == math.inf else moved(a, d + 1)  # from this n on, k starts at n - d
    reaches_b = -math.inf if c == -math.inf else moved(b, c + 1)  # from this n on, k ends at b
    for low, stop in pairwise(sorted({moved(a, c), leaves_a, reaches_b, moved(moved(b, d), 1)})):
        formula = ExpPolynomial()
        for u, sums in parts:
            upper = ExpPolynomial.term(sums.at(moved(b, 1))) if low >= reaches_b else sums.along(1 - c)
            lower = sums.along(-d) if low >= leaves_a else ExpPolynomial.term(sums.at(a))
            formula += u * (upper - lower)
        yield Run(low, moved(stop, -1), formula)


def _wrapped(run: Run, m: int) -> Iterator[Run]:
    """The outcome z + m·j is in the run for a range of j that changes only where the run's ends fall."""
    low, high, formula = run
    cuts = {0, m, *(end % m for end in (low, moved(high, 1)) if not is_infinite(end))}
    for start, stop in pairwise(sorted(cuts)):
        first = low if is_infinite(low) else -((start - low) // m)
        last = high if is_infinite(high) else (high - start) // m
        if first > last:
            continue
        terms = []
        for (rate, degree), coefficient in formula.terms.items():
            for d in range(degree + 1):  # expand (z + m·j)^degree, and sum over j
                over_j = ExpPolynomial.term(comb(degree, d) * m**d, rate * m, d).sum(first, last)
                terms.append(((rate, degree - d), coefficient * over_j))
        yield Run(start, stop - 1, ExpPolynomial(terms))
