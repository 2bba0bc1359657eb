"""Finer and finer lattices, until an enclosure is as narrow as was asked or a verdict is settled."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction

from flint import arb

from ...exact.balls import Ambiguous, as_mpq, ball, ends, precision
from ...exact.enclosure import Enclosure, as_reached
from ...exact.errors import Undecided
from ...exact.lazy import Value, ball_of, sign_of
from ...progress import report
from ..composition import Composition
from ..regions.base import TooLong
from .bounds import Lattice
from .losses import BITS, Losses, chernoff_tilt, log_chernoff, testing_tilt
from .series import MAX_POINTS

MAX_DIGITS = 12  # more than any lattice within the limit can give
MAX_ROUNDS = 12

_FIRST_POINTS = 2000
_SURE_ROUNDS = 7
_TINY = arb(2) ** -100_000  # a smaller end may be too long to write down

_Ends = tuple[arb, arb | None]


class Estimate(ABC):
    """The best ends so far for one question on one side."""

    def __init__(self, composition: Composition, side: int) -> None:
        self.lower = Fraction(0)
        self.upper: Fraction | float = math.inf
        self._pairs, self._side, self._runs = composition.parts, side, composition.times
        self._rounds, self._points, self._density = 0, 0, 0.0
        try:
            with precision(BITS):
                parts = [Losses(pair.bracket(side, pair.coarse_step), times) for pair, times in self._pairs]
        except (Ambiguous, TooLong):
            parts = []
        if not parts or not all(any(p > 0 for p, _, _ in part.rows.above) for part in parts):
            raise Undecided(f"{BITS} bits do not show the masses of a pair here; use less extreme noise")
        self._parts = parts
        self._tilt = self._best_tilt()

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
        self._density = self._density or self._first_density(float(width))
        self._rounds += 1
        cut = float(width) * 10.0 ** -(3 + self._rounds) / len(self._parts)
        report(f"lattice {self._rounds}, step {1 / self._density:.2g}")
        try:
            with precision(BITS):
                parts = [part.without(cut * self._mass_at_stake()) for part in self._binned()]
                lattice = Lattice(parts, self._density, self._tilt, cut)
                lower, upper = self._bounds(lattice)
        except (TooLong, Ambiguous):
            if self._points or self._density < 1e-100:
                self._rounds = MAX_ROUNDS
            else:
                self._density, self._rounds = self._density / 16, 0
            return
        self._points, gap = lattice.points, self.upper - self.lower
        self.lower = max(self.lower, Fraction(0) if lower < _TINY else ends(lower)[0])
        if upper is not None:
            self.upper = min(self.upper, ends(_TINY if 0 < upper < _TINY else upper)[1])
        if self._rounds > _SURE_ROUNDS and self.lower and self.upper - self.lower > gap * Fraction(19, 20):
            self._rounds = MAX_ROUNDS  # the step is not what holds it back

    @abstractmethod
    def _best_tilt(self) -> float: ...

    @abstractmethod
    def _bounds(self, lattice: Lattice) -> _Ends: ...

    def _mass_at_stake(self) -> arb:
        """Outcomes that are far less likely than this hardly move the answer."""
        return ball(self.lower)

    def _sensitivity(self) -> float:
        """About the relative error from a unit of added variance. With 0 the first lattice is coarse."""
        return 0

    def _first_density(self, width: float) -> float:
        """Rounding adds about runs·step²/4 of variance, which must be small beside the spread and 1/tilt."""
        spread = math.sqrt(sum(part.variance(self._tilt) for part in self._parts)) + 1e-9
        fine = max(4 + 4 * abs(self._tilt), 4 / spread, 0.6 * math.sqrt(self._sensitivity() / width))
        return math.sqrt(self._runs) * min(fine, _FIRST_POINTS / (16 * spread))

    def _binned(self) -> list[Losses]:
        """Wide pairs get bins as fine as the lattice."""
        step, tilt = 1 / self._density, self._tilt if self._tilt > 0 else None
        return [
            Losses(pair.bracket(self._side, step, tilt), times) if pair.wide else listed
            for (pair, times), listed in zip(self._pairs, self._parts, strict=True)
        ]


class DeltaEstimate(Estimate):
    """δ at ε = ln(level)."""

    def __init__(self, composition: Composition, side: int, level: Value) -> None:
        with precision(BITS):
            self._eps, self._lost = ball_of(level).log(), ball_of(composition.lost[side])
        super().__init__(composition, side)

    def _best_tilt(self) -> float:
        return chernoff_tilt(self._parts, lambda tilt, log: log - tilt * float(self._eps))

    def _bounds(self, lattice: Lattice) -> _Ends:
        below, above = lattice.excess_below(self._eps), lattice.excess_above(self._eps)
        return (below + self._lost).lower(), (above + self._lost).min(arb(1)).upper()


class EpsEstimate(Estimate):
    """`allowance` is what remains of δ after the outcomes that only this side can give. It is above 0."""

    def __init__(self, composition: Composition, side: int, allowance: Value) -> None:
        with precision(BITS):
            self._allowance = ball_of(allowance)
            self._depth = float(self._allowance.log())
        if not math.isfinite(self._depth):
            raise Undecided(
                "delta is too close to the chance of an outcome that only one side can give; raise it"
            )
        super().__init__(composition, side)

    def _best_tilt(self) -> float:
        return chernoff_tilt(self._parts, lambda tilt, log: (log - self._depth) / tilt)

    def _bounds(self, lattice: Lattice) -> _Ends:
        return lattice.eps_below(self._allowance), lattice.eps_above(self._allowance)

    def _mass_at_stake(self) -> arb:
        return self._allowance

    def _sensitivity(self) -> float:
        eps = (log_chernoff(self._parts, self._tilt) - self._depth) / self._tilt
        return (1 + self._tilt) / (2 * eps) if eps > 0 else 0


class MissEstimate(Estimate):
    """The least type II error. `alpha` is above 0, and below the other side's chance of a shared outcome."""

    def __init__(self, composition: Composition, side: int, alpha: Value) -> None:
        with precision(BITS):
            self._alpha, self._shared = ball_of(alpha), 1 - ball_of(composition.lost[side])
        super().__init__(composition, side)

    def _best_tilt(self) -> float:
        return testing_tilt(self._parts, float(self._alpha.log()))

    def _bounds(self, lattice: Lattice) -> _Ends:
        return lattice.miss_below(self._alpha, self._shared), lattice.miss_above(self._alpha, self._shared)

    def _mass_at_stake(self) -> arb:
        return arb(0)  # an outcome that is unlikely on this side may be likely on the other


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
