"""Exact reals kept as products c·e^a·Π sum^power, so that common factors cancel.

`Exact` never reduces a quotient, which a long calculation cannot afford. Here a normalising constant
is one factor however long it is, and it drops out of a ratio of two masses at no cost.
"""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from math import prod
from typing import NamedTuple
from weakref import WeakValueDictionary

from gmpy2 import mpq

from .errors import Undecided
from .exponent import Exponent
from .real import Exact

MAX_STEPS = 2 * 10**6  # operations on terms, for one exact value

_NOUGHT = Exponent.of(0)
_FRACTIONAL = "a tie or near tie involves a fractional power, which has no exact form here"
_Terms = dict[Exponent, mpq]


class _Meter(threading.local):
    left: int | None = None


_meter = _Meter()


@contextmanager
def metered() -> Iterator[None]:
    """Exact arithmetic inside the outermost such block shares one allowance of `MAX_STEPS`."""
    outermost = _meter.left is None
    if outermost:
        _meter.left = MAX_STEPS
    try:
        yield
    finally:
        if outermost:
            _meter.left = None


def spend(steps: int) -> None:
    if _meter.left is not None:
        _meter.left -= steps
        if _meter.left < 0:
            raise Undecided(
                f"a tie or near tie needs over {MAX_STEPS} steps of exact arithmetic; move the bound a little"
            )


class Sum:
    """A sum of several terms, the leading one being 1. Equal sums are one object."""

    def __init__(self, terms: _Terms) -> None:
        self.terms = terms

    def __reduce__(self) -> tuple[object, ...]:
        return _interned, (self.terms,)

    @cached_property
    def sign(self) -> int:
        return Exact(self.terms).sign()


_sums: WeakValueDictionary[frozenset[tuple[Exponent, mpq]], Sum] = WeakValueDictionary()


def _interned(terms: _Terms) -> Sum:
    return _sums.setdefault(frozenset(terms.items()), Sum(terms))


class Factored(NamedTuple):
    coefficient: mpq
    exponent: Exponent = _NOUGHT
    powers: dict[Sum, mpq] = {}  # noqa: RUF012 (never changed). A fractional power has a positive base.

    @staticmethod
    def of(value: Exact) -> Factored:
        top, bottom = map(_factored, value.terms())
        return top.times(bottom.power(mpq(-1)))

    @staticmethod
    def sum(values: Iterable[Factored]) -> Factored:
        summands = [value for value in values if value.coefficient]
        if len(summands) < 2:
            return summands[0] if summands else Factored(mpq(0))
        least: dict[Sum, mpq] = {}
        for value in summands:
            least |= {factor: min(k, least.get(factor, k)) for factor, k in value.powers.items()}
        uses = Counter(factor for value in summands for factor in value.powers)
        common = {factor: k for factor, k in least.items() if k < 0 or uses[factor] == len(summands)}
        inverse = Factored(mpq(1), _NOUGHT, {factor: -k for factor, k in common.items()})
        spend(len(summands))
        reduced = (value.times(inverse) for value in summands) if common else summands
        rest = Exact.sum(term for value in reduced for term in value._expanded().items())
        return _factored(rest.terms()[0]).times(Factored(mpq(1), _NOUGHT, common))

    def times(self, other: Factored) -> Factored:
        coefficient = self.coefficient * other.coefficient
        spend(1 + len(other.powers) + _bits(coefficient) // 2000)
        if not coefficient:
            return Factored(coefficient)
        powers = self.powers | {factor: k + self.powers.get(factor, 0) for factor, k in other.powers.items()}
        return Factored(coefficient, self.exponent + other.exponent, {f: k for f, k in powers.items() if k})

    def power(self, k: mpq) -> Factored:
        """A fractional power needs a positive value with at most one factor."""
        powers = {factor: own * k for factor, own in self.powers.items() if k}
        if k.denominator != 1:
            if self.coefficient < 0:
                raise Undecided(_FRACTIONAL)
            return Factored(mpq(1), (self.exponent + Exponent.ln(self.coefficient)) * k, powers)
        spend((_bits(self.coefficient) - 2) * abs(int(k)) // 100)
        return Factored(self.coefficient ** int(k), self.exponent * k, powers)

    def sign(self) -> int:
        own = int(self.coefficient > 0) - int(self.coefficient < 0)
        return own * prod(factor.sign for factor, k in self.powers.items() if k.numerator % 2)

    def exact(self) -> Exact:
        top = self._replace(powers={factor: k for factor, k in self.powers.items() if k > 0})
        bottom = Factored(mpq(1), _NOUGHT, {factor: -k for factor, k in self.powers.items() if k < 0})
        return Exact(top._expanded(), bottom._expanded())

    def _expanded(self) -> _Terms:
        terms = {self.exponent: self.coefficient} if self.coefficient else {}
        for factor, k in self.powers.items():
            if k.denominator != 1:
                raise Undecided(_FRACTIONAL)
            for _ in range(int(k)):
                spend(len(terms) * len(factor.terms))
                terms = (Exact(terms) * Exact(factor.terms)).terms()[0]
        return terms


def _factored(terms: _Terms) -> Factored:
    spend(len(terms))
    if not terms:
        return Factored(mpq(0))
    lead = max(terms, key=lambda a: (a.rational, a.logs))
    if len(terms) == 1:
        return Factored(terms[lead], lead)
    shift, scale = -lead, terms[lead]
    scaled = {a + shift: c / scale for a, c in terms.items()}
    return Factored(scale, lead, {_interned(scaled): mpq(1)})


def _bits(value: mpq) -> int:
    return int(value.numerator.bit_length() + value.denominator.bit_length())
