"""The likelihood ratio of two distributions far out to one side, where no table reaches."""

from __future__ import annotations

from functools import cached_property

from flint import arb
from gmpy2 import mpq

from ..exact.balls import Ambiguous, ball
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.lazy import Value, exp
from ..exact.real import exponent_sign
from ..pmf.finite_weights import MAX_COMPUTED
from ..pmf.noise_mixture import Parts
from ..pmf.tails import Tail

_NO_BOUND = "no bound is known here on the ratio of these Polya tails; first use clamp, mod or truncate"


class TailPair:
    """The right tails from `start` on. For left tails the parts are mirrored, and `direction` is -1.

    Here and below, side 0 means the first distribution over the second, and side 1 the reverse.
    """

    def __init__(self, first: Parts, second: Parts, direction: int) -> None:
        self.parts, self.direction = (first, second), direction
        self.start = max(first.span[1], second.span[1]) + 2  # the window holds one outcome of each tail
        self._decays = [decay for parts in self.parts if (decay := parts.decay())]

    def is_unbounded(self, side: int) -> bool:
        """Whether both tails exist, and the one of this side is of a heavier order."""
        if len(self._decays) < 2:
            return False
        (rate, shape), (other_rate, other_shape) = self._decays[side], self._decays[1 - side]
        return (exponent_sign(other_rate - rate), shape) > (0, other_shape)

    @cached_property
    def is_flat(self) -> bool:
        """Whether the ratio is seen to be one value throughout, so that the tail counts as one outcome."""
        if len(self._decays) < 2:
            return True
        if self._decays[0] != self._decays[1]:
            return False
        if self._shift is not None:
            (noise,) = self.parts[0].tables
            return [shape for _, shape in noise.right] == [1]
        return self._closed_forms is not None and self._slope.leading() is None

    @cached_property
    def monotone_from(self) -> int:
        """From this outcome on the ratio is monotone, so it lies between its value there and its limit."""
        if self._shift is not None:
            return self.start
        return self.start + (self._slope.settles(MAX_COMPUTED // 4) or 0)

    def limit(self, side: int) -> Value:
        """The ratio's limit, where it is neither flat nor unbounded."""
        if self.is_unbounded(1 - side):
            return mpq(0)
        if self._shift is not None:
            return exp(self._decays[0][0] * (self._shift * (1 - 2 * side)))
        leading = [lead[1] for tail in self._closed_forms or () if (lead := tail.leading())]
        if not leading:
            raise Undecided(_NO_BOUND)
        return leading[side] / leading[1 - side]

    def growth(self, side: int, s: mpq) -> Exponent:
        """The terms p·(p/q)^s are of the order of a power of k times e^(growth·k)."""
        growth: Exponent = self._decays[1 - side][0] * s - self._decays[side][0] * (1 + s)
        return growth

    def moment_diverges(self, side: int, s: mpq) -> bool:
        """Whether Σ p·(p/q)^s is infinite."""
        degree = (self._decays[side][1] - 1) * (1 + s) - (self._decays[1 - side][1] - 1) * s
        return (exponent_sign(self.growth(side, s)), degree) >= (0, -1)

    def moment_bound(self, side: int, s: mpq, start: int) -> arb:
        """A bound on Σ p·(p/q)^s from `start` on, for a ratio with no bound.

        Chernoff's inequality bounds p from above. If a part of q holds a geometric variable of rate b,
        each of its masses is at least e^-b times the one before, which bounds q from below.
        """
        (a, _), (b, shape), growth = self._decays[side], self._decays[1 - side], self.growth(side, s)
        if shape < 1 or exponent_sign(growth) >= 0:
            raise Undecided(_NO_BOUND)
        top, bottom = self.parts[side], self.parts[1 - side]
        t = (a + growth * (1 / (8 + 8 * s))).ball()
        p = (
            sum((noise.moment(t) for noise in top.tables if noise.right), arb(0))
            * (t * (top.span[1] - start)).exp()
        )
        heaviest = Parts(part for part in bottom.tables.items() if (b, shape) in part[0].right)
        (q,) = heaviest.balls(start, start)
        if not q > 0:
            raise Ambiguous
        bound: arb = p * (p / q) ** ball(s) / -(growth * mpq(7, 8)).ball().expm1()  # a geometric series
        return bound

    @cached_property
    def _shift(self) -> int | None:
        """How far the first lies beyond the second, if they are shifts of one noise with monotone steps."""
        first, second = self.parts
        if len(first.tables) != 1 or first.tables.keys() != second.tables.keys():
            return None
        (noise,) = first.tables
        is_shift = noise.has_monotone_steps and all(low == high for low, high in (first.span, second.span))
        return first.span[0] - second.span[0] if is_shift else None

    @cached_property
    def _closed_forms(self) -> tuple[Tail, Tail] | None:
        first, second = (parts.tail(self.start) for parts in self.parts)
        return None if first is None or second is None else (first, second)

    @cached_property
    def _slope(self) -> Tail:
        """It has the sign of ratio(k + 1) - ratio(k)."""
        if self._closed_forms is None:
            raise Undecided(_NO_BOUND)
        first, second = self._closed_forms
        return first.moved(1) * second + first * second.moved(1, -1)
