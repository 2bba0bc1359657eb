"""Proofs that read as mathematics: hypotheses stated once, and chains of comparisons with their reasons.

    with given(lam > 0):
        absorbed = (
            chain(exp(lam) + 3 * lam, "exp(4λ) absorbs 3λ")
            .at_most(exp(lam) * (1 + 3 * lam), "exp(λ) is at least 1", by=exp_tangent)
            .at_most(exp(lam) * exp(3 * lam), "exp lies above its tangent", by=exp_tangent)
            .equals(exp(4 * lam), by=exp_product)
        )

Nothing here is trusted: each link becomes one step of the kernel.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import FunctionType

from .kernel import rules
from .kernel.rules import Example, Refused, Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Term,
    all_of,
    as_term,
    implies,
    make,
    substitute,
    variable,
    variables_of,
)
from .prover.step import Goal, prove, restate
from .tactics import Fact, Lemma, search_values

Facts = Fact | Iterable[Fact]

_MOST_TRIALS = 20_000


@dataclass(frozen=True)
class Context:
    hypotheses: tuple[Term, ...] = ()
    background: tuple[Fact, ...] = ()


_context = ContextVar("context", default=Context())  # noqa: B039 (it is frozen); each thread has its own


@contextmanager
def given(*hypotheses: Term, using: Facts = ()) -> Iterator[None]:
    """Each step in the block has these hypotheses, after those of the blocks around it.

    `using` are facts that each step knows without citing them, such as that a mass is not negative.
    """
    for hypothesis in hypotheses:
        if not isinstance(hypothesis, Term) or hypothesis.sort is not Sort.BOOL:
            raise TypeError(f"{hypothesis!r} is not a formula; write given(*hypotheses) for a list")
    outer = _context.get()
    token = _context.set(Context((*outer.hypotheses, *hypotheses), (*outer.background, *listed(using))))
    try:
        yield
    finally:
        _context.reset(token)


def listed(facts: Facts) -> tuple[Fact, ...]:
    found = tuple(facts) if isinstance(facts, Iterable) else (facts,)
    for fact in found:
        if isinstance(fact, FunctionType):
            raise TypeError(f"{fact.__name__} must be called before it is cited, as in {fact.__name__}(…)")
        if not isinstance(fact, Fact):
            raise TypeError(f"{fact!r} is not a lemma; cite lemmas, steps and functions")
    return found


class Step(Lemma):
    """A claim under the hypotheses in force. It needs a title to be a statement's proof, or listed in one."""

    def __init__(self, title: str, claim: Term, facts: Facts, why: str = "", context: Context | None = None):
        super().__init__(self._prove)
        if not isinstance(title, str) or not isinstance(claim, Term) or claim.sort is not Sort.BOOL:
            raise TypeError("a step takes a title, which may be empty, and then a formula")
        self.title, self.claim, self.facts, self.why = title, claim, listed(facts), why
        self.context = context or _context.get()
        self.hypotheses = self.context.hypotheses
        self._written = _where_written()

    def _goal(self, claim: Term, part: str = "") -> Goal:
        name = f"the step “{self.title}”" if self.title else "the step"
        return Goal(self.hypotheses, claim, self.context.background, f"{part}{name} at {self._written}")

    def _example(self) -> Example | None:
        return _example(self.hypotheses) if self.title else None

    def _conclude_from(self, theorems: list[Theorem]) -> Theorem:
        return restate(self._goal(self.claim), theorems, self.facts, self.title, self._example())

    def _prove(self) -> Theorem:
        return prove(self._goal(self.claim), self.facts, title=self.title, example=self._example())


def have(title: str, claim: Term, by: Facts = (), why: str = "") -> Step:
    """The claim follows from the cited facts. Each is used wherever it matches, in the order given."""
    return Step(title, claim, by, why)


@dataclass(frozen=True)
class Link:
    relation: str
    term: Term
    why: str
    facts: tuple[Fact, ...]
    written: str


