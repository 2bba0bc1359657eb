"""Two distributions side by side: their extreme likelihood ratios, and their masses outcome by outcome.

Side 0 means the first distribution over the second, and side 1 the reverse.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from operator import truediv
from typing import NamedTuple

from flint import arb, ctx
from gmpy2 import mpq

from ..exact.balls import ball, precision
from ..exact.errors import InputError
from ..exact.lazy import Node, Real, Value, ball_of, is_nought, largest, start_bits, total
from ..exact.real import exponent_sign
from ..pmf.distance import contenders
from ..pmf.distribution import Pmf
from ..pmf.finite_weights import Outcome, Weights, require_room
from ..pmf.noise import NO_NOISE
from ..pmf.noise_mixture import Parts
from .tail_pair import TailPair

SIDES = (0, 1)
_BLOCK = 2048
_PRODUCT_COST = 40  # of a mass that comes from a product of series, beside one from a recurrence


class Peak(NamedTuple):
    """An outcome and its ratio, which is None if infinite. The outcome ±inf stands for a tail's limit."""

    outcome: Outcome
    ratio: Value | None
    tail: TailPair | None = None  # set for a limit


class Masses(NamedTuple):
    """Balls around both masses of each outcome, or class of outcomes, that is possible on both sides."""

    columns: tuple[list[arb], list[arb]]
    left_out: tuple[arb, arb] = (arb(0), arb(0))  # balls around the masses of the outcomes not listed


