"""Terms and formulas. A statement is one of these; it is printed, evaluated and proved as it stands.

Terms are never simplified, and equal terms are the same object. So `==` compares syntax, and the
formula "a equals b" is `equal(a, b)`. `&`, `|` and `~` are and, or and not.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias
from weakref import WeakValueDictionary


class Sort(Enum):
    """What kind of value a term has."""

    BOOL = "Bool"
    INT = "Int"
    REAL = "Real"
    INTS = "Ints"  # a function from all integers to the integers
    REALS = "Reals"  # a function from all integers to the reals

    def admits(self, other: Sort) -> bool:
        return self is other or (self, other) == (Sort.REAL, Sort.INT)


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    latex: str
    samples: tuple[Any, ...]  # values to try when looking for an example


@dataclass(frozen=True, eq=False)
class Symbol:
    """A function. It means nothing until the kernel has accepted its definition."""

    name: str
    parameters: tuple[Term, ...]
    sort: Sort
    latex: str  # `#x` stands for the argument of the parameter x; if empty, the definition is printed

    def __call__(self, *arguments: Operand) -> Term:
        return make("apply", *arguments, data=self)


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """A number, a sequence or a formula. Build one from variables with operators and the functions below."""

    op: str
    args: tuple[Term, ...]
    data: Any  # a Fraction, a Variable or a Symbol
    sort: Sort
    variables: frozenset[Term]  # those strictly inside; see `variables_of`

    # fmt: off
    def __add__(self, other: Operand) -> Term: return make("+", self, other)
    def __radd__(self, other: Operand) -> Term: return make("+", other, self)
    def __sub__(self, other: Operand) -> Term: return make("-", self, other)
    def __rsub__(self, other: Operand) -> Term: return make("-", other, self)
    def __mul__(self, other: Operand) -> Term: return make("*", self, other)
    def __rmul__(self, other: Operand) -> Term: return make("*", other, self)
    def __truediv__(self, other: Operand) -> Term: return make("/", self, other)
    def __rtruediv__(self, other: Operand) -> Term: return make("/", other, self)
    def __floordiv__(self, other: Operand) -> Term: return make("div", self, other)
    def __mod__(self, other: Operand) -> Term: return make("mod", self, other)
    def __neg__(self) -> Term: return make("neg", self)
    def __abs__(self) -> Term: return make("abs", self)
    def __le__(self, other: Operand) -> Term: return make("<=", self, other)
    def __lt__(self, other: Operand) -> Term: return make("<", self, other)
    def __ge__(self, other: Operand) -> Term: return make(">=", self, other)
    def __gt__(self, other: Operand) -> Term: return make(">", self, other)
    def __and__(self, other: Term) -> Term: return make("and", self, other)
    def __or__(self, other: Term) -> Term: return make("or", self, other)
    def __invert__(self) -> Term: return make("not", self)
    def __getitem__(self, index: Operand) -> Term: return make("at", self, index)
    # fmt: on

    __iter__ = None  # indexing never ends, so a term must not be iterated

    def __pow__(self, degree: int) -> Term:
        if type(degree) is not int or degree < 1:
            raise TypeError("a term's power must be a positive int; use exp for others")
        return self if degree == 1 else self ** (degree - 1) * self

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value in Python; write within(x, a, b), &, | or ~")

    def __repr__(self) -> str:
        head = str(getattr(self.data, "name", self.op if self.data is None else self.data))
        return f"({head} {' '.join(map(repr, self.args))})" if self.args else head


Operand: TypeAlias = Term | int | Fraction

_B, _I, _R = Sort.BOOL, Sort.INT, Sort.REAL
# The sorts of the arguments and of the result. None is the least sort that holds the real arguments.
_SIGNATURES: dict[str, tuple[tuple[Sort, ...], Sort | None]] = {
    **dict.fromkeys(("+", "-", "*", "min", "max"), ((_R, _R), None)),
    **dict.fromkeys(("neg", "abs"), ((_R,), None)),
    **dict.fromkeys(("div", "mod"), ((_I, _I), _I)),
    **dict.fromkeys(("exp", "ln"), ((_R,), _R)),
    **dict.fromkeys(("<=", "<", ">=", ">"), ((_R, _R), _B)),
    **dict.fromkeys(("or", "=>"), ((_B, _B), _B)),
    "/": ((_R, _R), _R),
    "floor": ((_R,), _I),
    "within": ((_R, _R, _R), _B),
    "not": ((_B,), _B),
}
_interned: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def make(op: str, *operands: Operand, data: Any = None) -> Term:
    """The only way to build a compound term; it checks the sorts."""
    args = tuple(map(as_term, operands))
    if (known := _interned.get((op, args, data))) is not None:
        return known
    expected, result = _signature(op, [arg.sort for arg in args], data)
    if len(args) != len(expected) or not all(map(Sort.admits, expected, (arg.sort for arg in args))):
        raise TypeError(f"{getattr(data, 'name', op)} does not take the arguments {args}")
    if result is None:
        result = _R if any(arg.sort is _R for arg in args) else _I
    return _intern(op, args, data, result)


def _signature(op: str, sorts: list[Sort], data: Any) -> tuple[tuple[Sort, ...], Sort | None]:
    if op == "apply":
        return tuple(parameter.sort for parameter in data.parameters), data.sort
    if op == "and":
        return (_B,) * len(sorts), _B
    if op == "at":
        return ((Sort.INTS, _I), _I) if sorts[0] is Sort.INTS else ((Sort.REALS, _I), _R)
    if op in ("=", "ite"):
        last = _R if sorts[-1] is _I else sorts[-1]
        return ((last, last), _B) if op == "=" else ((_B, last, last), None if last is _R else last)
    return _SIGNATURES[op]


def _intern(op: str, args: tuple[Term, ...], data: Any, sort: Sort) -> Term:
    if (term := _interned.get(key := (op, args, data))) is None:
        term = _interned[key] = Term(op, args, data, sort, frozenset().union(*map(variables_of, args)))
    return term


def as_term(value: Operand) -> Term:
    """An int or a `Fraction` as a constant, and a term as it is."""
    if isinstance(value, Term):
        return value
    if type(value) not in (int, Fraction):
        raise TypeError(f"{value!r} is not exact; write an int or a Fraction")
    return _intern("const", (), Fraction(value), _I if value.denominator == 1 else _R)


def variable(name: str, sort: Sort, latex: str = "", samples: tuple[Any, ...] = ()) -> Term:
    """A new variable. In a theorem it stands for every value of its sort."""
    return _intern("var", (), Variable(name, latex, samples), sort)


def equal(left: Operand, right: Operand) -> Term:
    """The formula left = right. For two formulas it means "if and only if"."""
    return make("=", left, right)


def within(value: Operand, low: Operand, high: Operand) -> Term:
    """low ≤ value ≤ high."""
    return make("within", value, low, high)


def implies(condition: Term, consequence: Term) -> Term:
    """The formula "if the condition holds, so does the consequence"."""
    return make("=>", condition, consequence)


def all_of(*formulas: Term) -> Term:
    """Every one of the formulas holds. With none, it is true."""
    return formulas[0] if len(formulas) == 1 else make("and", *formulas)


def if_else(condition: Term, then: Operand, otherwise: Operand) -> Term:
    """`then` where the condition holds, and `otherwise` elsewhere."""
    return make("ite", condition, then, otherwise)


def minimum(left: Operand, right: Operand) -> Term:
    """The smaller of the two."""
    return make("min", left, right)


def maximum(left: Operand, right: Operand) -> Term:
    """The larger of the two."""
    return make("max", left, right)


def exp(value: Operand) -> Term:
    """e to the power of the value."""
    return make("exp", value)


def ln(value: Operand) -> Term:
    """The natural logarithm. A proof must show that the value is positive."""
    return make("ln", value)


def floor(value: Operand) -> Term:
    """The greatest integer that is at most the value. With it, a bound for every n passes to the limit."""
    return make("floor", value)


def ceiling(value: Operand) -> Term:
    """The least integer that is at least the value."""
    return -floor(-as_term(value))


def variables_of(term: Term) -> frozenset[Term]:
    return frozenset([term]) if term.op == "var" else term.variables


def subterms(*terms: Term) -> Iterator[Term]:
    """Each subterm once, in reading order."""
    seen, stack = set(), list(reversed(terms))
    while stack:
        if (term := stack.pop()) not in seen:
            seen.add(term)
            yield term
            stack.extend(reversed(term.args))


def substitute(term: Term, replacements: Mapping[Term, Operand]) -> Term:
    """Replace subterms, all at once. Nothing binds a variable, so nothing can be captured."""
    done = {old: as_term(new) for old, new in replacements.items()}

    def visit(node: Term) -> Term:
        if node not in done:
            done[node] = make(node.op, *map(visit, node.args), data=node.data) if node.args else node
        return done[node]

    return visit(term)
