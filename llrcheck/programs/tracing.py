"""Running a program once for each of its paths."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..exact.errors import InputError, Undecided, quoted
from ..exact.lazy import Real, Value, is_nought, total
from ..pmf.exp_polynomial import moved
from .draws import Density, Draws, Scripted
from .linear import ANY, Form, Range, Terms, image, implied, is_difference, preimage, primitive
from .noisy import Noisy
from .outputs import Shape, filled, shape_of, typed
from .source import MAX_STEPS, Meter, place_of
from .summation import Path, Summer
from .values import Refusal

MAX_FORKS = 1000  # on one path
MAX_PATHS = 250_000  # for one input

_ONE = mpq(1)


class _Rejected(Exception):
    """This path is a failed attempt of `retry`."""


class _Attempts(NamedTuple):
    """What one function of `retry` gives. `results` has each with its chance, if none is noisy."""

    inverse_success: Value
    results: list[tuple[Shape, tuple[int, ...], Value]] | None


class _Variable(NamedTuple):
    number: int


class Trace:
    """One run: its draws, and the bounds on them that lead down its path."""

    def __init__(self, forks: list[bool]) -> None:
        """It follows `forks`, and adds True for each fork beyond them."""
        self._forks, self._passed = forks, 0
        self.densities: list[Density | None] = []  # a quotient has none
        self.bounds: dict[Form, Range] = {}
        self.share, self.factors = _ONE, list[Real]()  # of the chance of its coins
        self.script: list[Any] = []  # the result of each draw, in order
        self._known: dict[int, Range] = {}  # of the variables that are bounded in any way

    def fork(self) -> bool:
        if self._passed == len(self._forks):
            if self._passed == MAX_FORKS:
                raise Undecided(
                    f"a path forks more than {MAX_FORKS} times; bound the loop, or use random.retry or "
                    "random.geometric in place of drawing until something happens"
                )
            self._forks.append(True)
        self._passed += 1
        return self._forks[self._passed - 1]

    def weigh(self, chance: Value) -> None:
        if isinstance(chance, Real):
            self.factors.append(chance)
        else:
            self.share *= chance

    def variable(self, density: Density | None, known: Range = ANY) -> Noisy:
        number = len(self.densities)
        self.densities.append(density)
        if known is not ANY:
            self._known[number] = known
        return Noisy(self, ((number, 1),))

    def at_least(self, terms: Terms, bar: int) -> bool:
        form, factor = primitive(terms)
        least = (
            -(-bar // factor) if factor > 0 else bar // factor + 1
        )  # the form is at least this, or it is not
        low, high = self._range(form)
        if low >= least or high < least:
            return bool(low >= least) == (factor > 0)
        low, high = self.bounds.get(form, ANY)
        holds = self.fork()
        self._bound(form, (least, high) if holds == (factor > 0) else (low, least - 1))
        return holds

    def range_of(self, number: Noisy) -> Range:
        """It may be wider than the truth. A path that is then taken in vain has no mass."""
        form, factor = primitive(number.terms)
        return image(*self._range(form), factor, number.constant)

    def quotient(self, number: Noisy, m: int) -> Any:
        if all(c % m == 0 for _, c in number.terms):
            return Noisy(self, tuple((v, c // m) for v, c in number.terms), number.constant // m)
        low, high = (end if isinstance(end, float) else end // m for end in self.range_of(number))
        if low == high:
            return low
        quotient = self.variable(None, (low, high))
        rest = number - quotient * m
        form, factor = primitive(rest.terms)
        self._bound(form, preimage(0, m - 1, factor, rest.constant))
        return quotient

    def path(self, shape: Shape, numbers: list[Any]) -> Path:
        outputs = [number if type(number) is int else self._output(number) for number in numbers]
        bounds = tuple(self.bounds.items())
        return Path(self.share, tuple(self.factors), tuple(self.densities), bounds, shape, tuple(outputs))

    def _output(self, number: Noisy) -> Any:
        low, high = self.range_of(number)
        return low if low == high else (number.terms, number.constant, (low, high))

    def _bound(self, form: Form, ends: Range) -> None:
        self.bounds[form] = ends
        for variable, _ in form:
            self._known.setdefault(variable, ANY)

    def _range(self, form: Form) -> Range:
        if form[-1][0] not in self._known or form[0][0] not in self._known:
            return ANY
        ranges = [self.bounds.get(form, ANY)]
        parts = [image(*self._own_range(variable), c, 0) for variable, c in form]
        low, high = 0, 0
        for least, most in parts:
            low, high = moved(low, least), moved(high, most)
        ranges.append((low, high))
        if is_difference(form) and any(len(other) == 2 for other in self.bounds):
            known = ((((variable, 1),), ends) for variable, ends in self._known.items())
            ranges.append(implied(form, [*self.bounds.items(), *known]))
        return max(low for low, _ in ranges), min(high for _, high in ranges)

    def _own_range(self, variable: int) -> Range:
        (low, high), (least, most) = self._known.get(variable, ANY), self.bounds.get(((variable, 1),), ANY)
        return max(low, least), min(high, most)


class _Symbolic(Draws):
    def __init__(self, trace: Trace, tracer: Tracer) -> None:
        self._trace, self._tracer = trace, tracer

    def _toss(self, heads: Value, tails: Value) -> bool:
        result = not is_nought(heads) and (is_nought(tails) or self._trace.fork())
        self._trace.weigh(heads if result else tails)
        self._trace.script.append(result)
        return result

    def _draw(self, density: Density) -> Noisy:
        kind, trace = density.kind, self._trace
        trace.script.append(_Variable(len(trace.densities)))
        if kind == "discrete_laplace":
            return trace.variable(density)
        return trace.variable(density, (0, density.parameter - 1 if kind == "below" else math.inf))

    def _retry(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """The attempts are independent and alike. So the result is one attempt, given that it succeeds."""
        trace, (inverse_success, results) = self._trace, self._tracer.attempts(function, arguments)
        trace.weigh(inverse_success)
        if results is None:
            trace.script.append(None)
            if (result := function(self, *arguments)) is None:
                raise _Rejected
            return result
        while len(results) > 1:
            half = len(results) // 2
            results = results[:half] if trace.fork() else results[half:]
        shape, numbers, chance = results[0]
        trace.weigh(chance)
        trace.script.append(filled(shape, numbers, hashable=False))
        return filled(shape, numbers, hashable=False)


class Tracer:
    """`meter` is the one that the functions were built with."""

    def __init__(self, meter: Meter, summer: Summer) -> None:
        self._meter, self._summer = meter, summer
        self._attempts: dict[object, _Attempts] = {}
        self._input: Any = None

    def paths(self, function: Callable[..., Any], value: Any) -> list[Path]:
        self._start(value)
        return [path for path, _ in self._runs(function, (value,))]

    def replay(
        self, function: Callable[..., Any], value: Any, shape: Shape, numbers: tuple[int, ...]
    ) -> None:
        """Run it on plain integers that should give this output, as a check on everything between."""
        self._start(value)
        for path, trace in self._runs(function, (value,)):
            if path.shape == shape and (draws := self._draws(path.giving(numbers), trace)) is not None:
                self._start(value)
                if typed(function(Scripted(draws), value)) == (shape, numbers):
                    return
                break
        raise Undecided(
            "a witness did not replay with plain integers, so tracing is at fault; please report it"
        )

    def attempts(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> _Attempts:
        # The text tells 1 from True. A function inside a program is made anew on each path.
        key = (function, arguments, repr(arguments))
        if key not in self._attempts:
            paths = [path for path, _ in self._runs(function, arguments) if path.shape is not None]
            chances: dict[tuple[Shape, tuple[Any, ...]], list[Value]] = defaultdict(list)
            for path in paths:
                if not is_nought(chance := self._summer.mass(path)):
                    chances[path.shape, path.outputs].append(chance)
            if not chances:
                raise Undecided(
                    "no attempt of this retry can succeed, so it never ends; let one return a value"
                )
            results = [(shape, numbers, total(own)) for (shape, numbers), own in chances.items()]
            is_plain = all(type(n) is int for _, numbers, _ in results for n in numbers)
            can_merge = is_plain and all(_is_immutable(shape) for shape, _, _ in results)
            self._attempts[key] = _Attempts(
                1 / total(c for _, _, c in results), results if can_merge else None
            )
        return self._attempts[key]

    def _start(self, value: Any) -> None:
        self._input, self._meter.left = value, MAX_STEPS

    def _runs(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[tuple[Path, Trace]]:
        forks: list[bool] = []
        for _ in range(MAX_PATHS):
            trace, numbers = Trace(forks), list[Any]()
            try:
                shape = shape_of(function(_Symbolic(trace, self), *arguments), numbers)
            except _Rejected:
                pass
            except Exception as error:
                self._report(error, function, trace)
            else:
                yield trace.path(shape, numbers), trace
            while forks and not forks[-1]:
                forks.pop()
            if not forks:
                return
            forks[-1] = False
        raise Undecided(
            f"the input {quoted(self._input)} has more than {MAX_PATHS} paths; use shorter inputs, or put "
            "independent parts in random.retry, which merges the paths that give the same result"
        )

    def _report(self, error: Exception, function: Callable[..., Any], trace: Trace) -> None:
        """Raise it in words, unless its path is impossible."""
        if getattr(error, "is_placed", False):
            raise error
        place, where = place_of(error, function), f"on the input {quoted(self._input)}"
        if isinstance(error, Undecided):
            failure: Exception = Undecided(f"{place}: {error}")
        elif isinstance(error, RecursionError | MemoryError):
            failure = Undecided(f"{place}: {where} this goes too deep or grows too large; use a bounded loop")
        elif isinstance(error, Refusal):
            failure = InputError(f"{place}: {error}")
        elif (draws := self._draws(trace.path(None, []), trace)) is None:
            return
        else:
            words = [argument for argument in error.args if type(argument) is str]
            shown = quoted([draw for draw in draws if draw is not None])
            cause = f"{type(error).__name__}({quoted(words[0]) if words else ''})"
            failure = InputError(
                f"{place}: {where} with the draws {shown}, {error}"
                if isinstance(error, InputError)
                else f"{place}: {where} the draws {shown} raise {cause}, which may leak; return a value"
            )
        failure.is_placed = True  # type: ignore[attr-defined]
        raise failure from None

    def _draws(self, path: Path | None, trace: Trace) -> list[Any] | None:
        values = path and self._summer.example(path)
        if values is None:
            return None
        return [values[draw.number] if isinstance(draw, _Variable) else draw for draw in trace.script]


def _is_immutable(shape: Shape) -> bool:
    """A list that holds one list twice would come back from its shape holding two."""
    if not isinstance(shape, tuple) or shape[0] == "scalar":
        return True
    return shape[0] == "tuple" and all(map(_is_immutable, shape[1:]))
