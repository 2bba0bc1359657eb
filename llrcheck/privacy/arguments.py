"""Reading what a question is asked at: an ε, a δ, an order or a direction."""

from fractions import Fraction

from gmpy2 import mpq

from ..exact.balls import as_fraction, as_mpq
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.lazy import Real, sign_of
from ..exact.literals import MAX_DIGITS
from ..exact.reading import Number, read_exponent, read_probability, read_real
from .regions.base import SIDES

MAX_ORDER = 10**9


def read_delta(value: Number | Exponent) -> Fraction | Exponent:
    """A `Fraction`, unless it is irrational."""
    chance = read_probability(value, "delta")
    number = read_exponent(value, "delta") if isinstance(chance, Real) else Exponent(chance)
    return number if number.logs else as_fraction(number.rational)


def read_orders(order: Number, digits: int) -> list[mpq]:
    """The order less 1. The divergence rises with it, so an irrational one is put between two fractions."""
    s = read_real(order, "order") - 1
    if sign_of(s) < 0 or sign_of(s - MAX_ORDER) >= 0:
        raise InputError(f"order must lie between 1 and {MAX_ORDER}, or be inf; got {quoted(order)}")
    if not isinstance(s, Real):
        return [s]
    around = s.enclosure(min(2 * digits + 20, MAX_DIGITS))
    return [as_mpq(Fraction(end)) for end in dict.fromkeys((around.lower, around.upper))]


def read_sides(direction: str | None) -> tuple[int, ...]:
    if direction not in (None, "forward", "backward"):
        raise InputError(f"direction must be 'forward' or 'backward', or left out; got {quoted(direction)}")
    return SIDES if direction is None else (int(direction == "backward"),)
