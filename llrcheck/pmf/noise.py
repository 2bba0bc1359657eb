"""Noise with infinite tails: a sum of Pólya variables, less another such sum.

Its generating function is Π ((1 - ρ)/(1 - ρz))^shape, with 1/z for z in the variables taken away, and
ρ = e^-rate. So convolution adds shapes. A geometric variable has shape 1, and a discrete Laplace
variable is one geometric less another. With whole shapes, partial fractions give both tails exactly.
With other shapes the masses are balls, which allow for all the mass that a finite sum leaves out.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce
from math import comb, factorial, prod
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpz_poly
from gmpy2 import mpq

from ..exact.balls import ball
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.factored import Factored, spend
from ..exact.lazy import Node, Real, Value, elements, exp, factored, power, total
from .finite_weights import MAX_COMPUTED, Weights
from .tails import Tail, by_size

MAX_WHOLE_SHAPE = 32  # the sum of the shapes on one side, for a closed form

Shapes: TypeAlias = frozenset[tuple[Exponent, mpq]]  # (rate, shape)


@dataclass(frozen=True)
class Noise:
    right: Shapes = frozenset()
    left: Shapes = frozenset()

    def convolve(self, other: Noise) -> Noise:
        return Noise(_added(self.right, other.right), _added(self.left, other.left))

    def without(self, other: Noise) -> Noise:
        """The inverse of `convolve`."""
        sides = ((self.right, dict(other.right)), (self.left, dict(other.left)))
        return Noise(
            *(frozenset((a, k - less.get(a, 0)) for a, k in own if k > less.get(a, 0)) for own, less in sides)
        )

    @cached_property
    def fractional_part(self) -> Noise:
        return Noise(*(frozenset((a, k % 1) for a, k in side if k % 1) for side in (self.right, self.left)))

    @cached_property
    def mirror(self) -> Noise:
        mirror = Noise(self.left, self.right)
        mirror.__dict__["mirror"] = self  # so that the two share what they have worked out
        return mirror

    @property
    def has_closed_form(self) -> bool:
        sides = ([shape for _, shape in side] for side in (self.right, self.left))
        return all(sum(s) <= MAX_WHOLE_SHAPE and all(k.denominator == 1 for k in s) for s in sides)

    @property
    def has_monotone_steps(self) -> bool:
        """Whether mass(k + 1)/mass(k) is known to be monotone for k ≥ 0, and likewise for k < 0.

        Shapes of at least 1 are log-concave, which convolution keeps. A shape of at most 1 is log-convex,
        and what is taken away only mixes its shifts, which keeps that.
        """
        shapes = [shape for _, shape in (*self.right, *self.left)]
        return min(shapes) >= 1 or (max(shapes) <= 1 and len(self.right) <= 1 and len(self.left) <= 1)

    def reaches(self, k: int) -> bool:
        return k == 0 or bool(self.right if k > 0 else self.left)

    def decay(self) -> tuple[Exponent, mpq]:
        """(rate, shape) such that the right tail is of the order of k^(shape - 1)·e^(-rate·k)."""
        return min(self.right, key=lambda factor: by_size(factor[0]))

    def mass(self, k: int) -> Value:
        if not self.reaches(k):
            return mpq(0)
        if not self.right:
            return self.mirror.mass(-k) if self.left else mpq(1)
        if self.has_closed_form:
            return self.tail.at(k) if k >= 0 else self.mirror.mass(-k)
        if len(self.right) == 1 and not self.left:
            return _polya_mass(*self.decay(), k)
        return Real(lambda: self.balls(k, k)[0], _no_exact_form)

    def balls(self, low: int, high: int) -> list[arb]:
        """The masses of low, ..., high."""
        if not self.right and not self.left:
            return [arb(int(k == 0)) for k in range(low, high + 1)]
        if self.has_closed_form:
            first = 0 if self.right else 1  # the first outcome that the right tail gives
            left = self.mirror.tail.balls(range(max(-high, 1 - first), 1 - low))
            return left[::-1] + self.tail.balls(range(max(low, first), high + 1))
        if not self.left and len(self.right) == 1:
            return [arb(0)] * (min(high + 1, 0) - low) + _polya_balls(*self.decay(), max(low, 0), high)
        if not self.right:
            return self.mirror.balls(-high, -low)[::-1]
        start, masses, error = self._approximation(low, high)
        return [masses[k - start] + error if self.reaches(k) else arb(0) for k in range(low, high + 1)]

    def at_least(self, k: int) -> Value:
        """Pr[X ≥ k]."""
        if k <= 0:
            return 1 - self.mirror.at_least(1 - k)
        if self.has_closed_form or not self.right:
            return self.tail.sum_from(k)

        def value() -> arb:
            start, masses, error = self._approximation(0, k)
            return sum(masses[k - start :], error)

        return Real(value, _no_exact_form)

    def wrapped(self, m: int) -> Weights:
        """The distribution of X mod m."""
        if not self.right:
            return self.mirror.wrapped(m).mapped(lambda z: -z % m) if self.left else Weights({0: mpq(1)})
        if self.has_closed_form:
            return Weights(
                {z: self.tail.sum_from(z, m) + self.mirror.tail.sum_from(m - z, m) for z in range(m)}
            )

        def balls() -> list[arb]:
            start, masses, error = self._approximation(0, m)
            return [sum(masses[(z - start) % m :: m], error) for z in range(m)]

        return Weights(dict(enumerate(elements(Node(balls), range(m), _no_exact_form))))

    def moment(self, s: arb) -> arb:
        """E[e^(sX)], for 0 < s below every rate on the right."""
        factors = [(a.ball(), shape, s) for a, shape in self.right] + [
            (a.ball(), k, -s) for a, k in self.left
        ]
        return prod((((-a).expm1() / (t - a).expm1()) ** ball(k) for a, k, t in factors), start=arb(1))

    def chernoff(self, k: int) -> arb:
        """A ball around Pr[X ≥ k], from e^(-sk)·E[e^(sX)] at a good s."""
        if not self.right:
            return arb(0) if k > 0 else arb(0).union(arb(1))
        rate, shapes = self.decay()[0].ball(), ball(sum(shape for _, shape in self.right))
        s = rate * (rate * max(k, 1) / (rate * max(k, 1) + shapes))
        return arb(0).union(self.moment(s) * (-s * k).exp())

    def reach(self, bits: int, limit: float = MAX_COMPUTED) -> int:
        """A distance beyond which the right tail holds less than 2^-bits."""
        k = 1
        while not self.chernoff(k) < arb(2) ** -bits:
            k += 1 + k // 4
            if k > limit:
                raise Undecided(f"a tail is too heavy to bound within {limit} outcomes")
        return k

    @cached_property
    def tail(self) -> Tail:
        """The masses of 0, 1, 2, ..., if there is a right tail. It needs the closed form."""
        scale = prod(power(1 - exp(-rate), shape) for rate, shape in (*self.right, *self.left))
        return Tail(
            ((rate, degree), coefficient * scale * mpq(int(count), factorial(order)))
            for rate, shape in self.right
            for order, coefficient in enumerate(reversed(self._expansion(rate, int(shape))))
            # The coefficient of z^k in (1 - ρz)^-(order + 1) is ρ^k·(k + 1)...(k + order)/order!.
            for degree, count in enumerate(_rising_polynomial(order))
        )

    def _expansion(self, rate: Exponent, length: int) -> list[Value]:
        """The first terms of the other factors' product, as a series in u = 1 - ρz."""

        def inverse_power(constant: Value, slope: Value, shape: int) -> list[Value]:  # of constant - slope·u
            terms = [prod([1 / constant] * shape)]
            for n in range(1, length):
                terms.append(terms[-1] * slope / constant * mpq(shape + n - 1, n))
            return terms

        series = [[mpq(n == 0) for n in range(length)]]
        for other, shape in self.right:
            if other != rate:
                series.append(inverse_power(1 - exp(rate - other), -exp(rate - other), int(shape)))
        for other, shape in self.left:
            series.append(inverse_power(1 - exp(-rate - other), mpq(1), int(shape)))
            series.append([mpq((-1) ** n * comb(int(shape), n)) for n in range(length)])
        return reduce(
            lambda f, g: [total(f[i] * g[n - i] for i in range(n + 1)) for n in range(length)], series
        )

    def _approximation(self, low: int, high: int) -> tuple[int, list[arb], arb]:
        """(start, masses, error): the chance of each outcome from `start` with every variable cut short.

        `error` is a ball around the chance that any variable passes its cut, so it covers any event.
        """
        product, start, error = arb_poly([1]), 0, arb(0)
        sides = ((self.right, max(high, 0), False), (self.left, max(-low, 0), True))
        # The error must be small beside the smallest mass asked for, which is about e^-depth.
        depth = max(min(float(a.ball()) for a, _ in side) * extra for side, extra, _ in sides if side)
        for side, extra, is_left in sides:
            for rate, shape in side:
                single = Noise(frozenset({(rate, shape)}))
                reach = single.reach(ctx.prec - 32)
                if reach + extra > 2 * MAX_COMPUTED:
                    raise Undecided(f"this mass needs a sum of more than {2 * MAX_COMPUTED} terms")
                cut = reach + max(extra, int(min(depth / float(rate.ball()), 8 * reach, MAX_COMPUTED)))
                masses = _polya_balls(rate, shape, 0, cut)
                product *= arb_poly(masses[::-1] if is_left else masses)
                start, error = start - cut * is_left, error + single.chernoff(cut)
        return start, list(product.coeffs()), error


