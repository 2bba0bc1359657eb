"""Finer and finer lattices, until an enclosure is as narrow as was asked or a verdict is settled."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from flint import arb

from ...exact.balls import Ambiguous, ends, precision
from ...exact.enclosure import ZERO, Enclosure, outward
from ...exact.errors import Undecided
from ...exact.lazy import Value, ball_of
from ..composition import Composition
from .bounds import Lattice
from .losses import Losses, best_tilt
from .series import MAX_POINTS, TooLong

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
        parts: list[Losses],
        cost: Callable[[float, float], float],
        bounds: Callable[[Lattice], _Ends],
    ) -> None:
        self.lower = Fraction(0)
        self.upper: Fraction | float = math.inf
        self._parts, self._bounds, self._rounds, self._points = parts, bounds, 0, 0
        self._tilt = best_tilt(parts, cost)
        spread = math.sqrt(sum(part.variance(self._tilt) for part in parts))
        runs = sum(part.times for part in parts)
        # Rounding adds a variance of about runs·step², which must be small beside the spread and 1/tilt.
        fine = 4 * math.sqrt(runs) * max(1 + self._tilt, 1 / max(spread, 1e-9))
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
        try:
            with precision(BITS):
                lattice = Lattice(self._parts, self._density, self._tilt, cut)
                lower, upper = self._bounds(lattice)
        except TooLong:
            if self._points:
                self._rounds = MAX_ROUNDS
            else:
                self._density, self._rounds = self._density / 16, 0
            return
        self._points = lattice.points
        self.lower = max(self.lower, Fraction(0) if lower < _TINY else ends(lower)[0])
        if upper is not None:
            self.upper = min(self.upper, ends(_TINY if 0 < upper < _TINY else upper)[1])


def delta_estimate(composition: Composition, side: int, level: Value) -> Estimate:
    with precision(BITS):
        eps, lost = ball_of(level).log(), ball_of(composition.lost[side])

    def bounds(lattice: Lattice) -> _Ends:
        return (lattice.excess_below(eps) + lost).lower(), (lattice.excess_above(eps) + lost).min(
            arb(1)
        ).upper()

    return Estimate(_losses(composition, side), lambda tilt, log: log - tilt * float(eps), bounds)


def eps_estimate(composition: Composition, side: int, allowance: Value) -> Estimate:
    """`allowance` is what remains of δ after the outcomes that only this side can give. It is above 0."""
    with precision(BITS):
        spare = ball_of(allowance)
        depth = float(spare.log())
    if not math.isfinite(depth):
        raise Undecided("delta is too close to the chance of an outcome that only one side can give")
    return Estimate(
        _losses(composition, side),
        lambda tilt, log: (log - depth) / tilt,
        lambda lattice: (lattice.eps_below(spare), lattice.eps_above(spare)),
    )


def largest_of(estimates: Iterable[Estimate], digits: int) -> Enclosure:
    """Its `digits` are fewer than were asked for if the lattices reach their limit first."""
    sides, digits = list(estimates), min(digits, MAX_DIGITS)
    width = Fraction(9, 10 ** (digits + 1))  # which leaves room to round the ends
    while True:
        lower, worst = max(side.lower for side in sides), max(sides, key=lambda side: side.upper)
        if worst.upper <= lower * (1 + width) or not worst.can_refine:
            break
        worst.refine(width)
    if not isinstance(upper := worst.upper, Fraction):
        raise Undecided(f"no lattice of {MAX_POINTS} points bounds this; use a larger delta or fewer runs")
    if not upper:
        return ZERO
    found = outward(lower, upper, digits)
    reached = [d for d in range(digits + 1) if (found.upper - found.lower) * 10**d <= found.lower]
    return Enclosure(found.lower, found.upper, max(reached, default=0))


def exceeds(estimate: Estimate, target: Fraction) -> bool:
    width = Fraction(1, 10)
    while estimate.lower <= target < estimate.upper:
        if not estimate.can_refine:
            raise Undecided(
                f"delta is too close to its bound for a lattice of {MAX_POINTS} points; allow a little more"
            )
        estimate.refine(width)
        width = max(width / 30, Fraction(1, 10**MAX_DIGITS))
    return estimate.lower > target


def _losses(composition: Composition, side: int) -> list[Losses]:
    with precision(BITS):
        try:
            parts = [Losses.of(pair.masses.ball(), side, times) for pair, times in composition.parts]
        except Ambiguous:
            parts = []
    if not parts or not all(part.rows for part in parts):
        raise Undecided(f"{BITS} bits do not show the masses of a pair in this composition")
    return parts
