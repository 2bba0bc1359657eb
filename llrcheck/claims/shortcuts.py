"""Exact values from a statement's shortcuts, each held against its definition before it is used."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from flint import arb

from ..exact.balls import Ambiguous
from ..exact.errors import Undecided
from ..exact.real import Exact
from ..logic.allowance import Allowance, Spent
from ..logic.kernel.evaluation import Evaluator, Shortcuts, as_function
from ..logic.kernel.terms import Sort, Term, subterms
from .supplied import SuppliedEvaluator

EXACT_OPERATIONS = 4000  # for each statement; from then on a definition is evaluated in balls

_Staged = Callable[[int], Any]


class CheckedShortcuts:
    """It evaluates exactly, and raises `Undecided` where a shortcut is wrong or cannot be checked."""

    def __init__(self, shortcuts: Shortcuts, supplied: Shortcuts, balls: Evaluator) -> None:
        self._has_shortcuts, self._balls = bool(shortcuts), balls
        self._quick = SuppliedEvaluator(supplied, exact=True, shortcuts=shortcuts)
        self._literal = SuppliedEvaluator(supplied, exact=True)
        self._allowance = Allowance(EXACT_OPERATIONS)
        self._metered = self._allowance.charging(SuppliedEvaluator(supplied, exact=True))
        self._passed: dict[tuple[int, int], Any] = {}  # the values are kept, so that no id is used again

    def stage(self, term: Term, scope: Mapping[Term, Any]) -> _Staged:
        """The term's exact value, as a function of the running variable."""
        value = as_function(self._quick.stage(term, scope))
        if not self._has_shortcuts:
            return value
        staged = cache(lambda evaluator, part: as_function(evaluator.stage(part, scope)))
        calls = [part for part in subterms(term) if part.op in ("apply", "at")]
        parts = [part for part in calls if part.sort not in (Sort.INTS, Sort.REALS)]

        def checked(index: int) -> Any:
            for part in parts:
                if not self._agrees(lambda evaluator, part=part: staged(evaluator, part)(index)):  # type: ignore[misc]
                    raise Undecided("a shortcut disagrees with its definition")
            return value(index)

        return checked

    def _agrees(self, value: Callable[[Evaluator], Any]) -> bool:
        try:
            claimed = value(self._quick)
        except Undecided:  # in a branch that is not taken; one that is taken raises it again
            return True
        if self._allowance.left > 0:
            try:
                return _same(claimed, value(self._metered))
            except (Spent, Undecided):
                pass
        try:
            ball = value(self._balls)
        except Ambiguous:
            return _same(claimed, value(self._literal))
        if not isinstance(ball, arb):
            return _same(claimed, ball)
        if (key := (id(claimed), id(ball))) not in self._passed:
            if not (ball.is_finite() and ball.overlaps(Exact.of(claimed).ball())):
                return _same(claimed, value(self._literal))
            self._passed[key] = claimed, ball
        return True


def _same(one: Any, other: Any) -> bool:
    return (Exact.of(one) - Exact.of(other)).sign() == 0
