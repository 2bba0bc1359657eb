"""Proving that a theorem uses its functions only where they are defined. Nothing here is trusted."""

from collections.abc import Iterator

from . import algebra
from .kernel import rules
from .kernel.rules import Refused, Theorem
from .kernel.terms import Term, subterms
from .tactics import match

_TITLE = "Each function is used where it is defined"


def prove_domain(theorem: Theorem) -> Theorem | None:
    """From the signs of exp and ln, and from each lower bound on a function that the proof has shown."""
    goal = rules.domain(theorem.formula)
    if goal is None:
        return None
    known = [
        (term, step) for step in _steps(theorem) if not step.assumptions for term in _bounded(step.conclusion)
    ]
    facts: dict[Term, Theorem] = {}
    for term in subterms(*_denominators(goal)):
        for fact in _signs(term, known):
            facts.setdefault(fact.formula, fact)
    try:
        return rules.deduce([], goal, list(facts.values()), {}, _TITLE)
    except Refused:
        raise Refused(
            "a definition may divide by zero here, or take a modulus or ln that is not positive; "
            "add a hypothesis, or cite a lemma f(…) > 0"
        ) from None


def _signs(term: Term, known: list[tuple[Term, Theorem]]) -> Iterator[Theorem]:
    if term.op == "exp":
        yield algebra.exp_positive(a=term.args[0]).theorem
    if term.op in ("*", "/"):
        rule = algebra.positive_product if term.op == "*" else algebra.positive_quotient
        yield rule(a=term.args[0], b=term.args[1]).theorem
    if term.op == "ln":
        yield from (algebra.exp_ln(a=term.args[0]).theorem, algebra.exp_zero.theorem)
    for pattern, step in known:
        if match(pattern, term, found := dict[Term, Term]()):
            yield rules.instantiate(step, found)


def _denominators(condition: Term) -> Iterator[Term]:
    """A condition is made of d ≠ 0 and d > 0, joined by `and` and under guards."""
    if condition.op in ("and", "=>"):
        for part in condition.args[condition.op == "=>" :]:
            yield from _denominators(part)
    else:
        yield condition


def _bounded(formula: Term) -> Iterator[Term]:
    """The functions that it bounds from below by a constant."""
    if formula.op in ("and", "=>"):
        for part in formula.args[formula.op == "=>" :]:
            yield from _bounded(part)
    elif formula.op in (">", ">=", "<", "<="):
        large, small = formula.args if formula.op.startswith(">") else formula.args[::-1]
        if large.op in ("apply", "at") and small.op == "const":
            yield large


def _steps(theorem: Theorem) -> list[Theorem]:
    """Those that it rests on, apart from instances, which say less than their premises."""
    seen, stack = {theorem: None}, [theorem]
    while stack:
        new = dict.fromkeys(premise for premise in stack.pop().premises if premise not in seen)
        seen |= new
        stack += new
    return [step for step in seen if step.rule != "instance"]
