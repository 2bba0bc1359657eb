"""Exact sampling from a distribution function with irrational values.

The draw is the least k with U < F(k), for a uniform real U. Only U's first word is drawn at once. It nearly
always settles the comparison with stored whole-number bounds on F. If it does not, U gets more words and F
more bits until it does, so no rounding ever reaches the result.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from flint import arb

from ..exact.balls import ends, refine
from .randomness import Randomness

Sampler: TypeAlias = Callable[[], int]


def inversion(cdf: Callable[[int], arb], randomness: Randomness) -> Sampler:
    """`cdf(k)` is the chance of at most k, as a ball at the current precision. Outcomes start at 0."""
    word, span = randomness.word, randomness.span
    floors: list[int] = [0]  # at or below span·F(k); a last 0 sends draws past the table to `settle`
    ceilings: list[int] = []  # at or above span·F(k)

    def bounds(k: int, scale: int) -> tuple[Fraction, Fraction]:
        return refine(lambda: ends(cdf(k) * scale), scale.bit_length() + 64)

    def settle(u: int, k: int) -> int:
        scale = span  # U lies in [u, u + 1) / scale
        while True:
            lower, upper = bounds(k, scale)
            if scale == span and k == len(ceilings):
                floors.insert(k, math.floor(lower))
                ceilings.append(math.ceil(upper))
            if u + 1 <= lower:
                return k
            if u >= upper:
                k += 1
            else:
                u, scale = u * span + word(), scale * span

    def draw() -> int:
        u = word()
        k = bisect_right(ceilings, u)
        return k if u < floors[k] else settle(u, k)

    return draw
