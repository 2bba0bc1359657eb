"""One step: gather the instances of what it cites, find those that it needs, and hand them to the kernel."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...exact.balls import Ambiguous, precision
from ..algebra import exp_positive, exp_zero
from ..allowance import Allowance, Spent
from ..kernel import rules
from ..kernel.evaluation import BITS, Evaluator, scope_of
from ..kernel.rules import Example, Refused, Theorem
from ..kernel.terms import Sort, Term, all_of, implies, variables_of
from ..tactics import Everywhere, Fact, Function, Lemma, instance, search_values
from . import products, ranges
from .matching import Pool, patterns_in
from .polynomials import Algebra

_TRUE = all_of()
_MOST_TRIALS = 3000
_MOST_OPERATIONS = 20_000  # for one formula at one point
_MOST_SECONDS = 2  # the search only words the refusal of a false step, so no status depends on the clock
_AWKWARD: dict[Sort, tuple[Any, ...]] = {
    Sort.BOOL: (True, False),
    Sort.INT: (1, 0, 2, 3, -1, 5),
    Sort.REAL: (Fraction(1, 2), 1, 0, Fraction(1, 100), Fraction(99, 100), 3, -1),
    Sort.INTS: ((0, 1), (1,), (2, -1, 0)),
    Sort.REALS: ((Fraction(1, 2), 0, Fraction(1, 4)), (1, 2), (0,), (-1, 3)),
}


@dataclass(frozen=True)
class Goal:
    hypotheses: tuple[Term, ...]
    claim: Term
    background: tuple[Fact, ...]  # known to every step under these hypotheses
    place: str  # how a message names the step

    @property
    def formula(self) -> Term:
        return implies(all_of(*self.hypotheses), self.claim) if self.hypotheses else self.claim


class Method(Fact):
    """A way to prove a step that needs steps of its own, such as comparing two sums term by term."""

    facts: tuple[Fact, ...] = ()  # what those steps cite

    def theorems(self, goal: Goal) -> Iterable[Theorem]:
        """What its own steps show. The goal must follow from these."""
        raise NotImplementedError


def prove(
    goal: Goal,
    facts: Sequence[Fact],
    *,
    known: Iterable[Theorem] = (),
    title: str = "",
    example: Example | None = None,
    thorough: bool = True,
) -> Theorem:
    """The goal's formula. Only with an example does the theorem list its hypotheses as such."""
    known = [*known, *(found for fact in facts if isinstance(fact, Method) for found in fact.theorems(goal))]
    gathered = _Gathered(goal)
    cited = [gathered.cite(fact) for fact in facts if not isinstance(fact, Method)]
    for fact in goal.background:
        gathered.cite(fact, closing=False)
    everything = [*known, *gathered.finish()]

    def deduce(premises: Sequence[Theorem]) -> Theorem:
        # A citation stays a premise even if it is idle, so that no report depends on the solver's choices.
        idle = [group[-1] for group in [*cited, *([each] for each in known)] if not {*group} & {*premises}]
        return _deduce(goal, [*premises, *idle], title, example)

    defined = rules.well_defined(goal.formula)
    whole = goal.formula if defined is _TRUE else defined & goal.formula
    reason = "does not follow from what it cites"
    for needed in products.needed(gathered.pool.algebra, whole, goal.claim, everything):
        if needed is None and not thorough:
            break
        try:
            return deduce(everything if needed is None else needed)
        except Refused as refusal:
            reason = "is past the solver's limit" if "limit" in str(refusal) else reason
    if thorough:
        refute(goal)
    raise Refused(f"{goal.place} {reason}, though no values were found that break it")


def restate(
    goal: Goal, known: list[Theorem], facts: Sequence[Fact], title: str = "", example: Example | None = None
) -> Theorem:
    """A goal that follows from `known` by adding. The facts may be needed to keep its denominators from 0."""
    try:
        if rules.well_defined(goal.formula) is _TRUE:
            return _deduce(goal, known, title, example)
    except Refused:
        pass  # the longer way says why
    lemmas = [fact for fact in facts if not isinstance(fact, Method)]
    try:
        return prove(goal, (), known=known, title=title, example=example, thorough=not lemmas)
    except Refused:
        if not lemmas:
            raise
    return prove(goal, lemmas, known=known, title=title, example=example)


