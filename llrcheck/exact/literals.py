"""Numbers with no arithmetic in them, as the cells of a table hold them: 1/400, 2.5e-3 or 2^32."""

import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import TypeGuard

from flint import fmpq

from .balls import Rational, as_fraction
from .errors import InputError, quoted

MAX_DIGITS = 1000  # in a numerator or a denominator, and in a result
_LARGEST = 10**MAX_DIGITS

DECIMAL = r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?"
_DECIMAL = re.compile(DECIMAL)
_POWER = re.compile(r"([0-9]+) ?(?:\^|\*\*) ?([+-]?[0-9]+)")


def read_literal(value: object, name: str) -> Fraction:
    """A rational, or its text. Unlike `read_rational` it does no sums, so a label like 10-19 is no number."""
    if is_rational(value):
        return within_limit(as_fraction(value), name)
    text = text_of(value, name)
    top, slash, bottom = text.removeprefix("-" if text.startswith("-") else "+").partition("/")
    divisor = _unsigned(bottom, text, name) if slash else 1
    if divisor == 0:
        raise InputError(f"{name} = {quoted(text)} divides by zero; give a nonzero denominator")
    return within_limit(_unsigned(top, text, name) / divisor * (-1 if text.startswith("-") else 1), name)


def is_rational(value: object) -> TypeGuard[Rational]:
    return isinstance(value, numbers.Rational | fmpq) and not isinstance(value, bool)


def number_text(value: object) -> str:
    """As `str`, which for NumPy's floats would follow NumPy's print options and might drop digits."""
    if isinstance(value, float):
        return float.__repr__(value)
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.floating):
        shortest: str = numpy.format_float_scientific(value, unique=True, trim="-")
        return repr(float(shortest)) if value.itemsize < 8 else shortest
    return str(value)


def text_of(value: object, name: str) -> str:
    """What a user typed, or what their float prints as, with plain signs and single spaces."""
    if not isinstance(value, str | numbers.Real | Decimal) or isinstance(value, bool):
        raise InputError(f"{name} must be a number or text such as '1/400', not {type(value).__name__}")
    text = " ".join(number_text(value).replace("−", "-").split())
    if len(text) > 3 * MAX_DIGITS:
        raise _too_long(name)
    return text


def within_limit(number: Rational, name: str) -> Fraction:
    if max(abs(number.numerator), number.denominator) > _LARGEST:
        raise _too_long(name)
    return number if isinstance(number, Fraction) else as_fraction(number)


def _too_long(name: str) -> InputError:
    return InputError(
        f"{name} is past the limit; keep its numerator and denominator at or below 10^{MAX_DIGITS}"
    )


def not_a_number(text: str, name: str, forms: str = "1/400, 2.5e-3 or 2^32") -> InputError:
    no_commas = "write a decimal point and no grouping, as in 0.5 or 1000000"
    cure = no_commas if "," in text else f"write one like {forms}"
    return InputError(f"{name} = {quoted(text)} is not a number; {cure}")


def _unsigned(part: str, text: str, name: str) -> Fraction:
    if match := _DECIMAL.fullmatch(part.strip()):
        mantissa, base, power = Fraction(match[1]), 10, int(match[2] or 0)
    elif match := _POWER.fullmatch(part.strip()):
        mantissa, base, power = Fraction(1), int(match[1]), int(match[2])
    else:
        raise not_a_number(text, name)
    if abs(power) * base.bit_length() > 16 * MAX_DIGITS:
        raise _too_long(name)
    if base == 0 and power <= 0:
        raise InputError(f"{name} = {quoted(text)} has no value; give the power a nonzero base")
    return mantissa * Fraction(base) ** power