class Pair:
    def __init__(self, first: Pmf, second: Pmf) -> None:
        self.pmfs = first, second
        one, other = first._parts, second._parts
        self.tails: list[TailPair] = []
        if one.finite and other.finite:
            self._tables = one.finite, other.finite
        elif not (one.is_on_integers and other.is_on_integers):
            raise InputError("a distribution with an infinite tail compares only with one on whole numbers")
        elif one.equals(other):
            self._tables = (Weights({one.span[0]: mpq(1)}),) * 2
        else:
            self.tails = [TailPair(one.mirror, other.mirror, -1), TailPair(one, other, 1)]
            self._tables = self._window(*(tail.start - 1 for tail in self.tails))
        self.divisors = [table.divisor for table in self._tables]
        self.masses = Node(lambda: self._masses(ctx.prec - 32))
        self._peaks: dict[tuple[int, bool], list[Peak]] = {}

    @cached_property
    def open_tails(self) -> list[TailPair]:
        """Those on which the ratio may take infinitely many values."""
        return [tail for tail in self.tails if not tail.is_flat]

    @property
    def has_summed_tail(self) -> bool:
        """Whether an open tail has no closed form, so that more bits take longer sums of longer terms."""
        tables = (parts.tables for tail in self.open_tails for parts in tail.parts)
        return not all(noise.has_closed_form for table in tables for noise in table)

    @cached_property
    def before_noise(self) -> Pair:
        """The pair without the fractional shapes that all its parts share. Adding them raises no ratio."""
        first, second = (pmf._parts.tables for pmf in self.pmfs)
        shared, *others = {noise.fractional_part for noise in (*first, *second)}
        if others or shared == NO_NOISE:
            return self
        one, other = (Parts((n.without(shared), t) for n, t in own.items()) for own in (first, second))
        return Pair(Pmf._of(one), Pmf._of(other))

    @cached_property
    def is_rational(self) -> bool:
        return not any(Real in {type(t.divisor), *map(type, t.of.values())} for t in self._tables)

    @cached_property
    def bits(self) -> int:
        """About the length of the longest mass of a rational pair."""
        values = (*self.divisors, *self.weights[0], *self.weights[1])
        return int(max(v.numerator.bit_length() + v.denominator.bit_length() for v in map(mpq, values)))

    @cached_property
    def weights(self) -> tuple[list[Value], list[Value]]:
        """Over `divisors`, the masses of what is possible on both sides. A flat tail is one entry."""
        _, first, second = self._shared
        flat = [ends for ends in self._flat_tails if not any(map(is_nought, ends))]
        return first + [ends[0] for ends in flat], second + [ends[1] for ends in flat]

    @cached_property
    def lost(self) -> list[Value]:
        """For each side, its mass on the outcomes that the other side cannot give."""
        return [
            total(
                [self._tables[side].of[z] for z in self._alone[side]]
                + [ends[side] for ends in self._flat_tails if is_nought(ends[1 - side])]
            )
            / self.divisors[side]
            for side in SIDES
        ]

    def infinite_peak(self, side: int) -> Peak | None:
        if self._alone[side]:
            return Peak(self._alone[side][0], None)
        return self.unbounded_tail(side)

    def unbounded_tail(self, side: int) -> Peak | None:
        return next((Peak(t.direction * math.inf, None, t) for t in self.tails if t.is_unbounded(side)), None)

    def any_peak(self, side: int) -> Peak:
        """Some outcome that this side can give."""
        return Peak(next(iter(self._tables[side].of)), None)

    def peaks(self, side: int, with_tails: bool = True) -> list[Peak]:
        """Of the outcomes possible on both sides, all that may have the largest ratio, if it is bounded."""
        tails = self.open_tails if with_tails else []
        if (side, bool(tails)) not in self._peaks:
            self._peaks[side, bool(tails)] = self._find_peaks(side, tails)
        return self._peaks[side, bool(tails)]

    def peak_ratio(self, side: int, with_tails: bool = True) -> Value:
        return largest([peak.ratio for peak in self.peaks(side, with_tails)])

    def ratio_at(self, side: int, outcome: Outcome) -> Value:
        return self.pmfs[side]._parts.mass(outcome) / self.pmfs[1 - side]._parts.mass(outcome)

    def has_infinite_renyi(self, side: int, s: mpq) -> bool:
        return bool(self._alone[side]) or any(tail.moment_diverges(side, s) for tail in self.open_tails)

    def renyi(self, side: int, s: mpq) -> arb:
        """A ball around the Rényi divergence of order 1 + s, which must be finite."""
        masses: Masses = self.masses.ball()
        pairs = zip(masses.columns[side], masses.columns[1 - side], strict=True)
        if s:
            order = ball(s)
            rest = arb(0).union(self._moment_bound(side, s))
            return sum((p * (p / q) ** order for p, q in pairs), rest).log() / order
        small = mpq(1, 2)
        while any(exponent_sign(tail.growth(side, 2 * small)) >= 0 for tail in self.open_tails):
            small /= 2
        # In the tails, -q ≤ p·ln(p/q) ≤ p·(p/q)^small / small.
        rest = (-masses.left_out[1 - side]).union(self._moment_bound(side, small) / ball(small))
        return sum((p * (p / q).log() for p, q in pairs), rest)

    def _moment_bound(self, side: int, s: mpq) -> arb:
        bound = arb(0)
        for tail in self.open_tails:
            start = self._cut(tail, ctx.prec - 32)
            if self.unbounded_tail(side) or tail.is_unbounded(1 - side):
                bound += tail.moment_bound(side, s, start)
            else:
                bound += tail.parts[side].chernoff(start) * ball_of(self.peak_ratio(side)) ** ball(s)
        return bound

    def _window(self, left: int, right: int) -> tuple[Weights, Weights]:
        first, second = (Weights(pmf._parts.window(-left, right)) for pmf in self.pmfs)
        return first, second

    @cached_property
    def _shared(self) -> tuple[list[Outcome], list[Value], list[Value]]:
        return _aligned(*self._tables)

    @cached_property
    def _alone(self) -> list[list[Outcome]]:
        tables, shared = [table.of for table in self._tables], len(self._shared[0])
        return [
            [z for z in tables[s] if z not in tables[1 - s]] if len(tables[s]) > shared else [] for s in SIDES
        ]

    @cached_property
    def _flat_tails(self) -> list[list[Value]]:
        return [[parts.at_least(tail.start) for parts in tail.parts] for tail in self.tails if tail.is_flat]

    @cached_property
    def _rational_peaks(self) -> tuple[int, int]:
        """Where the ratio is first largest, and first least. Blocks spare holding every ratio at once."""
        _, first, second = self._shared
        highs, lows = [], []
        for start in range(0, len(first), _BLOCK):
            ratios = list(map(truediv, first[start : start + _BLOCK], second[start : start + _BLOCK]))
            high, low = max(ratios), min(ratios)
            highs.append((-high, start + ratios.index(high)))
            lows.append((low, start + ratios.index(low)))
        return min(highs)[1], min(lows)[1]

    def _find_peaks(self, side: int, tails: list[TailPair]) -> list[Peak]:
        outcomes, *columns = self._shared
        if tails:
            ends = (tail.monotone_from if tail in tails else tail.start - 1 for tail in self.tails)
            outcomes, *columns = _aligned(*self._window(*ends))
        tops, bottoms = columns[side], columns[1 - side]
        if self.is_rational:
            indices = [self._rational_peaks[side]]
        else:
            with precision(start_bits()):
                indices = contenders([ball_of(p) / ball_of(q) for p, q in zip(tops, bottoms, strict=True)])
        scale = self.divisors[1 - side] / self.divisors[side]
        distinct: dict[Value, Outcome] = {}
        for index in indices:
            distinct.setdefault(tops[index] / bottoms[index], outcomes[index])
        peaks = [Peak(outcome, ratio * scale) for ratio, outcome in distinct.items()]
        limits = [Peak(tail.direction * math.inf, tail.limit(side), tail) for tail in tails]
        return peaks + [limit for limit in limits if not is_nought(limit.ratio)]

    def listing_work(self) -> int:
        """About the cost of listing the tails at the current precision, in products of short balls."""
        terms = sum(self._cut(tail, ctx.prec - 32) - tail.start for tail in self.open_tails)
        noises = (noise for pmf in self.pmfs for noise in pmf._parts.tables if not noise.has_closed_form)
        is_product = any(len(noise.left) + len(noise.right) > 1 for noise in noises)
        return int(terms * (_PRODUCT_COST if is_product else 1) * ctx.prec**2 // 128**2)

    def _cut(self, tail: TailPair, bits: int) -> int:
        """Where an open tail stops being listed, at the current precision."""
        return max(tail.start + 1, *(parts.reach(bits) for parts in tail.parts))

    def _masses(self, bits: int) -> Masses:
        columns, left_out = [], [arb(0), arb(0)]
        for side in SIDES:
            columns.append(_balls(self.weights[side], self.divisors[side]))
            for tail in self.open_tails:
                cut = self._cut(tail, bits)
                require_room(cut - tail.start)
                columns[side] += tail.parts[side].balls(tail.start, cut - 1)
                left_out[side] += tail.parts[side].chernoff(cut)
        return Masses((columns[0], columns[1]), (left_out[0], left_out[1]))


def _aligned(first: Weights, second: Weights) -> tuple[list[Outcome], list[Value], list[Value]]:
    outcomes = list(first.of)
    if outcomes == list(second.of):
        return outcomes, list(first.of.values()), list(second.of.values())
    outcomes = [z for z in outcomes if z in second.of]
    return outcomes, [first.of[z] for z in outcomes], [second.of[z] for z in outcomes]


def _balls(weights: Sequence[Value], divisor: Value) -> list[arb]:
    scale = 1 / ball_of(divisor)
    return [ball_of(weight) * scale for weight in weights]
