"""Single masses of a sum of k draws, at any t, from a few values of its generating function.

D is the paper's D without its four outermost outcomes, and Λ lies under every small shift of the paper's L.
F = D^k and Φ = D^(k-j)·Λ^j. Their common divisor is left out, since only ratios are used.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import acb, arb

from ...exact.balls import ball, ends
from ..parameters import Parameters

Complex = TypeVar("Complex", arb, acb)

MAX_NODES = 150  # of one point
_DEPTH = 12  # errors are to be about e^-12 of what they are set against
_FARTHEST = 80  # how far, as a logarithm, Φ may lie below its peak; more would cancel too many digits


class Point(NamedTuple):
    """An outcome v, and how to reach it: `nodes` of `period` points on the circle of radius e^(-x/h)."""

    v: int
    x: Fraction
    y: Fraction
    period: int
    nodes: int


class Ratios(NamedTuple):
    """Upper ends."""

    rise: arb  # σ: F[v+1]/F[v] - 1
    weight: arb  # ρ: F[v]/Φ[v]


class Sums:
    """F and Φ for one k and j, at the current precision."""

    def __init__(self, parameters: Parameters, k: int, j: int) -> None:
        self._k, self._j, self._h = k, j, parameters.half
        self._r = (-parameters.lam.ball()).exp()
        self._end = self._r ** (self._h - 2)

    def ratios(self, point: Point) -> Ratios | None:
        """None if the masses are not seen to be positive."""
        s, d = -ball(point.x) / self._h, ball(point.y) / self._h
        v, period, nodes = point.v, point.period, point.nodes
        outside = [(s + d, self._real(s + d), -d * period), (s - d, self._real(s - d), -d * period)]
        if 2 * nodes <= period:
            outside.append((s, self._envelopes(s, 2 * arb.pi() * nodes / period), arb(0)))

        def mass(total: acb, which: int, u: int) -> arb:
            errors = (self._powers(*at)[which] * (damping - tilt * u).exp() for tilt, at, damping in outside)
            error = 2 * sum(errors, arb(0))  # doubled, so that a checker's ball lies inside ours
            return total.real / period + error.union(-error)

        at_v, at_next, at_lighter = self._node_sums(s, point)
        here, following, lighter = mass(at_v, 0, v), mass(at_next, 0, v + 1), mass(at_lighter, 1, v)
        if not (here > 0 and lighter > 0 and following.is_finite()):
            return None
        return Ratios((following / here - 1).upper(), (here / lighter).upper())

    def propose(self, x: Fraction) -> Point | None:
        """The point at the mean of F under the tilt -x/h, with about the fewest nodes that serve."""
        h, k, j = self._h, self._k, self._j
        s, step = -ball(x) / h, arb(2) ** -20 / h
        before, at, after = ([value.log() for value in self._real(s + by)] for by in (-step, 0, step))
        mean, lighter_mean = ((after[i] - before[i]) / (2 * step) for i in (0, 1))
        spread = (k * (after[0] - 2 * at[0] + before[0])).sqrt() / step
        off_centre = float(j * (mean - lighter_mean) / spread) ** 2 / 2
        if not off_centre < _FARTHEST:
            return None
        v = math.floor(ends((k * mean).mid())[0])
        depth = _DEPTH + max(0, float(spread.log())) + max(off_centre, math.log(h / x))
        reach = math.sqrt(2 * depth)

        def period_for(y: Fraction) -> float:
            growth = []
            for d in (ball(y) / h, -ball(y) / h):
                own, lighter = (value.log() - base for value, base in zip(self._real(s + d), at, strict=True))
                growth.append(float(k * own + j * (lighter - own).max(arb(0)) - d * v))
            return (max(growth) + depth) * float(h / y) if all(map(math.isfinite, growth)) else math.inf

        widest = min(reach * float(h / spread), 1e6)
        least, y = min((period_for(y), y) for y in (short(widest / part, 3) for part in (1, 2, 5)))
        if not least < 1e119:
            return None
        period = math.ceil(least) | 1
        nodes, most = (
            math.ceil(reach * least / (2 * math.pi * float(spread))),
            min(MAX_NODES, period // 2 + 1),
        )
        while nodes < most:
            fall = self._envelopes(s, 2 * arb.pi() * nodes / period)[0].log() - at[0]
            if (k - j) * fall < -depth:
                break
            nodes += 1 + nodes // 4
        return Point(v, x, y, period, min(nodes, most))

    def _node_sums(self, s: arb, point: Point) -> tuple[acb, acb, acb]:
        """Of F·w^-v, F·w^-(v+1) and Φ·w^-v over the nodes. All but the first count for two conjugates."""
        exponents = (1, self._h - 2, -point.v)
        turns = [(acb(2 * (power % point.period)) / point.period).exp_pi_i() for power in exponents]
        w, far, back = (acb((s * power).exp()) for power in exponents)
        here = following = lighter = acb(0)
        for node in range(point.nodes):
            whole, part = self._powers(*self._values(w, far))
            weight = 2 * back if node else back
            term = whole * weight
            here, following, lighter = here + term, following + term / w, lighter + part * weight
            w, far, back = w * turns[0], far * turns[1], back * turns[2]
        return here, following, lighter

    def _powers(self, one: Complex, lighter: Complex) -> tuple[Complex, Complex]:
        """F and Φ, from D and Λ."""
        shared = one ** (self._k - self._j)
        return shared * one**self._j, shared * lighter**self._j

    def _values(self, w: Complex, far: Complex) -> tuple[Complex, Complex]:
        """D(w) and Λ(w), given also w^(h-2)."""
        r, end = self._r, self._end
        near, last = r * w, end * far
        one = w * w * ((far - end) / (w - r) + far * (1 - last) / (1 - near))
        return one, r * r * (near - last) / (1 - near)

    def _real(self, s: arb) -> tuple[arb, arb]:
        return self._values(s.exp(), (s * (self._h - 2)).exp())

    def _envelopes(self, s: arb, angle: arb) -> tuple[arb, arb]:
        """Bounds on |D| and |Λ| from this angle on to π."""
        r, end, radius, far = self._r, self._end, s.exp(), (s * (self._h - 2)).exp()
        w = acb(s, angle).exp()
        inner, outer = abs(w - r), abs(1 - r * w)
        one = far * (1 - r) * abs(1 + w) / (inner * outer) + end / inner + far * end * far / outer
        return radius**2 * one, r * r * (r * radius + end * far) / outer


def short(value: float, places: int) -> Fraction:
    return Fraction(f"{value:.{places}g}")
