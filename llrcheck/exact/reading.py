"""Reading a user's numbers exactly, each kind within its limits. `grammar.py` says what text may hold."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq

from .arithmetic import of_real
from .errors import InputError, Undecided, quoted
from .exponent import Exponent
from .grammar import parse
from .lazy import Real, Value, sign_of, value_of
from .literals import MAX_DIGITS, is_rational, read_literal, text_of, within_limit
from .real import Exact, exponent_sign

MIN_LAM, MAX_LAM = "1e-90", 10**4

Number: TypeAlias = int | float | str | Fraction | Decimal | mpq | Real | Exact


def read_exponent(value: Number | Exponent, name: str, lam: Exponent | None = None) -> Exponent:
    """Any real number; also `4*lam` where `lam` is given. A float means the decimal that it prints as."""
    if isinstance(value, Exponent):
        return value
    if isinstance(value, Real | Exact):
        return of_real(Real.of(value))
    try:
        return Exponent.of(read_literal(value, name))
    except InputError:
        if is_rational(value):
            raise
    return parse(text_of(value, name), name, lam)


def read_real(value: Number | Exponent, name: str) -> Value:
    """The same, to calculate with. Zero is always the rational 0, so that `is_nought` sees it."""
    real = Real.of(value) if isinstance(value, Real | Exact) else value_of(read_exponent(value, name))
    try:
        return real if sign_of(real) else mpq(0)
    except Undecided:
        raise InputError(f"{name} is too near 0 to tell from it; write it more simply") from None


def read_probability(value: Number | Exponent, name: str) -> Value:
    """Both 0 and 1 are always rationals."""
    chance = read_real(value, name)
    if sign_of(chance) < 0 or (above := sign_of(chance - 1)) > 0:
        raise InputError(f"{name} is a probability, so it must lie in [0, 1]; got {quoted(value)}")
    return chance if above else mpq(1)


def read_rational(value: Number, name: str) -> Fraction:
    """A number that is seen to be rational: `1/400`, `2.5e-3`, `1%` or `2^32-1`."""
    if is_rational(value):
        return read_literal(value, name)
    number = read_exponent(value, name)
    if number.logs:
        raise InputError(f"{name} must be a fraction or a decimal, not {quoted(value)}; give one close to it")
    return within_limit(number.rational, name)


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


def read_bound(value: Number | Exponent, name: str, lam: Exponent | None = None) -> Exponent:
    bound = read_exponent(value, name, lam)
    if exponent_sign(bound) < 0:
        raise InputError(f"{name} must be at least 0, since no distance is negative; got {quoted(value)}")
    return bound


def read_eps(value: Number | Exponent, name: str = "eps") -> Exponent:
    """An ε that a question is asked at. It may be 0; one that sets a protocol is for `read_positive`."""
    eps = read_bound(value, name)
    if exponent_sign(eps - Exponent.of(10**18)) > 0:
        raise InputError(f"{name} is past the limit; keep it at or below 10^18")
    return eps


def read_positive(value: Number | Exponent, name: str, least: str, most: int) -> Exponent:
    """A real number from `least` to `most`. `least` is text, so that a refusal prints it as it is written."""
    return _between(read_exponent(value, name), value, name, least, most, like="1/2 or ln(2)")


def read_open_probability(value: Number, name: str, least: str = "1e-100", like: str = "1/100") -> Fraction:
    """A rational that is below 1 and at least `least`."""
    chance = read_rational(value, name)
    if not 0 < chance < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, such as {like}; got {quoted(value)}")
    if chance < Fraction(least):
        raise InputError(f"{name} = {quoted(value)} is past the limit; keep it at or above {least}")
    return chance


def read_lam(value: Number | Exponent) -> Exponent:
    lam = read_exponent(value, "lam")
    if not lam.is_plain or (len(lam.logs) + bool(lam.rational) > 1 and not isinstance(value, Exponent)):
        raise InputError(  # the forms that a certificate can state
            "lam must be a fraction or a multiple of one logarithm, like 1/400 or ln(3)/30; "
            f"got {quoted(value)}"
        )
    return _between(lam, value, "lam", MIN_LAM, MAX_LAM, like="1/400 or ln(3/2)")


def _between(number: Exponent, value: object, name: str, least: str, most: int, like: str) -> Exponent:
    low, high = Exponent.of(Fraction(least)), Exponent.of(most)
    if exponent_sign(number) <= 0:
        raise InputError(f"{name} must be above 0, such as {like}; got {quoted(value)}")
    if exponent_sign(number - low) < 0 or exponent_sign(number - high) > 0:
        raise InputError(f"{name} = {quoted(value)} is past the limit; keep it between {least} and {most}")
    return number
