"""A short way to write proofs. Nothing here is trusted: it only calls the kernel's rules.

A `Lemma` is a theorem that is checked when first needed, so importing a proof costs nothing.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any

from ..exact.errors import Undecided
from .kernel import rules
from .kernel.evaluation import holds
from .kernel.rules import Example, Refused, Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Symbol,
    Term,
    all_of,
    as_term,
    implies,
    substitute,
    subterms,
    variable,
    variables_of,
)
from .latex import call_latex
from .turns import alone_with

SAMPLES: dict[Sort, tuple[Any, ...]] = {
    Sort.BOOL: (True, False),
    Sort.INT: (1, 0, 2, 3, -1),
    Sort.REAL: (1, 0, Fraction(1, 2), 2, Fraction(1, 100)),
    Sort.INTS: ((0,),),
    Sort.REALS: ((1,), (0,)),
}


def instance(theorem: Theorem, values: Mapping[Term, Operand]) -> Theorem:
    """The kernel's rule, remembered, since a proof asks for the same instances again and again."""
    return _instance(theorem, tuple((name, as_term(value)) for name, value in values.items()))


@lru_cache(maxsize=1 << 14)
def _instance(theorem: Theorem, values: tuple[tuple[Term, Term], ...]) -> Theorem:
    return rules.instantiate(theorem, dict(values))


@lru_cache(maxsize=1 << 10)
def _by_name(formula: Term) -> dict[str, Term]:
    return {name.data.name: name for name in _variables([formula])}


class Fact:
    """What a step may cite."""


class Lemma(Fact):
    """A theorem that is checked when `theorem` is first read."""

    def __init__(self, check: Callable[[], Theorem]) -> None:
        self._check = check
        self._outcome: Theorem | str | None = None
        self.general = self  # the lemma of which this is an instance
        self.chosen: frozenset[Term] = frozenset()  # the variables of the values given to it, which stay

    @property
    def theorem(self) -> Theorem:
        if self._outcome is None:
            with alone_with(self):
                try:
                    self._outcome = self._outcome or self._check()
                except Refused as refusal:  # kept, since a failed search is slow and many steps may cite it
                    self._outcome = str(refusal)
        if isinstance(self._outcome, str):
            raise Refused(self._outcome)
        return self._outcome

    @property
    def checked(self) -> bool:
        return isinstance(self._outcome, Theorem)

    def __call__(self, **values: Operand) -> Lemma:
        """The lemma with these terms in place of the variables so named."""

        def check() -> Theorem:
            named = _by_name(self.theorem.formula)
            if not values.keys() <= named.keys():
                raise Refused(f"{self.theorem.title} has no variable {min(values.keys() - named.keys())}")
            return instance(self.theorem, {named[name]: value for name, value in values.items()})

        special = Lemma(check)
        special.general = self.general
        special.chosen = self.chosen.union(*(variables_of(as_term(value)) for value in values.values()))
        return special

    def on(self, pattern: Term) -> Everywhere:
        """The lemma at each subterm that matches the pattern, in the goal and the facts cited before it."""
        return Everywhere(self, pattern)


@dataclass(frozen=True)
class Everywhere(Fact):
    lemma: Lemma
    pattern: Term


class Function(Fact):
    """A defined symbol. Call it to make a term; cite it, or `unfolded`, to use its definition."""

    def __init__(self, symbol: Symbol, theorem: Theorem, head: Term) -> None:
        self.symbol = symbol
        self.definition = Lemma(lambda: theorem)
        self.unfolded = self.definition.on(head)

    def __call__(self, *arguments: Operand) -> Term:
        return self.symbol(*arguments)

    def at(self, **changes: Operand) -> Term:
        """The function at its own parameters, apart from those named."""
        arguments = [changes.pop(name.data.name, name) for name in self.symbol.parameters]
        if changes:
            raise TypeError(f"{self.symbol.name} has no parameter {min(changes)}")
        return self.symbol(*arguments)


def integer(name: str, latex: str = "", samples: tuple[int, ...] = ()) -> Term:
    """A new integer variable. The samples are tried as examples of hypotheses."""
    return variable(name, Sort.INT, latex, samples)


def real(name: str, latex: str = "", samples: tuple[int | Fraction, ...] = ()) -> Term:
    """A new real variable. The samples are tried as examples of hypotheses."""
    return variable(name, Sort.REAL, latex, samples)


def function(name: str, latex: str, parameters: Sequence[Term], body: Term) -> Function:
    """Define name(parameters) = body. In `latex`, `#x` stands for the argument of the parameter x."""
    symbol = Symbol(name, tuple(parameters), body.sort, latex)
    return Function(symbol, rules.define(symbol, body), symbol(*parameters))


def sequence(name: str, latex: str, parameters: Sequence[Term], index: Term, entry: Term) -> Function:
    """Define name(parameters)[index] = entry, for every integer index."""
    symbol = Symbol(name, tuple(parameters), Sort.REALS, latex or call_latex(name, parameters))
    return Function(symbol, rules.define(symbol, entry, index), symbol(*parameters)[index])