def _deduce(goal: Goal, premises: list[Theorem], title: str, example: Example | None) -> Theorem:
    if example is None:
        return rules.deduce([], goal.formula, premises, {}, title)
    return rules.deduce(goal.hypotheses, goal.claim, premises, example, title)


def refute(goal: Goal) -> None:
    """Refuse the goal if some small values break it."""
    values = search_values(
        [*goal.hypotheses, ~goal.claim], _AWKWARD, _MOST_TRIALS, _MOST_SECONDS, _holds_briefly
    )
    if values is not None:
        shown = ", ".join(f"{name.data.name} = {_shown(value)}" for name, value in values.items())
        raise Refused(f"{goal.place} is false{f' at {shown}' if shown else ''}")


def _holds_briefly(formula: Term, values: Example) -> bool:
    """False too if it is hard to tell: small values can still make a sum of 10^18 terms."""
    allowance, scope = Allowance(_MOST_OPERATIONS), scope_of(values)
    with precision(BITS):
        for exact in (False, True):
            with suppress(Ambiguous, Spent):
                return bool(allowance.charging(Evaluator(exact=exact)).stage(formula, scope))
    return False


def _shown(value: Any) -> str:
    return f"({', '.join(map(str, value))}, and so on again)" if isinstance(value, tuple) else str(value)


class _Gathered:
    """Each citation is matched against the goal, and against the instances of those before it."""

    def __init__(self, goal: Goal) -> None:
        self.pool = Pool(Algebra())
        self._theorems: dict[Term, Theorem] = {}
        self._quantifiers = dict.fromkeys(ranges.quantifiers(goal.formula, known=False))
        self._hypotheses, self._letters = goal.hypotheses, variables_of(goal.formula)
        self._closed = (0, 0)  # how much there was when it was last closed
        self.pool.add(goal.formula)
        self._close()

    def cite(self, fact: Fact, *, closing: bool = True) -> list[Theorem]:
        instances = self._add(self._instances(fact))
        for each in instances:
            self._quantifiers |= dict.fromkeys(ranges.quantifiers(each.formula, known=True))
        if closing:
            self._close()
        return instances

    def finish(self) -> list[Theorem]:
        self._close()
        for term in self.pool.uses_of("exp"):
            self._add([exp_positive(a=term.args[0]).theorem])
        if self.pool.uses_of("exp"):
            self._add([exp_zero.theorem])
        return list(self._theorems.values())

    def _instances(self, fact: Fact) -> Iterator[Theorem]:
        fact = fact.unfolded if isinstance(fact, Function) else fact
        if not isinstance(fact, Lemma | Everywhere):
            raise Refused(f"{fact!r} is not a lemma")
        cited = fact.lemma if isinstance(fact, Everywhere) else fact
        theorem = cited.theorem
        fixed = cited.chosen.union(*(assumption.fixed for assumption in theorem.assumptions))
        patterns = [fact.pattern] if isinstance(fact, Everywhere) else _patterns(theorem.formula)
        ways = self.pool.matches(patterns, fixed)
        if not ways or (isinstance(fact, Lemma) and variables_of(theorem.formula) <= self._letters):
            yield theorem
        yield from (instance(theorem, way) if way else theorem for way in ways)

    def _add(self, theorems: Iterable[Theorem]) -> list[Theorem]:
        added = [self._theorems.setdefault(theorem.formula, theorem) for theorem in list(theorems)]
        for theorem in added:
            self.pool.add(theorem.formula)
        return added

    def _close(self) -> None:
        if self._closed == (state := (self.pool.size, len(self._quantifiers))):
            return
        self._closed = state
        self._add(ranges.on_sums(self.pool))
        self.pool.follow_equal_sequences()
        self._add(ranges.on_entries(self.pool))
        for quantified, known in sorted(self._quantifiers, key=lambda pair: pair[1]):
            if known:
                self._add(ranges.to_use(quantified, self.pool))
            elif quantified not in self._hypotheses:
                self._add(ranges.to_show(quantified))
        self._add(ranges.on_entries(self.pool))


def _patterns(formula: Term) -> list[Term]:
    """Those of the conclusion, and then those of the hypotheses, for the variables that are left."""
    conditions = []
    while formula.op == "=>":
        conditions.append(formula.args[0])
        formula = formula.args[1]
    return list(dict.fromkeys([*patterns_in(formula), *patterns_in(*conditions)]))
