"""One run's privacy losses on one side, and the tilt that moves their sum to where a question lies."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ..regions.base import Bracket

BITS = 224  # a tail is cut at 2^-192, which a million runs leave far below a δ of 1e-30

_TILTS = (-12.0, 24.0)  # the range of log₂ of a tilt


@dataclass(frozen=True)
class Losses:
    """Those of a pair that is run this many times."""

    rows: Bracket
    times: int

    @cached_property
    def _floats(self) -> NDArray[np.float64]:
        return np.array([(float(p.mid().log()), float(loss)) for p, _, loss in self.rows.above if p > 0]).T

    def without(self, mass: arb) -> Losses:
        """With outcomes left out whose chance, in all its runs together, is at most `mass`."""
        below, above, rest, other_rest = self.rows
        least = (mass / (self.times * max(len(below), len(above)))).lower()
        if not (kept := [row for row in above if not row[0] < least]):
            return self
        rest += sum((p for p, _, _ in above if p < least), arb(0))
        if below is not above:  # the two do not list the same outcomes
            return Losses(Bracket(below, kept, rest, other_rest), self.times)
        other_rest += sum((q for p, q, _ in above if p < least), arb(0))
        return Losses(Bracket(kept, kept, rest, other_rest), self.times)

    def log_moment(self, tilt: float) -> float:
        """Roughly ln E[e^(tilt·loss)], over all its runs."""
        logs, losses = self._floats
        terms = logs + tilt * losses
        return float(self.times * (terms.max() + np.log(np.exp(terms - terms.max()).sum())))

    def variance(self, tilt: float) -> float:
        """Roughly that of the sum of its runs, under the tilt."""
        logs, losses = self._floats
        shares = np.exp(logs + tilt * losses - self.log_moment(tilt) / self.times)
        return float(self.times * (shares * (losses - (shares * losses).sum()) ** 2).sum())


def chernoff_tilt(parts: Sequence[Losses], cost: Callable[[float, float], float]) -> float:
    """The tilt θ with the least cost(θ, ln C), where δ(ε) ≤ C·e^(-θε) is Chernoff's bound."""
    return _cheapest(lambda tilt: cost(tilt, log_chernoff(parts, tilt)))


def log_chernoff(parts: Sequence[Losses], tilt: float) -> float:
    """Roughly that ln C."""
    return sum(part.log_moment(tilt) for part in parts) - tilt * math.log1p(1 / tilt) - math.log1p(tilt)


def testing_tilt(parts: Sequence[Losses], log_alpha: float) -> float:
    """The tilt, above -1, at which Chernoff's bound on the other side's tail comes to alpha soonest."""
    return _cheapest(lambda t: (sum(part.log_moment(t - 1) for part in parts) - log_alpha) / t) - 1


def _cheapest(cost: Callable[[float], float]) -> float:
    low, high = _TILTS
    while high - low > 0.05:
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if cost(2**left) <= cost(2**right) else (left, high)
    return float(2**low)
