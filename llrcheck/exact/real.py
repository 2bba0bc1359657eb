"""Exact real numbers: quotients of finite sums Σ c·e^a.

Like terms cancel exactly, so a tie is seen as a tie, and a difference of 10^-1000000 is as easy to
see as any other. What does not cancel is not zero (Lindemann-Weierstrass), and balls find its sign.
No verdict rests on that theorem: it only explains why the search for a sign ends.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flint import arb, ctx
from gmpy2 import mpq

from .balls import Ambiguous, Rational, as_mpq, ball, ball_sign, bits_for, precision, refine
from .enclosure import DEFAULT_DIGITS, Enclosure, enclose, outward
from .exponent import Exponent

_Sum = dict[Exponent, mpq]
_NOUGHT = Exponent.of(0)
_ONE: _Sum = {_NOUGHT: mpq(1)}


class Exact:
    """An exact real. Compare two by the `sign` of their difference."""

    __slots__ = ("_bottom", "_top")

    def __init__(self, top: _Sum, bottom: _Sum = _ONE) -> None:
        self._top, self._bottom = top, bottom if top else _ONE

    @staticmethod
    def of(value: Exact | Rational) -> Exact:
        """A rational as an `Exact`. An `Exact` is returned as it is."""
        return value if isinstance(value, Exact) else Exact({_NOUGHT: as_mpq(value)} if value else {})

    @staticmethod
    def exp(exponent: Exponent) -> Exact:
        """e^exponent."""
        return Exact({exponent: mpq(1)})

    @staticmethod
    def sum(terms: Iterable[tuple[Exponent, mpq]]) -> Exact:
        """Σ c·e^a over the pairs (a, c)."""
        return Exact(_collect(terms))

    def terms(self) -> tuple[_Sum, _Sum]:
        """The numerator and the denominator, each as {a: c}, with rational powers multiplied out."""
        return _folded(self._top), _folded(self._bottom)

    def __add__(self, other: Exact | Rational) -> Exact:
        other = Exact.of(other)
        if not (self._top and other._top):
            return self if self._top else other
        if self._bottom == other._bottom:
            return Exact(_plus(self._top, other._top), self._bottom)
        top = _plus(_times(self._top, other._bottom), _times(other._top, self._bottom))
        return Exact(top, _times(self._bottom, other._bottom))

    def __mul__(self, other: Exact | Rational) -> Exact:
        if isinstance(other, Exact):
            return Exact(_times(self._top, other._top), _times(self._bottom, other._bottom))
        scale = as_mpq(other)
        return Exact({a: c * scale for a, c in self._top.items() if scale}, self._bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return self * -1

    def __sub__(self, other: Exact | Rational) -> Exact:
        return Exact({}) if other is self else self + -Exact.of(other)

    def __rsub__(self, other: Rational) -> Exact:
        return -self + other

    def __truediv__(self, other: Exact | Rational) -> Exact:
        if not isinstance(other, Exact):  # keep the denominator, so that sums need no new one
            inverse: Rational = 1 / as_mpq(other)
            return self * inverse
        if other.sign() == 0:
            raise ZeroDivisionError("division of an exact real by zero")
        if other._bottom is _ONE and other._top.keys() == _ONE.keys():
            return self.__truediv__(other._top[_NOUGHT])
        if self._bottom == other._bottom:
            return Exact(self._top, other._top)
        return self * Exact(other._bottom, other._top)

    def __rtruediv__(self, other: Rational) -> Exact:
        return Exact.of(other) / self

    def sign(self) -> int:
        """-1, 0 or 1, with certainty. Raises `Undecided` at the precision limit."""
        top = _sign(self._top)
        return top and top * _sign(self._bottom)

    def rational(self) -> mpq | None:
        """The value, if it is seen to be rational."""
        top, bottom = _folded(self._top), _folded(self._bottom)
        if not top:
            return mpq(0)
        if top.keys() != bottom.keys():
            return None
        quotients = {top[a] / bottom[a] for a in top}
        return quotients.pop() if len(quotients) == 1 else None

    def ball(self) -> arb:
        """A ball that holds the value, at the current precision."""
        return _ball(self._top) / _ball(self._bottom)

    def enclosure(self, digits: int = DEFAULT_DIGITS) -> Enclosure:
        """The value, to a relative width of 10^-digits."""
        if (value := self.rational()) is not None:
            return outward(value, value, digits)
        return refine(lambda: enclose(self.ball(), digits), bits_for(digits))

    def log_enclosure(self, digits: int = DEFAULT_DIGITS) -> Enclosure:
        """The logarithm of a positive value, to full relative width even next to 1."""
        excess = self - 1
        if excess.sign() == 0:
            return outward(0, 0, digits)
        return refine(lambda: enclose(excess.ball().log1p(), digits), bits_for(digits))


def sign(value: Exact | arb) -> int:
    """The certain sign of an exact real or of a ball; a ball may raise `Ambiguous`."""
    return value.sign() if isinstance(value, Exact) else ball_sign(value)


def exponent_sign(value: Exponent) -> int:
    if not value.logs:
        return int(value.rational > 0) - int(value.rational < 0)
    try:
        with precision(128):
            return ball_sign(value.ball())
    except Ambiguous:
        return (Exact.exp(value) - 1).sign()


def exponent_enclosure(value: Exponent, digits: int) -> Enclosure:
    if not value.logs:
        return outward(value.rational, value.rational, digits)
    return refine(lambda: enclose(value.ball(), digits), bits_for(digits))


def _collect(terms: Iterable[tuple[Exponent, mpq]], start: _Sum | None = None) -> _Sum:
    total = dict(start or {})
    for a, c in terms:
        if coefficient := c + total.pop(a, 0):
            total[a] = coefficient
    return total


def _plus(left: _Sum, right: _Sum) -> _Sum:
    return _collect(right.items(), left)


def _times(left: _Sum, right: _Sum) -> _Sum:
    if left is _ONE or right is _ONE:
        return right if left is _ONE else left
    return _collect((a + b, c * d) for a, c in left.items() for b, d in right.items())


def _folded(terms: _Sum) -> _Sum:
    """The same sum with rational powers multiplied out, which shows ties such as 2·e^(-ln 2) = 1."""
    if not any(a.logs for a in terms):
        return terms
    splits = ((a.split(), c) for a, c in terms.items())
    return _collect(_onto_neighbours(_collect((rest, c * factor) for (factor, rest), c in splits)))


def _onto_neighbours(terms: _Sum) -> Iterator[tuple[Exponent, mpq]]:
    """Powers too long to write may still be near one another, as in 3·3^(-K-1) = 3^-K."""
    anchor = None
    for a in sorted(terms, key=lambda a: (a.rational, [(base, k % 1) for base, k in a.logs], a.logs)):
        factor = None if anchor is None else (a - anchor).rational_exp()
        if anchor is None or factor is None:
            anchor, factor = a, mpq(1)
        yield anchor, terms[a] * factor


def _ball(terms: _Sum) -> arb:
    return sum((ball(c) * a.ball().exp() for a, c in terms.items()), arb(0))


def _sign(terms: _Sum) -> int:
    signs = {1 if c > 0 else -1 for c in terms.values()}
    if len(signs) < 2:
        return sum(signs)
    try:
        with precision(max(256, ctx.prec)):
            return ball_sign(_ball(terms))
    except Ambiguous:
        folded = _folded(terms)
        return refine(lambda: ball_sign(_ball(folded)), 512)
