"""Evaluating terms from their definitions.

Checks run one formula at thousands of points that differ in one integer. So a term is *staged*:
whatever does not depend on that integer is computed once, and the rest becomes a Python function of it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import FunctionType
from typing import Any

from flint import arb, fmpq

from ...exact.balls import Ambiguous, precision
from ...exact.errors import Undecided
from .terms import Sort, Symbol, Term
from .values import BALL_OPERATIONS, EXACT_OPERATIONS, Sequence, from_python

BITS = 192

# Quicker ways from a symbol's arguments to its value. A sequence is given as a function of the index.
Shortcuts = Mapping[Symbol, Callable[..., Any]]


@dataclass(frozen=True)
class Definition:
    body: Term
    index: Term | None = None  # for a sequence
    counter: Term | None = None  # for a recursion: `base` at 0, then `body` of the `previous` value
    base: Term | None = None
    previous: Term | None = None


DEFINITIONS: dict[Symbol, Definition] = {}  # written by the kernel alone


def running(index: int) -> int:
    """The staged value of the one variable that runs."""
    return index


def as_function(staged: Any) -> Callable[[int], Any]:
    return staged if isinstance(staged, FunctionType) else lambda _: staged


class Evaluator:
    """Use it within `precision(BITS)`. With balls it may raise `Ambiguous`; with exact reals, never."""

    def __init__(self, *, exact: bool, shortcuts: Shortcuts | None = None) -> None:
        self._operations: Mapping[str, Callable[..., Any]] = EXACT_OPERATIONS if exact else BALL_OPERATIONS
        self._shortcuts = shortcuts or {}
        self._known: dict[tuple[Any, ...], tuple[Any, Any]] = {}

    def stage(self, term: Term, scope: Mapping[Term, Any]) -> Any:
        """The term's value, or a function of the running variable if it depends on that."""
        if term.op == "var":
            return scope[term]
        if term.op == "const":
            return from_python(term.data)
        if term.op in ("ite", "and", "or", "=>"):
            return self._branch(term.op, term.args, scope)
        args = [self.stage(arg, scope) for arg in term.args]
        if term.op != "apply":
            return _lift(self._operations[term.op], args)
        symbol, definition = term.data, DEFINITIONS.get(term.data)
        if definition is None:
            raise Undecided(f"{symbol.name} has no definition")
        plain = definition.counter is None and symbol.sort not in (Sort.INTS, Sort.REALS)
        if plain and symbol not in self._shortcuts:
            return self.stage(definition.body, dict(zip(symbol.parameters, args, strict=True)))
        return _lift(lambda *values: self._apply(symbol, definition, values), args)

    def _branch(self, op: str, args: tuple[Term, ...], scope: Mapping[Term, Any]) -> Any:
        """A branch is staged only once it is taken, since the other may divide by zero."""
        if not args:
            return True

        def arm(taken: bool) -> Any:
            if op == "ite":
                return self.stage(args[1 if taken else 2], scope)
            if taken == (op == "or"):
                return op != "and"
            return self._branch(op, args[1:], scope) if op == "and" else self.stage(args[1], scope)

        condition = self.stage(args[0], scope)
        if not isinstance(condition, FunctionType):
            return arm(condition)
        arms = Sequence(lambda taken: as_function(arm(bool(taken))))
        return lambda index: arms[condition(index)](index)

    def _apply(self, symbol: Symbol, definition: Definition, values: tuple[Any, ...]) -> Any:
        scope = dict(zip(symbol.parameters, values, strict=True))
        counter = None if symbol in self._shortcuts else definition.counter
        count = 0 if counter is None else scope.pop(counter)
        key = (symbol, *((id(value),) if isinstance(value, arb) else value for value in scope.values()))
        if key not in self._known:  # the values are kept too, so that no id is used again
            self._known[key] = self._build(symbol, definition, scope), values
        result = self._known[key][0]
        return result if counter is None else result(count)

    def _build(self, symbol: Symbol, definition: Definition, scope: dict[Term, Any]) -> Any:
        if symbol in self._shortcuts:
            value = self._shortcuts[symbol](*scope.values())
            return Sequence(value) if symbol.sort in (Sort.INTS, Sort.REALS) else value
        if definition.index is not None:
            return Sequence(as_function(self.stage(definition.body, scope | {definition.index: running})))
        if definition.counter is None:
            return self.stage(definition.body, scope)
        assert definition.base is not None
        assert definition.previous is not None
        base, counter, history = definition.base, definition.counter, list[Any]()
        step = self.stage(
            definition.body, scope | {counter: running, definition.previous: lambda n: history[n - 1]}
        )

        def value_at(n: int) -> Any:
            if n < 0:
                return self.stage(base, scope | {counter: n})
            while len(history) <= n:
                history.append(
                    as_function(step)(len(history)) if history else self.stage(base, scope | {counter: 0})
                )
            return history[n]

        return value_at


def _lift(operation: Callable[..., Any], args: list[Any]) -> Any:
    """The operation on staged arguments. The cases of two arguments are the hot path."""
    runs = [isinstance(arg, FunctionType) for arg in args]
    if not any(runs):
        return operation(*args)
    if len(args) != 2:
        functions = list(map(as_function, args))
        return lambda index: operation(*[function(index) for function in functions])
    left, right = args
    if all(runs):
        return lambda index: operation(left(index), right(index))
    if runs[0]:
        return lambda index: operation(left(index), right)
    return lambda index: operation(left, right(index))


def scope_of(values: Mapping[Term, Any]) -> dict[Term, Any]:
    """Python values for variables, checked against their sorts."""
    for name, value in values.items():
        whole = name.sort in (Sort.INT, Sort.INTS)
        entries = value if isinstance(value, tuple) else [value]
        kinds = {type(from_python(entry)) for entry in entries}
        allowed = {bool} if name.sort is Sort.BOOL else {int} if whole else {int, fmpq}
        if isinstance(value, tuple) != (name.sort in (Sort.INTS, Sort.REALS)) or not set() < kinds <= allowed:
            raise TypeError(f"{value!r} is not of the sort of {name}")
    return {name: from_python(value) for name, value in values.items()}


def holds(formula: Term, values: Mapping[Term, Any]) -> bool:
    """The truth of a formula at these values, from the definitions alone. May raise `Undecided`."""
    scope = scope_of(values)
    with precision(BITS):
        try:
            return bool(Evaluator(exact=False).stage(formula, scope))
        except Ambiguous:
            return bool(Evaluator(exact=True).stage(formula, scope))
