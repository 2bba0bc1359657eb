"""Numbers of the form a + k·ln(q): rates such as λ, and bounds on a log-ratio."""

from __future__ import annotations

from dataclasses import dataclass

from flint import arb
from gmpy2 import iroot, mpq, next_prime

from .balls import Rational, as_mpq, ball

_MAX_POWER_BITS = 1 << 22


@dataclass(frozen=True, slots=True, repr=False)
class Exponent:
    """`rational + Σ multiple·ln(base)`, with each base above 1 and no perfect power."""

    rational: mpq
    logs: tuple[tuple[mpq, mpq], ...] = ()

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
        """Text that reads back exactly, for one term."""
        terms = [f"ln({base})" if k == 1 else f"{k}*ln({base})" for base, k in self.logs]
        return " + ".join([str(self.rational)] * bool(self.rational or not terms) + terms)

    def __repr__(self) -> str:
        return f"Exponent({self})"

    def ball(self) -> arb:
        return sum((ball(k) * ball(base - 1).log1p() for base, k in self.logs), ball(self.rational))

    def split(self) -> tuple[mpq, Exponent]:
        """(c, rest) with e^self = c·e^rest: whole powers move into c, unless they are too long to write."""
        factor, logs = mpq(1), []
        for base, multiple in self.logs:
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