class Chain(Step):
    """Its claim compares its first term with its last."""

    def __init__(self, title: str, start: Term, links: tuple[Link, ...], context: Context) -> None:
        relations = {link.relation for link in links} - {"="}
        if len({relation[0] for relation in relations}) > 1:
            raise TypeError("a chain cannot both rise and fall; split it in two")
        claim = make(min(relations, key=len, default="="), start, links[-1].term if links else start)
        super().__init__(title, claim, [fact for link in links for fact in link.facts], context=context)
        self.start, self.links = start, links

    def equals(self, term: Operand, why: str = "", by: Facts = ()) -> Chain:
        return self._then("=", term, why, by)

    def at_most(self, term: Operand, why: str = "", by: Facts = ()) -> Chain:
        return self._then("<=", term, why, by)

    def less_than(self, term: Operand, why: str = "", by: Facts = ()) -> Chain:
        return self._then("<", term, why, by)

    def at_least(self, term: Operand, why: str = "", by: Facts = ()) -> Chain:
        return self._then(">=", term, why, by)

    def more_than(self, term: Operand, why: str = "", by: Facts = ()) -> Chain:
        return self._then(">", term, why, by)

    def _then(self, relation: str, term: Operand, why: str, by: Facts) -> Chain:
        if not isinstance(why, str):
            raise TypeError("a link takes its reason in words first; cite lemmas with by=")
        link = Link(relation, as_term(term), why, listed(by), _where_written())
        return Chain(self.title, self.start, (*self.links, link), self.context)

    def _prove(self) -> Theorem:
        terms, theorems = [self.start, *(link.term for link in self.links)], []
        for number, link in enumerate(self.links, 1):
            goal = self._goal(make(link.relation, terms[number - 1], link.term))
            name = f"the chain “{self.title}”" if self.title else "the chain"
            place = f"link {number} of {name}{f' ({link.why})' if link.why else ''} at {link.written}"
            theorems.append(prove(replace(goal, place=place), link.facts))
        if len(theorems) == 1 and not self.title:
            return theorems[0]
        if len(theorems) > 1:
            letters, joined = _transitivity(tuple(link.relation for link in self.links), self.claim.op)
            theorems.append(rules.instantiate(joined, dict(zip(letters, terms, strict=True))))
        return self._conclude_from(theorems)


@cache
def _transitivity(relations: tuple[str, ...], overall: str) -> tuple[list[Term], Theorem]:
    """The links join, whatever their terms are. Given this, the solver need not look inside a product."""
    letters = [variable(f"term{number}", Sort.REAL) for number in range(len(relations) + 1)]
    links = map(make, relations, letters, letters[1:])
    return letters, rules.deduce([], implies(all_of(*links), make(overall, letters[0], letters[-1])), [], {})


def chain(start: Operand, title: str = "") -> Chain:
    """Go on with `equals`, `at_most`, `less_than`, `at_least` and `more_than`."""
    if not isinstance(title, str):
        raise TypeError("a chain takes its first term, and then its title")
    return Chain(title, as_term(start), (), _context.get())


class Induction(Step):
    def __init__(self, title: str, n: Term, claim: Term, start: Operand, base: Facts, step: Facts, why: str):
        self.counter, self.start, self.base, self.step = n, as_term(start), listed(base), listed(step)
        super().__init__(title, claim, (*self.base, *self.step), why)

    def _prove(self) -> Theorem:
        n, start, whole = self.counter, self.start, self._goal(self.claim).formula
        if n in variables_of(start):
            raise Refused(f"the induction at {self._written} starts at a value that depends on its counter")
        fixed = tuple(hypothesis for hypothesis in self.hypotheses if n not in variables_of(hypothesis))

        def case(name: str, at: Term, known: list[Term], facts: tuple[Fact, ...]) -> Theorem:
            moved = [substitute(each, {n: at}) for each in self.hypotheses if each not in fixed]
            goal = self._goal(substitute(self.claim, {n: at}), f"the {name} of ")
            return prove(replace(goal, hypotheses=(*fixed, *moved, *known)), facts)

        moving = [hypothesis for hypothesis in self.hypotheses if hypothesis not in fixed]
        so_far = implies(all_of(*moving), self.claim) if moving else self.claim
        first = case("base case", start, [], self.base)
        onward = case("induction step", n + 1, [n >= start, so_far], self.step)
        steps = variable("steps", Sort.INT)
        shifted = substitute(whole, {n: start + steps})

        def restated(formula: Term, theorem: Theorem) -> Theorem:
            goal = replace(self._goal(formula), hypotheses=())
            return restate(goal, [theorem], self.facts)

        base = restated(substitute(shifted, {steps: 0}), first)
        step = restated(
            implies((steps >= 0) & shifted, substitute(shifted, {steps: steps + 1})),
            rules.instantiate(onward, {n: start + steps}),
        )
        counted = rules.instantiate(rules.induct(steps, shifted, base, step), {steps: n - start})
        return self._conclude_from([counted])


def by_induction(
    title: str, n: Term, claim: Term, *, step: Facts, base: Facts = (), start: Operand = 0, why: str = ""
) -> Step:
    """Induction on n, which the hypotheses must keep at `start` or above. `step` leads from n to n + 1.

    For a hypothesis that holds at other values of z too, make the claim `for_all(z, low, high, …)`.
    """
    return Induction(title, n, claim, start, base, step, why)


@cache
def _example(hypotheses: tuple[Term, ...]) -> Example | None:
    return search_values(hypotheses, most_trials=_MOST_TRIALS)


def _where_written() -> str:
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename == __file__:
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"
