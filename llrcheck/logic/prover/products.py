"""Finds the products of inequalities that make a step linear, and the few facts that it needs.

Solvers differ widely on nonlinear arithmetic, but all of them multiply out and add. So the search treats each
monomial as an unknown of its own, and offers the rule of signs for likely products c·q, where q is the gap in
some comparison. What the proof turns out to use goes to the kernel as instances of that one rule.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, combinations, count, islice
from operator import mul

from ..kernel.rules import Theorem
from ..kernel.terms import Sort, Term, all_of, as_term, equal, implies, subterms
from ..tactics import lemma, real
from . import hints
from .polynomials import NUMBERS, Algebra, Monomial, Polynomial, comparisons, divide, is_arithmetic, multiply

ROUNDS = 4  # the most inequalities that are multiplied into one
MOST_PRODUCTS = 1500
_RESOURCE_LIMIT = 3_000_000

Product = tuple[Term, Term]

_c, _q = real("c"), real("q")
_SIGNS = [
    (">=", ">=", ">="),
    (">=", "<=", "<="),
    ("<=", ">=", "<="),
    ("<=", "<=", ">="),
    (">", ">", ">"),
    (">", "<", "<"),
    ("<", ">", "<"),
    ("<", "<", ">"),
]


def _sign(term: Term, relation: str) -> Term:
    return {">=": term >= 0, "<=": term <= 0, ">": term > 0, "<": term < 0}[relation]


rule_of_signs = lemma(
    "",
    [],
    all_of(*(implies(_sign(_c, c) & _sign(_q, q), _sign(_c * _q, both)) for c, q, both in _SIGNS)),
)
cancellation = lemma("", [], implies(~equal(_q, 0), equal(_q * (_c / _q), _c)))


def needed(
    algebra: Algebra, goal: Term, focus: Term, facts: Sequence[Theorem]
) -> Iterator[list[Theorem] | None]:
    """Some of the facts, and products, from which the goal follows by adding. `focus` is its conclusion.

    It yields the choice of a hint, if there is one, and then that of a search, or None if that fails.
    """
    key = hints.key([goal, *(fact.formula for fact in facts)])
    quotients = [
        term
        for term in subterms(goal, *(fact.formula for fact in facts))
        if term.op == "/" and not is_arithmetic(term)
    ]
    facts = [*facts, *(cancellation(c=term.args[0], q=term.args[1]).theorem for term in quotients)]

    def rounds() -> Iterator[list[Product]]:
        yield []
        # A new algebra: the order of the products must be the same with a hint as in the search.
        yield from _likely(Algebra(), focus, [goal, *(fact.formula for fact in facts)])

    def picked(picks: hints.Picks) -> list[Theorem] | None:
        """The facts are numbered first, and then the products."""
        hints.USED[key] = picks
        if picks is None:
            return None
        offers: Iterator[Theorem | Product] = chain(facts, chain.from_iterable(rounds()))
        return [
            offer if isinstance(offer, Theorem) else rule_of_signs(c=offer[0], q=offer[1]).theorem
            for number, offer in enumerate(islice(offers, max(picks, default=-1) + 1))
            if number in picks
        ]

    if key in hints.KNOWN:
        yield picked(hints.KNOWN[key])
    yield picked(_Search(algebra, goal, facts).run(rounds()))


class _Search:
    """One solver, which is offered more and more products."""

    def __init__(self, algebra: Algebra, goal: Term, facts: Sequence[Theorem]) -> None:
        import z3

        # A context of its own, so that what it finds does not depend on the steps before.
        self._algebra, self._context = algebra, z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(rlimit=_RESOURCE_LIMIT, ctrl_c=False)
        self._offered: list[int] = []  # the number of each fact and product that the solver has
        self._switches: list[z3.BoolRef] = []
        self._seen: set[object] = set()
        self._declared = 0
        self._head = "(declare-sort Ints 0)(declare-sort Reals 0)"
        self._lines = [f"(assert (not {algebra.text(goal)}))"]
        for number, fact in enumerate(facts):
            self._offer(number, algebra.text(fact.formula))

    def run(self, rounds: Iterable[list[Product]]) -> hints.Picks:
        numbers = count(len(self._offered))
        for products in rounds:
            for product, number in zip(products, numbers, strict=False):
                if len(self._offered) <= MOST_PRODUCTS:
                    self._multiply(number, product)
            if self._lines and (picks := self._attempt()) is not None:
                return picks
            if len(self._offered) > MOST_PRODUCTS:
                break
        return None

    def _attempt(self) -> hints.Picks:
        import z3

        declarations, size = self._algebra.declarations[self._declared :], len(self._offered)
        self._solver.from_string("\n".join([self._head, *declarations, *self._lines]))
        self._head, self._lines, self._declared = "", [], len(self._algebra.declarations)
        self._switches += [z3.Bool(f"use{k}", self._context) for k in range(len(self._switches), size)]
        switches = (z3.Ast * size)(*(switch.as_ast() for switch in self._switches))
        answer = z3.Z3_solver_check_assumptions(self._context.ref(), self._solver.solver, size, switches)
        if answer != z3.Z3_L_FALSE:
            return None
        return tuple(sorted(self._offered[int(each.decl().name()[3:])] for each in self._solver.unsat_core()))

    def _multiply(self, number: int, product: Product) -> None:
        algebra = self._algebra
        factors = list(map(algebra.polynomial, product))
        key = frozenset(frozenset(factor.items()) for factor in factors)
        if key in self._seen or any(factor.keys() <= {()} for factor in factors):
            return
        self._seen.add(key)
        sides = []
        for polynomial in (*factors, multiply(*factors)):
            sort = algebra.sort_of(polynomial)
            sides.append(f"{algebra.linear(polynomial, sort)} {'0' if sort is Sort.INT else '0.0'}")
        rules = " ".join(
            f"(=> (and ({c} {sides[0]}) ({q} {sides[1]})) ({cq} {sides[2]}))" for c, q, cq in _SIGNS
        )
        self._offer(number, f"(and {rules})")

    def _offer(self, number: int, text: str) -> None:
        switch = f"use{len(self._offered)}"
        self._lines.append(f"(declare-const {switch} Bool)(assert (=> {switch} {text}))")
        self._offered.append(number)


def _likely(algebra: Algebra, focus: Term, formulas: Sequence[Term]) -> Iterator[list[Product]]:
    """Rounds of products. Each rewrites the monomials that the round before it brought in."""
    everything, near = list(subterms(*formulas)), list(subterms(focus))
    gaps = list(dict.fromkeys(left - right for left, right in _compared(algebra, everything, near)))
    views = [
        _View(algebra, gaps, whole) for whole in dict.fromkeys([frozenset[Term](), _shared_factors(near)])
    ]
    goals = [left - right for term in near for left, right in comparisons(term)]
    written = [term.args for term in near if term.op == "*"]
    denominators = list(dict.fromkeys(t.args[1] for t in near if t.op == "/" and not is_arithmetic(t)))
    cleared = [(by, goal) for by in [*denominators, reduce(mul, denominators, as_term(1))] for goal in goals]

    products = [(left, right) for left, right in written]
    sources = [
        *goals,
        *(arg for term in near if term.op == "ite" for arg in term.args if arg.sort in NUMBERS),
    ]
    for number in range(ROUNDS):
        found = [product for view in views for product in view.rewriting(sources)]
        yield [*products, *found, *(product for view in views for product in view.signs([*sources, *gaps]))]
        products = cleared if number == 0 else []
        sources = [*(c * q for c, q in [*found, *products]), *(gaps if number == 0 else [])]


def _compared(algebra: Algebra, everything: list[Term], near: list[Term]) -> Iterator[tuple[Term, Term]]:
    """The comparisons that are written, and the equalities that may hold between factors."""
    for term in everything:
        yield from comparisons(term)
    factors = [
        algebra.atoms[atom]
        for term in everything
        if term.op == "*"
        for monomial in algebra.polynomial(term)
        if len(monomial) > 1
        for atom in monomial
    ]
    for one, other in combinations(dict.fromkeys(factors), 2):
        if one.op != "var" and _head(one) == _head(other) and (one in near or other in near):
            yield one, other
    for term in dict.fromkeys(factors):
        if term.op in ("ite", "min", "max", "abs"):
            yield from ((term, arg) for arg in term.args if arg.sort in NUMBERS)
        if term.op == "abs":
            yield term, -term.args[0]
        if term.op == "floor":
            yield from ((term, term.args[0]), (term + 1, term.args[0]))


def _head(term: Term) -> object:
    return _head(term.args[0]) if term.op == "at" else (term.op, term.data)


def _shared_factors(terms: list[Term]) -> frozenset[Term]:
    """Sums such as 1 - p that are a factor in several products, and so are best not multiplied out."""

    def factors(term: Term) -> set[Term]:
        return factors(term.args[0]) | factors(term.args[1]) if term.op == "*" else {term}

    products = [term for term in terms if term.op == "*"]
    inner = {arg for term in products for arg in term.args}
    counts = Counter(factor for term in products if term not in inner for factor in factors(term))
    return frozenset(factor for factor, times in counts.items() if times > 1 and factor.op in ("+", "-"))


class _View:
    """The comparisons as polynomials, with some sums kept whole."""

    def __init__(self, algebra: Algebra, gaps: Sequence[Term], whole: frozenset[Term]) -> None:
        self._algebra, self._whole = algebra, whole
        self._known: dict[Term, Polynomial] = {}
        self._gaps: dict[Monomial, list[Term]] = {}
        for gap in gaps:
            # A lone monomial is compared with 0, and `signs` has that.
            for monomial in (polynomial := self._polynomial(gap)):
                if monomial and len(polynomial) > 1:
                    self._gaps.setdefault(monomial, []).append(gap)
        self._rewritten: set[Monomial] = set()
        self._signed: set[Monomial] = set()

    def rewriting(self, sources: Sequence[Term]) -> Iterator[Product]:
        """Each comparison that speaks of a part of a monomial, times the rest of that monomial."""
        for monomial in self._new(sources, self._rewritten):
            for part, gaps in self._gaps.items():
                if rest := divide(monomial, part):
                    yield from ((self._algebra.product(rest), gap) for gap in gaps)
                    yield from self._signs_of(rest)

    def signs(self, sources: Sequence[Term]) -> Iterator[Product]:
        for monomial in self._new(sources, set()):
            yield from self._signs_of(monomial)

    def _signs_of(self, monomial: Monomial) -> Iterator[Product]:
        if len(monomial) < 2 or monomial in self._signed:
            return
        self._signed.add(monomial)
        twice = [(atom, atom) for atom in monomial if monomial.count(atom) > 1 and len(monomial) > 2]
        part = twice[0] if twice else monomial[-1:]
        rest = divide(monomial, part) or ()
        yield self._algebra.product(rest), self._algebra.product(part)
        yield from self._signs_of(rest)
        yield from self._signs_of(part)

    def _new(self, sources: Sequence[Term], seen: set[Monomial]) -> Iterator[Monomial]:
        for source in sources:
            for monomial in self._polynomial(source):
                if len(monomial) > 1 and monomial not in seen:
                    seen.add(monomial)
                    yield monomial

    def _polynomial(self, term: Term) -> Polynomial:
        if term not in self._known:
            self._known[term] = self._algebra.polynomial(term, self._whole)
        return self._known[term]
