"""Curves (a + b·v) + (c + e·v)·s^v on the integers, and where they are lowest.

The code is the same for balls and for exact reals: it only adds, multiplies and asks for signs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from flint import arb

from ..exact.real import Exact, sign

Real = TypeVar("Real", arb, Exact)


@dataclass(slots=True)
class Curve(Generic[Real]):
    a: Real
    b: Real
    c: Real
    e: Real

    def at(self, v: int, growth: Callable[[int], Real]) -> Real:
        """The value at v, where growth(v) = s^v."""
        return self.a + self.b * v + (self.c + self.e * v) * growth(v)

    def scaled(self, factor: Real) -> Curve[Real]:
        return Curve(self.a * factor, self.b * factor, self.c * factor, self.e * factor)

    def plus(self, other: Curve[Real], factor: Real | int = 1) -> Curve[Real]:
        """self + factor·other."""
        a, b, c, e = self.a, self.b, self.c, self.e
        return Curve(a + other.a * factor, b + other.b * factor, c + other.c * factor, e + other.e * factor)


class Shape(NamedTuple):
    """Why a curve is lowest where it is. These are a certificate's hints."""

    split: int  # the second difference keeps one sign on low..split-1 and one on split..high-2
    valley: int | None  # the one local minimum strictly inside the range, if there is one


def shape(curve: Curve[Real], low: int, high: int, growth: Callable[[int], Real]) -> Shape:
    """On low..high the curve is lowest at low, at high or at the valley."""
    if high - low < 2:
        return Shape(low, None)
    s = growth(1)
    rise = s - 1
    # First difference: b + (c1 + e1·v)·s^v. Second difference: (c2 + e2·v)·s^v.
    c1, e1 = curve.c * rise + curve.e * s, curve.e * rise
    c2, e2 = c1 * rise + e1 * s, e1 * rise

    def convex(v: int) -> bool:
        return sign(c2 + e2 * v) > 0

    def rising(v: int) -> bool:
        return sign(curve.b + (c1 + e1 * v) * growth(v)) >= 0

    starts_convex = convex(low)
    split = high - 1
    if convex(high - 2) != starts_convex:
        split = _first(lambda v: convex(v) != starts_convex, low, high - 2)
    # The first difference grows from `start` to `stop` and nowhere else, so only there can it turn positive.
    start, stop = (low, split) if starts_convex else (split, high - 1)
    if start == stop or rising(start) or not rising(stop):
        return Shape(split, None)
    return Shape(split, _first(rising, start, stop))


def negative_point(curve: Curve[Real], low: int, high: int, growth: Callable[[int], Real]) -> int | None:
    """A v in low..high where the curve is negative, or None if there is none."""
    for v in (low, high):
        if sign(curve.at(v, growth)) < 0:
            return v
    valley = shape(curve, low, high, growth).valley
    return valley if valley is not None and sign(curve.at(valley, growth)) < 0 else None


def _first(holds: Callable[[int], bool], fails_at: int, holds_at: int) -> int:
    """Bisection; the standard library's stops at 2^63."""
    while holds_at - fails_at > 1:
        middle = (fails_at + holds_at) // 2
        if holds(middle):
            holds_at = middle
        else:
            fails_at = middle
    return holds_at
