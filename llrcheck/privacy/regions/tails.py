"""An infinite tail of two distributions that do not both have a closed form."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.balls import ends, precision
from ...exact.errors import Undecided
from ...exact.lazy import Value, exp, sign_of, start_bits, total
from ...exact.real import exponent_sign
from ...pmf.exp_polynomial import End, is_infinite
from ...pmf.finite_weights import Weights
from ...pmf.noise.base import Decay, Kind, Noise
from ...pmf.noise.gaussian import Gaussian
from ...pmf.noise.poisson import Poisson
from ...pmf.noise.polya import ONE, Polya
from ...pmf.noise_mixture import Parts
from .stretch import WIDE, Stretch
from .tail_moments import NO_BOUND, diverges, tail_moment

_PRODUCT_COST = 40  # of a mass that comes from a product of series, beside one from a recurrence


class OneNoise(NamedTuple):
    """Two distributions that are each a table plus the same noise."""

    noise: Noise
    tables: tuple[Weights, Weights]

    @staticmethod
    def of(first: Parts, second: Parts) -> OneNoise | None:
        if len(first.tables) != 1 or first.tables.keys() != second.tables.keys():
            return None
        (noise,) = first.tables
        return OneNoise(noise, (first.tables[noise], second.tables[noise]))

    @property
    def is_shift(self) -> bool:
        return all(len(table.of) == 1 for table in self.tables)

    def is_monotone(self) -> bool:
        """Whether the ratio is seen to be monotone. Log-concave noise keeps that of the tables so."""
        first, second = self.tables
        steps = pairwise(sorted({*first.of, *second.of}))
        with suppress(Undecided):
            signs = (
                sign_of(first.mass(b) * second.mass(a) - first.mass(a) * second.mass(b)) for a, b in steps
            )
            return self.noise.is_log_concave and not {-1, 1} <= set(signs)
        return False


class Tail(Stretch):
    """The right tails of two `Parts` from `start` on. For a left tail they are mirrored."""

    def __init__(self, first: Parts, second: Parts, start: int, origin: int, spacing: int) -> None:
        super().__init__(origin, spacing, math.inf)
        self._parts, self._start = (first, second), start
        self._one_noise = OneNoise.of(first, second)

    @cached_property
    def is_flat(self) -> bool:
        if not all(parts.unbounded.tables for parts in self._parts):
            return True
        noise = self._one_noise.noise if self._one_noise else None
        return isinstance(noise, Polya) and [shape for _, shape in noise.right] == [ONE]

    @property
    def has_quick_sums(self) -> bool:
        return all(isinstance(noise, Gaussian) for parts in self._parts for noise in parts.tables)

    @cached_property
    def turns(self) -> list[int]:
        if self._one_noise:
            noise = self._one_noise.noise
            is_convex = self._one_noise.is_shift and isinstance(noise, Polya) and noise.has_log_convex_tails
            if is_convex or self._one_noise.is_monotone():
                return [0]
        match [(n, z) for parts in self._parts for n, table in parts.tables.items() for z in table.of]:
            case [(Poisson() as one, a), (Poisson() as other, b)]:
                # If one is the other plus something that is never negative, log-concavity orders them.
                signs = {exponent_sign(one.added - other.added), exponent_sign(other.taken - one.taken)}
                if not {-1, 1} <= {*signs, sign_of(mpq(a - b))}:
                    return [0]
            case [(Gaussian() as one, a), (Gaussian() as other, b)] if exponent_sign(one.rate - other.rate):
                with precision(8 * start_bits()):  # the log-ratio is a parabola
                    low, high = ends((one.rate * a - other.rate * b).ball() / (one.rate - other.rate).ball())
                if high - low < 1:
                    return [0, *(j for k in range(3) if (j := math.floor(low) + k - self._start) > 0)]
        raise Undecided(NO_BOUND)

    def mass(self, side: int, j: int) -> Value:
        return self._parts[side].mass(self._start + j)

    def balls(self, side: int, first: int, last: int) -> list[arb]:
        return self._parts[side].balls(self._start + first, self._start + last)

    def total(self, side: int, first: int, last: End) -> Value:
        parts, low = self._parts[side], self._start + first
        if is_infinite(last):
            return parts.at_least(low)
        high = self._start + last
        return total(
            table.mass(z) * _between(noise, low - z, high - z)
            for noise, table in parts.tables.items()
            for z in table.of
        )

    def is_unbounded(self, side: int) -> bool:
        with suppress(Undecided):
            order = self._decays[side].against(self._decays[1 - side])
            if any(order) or self._decays[side].kind == Kind.EXPONENTIAL:
                return order > (0, 0)
            # Of two shifts of a noise that falls faster than any exponential, the farther one wins.
            one_noise = OneNoise.of(*(parts.unbounded for parts in self._parts))
            if one_noise and one_noise.noise.is_log_concave:
                return bool(max(one_noise.tables[side].of) > max(one_noise.tables[1 - side].of))
        return False

    def limit(self, side: int) -> Value:
        if self.is_unbounded(1 - side):
            return mpq(0)
        if not self._one_noise:
            raise Undecided(NO_BOUND)
        decay, tables = self._decays[0], self._one_noise.tables
        top = max(tables[0].of)
        if decay.kind == Kind.EXPONENTIAL:
            ends = [total(t.mass(z) * exp(decay.rate * (z - top)) for z in t.of) for t in tables]
        else:
            ends = [table.mass(top) for table in tables]
        return ends[side] / ends[1 - side]

    def has_infinite_moment(self, side: int, s: mpq) -> bool:
        with suppress(Undecided):
            return diverges(self._parts[side], self._parts[1 - side], s)
        return False

    def has_infinite_zcdp(self, side: int) -> bool:
        with suppress(Undecided):
            return self._decays[side].against(self._decays[1 - side])[0] > 0
        return False

    @cached_property
    def is_costly(self) -> bool:
        """Whether more bits take longer sums of longer terms."""
        noises = (noise for parts in self._parts for noise in parts.tables)
        return not all(isinstance(noise, Gaussian | Poisson) or noise.has_closed_form for noise in noises)

    def listing_work(self) -> int:
        """About the cost of `masses`, in products of short balls."""
        first, last = self.bulk(ctx.prec - 32)
        noises = (noise for parts in self._parts for noise in parts.tables if not noise.has_closed_form)
        is_product = any(not isinstance(n, Polya) or len(n.left) + len(n.right) > 1 for n in noises)
        return int((last - first) * (_PRODUCT_COST if is_product else 1) * ctx.prec**2 // 128**2)

    @cached_property
    def _decays(self) -> list[Decay]:
        return [parts.decay() for parts in self._parts]

    def _may_extend(self) -> bool:
        return not self.is_costly

    def _bulk(self, bits: int) -> tuple[int, int]:
        first = min(1 - parts.mirror.reach(bits) for parts in self._parts) - self._start
        last = max(parts.reach(bits) for parts in self._parts) - 1 - self._start
        return first if first > WIDE else 0, max(last, 0)

    def _outside(self, side: int, first: int, last: int) -> arb:
        parts = self._parts[side]
        before = parts.mirror.tail_bound(1 - self._start - first) if first else arb(0)
        return before + parts.tail_bound(self._start + last + 1)

    def _tail_moment(self, side: int, s: mpq, start: int) -> arb:
        return tail_moment(self._parts[side], self._parts[1 - side], s, self._start + start)


def _between(noise: Noise, low: int, high: int) -> Value:
    """From the tail on the side of 0 where the range lies, so that a tiny sum keeps its digits."""
    if high < 0:
        return _between(noise.mirror, -high, -low)
    return noise.at_least(low) - noise.at_least(high + 1)