NO_NOISE = Noise()


def _added(first: Shapes, second: Shapes) -> Shapes:
    shapes = dict(first)
    return frozenset((shapes | {rate: shape + shapes.get(rate, 0) for rate, shape in second}).items())


def _rising_polynomial(order: int) -> list[int]:
    product = prod((fmpz_poly([i, 1]) for i in range(1, order + 1)), start=fmpz_poly([1]))
    return list(map(int, product.coeffs()))


def _polya_balls(rate: Exponent, shape: mpq, low: int, high: int) -> list[arb]:
    r, a = ball(shape), rate.ball()
    mass = ((r + low).lgamma() - r.lgamma() - arb(low + 1).lgamma() - a * low).exp() * (-(-a).expm1()) ** r
    masses, ratio = [], (-a).exp()
    for k in range(low, high + 1):
        masses.append(mass)
        mass = mass * ratio * (r + k) / (k + 1)
    return masses


def _polya_mass(rate: Exponent, shape: mpq, k: int) -> Real:
    def exact() -> Factored:
        spend(k + k * k // 5000)
        count = prod(((shape + i) / (i + 1) for i in range(k)), start=mpq(1))
        return factored(power(1 - exp(-rate), shape) * exp(rate * -k) * count)

    return Real(lambda: _polya_balls(rate, shape, k, k)[0], exact)


def _no_exact_form(*_: object) -> Factored:
    raise Undecided("a tie or near tie involves a sum of Polya masses, which has no exact form here")
