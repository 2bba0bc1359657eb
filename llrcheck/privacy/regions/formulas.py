"""A stretch on which both masses are exponential polynomials."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from flint import arb
from gmpy2 import mpq

from ...exact.balls import ball
from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.lazy import Value, ball_of
from ...exact.real import exponent_sign
from ...pmf.exp_polynomial import LEVEL, End, ExpPolynomial, is_infinite
from ...pmf.finite_weights import MAX_COMPUTED
from ...pmf.noise.base import TRUNCATE_FIRST, first_where
from ...pmf.signs import envelope, settles, sign_changes, wronskian
from .base import SIDES
from .stretch import Stretch


class Formulas(Stretch):
    def __init__(
        self, first: ExpPolynomial, second: ExpPolynomial, origin: int, spacing: int, last: End
    ) -> None:
        super().__init__(origin, spacing, last)
        self._formulas = first, second

    @cached_property
    def is_flat(self) -> bool:
        with suppress(Undecided):
            return self._slope.leading() is None
        return False

    @property
    def has_quick_sums(self) -> bool:
        return True

    @cached_property
    def turns(self) -> list[int]:
        if is_infinite(self.last):
            return [0, *sign_changes(self._slope, 0, settles(self._slope))]
        try:
            return [0, *sign_changes(self._slope, 0, self.last - 1)]
        except Undecided:
            if self.last >= MAX_COMPUTED:
                raise
            return list(range(self.last))

    def mass(self, side: int, j: int) -> Value:
        return self._formulas[side].at(j)

    def balls(self, side: int, first: int, last: int) -> list[arb]:
        return self._formulas[side].balls(first, last)

    def total(self, side: int, first: int, last: End) -> Value:
        return self._formulas[side].sum(first, last)

    def is_unbounded(self, side: int) -> bool:
        if not is_infinite(self.last):
            return False
        (rate, degree, _), (other_rate, other_degree, _) = self._leads[side], self._leads[1 - side]
        return (exponent_sign(rate - other_rate), degree) > (0, other_degree)

    def limit(self, side: int) -> Value:
        return mpq(0) if self.is_unbounded(1 - side) else self._leads[side][2] / self._leads[1 - side][2]

    def has_infinite_moment(self, side: int, s: mpq) -> bool:
        if not is_infinite(self.last):
            return False
        rate, degree = self._order_of_terms(side, s)
        return (exponent_sign(rate), degree) >= (0, -1)

    def has_infinite_zcdp(self, side: int) -> bool:
        return is_infinite(self.last) and exponent_sign(self._leads[side][0] - self._leads[1 - side][0]) > 0

    @property
    def can_be_listed(self) -> bool:
        return self._is_geometric or super().can_be_listed

    def moment(self, side: int, s: mpq, step: float | None) -> arb:
        if not self._is_geometric:
            return super().moment(side, s, step)
        (rate, _, p), (other_rate, _, q) = self._leads[side], self._leads[1 - side]
        first, loss = ball_of(p), ball_of(p / q).log()  # the loss at j is loss + (rate - other_rate)·j
        if s:
            return first * (ball(s) * loss).exp() * self._series(self._order_of_terms(side, s)[0], 0)
        return first * (loss * self._series(rate, 0) + (rate - other_rate).ball() * self._series(rate, 1))

    @cached_property
    def _is_geometric(self) -> bool:
        return all([degree for _, degree in formula.terms] == [0] for formula in self._formulas)

    def _series(self, rate: Exponent, degree: int) -> arb:
        return ball_of(ExpPolynomial.term(1, rate, degree).sum(0, self.last))

    @cached_property
    def _slope(self) -> ExpPolynomial:
        """It has the sign of ratio(j + 1) - ratio(j)."""
        return wronskian(*self._formulas)

    @cached_property
    def _leads(self) -> list[tuple[Exponent, int, Value]]:
        leads = (formula.leading() or ((LEVEL, 0), mpq(0)) for formula in self._formulas)
        return [(rate, degree, coefficient) for (rate, degree), coefficient in leads]

    def _order_of_terms(self, side: int, s: mpq) -> tuple[Exponent, mpq]:
        """(a, d) such that p·(p/q)^s is of the order of j^d·e^(a·j)."""
        (rate, degree, _), (other_rate, other_degree, _) = self._leads[side], self._leads[1 - side]
        return rate * (1 + s) - other_rate * s, degree * (1 + s) - other_degree * s

    def _bulk(self, bits: int) -> tuple[int, int]:
        small = arb(2) ** -bits
        return 0, first_where(lambda j: all(self._outside(side, 0, j) < small for side in SIDES))

    def _outside(self, side: int, first: int, last: int) -> arb:
        return ball_of(self.total(side, last + 1, self.last)) if last < self.last else arb(0)

    def _tail_moment(self, side: int, s: mpq, start: int) -> arb:
        rate, degree = self._order_of_terms(side, s)
        if not exponent_sign(rate):
            raise Undecided(f"at this order the tail falls only as a power; change it, or {TRUNCATE_FIRST}")
        p, q = (envelope(self._formulas[one], start) for one in (side, 1 - side))
        fall = rate.ball() + ball(max(degree, 0)) / start  # no later step of the logarithm is larger
        if not (q > 0 and fall < 0):
            return arb("inf")
        first = p.upper() * (p.upper() / q.lower()) ** ball(s) * arb(start) ** ball(degree)
        return first * (rate.ball() * start).exp() / -fall.expm1()
