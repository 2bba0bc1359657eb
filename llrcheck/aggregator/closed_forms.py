"""Closed forms of D*D, D*L, L*L and G. `docs/fast-path.md` derives them; `proofs/` proves them.

With r = e^-λ and Z the normaliser of D, each curve is (1 - r²)·Z²·F[v] / r^v for a mass function F.
The common factor cancels in every ratio and leaves no division.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from typing import Generic, NamedTuple

from flint import arb

from ..exact.balls import ball
from ..exact.real import Exact
from .curves import Curve, Real
from .parameters import Parameters


class Side(NamedTuple):
    """All that G(x1, x2)[a + v·m] needs to know of x1 and x2."""

    above: int  # how many of them exceed a
    on_residue: bool  # whether x1 + x2 = a mod m

    @staticmethod
    def of(inputs: tuple[int, ...], a: int, m: int) -> Side:
        return Side(sum(x > a for x in inputs), sum(inputs) % m == a)


class Piece(NamedTuple, Generic[Real]):
    """The convolutions on one range of v. Each curve also holds at low - 1."""

    low: int
    high: int
    dd: Curve[Real]
    dl: Curve[Real]
    ll: Curve[Real]


class ClosedForms(Generic[Real]):
    """The curves for v in 0..t. Larger v mirror these."""

    def __init__(
        self, parameters: Parameters, number: Callable[[Fraction | int], Real], power: Callable[[int], Real]
    ) -> None:
        self.parameters = parameters
        self.number: Callable[[Fraction | int], Real] = number
        self.power: Callable[[int], Real] = power  # k -> r^k
        self.growth: Callable[[int], Real] = cache(lambda v: power(-2 * v))
        self.pieces: tuple[Piece[Real], ...] = self._pieces()
        self._terms: list[tuple[Curve[Real], ...]] = [self._weighted(piece) for piece in self.pieces]
        self._masses: dict[tuple[int, int, Side], Curve[Real]] = {}

    def _pieces(self) -> tuple[Piece[Real], ...]:
        t, h, power = self.parameters.t, self.parameters.half, self.power
        zero, r = self.number(0), power(1)
        gap = 1 - r * r
        edge, early, late = power(t - 1), power(-h), power(3 * h - 2)
        return (
            Piece(
                0,
                h - 1,
                dd=Curve(zero, zero, gap * edge, gap * edge),
                dl=Curve(-power(h + 1), zero, power(h - 1), zero),
                ll=Curve(gap, gap, zero, zero),
            ),
            Piece(
                h,
                t,
                dd=Curve(-2 * r, zero, (gap * t + 2 * r) * edge, -gap * edge),
                dl=Curve((gap * (1 - h) + r) * early, gap * early, (gap * (1 - h) - r) * late, gap * late),
                ll=Curve(gap * t - 2 * r, -gap, 2 * r * edge, zero),
            ),
        )

    def _weighted(self, piece: Piece[Real]) -> tuple[Curve[Real], ...]:
        """DD[v], DD[v-1], DL[v], DL[v-1], LL[v] and LL[v-1], each with its weight in G."""
        p, m = self.parameters.p, self.parameters.m
        honest, blanket = self.number(1 - p), self.number(p / m)
        r, inverse = self.power(1), self.power(-1)
        terms: list[Curve[Real]] = []
        for curve, weight in zip(
            (piece.dd, piece.dl, piece.ll),
            (honest * honest, honest * blanket, blanket * blanket),
            strict=True,
        ):
            now = curve.scaled(weight)
            a, b, c, e = now.a, now.b, now.c, now.e
            terms += [now, Curve((a - b) * inverse, b * inverse, (c - e) * r, e * r)]
        return tuple(terms)

    def mass(self, piece: int, a: int, side: Side) -> Curve[Real]:
        """The curve of v -> G[a + v·m] on one piece."""
        key = (piece, a, side)
        if key not in self._masses:
            dd, dd_before, dl, dl_before, ll, ll_before = self._terms[piece]
            if side.on_residue:  # the sum carries exactly when both inputs exceed a
                curve = self.mass(piece, a, Side(side.above, False)).plus(dd_before if side.above else dd)
            elif side.above:
                curve = self.mass(piece, a, Side(0, False)).plus(dl_before.plus(dl, -1), side.above)
            else:
                curve = ll.scaled(self.number(a + 1)).plus(ll_before, self.parameters.m - 1 - a).plus(dl, 2)
            self._masses[key] = curve
        return self._masses[key]


def ball_forms(parameters: Parameters) -> ClosedForms[arb]:
    """At the current precision."""
    rate = -parameters.lam.ball()
    return ClosedForms(parameters, ball, lambda k: (rate * k).exp())


def exact_forms(parameters: Parameters) -> ClosedForms[Exact]:
    return ClosedForms(parameters, Exact.of, lambda k: Exact.exp(parameters.lam * -k))


class TwoUserMasses:
    """Single exact masses, at any scale."""

    def __init__(self, parameters: Parameters) -> None:
        self._forms = forms = exact_forms(parameters)
        self.per_weight = (1 - forms.power(1)) / (2 - 2 * forms.power(parameters.half))  # 1/Z
        self._scale = self.per_weight * self.per_weight / (1 - forms.power(2))
        self._lower_half = lru_cache(maxsize=1 << 14)(self._convolution)

    def pair(self, one: tuple[str, int, int], other: tuple[str, int, int], z: int) -> Exact:
        """The convolution of two of B, D_x and L_x, each given as (kind, x, stride), in that order."""
        (first, x, m), (second, y, _) = one, other
        v, a = divmod(z - x - y, m)
        if second == "B":
            return (self.convolution("ll", v) * (a + 1) + self.convolution("ll", v - 1) * (m - 1 - a)) / m**2
        if first == "B":
            return self.convolution(second.lower() + "l", v) / m
        return Exact.of(0) if a else self.convolution((first + second).lower(), v)

    def convolution(self, name: str, v: int) -> Exact:
        """(D*D)[v], (D*L)[v] or (L*L)[v], for the name `dd`, `dl` or `ll`."""
        return self._lower_half(name, min(v, 2 * self._forms.parameters.t - v))

    def _convolution(self, name: str, v: int) -> Exact:
        if v < 0:
            return Exact.of(0)
        return self._unscaled(getattr(self._forms.pieces[v >= self._forms.parameters.half], name), v)

    def total(self, inputs: tuple[int, ...], z: int) -> Exact:
        """G(x1, x2)[z]."""
        parameters = self._forms.parameters
        if z > parameters.bits_per_user:
            inputs, z = mirrored(inputs, parameters.m), 2 * parameters.bits_per_user - z
        if z < 0:
            return Exact.of(0)
        v, a = divmod(z, parameters.m)
        return self._unscaled(self._forms.mass(v >= parameters.half, a, Side.of(inputs, a, parameters.m)), v)

    def _unscaled(self, curve: Curve[Exact], v: int) -> Exact:
        return curve.at(v, self._forms.growth) * self._forms.power(v) * self._scale


two_user_masses = lru_cache(maxsize=4)(TwoUserMasses)


def mirrored(inputs: tuple[int, ...], m: int) -> tuple[int, ...]:
    """The inputs whose distribution is that of `inputs` with every bit flipped."""
    return tuple(m - 1 - x for x in inputs)
