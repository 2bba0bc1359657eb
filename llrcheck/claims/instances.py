"""Evaluating a statement's formula at every point of every instance.

Balls evaluate the definitions literally. Where they overlap, exact reals settle the tie.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from flint import arb

from ..exact.balls import Ambiguous, as_fraction, ball_sign, ends, precision
from ..exact.enclosure import Enclosure, outward
from ..exact.errors import InputError, Undecided, quoted
from ..exact.real import Exact
from ..logic.convolution import BALL_SHORTCUTS
from ..logic.kernel.evaluation import BITS, Evaluator, Shortcuts, as_function, running, scope_of
from ..logic.kernel.terms import Sort, Term, all_of, as_term, variables_of
from .findings import Recorded, Relation, Tally, verdict_of
from .shortcuts import CheckedShortcuts
from .statement import Instance, Statement
from .supplied import SuppliedEvaluator, remembered

MAX_POINTS = 10**8
_DIGITS = 12
_FINE_BITS = 1 << 13
_RELATIONS: dict[str, Relation] = {"<=": "<=", ">=": "<=", "<": "<", ">": "<", "=": "="}

Scope = dict[Term, Any]


class Clause(NamedTuple):
    """One thing that a conclusion asserts, and when."""

    guards: tuple[Term, ...]
    atom: Term

    @property
    def sides(self) -> tuple[Term, Term] | None:
        """The smaller side and the larger, if it compares numbers."""
        if self.atom.op not in _RELATIONS or not Sort.REAL.admits(self.atom.args[0].sort):
            return None
        left, right = self.atom.args
        return (right, left) if self.atom.op.startswith(">") else (left, right)


def clauses(formula: Term, guards: tuple[Term, ...] = ()) -> list[Clause]:
    args = formula.args
    if formula.op == "and":
        return [clause for part in args for clause in clauses(part, guards)]
    if formula.op == "=>":
        return clauses(args[1], (*guards, args[0]))
    if formula.op == "ite":
        return clauses(args[1], (*guards, args[0])) + clauses(args[2], (*guards, ~args[0]))
    return [Clause(guards, formula)]


def check_instances(statement: Statement, balls: Evaluator | None = None) -> Tally:
    """Statements that share `balls` compute each table once."""
    search = _Search(statement, balls or ball_evaluator())
    instances = statement.instances
    with precision(BITS):
        for instance in instances() if callable(instances) else instances:
            try:
                search.run(instance)
            except Undecided as reason:  # a later instance may still refute it
                search.tally.undecided = search.tally.undecided or str(reason)
            except Ambiguous:
                search.tally.undecided = search.tally.undecided or "a value is too large to evaluate"
            if search.tally.counterexample:
                return search.tally
    for each in statement.supplied:
        search.tally.files |= each.files()
    assert statement.conclusion is not None
    search.tally.unreached = [n for n in range(len(clauses(statement.conclusion))) if n not in search.reached]
    return search.tally


def ball_evaluator(supplied: Shortcuts | None = None) -> Evaluator:
    return SuppliedEvaluator(supplied or {}, exact=False, shortcuts=BALL_SHORTCUTS)


class _Search:
    def __init__(self, statement: Statement, balls: Evaluator) -> None:
        assert statement.conclusion is not None
        self.tally = Tally()
        self._statement, self._clauses = statement, clauses(statement.conclusion)
        self._variables = variables_of(all_of(*statement.hypotheses, statement.conclusion))
        self._supplied = supplied = remembered(statement.supplied)
        self._balls = ball_evaluator(supplied) if supplied else balls
        self._exact = CheckedShortcuts(statement.shortcuts, supplied, self._balls)
        self._least: Any = None  # the relative slack of the tightest point
        self._instance: Instance = {}
        self._seen: set[frozenset[tuple[Term, Any]]] = set()
        self.reached: set[int] = set()  # the clauses that some point has tested

    def run(self, instance: Instance) -> None:
        statement, before = self._statement, self.tally.points
        self._instance = instance = {name: instance[name] for name in instance if name in self._variables}
        if (key := frozenset(instance.items())) in self._seen:
            return
        self._seen.add(key)
        free = [name for name in statement.ranges if name in self._variables and name not in instance]
        if missing := sorted(name.data.name for name in self._variables - {*instance, *free}):
            raise InputError(f"{quoted(statement.id)} has no value for {missing[0]}; add one, or a range")
        last = free[-1] if free else None
        for scope, pending in self._scopes(scope_of(instance), free[:-1], statement.hypotheses):
            indices = range(1) if last is None else self._range(last, scope)
            staged = scope if last is None else scope | {last: running}
            for number, clause in enumerate(self._clauses):
                condition = all_of(*pending, *clause.guards)
                guard, varies = self._truth(condition, staged), last in variables_of(condition & clause.atom)
                if self._check(
                    number, clause, staged, list(filter(guard, indices if varies else indices[:1]))
                ):
                    self.tally.count_instance(_named(instance))
                    return
        if self.tally.points > before:
            self.tally.count_instance(_named(instance))

    def _scopes(
        self, scope: Scope, names: list[Term], hypotheses: Sequence[Term]
    ) -> Iterator[tuple[Scope, Sequence[Term]]]:
        """Each choice of `names` that the hypotheses allow, and the hypotheses that are still open."""
        ready = [h for h in hypotheses if variables_of(h) <= scope.keys()]
        if not self._truth(all_of(*ready), scope)(0):
            return
        pending = [h for h in hypotheses if h not in ready]
        if not names:
            yield scope, pending
            return
        for value in self._range(names[0], scope):
            yield from self._scopes(scope | {names[0]: value}, names[1:], pending)

    def _range(self, name: Term, scope: Scope) -> range:
        low, high = (self._balls.stage(as_term(end), scope) for end in self._statement.ranges[name])
        if self.tally.points + high - low > MAX_POINTS:
            raise Undecided(f"the check passes the limit of {MAX_POINTS} points")
        return range(low, high + 1)

    def _staged(self, term: Term, scope: Scope) -> tuple[Callable[[int], Any], Callable[[int], Any]]:
        """The term in balls and in exact reals. Each is staged when first used."""
        balls = cache(lambda: as_function(self._balls.stage(term, scope)))
        exact = cache(lambda: self._exact.stage(term, scope))

        def exactly(index: int) -> Any:
            return exact()(index)

        try:
            return balls(), exactly
        except (Ambiguous, Undecided):  # it is raised again if a point needs it
            return lambda index: balls()(index), exactly

    def _truth(self, formula: Term, scope: Scope) -> Callable[[int], bool]:
        quick, exact = self._staged(formula, scope)

        def truth(index: int) -> bool:
            try:
                return bool(quick(index))
            except Ambiguous:
                try:
                    return bool(exact(index))
                except Undecided as reason:
                    return bool(self._finely(lambda value: value(formula), scope, index, reason))

        return truth

    def _finely(
        self, ask: Callable[[Callable[[Term], Any]], Any], scope: Scope, index: int, why: Undecided
    ) -> Any:
        """A near tie that has no exact form may still yield to narrower balls."""
        balls = ball_evaluator(self._supplied)
        try:
            with precision(_FINE_BITS):
                return ask(lambda term: as_function(balls.stage(term, scope))(index))
        except Ambiguous:
            raise why from None

    def _check(self, number: int, clause: Clause, scope: Scope, indices: list[int]) -> bool:
        """Whether a counterexample was found."""
        tally = self.tally
        if not indices:
            return False
        self.reached.add(number)
        if clause.sides is None:
            truth = self._truth(clause.atom, scope)
            for index in indices:
                tally.points += 1
                if not truth(index):
                    tally.counterexample = Recorded(self._point(scope, index), "refuted", clause=number)
                    return True
            return False
        relation = _RELATIONS[clause.atom.op]
        (left_ball, left_exact), (right_ball, right_exact) = (self._staged(s, scope) for s in clause.sides)
        verdicts = {sign: verdict_of(relation, sign, sign) for sign in (-1, 0, 1)}
        for index in indices:
            try:
                left, right = left_ball(index), right_ball(index)
                slack = right - left
                sign = 1 if slack > 0 else -1 if slack < 0 else 0 if slack == 0 else None
            except Ambiguous:
                left = sign = None
            if sign is None:
                try:
                    one, other = Exact.of(left_exact(index)), Exact.of(right_exact(index))
                    sign = (other - one).sign()
                    if sign or relation == "<" or left is None:
                        left, right, slack = one.ball(), other.ball(), (other - one).ball() if sign else 0
                except Undecided as reason:
                    left, right, slack, sign = self._finely(
                        partial(_apart, clause.sides), scope, index, reason
                    )
            tally.points += 1
            refuted = verdicts[sign] == "refuted"
            if not (refuted or sign):
                tally.equalities += relation != "=" and bool(left > 0 or left < 0)
            elif refuted or self._least is None or slack < self._least * (abs(left) + abs(right)):
                one_side, other_side, room = map(_enclosed, (left, right, slack))
                point = self._point(scope, index)
                found = Recorded(point, verdicts[sign], one_side, relation, other_side, room, number)
                if refuted:
                    tally.counterexample = found
                    return True
                tally.tightest, self._least = found, arb(slack) / (abs(left) + abs(right))
        return False

    def _point(self, scope: Scope, index: int) -> dict[str, object]:
        values = {name: index if value is running else value for name, value in scope.items()}
        return _named(values | dict(self._instance))


def _apart(sides: tuple[Term, Term], value: Callable[[Term], Any]) -> tuple[Any, Any, Any, int]:
    left, right = map(value, sides)
    return left, right, right - left, ball_sign(arb(right - left))


def _named(values: Instance) -> dict[str, object]:
    return {name.data.name: value for name, value in values.items()}


def _enclosed(value: Any) -> Enclosure:
    if isinstance(value, arb) and not value.is_finite():
        return Enclosure(math.inf if value > 0 else -math.inf, -math.inf if value < 0 else math.inf)
    if isinstance(value, arb):
        return outward(*ends(value), _DIGITS)
    exact: Fraction = as_fraction(value)
    return Enclosure(exact, exact)
