"""The values of terms, and the operations on them.

A number is an int or an fmpq for as long as it is rational. After exp or ln it is a ball, or an
exact real when ties must be decided.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from ...exact.balls import Ambiguous, as_fmpq, ends
from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.real import Exact


class Sequence(dict[int, Any]):
    """A function on the integers that remembers its values. Two are the same only if they are one object."""

    def __init__(self, entry: Callable[[int], Any]) -> None:
        self.entry = entry

    def __missing__(self, index: int) -> Any:
        value = self[index] = self.entry(index)
        return value

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__


def from_python(value: Any) -> Any:
    """An int, a Fraction, or a tuple of them, which stands for the sequence that repeats it."""
    if isinstance(value, tuple):
        return Sequence(lambda index: from_python(value[index % len(value)]))
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else as_fmpq(value)
    if not isinstance(value, int):
        raise TypeError(f"{value!r} is not exact; write an int, a Fraction or a tuple of them")
    return value


def at_most(left: Any, right: Any) -> bool:
    """Certain either way; balls raise `Ambiguous` if they overlap."""
    if isinstance(left, Exact) or isinstance(right, Exact):
        return _exact_order(left, right) <= 0
    if left <= right:
        return True
    if left > right:
        return False
    raise Ambiguous


def same(left: Any, right: Any) -> bool:
    if isinstance(left, Sequence):
        raise Undecided("two sequences cannot be compared at every index")
    return at_most(left, right) and at_most(right, left)


@lru_cache(maxsize=1 << 14)
def _exact_order(left: Any, right: Any) -> int:
    difference: Exact = Exact.of(left) - right
    return difference.sign()


def _divide(top: Any, bottom: Any) -> Any:
    if same(bottom, 0):
        raise Undecided("a denominator is zero")
    return fmpq(top) / bottom if isinstance(top, int) else top / bottom


def _positive(value: Any) -> Any:
    if at_most(value, 0):
        raise Undecided("a modulus, or an argument of ln, is not positive")
    return value


def _floor(value: Any) -> int:
    """A ball suggests an integer near it, and comparisons that are certain settle which."""
    near = value.ball() if isinstance(value, Exact) else value
    if isinstance(near, arb) and not near.is_finite():
        raise Undecided("a number is too large to round down")
    guess = math.floor(ends(near)[0]) if isinstance(near, arb) else int(fmpq(near).floor())
    for whole in (guess, guess + 1):
        if at_most(whole, value) and not at_most(whole + 1, value):
            return whole
    raise Undecided("a number is too large to round down")


def _rational(value: Any) -> Any:
    rational = Exact.of(value).rational()
    if rational is None:
        raise Undecided("a tie involves the exp of an irrational number")
    return rational


def _exact_ln(value: Any) -> int:
    if not same(value, 1):
        raise Undecided("a tie involves a logarithm")
    return 0


BALL_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "neg": operator.neg,
    "div": lambda a, b: a // _positive(b),
    "mod": lambda a, b: a % _positive(b),
    "abs": lambda a: a if at_most(0, a) else -a,
    "min": lambda a, b: a if at_most(a, b) else b,
    "max": lambda a, b: b if at_most(a, b) else a,
    "floor": _floor,
    "exp": lambda a: arb(a).exp(),
    "ln": lambda a: arb(_positive(a)).log(),
    "at": operator.getitem,
    "=": same,
    "<=": at_most,
    ">=": lambda a, b: at_most(b, a),
    "<": lambda a, b: not at_most(b, a),
    ">": lambda a, b: not at_most(a, b),
    "within": lambda a, low, high: at_most(low, a) and at_most(a, high),
    "not": operator.not_,
}
# Exact reals are slow to combine, and the same ones recur for each choice of inputs.
_remember = lru_cache(maxsize=1 << 14, typed=True)
EXACT_OPERATIONS: dict[str, Callable[..., Any]] = BALL_OPERATIONS | {
    **{op: _remember(BALL_OPERATIONS[op]) for op in "+-*/"},
    "exp": _remember(lambda a: Exact.exp(Exponent.of(_rational(a)))),
    "ln": _exact_ln,
}
