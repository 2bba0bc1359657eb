"""From the masses that a user gives, in Python or in a file, to a table that sums to exactly 1.

A sum may miss 1 by the rounding of the printed digits: half a unit in each decimal's last place. Floats are
trusted to 14 digits, or to 6 in single precision.
"""

import math
import numbers
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb
from gmpy2 import mpq

from ..exact.balls import as_fraction, as_mpq, ball, precision
from ..exact.enclosure import decimal
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.lazy import Real, Value, ball_of, exp, start_bits, total
from ..exact.literals import number_text
from ..exact.reading import read_exponent, read_rational, read_real
from .finite_weights import MAX_COMPUTED, MAX_OUTCOMES, Outcome, Weights, require_room

MAX_TABLE_DIGITS = 2 * 10**8  # of all the masses, written without exponents
MAX_MASS_DIGITS = 10**6
MAX_LOG_MASS = 10**15
MOST_ROUNDING = mpq(1, 50)  # a sum that misses 1 by more has lost a row, however coarse its digits are

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,9}))? ?(%?)")
_SHORT = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30}([eE][+-]?[0-9]{1,2})?)?")  # mpq reads these as they are
_DOUBLE = re.compile(r"[0.]*[1-9]\.?[0-9]{14,18}([eE][+-]?[0-9]+)?")
_FRACTION = re.compile(r"-?[0-9]+/[1-9][0-9]*")
_MINUS_INFINITY = re.compile(r"-(inf|infinity|∞)", re.I)
_DOUBLE_DIGITS = 14  # a sum of doubles is good to about this many digits, whatever it prints
_SINGLE_DIGITS = 6
_MANY_FLOATS = 5000
_IRRATIONAL_BITS = 4000  # what an irrational mass counts for against MAX_TABLE_DIGITS


class Source(NamedTuple):
    """How to speak of the input in a message."""

    name: str
    error: Callable[[int, str], InputError]  # from the index of a mass, and the cause
    flag: str = "{}=True"  # or --{}
    slack: mpq = mpq(0)  # how far from 1 the input itself says that its sum may be


def read_weights(
    outcomes: Sequence[Outcome], masses: Sequence[Any], source: Source, *, normalize: bool, log: bool
) -> tuple[Weights, tuple[str, ...]]:
    """The table, and a note if its masses missed 1 by no more than the rounding of their digits."""
    require_room(len(masses), MAX_COMPUTED if log else MAX_OUTCOMES)
    weights, unit = (_read_logs(masses, source), 1) if log else _read_plain(masses, source)
    is_rational = not log and not any(issubclass(kind, Real) for kind in set(map(type, weights)))
    table = dict(zip(outcomes, map(mpq, weights) if is_rational else weights, strict=True))
    if not all(weights):
        table = {outcome: weight for outcome, weight in table.items() if weight}
    if not table:
        raise InputError(f"{source.name} has no outcome of positive mass; give at least one")
    divisor = _bounded_sum(weights, source) if is_rational else total(weights)
    size = divisor / unit
    if normalize or size == 1:
        return Weights(table, divisor), ()
    with precision(start_bits()):
        miss = ball_of(size - 1)
        if not is_rational and miss.contains(0):
            return Weights(table, divisor), ()
        is_float = log or _is_float(masses[0])
        allowed = ball(source.slack) + is_float * arb(10) ** -_DOUBLE_DIGITS / 2
        is_near = (
            abs(miss) < ball(MOST_ROUNDING) if isinstance(size, Real) else abs(size - 1) <= MOST_ROUNDING
        )
        if not (is_near and (abs(miss) < allowed or abs(miss) < _rounding(masses, weights, log))):
            raise InputError(
                f"the masses of {source.name} sum to {_sum_text(size)}, not 1; correct them, or use "
                f"{source.flag.format('normalize')} if they are counts or weights"
            )
    note = f"the masses of {source.name} sum to {_sum_text(size)}, within their rounding, and were normalised"
    return Weights(table, divisor), (note,)


def read_mass(value: Any, otherwise: Callable[[Any, str], Any] = read_rational) -> Any:
    """As `otherwise` reads it, with percentages too, and with room for the very small masses of a tail."""
    if isinstance(value, float | Decimal):
        value = number_text(value)
    if not isinstance(value, str):
        return (
            as_mpq(value) if type(value) in (int, Fraction, mpq) else _exactly(otherwise(value, "the mass"))
        )
    text = value.strip()
    if match := _DECIMAL.fullmatch(text):
        sign, whole, places, exponent, percent = match.groups("")
        shift = int(exponent or 0) - len(places) - 2 * len(percent)
        if abs(shift) + len(text) > MAX_MASS_DIGITS:
            raise InputError(
                f"the mass {quoted(text)} passes the limit of {MAX_MASS_DIGITS} digits; give its log"
            )
        return mpq(f"{sign.strip('+')}{whole}{places}.0e{shift}")
    if _FRACTION.fullmatch(text) and len(text) <= MAX_MASS_DIGITS:
        return mpq(text)
    return _exactly(otherwise(text, "the mass"))


def _exactly(number: Fraction | Value) -> Value:
    return number if isinstance(number, Real) else as_mpq(number)


