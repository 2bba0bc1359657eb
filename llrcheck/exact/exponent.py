"""Numbers that are used as exponents, such as λ or ε, in the form a + Σ k·ln(q) that shows ties."""

from __future__ import annotations

from dataclasses import dataclass
from functools import total_ordering
from typing import TYPE_CHECKING

from flint import arb
from gmpy2 import iroot, mpq, next_prime

from .balls import Rational, as_mpq, ball

if TYPE_CHECKING:
    from .lazy import Real, Value

_MAX_POWER_BITS = 1 << 22


@total_ordering
@dataclass(frozen=True, eq=False)
class Irrational:
    """Any other number, such as sqrt(2), standing in an `Exponent` in the place of a logarithm.

    Two are taken for equal only if they have one text or one `Real`. The order is not that of their size.
    """

    text: str | None  # that reads back to it; a user's `Real` has none
    value: Real
    exponential: Value | None = None  # e^value, if that is known in another form

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Irrational) and self._key() == other._key()

    def __lt__(self, other: object) -> bool:
        return isinstance(other, Irrational) and self._key() < other._key()

    def __hash__(self) -> int:
        return hash(self.text)

    def __str__(self) -> str:
        return self.text or repr(self.value)

    def _key(self) -> tuple[str, int]:
        return (self.text, 0) if self.text else ("", id(self.value))


@dataclass(frozen=True, slots=True, repr=False)
class Exponent:
    """`rational + Σ multiple·ln(base)`, with each base above 1 and no perfect power."""

    rational: mpq
    logs: tuple[tuple[mpq | Irrational, mpq], ...] = ()

    @staticmethod
    def of(value: Rational) -> Exponent:
        return Exponent(as_mpq(value))

    @staticmethod
    def ln(value: Rational) -> Exponent:
        """The logarithm of a positive rational."""
        base, multiple = as_mpq(value), mpq(1)
        if base == 1:
            return Exponent(mpq(0))
        if base < 1:
            base, multiple = 1 / base, -multiple
        degree = 2
        while degree <= base.numerator.bit_length():
            (top, whole), (bottom, also) = iroot(base.numerator, degree), iroot(base.denominator, degree)
            if whole and also:
                base, multiple = mpq(top, bottom), multiple * degree
            else:
                degree = int(next_prime(degree))
        return Exponent(mpq(0), ((base, multiple),))

    @staticmethod
    def irrational(value: Irrational) -> Exponent:
        return Exponent(mpq(0), ((value, mpq(1)),))

    @property
    def is_plain(self) -> bool:
        """Whether it holds no `Irrational`."""
        return not any(isinstance(base, Irrational) for base, _ in self.logs)

    @property
    def reads_back(self) -> bool:
        """Whether its `str` is the number itself, and not an approximation."""
        return all(base.text for base, _ in self.logs if isinstance(base, Irrational))

    def __add__(self, other: Exponent) -> Exponent:
        if not (self.logs and other.logs):
            return Exponent(self.rational + other.rational, self.logs or other.logs)
        logs = dict(self.logs)
        for base, multiple in other.logs:
            logs[base] = logs.get(base, 0) + multiple
        return Exponent(self.rational + other.rational, tuple(sorted(log for log in logs.items() if log[1])))

    def __mul__(self, factor: Rational) -> Exponent:
        scale = as_mpq(factor)
        return Exponent(self.rational * scale, tuple((base, k * scale) for base, k in self.logs if scale))

    __rmul__ = __mul__

    def __neg__(self) -> Exponent:
        return self * -1

    def __sub__(self, other: Exponent) -> Exponent:
        return self + -other

    def __str__(self) -> str:
        names = ((base if isinstance(base, Irrational) else f"ln({base})", k) for base, k in self.logs)
        terms = [f"{name}" if k == 1 else f"{k}*{name}" for name, k in names]
        return " + ".join([str(self.rational)] * bool(self.rational or not terms) + terms)

    def __repr__(self) -> str:
        return f"Exponent({self})"

    def ball(self) -> arb:
        return sum((ball(k) * _log_ball(base) for base, k in self.logs), ball(self.rational))

    def split(self) -> tuple[mpq, Exponent]:
        """(c, rest) with e^self = c·e^rest: whole powers move into c, unless they are too long to write."""
        factor, logs = mpq(1), []
        for base, multiple in self.logs:
            if isinstance(base, Irrational):
                logs.append((base, multiple))
                continue
            whole = int(multiple.numerator // multiple.denominator)
            if abs(whole) * base.numerator.bit_length() > _MAX_POWER_BITS:
                whole = 0
            factor *= base**whole
            if multiple != whole:
                logs.append((base, multiple - whole))
        return factor, Exponent(self.rational, tuple(logs))

    def rational_exp(self) -> mpq | None:
        """e^self, if that is a rational short enough to write."""
        factor, rest = self.split()
        return None if rest.rational or rest.logs else factor


def _log_ball(base: mpq | Irrational) -> arb:
    result: arb = base.value.ball() if isinstance(base, Irrational) else ball(base - 1).log1p()
    return result
