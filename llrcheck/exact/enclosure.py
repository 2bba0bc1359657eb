"""Enclosures: the form in which every real result leaves llrcheck."""

import math
import numbers
import re
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext
from fractions import Fraction
from typing import Any

from flint import arb
from gmpy2 import mpz

from .balls import Ambiguous, Rational, as_fraction, ends
from .errors import Undecided

DEFAULT_DIGITS = 30
_GUARD_DIGITS = 3  # kept beyond those asked for, so that outward rounding stays within the width

End = Fraction | float  # the only float is math.inf


_FORMAT = re.compile(r"(?P<align>.?[<>^])?(?P<sign>[-+ ]?)(?P<width>[1-9][0-9]*)?(?P<number>.*)", re.S)


@dataclass(frozen=True, repr=False, eq=False)
class Enclosure:
    """An interval that contains the true value. Its ends are `Fraction`s, or `math.inf`.

    `<`, `<=`, `>` and `>=` speak of the true value, and so does `==` with a number. They raise `Undecided`
    if the interval is too wide to tell. Two enclosures are `==` if they have the same ends.
    """

    lower: End
    upper: End
    digits: int = field(default=DEFAULT_DIGITS, compare=False)
    _places: int = 0  # that a wide one prints, where its ends are known more finely than its width

    def __contains__(self, value: Any) -> bool:
        least, most = self._signs(value)
        return least <= 0 <= most

    def __lt__(self, other: Any) -> bool:
        return self._has_sign(other, {-1})

    def __le__(self, other: Any) -> bool:
        return self._has_sign(other, {-1, 0})

    def __gt__(self, other: Any) -> bool:
        return self._has_sign(other, {1})

    def __ge__(self, other: Any) -> bool:
        return self._has_sign(other, {0, 1})

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Enclosure):
            return (self.lower, self.upper) == (other.lower, other.upper)
        if isinstance(other, numbers.Real | Decimal) and not isinstance(other, bool) and other == other:
            return self._has_sign(other, {0})
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.lower if self.lower == self.upper else (self.lower, self.upper))

    def __float__(self) -> float:
        """The middle, for plots. It bounds nothing; `lower` and `upper` do."""
        middle = (self.lower + self.upper) / 2
        try:
            return float(middle)
        except OverflowError:
            return math.inf if middle > 0 else -math.inf

    def __format__(self, specification: str) -> str:
        """`.4f`, `.3e` and the like round each end outward."""
        parts = _FORMAT.fullmatch(specification)
        assert parts is not None
        text, style = str(self), parts["sign"] + parts["number"]
        if style:
            lower, upper = _formatted(self.lower, style, up=False), _formatted(self.upper, style, up=True)
            text = lower if lower == upper else f"[{lower}, {upper}]"
        return format(text, (parts["align"] or ">") + (parts["width"] or ""))

    def __str__(self) -> str:
        return self.text(max(self.digits + _GUARD_DIGITS, self._places))

    def __repr__(self) -> str:
        return f"Enclosure({self})"

    def to_json(self) -> dict[str, str]:
        """`lower` and `upper` as decimal text, rounded outward."""
        places = max(self.digits + _GUARD_DIGITS, self._places)
        return {"lower": decimal(self.lower, places, up=False), "upper": decimal(self.upper, places, up=True)}

    def text(self, places: int = 12) -> str:
        """`[lower, upper]` rounded outward to `places` significant digits, or one number if exact."""
        lower, upper = decimal(self.lower, places, up=False), decimal(self.upper, places, up=True)
        return lower if lower == upper else f"[{lower}, {upper}]"

    def _signs(self, other: Any) -> tuple[int, int]:
        """The least and the greatest sign that the true value less `other` may have."""
        low, high = (other.lower, other.upper) if isinstance(other, Enclosure) else (other, other)
        return _order(self.lower, high), _order(self.upper, low)

    def _has_sign(self, other: Any, wanted: set[int]) -> bool:
        least, most = self._signs(other)
        answers = {sign in wanted for sign in range(least, most + 1)}
        if len(answers) > 1:
            raise Undecided(
                f"{self.text()} is too wide to compare with {other}, which it overlaps; "
                "use check, which decides ties, or ask for more digits"
            )
        return answers.pop()


ZERO = Enclosure(Fraction(0), Fraction(0))
INFINITY = Enclosure(math.inf, math.inf)


def outward(lower: Rational, upper: Rational, digits: int) -> Enclosure:
    """The interval with its ends rounded outward to decimals."""
    places = digits + _GUARD_DIGITS
    return Enclosure(
        rounded(as_fraction(lower), places, up=False), rounded(as_fraction(upper), places, up=True), digits
    )


def as_reached(lower: Fraction, upper: Fraction, digits: int) -> Enclosure:
    """For ends that are not negative. It has fewer `digits` than were asked if they are farther apart."""
    if not upper:
        return ZERO
    found = outward(lower, upper, digits)
    reached = [d for d in range(digits + 1) if (found.upper - found.lower) * 10**d <= found.lower]
    return Enclosure(found.lower, found.upper, max(reached, default=0), digits + _GUARD_DIGITS)


def extreme_enclosure(values: list[Enclosure], least: bool = False) -> Enclosure:
    """Of the largest of the values, or of the least."""
    extreme = min if least else max
    return Enclosure(
        extreme(v.lower for v in values), extreme(v.upper for v in values), min(v.digits for v in values)
    )


def weighted_sum(digits: int, *terms: tuple[int, Enclosure]) -> Enclosure:
    """Σ count·value, where neither is negative. A count of 0 cancels even an infinite value."""
    counted = [(count, value) for count, value in terms if count]
    if any(value == INFINITY for _, value in counted):
        return INFINITY
    lower = sum(count * Fraction(value.lower) for count, value in counted)
    upper = sum(count * Fraction(value.upper) for count, value in counted)
    return outward(lower, upper, digits)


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


def _order(end: End, number: Any) -> int:
    """The sign of end - number. As everywhere, a float means the decimal that it prints as."""
    if not isinstance(number, int | Fraction) and number not in (math.inf, -math.inf):
        from .reading import read_exponent  # it is built on this module
        from .real import exponent_sign

        exact = read_exponent(number, "the number")
        number = 0
        if not isinstance(end, float):
            end = Fraction(exponent_sign(exact.of(end) - exact))
    return int(end > number) - int(end < number)


def _formatted(end: End, style: str, *, up: bool) -> str:
    if isinstance(end, float):
        return str(end)
    with localcontext(prec=4000, Emin=MIN_EMIN, Emax=MAX_EMAX, rounding=ROUND_CEILING if up else ROUND_FLOOR):
        return format(Decimal(end.numerator) / end.denominator, style)
