"""One run's privacy losses on one side, and the tilt that moves their sum to where a question lies."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ..pair import Masses

_TILTS = (-12.0, 24.0)  # the range of log₂ of a tilt


@dataclass(frozen=True)
class Losses:
    """Balls around (p, q, ln(p/q)) for each outcome listed, and a bound on the p of all the others."""

    rows: list[tuple[arb, arb, arb]]
    left_out: arb
    times: int

    @staticmethod
    def of(masses: Masses, side: int, times: int) -> Losses:
        rows, left_out = [], masses.left_out[side]
        for p, q in zip(masses.columns[side], masses.columns[1 - side], strict=True):
            if (loss := (p / q).log()).is_finite():
                rows.append((p, q, loss))
            else:  # a mass so far out in a tail that its ball holds 0
                left_out += p
        return Losses(rows, left_out.upper(), times)

    @cached_property
    def _floats(self) -> NDArray[np.float64]:
        return np.array([(float(p.mid().log()), float(loss)) for p, _, loss in self.rows]).T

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


def best_tilt(parts: Sequence[Losses], cost: Callable[[float, float], float]) -> float:
    """The tilt θ with the least cost(θ, ln C), where δ(ε) ≤ C·e^(-θε) is Chernoff's bound."""

    def cost_at(power: float) -> float:
        tilt = float(2**power)
        peak = -tilt * math.log1p(1 / tilt) - math.log1p(tilt)
        return cost(tilt, sum(part.log_moment(tilt) for part in parts) + peak)

    low, high = _TILTS
    while high - low > 0.05:
        third = (high - low) / 3
        low, high = (
            (low, high - third) if cost_at(low + third) <= cost_at(high - third) else (low + third, high)
        )
    return float(2**low)
