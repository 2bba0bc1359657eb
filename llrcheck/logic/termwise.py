"""Comparing sums term by term, summing a difference, and exchanging two sums. Nothing here is trusted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import add

from .binders import SUM, F, entry, for_all, lifted_of, sequence_of, sum_over
from .calculation import by_induction, given, have, listed
from .kernel import rules
from .kernel.rules import Refused, Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Term,
    as_term,
    equal,
    if_else,
    implies,
    make,
    maximum,
    minimum,
    substitute,
    subterms,
    variable,
    variables_of,
    within,
)
from .prover import ranges
from .prover.polynomials import Algebra
from .prover.ranges import a, b, c, i, n
from .prover.step import Goal, Method, prove, refute, restate
from .tactics import Fact, Function, Lemma, function, induction, integer, lemma, sequence

_RELATIONS = ("=", "<=", ">=")


def termwise(*facts: Fact, at: Operand | None = None) -> Fact:
    """Compare the sums on the two sides at each index, with their factors. A sum is 0 outside its range.

    `at` is the index on the right that goes with the left's own: `at=i + 1` shifts, and `at=n - i` reverses.
    For sums within sums, cite `termwise(termwise(…))`.
    """
    return _Termwise(listed(facts), None if at is None else as_term(at), None)


def telescoping(before: Operand, *facts: Fact) -> Fact:
    """Sum in closed form: term i, with its factor, compares with before(i + 1) - before(i)."""
    return _Termwise(listed(facts), None, as_term(before))


@dataclass(frozen=True)
class _Part:
    """factor · Σ sequence, whose index is offset + sign·i at the common index i."""

    factor: Term
    total: Term
    offset: Term
    sign: int = 1

    def term(self, algebra: Algebra, index: Term) -> tuple[Term, Term]:
        """Its own index, and its term there."""
        own = algebra.term(algebra.polynomial(self.offset + self.sign * index))
        body = entry(self.total.args[0], own)
        return own, body if self.factor is as_term(1) else self.factor * body

    def ends(self, algebra: Algebra) -> tuple[Term, Term]:
        low, high = (self.sign * (end - self.offset) for end in self.total.args[1:][:: self.sign])
        return algebra.term(algebra.polynomial(low)), algebra.term(algebra.polynomial(high))


class _Termwise(Method):
    def __init__(self, facts: tuple[Fact, ...], at: Term | None, before: Term | None) -> None:
        self.facts, self._at, self._before = facts, at, before

    def theorems(self, goal: Goal) -> Iterator[Theorem]:
        goal, algebra = _bare(goal), Algebra()
        relation = goal.claim.op
        sides = [_sums_in(side) for side in goal.claim.args] if relation in _RELATIONS else [[], []]
        if not any(sides):
            raise Refused(f"{goal.place} has no sums to compare by =, ≤ or ≥; write them out first")
        index, at = self._index(goal, [*sides[0], *sides[1]])
        if at is not None:
            offset = algebra.term(algebra.polynomial(substitute(at, {index: 0})))
            signs = [sign for sign in (1, -1) if not algebra.difference(at, offset + sign * index)]
            if not signs or offset.sort is not Sort.INT:
                raise Refused(f"in {goal.place}, `at` must be an integer plus or minus the left sum's index")
            sides[1] = [replace(part, offset=offset, sign=signs[0]) for part in sides[1]]
        if self._before is not None:
            before = sequence_of(index, substitute(self._before, {self._letter: index}))
            low, high = (sides[0] or sides[1])[0].total.args[1:]
            steps = sum_over(index, low, high, entry(before, index + 1) - entry(before, index))
            sides[bool(sides[0])].append(_Part(as_term(1), steps, as_term(0)))
            yield from _telescoped(goal, before, steps)
        yield from self._compared(goal, algebra, index, sides)

    def _index(self, goal: Goal, parts: list[_Part]) -> tuple[Term, Term | None]:
        """The letter of the first sum, or a new one if that is in use."""
        letters = [lifted.index for part in parts if (lifted := lifted_of(part.total.args[0]))]
        written = [term for term in (self._at, self._before) if term is not None]
        strangers = [t for t in subterms(*written) if t.op == "var" and t not in variables_of(goal.formula)]
        self._letter = letter = [*strangers, *letters, i][0]
        index = integer(f"{letter.data.name}'") if letter in variables_of(goal.formula) else letter
        return index, None if self._at is None else substitute(self._at, {letter: index})

    def _compared(
        self, goal: Goal, algebra: Algebra, index: Term, sides: list[list[_Part]]
    ) -> Iterator[Theorem]:
        parts, relation = [*sides[0], *sides[1]], goal.claim.op
        spans = list(dict.fromkeys(part.ends(algebra) for part in parts))
        low, high = (
            reduce(outer, dict.fromkeys(span[end] for span in spans))
            for end, outer in enumerate((minimum, maximum))
        )

        def term(part: _Part) -> Term:
            value = part.term(algebra, index)[1]
            return value if len(spans) == 1 else if_else(within(index, *part.ends(algebra)), value, 0)

        claim = make(relation, *(_added([term(part) for part in side]) for side in sides))
        inside = (*goal.hypotheses, within(index, low, high))
        one_term = replace(goal, hypotheses=inside, claim=claim, place=f"a term of {goal.place}")
        try:
            known = [prove(one_term, self.facts)]
        except Refused as refusal:
            refute(goal)
            advice = "; the sums themselves may still compare, perhaps with termwise(…, at=…)"
            raise Refused(str(refusal).removesuffix(advice) + advice) from None

        # Each part as a sequence over the common range, where the library compares them.
        windows = []
        for part in parts:
            sequence, own = part.total.args[0], part.term(algebra, index)[0]
            values = dict(zip("Fab", part.total.args, strict=True), c=part.factor, offset=part.offset)
            window, whole = _window(part.sign)
            windows.append(window.at(**values))
            yield whole(**values, low=low, high=high).theorem
            known.append(window.definition(**values, i=index).theorem)
            for definition in ranges.written_out(sequence, own):
                body = entry(sequence, own)
                known += [definition, _scaled(c=part.factor, x=sequence[own], y=body).theorem]
        every, compare = _comparison(relation, len(sides[0]), len(sides[1]))
        named = {f"W{k}": window for k, window in enumerate(windows)}
        every = substitute(
            every, {a: low, b: high, **dict(zip(_sequences(len(parts)), windows, strict=True))}
        )
        known += ranges.written_out(every.args[0], index)
        each = restate(replace(one_term, claim=every.args[0][index] >= 1), known, self.facts)
        yield rules.instantiate(each, {index: ranges.exception(every)})
        yield next(ranges.to_show(every))
        yield compare(**named, a=low, b=high).theorem


def _bare(goal: Goal) -> Goal:
    while goal.claim.op == "=>":
        goal = replace(goal, hypotheses=(*goal.hypotheses, goal.claim.args[0]), claim=goal.claim.args[1])
    return goal


def _sums_in(side: Term) -> list[_Part]:
    """The sums in a side, each with its factor. In a product of two sums, the later one counts as the sum."""

    def is_sum(term: Term) -> bool:
        return term.op == "apply" and term.data is SUM

    def parts(term: Term) -> list[tuple[Term, Term]]:
        if is_sum(term):
            return [(as_term(1), term)]
        if term.op in ("+", "-", "neg"):
            *plain, last = map(parts, term.args)
            return [*(plain[0] if plain else []), *((f if term.op == "+" else -f, s) for f, s in last)]
        if term.op == "*":
            for inner, outer in (term.args[::-1], term.args):
                if found := parts(inner):
                    return [(outer if f is as_term(1) else outer * f, s) for f, s in found]
        if term.op == "/":
            return [(f / term.args[1], s) for f, s in parts(term.args[0])]
        return []

    return [_Part(factor, total, as_term(0)) for factor, total in parts(side)]


def _added(terms: list[Term]) -> Term:
    return reduce(add, terms) if terms else as_term(0)


_x, _y = variable("x", Sort.REAL), variable("y", Sort.REAL)
_offset, _low, _high = integer("offset"), integer("low"), integer("high")
_scaled = lemma("", [], implies(equal(_x, _y), equal(c * _x, c * _y)))
_scaled_before = function("scaled", "", [F, c, n], c * ranges.before(F, n))
_scaled_step = lemma(
    "",
    [],
    equal(_scaled_before(F, c, n + 1), _scaled_before(F, c, n) + c * F[n]),
    [_scaled_before, ranges.one_more, _scaled(x=ranges.before(F, n + 1), y=ranges.before(F, n) + F[n])],
)
_scaled_sum = lemma(
    "",
    [],
    equal(c * SUM(F, a, b), if_else(a <= b, _scaled_before(F, c, b + 1) - _scaled_before(F, c, a), 0)),
    [
        _scaled_before,
        ranges.sum_as_difference,
        ranges.sum_empty,
        *(_scaled(x=SUM(F, a, b), y=value) for value in (0, ranges.before(F, b + 1) - ranges.before(F, a))),
    ],
)


@cache
def _window(sign: int) -> tuple[Function, Lemma]:
    """c·F on a..b, moved and perhaps reversed, and 0 elsewhere. Over any range around it, it sums to c·ΣF."""
    own = _offset + i if sign > 0 else _offset - i
    window = sequence("window", "", [F, a, b, c, _offset], i, if_else(within(own, a, b), c * F[own], 0))
    moved, reached = window.at(), substitute(own, {i: _low + n})
    starts = _offset + _low <= a if sign > 0 else _offset - _low >= b
    ends = _offset + _high >= b if sign > 0 else _offset - _high <= a
    # How far the sum has come in F.
    edge = maximum(a, minimum(b + 1, reached)) if sign > 0 else minimum(b + 1, maximum(a, reached + 1))
    taken = _scaled_before(F, c, edge) - _scaled_before(F, c, a if sign > 0 else b + 1)
    so_far = induction(
        n,
        [starts],
        equal(SUM(moved, _low, _low + n - 1), taken if sign > 0 else -taken),
        [ranges.sum_last(F=moved, a=_low, b=_low + n), window.unfolded, _scaled_step(n=reached)],
        [ranges.sum_empty(F=moved, a=_low, b=_low - 1)],
    )
    whole = lemma(
        "",
        [],
        implies(starts & ends, equal(SUM(moved, _low, _high), c * SUM(F, a, b))),
        [so_far(n=_high - _low + 1), ranges.sum_empty(F=moved, a=_low, b=_high), _scaled_sum],
    )
    return window, whole


@cache
def _sequences(number: int) -> tuple[Term, ...]:
    return (*_sequences(number - 1), variable(f"W{number - 1}", Sort.REALS)) if number else ()


@cache
def _comparison(relation: str, left: int, right: int) -> tuple[Term, Lemma]:
    """That some sequences compare at each index, and the lemma that their sums then do."""
    sequences = _sequences(left + right)

    def compared(values: list[Term]) -> Term:
        return make(relation, _added(values[:left]), _added(values[left:]))

    every = for_all(i, a, b, compared([each[i] for each in sequences]))
    whole = implies(every, compared([SUM(each, a, b) for each in sequences]))
    by_count = induction(
        n,
        [],
        substitute(whole, {b: a + n - 1}),
        [
            ranges.all_last(F=every.args[0], b=a + n),
            Lemma(lambda: next(ranges.written_out(every.args[0], a + n))),
            *(ranges.sum_last(F=each, b=a + n) for each in sequences),
        ],
        [ranges.sum_empty(F=each, b=a - 1) for each in sequences],
    )
    return every, lemma(
        "", [], whole, [by_count(n=b - a + 1), *(ranges.sum_empty(F=each) for each in sequences)]
    )


with given(b >= a - 1):
    _differences = by_induction(
        "", b, equal(sum_over(i, a, b, F[i + 1] - F[i]), F[b + 1] - F[a]), start=a - 1, step=[]
    )


def _telescoped(goal: Goal, before: Term, steps: Term) -> Iterator[Theorem]:
    low, high = steps.args[1:]
    plain = sum_over(i, low, high, before[i + 1] - before[i])
    claim = implies(low <= high + 1, equal(steps, entry(before, high + 1) - entry(before, low)))
    same = prove(replace(goal, claim=equal(steps, plain)), [termwise()])
    yield prove(replace(goal, claim=claim), [_differences(F=before, a=low, b=high)], known=[same])


class _Exchange(Method):
    def theorems(self, goal: Goal) -> Iterator[Theorem]:
        """Add the terms of the first double sum's outer index one at a time."""
        goal = _bare(goal)
        doubles = [
            term
            for term in subterms(goal.claim)
            if term.op == "apply" and term.data is SUM and (lifted := lifted_of(term.args[0]))
            if (inner := entry(term.args[0], lifted.index)).op == "apply" and inner.data is SUM
        ]
        if len(doubles) != 2:
            raise Refused(f"{goal.place} needs one double sum on each side, to exchange their order")
        (rows, low, high), (columns, left, right) = (term.args for term in doubles)
        row, column, last = integer("row"), integer("column"), integer("last")
        first, second = entry(rows, row), entry(columns, column)
        if row in variables_of(first.args[1]) | variables_of(first.args[2]):
            raise Refused(f"in {goal.place}, the inner range depends on the outer index; widen it first")
        by_columns = sum_over(column, left, right, SUM(second.args[0], low, last))
        one_more = substitute(by_columns, {last: last + 1})
        with given(*goal.hypotheses, using=goal.background):
            with given(last >= low - 1):
                added = have("", equal(one_more, by_columns + entry(rows, last + 1)), termwise())
                with given(equal(last, low - 1)):
                    empty = have("", equal(by_columns, 0), termwise())
                both = by_induction(
                    "",
                    last,
                    equal(SUM(rows, low, last), by_columns),
                    start=low - 1,
                    base=empty(last=low - 1),
                    step=added,
                )
            same = have(
                "", equal(doubles[1], substitute(by_columns, {last: maximum(high, low - 1)})), termwise()
            )
            exchanged = have("", equal(*doubles), [both(last=maximum(high, low - 1)), same])
        yield exchanged.theorem  # outside the block, or a step made on the way would take its hypotheses


exchange: Fact = _Exchange()
