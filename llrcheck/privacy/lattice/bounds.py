"""Certain bounds, from one lattice, on the excess Σ max(0, p - e^ε·q) over the outcomes of both sides.

From above, each outcome is split between the lattice points around its loss so that both of its masses are
kept. The true pair is a post-processing of the split one. From below, each loss is rounded to the nearest
point. "The points sum to at least J" is then an event S, and P(S) - e^ε·Q(S) is at most the excess.
Both err by the square of the step.

Masses are multiplied by e^(tilt·loss) before they are convolved, so that fixed point is precise where a
tiny δ lies.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from .losses import Losses
from .series import Series, convolve_all, floor_of

_Points = dict[int, arb]
_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class _Sum:
    """The masses of a sum of points. That of j is scale·e^(-rate·j) times its mass in the true series."""

    series: Series
    scale: arb
    rate: arb

    @staticmethod
    def of(parts: Sequence[tuple[_Points, int]], rate: arb, cut: float) -> _Sum:
        factors, scale = [], arb(1)
        for points, times in parts:
            series, total = Series.of({j: mass * (rate * j).exp() for j, mass in points.items()}, cut / times)
            factors.append(series.power(times, cut))
            scale *= total**times
        return _Sum(convolve_all(factors, cut), scale, rate)

    def stored(self, first: int, more_rate: arb | int = 0) -> arb:
        """What is stored of the mass from `first` on, each point j weighed by e^(-more_rate·j)."""
        return self.scale * self.series.discounted(first, self.series.stop, self.rate + more_rate)

    def stored_before(self, stop: int) -> arb:
        return self.scale * self.series.discounted(self.series.start, stop, self.rate)

    def missing(self, position: arb | int) -> arb:
        """A bound on what is not stored of the mass from `position` on; at a negative rate, up to it."""
        return self.scale * self.series.missing * (-self.rate * position).exp()

    def log_tails(self, origin: int, length: int, more_rate: float = 0) -> _Floats:
        """Roughly ln `stored(j, more_rate)`, for `length` points j from `origin`."""
        series, rate = self.series, float(self.rate) + more_rate
        offset = float(self.scale.log() - (self.rate + more_rate) * series.start) - 64 * math.log(2)
        logs = np.log(series.counts.astype(float)) - rate * np.arange(len(series.counts)) + offset
        tails = np.append(np.logaddexp.accumulate(logs[::-1])[::-1], -np.inf)
        shift = max(-length, min(origin - series.start, len(logs)))
        return tails[np.clip(np.arange(length) + shift, 0, len(logs))]


class Lattice:
    """`density` is the number of points in a unit of loss. About `cut` is dropped from each product.

    The tilt must be above 0 for δ and ε, and above -1 for the type II error.
    """

    def __init__(self, parts: Sequence[Losses], density: float, tilt: float, cut: float) -> None:
        self._density, self._tilt = arb(density), arb(tilt)
        self._step, rate = 1 / self._density, self._tilt / self._density
        self._left_out = sum((part.rows.rest.upper() * part.times for part in parts), arb(0))
        self._split = _Sum.of([(self._split_points(part), part.times) for part in parts], rate, cut)
        rounded = [(self._rounded_points(part), part.times) for part in parts]
        self._p = _Sum.of([(p, times) for (p, _), times in rounded], rate, cut)
        self._q = _Sum.of([(q, times) for (_, q), times in rounded], rate + self._step, cut)

    @property
    def points(self) -> int:
        return len(self._split.series.counts)

    def excess_above(self, eps: arb) -> arb:
        least = eps.lower()
        position = least * self._density
        first = floor_of(position.lower()) + 1
        if not position < first:  # too near a point to tell its side, so ε moves down to the one before
            least = (first - 1) * self._step
            position = arb(first - 1)
        stored = self._split.stored(first) - least.exp() * self._split.stored(first, self._step)
        # A missing mass at a loss of ε + x counts 1 - e^-x, and (1 - e^-x)·e^(-tilt·x) ≤ 1/(1 + tilt).
        return (stored + self._split.missing(position) / (1 + self._tilt) + self._left_out).upper()

    def excess_below(self, eps: arb) -> arb:
        with np.errstate(all="ignore"):
            p, q = self._log_events
            p_event, q_event = self._event(_best(p + np.log1p(-np.exp(float(eps) + q - p))))
        return (p_event - eps.exp() * q_event).lower().max(arb(0))

    def eps_below(self, allowance: arb) -> arb:
        """No smaller ε has an excess of at most `allowance`."""
        with np.errstate(all="ignore"):
            p_event, q_event = self._event(_best(_levels(*self._log_events, allowance)))
        level = (p_event - allowance) / q_event
        return level.log().lower().max(arb(0)) if level > 1 else arb(0)

    def eps_above(self, allowance: arb) -> arb | None:
        """An ε ≥ 0 whose excess is at most `allowance`, if one is found."""
        start = self._split.series.start
        with np.errstate(all="ignore"):
            p, q = (self._split.log_tails(start, self.points, rate) for rate in (0, float(self._step)))
            levels = _levels(p, q, allowance - self._left_out)
        guess = float(np.nan_to_num(levels[_best(levels)], nan=0, neginf=0, posinf=0))
        guess, nudge = max(guess, 0), 2.0**-30 * max(abs(guess), float(self._step))
        for more in (0, *(nudge * 4**k for k in range(20))):
            if (more or not guess) and self.excess_above(arb(guess + more)) < allowance:
                return arb(guess + more)
        return None

    def miss_below(self, alpha: arb, shared: arb) -> arb:
        """No test with a type I error of `alpha` has a smaller type II error. `shared` is the sum of all p.

        For any level, the type II error plus the level times the type I error is at least Σ min(p, level·q).
        """
        split = self._split
        with np.errstate(all="ignore"):
            tails = split.log_tails(split.series.start, self.points, float(self._step))
        crossing = split.series.start + int(np.sum(tails >= float(alpha.log())))
        bound = arb(0)
        for j in (crossing - 1, crossing):
            eps = j * self._step
            if self._tilt > 0:
                least = shared - self.excess_above(eps)
            else:
                least = split.stored_before(j) + eps.exp() * split.stored(j, self._step)
            bound = bound.max((least - eps.exp() * alpha).lower())
        return bound

    def miss_above(self, alpha: arb, shared: arb) -> arb:
        """The type II error of one test, a mixture of two events, whose type I error is at most `alpha`."""
        with np.errstate(all="ignore"):
            crossing = int(np.sum(self._log_events[1] >= float(alpha.log())))
        errors = []
        for index in (crossing, crossing - 1):
            (p, q), first = self._event(index), self._p.series.start + index
            accepted = self._p.stored_before(first) + self._p.missing(first) + self._left_out
            errors.append((q, shared - p if self._tilt > 0 else accepted))
        (small, often), (large, seldom) = errors
        share = ((alpha - small) / (large - small)).mid().min(arb(1)).max(arb(0)) if large > small else arb(0)
        size, miss = small + share * (large - small), often + share * (seldom - often)
        kept = alpha / size.max(alpha)  # if it rejects too often, it is used only this share of the time
        return (kept * miss + (1 - kept) * shared).min(shared).upper()

    def _event(self, index: int) -> tuple[arb, arb]:
        """A lower bound on P and an upper bound on Q, of the sums from this place in P's series on."""
        first = self._p.series.start + index
        return self._p.stored(first).lower(), (self._q.stored(first) + self._q.missing(first)).upper()

    @cached_property
    def _log_events(self) -> tuple[_Floats, _Floats]:
        """Roughly the logarithms of every `_event`."""
        start, length = self._p.series.start, len(self._p.series.counts)
        missing = float(self._q.missing(start).log()) - float(self._q.rate) * np.arange(length)
        return self._p.log_tails(start, length), np.logaddexp(self._q.log_tails(start, length), missing)

    def _split_points(self, part: Losses) -> _Points:
        points: _Points = defaultdict(arb)
        whole = (-self._step).expm1()
        for mass, _, loss in part.rows.above:
            position = (loss * self._density).upper()  # a larger loss only tells the two apart better
            j = floor_of(position)
            moved = mass * ((j - position) * self._step).expm1() / whole
            points[j] += mass - moved
            points[j + 1] += moved
        return points

    def _rounded_points(self, part: Losses) -> tuple[_Points, _Points]:
        first: _Points = defaultdict(arb)
        second: _Points = defaultdict(arb)
        for p, q, loss in part.rows.below:
            j = floor_of((loss * self._density + 0.5).mid())
            first[j] += p
            second[j] += q
        return first, second


def _levels(p: _Floats, q: _Floats, allowance: arb) -> _Floats:
    """ln((P - allowance)/Q), from ln P and ln Q."""
    return p + np.log1p(-np.exp(float(allowance.log()) - p)) - q


def _best(scores: _Floats) -> int:
    return int(np.argmax(np.nan_to_num(scores, nan=-np.inf)))
