"""The operations of the grammar of numbers, other than + and -.

Each gives an `Exponent`. What is not of the form a + Σ k·ln(q) becomes an `Irrational` inside one, under a
text that reads back. Like numbers get like texts where that is easy, so that 2·sqrt(2) ties with sqrt(8).
"""

from contextlib import suppress
from typing import NoReturn

from gmpy2 import mpq

from . import lazy
from .errors import Undecided
from .exponent import Exponent, Irrational
from .factored import Factored
from .lazy import Real, Value, no_exact_form, sign_of, value_of
from .literals import MAX_DIGITS

MAX_EXPONENT = 10**15  # in size, of what exp is taken of


class NoValue(ValueError):
    """Its message goes on from the name and the text of the number."""


def _misused_lam(*_: object) -> NoReturn:
    raise NoValue("uses lam in another way than as a multiple; write one like 2*lam or lam/2")


LAM = Exponent.irrational(Irrational("lam", Real(_misused_lam, _misused_lam)))


def multiple_of(lam: Exponent, value: Exponent) -> Exponent:
    """`value`, which must be a multiple of `LAM`, with this number for it."""
    multiple = value.logs[0][1] if value.logs else mpq(0)
    if value != LAM * multiple:
        _misused_lam()
    result: Exponent = lam * multiple
    return result


def of_real(value: Real) -> Exponent:
    return _simplest(value, None)


def times(left: Exponent, right: Exponent) -> Exponent:
    if not (left.logs and right.logs):
        product: Exponent = left * right.rational if left.logs else right * left.rational
        return product
    return _simplest(value_of(left) * value_of(right), f"{_factor(left)}*{_factor(right)}")


def over(top: Exponent, bottom: Exponent) -> Exponent:
    if sign_of(divisor := value_of(bottom)) == 0:
        raise NoValue("divides by zero; give a nonzero denominator")
    if not bottom.logs:
        return times(top, Exponent.of(1 / bottom.rational))
    if top == bottom * (multiple := top.logs[0][1] / bottom.logs[0][1] if top.logs else mpq(0)):
        return Exponent.of(multiple)
    return _simplest(value_of(top) / divisor, f"{_factor(top)}/{_factor(bottom)}")


def power(base: Exponent, degree: Exponent) -> Exponent:
    sign, is_whole = sign_of(value_of(base)), not degree.logs and degree.rational.denominator == 1
    if sign == 0:
        if sign_of(value_of(degree)) <= 0:
            raise NoValue("has no value; give the power a nonzero base")
        return Exponent.of(0)
    if not is_whole:
        if sign < 0:
            raise NoValue("has no real value; a root needs a number that is not negative")
        return exp(times(degree, ln(base)))
    k = int(degree.rational)
    length = 1 if base.logs else max(abs(base.rational.numerator), base.rational.denominator).bit_length()
    if abs(k) * length > 16 * MAX_DIGITS:
        raise NoValue("is past the limit; give a smaller power")
    if not base.logs:
        return Exponent.of(base.rational**k)
    whole_power = Real(lambda x: x**k, lambda x: lazy.factored(x).power(mpq(k)), [value_of(base)])
    return _simplest(whole_power, f"{_factor(base)}^{k}")


def sqrt(value: Exponent) -> Exponent:
    return power(value, Exponent.of(mpq(1, 2)))


def exp(value: Exponent) -> Exponent:
    if sign_of(value_of(value) - MAX_EXPONENT) > 0 or sign_of(value_of(value) + MAX_EXPONENT) < 0:
        raise NoValue("is past the limit; keep what exp is taken of within 10^15 of 0")
    return _simplest(lazy.exp(value), f"exp({value})")


def ln(value: Exponent) -> Exponent:
    if sign_of(argument := value_of(value)) <= 0:
        raise NoValue("has no value; ln needs a positive number")
    if term := _single_term(argument):
        return Exponent.ln(term.coefficient) + term.exponent
    return Exponent.irrational(
        Irrational(f"ln({value})", Real(lambda x: x.log(), no_exact_form, [argument]), argument)
    )


def _simplest(value: Value, text: str | None) -> Exponent:
    """A value that is c·e^a is named so, whatever text led to it."""
    term = _single_term(value)
    if term is None:
        return Exponent.irrational(Irrational(text, Real.of(value)))
    factor, rest = term.exponent.split()
    scale = term.coefficient * factor
    if not scale or rest == Exponent.of(0):
        return Exponent.of(scale)
    is_root = not rest.rational and rest.is_plain and [k for _, k in rest.logs] == [mpq(1, 2)]
    name = f"sqrt({rest.logs[0][0]})" if is_root else f"exp({rest})"
    named = Irrational(name if rest.reads_back else None, Real.of(lazy.exp(rest)))
    result: Exponent = Exponent.irrational(named) * scale
    return result


def _single_term(value: Value) -> Factored | None:
    with suppress(Undecided):
        term = lazy.factored(value)
        return None if term.powers else term
    return None


def _factor(value: Exponent) -> str:
    text = str(value)
    return text if text.isdecimal() else f"({text})"
