"""Arb balls and their precision.

Every ball contains the true value, and a comparison of balls means "certainly". So a comparison is
never negated: `sign` gives a certain answer or raises `Ambiguous`, and `refine` then adds bits.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeAlias, TypeVar

from flint import arb, ctx, fmpq
from gmpy2 import mpq

from .errors import Undecided

MAX_BITS = 1 << 17

T = TypeVar("T")
Rational: TypeAlias = int | Fraction | mpq | fmpq

_precision_lock = threading.RLock()  # Arb's precision is one setting for the whole process


class Ambiguous(ArithmeticError):
    """A ball is too wide to settle the question asked of it."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with _precision_lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def refine(compute: Callable[[], T], bits: int = 128, limit: int = MAX_BITS) -> T:
    """Run `compute` at doubling precision until it no longer raises `Ambiguous`."""
    while bits <= limit:
        try:
            with precision(bits):
                return compute()
        except Ambiguous:
            bits *= 2
    raise Undecided(f"{limit} bits of precision did not settle the result; give less extreme numbers")


def bits_for(digits: int) -> int:
    """Enough bits for that many decimal digits, with room for ordinary rounding."""
    return digits * 10 // 3 + 48


def as_fmpq(value: Rational) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def as_mpq(value: Rational) -> mpq:
    return mpq(int(value.numerator), int(value.denominator))


def as_fraction(value: Rational) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def ball(value: Rational) -> arb:
    return arb(int(value.numerator)) / int(value.denominator)


def ball_sign(value: arb) -> int:
    if value > 0:
        return 1
    if value < 0:
        return -1
    if value.is_zero():
        return 0
    raise Ambiguous


def ends(value: arb) -> tuple[Fraction, Fraction]:
    """The exact ends of a ball."""
    if not value.is_finite():
        raise Ambiguous
    middle, radius = _dyadic(value.mid()), _dyadic(value.rad())
    return middle - radius, middle + radius


def _dyadic(point: arb) -> Fraction:
    mantissa, exponent = map(int, point.man_exp())
    if abs(exponent) > 8 * MAX_BITS:
        raise Undecided(
            "the result is too large or too close to zero to write down; give less extreme numbers"
        )
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
