"""What every noise can tell, whether it has infinite tails or is only too wide to list."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import cached_property, reduce
from typing import NamedTuple

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.lazy import Node, Value, elements, no_exact_form
from ...exact.real import exponent_sign
from ..exp_polynomial import LEVEL, End
from ..finite_weights import MAX_COMPUTED, Weights
from ..runs import Runs

ALL_INTEGERS = (-math.inf, math.inf)
MAX_TERMS = 4 * MAX_COMPUTED  # in one sum over a tail
TRUNCATE_FIRST = "first use clamp, mod or truncate"


class Kind(IntEnum):
    """Of tails, from the lightest."""

    GAUSSIAN = 0  # e^(-rate·k²)
    FACTORIAL = 1  # (-rate)^k/k!
    EXPONENTIAL = 2  # k^(shape - 1)·e^(-rate·k)


class Decay(NamedTuple):
    """How fast a right tail falls. Within a kind, a larger rate is a lighter tail."""

    kind: Kind
    rate: Exponent
    shape: Exponent = LEVEL

    @staticmethod
    def heaviest(decays: Iterable[Decay]) -> Decay:
        return reduce(lambda one, other: other if other.against(one) > (0, 0) else one, decays)

    def against(self, other: Decay) -> tuple[int, int]:
        """Signs that say how much heavier it is: in its kind or rate, and then in its shape."""
        if self.kind != other.kind:
            return (1 if self.kind > other.kind else -1), 0
        sign = exponent_sign(other.rate - self.rate)
        return sign, 0 if sign else exponent_sign(self.shape - other.shape)


class Noise(ABC):
    """Its masses sum to 1, or to less if it is one residue class of another noise."""

    @property
    def period(self) -> int:
        """Each residue class modulo this is a noise of period 1."""
        return 1

    def classes(self, period: int) -> dict[int, Noise]:
        """For each possible residue r, the masses of r + period·j as a noise in j."""
        if period > 1:
            raise Undecided(f"this noise cannot be set beside a multiple of another; {TRUNCATE_FIRST}")
        return {0: self}

    @property
    def spans(self) -> list[tuple[End, End]]:
        """At period 1, the intervals that hold exactly its possible outcomes, in order."""
        return [ALL_INTEGERS]

    @property
    def bounds(self) -> tuple[End, End]:
        """Its least and greatest outcomes."""
        return self.spans[0][0], self.spans[-1][1]

    @property
    def has_closed_form(self) -> bool:
        return False

    @property
    def runs(self) -> Runs:
        """Its masses, at period 1, if it has a closed form."""
        raise NotImplementedError

    @property
    def is_log_concave(self) -> bool:
        """True only if mass(k + 1)/mass(k) never rises."""
        return False

    @cached_property
    def mirror(self) -> Noise:
        """The law of -X."""
        mirror = self._mirrored()
        mirror.__dict__["mirror"] = self  # so that the two share what they have worked out
        return mirror

    @abstractmethod
    def _mirrored(self) -> Noise: ...

    @abstractmethod
    def decay(self) -> Decay:
        """That of its right tail, which must exist. Raises `Undecided` if it is not known."""

    @abstractmethod
    def mass(self, k: int) -> Value: ...

    @abstractmethod
    def balls(self, low: int, high: int) -> list[arb]:
        """The masses of low, ..., high."""

    @abstractmethod
    def at_least(self, k: int) -> Value:
        """Pr[X ≥ k]."""

    @abstractmethod
    def tail_bound(self, k: int) -> arb:
        """A quick ball around Pr[X ≥ k], which may be wide."""

    def joined(self, other: Noise) -> Noise | None:
        """The law of X + Y, if it is of the same family."""
        return None

    def renyi_slope(self, shift: int, s: mpq) -> arb | None:
        """A bound on Rényi(α)/α of X + shift over X that holds at every order α ≥ 1 + s, if one is known."""
        return None

    def reach(self, bits: int) -> int:
        """An outcome from which on the right tail holds less than 2^-bits."""
        small = arb(2) ** -max(bits, 1)
        if self.tail_bound(0) < small:
            return 1 - first_where(lambda k: not self.tail_bound(-k) < small)
        return first_where(lambda k: self.tail_bound(k) < small)

    def bulk(self, bits: int) -> tuple[int, int]:
        """The outcomes outside this range hold less than 2^-bits on each side."""
        low, high = 1 - self.mirror.reach(bits), self.reach(bits) - 1
        if high - low > MAX_TERMS:
            raise Undecided(f"this noise is spread over more than {MAX_TERMS} outcomes; use a narrower one")
        return low, high

    def wrapped(self, m: int) -> Weights:
        """The distribution of X mod m, for an X that can have every residue."""

        def balls() -> list[arb]:
            low, high = self.bulk(ctx.prec - 32)
            low, high = low - m, high + m  # every residue is then listed with its largest mass
            masses, error = self.balls(low, high), self.tail_bound(high + 1) + self.mirror.tail_bound(1 - low)
            return [sum(masses[(z - low) % m :: m], arb(0).union(error)) for z in range(m)]

        return Weights(dict(enumerate(elements(Node(balls), range(m), no_exact_form))))


def first_where(holds: Callable[[int], bool]) -> int:
    """A k ≥ 1 at which `holds`: the least, if it then holds from there on."""
    failing, passing = 0, 1
    while not holds(passing):
        if passing > 2**400:
            raise Undecided("a tail is too heavy to bound; use a narrower noise")
        failing, passing = passing, 2 * passing
    while passing - failing > 1:
        middle = (failing + passing) // 2
        failing, passing = (failing, middle) if holds(middle) else (middle, passing)
    return passing


def falling_terms(first: arb, ratio: Callable[[int], arb], bits: int) -> tuple[list[arb], arb]:
    """The terms of a series until the rest is 2^-bits of the first, and a ball around that rest.

    Term j + 1 is term j times `ratio(j)`, which must never rise, and is 0 if the series ends.
    """
    terms, small = [first], first * arb(2) ** -bits
    for j in range(MAX_TERMS):
        step = ratio(j)
        term = terms[-1] * step
        if not term > small and step < 1:
            return terms, arb(0).union(term / (1 - step))
        terms.append(term)
    raise Undecided(f"a sum needs more than {MAX_TERMS} terms; use a narrower noise")


def falling_sum(first: arb, ratio: Callable[[int], arb]) -> arb:
    return sum(*falling_terms(first, ratio, ctx.prec))