def _read_plain(masses: Sequence[Any], source: Source) -> tuple[list[int | Value], int]:
    """The masses times a common unit, and that unit. Whole numbers stay `int`s, which add up faster."""
    weights: list[int | Value]
    kinds, places = set(map(type, masses)), 0
    if kinds == {int}:
        weights = list(masses)
    elif kinds <= {int, Fraction, mpq} or (kinds == {str} and all(map(_SHORT.fullmatch, masses))):
        weights = list(map(mpq, masses))
    elif len(masses) >= _MANY_FLOATS and _are_doubles(kinds) and math.isfinite(sum(masses)):
        from ..exact.floats import printed_decimals  # NumPy is slow to import

        whole, places = printed_decimals(masses)
        weights = list(whole)
    else:
        weights, bits = [], 0
        for index, mass in enumerate(masses):
            try:
                weights.append(weight := read_mass(mass, read_real))
            except InputError as error:
                raise source.error(index, str(error)) from None
            if isinstance(weight, Real):
                bits += _IRRATIONAL_BITS
            else:
                bits += weight.numerator.bit_length() + weight.denominator.bit_length()
            if 3 * bits > 10 * MAX_TABLE_DIGITS:
                raise source.error(
                    index, f"the masses pass the limit of {MAX_TABLE_DIGITS} digits; give their logs"
                )
    index = next((i for i, weight in enumerate(weights) if weight < 0), -1)
    if index >= 0:
        cure = f"correct it, or use {source.flag.format('log')} for log-masses"
        raise source.error(index, f"the mass {quoted(_printable(masses[index]))} is negative; {cure}")
    return weights, 10**places


def _is_float(mass: Any) -> bool:
    """Or text with as many digits as a double prints."""
    if isinstance(mass, str):
        return _DOUBLE.fullmatch(mass) is not None
    return isinstance(mass, numbers.Real) and not isinstance(mass, numbers.Rational)


def _are_doubles(kinds: set[type]) -> bool:
    return all(issubclass(kind, float) for kind in kinds)


def _read_logs(masses: Sequence[Any], source: Source) -> list[Value]:
    result = []
    for index, mass in enumerate(masses):
        if not isinstance(mass, numbers.Rational) and _MINUS_INFINITY.fullmatch(str(mass).strip()):
            result.append(mpq(0))
            continue
        try:
            short = isinstance(mass, str | float) and _SHORT.fullmatch(number_text(mass))
            log = Exponent(mpq(short[0])) if short else read_exponent(mass, "the log-mass")
            if max([abs(log.rational), *(abs(multiple) for _, multiple in log.logs)]) > MAX_LOG_MASS:
                raise InputError("the log-mass is past the limit of 10^15; write -inf for a mass of zero")
        except InputError as error:
            raise source.error(index, str(error)) from None
        result.append(exp(log))
    return result


def _bounded_sum(weights: list[mpq], source: Source) -> mpq:
    """In a tree, so that a common denominator that explodes is seen early and cheaply."""
    sums, fan = weights, 64
    while True:
        sums, fan = [mpq(sum(sums[i : i + fan])) for i in range(0, len(sums), fan)], 4
        if any(3 * part.denominator.bit_length() > 10 * MAX_MASS_DIGITS for part in sums):
            raise InputError(
                f"the common denominator of {source.name} passes the limit of {MAX_MASS_DIGITS} digits; "
                "give counts or decimals"
            )
        if len(sums) == 1:
            return sums[0]


def _rounding(masses: Sequence[Any], weights: list[Value], log: bool) -> arb:
    """How far rounding can have moved the sum. Fractions, whole numbers and zeros are exact.

    Programs print a fixed number of places or of significant digits, and may drop final zeros. So a
    mass is taken to be as fine as the most places, or else the most digits, in the table allow.
    """
    printed = []  # (the place of the first digit, the place of the last, the weight)
    for mass, weight in zip(masses, weights, strict=True):
        match = not isinstance(mass, numbers.Rational) and _DECIMAL.fullmatch(number_text(mass).strip())
        if match and any(match.groups()[2:]) and (digits := (match[2] + (match[3] or "")).lstrip("0")):
            last = int(match[4] or 0) - len(match[3] or "") - 2 * len(match[5])
            printed.append((last + len(digits) - 1, last, weight))
    finest = min((last for _, last, _ in printed), default=0)
    length = max((first - last + 1 for first, last, _ in printed), default=0)
    if _DOUBLE_DIGITS < length < 20:
        length = _DOUBLE_DIGITS
    if getattr(masses[0], "itemsize", 8) < 8:  # NumPy's shorter floats
        length = min(length, _SINGLE_DIGITS)
    places = [max(finest, first - length + 1) for first, _, _ in printed]
    halves = {place: arb(10) ** place / 2 for place in set(places)}
    if log:
        moves = (
            ball_of(entry[2]) * halves[place].min(arb(1)).expm1()
            for place, entry in zip(places, printed, strict=True)
        )
        return sum(moves, arb(0))
    return sum((halves[place] for place in places), arb(0))


def _sum_text(value: Value) -> str:
    """Short, and yet showing how it differs from 1."""
    with precision(start_bits()):
        size, miss = ball_of(value), ball_of(value - 1)
        if abs(miss) < arb(10) ** -9:
            return f"1 {'+' if miss > 0 else '-'} {abs(miss).str(2, radius=False)}"
        if isinstance(value, Real):
            return str(size.str(12, radius=False))
    return decimal(as_fraction(value), 12, up=False)


def _printable(mass: Any) -> object:
    return as_mpq(mass) if isinstance(mass, numbers.Rational) else mass  # str refuses very long integers
