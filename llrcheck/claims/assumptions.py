"""Looking for values at which a proof's assumptions are false. Finding none does not prove them."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod
from random import Random
from typing import Any

from ..exact.balls import Ambiguous, precision
from ..exact.errors import Undecided
from ..logic.allowance import Allowance, Spent
from ..logic.kernel.evaluation import BITS, Evaluator, scope_of
from ..logic.kernel.rules import Theorem
from ..logic.kernel.terms import Sort, Term, all_of, equal, implies, subterms
from ..logic.tactics import SAMPLES, reached
from .instances import check_instances, clauses
from .statement import STATED, Instance, Statement

MAX_TRIALS = 1000  # for each assumption
MAX_INSTANCES = 50
TRIAL_OPERATIONS = 20_000  # in balls; a trial that needs more is passed over
_EXACT_PRICE = 20
_ENTRIES = range(-1, 4)  # at which two sequences are compared


def false_assumption(theorem: Theorem, statement: Statement) -> str:
    """Which assumption is false and where, or nothing.

    Each is tried on its variables' samples, on the statement's instances, and as the proof uses it.
    """
    if not theorem.assumptions:
        return ""
    given = statement.instances
    instances = list(islice(given() if callable(given) else given, MAX_INSTANCES))
    for assumption in sorted(theorem.assumptions, key=lambda each: each.name):
        stated = STATED.get(assumption.formula)
        if stated and stated.instances and (found := check_instances(stated).counterexample):
            return _message(assumption.name, dict(found.at))
    for step in [*reached(theorem), theorem]:
        source = step
        while source.rule == "instance":
            source = source.premises[0]
        if source.rule != "assumption":
            continue
        formula = _by_entries(step.formula)
        names = [term for term in subterms(formula) if term.op == "var"]
        trials = [{name: each[name] for name in names} for each in instances if each.keys() >= set(names)]
        for values in [*trials, *(_samples(names, instances) if step is source else ())]:
            try:
                if not _holds(formula, values):
                    return _message(source.title, {name.data.name: value for name, value in values.items()})
            except (Undecided, Ambiguous, Spent):
                continue
    return ""


def _holds(formula: Term, values: Instance) -> bool:
    scope, allowance = scope_of(values), Allowance(TRIAL_OPERATIONS)
    with precision(BITS):
        try:
            return bool(allowance.charging(Evaluator(exact=False)).stage(formula, scope))
        except Ambiguous:
            return bool(allowance.charging(Evaluator(exact=True), _EXACT_PRICE).stage(formula, scope))


def _samples(names: Sequence[Term], instances: Sequence[Instance]) -> Iterator[Instance]:
    axes = [
        list(dict.fromkeys([*name.data.samples, *SAMPLES[name.sort], *_values_of(name, instances)]))
        for name in names
    ]
    random = Random(0)
    drawn = ([random.choice(axis) for axis in axes] for _ in range(MAX_TRIALS))
    for values in product(*axes) if prod(map(len, axes)) <= MAX_TRIALS else drawn:
        yield dict(zip(names, values, strict=True))


def _values_of(name: Term, instances: Sequence[Instance]) -> list[Any]:
    return [instance[name] for instance in instances if name in instance]


def _by_entries(formula: Term) -> Term:
    """A consequence that can be evaluated: equal sequences are equal at a few indices."""

    def testable(atom: Term) -> Term:
        if atom.op != "=" or atom.args[0].sort not in (Sort.INTS, Sort.REALS):
            return atom
        return all_of(*(equal(atom.args[0][index], atom.args[1][index]) for index in _ENTRIES))

    return all_of(*(implies(all_of(*guards), testable(atom)) for guards, atom in clauses(formula)))


def _message(name: str, at: dict[str, object]) -> str:
    where = ", ".join(f"{variable} = {value}" for variable, value in at.items())
    return f"the assumption “{name}” is false" + f" at {where}" * bool(where)
