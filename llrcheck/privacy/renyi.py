"""Rényi divergences of a composition, and its zCDP: the least ρ with Rényi(α) ≤ ρ·α at every order α > 1.

Throughout, s is the order less 1. K(s) = s·Rényi(1 + s) is convex, and adds up over independent runs.
"""

from __future__ import annotations

import heapq
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from flint import arb
from gmpy2 import mpq

from ..exact.balls import Ambiguous, ball, ends, precision
from ..exact.enclosure import Enclosure, as_reached
from ..exact.errors import InputError, Undecided
from ..exact.lazy import ball_of, is_nought, start_bits
from ..pmf.noise.gaussian import Gaussian
from ..progress import report
from .composition import Composition
from .pair import Pair
from .regions.base import SIDES, TooLong

MAX_ORDERS = 1500  # at which zCDP looks
MAX_REFINEMENTS = 8

_NO_CEILING = (
    "no bound is known here on the Rényi divergence of high orders; ask renyi for the orders you need"
)


def has_infinite_renyi(composition: Composition, side: int, s: mpq) -> bool:
    return any(
        not is_nought(pair.lost[side]) or any(region.has_infinite_moment(side, s) for region in pair.regions)
        for pair, _ in composition.parts
    )


def needs_bins(composition: Composition) -> bool:
    pairs = (pair for pair, _ in composition.parts if _gaussian_shift(pair) is None)
    return not all(region.can_be_listed for pair in pairs for region in pair.regions)


def divergence(pair: Pair, side: int, s: mpq, step: float | None = None) -> arb:
    """Of order 1 + s, from the outcomes that are possible on both sides. It must be finite."""
    if gaussian := _gaussian_shift(pair):
        noise, shift = gaussian
        return noise.renyi(shift, s)
    moment = pair.moment(side, s, step)
    return moment.log() / ball(s) if s else moment


class Divergences:
    """Those of each pair of a composition, with bins as fine as a relative `width` needs.

    If `conditioned`, each distribution is taken given that its outcome is possible on both sides.
    """

    def __init__(self, composition: Composition, width: Fraction, conditioned: bool = False) -> None:
        self.parts, self._width, self._conditioned = composition.parts, width, conditioned
        self._fineness = 1.0

    def at(self, side: int, s: mpq) -> list[arb]:
        """Each times its number of runs."""
        found = self._at(side, s)
        for _ in range(MAX_REFINEMENTS if any(pair.wide for pair, _ in self.parts) else 0):
            whole = sum(found, arb(0))
            too_wide = float(2 * whole.rad() / whole.mid() / ball(self._width))
            if 0 <= too_wide <= 1:
                break
            before = self._fineness
            self._fineness *= 2 if 0 < too_wide < 3 else 8
            try:
                finer = self._at(side, s)
            except TooLong:
                finer = found
            if not sum(finer, arb(0)).rad() < 0.75 * whole.rad():  # the bins are not what holds it back
                self._fineness = before
                break
            found = finer
        return found

    def ceilings(self, side: int, s: mpq) -> list[arb | None]:
        """For each, a bound on its divergence over the order, at every order from 1 + s on."""
        found: list[arb | None] = []
        for pair, times in self.parts:
            bounds = [] if (slope := _slope(pair, side, s)) is None else [slope]
            with suppress(Undecided):
                if not pair.unbounded_tail(side):
                    bounds.append(ball_of(pair.peak_ratio(side)).log().max(arb(0)) / ball(1 + s))
            if self._conditioned and not is_nought(pair.lost[side]):
                bounds = [bound - (-ball_of(pair.lost[side])).log1p() / ball(s) for bound in bounds if s]
            found.append(min(bounds, key=arb.upper) * times if bounds else None)
        return found

    def _at(self, side: int, s: mpq) -> list[arb]:
        return [self._of(pair, side, s) * times for pair, times in self.parts]

    def _of(self, pair: Pair, side: int, s: mpq) -> arb:
        value = divergence(pair, side, s, pair.coarse_step / self._fineness)
        if not self._conditioned:
            return value
        own, other = ((-ball_of(pair.lost[one])).log1p() for one in (side, 1 - side))
        return (value - own / ball(s) if s else value / own.exp()) - own + other


def binned_renyi(
    composition: Composition, sides: tuple[int, ...], orders: list[mpq], digits: int
) -> Enclosure:
    """Between the divergences of the first and the last of `orders`, which are given as s."""
    divergences = Divergences(composition, Fraction(1, 2 * 10**digits))
    with precision(2 * start_bits()), suppress(Ambiguous, TooLong):
        found = [[ends(sum(divergences.at(side, s), arb(0))) for side in sides] for s in orders]
        return as_reached(
            max(Fraction(0), *(low for low, _ in found[0])), max(h for _, h in found[-1]), digits
        )
    raise Undecided("these outcomes are too many to bound this order; ask for a lower one")


class _Orders(NamedTuple):
    """The orders from 1 + low to 1 + high on one side, the worst bound first. None is infinity."""

    negated_bound: Fraction | float
    serial: int
    side: int
    low: mpq
    high: mpq | None


