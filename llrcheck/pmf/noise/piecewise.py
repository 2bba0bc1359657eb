"""Noise in closed form, as runs on each residue class: cut, clamped, wrapped or scaled Laplace noise."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import product

from flint import arb
from gmpy2 import mpq

from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.lazy import Value, ball_of, total
from ..exp_polynomial import End, moved
from ..runs import Runs
from .base import TRUNCATE_FIRST, Decay, Kind, Noise

MAX_CLASSES = 1000  # residue classes, or pairs of them in a convolution


class Piecewise(Noise):
    """The mass of r + period·j is `of[r]` at j. Every run is positive throughout."""

    def __init__(self, of: Runs | Mapping[int, Runs], period: int = 1) -> None:
        classes = {0: of} if isinstance(of, Runs) else of
        self.of, self._period = {r: runs for r, runs in classes.items() if runs}, period

    @staticmethod
    def like(noise: Noise) -> Piecewise:
        """Any noise that has a closed form."""
        return noise if isinstance(noise, Piecewise) else Piecewise(noise.runs)

    @property
    def period(self) -> int:
        return self._period

    def classes(self, period: int) -> dict[int, Noise]:
        if period == 1:
            return {0: self}
        if self.count(period) > MAX_CLASSES:
            raise Undecided(f"these multiples of noise have over {MAX_CLASSES} residues; {TRUNCATE_FIRST}")
        return {r: Piecewise(runs) for r, runs in self._lifted(period).items()}

    def count(self, period: int) -> int:
        """How many residue classes it has at a multiple of its period."""
        return len(self.of) * period // self.period

    @property
    def spans(self) -> list[tuple[End, End]]:
        return [(run.low, run.high) for run in self.runs]

    @property
    def bounds(self) -> tuple[End, End]:
        ends = [(r, end) for r, runs in self.of.items() for end in (runs.runs[0].low, runs.runs[-1].high)]
        outcomes = [moved(end * self.period, r) for r, end in ends]
        return min(outcomes), max(outcomes)

    @property
    def has_closed_form(self) -> bool:
        return True

    @property
    def runs(self) -> Runs:
        return self.of[0]

    def _mirrored(self) -> Noise:
        period = self.period
        return Piecewise({-r % period: f.mirror().shift(-r // period) for r, f in self.of.items()}, period)

    def decay(self) -> Decay:
        leading = self.runs.runs[-1].formula.leading() if self.period == 1 else None
        if leading is None:
            raise Undecided(f"the tail of a multiple of noise has no one order; {TRUNCATE_FIRST}")
        (rate, degree), _ = leading
        return Decay(Kind.EXPONENTIAL, -rate, Exponent.of(degree + 1))

    def mass(self, k: int) -> Value:
        j, r = divmod(k, self.period)
        return self.of[r].at(j) if r in self.of else mpq(0)

    def balls(self, low: int, high: int) -> list[arb]:
        masses = [arb(0)] * (high - low + 1)
        for r, runs in self.of.items():
            first, last = -((r - low) // self.period), (high - r) // self.period
            masses[r + first * self.period - low :: self.period] = runs.balls(first, last)
        return masses

    def at_least(self, k: int) -> Value:
        return total(runs.total(-((r - k) // self.period)) for r, runs in self.of.items())

    def tail_bound(self, k: int) -> arb:
        return ball_of(self.at_least(k))

    def scaled(self, factor: int) -> Piecewise:
        return Piecewise({r * factor: runs for r, runs in self.of.items()}, self.period * factor)

    def convolve(self, other: Piecewise, period: int) -> Piecewise:
        """`period` is a multiple of both of theirs."""
        summands = defaultdict(list)
        for (r, f), (s, g) in product(self._lifted(period).items(), other._lifted(period).items()):
            carry, residue = divmod(r + s, period)
            summands[residue].append(f.convolve(g).shift(carry))
        return Piecewise({r: Runs.sum(group) for r, group in summands.items()}, period)

    def _lifted(self, period: int) -> dict[int, Runs]:
        ways = period // self.period
        pieces = ((r + i * self.period, f.residue(i, ways)) for r, f in self.of.items() for i in range(ways))
        return {r: runs for r, runs in pieces if runs}
