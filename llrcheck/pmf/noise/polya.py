"""A sum of Pólya variables, less another such sum.

Its generating function is Π ((1 - ρ)/(1 - ρz))^shape, with 1/z for z in the variables taken away, and
ρ = e^-rate. So convolution adds shapes. A geometric variable has shape 1, and a discrete Laplace
variable is one geometric less another. With whole shapes, partial fractions give both tails exactly.
With other shapes the masses are balls, which allow for all the mass that a finite sum leaves out.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from math import comb, factorial, prod
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpz_poly
from gmpy2 import mpq

from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.factored import Factored, spend
from ...exact.lazy import Node, Real, Value, elements, exp, factored, power, total
from ...exact.real import exponent_sign
from ..exp_polynomial import LEVEL, End, ExpPolynomial, by_size
from ..finite_weights import MAX_COMPUTED, Weights
from ..runs import Run, Runs
from .base import Decay, Kind, Noise
from .piecewise import Piecewise

MAX_WHOLE_SHAPE = 32  # the sum of the shapes on one side, for a closed form

ONE = Exponent.of(1)

Shapes: TypeAlias = frozenset[tuple[Exponent, Exponent]]  # (rate, shape)


@dataclass(frozen=True)
class Polya(Noise):
    right: Shapes = frozenset()
    left: Shapes = frozenset()

    def joined(self, other: Noise) -> Noise | None:
        if not isinstance(other, Polya):
            return None
        return Polya(_added(self.right, other.right, 1), _added(self.left, other.left, 1))

    def without(self, other: Polya) -> Polya:
        """The inverse of `joined`."""
        return Polya(_added(self.right, other.right, -1), _added(self.left, other.left, -1))

    @cached_property
    def fractional_part(self) -> Polya:
        """An irrational shape counts as fractional as a whole."""
        sides = (
            [(a, k if k.logs else Exponent(k.rational % 1)) for a, k in s] for s in (self.right, self.left)
        )
        return Polya(*(frozenset((a, k) for a, k in side if k != LEVEL) for side in sides))

    def _mirrored(self) -> Noise:
        return Polya(self.left, self.right)

    @property
    def spans(self) -> list[tuple[End, End]]:
        return [(-math.inf if self.left else 0, math.inf if self.right else 0)]

    @cached_property
    def has_closed_form(self) -> bool:
        sums = (sum(shape.rational for _, shape in side) for side in (self.right, self.left))
        return self.fractional_part == NO_NOISE and max(sums) <= MAX_WHOLE_SHAPE

    @property
    def is_log_concave(self) -> bool:
        """Shapes of at least 1 are, and convolution keeps it."""
        return all(exponent_sign(shape - ONE) >= 0 for _, shape in (*self.right, *self.left))

    @property
    def has_log_convex_tails(self) -> bool:
        """A shape of at most 1 is log-convex. What is taken away only mixes its shifts, which keeps that."""
        sides = (self.right, self.left)
        return all(len(side) <= 1 and all(exponent_sign(k - ONE) <= 0 for _, k in side) for side in sides)

    def decay(self) -> Decay:
        rate = min((rate for rate, _ in self.right), key=by_size)
        shapes = (shape for other, shape in self.right if not exponent_sign(other - rate))
        return Decay(Kind.EXPONENTIAL, rate, sum(shapes, LEVEL))

    @cached_property
    def runs(self) -> Runs:
        if not self.right:
            return self.mirror.runs.mirror() if self.left else Runs.constant(0, 0)
        left = Polya(self.left, self.right)._right_tail().along(0, -1)
        return Runs([Run(-math.inf, -1, left), Run(0, math.inf, self._right_tail())])

    def classes(self, period: int) -> dict[int, Noise]:
        return (
            Piecewise(self.runs).classes(period)
            if period > 1 and self.has_closed_form
            else super().classes(period)
        )

    def mass(self, k: int) -> Value:
        if self.has_closed_form:
            return self.runs.at(k)
        if not self._reaches(k):
            return mpq(0)
        if not self.right:
            return self.mirror.mass(-k)
        if len(self.right) == 1 and not self.left:
            return _polya_mass(*min(self.right), k)
        return Real(lambda: self.balls(k, k)[0], _no_exact_form)

    def balls(self, low: int, high: int) -> list[arb]:
        if self.has_closed_form:
            return self.runs.balls(low, high)
        if not self.left and len(self.right) == 1:
            return [arb(0)] * (min(high + 1, 0) - low) + _polya_balls(*min(self.right), max(low, 0), high)
        if not self.right:
            return self.mirror.balls(-high, -low)[::-1]
        start, masses, error = self._approximation(low, high)
        return [masses[k - start] + error if self._reaches(k) else arb(0) for k in range(low, high + 1)]

    def at_least(self, k: int) -> Value:
        if k <= 0 and (self.right or not self.has_closed_form):
            return 1 - self.mirror.at_least(1 - k)
        if self.has_closed_form or not self.right:
            return self.runs.total(k) if self.has_closed_form else mpq(0)

        def value() -> arb:
            start, masses, error = self._approximation(0, k)
            return sum(masses[k - start :], error)

        return Real(value, _no_exact_form)

    def wrapped(self, m: int) -> Weights:
        if not self.right:
            return self.mirror.wrapped(m).mapped(lambda z: -z % m)

        def balls() -> list[arb]:
            start, masses, error = self._approximation(0, m)
            return [sum(masses[(z - start) % m :: m], error) for z in range(m)]

        return Weights(dict(enumerate(elements(Node(balls), range(m), _no_exact_form))))

    def moment(self, s: arb) -> arb:
        """E[e^(sX)], for 0 < s below every rate on the right."""
        factors = [(a.ball(), k, s) for a, k in self.right] + [(a.ball(), k, -s) for a, k in self.left]
        return prod((((-a).expm1() / (t - a).expm1()) ** k.ball() for a, k, t in factors), start=arb(1))

    def tail_bound(self, k: int) -> arb:
        """Chernoff's bound, e^(-sk)·E[e^(sX)], at a good s."""
        if k <= 0 or not self.right:
            return arb(0).union(arb(int(k <= 0)))
        rate, shapes = self.decay().rate.ball(), sum((shape for _, shape in self.right), LEVEL).ball()
        s = rate * (rate * k / (rate * k + shapes))
        return arb(0).union(self.moment(s) * (-s * k).exp())

    def _reaches(self, k: int) -> bool:
        return k == 0 or bool(self.right if k > 0 else self.left)

    def _right_tail(self) -> ExpPolynomial:
        """The masses of 0, 1, 2, ..., from the closed form."""
        scale = prod(power(1 - exp(-rate), shape.rational) for rate, shape in (*self.right, *self.left))
        return ExpPolynomial(
            ((-rate, degree), coefficient * scale * mpq(int(count), factorial(order)))
            for rate, shape in self.right
            for order, coefficient in enumerate(reversed(self._expansion(rate, int(shape.rational))))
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
                series.append(inverse_power(1 - exp(rate - other), -exp(rate - other), int(shape.rational)))
        for other, shape in self.left:
            series.append(inverse_power(1 - exp(-rate - other), mpq(1), int(shape.rational)))
            series.append([mpq((-1) ** n * comb(int(shape.rational), n)) for n in range(length)])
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
                single = Polya(frozenset({(rate, shape)}))
                reach = single.reach(ctx.prec - 32)
                if reach + extra > 2 * MAX_COMPUTED:
                    raise Undecided(
                        f"this mass needs a sum of more than {2 * MAX_COMPUTED} terms; use a larger rate"
                    )
                cut = reach + max(extra, int(min(depth / float(rate.ball()), 8 * reach, MAX_COMPUTED)))
                masses = _polya_balls(rate, shape, 0, cut)
                product *= arb_poly(masses[::-1] if is_left else masses)
                start, error = start - cut * is_left, error + single.tail_bound(cut)
        return start, list(product.coeffs()), error


NO_NOISE = Polya()


def _added(first: Shapes, second: Shapes, sign: int) -> Shapes:
    shapes = dict(first)
    shapes |= {rate: shapes.get(rate, LEVEL) + shape * sign for rate, shape in second}
    return frozenset((rate, shape) for rate, shape in shapes.items() if shape != LEVEL)


def _rising_polynomial(order: int) -> list[int]:
    product = prod((fmpz_poly([i, 1]) for i in range(1, order + 1)), start=fmpz_poly([1]))
    return list(map(int, product.coeffs()))


def _polya_balls(rate: Exponent, shape: Exponent, low: int, high: int) -> list[arb]:
    r, a = shape.ball(), rate.ball()
    mass = ((r + low).lgamma() - r.lgamma() - arb(low + 1).lgamma() - a * low).exp() * (-(-a).expm1()) ** r
    masses, ratio = [], (-a).exp()
    for k in range(low, high + 1):
        masses.append(mass)
        mass = mass * ratio * (r + k) / (k + 1)
    return masses


def _polya_mass(rate: Exponent, shape: Exponent, k: int) -> Real:
    def exact() -> Factored:
        if shape.logs:
            _no_exact_form()
        spend(k + k * k // 5000)
        count = prod(((shape.rational + i) / (i + 1) for i in range(k)), start=mpq(1))
        return factored(power(1 - exp(-rate), shape.rational) * exp(rate * -k) * count)

    return Real(lambda: _polya_balls(rate, shape, k, k)[0], exact)


def _no_exact_form(*_: object) -> Factored:
    raise Undecided("a tie or near tie involves Polya masses with no exact form; move the bound a little")