def zcdp(composition: Composition, conditioned: bool, digits: int) -> Enclosure:
    """Branch and bound on the order. The result is wider than was asked if the orders reach their limit."""
    with precision(start_bits(digits + 30)):
        return _Search(composition, conditioned, digits).run()


class _Search:
    def __init__(self, composition: Composition, conditioned: bool, digits: int) -> None:
        self._digits, self._width = digits, Fraction(9, 10 ** (digits + 1))
        self._divergences = Divergences(composition, self._width / 4, conditioned)
        self._known: dict[tuple[int, mpq], list[arb]] = {}
        self._is_gaussian = [_gaussian_shift(pair) is not None for pair, _ in composition.parts]
        limits = (sum((_limit(pair, side) * k for pair, k in composition.parts), arb(0)) for side in SIDES)
        self._lower, self._serials = max(Fraction(0), *(ends(limit)[0] for limit in limits)), count()

    def run(self) -> Enclosure:
        if any(None in self._divergences.ceilings(side, mpq(1)) for side in SIDES):
            raise Undecided(_NO_CEILING)
        pending = sorted(self._orders(side, mpq(0), None) for side in SIDES)
        while -pending[0].negated_bound > self._lower * (1 + self._width) and len(self._known) < MAX_ORDERS:
            _, _, side, low, high = pending[0]
            middle = 2 * low + 1 if high is None else (low + high) / 2
            report(f"zCDP: order {float(1 + middle):.6g}")
            try:
                halves = self._orders(side, low, middle), self._orders(side, middle, high)
            except (Undecided, InputError, Ambiguous, TooLong):  # an order past the limits
                break
            heapq.heapreplace(pending, halves[0])
            heapq.heappush(pending, halves[1])
        if not isinstance(upper := -pending[0].negated_bound, Fraction):
            raise Undecided(_NO_CEILING)
        return as_reached(self._lower, upper, self._digits)

    def _at(self, side: int, s: mpq) -> list[arb]:
        if (side, s) not in self._known:
            found = self._divergences.at(side, s)
            self._lower = max(self._lower, ends(sum(found, arb(0)) / ball(1 + s))[0])
            self._known[side, s] = found
        return self._known[side, s]

    def _orders(self, side: int, low: mpq, high: mpq | None) -> _Orders:
        ceilings = [arb("inf") if c is None else c for c in self._divergences.ceilings(side, low)]
        bounds = [sum(ceilings, arb(0))]
        if high is not None:
            rows = list(
                zip(self._at(side, low), self._at(side, high), ceilings, self._is_gaussian, strict=True)
            )
            bounds.append(_under_chord(low, high, [row[:2] for row in rows]))
            # A Gaussian's ceiling is all but reached at every order, where a chord needs short intervals.
            flat = sum((ceiling for *_, ceiling, is_gaussian in rows if is_gaussian), arb(0))
            bounds.append(flat + _under_chord(low, high, [row[:2] for row in rows if not row[3]]))
        best = min((ends(bound)[1] for bound in bounds if bound.is_finite()), default=float("inf"))
        return _Orders(-best, next(self._serials), side, low, high)


def _under_chord(low: mpq, high: mpq, divergences: list[tuple[arb, arb]]) -> arb:
    """A bound on K(s)/(s·(s + 1)) from s = low to high, from the divergences at both ends."""
    start, end = (sum((both[i] for both in divergences), arb(0)).upper() for i in (0, 1))
    if not low:
        return end.max(arb(0))
    slope = ((ball(high) * end - ball(low) * start) / ball(high - low)).max(arb(0)).upper()
    lack = (ball(low) * (slope - start)).lower()  # K(s) ≤ slope·s - lack
    peak = (lack + (lack * (lack + slope)).sqrt()) / slope if lack > 0 and slope > 0 else None
    if peak is None:  # then the bound is monotone
        return ((slope * ball(low) - lack) / ball(low * (low + 1))).max(arb(0))
    s = peak.max(ball(low)).min(ball(high))
    return (slope * s - lack) / (s * (s + 1))


def _gaussian_shift(pair: Pair) -> tuple[Gaussian, int] | None:
    shared = pair.one_noise
    if shared and shared.is_shift and isinstance(shared.noise, Gaussian):
        return shared.noise, min(shared.tables[0].of) - min(shared.tables[1].of)
    return None


def _slope(pair: Pair, side: int, s: mpq) -> arb | None:
    """Mixing raises no divergence above that of the two shifts that are farthest apart."""
    if not pair.one_noise:
        return None
    own, other = (pair.one_noise.tables[one].of for one in (side, 1 - side))
    shifts = (max(max(own) - min(other), 0), min(min(own) - max(other), 0))
    right, left = (pair.one_noise.noise.renyi_slope(shift, s) for shift in shifts)
    return None if right is None or left is None else right.max(left)


def _limit(pair: Pair, side: int) -> arb:
    """At most the limit of the divergence over the order: for Gaussian noise, the outermost shifts set it."""
    if not (pair.one_noise and isinstance(pair.one_noise.noise, Gaussian)):
        return arb(0)
    own, other = (pair.one_noise.tables[one].of for one in (side, 1 - side))
    return pair.one_noise.noise.renyi_slope(max(max(own) - max(other), min(other) - min(own), 0), mpq(0))
