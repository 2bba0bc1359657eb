"""A whole number that depends on draws. A comparison narrows the path, and so gives a plain bool."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .linear import Terms, combined
from .values import NO_FLOATS, Refusal

if TYPE_CHECKING:
    from .tracing import Trace

MAX_VALUES = 2**16  # that one number may take where Python needs it plain

_WHOLE = (int, bool)


def plain(value: Any) -> Any:
    return value.__index__() if type(value) is Noisy else value


def _by_value(function: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    """A method that makes its operands plain, which takes a path for each of their values."""

    def method(*operands: Any) -> Any:
        values = [plain(operand) for operand in operands]
        return function(*(reversed(values) if reflected else values))

    return method


class Noisy:
    """constant + Σ coefficient·draw. The terms are never empty."""

    __slots__ = ("constant", "terms", "trace")

    def __init__(self, trace: Trace, terms: Terms, constant: int = 0) -> None:
        self.trace, self.terms, self.constant = trace, terms, constant

    def __add__(self, other: Any) -> Any:
        if type(other) in _WHOLE:
            return Noisy(self.trace, self.terms, self.constant + other)
        return self._plus(other, 1) if type(other) is Noisy else plain(self) + other

    def __radd__(self, other: Any) -> Any:
        if type(other) in _WHOLE:
            return Noisy(self.trace, self.terms, self.constant + other)
        return other + plain(self)

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, -1) if type(other) is Noisy else self + -other

    def __rsub__(self, other: Any) -> Any:
        return other + -self

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return self if self >= 0 else -self

    def __invert__(self) -> Any:
        return -1 - self

    def __mul__(self, other: Any) -> Any:
        if type(other) is Noisy:  # the one with fewer values is made plain
            few, many = sorted((self, other), key=Noisy._spread)
            return many * plain(few)
        if type(other) not in _WHOLE:  # Python itself repeats a list, which *= must do in place
            return plain(self) * other if type(other) is Fraction else NotImplemented
        terms = tuple([(variable, c * other) for variable, c in self.terms])
        return Noisy(self.trace, terms, self.constant * other) if other else 0

    def __divmod__(self, other: Any) -> Any:
        if type(m := plain(other)) not in _WHOLE or not m:
            return divmod(plain(self), m)
        quotient = self.trace.quotient(self if m > 0 else -self, abs(m))
        return quotient, self - quotient * m

    def __floordiv__(self, other: Any) -> Any:
        return divmod(self, other)[0]

    def __mod__(self, other: Any) -> Any:
        return divmod(self, other)[1]

    def __lshift__(self, other: Any) -> Any:
        return self * (1 << plain(other))

    def __rshift__(self, other: Any) -> Any:
        return self // (1 << plain(other))

    def __and__(self, other: Any) -> Any:
        is_mask = type(other) is int and other >= 0 and not other & (other + 1)
        return self % (other + 1) if is_mask else plain(self) & plain(other)

    def __ge__(self, other: Any) -> bool:
        return self._at_least(other, 0)

    def __gt__(self, other: Any) -> bool:
        return self._at_least(other, 1)

    def __lt__(self, other: Any) -> bool:
        return not self._at_least(other, 0)

    def __le__(self, other: Any) -> bool:
        return not self._at_least(other, 1)

    def __eq__(self, other: Any) -> bool:
        return type(other) in (*_WHOLE, Noisy, Fraction) and self._at_least(other, 0) and self <= other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return self != 0

    def __index__(self) -> int:
        low, high = self.trace.range_of(self)
        if self._spread() >= MAX_VALUES:
            raise Refusal(
                f"this needs a plain number, and the noise here can take more than {MAX_VALUES} values; "
                "keep to whole numbers and comparisons, or first clamp it with min and max"
            )
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self >= middle else (low, middle - 1)
        return int(low)

    def __float__(self) -> float:
        raise Refusal(NO_FLOATS)

    def __round__(self, places: Any = None) -> Any:
        return self if places is None else round(plain(self), places)

    def _itself(self) -> Noisy:
        return self

    __pos__ = __floor__ = __ceil__ = __trunc__ = _itself
    __int__, __rmul__, __rand__ = __index__, __mul__, __and__
    __hash__, __repr__, __format__ = _by_value(hash), _by_value(repr), _by_value(format)
    __or__ = __ror__ = _by_value(operator.or_)
    __xor__ = __rxor__ = _by_value(operator.xor)
    __rfloordiv__, __rmod__ = _by_value(operator.floordiv, True), _by_value(operator.mod, True)
    __rlshift__, __rrshift__ = _by_value(operator.lshift, True), _by_value(operator.rshift, True)
    __rdivmod__ = _by_value(divmod, True)
    bit_length, bit_count = _by_value(int.bit_length), _by_value(int.bit_count)
    numerator, denominator = property(_itself), 1

    def _spread(self) -> Any:
        low, high = self.trace.range_of(self)
        return math.inf if low == -math.inf or high == math.inf else high - low

    def _plus(self, other: Noisy, sign: int) -> Any:
        terms, constant = combined(self.terms, other.terms, sign), self.constant + sign * other.constant
        return Noisy(self.trace, terms, constant) if terms else constant

    def _at_least(self, other: Any, more: int) -> bool:
        """Whether it is at least `other` or, if `more` is 1, above it."""
        if type(other) is Noisy:
            terms, bar = combined(self.terms, other.terms, -1), other.constant + more - self.constant
            return self.trace.at_least(terms, bar) if terms else bar <= 0
        if type(other) is Fraction:
            other = math.floor(other) if more else math.ceil(other)
        elif type(other) not in _WHOLE:
            raise TypeError(f"a number cannot be compared with a value of type {type(other).__name__}")
        return self.trace.at_least(self.terms, other + more - self.constant)
