"""Evenly spaced outcomes on which the likelihood ratio turns only a few times.

Between turns the ratio is monotone. So its extremes are at the turns, bisection finds where it passes a
level, and a bin of outcomes has the range of ratios that its ends have.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial, reduce
from itertools import pairwise

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.balls import Ambiguous, ball, precision
from ...exact.errors import Undecided
from ...exact.lazy import Node, Value, ball_of, elements, is_nought, start_bits
from ...pmf.exp_polynomial import End, is_infinite
from ...pmf.finite_weights import MAX_COMPUTED
from .base import SIDES, Bracket, Event, Masses, Peak, Region, Row, TooLong

WIDE = 4000  # outcomes; fewer are quicker to list
MAX_BINS = 200_000
_ERROR_SHARE = 2**-11  # that one long bin may have, of the error that all short ones make


class Stretch(Region):
    """The outcomes origin + spacing·j for j = 0, ..., last, which may be infinite. Methods speak of j."""

    def __init__(self, origin: int, spacing: int, last: End) -> None:
        super().__init__()
        self.origin, self.spacing, self.last = origin, spacing, last

    @property
    @abstractmethod
    def is_flat(self) -> bool:
        """Whether the ratio is seen to be one value throughout, or one side has no mass here."""

    @property
    @abstractmethod
    def has_quick_sums(self) -> bool:
        """Whether `total` costs no more for a longer range."""

    @property
    @abstractmethod
    def turns(self) -> list[int]:
        """From 0 up. The ratio is monotone from each to the next, and after the last. May be `Undecided`."""

    @abstractmethod
    def mass(self, side: int, j: int) -> Value: ...

    @abstractmethod
    def balls(self, side: int, first: int, last: int) -> list[arb]: ...

    @abstractmethod
    def total(self, side: int, first: int, last: End) -> Value: ...

    @abstractmethod
    def is_unbounded(self, side: int) -> bool:
        """True only if the ratio grows without bound."""

    @abstractmethod
    def limit(self, side: int) -> Value:
        """That of the ratio along an infinite stretch, if it is not unbounded and the turns are known."""

    @abstractmethod
    def _bulk(self, bits: int) -> tuple[int, int]:
        """The first and last j of all but about 2^-bits of both masses."""

    @abstractmethod
    def _outside(self, side: int, first: int, last: int) -> arb:
        """A ball around the mass outside a bulk."""

    @abstractmethod
    def _tail_moment(self, side: int, s: mpq, start: int) -> arb:
        """A bound on Σ p·(p/q)^s from `start` on, where no bound on the ratio is known."""

    def ratio(self, side: int, j: int) -> Value:
        return self.mass(side, j) / self.mass(1 - side, j)

    def bulk(self, bits: int) -> tuple[int, int]:
        first, last = self._kept(self._bulk, bits) if is_infinite(self.last) else (0, self.last)
        return first, last

    @cached_property
    def is_wide(self) -> bool:
        with suppress(Undecided):
            return self.has_quick_sums and self._length() > WIDE and bool(self.turns)
        return False

    @property
    def can_be_listed(self) -> bool:
        return not self.is_wide or self._length() <= MAX_COMPUTED // 2

    @cached_property
    def coarse_step(self) -> float:
        with precision(2 * start_bits()):
            first, last = self.bulk(start_bits())
            losses = [self._ratio_ball(0, j).log() for j in (first, last, *self.turns)]
            return max(float(reduce(arb.max, losses) - reduce(arb.min, losses)) / 256, 1e-100)

    def weights(self) -> tuple[list[Value], list[Value]]:
        if self.last >= MAX_COMPUTED:
            return super().weights()
        first, second = (
            elements(
                Node(partial(self.balls, side, 0, self.last)), range(self.last + 1), partial(self.mass, side)
            )
            for side in SIDES
        )
        return list(first), list(second)

    def masses(self) -> Masses:
        return self._listed(*self.bulk(ctx.prec - 32))

    def unbounded(self, side: int) -> Peak | None:
        return self._limit_peak(side, None) if self.is_unbounded(side) else None

    def peaks(self, side: int) -> list[Peak]:
        peaks = [self._peak(side, j) for j in self.turns]
        if not is_infinite(self.last):
            return [*peaks, self._peak(side, self.last)]
        return peaks if is_nought(limit := self.limit(side)) else [*peaks, self._limit_peak(side, limit)]

    def event(self, side: int, level: arb) -> Event:
        first, last = self.bulk(ctx.prec - 32)
        p, q, slack = arb(0), arb(0), self._outside(side, first, last)
        for low, high in self._monotone_pieces(first, last):
            for start, end, is_above in self._parted(side, low, high, level):
                own, other = (ball_of(self.total(one, start, end)) for one in (side, 1 - side))
                least, most = self._ratio_range(side, start, end)
                if is_above:
                    p, q = p + own, q + other
                slack += other * (level - least if is_above else most - level).max(arb(0))
        return Event(p, q, slack)

    def bracket(self, side: int, s: mpq, step: float | None, tilt: float | None = None) -> Bracket:
        first, last, rest = self._range_for(side, s, step is None or not self.is_wide)
        if step is not None and self.is_wide:
            pieces = self._monotone_pieces(first, last)
            bins = self._bins(side, ball(s), step, tilt, list(pieces))
            return bins._replace(rest=bins.rest + rest, other_rest=self._outside(1 - side, first, last))
        rows: Bracket = self._kept(self._rows, side, first, last)
        if s and len(rows.below) <= last - first:  # a row was left out, and nothing bounds its ratio
            raise Ambiguous
        return rows._replace(rest=rest) if s else rows

    def _length(self) -> int:
        with precision(start_bits()):
            first, last = self.bulk(start_bits() - 32)
        return last - first + 1

    def _peak(self, side: int, j: int) -> Peak:
        return Peak(self.origin + self.spacing * j, self.ratio(side, j))

    def _limit_peak(self, side: int, ratio: Value | None) -> Peak:
        return Peak(math.copysign(math.inf, self.spacing), ratio, partial(self._peak, side))

    def _listed(self, first: int, last: int) -> Masses:
        if last - first >= MAX_COMPUTED:
            raise Undecided(f"a tail is too heavy to list in {MAX_COMPUTED} outcomes; use a narrower noise")
        one, other = (self._outside(side, first, last) for side in SIDES)
        return Masses((self.balls(0, first, last), self.balls(1, first, last)), (one, other))

    def _rows(self, side: int, first: int, last: int) -> Bracket:
        return Bracket.listing(self._listed(first, last), side)

    def _range_for(self, side: int, s: mpq, is_listed: bool) -> tuple[int, int, arb]:
        """A bulk that holds nearly all of Σ p·(p/q)^s too, if one is in reach, and a bound on the rest."""
        bits = ctx.prec - 32
        first, last = self.bulk(bits)
        rest = self._rest(side, s, first, last)
        while s and self._may_extend() and not rest < arb(2) ** (40 - ctx.prec) and bits < 2**60:
            bits *= 2
            low, high = self.bulk(bits)
            if is_listed and high - low >= MAX_COMPUTED:
                break
            first, last, rest = low, high, self._rest(side, s, low, high)
        return first, last, rest

    def _may_extend(self) -> bool:
        return is_infinite(self.last)

    def _rest(self, side: int, s: mpq, first: int, last: int) -> arb:
        if not s or not is_infinite(self.last):
            return self._outside(side, first, last)
        with suppress(Undecided):
            if not self.is_unbounded(side):
                top = self._top_ratio(side, [0, first] * bool(first) + [last]).max(ball_of(self.limit(side)))
                return self._outside(side, first, last) * top.upper() ** ball(s)
        before = (
            self._outside(side, first, last) * self._top_ratio(side, [0, first]) ** ball(s) if first else 0
        )
        return self._tail_moment(side, s, last + 1) + before

    def _top_ratio(self, side: int, ends: list[int]) -> arb:
        return reduce(arb.max, (self._ratio_ball(side, j) for j in [*ends, *(t for t in self.turns if t)]))

    def _ratio_ball(self, side: int, j: int) -> arb:
        ratio: arb = self._kept(self._first_over_second, j)
        return 1 / ratio if side else ratio

    def _first_over_second(self, j: int) -> arb:
        (p,), (q,) = self.balls(0, j, j), self.balls(1, j, j)
        if not (p > 0 and q > 0):
            raise Ambiguous
        return p / q

    def _totals(self, first: int, last: int) -> list[arb]:
        return [ball_of(self.total(side, first, last)) for side in SIDES]

    def _ratio_range(self, side: int, first: int, last: int) -> tuple[arb, arb]:
        one, other = self._ratio_ball(side, first), self._ratio_ball(side, last)
        return one.min(other).lower(), one.max(other).upper()

    def _monotone_pieces(self, first: int, last: int) -> Iterator[tuple[int, int]]:
        starts = [first, *(turn for turn in self.turns if first < turn <= last), last + 1]
        return ((start, stop - 1) for start, stop in pairwise(starts))

    def _parted(self, side: int, low: int, high: int, level: arb) -> list[tuple[int, int, bool]]:
        """A monotone piece, cut where the ratio seems to pass the level, and whether each part is above."""

        def is_above(j: int) -> bool:
            return bool(self._ratio_ball(side, j).mid() > level.mid())

        at_low, before, after = is_above(low), low, high
        if at_low == is_above(high):
            return [(low, high, at_low)]
        while after - before > 1:
            middle = (before + after) // 2
            before, after = (middle, after) if is_above(middle) == at_low else (before, middle)
        return [(low, before, at_low), (after, high, not at_low)]

    def _bins(
        self, side: int, s: arb, step: float, tilt: float | None, pending: list[tuple[int, int]]
    ) -> Bracket:
        """Halve each piece until its losses are within a step. Below, a bin is one outcome. Above, it is
        two, at the ends of its range of ratios.
        """
        below: list[Row] = []
        above: list[Row] = []
        rest, small, margin = arb(0), arb(2) ** (32 - ctx.prec), 1 + arb(step).min(arb(1)) / 1024
        while pending:
            low, high = pending.pop()
            totals, (least, most) = self._kept(self._totals, low, high), self._ratio_range(side, low, high)
            p, q, spread = totals[side], totals[1 - side], (most / least).log()
            is_coarse = spread > step and not (
                tilt is not None and spread < 1 and p * most**tilt * (spread / step) ** 2 < _ERROR_SHARE
            )
            if high > low and is_coarse and not p * most**s < small:
                if high - low < min(WIDE, 4 * float(spread) / step):  # bins would hold few outcomes
                    rows = Bracket.listing(Masses((self.balls(0, low, high), self.balls(1, low, high))), side)
                    if len(rows.below) <= high - low:
                        raise Ambiguous
                    below, above = below + rows.below, above + rows.above
                else:
                    half = 1 << (high - low).bit_length() - 1  # the same halves serve a longer piece
                    pending += [(low, low + half - 1), (low + half, high)]
            elif not (p > 0 and q > 0):
                raise Ambiguous
            else:
                below.append((p, q, (p / q).log()))
                if low == high:
                    above.append(below[-1])
                elif is_coarse:
                    rest += p * most**s
                else:
                    above += _split(p, q, (least / margin).lower(), (most * margin).upper())
            if len(below) + len(pending) > MAX_BINS:
                raise TooLong
        return Bracket(below, above, rest)


def _split(p: arb, q: arb, least: arb, most: arb) -> list[Row]:
    """Two outcomes of these ratios, whose masses add up to p and q."""
    upper_share = (p - least * q) / (most - least)
    return [
        (ratio * share, share, ratio.log())
        for ratio, share in ((least, q - upper_share), (most, upper_share))
    ]
