"""What a region tells of the outcomes in it, all of which are possible on both sides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.balls import ball
from ...exact.errors import Undecided
from ...exact.lazy import Value
from ...pmf.finite_weights import Outcome

SIDES = (0, 1)

Row: TypeAlias = tuple[arb, arb, arb]  # this side's mass p, the other's mass q, and the loss ln(p/q)


class TooLong(Exception):
    """A lattice, or a list of bins, would pass its limit."""


class Peak(NamedTuple):
    """An outcome and its ratio, which is None if infinite. The outcome ±inf stands for a tail's limit."""

    outcome: Outcome
    ratio: Value | None
    along: Callable[[int], Peak] | None = None  # for a limit, the real outcome that far into its tail


class Masses(NamedTuple):
    """Balls around both masses of each outcome, or class of outcomes, that is possible on both sides."""

    columns: tuple[list[arb], list[arb]]
    left_out: tuple[arb, arb] = (arb(0), arb(0))  # balls around the masses of the outcomes not listed

    @staticmethod
    def joined(parts: list[Masses]) -> Masses:
        first, second = ([mass for part in parts for mass in part.columns[side]] for side in SIDES)
        one, other = (sum((part.left_out[side] for part in parts), arb(0)) for side in SIDES)
        return Masses((first, second), (one, other))

    def rows(self, side: int) -> Iterator[tuple[arb, arb]]:
        """Each outcome's mass on this side, and on the other."""
        return zip(self.columns[side], self.columns[1 - side], strict=True)


class Event(NamedTuple):
    """Both masses of a set of outcomes. No other set has a p - level·q that is larger by over `slack`."""

    p: arb
    q: arb
    slack: arb = arb(0)


class Bracket(NamedTuple):
    """Two lists of rows that hold a pair between them, so that every distance lies between theirs.

    `below` is a post-processing of the pair, and the pair one of `above`, but for the outcomes left out.
    Over those, `rest` bounds the sum of p·(p/q)^s for the s that was asked, and `other_rest` that of q.
    """

    below: list[Row]
    above: list[Row]
    rest: arb = arb(0)
    other_rest: arb = arb(0)

    @staticmethod
    def listing(masses: Masses, side: int) -> Bracket:
        """At s = 0."""
        rows, rest, other_rest = [], masses.left_out[side], masses.left_out[1 - side]
        for p, q in masses.rows(side):
            if (loss := (p / q).log()).is_finite():
                rows.append((p, q, loss))
            else:  # a mass so far out in a tail that its ball holds 0
                rest, other_rest = rest + p, other_rest + q
        return Bracket(rows, rows, rest, other_rest)

    @staticmethod
    def joined(parts: list[Bracket]) -> Bracket:
        below = [row for part in parts for row in part.below]
        is_listed = all(part.below is part.above for part in parts)
        return Bracket(
            below,
            below if is_listed else [row for part in parts for row in part.above],
            sum((part.rest for part in parts), arb(0)),
            sum((part.other_rest for part in parts), arb(0)),
        )


class Region(ABC):
    def __init__(self) -> None:
        self._known: dict[tuple[Any, ...], Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_known": {}}  # balls do not pickle

    @property
    def is_wide(self) -> bool:
        """Whether `event` and `bracket` stand in for `masses`."""
        return True

    @property
    def can_be_listed(self) -> bool:
        """Whether `moment` can do without a step."""
        return False

    @property
    def coarse_step(self) -> float:
        """A step for `bracket` that shows the shape of a wide region."""
        return 1.0

    def weights(self) -> tuple[list[Value], list[Value]]:
        """Both masses of every outcome, exactly."""
        raise Undecided("the likelihood ratio takes too many values to list")

    def masses(self) -> Masses:
        """Those of a region that is not wide."""
        raise NotImplementedError

    def unbounded(self, side: int) -> Peak | None:
        """The tail along which the ratio is seen to grow without bound."""
        return None

    def has_infinite_moment(self, side: int, s: mpq) -> bool:
        """True only if Σ p·(p/q)^s is infinite."""
        return False

    def has_infinite_zcdp(self, side: int) -> bool:
        """True only if the logarithm of that sum outgrows s²."""
        return False

    @abstractmethod
    def peaks(self, side: int) -> list[Peak]:
        """All that may have the largest ratio, if it is bounded."""

    @abstractmethod
    def event(self, side: int, level: arb) -> Event:
        """About the outcomes whose ratio exceeds `level`."""

    @abstractmethod
    def bracket(self, side: int, s: mpq, step: float | None, tilt: float | None = None) -> Bracket:
        """Outcomes whose losses are within about `step` may be taken together. With None, none are.

        With a `tilt`, so may those farther apart, where p·(p/q)^tilt is small.
        """

    def moment(self, side: int, s: mpq, step: float | None) -> arb:
        """A ball around Σ p·(p/q)^s, which must be finite; at s = 0, around Σ p·ln(p/q)."""
        small = s or mpq(1, 2)
        while not s and self.has_infinite_moment(side, 2 * small):
            small /= 2
        below, above, rest, other_rest = self.bracket(side, small, step)
        lower = moment_of(below, s)
        upper = lower if above is below else moment_of(above, s)
        if s:
            return lower.union(upper + rest)
        return (lower - other_rest).union(upper + rest / ball(small))  # -q ≤ p·ln(p/q) ≤ p·(p/q)^s / s

    def _kept(self, method: Any, *arguments: Any) -> Any:
        """What the method gives at this precision, worked out once."""
        key = (method.__name__, ctx.prec, *arguments)
        if key not in self._known:
            self._known[key] = method(*arguments)
        return self._known[key]


def moment_of(rows: Iterable[Row], s: mpq) -> arb:
    order = ball(s)
    return sum((p * (order * loss).exp() if s else p * loss for p, _, loss in rows), arb(0))
