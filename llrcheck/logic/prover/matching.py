"""Instances of a lemma that speak of the terms at hand. D[u - 1] matches D[w], with u = w + 1."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ..kernel.rules import Refused
from ..kernel.terms import Sort, Term, substitute, subterms, variables_of
from .polynomials import NUMBERS, Algebra, add, is_arithmetic

MOST_INSTANCES = 400

Values = dict[Term, Term]
_FUNCTIONS = ("apply", "at", "exp", "ln")


class Pool:
    """The applications of functions that a step has met so far, by the function."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._terms: dict[object, dict[str, Term]] = {}
        self._seen: set[Term] = set()
        self._equal: dict[str, list[Term]] = {}  # the sequences to which each is said to be equal
        self._tried: dict[object, Values | None] = {}
        self._answers: dict[object, list[Values]] = {}

    @property
    def size(self) -> int:
        return len(self._seen)

    def add(self, term: Term) -> None:
        if term not in self._seen:
            self._seen.add(term)
            if term.op in _FUNCTIONS:
                self._terms.setdefault((term.op, term.data), {}).setdefault(self.algebra.text(term), term)
            if term.op == "=" and term.args[0].sort is Sort.REALS:
                self._equal.setdefault(self.algebra.text(term.args[0]), []).extend(_branches(term.args[1]))
            for arg in term.args:
                self.add(arg)

    def follow_equal_sequences(self) -> None:
        """From F[i] and F = G, meet G[i]."""
        for sequence, index in (term.args for term in self.uses_of("at") if self._equal):
            for other in self._equal.get(self.algebra.text(sequence), []):
                self.add(other[index])

    def uses_of(self, op: str, data: object = None) -> list[Term]:
        return list(self._terms.get((op, data), {}).values())

    def matches(self, patterns: Sequence[Term], fixed: Iterable[Term] = ()) -> list[Values]:
        """The ways to match some of the patterns that settle as many variables as any way does."""
        fixed = frozenset(fixed)
        asked = (tuple(patterns), fixed, *(len(self._terms.get((p.op, p.data), ())) for p in patterns))
        if asked not in self._answers:  # a step asks again after each citation
            self._answers[asked] = self._ways(patterns, fixed)
        return self._answers[asked]

    def _ways(self, patterns: Sequence[Term], fixed: frozenset[Term]) -> list[Values]:
        start = {name: name for name in fixed}
        ways = [start]
        for pattern in patterns:
            terms = self.uses_of(pattern.op, pattern.data)
            wider = [
                found
                for way in ways
                if not variables_of(pattern) <= way.keys()
                for term in terms
                if (found := self._widened(way, pattern, term))
            ]
            ways = list({self._key(way): way for way in [*ways, *wider]}.values())
            if len(ways) > 10 * MOST_INSTANCES:
                break
        settled = {frozenset(way) for way in ways}
        ways = [way for way in ways if way is not start and not any(way.keys() < other for other in settled)]
        if len(ways) > MOST_INSTANCES:
            raise Refused("a cited lemma matches in too many ways; give it some values, as in lemma(x=…)")
        return [{name: value for name, value in way.items() if name is not value} for way in ways]

    def _widened(self, way: Values, pattern: Term, term: Term) -> Values | None:
        if (key := (pattern, term, *way.items())) not in self._tried:
            self._tried[key] = found if self._match([(pattern, term)], found := dict(way)) else None
        return self._tried[key]

    def _key(self, way: Values) -> object:
        return frozenset((name, self.algebra.text(value, name.sort)) for name, value in way.items())

    def _match(self, pairs: list[tuple[Term, Term]], found: Values) -> bool:
        sums = []  # these wait until the plain parts have settled what they can
        while pairs:
            pattern, term = pairs.pop()
            if pattern.op == "var" and pattern not in found:
                if not pattern.sort.admits(term.sort):
                    return False
                found[pattern] = term
            elif pattern.op == "var" or (pattern.sort in NUMBERS and pattern.op not in _FUNCTIONS):
                sums.append((pattern, term))
            elif not _open(pattern, term, pairs):
                return False
        return all(self._solve(pattern, term, found) for pattern, term in sums)

    def _solve(self, pattern: Term, term: Term, found: Values) -> bool:
        algebra, unknown = self.algebra, variables_of(pattern) - found.keys()
        if not unknown:
            value = substitute(pattern, found)
            if value.sort in NUMBERS and term.sort in NUMBERS:
                return not algebra.difference(value, term)
            return value.sort is term.sort and algebra.text(value) == algebra.text(term)
        if len(unknown) == 1 and is_arithmetic(pattern) and (name := next(iter(unknown))).sort in NUMBERS:
            slope = algebra.polynomial(pattern).get(next(iter(algebra.polynomial(name))))
            if slope and not algebra.difference(pattern - slope * name, substitute(pattern, {name: 0})):
                rest = substitute(pattern, {**found, name: 0})
                found[name] = algebra.term(add({}, algebra.difference(term, rest), _inverse(slope)))
                return name.sort.admits(found[name].sort)
        pairs: list[tuple[Term, Term]] = []
        return _open(pattern, term, pairs) and self._match(pairs, found)


def patterns_in(*formulas: Term) -> list[Term]:
    """The outermost applications of functions, those with the most variables first."""

    def outermost(term: Term) -> Iterator[Term]:
        if term.op in _FUNCTIONS:
            yield term
        else:
            for arg in term.args:
                yield from outermost(arg)

    found = dict.fromkeys(pattern for formula in formulas for pattern in outermost(formula))
    return sorted(found, key=lambda pattern: -len(variables_of(pattern)))


def patterns_with(index: Term, formula: Term) -> list[Term]:
    return [term for term in subterms(formula) if term.op in _FUNCTIONS and index in variables_of(term)]


def _branches(term: Term) -> list[Term]:
    return [*_branches(term.args[1]), *_branches(term.args[2])] if term.op == "ite" else [term]


def _open(pattern: Term, term: Term, pairs: list[tuple[Term, Term]]) -> bool:
    alike = (pattern.op, pattern.data, len(pattern.args)) == (term.op, term.data, len(term.args))
    if alike:
        pairs += reversed(list(zip(pattern.args, term.args, strict=True)))
    return alike


def _inverse(number: int | Fraction) -> Fraction:
    return 1 / Fraction(number)
