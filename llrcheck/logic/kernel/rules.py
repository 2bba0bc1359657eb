"""The kernel: the only code that can make a `Theorem`.

    LEDGER            the axioms: two for exp and one for ln
    deduce            a quantifier-free step that z3 finds to follow from listed theorems
    instantiate       put terms for variables
    induct            induction on the natural numbers
    define            a new function, from those defined before it
    define_recursive  a new function, by primitive recursion
    assume            a named assumption, which everything that uses it inherits

A theorem says: if its assumptions hold, so does its formula, for all values of its variables.
Functions are total, so x/0 is some number of which nothing is known. `well_defined` keeps such numbers
out of each step's formula, and `domain` out of the definitions under a statement's.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any

from . import smt
from .evaluation import DEFINITIONS, Definition, holds
from .terms import (
    Operand,
    Sort,
    Symbol,
    Term,
    all_of,
    as_term,
    equal,
    exp,
    if_else,
    implies,
    ln,
    minimum,
    substitute,
    subterms,
    variable,
    variables_of,
    within,
)  # fmt: skip

Example = Mapping[Term, Any]
_TRUE = all_of()
_SEAL = object()


class Refused(Exception):
    """A rule does not apply, or the solver did not confirm a step."""


@dataclass(frozen=True)
class Assumption:
    name: str
    formula: Term
    fixed: frozenset[Term]  # the variables for which it is assumed of one value, not of all


@dataclass(frozen=True, eq=False, repr=False)
class Theorem:
    """Under its assumptions, the hypotheses imply the conclusion, for all values of their variables."""

    hypotheses: tuple[Term, ...]
    conclusion: Term
    assumptions: frozenset[Assumption]
    rule: str
    premises: tuple[Theorem, ...]
    title: str  # for readers; it has no meaning here
    example: Example  # values that satisfy the hypotheses
    script: str  # what the solver was asked
    seal: list[object] = field(default_factory=list)

    def __post_init__(self) -> None:
        # A seal is spent when used, so dataclasses.replace cannot forge a theorem either.
        if not self.seal or self.seal.pop() is not _SEAL:
            raise Refused("only the kernel's rules make theorems")

    @cached_property
    def formula(self) -> Term:
        return _under(self.hypotheses, self.conclusion)


def deduce(
    hypotheses: Sequence[Term], conclusion: Term, facts: Sequence[Theorem], example: Example, title: str = ""
) -> Theorem:
    """The hypotheses imply the conclusion, since the facts, as they stand, leave no other case."""
    _require_example(hypotheses, example)
    formula = _under(hypotheses, conclusion)
    script = smt.query([fact.formula for fact in _theorems(facts)], all_of(well_defined(formula), formula))
    answer = smt.solve(script)
    if answer != "unsat":
        reason = "does not follow from what it cites" if answer == "sat" else "is past the solver's limit"
        raise Refused(f"the step {title or repr(conclusion)} {reason}")
    return _theorem("solver", conclusion, facts, title, hypotheses, example, script)


def instantiate(theorem: Theorem, values: Mapping[Term, Operand]) -> Theorem:
    """The formula with terms in place of variables, wherever those terms are well defined."""
    terms = {name: as_term(value) for name, value in values.items()}
    for name, term in terms.items():
        _require_general(name, [theorem])
        if not name.sort.admits(term.sort):
            raise Refused(f"{term} is not of the sort of {name}")
    formula = substitute(theorem.formula, terms)
    return _theorem("instance", _guarded([well_defined(term) for term in terms.values()], formula), [theorem])


def induct(n: Term, claim: Term, base: Theorem, step: Theorem) -> Theorem:
    """From claim(0), and n ≥ 0 and claim(n) ⇒ claim(n+1), conclude n ≥ 0 ⇒ claim(n)."""
    _require_general(n, [base, step])
    if n.sort is not Sort.INT:
        raise Refused(f"induction needs an integer, and {n} is not one")
    if base.formula is not substitute(claim, {n: 0}):
        raise Refused("the base case is not the claim at 0")
    if step.formula is not implies((n >= 0) & claim, substitute(claim, {n: n + 1})):
        raise Refused("the step does not lead from the claim at n to the claim at n + 1")
    return _theorem("induction", implies(n >= 0, claim), [base, step])


def define(symbol: Symbol, body: Term, index: Term | None = None) -> Theorem:
    """symbol(parameters) = body. With an index it defines a sequence: symbol(parameters)[index] = body."""
    if index is None:
        return _definition(symbol, symbol(*symbol.parameters), body, Definition(body))
    if index.sort is not Sort.INT:
        raise Refused(f"the index of {symbol.name} must be an integer")
    return _definition(symbol, symbol(*symbol.parameters)[index], body, Definition(body, index=index))


def define_recursive(symbol: Symbol, n: Term, base: Operand, step: Term) -> Theorem:
    """`base` for n ≤ 0, and else `step`, which may use the symbol at n - 1 with all else unchanged."""
    if n not in symbol.parameters or n.sort is not Sort.INT:
        raise Refused(f"{symbol.name} must recurse on one of its integer parameters")
    head, previous = symbol(*symbol.parameters), variable("previous", symbol.sort)
    unrolled = substitute(step, {substitute(head, {n: n - 1}): previous})
    definition = Definition(unrolled, counter=n, base=as_term(base), previous=previous)
    return _definition(symbol, head, if_else(n <= 0, base, step), definition)


def assume(
    name: str, hypotheses: Sequence[Term], conclusion: Term, for_all: Sequence[Term], example: Example
) -> Theorem:
    """Taken on trust, for all values of `for_all`. Any other variable in it is fixed from then on."""
    _require_example(hypotheses, example)
    formula = _under(hypotheses, conclusion)
    _require_defined(formula)
    assumption = Assumption(name, formula, variables_of(formula) - frozenset(for_all))
    given = (tuple(hypotheses), conclusion, frozenset([assumption]))
    return Theorem(*given, "assumption", (), name, dict(example), "", [_SEAL])


def require_proof_of(
    theorem: Theorem, hypotheses: Sequence[Term], conclusion: Term, defined: Theorem | None = None
) -> None:
    """A theorem proves a statement only if it is that very formula, for all values of its variables.

    `defined` is the theorem of the formula's `domain`, if it has one.
    """
    if _theorems([theorem])[0].formula is not _under(hypotheses, conclusion):
        raise Refused("the proof is of another formula")
    if hypotheses and theorem.hypotheses != tuple(hypotheses):
        raise Refused("the proof has no example of the statement's hypotheses")
    for name in variables_of(theorem.formula):
        _require_general(name, [theorem])
    needed = domain(theorem.formula)
    if needed is not None and (
        not defined or _theorems([defined])[0].formula is not needed or defined.assumptions
    ):
        raise Refused("a function may be used where it is not defined")


def domain(formula: Term) -> Term | None:
    """What it takes for the definitions under a well-defined formula to be well defined too, if anything."""
    own, whole = well_defined(formula), well_defined(formula, deep=True)
    return None if whole is own else implies(own, whole)


@lru_cache(maxsize=1 << 16)
def well_defined(term: Term, *, deep: bool = False) -> Term:
    """No denominator is zero, and every modulus and argument of ln is positive, read left to right."""
    parts = [well_defined(arg, deep=deep) for arg in term.args]
    if term.op in ("and", "=>"):
        parts = [_guarded(term.args[:i], part) for i, part in enumerate(parts)]
    elif term.op == "or":
        parts[1] = _guarded([~term.args[0]], parts[1])
    elif term.op == "ite":
        parts[1:] = _guarded([term.args[0]], parts[1]), _guarded([~term.args[0]], parts[2])
    elif term.op in ("/", "div", "mod", "ln"):
        last = term.args[-1]
        if not (last.op == "const" and last.data > 0):
            parts.append(~equal(last, 0) if term.op == "/" else last > 0)
    elif term.op == "apply" and deep:
        parts.append(substitute(_inside(term.data), dict(zip(term.data.parameters, term.args, strict=True))))
    return all_of(*(part for part in parts if part is not _TRUE))


@cache
def _inside(symbol: Symbol) -> Term:
    """Its definition is well defined at k, a new variable for each index, or each level of a recursion."""
    definition, k = DEFINITIONS[symbol], variable("k", Sort.INT)
    n, base, previous = definition.counter, definition.base, definition.previous
    if n is None or base is None or previous is None:
        entry = well_defined(definition.body, deep=True)
        return entry if definition.index is None else substitute(entry, {definition.index: k})
    level = well_defined(if_else(n <= 0, base, definition.body), deep=True)
    at_k = {n: k, previous: substitute(symbol(*symbol.parameters), {n: k - 1})}
    return _guarded([within(k, minimum(n, 0), n)], substitute(level, at_k))


def _definition(symbol: Symbol, head: Term, value: Term, definition: Definition) -> Theorem:
    inputs = [*symbol.parameters, *([] if definition.index is None else [definition.index])]
    if symbol in DEFINITIONS:
        raise Refused(f"{symbol.name} is already defined")
    if any(name.op != "var" for name in inputs) or len(set(inputs)) != len(inputs):
        raise Refused(f"the parameters of {symbol.name} must be distinct variables")
    if not variables_of(value) <= set(inputs):
        raise Refused(f"the definition of {symbol.name} uses a variable that is not a parameter")
    if not head.sort.admits(value.sort):
        raise Refused(f"the definition of {symbol.name} is of the wrong sort")
    for part in (definition.body, definition.base):  # the symbol is not defined yet, so this bars circles
        if part is not None:
            _require_defined(part)
    DEFINITIONS[symbol] = definition
    return _theorem("definition", _guarded([well_defined(value)], equal(head, value)), title=symbol.name)


def _require_defined(term: Term) -> None:
    for part in subterms(term):
        if part.op == "apply" and part.data not in DEFINITIONS:
            raise Refused(f"{part.data.name} is used before it is defined")


def _require_general(name: Term, theorems: Sequence[Theorem]) -> None:
    if name.op != "var":
        raise Refused(f"{name} is not a variable")
    for theorem in _theorems(theorems):
        for assumption in theorem.assumptions:
            if name in assumption.fixed:
                raise Refused(f"{name} is fixed by the assumption {assumption.name}")


def _require_example(hypotheses: Sequence[Term], example: Example) -> None:
    """Contradictory hypotheses imply anything, so they must be seen to hold once."""
    for hypothesis in hypotheses:
        if not (variables_of(hypothesis) <= example.keys() and holds(hypothesis, example)):
            raise Refused(f"the example does not satisfy the hypothesis {hypothesis}")


def _theorems(values: Sequence[Theorem]) -> tuple[Theorem, ...]:
    if any(type(value) is not Theorem for value in values):
        raise Refused("a premise is not a theorem")
    return tuple(values)


def _under(hypotheses: Sequence[Term], conclusion: Term) -> Term:
    return implies(all_of(*hypotheses), conclusion) if hypotheses else conclusion


def _guarded(conditions: Sequence[Term], formula: Term) -> Term:
    return formula if formula is _TRUE else _under([c for c in conditions if c is not _TRUE], formula)


def _theorem(
    rule: str,
    conclusion: Term,
    premises: Sequence[Theorem] = (),
    title: str = "",
    hypotheses: Sequence[Term] = (),
    example: Example | None = None,
    script: str = "",
) -> Theorem:
    inherited: frozenset[Assumption] = frozenset().union(*(premise.assumptions for premise in premises))
    given = (tuple(hypotheses), conclusion, inherited)
    return Theorem(*given, rule, _theorems(premises), title, dict(example or {}), script, [_SEAL])


_a, _b = variable("a", Sort.REAL), variable("b", Sort.REAL)
LEDGER = (
    _theorem("axiom", equal(exp(_a + _b), exp(_a) * exp(_b)), title="exp turns sums into products"),
    _theorem("axiom", exp(_a) >= 1 + _a, title="exp lies above its tangent at 0"),
    _theorem("axiom", implies(_a > 0, equal(exp(ln(_a)), _a)), title="ln is the inverse of exp"),
)
