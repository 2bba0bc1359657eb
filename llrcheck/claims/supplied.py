"""Terms whose values a computation supplies. The runner still compares them, on the statement's formula."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from types import FunctionType
from typing import Any

from flint import arb, fmpq
from gmpy2 import mpq, mpz

from ..exact.balls import as_fraction, ball, ends
from ..exact.enclosure import Enclosure, End
from ..exact.errors import Undecided
from ..exact.lazy import Real
from ..exact.real import Exact
from ..logic.kernel import values
from ..logic.kernel.evaluation import Evaluator, Shortcuts, as_function
from ..logic.kernel.terms import Sort, Symbol, Term
from ..logic.tactics import Function
from .findings import require_exact_ends


@dataclass(frozen=True, eq=False)
class Quantity(Symbol):
    """A function that is defined in words, so that only a computation can give its values."""

    meaning: str = ""


def quantity(
    name: str, latex: str, parameters: Sequence[Term], meaning: str, sort: Sort = Sort.REAL
) -> Quantity:
    """Call it to make a term. In `latex`, `#x` stands for the argument of the parameter x."""
    return Quantity(name, tuple(parameters), sort, latex, meaning)


@dataclass(frozen=True)
class Supplied:
    """`value(*arguments)` is the value of a quantity, or of a defined function that is too slow to evaluate.

    The arguments are ints and `Fraction`s, in the order of the parameters. A sequence can be indexed, and an
    irrational number is an `Enclosure`. The value is an int, a `Fraction`, an `Exact`, a `Real` or an
    `Enclosure`; for a formula it is a bool, and for a sequence a function of the index.
    """

    function: Symbol | Function
    value: Callable[..., Any]
    method: str  # a sentence for the report: how it is computed
    files: Callable[[], Mapping[str, str]] = dict  # evidence to write beside the reports, by its path there

    @property
    def symbol(self) -> Symbol:
        return self.function if isinstance(self.function, Symbol) else self.function.symbol


def remembered(supplied: Sequence[Supplied]) -> dict[Symbol, Callable[..., Any]]:
    """Each value is computed once, though balls and exact reals may both ask for it."""
    return {each.symbol: cache(each.value) for each in supplied}


class SuppliedEvaluator(Evaluator):
    """It asks a computation for the functions in `supplied`, and evaluates all else from the definitions."""

    def __init__(self, supplied: Shortcuts, *, exact: bool, shortcuts: Shortcuts | None = None) -> None:
        super().__init__(exact=exact, shortcuts=shortcuts)
        self._supplied, self._is_exact = supplied, exact

    def stage(self, term: Term, scope: Mapping[Term, Any]) -> Any:
        if term.op != "apply" or term.data not in self._supplied:
            return super().stage(term, scope)
        arguments = [self.stage(argument, scope) for argument in term.args]
        if not any(isinstance(argument, FunctionType) for argument in arguments):
            return self._ask(term.data, arguments)
        return lambda index: self._ask(term.data, [as_function(argument)(index) for argument in arguments])

    def _ask(self, symbol: Symbol, arguments: list[Any]) -> Any:
        value = self._supplied[symbol](*map(_for_python, arguments))
        if symbol.sort in (Sort.INTS, Sort.REALS):
            entries = Sort.INT if symbol.sort is Sort.INTS else Sort.REAL
            return values.Sequence(lambda index: self._read(value(index), entries, symbol.name))
        return self._read(value, symbol.sort, symbol.name)

    def _read(self, value: Any, sort: Sort, name: str) -> Any:
        if isinstance(value, Enclosure):
            require_exact_ends(value)
            value = value.lower if value.lower == value.upper and abs(value.lower) != math.inf else value
        if type(value) in (int, Fraction, mpz, mpq, fmpq):
            value = values.from_python(as_fraction(value))
        kinds = {Sort.BOOL: (bool,), Sort.INT: (int,), Sort.REAL: (int, fmpq, Exact, Real, Enclosure)}[sort]
        if not isinstance(value, kinds) or isinstance(value, bool) != (sort is Sort.BOOL):
            raise TypeError(f"the value {value!r} of {name} is not exact, or not of the sort {sort.value}")
        if isinstance(value, Enclosure):
            if self._is_exact:
                raise Undecided(f"the enclosure of {name} is too wide to settle a comparison")
            return (
                _end(value.lower)
                if value.lower == value.upper
                else _end(value.lower).union(_end(value.upper))
            )
        if not isinstance(value, Exact | Real):
            return value
        if not self._is_exact:
            return value.ball()
        return value.exact() if isinstance(value, Real) else value


def _end(end: End) -> arb:
    return arb(end) if isinstance(end, float) else ball(end)


@dataclass(frozen=True)
class _Entries:
    """A sequence, as a computation sees it."""

    sequence: values.Sequence

    def __getitem__(self, index: int) -> Any:
        return _for_python(self.sequence[index])

    __iter__ = None  # it has an entry at every integer


def _for_python(value: Any) -> Any:
    if isinstance(value, Exact):
        rational = value.rational()
        value = value.ball() if rational is None else rational
    if isinstance(value, arb):
        return Enclosure(*ends(value))
    if isinstance(value, values.Sequence):
        return _Entries(value)
    return value if isinstance(value, int) else as_fraction(value)
