"""Multiples and sums of noises, each in the most telling form that it has."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, ctx
from gmpy2 import mpq

from ...exact import arithmetic
from ...exact.balls import precision
from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.lazy import Node, Real, Value, no_exact_form
from ..exp_polynomial import LEVEL, End, is_infinite, moved
from ..finite_weights import Weights
from .base import ALL_INTEGERS, MAX_TERMS, TRUNCATE_FIRST, Decay, Kind, Noise
from .piecewise import MAX_CLASSES, Piecewise
from .polya import NO_NOISE


def scaled(noise: Noise, factor: int) -> Noise:
    """The law of factor·X, for a positive factor."""
    if factor == 1 or noise == NO_NOISE:
        return noise
    if noise.has_closed_form:
        return Piecewise.like(noise).scaled(factor)
    return Scaled(noise.inner, noise.factor * factor) if isinstance(noise, Scaled) else Scaled(noise, factor)


def convolved(one: Noise, other: Noise) -> Noise:
    """The law of X + Y."""
    if NO_NOISE in (one, other):
        return other if one == NO_NOISE else one
    if joined := one.joined(other):
        return joined
    if one.has_closed_form and other.has_closed_form:
        first, second, period = Piecewise.like(one), Piecewise.like(other), math.lcm(one.period, other.period)
        if first.count(period) * second.count(period) <= MAX_CLASSES:
            return first.convolve(second, period)
    if (common := math.gcd(_step(one), _step(other))) > 1:
        return scaled(convolved(_divided(one, common), _divided(other, common)), common)
    if not (_is_ray(one) or _is_ray(other) or (_fills_its_step(one) and _fills_its_step(other))):
        raise Undecided(f"this sum of multiples of noise has gaps that are not known; {TRUNCATE_FIRST}")
    return Sum(frozenset((_factors(one) + _factors(other)).items()))


@dataclass(frozen=True)
class Scaled(Noise):
    """factor·X, for an X of period 1 with no closed form."""

    inner: Noise
    factor: int

    @property
    def period(self) -> int:
        return self.factor

    def classes(self, period: int) -> dict[int, Noise]:
        return {r * self.factor: part for r, part in self.inner.classes(period // self.factor).items()}

    @property
    def bounds(self) -> tuple[End, End]:
        low, high = self.inner.bounds
        return low * self.factor, high * self.factor

    def _mirrored(self) -> Noise:
        return Scaled(self.inner.mirror, self.factor)

    def decay(self) -> Decay:
        raise Undecided(f"the tail of a multiple of noise has no one order; {TRUNCATE_FIRST}")

    def mass(self, k: int) -> Value:
        return mpq(0) if k % self.factor else self.inner.mass(k // self.factor)

    def balls(self, low: int, high: int) -> list[arb]:
        masses, first, last = [arb(0)] * (high - low + 1), self._index(low), high // self.factor
        if first <= last:
            masses[first * self.factor - low :: self.factor] = self.inner.balls(first, last)
        return masses

    def at_least(self, k: int) -> Value:
        return self.inner.at_least(self._index(k))

    def tail_bound(self, k: int) -> arb:
        return self.inner.tail_bound(self._index(k))

    def wrapped(self, m: int) -> Weights:
        return self.inner.wrapped(m).mapped(lambda z: z * self.factor % m)

    def _index(self, k: int) -> int:
        return -(-k // self.factor)


@dataclass(frozen=True)
class Sum(Noise):
    """Independent noises, each some number of times, whose sum fills an interval and has no closed form."""

    factors: frozenset[tuple[Noise, int]]

    @cached_property
    def spans(self) -> list[tuple[End, End]]:
        low, high = (sum(noise.bounds[end] * times for noise, times in self.factors) for end in (0, 1))
        return [(low, high)]

    @property
    def is_log_concave(self) -> bool:
        return all(noise.is_log_concave for noise, _ in self.factors)

    def _mirrored(self) -> Noise:
        return Sum(frozenset((noise.mirror, times) for noise, times in self.factors))

    def decay(self) -> Decay:
        decays = [(noise.decay(), times) for noise, times in self.factors if is_infinite(noise.bounds[1])]
        heaviest = Decay.heaviest(decay for decay, _ in decays)
        alike = [(decay, times) for decay, times in decays if decay.kind == heaviest.kind]
        if heaviest.kind == Kind.GAUSSIAN:  # variances add
            return heaviest._replace(rate=_inverse(_added(_inverse(d.rate) * times for d, times in alike)))
        if heaviest.kind == Kind.FACTORIAL:  # means add
            return heaviest._replace(rate=_added(decay.rate * times for decay, times in alike))
        return heaviest._replace(shape=_added(d.shape * n for d, n in alike if not d.against(heaviest)[0]))

    def mass(self, k: int) -> Value:
        low, high = self.bounds
        return Real(lambda: self.balls(k, k)[0], no_exact_form) if low <= k <= high else mpq(0)

    def balls(self, low: int, high: int) -> list[arb]:
        (start, masses, _, error), (least, most) = self._listing.ball(), self.bounds
        listed = (masses[k - start] if 0 <= k - start < len(masses) else 0 for k in range(low, high + 1))
        return [mass + error if least <= k <= most else arb(0) for k, mass in enumerate(listed, low)]

    def at_least(self, k: int) -> Value:
        return Real(lambda: self.tail_bound(k), no_exact_form) if k <= self.bounds[1] else mpq(0)

    def tail_bound(self, k: int) -> arb:
        start, _, tails, error = self._listing.ball()
        result: arb = tails[min(max(k - start, 0), len(tails) - 1)] + error
        return result

    def renyi_slope(self, shift: int, s: mpq) -> arb | None:
        """Adding the other noises is a post-processing."""
        slopes = [slope for n, _ in self.factors if (slope := n.renyi_slope(shift, s)) is not None]
        return min(slopes, key=arb.upper, default=None)

    @cached_property
    def _listing(self) -> Node:
        def listed() -> tuple[int, list[arb], list[arb], arb]:
            with precision(ctx.prec + 16):  # so that a summand which is itself a sum can reach its bulk
                return self._listed(ctx.prec - 24)

        return Node(listed)

    def _listed(self, bits: int) -> tuple[int, list[arb], list[arb], arb]:
        """(start, masses, their sums from each on, error), with every summand cut to its bulk.

        `error` is a ball around the chance that any summand leaves its bulk, so it covers any event.
        """
        bulks = [(noise, times, *noise.bulk(bits)) for noise, times in self.factors]
        if sum(times * (high - low) for _, times, low, high in bulks) > MAX_TERMS:
            raise Undecided(f"this sum of noises spans more than {MAX_TERMS} outcomes; add fewer")
        product, start, error = arb_poly([1]), 0, arb(0)
        for noise, times, low, high in bulks:
            product *= arb_poly(noise.balls(low, high)) ** times
            start += times * low
            error += times * (noise.tail_bound(high + 1) + noise.mirror.tail_bound(1 - low))
        masses = product.coeffs()
        return start, masses, list(accumulate(reversed(masses), initial=arb(0)))[::-1], arb(0).union(error)


def _factors(noise: Noise) -> Counter[Noise]:
    return Counter(dict(noise.factors) if isinstance(noise, Sum) else [noise])


def _step(noise: Noise) -> int:
    """All its outcomes are multiples of this."""
    return math.gcd(noise.period, *noise.classes(noise.period))


def _divided(noise: Noise, factor: int) -> Noise:
    if isinstance(noise, Piecewise):
        return Piecewise({r // factor: runs for r, runs in noise.of.items()}, noise.period // factor)
    return scaled(noise.classes(noise.period)[0], noise.period // factor)


def _is_ray(noise: Noise) -> bool:
    """Whether its outcomes are one unbounded interval. Then so are those of its sum with any other."""
    return noise.period == 1 and _is_interval(noise) and any(map(is_infinite, noise.bounds))


def _fills_its_step(noise: Noise) -> bool:
    classes = noise.classes(noise.period).values()
    is_whole = all(_is_interval(part) and part.bounds == ALL_INTEGERS for part in classes)
    return is_whole and len(classes) * _step(noise) == noise.period


def _is_interval(noise: Noise) -> bool:
    return all(
        moved(high, 1) == low for (_, high), (low, _) in zip(noise.spans, noise.spans[1:], strict=False)
    )


def _added(values: Iterable[Exponent]) -> Exponent:
    return sum(values, LEVEL)


def _inverse(value: Exponent) -> Exponent:
    return arithmetic.over(Exponent.of(1), value)
