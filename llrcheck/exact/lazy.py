"""Reals that remember how they were made: a ball at any precision, and the exact value on demand.

Balls answer nearly every question, and quickly. Only a tie needs the exact value.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex, TypeAlias

from flint import arb, ctx
from gmpy2 import mpq

from .balls import Ambiguous, as_mpq, ball, ball_sign, bits_for, precision, refine
from .enclosure import DEFAULT_DIGITS, ZERO, Enclosure, enclose, outward
from .errors import Undecided
from .exponent import Exponent, Irrational
from .factored import Factored, metered
from .literals import is_rational
from .portable import Portable, already_sent
from .real import Exact

if TYPE_CHECKING:
    from .reading import Number

MAX_LAZY_BITS = 1 << 14


def start_bits(digits: int = DEFAULT_DIGITS) -> int:
    """The first precision to try. All callers start alike, so that they share cached balls."""
    return bits_for(digits) + 44


class Node(Portable):
    """A cached ball, or list of balls, that `rule` computes from the balls of the operands."""

    __slots__ = ("_ball", "_bits", "_operands", "_rule")
    _ball: Any

    def __init__(self, rule: Callable[..., Any], operands: Sequence[Node | mpq] = ()) -> None:
        self._rule, self._operands, self._bits = rule, operands, 0

    def ball(self) -> Any:
        """At the current precision or better. It uses no recursion, so a calculation may be deep."""
        bits, pending = ctx.prec, [self]
        while pending:
            node = pending[-1]
            if node._bits >= bits:
                pending.pop()
            elif stale := [x for x in node._operands if isinstance(x, Node) and x._bits < bits]:
                pending += stale
            else:
                node._ball = node._rule(
                    *[x._ball if isinstance(x, Node) else ball(x) for x in node._operands]
                )
                node._bits = bits
        return self._ball

    def __getstate__(self) -> tuple[list[Node], dict[str, Any]]:
        """Operands go first, the deepest foremost, so that pickling needs no deep recursion either."""
        earlier, pending = [], [] if already_sent(self) else [(self, False)]
        while pending:
            node, is_ready = pending.pop()
            if is_ready:
                earlier.append(node)
            elif node is self or not already_sent(node):
                pending += [(node, True), *((x, False) for x in node._operands if isinstance(x, Node))]
        slots = (name for kind in type(self).__mro__ for name in getattr(kind, "__slots__", ()))
        state = {name: getattr(self, name) for name in slots if name != "_ball"}
        return earlier[:-1], state | {"_bits": 0}

    def __setstate__(self, state: tuple[list[Node], dict[str, Any]]) -> None:
        for name, value in state[1].items():
            setattr(self, name, value)


class Real(Node):
    """A real number. `+`, `-`, `*` and `/` lose nothing. `<` and the like are certain, or `Undecided`."""

    __slots__ = ("_exact", "_exact_rule")

    def __init__(
        self,
        rule: Callable[..., arb],
        exact_rule: Callable[..., Factored],
        operands: Sequence[Node | mpq] = (),
    ) -> None:
        """`exact_rule` is given the operands themselves, and may raise `Undecided`."""
        self._rule, self._operands, self._bits = rule, operands, 0
        self._exact_rule = exact_rule
        self._exact: Factored | None = None

    @staticmethod
    def of(value: Value | Exact) -> Real:
        """A rational or an `Exact` as a `Real`. A `Real` is returned as it is."""
        if isinstance(value, Exact):
            return Real(value.ball, lambda: Factored.of(value))
        return value if isinstance(value, Real) else Real(operator.pos, factored, (mpq(value),))

    def __add__(self, other: Value) -> Value:
        return total([self, _operand(other)])

    def __mul__(self, other: Value) -> Value:
        other = _operand(other)
        if not isinstance(other, Real) and other in (0, 1):
            return self if other else mpq(0)
        return Real(operator.mul, _exact_product, (self, other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return mpq(0) if other is self else self + -_operand(other)

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __truediv__(self, other: Value) -> Value:
        other = _operand(other)
        if not isinstance(other, Real):
            return self * (1 / mpq(other))
        return mpq(1) if other is self else Real(operator.truediv, _exact_quotient, (self, other))

    def __rtruediv__(self, other: Value) -> Value:
        top = _operand(other)
        return Real(operator.truediv, _exact_quotient, (top, self)) if top else mpq(0)

    def __lt__(self, other: Value) -> bool:
        return sign_of(self - other) < 0

    def __le__(self, other: Value) -> bool:
        return sign_of(self - other) <= 0

    def __gt__(self, other: Value) -> bool:
        return sign_of(self - other) > 0

    def __ge__(self, other: Value) -> bool:
        return sign_of(self - other) >= 0

    def __format__(self, specification: str) -> str:
        return format(self.enclosure(), specification) if specification else repr(self)

    def __repr__(self) -> str:
        return f"Real({self.enclosure(12).text()})"

    def __float__(self) -> float:
        """An approximation, for plots."""
        with precision(start_bits()):
            return float(self.ball())

    def factored(self) -> Factored:
        """The exact value, as a product. Raises `Undecided` if it has none, or at a limit."""
        if self._exact is None:
            try:
                with metered():
                    self._exact = self._exact_rule(*self._operands)
            except RecursionError:
                raise Undecided(
                    "a tie or near tie lies too deep in a calculation to settle; move the bound a little"
                ) from None
        return self._exact

    def exact(self) -> Exact:
        """Raises `Undecided` for a value with no exact form, such as most Pólya masses."""
        with metered():
            return self.factored().exact()

    def rational(self) -> mpq | None:
        """The value, if it is seen to be rational."""
        with suppress(Undecided):
            return self.exact().rational()
        return None

    def sign(self) -> int:
        """-1, 0 or 1, with certainty. Raises `Undecided` at a limit."""
        with suppress(Ambiguous), precision(start_bits()):
            return ball_sign(self.ball())
        try:
            return self.factored().sign()
        except Undecided as reason:
            try:
                return refine(lambda: ball_sign(self.ball()), 2 * start_bits(), MAX_LAZY_BITS // 8)
            except Undecided:
                raise reason from None

    def enclosure(self, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """The value, to a relative width of 10^-digits."""
        from .reading import read_digits  # it is built on this module

        places = read_digits(digits)
        if self._rule is operator.pos:
            return outward(self._operands[0], self._operands[0], places)
        if self.sign() == 0:
            return ZERO
        return refine(lambda: enclose(self.ball(), places), start_bits(places), MAX_LAZY_BITS)


class _Exponential(Real):
    """e^a. Equal ones are equal keys and a quotient is another, so a million like ties cost one."""

    __slots__ = ("_exponent",)

    def __init__(self, exponent: Exponent) -> None:
        self._exponent = exponent
        super().__init__(lambda: exponent.ball().exp(), self._folded)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return _Exponential, (self._exponent,)  # as a key it must hash before any cycle is closed

    def _folded(self) -> Factored:
        return Factored(*self._exponent.split())

    def __truediv__(self, other: Value) -> Value:
        if isinstance(other, _Exponential):
            return exp(self._exponent - other._exponent)
        return super().__truediv__(other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Exponential) and self._exponent == other._exponent

    def __hash__(self) -> int:
        return hash(self._exponent)


Value: TypeAlias = mpq | Real  # rationals stay rationals, which is much faster


def ball_of(value: Value) -> arb:
    result: arb = value.ball() if isinstance(value, Real) else ball(value)
    return result


def factored(value: Value) -> Factored:
    return value.factored() if isinstance(value, Real) else Factored(mpq(value))


def sign_of(value: Value) -> int:
    return value.sign() if isinstance(value, Real) else int(value > 0) - int(value < 0)


def is_nought(value: Value) -> bool:
    """Whether it is the rational 0. A mass that is a `Real` is never 0, so this tests the support."""
    return not isinstance(value, Real) and not value


def total(values: Iterable[Value]) -> Value:
    terms = list(values)
    reals = [term for term in terms if isinstance(term, Real)]
    rational = _rational_sum([term for term in terms if not isinstance(term, Real)])
    if not reals or (len(reals) == 1 and not rational):
        return reals[0] if reals else rational
    return Real(_ball_sum, _exact_sum, [*reals, rational] if rational else reals)


def _rational_sum(terms: list[mpq]) -> mpq:
    """In a tree, so that unlike denominators do not take quadratic time."""
    while len(terms) > 32:
        terms = [sum(terms[i : i + 32]) for i in range(0, len(terms), 32)]
    return sum(terms, mpq(0))


def exp(exponent: Exponent) -> Value:
    if not (exponent.rational or exponent.logs):
        return mpq(1)
    for base, k in exponent.logs:
        if isinstance(base, Irrational) and base.exponential is not None and k.denominator == 1:
            return power(base.exponential, k) * exp(exponent - Exponent.irrational(base) * k)
    return _Exponential(exponent)


def level_of(eps: Exponent) -> Value:
    """e^eps, as a plain rational where it is a short one."""
    return eps.rational_exp() or exp(eps)


def value_of(exponent: Exponent) -> Value:
    """The number itself, and not e to its power."""
    return total([exponent.rational, *(_logarithm(base) * k for base, k in exponent.logs)])


def no_exact_form(*_: object) -> NoReturn:
    """The exact rule of a `Real` that has only balls."""
    raise Undecided(
        "a tie or near tie involves a number that has no exact form here; move the bound a little"
    )


def power(base: Value, k: int | mpq) -> Value:
    """`base` must be positive. For a fractional `k` it must be a rational or 1 - e^-a."""
    if k in (0, 1):
        return base if k else mpq(1)
    return Real(operator.pow, lambda x, k: factored(x).power(k), (base, mpq(k)))


def largest(values: Sequence[Value]) -> Value:
    if not any(isinstance(value, Real) for value in values):
        return max(map(mpq, values))
    return Real(
        lambda *balls: reduce(arb.max, balls), lambda *_: factored(values[index_of_max(values)]), values
    )


def index_of_max(values: Sequence[Value]) -> int:
    best = 0
    with metered():
        for index in range(1, len(values)):
            if sign_of(values[index] - values[best]) > 0:
                best = index
    return best


def elements(balls: Node, indices: Iterable[int], exact: Callable[[int], Value]) -> list[Real]:
    """Entries of a list of balls that is computed all at once. `exact` gives one entry the slow way."""
    operands = (balls,)

    def element(index: int) -> Real:
        return Real(operator.itemgetter(index), lambda _: factored(exact(index)), operands)

    return list(map(element, indices))


@lru_cache(maxsize=1024)  # so that ln(3) - ln(3) is seen to be 0
def _logarithm(base: mpq | Irrational) -> Real:
    return base.value if isinstance(base, Irrational) else Real(Exponent.ln(base).ball, no_exact_form)


def _operand(value: Any) -> Value:
    """A user's float or text is read exactly, since gmpy2 would round with it."""
    if isinstance(value, Real | mpq | int):
        return value
    from .reading import read_real

    return as_mpq(value) if is_rational(value) else read_real(value, "the operand")


def _ball_sum(*balls: arb) -> arb:
    return sum(balls[1:], balls[0])


def _exact_sum(*terms: Value) -> Factored:
    return Factored.sum(map(factored, terms))


def _exact_product(left: Value, right: Value) -> Factored:
    return factored(left).times(factored(right))


def _exact_quotient(top: Value, bottom: Value) -> Factored:
    return factored(top).times(factored(bottom).power(mpq(-1)))
