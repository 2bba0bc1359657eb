"""Enclosures: the form in which every real result leaves llrcheck."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from flint import arb
from gmpy2 import mpz

from .balls import Ambiguous, Rational, as_fraction, ends

DEFAULT_DIGITS = 30
_GUARD_DIGITS = 3  # kept beyond those asked for, so that outward rounding stays within the width

End = Fraction | float  # the only float is math.inf


@dataclass(frozen=True, repr=False)
class Enclosure:
    """An interval that contains the true value. Its ends are `Fraction`s, or `math.inf`."""

    lower: End
    upper: End
    digits: int = field(default=DEFAULT_DIGITS, compare=False)

    def __contains__(self, value: End | int) -> bool:
        return self.lower <= value <= self.upper

    def __str__(self) -> str:
        return self.text(self.digits + _GUARD_DIGITS)

    def __repr__(self) -> str:
        return f"Enclosure({self})"

    def to_json(self) -> dict[str, str]:
        places = self.digits + _GUARD_DIGITS
        return {"lower": decimal(self.lower, places, up=False), "upper": decimal(self.upper, places, up=True)}

    def text(self, places: int = 12) -> str:
        """`[lower, upper]` rounded outward to `places` significant digits, or one number if exact."""
        lower, upper = decimal(self.lower, places, up=False), decimal(self.upper, places, up=True)
        return lower if lower == upper else f"[{lower}, {upper}]"


ZERO = Enclosure(Fraction(0), Fraction(0))
INFINITY = Enclosure(math.inf, math.inf)


def outward(lower: Rational, upper: Rational, digits: int) -> Enclosure:
    """The interval with its ends rounded outward to decimals."""
    places = digits + _GUARD_DIGITS
    return Enclosure(
        rounded(as_fraction(lower), places, up=False), rounded(as_fraction(upper), places, up=True), digits
    )


def is_tight(lower: End, upper: End, digits: int) -> bool:
    """Whether the relative width is at most 10^-digits."""
    return lower == upper or (upper - lower) * 10**digits <= max(lower, -upper)


def enclose(value: arb, digits: int) -> Enclosure:
    """An enclosure of relative width at most 10^-digits; `Ambiguous` if the ball is too wide."""
    if not value.is_zero() and value.rel_accuracy_bits() < (digits + _GUARD_DIGITS) * 10 // 3 + 2:
        raise Ambiguous
    return outward(*ends(value), digits)


def rounded(value: Fraction, places: int, *, up: bool) -> Fraction:
    """The nearest number of `places` significant digits on the chosen side of `value`."""
    mantissa, exponent = _significant(value, places, up)
    return Fraction(mantissa * 10**exponent) if exponent >= 0 else Fraction(mantissa, 10**-exponent)


def decimal(value: End, places: int, *, up: bool) -> str:
    """`rounded`, as text."""
    if isinstance(value, float):
        return str(value)
    mantissa, exponent = _significant(value, places, up)
    if mantissa == 0:
        return "0"
    while mantissa % 10 == 0:
        mantissa, exponent = mantissa // 10, exponent + 1
    number = Decimal(f"{mantissa}e{exponent}")
    return format(number, "f" if -5 <= number.adjusted() < 16 else "e")


def _significant(value: Fraction, places: int, up: bool) -> tuple[int, int]:
    top, bottom = mpz(value.numerator), mpz(value.denominator)
    exponent = top.num_digits(10) - bottom.num_digits(10) - places - 2  # never too high
    if exponent < 0:
        top *= mpz(10) ** -exponent
    else:
        bottom *= mpz(10) ** exponent
    direction, limit = -1 if up else 1, 10**places
    mantissa = int(direction * top // bottom)
    while abs(mantissa) > limit:
        mantissa, exponent = mantissa // 10, exponent + 1
    return direction * mantissa, exponent
