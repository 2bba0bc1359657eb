"""Reading numbers exactly. Text is matched against a small grammar and never evaluated."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq
from gmpy2 import mpq

from .balls import as_fraction
from .errors import InputError, quoted
from .exponent import Exponent
from .real import exponent_sign

MAX_DIGITS = 1000  # in a numerator or a denominator, and in a result
_LARGEST = 10**MAX_DIGITS
MIN_LAM, MAX_LAM = Fraction(1, 10**90), 10**4

Number: TypeAlias = int | float | str | Fraction | Decimal | mpq

_DECIMAL = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_POWER = re.compile(r"([0-9]+) ?(?:\^|\*\*) ?([+-]?[0-9]+)")
_MULTIPLE = re.compile(r"(?:(.+?) ?\* ?)?(?:ln ?\((.*)\)|(lam|lambda|λ))")
_NO_COMMAS = "write a decimal point and no grouping, as in 0.5 or 1000000"


def read_rational(value: Number, name: str) -> Fraction:
    """`1/400`, `0.0025`, `2.5e-3`, `2^32` or `2**32`. A float means the decimal it prints as."""
    if isinstance(value, numbers.Rational | fmpq) and not isinstance(value, bool):
        number = as_fraction(value)
    else:
        text = _text(value, name)
        top, slash, bottom = text.removeprefix("-" if text.startswith("-") else "+").partition("/")
        divisor = _unsigned(bottom, text, name) if slash else 1
        if divisor == 0:
            raise InputError(f"{name} = {quoted(text)} divides by zero; give a nonzero denominator")
        number = _unsigned(top, text, name) / divisor * (-1 if text.startswith("-") else 1)
    if max(abs(number.numerator), number.denominator) > _LARGEST:
        raise _too_long(name)
    return number


def read_integer(value: Number, name: str, least: int, most: int) -> int:
    number = read_rational(value, name)
    if number.denominator != 1:
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {quoted(value)}")
    if number > most:
        limit = f"10^{len(str(most)) - 1}" if most > 10**6 and str(most).rstrip("0") == "1" else most
        raise InputError(f"{name} must be at most {limit}, not {quoted(value)}")
    return int(number)


def read_digits(value: Number) -> int:
    return read_integer(value, "digits", 1, MAX_DIGITS)


def read_exponent(value: Number | Exponent, name: str, lam: Exponent | None = None) -> Exponent:
    """A rational, `ln(3/2)` or `2*ln(3/2)`; also `lam` and `4*lam` where `lam` is given."""
    if isinstance(value, Exponent):
        return value
    match = _MULTIPLE.fullmatch(_text(value, name)) if isinstance(value, str) else None
    if match is None:
        if isinstance(value, str) and re.search("lam|λ|ln|log", value):
            forms = "ln(3/2) or 1/2*ln(3)" if lam is None else "ln(3/2), 2*lam or 1/2*lam"
            raise InputError(f"{name} = {quoted(value)} is not a number; write one like {forms}")
        return Exponent.of(read_rational(value, name))
    factor = read_rational(match[1] or 1, name)
    if match[3]:
        if lam is None:
            raise InputError(f"{name} cannot refer to lam; write a number such as 1/400 or ln(3/2)")
        return lam * factor
    argument = read_rational(match[2], name)
    if argument <= 0:
        raise InputError(f"{name} = {quoted(value)} has no value; ln needs a positive number")
    return Exponent.ln(argument) * factor


def read_bound(value: Number | Exponent, name: str, lam: Exponent | None = None) -> Exponent:
    bound = read_exponent(value, name, lam)
    if exponent_sign(bound) < 0:
        raise InputError(f"{name} must be at least 0, since no distance is negative; got {quoted(value)}")
    return bound


def read_eps(value: Number | Exponent, name: str = "eps") -> Exponent:
    eps = read_bound(value, name)
    if exponent_sign(eps - Exponent.of(10**18)) > 0:
        raise InputError(f"{name} is past the limit; keep it at or below 10^18")
    return eps


def read_lam(value: Number | Exponent) -> Exponent:
    lam = read_exponent(value, "lam")
    if exponent_sign(lam) <= 0:
        raise InputError(f"lam must be above 0, such as 1/400 or ln(3/2); got {quoted(value)}")
    if exponent_sign(lam - Exponent.of(MIN_LAM)) < 0 or exponent_sign(lam - Exponent.of(MAX_LAM)) > 0:
        raise InputError(f"lam = {quoted(value)} is past the limit; keep it between 1e-90 and {MAX_LAM}")
    return lam


def number_text(value: object) -> str:
    """As `str`, which for a NumPy double would follow NumPy's print options and might drop digits."""
    return float.__repr__(value) if isinstance(value, float) else str(value)


def _text(value: object, name: str) -> str:
    if not isinstance(value, str | numbers.Real | Decimal) or isinstance(value, bool):
        raise InputError(f"{name} must be a number or text such as '1/400', not {type(value).__name__}")
    text = " ".join(number_text(value).split())
    if len(text) > 3 * MAX_DIGITS:
        raise _too_long(name)
    return text


def _unsigned(part: str, text: str, name: str) -> Fraction:
    if match := _DECIMAL.fullmatch(part.strip()):
        mantissa, base, power = Fraction(match[1]), 10, int(match[2] or 0)
    elif match := _POWER.fullmatch(part.strip()):
        mantissa, base, power = Fraction(1), int(match[1]), int(match[2])
    else:
        cure = _NO_COMMAS if "," in text else "write one like 1/400, 2.5e-3 or 2^32"
        raise InputError(f"{name} = {quoted(text)} is not a number; {cure}")
    if abs(power) * base.bit_length() > 16 * MAX_DIGITS:
        raise _too_long(name)
    if base == 0 and power <= 0:
        raise InputError(f"{name} = {quoted(text)} has no value; give the power a nonzero base")
    return mantissa * Fraction(base) ** power


def _too_long(name: str) -> InputError:
    return InputError(
        f"{name} is past the limit; keep its numerator and denominator at or below 10^{MAX_DIGITS}"
    )
