"""Two distributions modulo a large m, seen through what they were before.

Reducing modulo m is a post-processing. It can be undone too, but for a tiny chance, the leak. So any set of
outcomes has the masses that it had before, to within the leak.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import arb
from gmpy2 import mpq

from ...exact.errors import Undecided
from ...exact.lazy import Real
from .base import Bracket, Event, Masses, Peak, Region

if TYPE_CHECKING:
    from ..pair import Pair


class Ring(Region):
    def __init__(self, before: Pair, leak: Real) -> None:
        """Every outcome of `before` is possible on both sides."""
        super().__init__()
        self._before, self._leak = before, leak

    @property
    def coarse_step(self) -> float:
        return self._before.coarse_step

    def peaks(self, side: int) -> list[Peak]:
        raise Undecided("the largest ratio of this noise is not known past 125000 residues; give a delta")

    def event(self, side: int, level: arb) -> Event:
        masses: Masses = self._before.masses.ball()
        p, q, slack = self._error(), self._error(), masses.left_out[side] + abs(self._error()) * (1 + level)
        for own, other in masses.rows(side):
            gap = own - level * other
            if gap.mid() > 0:
                p, q, gap = p + own, q + other, -gap
            slack += gap.max(arb(0))
        events = [Event(p, q, slack), *(region.event(side, level) for region in self._before.wide)]
        return Event(*(sum(column, arb(0)) for column in zip(*events, strict=True)))

    def bracket(self, side: int, s: mpq, step: float | None, tilt: float | None = None) -> Bracket:
        before, error = self._before.bracket(side, step, tilt, s), self._error()
        below = Bracket.listing(
            Masses(([p + error for p, _, _ in before.below], [q + error for _, q, _ in before.below])), 0
        )
        return Bracket(below.below, before.above, before.rest, before.other_rest + below.other_rest + error)

    def _error(self) -> arb:
        most: arb = self._leak.ball().upper()
        return most.union(-most)
