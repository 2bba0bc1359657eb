"""Finer and finer lattices, until an enclosure is as narrow as was asked or a verdict is settled."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial

from flint import arb

from ...exact.balls import Ambiguous, as_mpq, ends, precision
from ...exact.enclosure import Enclosure, as_reached
from ...exact.errors import Undecided
from ...exact.lazy import Value, ball_of, sign_of
from ..composition import Composition
from ..progress import report
from ..regions.base import TooLong
from .bounds import Lattice
from .losses import Losses, chernoff_tilt, testing_tilt
from .series import MAX_POINTS

BITS = 224  # a tail is cut at 2^-192, which a million runs leave far below a δ of 1e-30
MAX_DIGITS = 12  # more than any lattice within the limit can give
MAX_ROUNDS = 12

_FIRST_POINTS = 2000
_TINY = arb(2) ** -100_000  # a smaller end may be too long to write down

_Ends = tuple[arb, arb | None]


class Estimate:
    """The best ends so far for one question on one side."""

    def __init__(
        self,
        composition: Composition,
        side: int,
        tilt: Callable[[list[Losses]], float],
        bounds: Callable[[Lattice], _Ends],
    ) -> None:
        self.lower = Fraction(0)
        self.upper: Fraction | float = math.inf
        self._pairs, self._side, self._bounds, self._rounds, self._points = (
            composition.parts,
            side,
            bounds,
            0,
            0,
        )
        try:
            with precision(BITS):
                parts = [Losses(pair.bracket(side, pair.coarse_step), times) for pair, times in self._pairs]
        except (Ambiguous, TooLong):
            parts = []
        if not parts or not all(any(p > 0 for p, _, _ in part.rows.above) for part in parts):
            raise Undecided(f"{BITS} bits do not show the masses of a pair here; use less extreme noise")
        self._parts, self._tilt = parts, tilt(parts)
        spread = math.sqrt(sum(part.variance(self._tilt) for part in parts))
        runs = sum(part.times for part in parts)
        # Rounding adds a variance of about runs·step², which must be small beside the spread and 1/tilt.
        fine = 4 * math.sqrt(runs) * max(1 + abs(self._tilt), 1 / max(spread, 1e-9))
        self._density = min(fine, _FIRST_POINTS * math.sqrt(runs) / (16 * spread + 1e-9))

    @property
    def can_refine(self) -> bool:
        return self._rounds < MAX_ROUNDS

    def refine(self, width: Fraction) -> None:
        """One more lattice, which aims at that relative width."""
        if self._rounds:
            has_ends = self.lower and self.upper < math.inf
            too_wide = float(min((self.upper - self.lower) / self.lower / width, 1000)) if has_ends else 16
            growth = min(max(1.25 * math.sqrt(too_wide), 1.5), 0.45 * MAX_POINTS / self._points)
            self._density *= growth
            if growth < 1.2:
                self._rounds = MAX_ROUNDS
                return
        self._rounds += 1
        cut = float(width) * 10.0 ** -(3 + self._rounds) / len(self._parts)
        report(f"lattice {self._rounds}, step {1 / self._density:.2g}")
        try:
            with precision(BITS):
                lattice = Lattice(self._binned(), self._density, self._tilt, cut)
                lower, upper = self._bounds(lattice)
        except (TooLong, Ambiguous):
            if self._points or self._density < 1e-100:
                self._rounds = MAX_ROUNDS
            else:
                self._density, self._rounds = self._density / 16, 0
            return
        self._points = lattice.points
        self.lower = max(self.lower, Fraction(0) if lower < _TINY else ends(lower)[0])
        if upper is not None:
            self.upper = min(self.upper, ends(_TINY if 0 < upper < _TINY else upper)[1])

    def _binned(self) -> list[Losses]:
        """Wide pairs get bins as fine as the lattice."""
        return [
            Losses(pair.bracket(self._side, 1 / self._density), times) if pair.wide else listed
            for (pair, times), listed in zip(self._pairs, self._parts, strict=True)
        ]


def delta_estimate(composition: Composition, side: int, level: Value) -> Estimate:
    with precision(BITS):
        eps, lost = ball_of(level).log(), ball_of(composition.lost[side])

    def bounds(lattice: Lattice) -> _Ends:
        return (lattice.excess_below(eps) + lost).lower(), (lattice.excess_above(eps) + lost).min(
            arb(1)
        ).upper()

    return Estimate(
        composition, side, partial(chernoff_tilt, cost=lambda t, log: log - t * float(eps)), bounds
    )


def eps_estimate(composition: Composition, side: int, allowance: Value) -> Estimate:
    """`allowance` is what remains of δ after the outcomes that only this side can give. It is above 0."""
    with precision(BITS):
        spare = ball_of(allowance)
        depth = float(spare.log())
    if not math.isfinite(depth):
        raise Undecided("delta is too close to the chance of an outcome that only one side can give")
    return Estimate(
        composition,
        side,
        partial(chernoff_tilt, cost=lambda tilt, log: (log - depth) / tilt),
        lambda lattice: (lattice.eps_below(spare), lattice.eps_above(spare)),
    )


def miss_estimate(composition: Composition, side: int, alpha: Value) -> Estimate:
    """The least type II error. `alpha` is above 0, and below the other side's chance of a shared outcome."""
    with precision(BITS):
        size, shared = ball_of(alpha), 1 - ball_of(composition.lost[side])
        depth = float(size.log())
    return Estimate(
        composition,
        side,
        lambda parts: testing_tilt(parts, depth),
        lambda lattice: (lattice.miss_below(size, shared), lattice.miss_above(size, shared)),
    )


def extreme_of(estimates: Iterable[Estimate], digits: int, least: bool = False) -> Enclosure:
    """The largest, or the least. It has fewer digits than were asked if the lattices reach their limit."""
    sides, digits = list(estimates), min(digits, MAX_DIGITS)
    width = Fraction(9, 10 ** (digits + 1))  # which leaves room to round the ends
    extreme = min if least else max
    while True:
        lower, upper = extreme(side.lower for side in sides), extreme(side.upper for side in sides)
        loosest = extreme(sides, key=lambda side: side.lower if least else side.upper)
        if upper <= lower * (1 + width) or not loosest.can_refine:
            break
        loosest.refine(width)
    if not isinstance(upper, Fraction):
        raise Undecided(f"no lattice of {MAX_POINTS} points bounds this; use a larger delta or fewer runs")
    return as_reached(lower, upper, digits)


def exceeds(estimate: Estimate, target: Value) -> bool:
    width = Fraction(1, 10)
    while sign_of(target - as_mpq(estimate.lower)) >= 0:
        if isinstance(estimate.upper, Fraction) and sign_of(target - as_mpq(estimate.upper)) >= 0:
            return False
        if not estimate.can_refine:
            raise Undecided(
                f"delta is too close to its bound for a lattice of {MAX_POINTS} points; allow a little more"
            )
        estimate.refine(width)
        width = max(width / 30, Fraction(1, 10**MAX_DIGITS))
    return True
