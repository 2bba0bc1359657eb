"""The mass of a path: a product of factors, each a function of one linear form, summed over the draws.

Every step multiplies or adds positive runs, and none subtracts. So what has no run is impossible, and what
has one is possible.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..exact.errors import Undecided
from ..exact.lazy import Real, Value, is_nought
from ..pmf.exp_polynomial import End, is_infinite
from ..pmf.runs import Runs
from .draws import Density
from .factors import Factor, Memo
from .linear import ANY, Form, Range, Terms, combined, implied, is_difference, preimage, primitive
from .outputs import Shape

MAX_CASES = 20_000  # into which the sum of one path may split
MAX_SPLIT = 1024  # residues or values, in one split

_TANGLED = (
    "the draws of a path are tied together in a way that cannot be summed; compare noisy values one against "
    "another, and keep multiples small"
)


class Path(NamedTuple):
    share: mpq  # times `factors`, the chance of its coins
    factors: tuple[Real, ...]
    densities: tuple[Density | None, ...]  # by variable
    bounds: tuple[tuple[Form, Range], ...]
    shape: Shape
    outputs: tuple[Any, ...]  # each an int, or its terms, its constant and a range that holds it

    def within(self, form: Form, low: End, high: End) -> Path:
        return self._replace(bounds=(*self.bounds, (form, (low, high))))

    def giving(self, numbers: tuple[int, ...]) -> Path | None:
        """The part of it that gives these numbers, or None if plainly none does."""
        part = self
        for output, number in zip(self.outputs, numbers, strict=True):
            if type(output) is int:
                if output != number:
                    return None
            else:
                form, factor = primitive(output[0])
                part = part.within(form, *preimage(number, number, factor, output[1]))
        return part._replace(outputs=numbers)


class Case:
    """Part of a sum. Draws are the variables from 0 up, which are summed out. Outputs are -1, -2, ..."""

    __slots__ = ("factors", "is_possible", "memo", "offset", "scalars", "stride", "uses")

    def __init__(self, memo: Memo) -> None:
        self.memo, self.is_possible = memo, True
        self.factors: dict[Form, Factor] = {}
        self.uses: dict[int, list[Form]] = {}
        self.scalars: list[Value] = []
        self.stride, self.offset = 1, 0  # the first output is offset + stride·(the variable -1)

    def copy(self) -> Case:
        twin = Case(self.memo)
        twin.factors, twin.scalars = self.factors.copy(), self.scalars.copy()
        twin.uses = {variable: forms.copy() for variable, forms in self.uses.items()}
        twin.stride, twin.offset = self.stride, self.offset
        return twin

    @property
    def hidden(self) -> list[int]:
        return [variable for variable, forms in self.uses.items() if forms and variable >= 0]

    def multiply(self, terms: Terms, constant: int, factor: Factor) -> None:
        """By the factor at terms + constant."""
        if not terms:
            self._scale(self.memo.at(factor, constant))
            return
        form, times = primitive(terms)
        if times != 1 or constant:
            factor = self.memo.along(factor, constant, times)
        if old := self.factors.get(form):
            factor = Factor(max(old.low, factor.low), min(old.high, factor.high), old.runs + factor.runs)
        else:
            for variable, _ in form:
                self.uses.setdefault(variable, []).append(form)
        self.factors[form] = factor
        self.is_possible &= factor.low <= factor.high

    def remove(self, form: Form) -> Factor:
        for variable, _ in form:
            self.uses[variable].remove(form)
        return self.factors.pop(form)

    def substitute(self, variable: int, terms: Terms, constant: int) -> None:
        for form, factor in [(form, self.remove(form)) for form in self.uses[variable].copy()]:
            times, rest = _apart(form, variable)
            self.multiply(combined(rest, terms, times), times * constant, factor)

    def simplify(self) -> None:
        """Every step that needs no split into cases."""
        while self.is_possible and self.hidden:
            is_shorter = False
            for variable in reversed(self.hidden):
                is_shorter |= self.is_possible and self._sum_out(variable)
            if not (is_shorter or self._drop_implied() or self._use_equation() or self._wrap()):
                return

    def _scale(self, value: Value) -> None:
        self.scalars.append(value)
        self.is_possible &= not is_nought(value)

    def _sum_out(self, variable: int) -> bool:
        """A variable in one factor leaves its total, and one in two leaves their convolution."""
        forms = self.uses[variable]
        if not 1 <= len(forms) <= 2:
            return False
        parts = [_apart(form, variable) for form in forms]
        if abs(parts[0][0]) != 1 or abs(parts[-1][0]) != 1:
            return False
        factors = [self.remove(form) for form in forms.copy()]
        if len(factors) == 1:
            self._scale(self.memo.total(factors[0]))
        else:
            (a, u), (b, w) = parts
            self.multiply(combined(w, u, -a * b), 0, self.memo.convolved(factors[0], factors[1], a == b))
        return True

    def _drop_implied(self) -> bool:
        """This turns the comparisons of a sort into a chain."""
        is_changed = False
        for form, factor in list(self.factors.items()):
            if len(form) == 2 and is_difference(form) and not factor.runs and factor.length > 1:
                low, high = self._implied(form)
                ends = (
                    -math.inf if low >= factor.low else factor.low,
                    math.inf if high <= factor.high else factor.high,
                )
                if ends != factor[:2]:
                    is_changed = True
                    self.remove(form)
                    if ends != ANY:
                        self.multiply(form, 0, Factor(*ends))
        return is_changed

    def _implied(self, form: Form) -> Range:
        """By the other factors."""
        others = ((own, factor[:2]) for own, factor in self.factors.items() if own != form)
        return implied(form, others) if is_difference(form) else ANY

    def _use_equation(self) -> bool:
        for form, factor in self.factors.items():
            for variable, sign in reversed(form if factor.low == factor.high else ()):
                if variable >= 0 and abs(sign) == 1:
                    self.substitute(
                        variable, combined((), _apart(form, variable)[1], -sign), sign * factor.low
                    )
                    return True
        return False

    def _wrap(self) -> bool:
        """Σ f(u + m·q) over q, where u is known to lie among m consecutive numbers."""
        for variable in self.hidden:
            (form, *others) = self.uses[variable]
            m, rest = _apart(form, variable)
            inner, times = primitive(rest) if rest else ((), 0)
            if (
                not others
                and abs(times) == 1
                and (window := self.factors.get(inner))
                and window.length <= abs(m)
            ):
                whole = self.memo.along(self.remove(form), 0, times)
                self.multiply(inner, 0, self.memo.wrapped(whole, abs(m), window.low))
                return True
        return False

    def split(self) -> Iterator[Case]:
        """Cases that add up to this one, by the split that makes fewest."""
        options: list[tuple[End, Callable[[], Iterator[Case]]]] = []
        for variable in self.hidden:
            parts = [(form, *_apart(form, variable)) for form in self.uses[variable] if len(form) > 1]
            if len(parts) > 1 and (ends := self._one_sided(parts)):
                options.append((len(parts), partial(self._by_nearest, ends)))
            modulus = math.lcm(*(times for _, times, _ in parts))
            loose = [other for _, times, rest in parts for other, c in rest if c % times]
            is_ready = len(self.uses[variable]) <= 2 or any(
                self.factors[form].length == 1 for form, _, _ in parts
            )
            if loose:
                cost = modulus ** len(set(loose)) * (1 if is_ready else 16)
                options.append((cost, partial(self._by_residue, loose[0], modulus)))
        for form, factor in self.factors.items():
            if factor.length > 1 and form[-1][0] >= 0:
                low, high = self._implied(form)
                values = Factor(max(low, factor.low), min(high, factor.high))
                options.append((values.length + 1, partial(self._by_value, form, values)))
        cost, cases = min(options, key=lambda option: option[0], default=(math.inf, None))
        if cases is None or cost > MAX_SPLIT + 1:
            raise Undecided(_TANGLED)
        return cases()

    def _one_sided(self, parts: list[tuple[Form, int, Terms]]) -> list[tuple[Form, Terms, int]] | None:
        """If each says that x, or each that -x, is at least some terms + constant: those."""
        found, sides = [], set()
        for form, times, rest in parts:
            low, high, runs = self.factors[form]
            if runs or abs(times) != 1 or is_infinite(low) == is_infinite(high):
                return None
            sign, end = (1, low) if is_infinite(high) else (-1, high)
            sides.add(sign * times)
            found.append((form, combined((), rest, -sign), sign * end))
        return found if len(sides) == 1 else None

    def _by_nearest(self, ends: list[tuple[Form, Terms, int]]) -> Iterator[Case]:
        """By which bound is the first of the tightest. It then implies the others."""
        for index, (_, terms, constant) in enumerate(ends):
            case = self.copy()
            others = [(place, end) for place, end in enumerate(ends) if place != index]
            for _, (form, _, _) in others:
                case.remove(form)
            for place, (_, other_terms, other) in others:
                case.multiply(
                    combined(terms, other_terms, -1), constant - other, Factor(int(place < index), math.inf)
                )
            yield case

    def _by_residue(self, variable: int, modulus: int) -> Iterator[Case]:
        for residue in range(modulus):
            case = self.copy()
            case.substitute(variable, ((variable, modulus),), residue)
            if variable < 0:
                case.stride, case.offset = self.stride * modulus, self.offset + self.stride * residue
            yield case

    def _by_value(self, form: Form, values: Factor) -> Iterator[Case]:
        for value in range(values.low, values.high + 1):
            case = self.copy()
            case.multiply(form, 0, Factor(value, value))
            yield case


Piece = tuple[Value, int, int, Runs]  # weight·runs(j) is a mass of the output offset + stride·j


class Summer:
    """It remembers what it has summed, so that like paths of other inputs cost little and are one object."""

    def __init__(self) -> None:
        self.memo = Memo()
        self._sums: dict[object, Value] = {}

    def mass(self, path: Path) -> Value:
        if (found := self._sums.get(plain := path[2:4])) is None:
            if (found := self._sums.get(key := _unordered(path))) is None:
                cases = self._finished(self.case(path, ()))
                found = self._sums[key] = self.memo.sum([self.memo.product(case.scalars) for case in cases])
            self._sums[plain] = found
        return (
            found if path.share == 1 and not path.factors else self.memo.product([found, *self.weights(path)])
        )

    def line(self, path: Path, output: Any) -> list[Piece]:
        """The masses of one output of the path, as weight, stride, offset and runs."""
        terms, constant = ((), output) if type(output) is int else output[:2]
        times = math.gcd(*(c for _, c in terms)) or 1  # a common factor needs no split
        inner = (tuple((variable, c // times) for variable, c in terms), constant // times)
        return [
            (
                self.memo.product([*case.scalars, *self.weights(path)]),
                times * case.stride,
                times * case.offset + constant % times,
                runs,
            )
            for case in self._finished(self.case(path, (inner,)))
            if (runs := self.memo.runs(case.factors[((-1, 1),)]))
        ]

    def example(self, path: Path) -> list[int] | None:
        """A value for each variable, near 0, that takes this path; None if there is none."""
        if is_nought(self.mass(path)):
            return None
        values = [0] * len(path.densities)
        for variable in reversed(range(len(values))):  # a quotient goes before the draws that it divides
            values[variable] = self._possible_value(path, variable)
            path = path.within(((variable, 1),), values[variable], values[variable])
        return values

    def _possible_value(self, path: Path, variable: int) -> int:
        def is_possible(low: int, high: int) -> bool:
            return not is_nought(self.mass(path.within(((variable, 1),), low, high)))

        reach = 0
        while not is_possible(-reach, reach):
            reach = 2 * reach + 1
        sign, fails = 1 if is_possible(0, reach) else -1, -1
        while reach - fails > 1:
            middle = (fails + reach) // 2
            fails, reach = (fails, middle) if is_possible(*sorted((0, sign * middle))) else (middle, reach)
        return sign * reach

    def case(self, path: Path, outputs: tuple[Any, ...]) -> Case:
        case = Case(self.memo)
        for variable, density in enumerate(path.densities):
            if density:
                case.multiply(((variable, 1),), 0, self.memo.density(density))
        for form, ends in path.bounds:
            case.multiply(form, 0, Factor(*ends))
        for place, output in enumerate(outputs, 1):
            terms, constant = ((), output) if type(output) is int else output[:2]
            case.multiply(((-place, -1), *terms), constant, Factor(0, 0))
        return case

    @staticmethod
    def weights(path: Path) -> tuple[Value, ...]:
        return path.share, *path.factors

    @staticmethod
    def _finished(whole: Case) -> Iterator[Case]:
        pending = [whole]
        for _ in range(MAX_CASES):
            case = pending.pop()
            case.simplify()
            if case.is_possible and case.hidden:
                pending += case.split()
            elif case.is_possible:
                yield case
            if not pending:
                return
        raise Undecided(_TANGLED)


def _unordered(path: Path) -> tuple[object, ...]:
    """The same for two paths that differ only in the order of draws that are each compared once."""
    uses = [variable for form, _ in path.bounds for variable, _ in form]
    densities, others = dict(enumerate(path.densities)), []
    once: dict[object, int] = {}
    for form, ends in path.bounds:
        variable, times = form[-1]
        if uses.count(variable) == 1:
            comparison = (densities.pop(variable), times, form[:-1], ends)
            once[comparison] = once.get(comparison, 0) + 1
        else:
            others.append((form, ends))
    return frozenset(once.items()), tuple(others), tuple(densities.items())


def _apart(form: Form, variable: int) -> tuple[int, Terms]:
    """The variable's coefficient, and the other terms."""
    if form[-1][0] == variable:
        return form[-1][1], form[:-1]
    return dict(form)[variable], tuple([term for term in form if term[0] != variable])
