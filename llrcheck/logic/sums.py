"""Finite sums, bounded "for all", and their lemmas, each by induction.

The logic has no quantifiers. So a lemma that needs a fact at every index is a function here: it takes
the facts that prove the case of the index `i`, and runs the induction for that sum.
"""

from collections.abc import Callable, Iterable, Sequence

from .algebra import power
from .binders import SUM
from .kernel.terms import Operand, Sort, Term, all_of, as_term, equal, implies, substitute, variable, within
from .prover.ranges import sum_empty, sum_last
from .tactics import Fact, Function, Lemma, induction, integer, lemma, real, recursive

F, G = variable("F", Sort.REALS), variable("G", Sort.REALS)
i, n, c = integer("i"), integer("n"), real("c")
Relation = Callable[[Term, Term], Term]

total = recursive(
    "total", r"\sum_{\ell \lt #n} #F[\ell]", [F, n], Sort.REAL, 0, lambda before: before + F[n - 1]
)
total_empty = lemma("", [n <= 0], equal(total(F, n), 0), [total.definition])
total_step = lemma("", [n >= 0], equal(total(F, n + 1), total(F, n) + F[n]), [total.definition(n=n + 1)])
total_is_sum = lemma(
    "",
    [],
    equal(total(F, n), SUM(F, 0, n - 1)),
    [
        induction(
            n,
            [],
            equal(total(F, n), SUM(F, 0, n - 1)),
            [total_step, sum_last(F=F, a=0, b=n)],
            [total_empty(n=0), sum_empty(F=F, a=0, b=-1)],
        ),
        total_empty,
        sum_empty(F=F, a=0, b=n - 1),
    ],
)


def at_most(left: Term, right: Term) -> Term:
    return left <= right


def walk(
    given: Sequence[Term],
    low: Operand,
    high: Operand,
    left: Term,
    relation: Relation,
    right: Operand,
    by: Iterable[Fact],
) -> Lemma:
    """From low to high, `left` gains as much as `right`, or no more, as it does from each i to i + 1."""

    def gain(term: Operand) -> Term:
        return as_term(term) - substitute(as_term(term), {i: low})

    claim = relation(gain(left), gain(right))
    return induction(i, [*given, as_term(low) >= 0, within(i, low, high)], claim, by)(i=high)


def split(summands: Term, low: Operand, high: Operand) -> Term:
    """The sum over low ≤ i < high. As a difference of totals, it splits at any point with no more ado."""
    return total(summands, high) - total(summands, low)


def compare(
    given: Sequence[Term],
    summands: Term,
    others: Term,
    low: Operand,
    high: Operand,
    by: Iterable[Fact],
    *,
    factor: Operand = 1,
    shift: int = 0,
) -> Lemma:
    """Σ summands[i] ≤ factor·Σ others[i + shift], term by term."""
    inside = all_of(*given, within(i, low, high - 1), i >= 0)
    termwise = lemma("", [], implies(inside, summands[i] <= factor * others[i + shift]), by)
    steps = [termwise, total_step(F=summands, n=i), total_step(F=others, n=i + shift)]
    return walk(given, low, high, total(summands, i), at_most, factor * total(others, i + shift), steps)


def reflect(given: Sequence[Term], summands: Term, others: Term, count: Term, by: Iterable[Fact]) -> Lemma:
    """Two totals agree if the terms of one are those of the other, backwards."""
    inside = all_of(*given, within(i, 0, count - 1))
    termwise = lemma("", [], implies(inside, equal(summands[i], others[count - 1 - i])), by)
    steps = [termwise, total_step(F=summands, n=i), total_step(F=others, n=count - 1 - i)]
    facts = [walk(given, 0, count, total(summands, i), equal, -total(others, count - i), steps)]
    claim = implies(all_of(*given), equal(total(summands, count), total(others, count)))
    return lemma("", [], claim, [*facts, total_empty.on(total(F, n))])


def geometric(
    given: Sequence[Term],
    summands: Term,
    low: Operand,
    high: Operand,
    by: Iterable[Fact],
    *,
    scale: Term,
    rate: Term,
    start: Term,
    slope: int,
) -> Lemma:
    """The sum of a run with scale·summands[i] = r^e - r^(e+2), e = start + slope·i, for slope 0, 2 or -2."""
    exponent = start + slope * i if slope else start
    here, there = power(rate, exponent), power(rate, exponent + 2)
    inside = all_of(*given, within(i, low, high - 1))
    termwise = lemma("", [], implies(inside, equal(scale * summands[i], here - there)), by)
    closed = {0: i * (here - there), 2: -here, -2: there}[slope]
    return walk(
        given, low, high, scale * total(summands, i), equal, closed, [termwise, total_step(F=summands, n=i)]
    )


class ForAll:
    """The predicate "`entry` holds at i = 0, ..., n-1", with the rules to prove it and to use it."""

    def __init__(self, name: str, latex: str, parameters: Sequence[Term], entry: Term) -> None:
        def step(before: Term) -> Term:
            return before & substitute(entry, {i: n - 1})

        self._function: Function = recursive(name, latex, [*parameters, n], Sort.BOOL, all_of(), step)
        self._entry, self._parameters = entry, parameters
        whole, self._step = self(*parameters, n), self._function.definition(n=n + 1)
        # At any one index: takes the parameters, n and i.
        self.entry = induction(n, [whole, within(i, 0, n - 1)], entry, [self._step])

    def __call__(self, *arguments: Operand) -> Term:
        return self._function(*arguments)

    def prove(self, title: str, given: Sequence[Term], claim: Term, by: Iterable[Fact]) -> Lemma:
        """`claim` is this predicate of some arguments, and `by` proves its entry at any i in range."""
        *arguments, count = claim.args
        values = dict(zip(self._parameters, arguments, strict=True))
        entry = lemma(
            "", [], implies(all_of(*given, within(i, 0, count - 1)), substitute(self._entry, values)), by
        )
        named = {name.data.name: value for name, value in values.items()}

        def unfold(at: Operand) -> Lemma:
            return self._function.definition(**named, n=at)

        prefix = induction(i, [*given, i <= count], self(*arguments, i), [entry, unfold(i + 1)], [unfold(0)])
        return lemma(title, given, claim, [prefix(i=count), unfold(count)])


at_least = ForAll("at least", r"#F \;\succeq_{#n}\; #c", [F, c], F[i] >= c)
below = ForAll("below", r"#F \;\preceq_{#n}\; #c \cdot #G", [F, G, c], F[i] <= c * G[i])
