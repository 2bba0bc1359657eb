"""What every step knows of sums and of "for all": how a range splits, and what its terms are."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import permutations

from ..binders import (
    FOR_ALL,
    FOR_ALL_DEFINITIONS,
    SUM,
    SUM_DEFINITIONS,
    F,
    claim_at,
    count,
    first,
    last,
    lifted_of,
    sequence_of,
)
from ..kernel.rules import Theorem
from ..kernel.terms import (
    Operand,
    Sort,
    Symbol,
    Term,
    as_term,
    equal,
    if_else,
    implies,
    substitute,
    variables_of,
    within,
)
from ..tactics import Fact, Lemma, function, induction, instance, integer, lemma, real, recursive
from .matching import Pool, patterns_with

MOST_TERMS = 6  # that are split off the end of a sum unasked

a, b, n, i, c = first, last, count, integer("i"), real("c")


def _unfolding(definitions: list[Theorem], symbol: Symbol) -> tuple[Fact, Lemma]:
    whole, recursion = (Lemma(lambda theorem=theorem: theorem) for theorem in definitions)  # type: ignore[misc]
    return whole.on(symbol(F, a, b)), recursion


_sum, _sum_of = _unfolding(SUM_DEFINITIONS, SUM)
sum_empty = lemma("", [], implies(b < a, equal(SUM(F, a, b), 0)), [_sum, _sum_of(n=b - a + 1)])
sum_last = lemma(
    "", [], implies(a <= b, equal(SUM(F, a, b), SUM(F, a, b - 1) + F[b])), [_sum, _sum_of(n=b - a + 1)]
)
_joined = induction(
    n,
    [a <= b + 1],
    equal(SUM(F, a, b + n), SUM(F, a, b) + SUM(F, b + 1, b + n)),
    [sum_last(b=b + n + 1), sum_last(a=b + 1, b=b + n + 1)],
    [sum_empty(a=b + 1)],
)

# The sum of the terms before n, counted from 0 in either direction. Any sum is a difference of two of these.
before = function("before", "", [F, n], SUM(F, 0, n - 1) - SUM(F, n, -1))
sum_as_difference = lemma(
    "",
    [],
    implies(a <= b + 1, equal(SUM(F, a, b), before(F, b + 1) - before(F, a))),
    [
        before.unfolded,
        _joined(a=0, b=a - 1, n=b - a + 1),
        _joined(b=-1, n=b + 1),
        _joined(n=-1 - b),
        sum_empty.on(SUM(F, a, b)),
    ],
)
one_more = lemma(
    "",
    [],
    equal(before(F, n + 1), before(F, n) + F[n]),
    [sum_as_difference(a=n, b=n), sum_last(a=n, b=n), sum_empty(a=n, b=n - 1)],
)

_all, _all_of = _unfolding(FOR_ALL_DEFINITIONS, FOR_ALL)
all_last = lemma(
    "",
    [],
    equal(FOR_ALL(F, a, b), (b < a) | (FOR_ALL(F, a, b - 1) & (F[b] >= 1))),
    [_all, _all_of(n=b - a + 1)],
)
_each = induction(n, [FOR_ALL(F, a, a + n - 1), within(i, a, a + n - 1)], F[i] >= 1, [all_last(b=a + n)])
all_at = lemma("", [], implies(FOR_ALL(F, a, b) & within(i, a, b), F[i] >= 1), [_each(n=b - a + 1)])

# The last index at which a "for all" fails, if it does. To prove the claim there is to prove it everywhere.
_worst = recursive(
    "exception", "", [F, a, n], Sort.INT, a, lambda earlier: if_else(F[a + n - 1] >= 1, earlier, a + n - 1)
)


def exception(quantified: Term) -> Term:
    sequence, low, high = quantified.args
    return _worst(sequence, low, high - low + 1)


def _holds_or_fails(quantified: Term) -> Term:
    index = exception(quantified)
    return quantified | (within(index, *quantified.args[1:]) & (F[index] < 1))


_fails = induction(
    n,
    [],
    _holds_or_fails(FOR_ALL(F, a, a + n - 1)),
    [all_last(b=a + n), _worst.definition(n=n + 1)],
    [all_last(b=a - 1)],
)
all_unless = lemma("", [], _holds_or_fails(FOR_ALL(F, a, b)), [_fails(n=b - a + 1), all_last])


def written_out(sequence: Term, index: Operand) -> Iterator[Theorem]:
    """The definition of this entry, if the sequence came from a binder."""
    if lifted := lifted_of(sequence):
        values: dict[Term, Operand] = dict(zip(sequence.data.parameters, sequence.args, strict=True))
        yield instance(lifted.definition, values | {lifted.index: index})


def on_entries(pool: Pool) -> Iterator[Theorem]:
    for term in pool.uses_of("at"):
        yield from written_out(*term.args)


def on_sums(pool: Pool) -> Iterator[Theorem]:
    """Sums of one sequence are differences of the same totals, and ends that are close differ by terms."""
    algebra, groups = pool.algebra, dict[str, list[Term]]()
    yield from _relettered(pool)
    for term in pool.uses_of("apply", SUM):
        groups.setdefault(algebra.text(term.args[0]), []).append(term)
    for group in groups.values():
        sequence = group[0].args[0]
        ends = {algebra.text(end): end for term in group for end in (term.args[1], term.args[2] + 1)}
        steps = {
            algebra.text(low + step): algebra.term(algebra.polynomial(low + step))
            for low, high in permutations(ends.values(), 2)
            if 0 < (gap := algebra.constant_gap(high, low) or 0) <= MOST_TERMS
            for step in range(int(gap))
        }
        yield from (one_more(F=sequence, n=index).theorem for index in steps.values())
        for term in group:
            values = dict(zip("Fab", term.args, strict=True))
            yield sum_empty(**values).theorem
            if steps or len(group) > 1:
                yield sum_as_difference(**values).theorem
            if (lifted := lifted_of(sequence)) and lifted.body.op == "var" and sequence.args:
                yield _constant_sum(lifted.index)(c=sequence.args[0], a=values["a"], b=values["b"]).theorem


def _relettered(pool: Pool) -> Iterator[Theorem]:
    """Two sums that differ only in the letter of their index are equal."""
    firsts: dict[object, Symbol] = {}
    for term in pool.uses_of("apply", SUM):
        if lifted := lifted_of(sequence := term.args[0]):
            shape = substitute(lifted.body, {lifted.index: _index})
            symbol = firsts.setdefault((shape, *map(pool.algebra.text, sequence.args)), sequence.data)
            if symbol is not sequence.data:
                values = dict(zip((*symbol.parameters, a, b), (*sequence.args, *term.args[1:]), strict=True))
                yield instance(_same_sum(sequence.data, symbol).theorem, values)


@cache
def _same_sum(one: Symbol, other: Symbol) -> Lemma:
    both = one(*one.parameters), other(*one.parameters)
    by_count = induction(
        n,
        [],
        equal(*(SUM(each, a, a + n - 1) for each in both)),
        [*(sum_last(F=each, b=a + n) for each in both), *(_entry(each, a + n) for each in both)],
        [sum_empty(F=each, b=a - 1) for each in both],
    )
    facts = [by_count(n=b - a + 1), *(sum_empty(F=each) for each in both)]
    return lemma("", [], equal(*(SUM(each, a, b) for each in both)), facts)


def _entry(sequence: Term, index: Term) -> Lemma:
    return Lemma(lambda: next(written_out(sequence, index)))


@cache
def _constant_sum(index: Term) -> Lemma:
    same = sequence_of(index, c)
    by_count = induction(
        n,
        [],
        equal(SUM(same, a, a + n - 1), n * c),
        [sum_last(F=same, b=a + n), _entry(same, a + n)],
        [sum_empty(F=same, b=a - 1)],
    )
    return lemma(
        "", [], implies(a <= b + 1, equal(SUM(same, a, b), (b - a + 1) * c)), [by_count(n=b - a + 1)]
    )


def quantifiers(formula: Term, *, known: bool) -> Iterator[tuple[Term, bool]]:
    """Each "for all" in a formula that is known, or else wanted, and whether it is then known itself."""
    if formula.op == "apply" and formula.data is FOR_ALL:
        yield formula, known
    elif formula.op in ("and", "or", "=>", "not", "=", "ite") and formula.sort is Sort.BOOL:
        for place, part in enumerate(formula.args):
            either = formula.op == "=" or (formula.op, place) == ("ite", 0)
            flipped = formula.op in ("=>", "not") and place == 0
            for side in (True, False) if either else (known != flipped,):
                yield from quantifiers(part, known=side)


def to_show(quantified: Term) -> Iterator[Theorem]:
    yield all_unless(**dict(zip("Fab", quantified.args, strict=True))).theorem
    yield from written_out(quantified.args[0], exception(quantified))


_index = integer("index")


@lru_cache(maxsize=1 << 10)
def _patterns_of(quantified: Term) -> tuple[list[Term], frozenset[Term]]:
    """The parts of its claim that hold the index, and the variables that must stay."""
    claim = claim_at(quantified, _index)
    return patterns_with(_index, claim), variables_of(claim) - {_index}


def to_use(quantified: Term, pool: Pool) -> Iterator[Theorem]:
    """The claim at each index of which the step speaks."""
    ways = pool.matches(*_patterns_of(quantified))
    for index in [way[_index] for way in ways if _index in way] or [as_term(quantified.args[1])]:
        yield all_at(**dict(zip("Fab", quantified.args, strict=True)), i=index).theorem
        yield from written_out(quantified.args[0], index)
