"""The privacy profile δ(ε) = Σ max(0, p - e^ε·q), its inverse, and the trade-off curve, with no lattice.

All three come from the likelihood-ratio tests: the sets of outcomes whose ratio exceeds a level. Midpoints
choose a test, any test gives one end of an answer, and the other end is then certified on its own. So a
wrong choice cannot give a wrong ball.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate

from flint import arb, ctx

from ..exact.balls import Ambiguous
from ..exact.factored import metered
from ..exact.lazy import Real, Value, ball_of, factored, sign_of, total
from .composition import Composition
from .regions.base import Event, Masses

_MOST_TESTS = 1000  # for one answer at one precision
_NEWTON_TESTS = 12


class Profile:
    """One side of a composition that can be listed, at the current precision.

    It covers the outcomes that are possible on both sides.
    """

    def __init__(self, composition: Composition, side: int) -> None:
        self._masses: Masses = composition.masses.ball()
        self._wide, self._side = composition.wide, side
        self._close = 1 + arb(2) ** -(3 * ctx.prec // 4)

    def excess(self, level: arb) -> arb:
        """δ at ε = ln(level)."""
        excess, nought = self._masses.left_out[self._side], arb(0)
        for p, q in self._masses.rows(self._side):
            gap = p - level * q
            if not gap < nought:
                excess += gap.max(nought)
        for p, q, slack in (region.event(self._side, level) for region in self._wide):
            excess += p - level * q + nought.union(slack)
        return excess

    def least_eps(self, allowance: arb) -> arb:
        """The least ε ≥ 0 with an excess of at most `allowance`. A test gives e^ε ≥ (p - allowance)/q."""
        if self.excess(arb(1)) < allowance:
            return arb(0)
        least, level, enough = arb(1), arb(1), arb("inf")
        for tests in range(_MOST_TESTS):
            p, q, _ = self._test(level)
            bound, gap = ((p - allowance) / q).lower(), p - level * q
            if bound > least * self._close:
                least = bound
            elif level == least:
                break
            if not gap > allowance:
                enough = level
            # Newton's step on ln δ is much longer than that on δ, but may pass the answer.
            guess = (level * ((gap / allowance).log() * gap / (level * q)).exp()).mid()
            if tests > _NEWTON_TESTS and tests % 2:  # where δ is flat, doubling and halving ε do better
                guess = ((least * enough).sqrt() if enough.is_finite() else 4 * least**2).mid()
            level = guess if least * self._close < guess < enough else least
        above = (least * self._close**2).upper()
        if not self.excess(above) < allowance:
            raise Ambiguous
        return least.union(above).log()

    def power(self, alpha: arb) -> arb:
        """The largest p of a test, perhaps a random one, whose q is at most `alpha`."""
        small, large, level = Event(arb(0), arb(0)), self._test(arb(0)), arb(0)
        for _ in range(_MOST_TESTS):  # the two close in on alpha, each time at the slope of their chord
            if not large.q > small.q:
                break
            level = ((large.p - small.p) / (large.q - small.q)).mid().max(arb(0))
            test = self._test(level)
            if not test.p - level * test.q > (small.p - level * small.q) * self._close:
                break
            small, large = (test, large) if test.q.mid() <= alpha.mid() else (small, test)
        share = ((alpha - small.q) / (large.q - small.q)).mid()
        share = share.min(arb(1)).max(arb(0)) if share.is_finite() else arb(0)
        p, q = small.p + share * (large.p - small.p), small.q + share * (large.q - small.q)
        return (p * alpha / q.max(alpha)).union(self.excess(level) + level * alpha)

    @cached_property
    def _ranked(self) -> tuple[list[arb], list[arb], list[arb]]:
        """The negated ratios in order, and the sums of p and of q before each."""
        listed = self._masses.rows(self._side)
        rows = sorted(((-(p / q).mid(), p, q) for p, q in listed if q > 0), key=lambda row: row[0])
        p_sums, q_sums = (list(accumulate((row[i] for row in rows), initial=arb(0))) for i in (1, 2))
        return [row[0] for row in rows], p_sums, q_sums

    def _test(self, level: arb) -> Event:
        ratios, p_sums, q_sums = self._ranked
        count = bisect_left(ratios, -level.mid())
        events = [region.event(self._side, level) for region in self._wide]
        return Event(sum((e.p for e in events), p_sums[count]), sum((e.q for e in events), q_sums[count]))


def delta_of(composition: Composition, side: int, level: Value) -> Real:
    """δ at ε = ln(level)."""

    def value() -> arb:
        return Profile(composition, side).excess(ball_of(level)) + ball_of(composition.lost[side])

    return Real(value, lambda: factored(exact_delta(composition, side, level)))


def exact_delta(composition: Composition, side: int, level: Value) -> Value:
    gaps = (masses[side] - level * masses[1 - side] for masses in composition.exact_masses)
    with metered():
        return total([composition.lost[side], *(gap for gap in gaps if sign_of(gap) > 0)])
