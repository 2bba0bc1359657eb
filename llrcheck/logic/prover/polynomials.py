"""Terms as polynomials in their parts that are not arithmetic, and formulas as linear in the monomials."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import reduce
from operator import mul

from ..kernel.terms import Sort, Term, as_term

Monomial = tuple[int, ...]  # the numbers of its atoms, in order
Polynomial = dict[Monomial, int | Fraction]

NUMBERS = (Sort.INT, Sort.REAL)
_ORDER = ("<=", "<", ">=", ">", "=")


def is_arithmetic(term: Term) -> bool:
    by_constant = term.op == "/" and term.args[1].op == "const" and term.args[1].data != 0
    return term.op in ("+", "-", "*", "neg", "const") or by_constant


def add(one: Polynomial, other: Polynomial, factor: int | Fraction = 1) -> Polynomial:
    result = dict(one)
    for monomial, coefficient in other.items():
        result[monomial] = result.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def multiply(one: Polynomial, other: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for left, a in one.items():
        for right, b in other.items():
            monomial = tuple(sorted(left + right))
            result[monomial] = result.get(monomial, 0) + a * b
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def divide(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for atom in divisor:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def comparisons(term: Term) -> Iterator[tuple[Term, Term]]:
    """The pairs of numbers that this term itself compares."""
    if term.op in _ORDER and term.args[0].sort in NUMBERS:
        yield term.args[0], term.args[1]
    elif term.op == "within":
        yield from ((term.args[0], end) for end in term.args[1:])


class Algebra:
    """Numbers the atoms of one step. Two that differ only by arithmetic, as D[w - w] and D[0], are one."""

    def __init__(self) -> None:
        self.atoms: list[Term] = []
        self.declarations: list[str] = []  # SMT-LIB for every name that `text` has used
        self._numbers: dict[object, int] = {}
        self._names: dict[object, str] = {}
        self._polynomials: dict[Term, Polynomial] = {}
        self._texts: dict[Term, str] = {}

    def polynomial(self, term: Term, whole: Collection[Term] = ()) -> Polynomial:
        """Multiplied out, apart from the subterms in `whole`."""
        if whole:
            return {(self._number(term, term),): 1} if term in whole else self._expand(term, whole)
        if term not in self._polynomials:
            self._polynomials[term] = self._expand(term, ())
        return self._polynomials[term]

    def difference(self, left: Term, right: Term) -> Polynomial:
        return add(self.polynomial(left), self.polynomial(right), -1)

    def constant_gap(self, left: Term, right: Term) -> int | Fraction | None:
        """left - right, if that is the same for all values."""
        gap = self.difference(left, right)
        return gap.get((), 0) if gap.keys() <= {()} else None

    def product(self, monomial: Monomial) -> Term:
        return reduce(mul, (self.atoms[atom] for atom in monomial)) if monomial else as_term(1)

    def term(self, polynomial: Polynomial) -> Term:
        result = None
        for monomial, coefficient in sorted(polynomial.items(), key=lambda item: (item[1] < 0, not item[0])):
            size: int | Fraction = coefficient if result is None else max(coefficient, -coefficient)
            part = self.product(monomial)
            part = as_term(size) if not monomial else part if size == 1 else size * part
            result = part if result is None else result + part if coefficient > 0 else result - part
        return as_term(0) if result is None else result

    def _expand(self, term: Term, whole: Collection[Term]) -> Polynomial:
        if not is_arithmetic(term):
            return {(self._number(self._atom(term), term),): 1}
        if term.op == "const":
            return {(): int(term.data) if term.sort is Sort.INT else term.data} if term.data else {}
        one, *others = (self.polynomial(arg, whole) for arg in term.args)
        if term.op == "*":
            return multiply(one, others[0])
        if term.op in ("neg", "/"):
            return add({}, one, -1 if term.op == "neg" else 1 / term.args[1].data)
        return add(one, others[0], 1 if term.op == "+" else -1)

    def _number(self, key: object, term: Term) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.atoms)
            self.atoms.append(term)
        return self._numbers[key]

    def text(self, term: Term, sort: Sort | None = None) -> str:
        """SMT-LIB, with a constant for each monomial. Terms with the same text are equal."""
        if term.sort in NUMBERS:
            return self.linear(self.polynomial(term), sort or term.sort)
        return self._atom(term)

    def linear(self, polynomial: Polynomial, sort: Sort) -> str:
        parts = []
        for monomial, coefficient in sorted(polynomial.items()):
            size = f"{abs(coefficient.numerator)}{'.0' * (sort is Sort.REAL)}"
            size = size if coefficient.denominator == 1 else f"(/ {size} {coefficient.denominator}.0)"
            size = size if coefficient > 0 else f"(- {size})"
            if not monomial:
                parts.append(size)
                continue
            own = self.sort_of({monomial: 1})
            name = self._atom(self.atoms[monomial[0]]) if len(monomial) == 1 else self._name(monomial, own)
            name = name if own is sort else f"(to_real {name})"
            parts.append(name if coefficient == 1 else f"(* {size} {name})")
        if len(parts) > 1:
            return f"(+ {' '.join(parts)})"
        return parts[0] if parts else "0" if sort is Sort.INT else "0.0"

    def sort_of(self, polynomial: Polynomial) -> Sort:
        whole = all(
            coefficient.denominator == 1 and all(self.atoms[atom].sort is Sort.INT for atom in monomial)
            for monomial, coefficient in polynomial.items()
        )
        return Sort.INT if whole else Sort.REAL

    def _name(self, key: object, sort: Sort, arguments: Collection[Sort] = (), value: str = "") -> str:
        if key not in self._names:
            name = self._names[key] = f"x{len(self._names)}"
            signature = f"{name} ({' '.join(each.value for each in arguments)}) {sort.value}"
            self.declarations.append(
                f"(define-fun {signature} {value})" if value else f"(declare-fun {signature})"
            )
        return self._names[key]

    def _atom(self, term: Term) -> str:
        if term not in self._texts:
            text = self._name(term, term.sort) if term.op == "var" else self._compound(term)
            self._texts[term] = self._name(text, term.sort, value=text) if text.startswith("(") else text
        return self._texts[term]

    def _compound(self, term: Term) -> str:
        op = term.op
        real = op in ("/", "exp", "ln", "floor") or any(arg.sort is Sort.REAL for arg in term.args)
        sorts = [Sort.REAL if real and arg.sort is Sort.INT else arg.sort for arg in term.args]
        if op == "apply":
            sorts = [parameter.sort for parameter in term.data.parameters]
        args = list(map(self.text, term.args, sorts))
        if op == "within":
            return f"(<= {args[1]} {args[0]} {args[2]})"
        if op in ("min", "max"):
            return f"(ite ({'<=' if op == 'min' else '>='} {args[0]} {args[1]}) {args[0]} {args[1]})"
        if op == "abs":
            return f"(ite (< {args[0]} {self.linear({}, term.sort)}) (- {args[0]}) {args[0]})"
        if op == "floor":
            return f"(to_int {args[0]})"
        linear = op in ("div", "mod") and term.args[1].op == "const"
        if op in ("apply", "at", "exp", "ln", "/", "div", "mod") and not linear:
            op = self._name((op, term.data, *sorts), term.sort, sorts)
        return f"({op} {' '.join(args)})" if args else "true" if op == "and" else op