def recursive(
    name: str, latex: str, parameters: Sequence[Term], sort: Sort, base: Operand, step: Callable[[Term], Term]
) -> Function:
    """Recursion on the last parameter, n. `step` is given the value at n - 1."""
    *others, n = parameters
    symbol = Symbol(name, tuple(parameters), sort, latex or call_latex(name, parameters))
    return Function(
        symbol, rules.define_recursive(symbol, n, base, step(symbol(*others, n - 1))), symbol(*parameters)
    )


def lemma(title: str, given: Sequence[Term], claim: Term, by: Iterable[Fact] = ()) -> Lemma:
    """One solver step. Reports list the steps that have a title."""
    facts = list(by)
    return Lemma(
        lambda: rules.deduce(given, claim, _resolve(facts, [claim, *given]), find_example(given), title)
    )


def induction(
    n: Term, given: Sequence[Term], claim: Term, by: Iterable[Fact], base: Iterable[Fact] = ()
) -> Lemma:
    """n ≥ 0 and `given` imply the claim. `by` proves the step from n to n + 1, and `base` the claim at 0."""
    whole = implies(all_of(*given), claim) if given else claim
    start = lemma("", [], substitute(whole, {n: 0}), base)
    step = lemma("", [], implies((n >= 0) & whole, substitute(whole, {n: n + 1})), by)
    return Lemma(lambda: rules.induct(n, whole, start.theorem, step.theorem))


def assumption(name: str, given: Sequence[Term], claim: Term) -> Lemma:
    """A fact taken on trust for all values of its variables. Every report that rests on it says so."""
    return Lemma(lambda: rules.assume(name, given, claim, _variables([claim, *given]), find_example(given)))


def find_example(hypotheses: Sequence[Term]) -> Example:
    """Values that satisfy the hypotheses, from each variable's samples."""
    example = search_values(hypotheses, SAMPLES)
    if example is None:
        raise Refused(f"no sample values satisfy the hypotheses {list(hypotheses)}")
    return example


def search_values(
    hypotheses: Sequence[Term],
    usual: Mapping[Sort, tuple[Any, ...]] = SAMPLES,
    most_trials: float = math.inf,
    seconds: float = math.inf,
    holds: Callable[[Term, Example], bool] = holds,
) -> Example | None:
    """The same, or None. A variable that has no samples of its own takes the usual ones of its sort."""
    names, trials, deadline = _variables(hypotheses), count(), time.process_time() + seconds

    def extensions(example: dict[Term, Any]) -> Iterator[Example]:
        if len(example) == len(names):
            yield example
            return
        name = names[len(example)]
        for value in name.data.samples or usual[name.sort]:
            if next(trials) > most_trials or time.process_time() > deadline:
                return
            wider = example | {name: value}
            ready = (h for h in hypotheses if name in variables_of(h) and variables_of(h) <= wider.keys())
            try:
                fits = all(holds(hypothesis, wider) for hypothesis in ready)
            except Undecided:
                continue
            if fits:
                yield from extensions(wider)

    try:
        possible = all(holds(hypothesis, {}) for hypothesis in hypotheses if not variables_of(hypothesis))
    except Undecided:
        return None
    return next(extensions({}), None) if possible else None


def _variables(terms: Sequence[Term]) -> list[Term]:
    return [term for term in subterms(*terms) if term.op == "var"]


def _resolve(facts: list[Fact], goals: list[Term]) -> list[Theorem]:
    theorems: list[Theorem] = []
    for fact in (fact.unfolded if isinstance(fact, Function) else fact for fact in facts):
        if isinstance(fact, Lemma):
            theorems.append(fact.theorem)
            continue
        if not isinstance(fact, Everywhere):
            raise Refused(f"{fact!r} is not a lemma")
        for term in list(subterms(*goals, *(theorem.formula for theorem in theorems))):
            if match(fact.pattern, term, found := dict[Term, Term]()):
                theorems.append(rules.instantiate(fact.lemma.theorem, found))
    return theorems


def match(pattern: Term, term: Term, found: dict[Term, Term]) -> bool:
    if pattern.op == "var":
        return pattern.sort.admits(term.sort) and found.setdefault(pattern, term) is term
    alike = (pattern.op, pattern.data, len(pattern.args)) == (term.op, term.data, len(term.args))
    return alike and all(match(*pair, found) for pair in zip(pattern.args, term.args, strict=True))


def reached(theorem: Theorem, stops: Callable[[Theorem], bool] = lambda _: False) -> list[Theorem]:
    """What it rests on, each after its own premises, without looking inside a theorem that `stops`."""
    found: dict[Theorem, None] = {}

    def visit(node: Theorem) -> None:
        for premise in node.premises:
            if premise not in found:
                if not stops(premise):
                    visit(premise)
                found[premise] = None

    visit(theorem)
    return list(found)
