"""Sums of independent draws on the integers, in fixed point, with every rounding and cut going down.

So each stored mass is at most the true one, and all that is missing is what the sum lacks of 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_poly
from gmpy2 import mpz
from numpy.typing import NDArray

from ..regions.base import TooLong

MAX_POINTS = 1 << 22

_UNIT = 2**64


@dataclass(frozen=True)
class Series:
    """Lower bounds on the masses of start, start + 1, ..., in units of 2^-64. They sum to less than 1."""

    start: int
    counts: NDArray[np.uint64]

    @staticmethod
    def of(masses: Mapping[int, arb], cut: float) -> tuple[Series, arb]:
        """The masses as shares of a number that is above their sum, and that number."""
        total = (sum(masses.values(), arb(0)) * (1 + arb(2) ** -62)).upper()
        scale = _UNIT / total
        least = arb(max(1, int(cut * _UNIT / len(masses))))
        shares = ((point, (mass * scale).lower()) for point, mass in masses.items())
        kept = {point: floor_of(share) for point, share in shares if share >= least} or {0: 0}
        start, end = min(kept), max(kept)
        if end - start >= MAX_POINTS:
            raise TooLong
        counts = np.zeros(end - start + 1, np.uint64)
        counts[[point - start for point in kept]] = np.array(list(kept.values()), np.uint64)
        return Series(start, counts), total

    def convolve(self, other: Series, cut: float) -> Series:
        """About `cut` of the mass is dropped at each end."""
        length = len(self.counts) + len(other.counts) - 1
        if length > MAX_POINTS:
            raise TooLong
        packed = self._packed()
        product = packed * (packed if other is self else other._packed())
        # A slot has 128 bits and cannot overflow, since each factor sums to less than 2^64.
        counts = np.frombuffer(product.to_bytes(16 * length, "little"), "<u8")[1::2]
        allowed = np.uint64(cut * _UNIT)
        first = min(int(np.searchsorted(counts.cumsum(), allowed, "right")), length - 1)
        last = max(length - int(np.searchsorted(counts[::-1].cumsum(), allowed, "right")), first + 1)
        return Series(self.start + other.start + first, counts[first:last].copy())

    def power(self, times: int, cut: float) -> Series:
        """What an early product drops is dropped again in every copy of it, so it may drop less."""
        if times == 1:
            return self
        half = self.power(times // 2, cut / 2)
        whole = half.convolve(half, cut)
        return whole.convolve(self, cut) if times % 2 else whole

    @property
    def missing(self) -> arb:
        return arb(_UNIT - int(self.counts.sum())) / _UNIT

    def discounted(self, first: int, stop: int, rate: arb) -> arb:
        """Σ mass(j)·e^(-rate·j) over first ≤ j < stop."""
        first, stop = (min(max(end, self.start), self.stop) for end in (first, stop))
        terms = arb_poly(self.counts[first - self.start : stop - self.start].tolist())
        result: arb = terms((-rate).exp()) * (-rate * first).exp() / _UNIT
        return result

    @property
    def stop(self) -> int:
        return self.start + len(self.counts)

    def _packed(self) -> mpz:
        slots = np.zeros(2 * len(self.counts), "<u8")
        slots[::2] = self.counts
        return mpz.from_bytes(slots.tobytes(), "little")


def convolve_all(factors: Iterable[Series], cut: float) -> Series:
    """The shortest two first, so that long products are few."""
    pending = list(factors)
    while len(pending) > 1:
        pending.sort(key=lambda series: -len(series.counts))
        pending.append(pending.pop().convolve(pending.pop(), cut))
    return pending[0]


def floor_of(point: arb) -> int:
    mantissa, exponent = map(int, point.man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
