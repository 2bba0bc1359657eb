"""Exponential polynomials, f(k) = Σ c·k^d·e^(a·k): the formula that one run follows."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, cmp_to_key, lru_cache
from itertools import dropwhile, pairwise
from math import comb
from typing import Any, TypeAlias

from flint import arb, arb_poly
from gmpy2 import mpq

from ..exact.exponent import Exponent
from ..exact.lazy import Value, ball_of, exp, is_nought, sign_of, total
from ..exact.real import exponent_sign

End: TypeAlias = Any  # an int, or ±math.inf
Term: TypeAlias = tuple[Exponent, int]  # (a, d) stands for k^d·e^(a·k)

LEVEL = Exponent.of(0)  # the rate of a term that neither grows nor decays


def _order(one: Exponent, other: Exponent) -> int:
    return exponent_sign(one - other)


by_size = cmp_to_key(_order)


class ExpPolynomial:
    """A function of an integer k, with exact coefficients. `terms` maps (a, d) to c."""

    def __init__(self, terms: Iterable[tuple[Term, Value]] = ()) -> None:
        groups: dict[Term, list[Value]] = defaultdict(list)
        for term, coefficient in _with_equal_rates_alike(list(terms)):
            groups[term].append(coefficient)
        sums = ((term, total(group) if len(group) > 1 else group[0]) for term, group in groups.items())
        self.terms: dict[Term, Value] = {term: c for term, c in sums if not is_nought(c)}

    @staticmethod
    def term(coefficient: Value = 1, rate: Exponent = LEVEL, degree: int = 0) -> ExpPolynomial:
        """k -> coefficient·k^degree·e^(rate·k)."""
        return ExpPolynomial([((rate, degree), coefficient * mpq(1))])

    def __add__(self, other: ExpPolynomial) -> ExpPolynomial:
        return ExpPolynomial([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: ExpPolynomial) -> ExpPolynomial:
        return self + other.times(-1)

    def __mul__(self, other: ExpPolynomial) -> ExpPolynomial:
        return ExpPolynomial(
            ((a + b, d + e), u * v) for (a, d), u in self.terms.items() for (b, e), v in other.terms.items()
        )

    def times(self, factor: Value) -> ExpPolynomial:
        return ExpPolynomial((term, c * factor) for term, c in self.terms.items())

    def along(self, start: int, step: int = 1) -> ExpPolynomial:
        """k -> f(start + step·k)."""
        if (start, step) == (0, 1):
            return self
        terms = []
        for (rate, degree), coefficient in self.terms.items():
            common, new_rate = coefficient * exp(rate * start), rate * step
            for d in range(degree + 1):
                terms.append(((new_rate, d), common * (comb(degree, d) * start ** (degree - d) * step**d)))
        return ExpPolynomial(terms)

    def at(self, k: End) -> Value:
        """f(k). At an infinite k it is 0, and every term must decay that way."""
        if not is_infinite(k):
            return total([c * _term_at(term, k) for term, c in self.terms.items()])
        if any(exponent_sign(rate) != (-1 if k > 0 else 1) for rate, _ in self.terms):
            raise ValueError("a sum over an unbounded run needs terms that decay")
        return mpq(0)

    def balls(self, low: int, high: int) -> list[arb]:
        """f(low), ..., f(high)."""
        values = [arb(0)] * (high - low + 1)
        for rate, coefficients in self._polynomials.items():
            polynomial, ratio = arb_poly(list(map(ball_of, coefficients))), rate.ball().exp()
            scale = (rate * low).ball().exp()
            for index in range(len(values)):
                values[index] += polynomial(arb(low + index)) * scale
                scale *= ratio
        return values

    def sum(self, low: End, high: End) -> Value:
        """f(low) + ... + f(high)."""
        if low == high:
            return self.at(low)
        return total([c * _sum_of_term(term, low, high) for term, c in self.terms.items()])

    def difference(self) -> ExpPolynomial:
        """k -> f(k + 1) - f(k). A polynomial is seen to lose its highest power."""
        return ExpPolynomial(
            ((rate, d), c * (exp(rate) * comb(degree, d) - int(d == degree)))
            for (rate, degree), c in self.terms.items()
            for d in range(degree + 1)
        )

    @cached_property
    def antidifference(self) -> ExpPolynomial:
        """An F with F(k + 1) - F(k) = f(k), found from the highest power of k down."""
        terms = []
        for rate, coefficients in self._polynomials.items():
            rest, ratio = list(coefficients), exp(rate)
            for d in reversed(range(len(rest))):
                # The difference of k^n·ratio^k is (ratio·(k + 1)^n - k^n)·ratio^k.
                n, leading = (d + 1, mpq(d + 1)) if rate == LEVEL else (d, ratio - 1)
                coefficient = rest[d] / leading
                terms.append(((rate, n), coefficient))
                for lower in range(d):
                    rest[lower] -= coefficient * ratio * comb(n, lower)
        return ExpPolynomial(terms)

    def leading(self) -> tuple[Term, Value] | None:
        """The term that outgrows the others as k grows, or None if f is exactly zero."""
        return next(iter(self.by_growth), None)

    @cached_property
    def by_growth(self) -> list[tuple[Term, Value]]:
        """The terms from the leading one down. Those above it are exactly zero."""
        order = sorted(self.terms.items(), key=lambda item: (by_size(item[0][0]), item[0][1]), reverse=True)
        return list(dropwhile(lambda item: not sign_of(item[1]), order))

    @cached_property
    def _polynomials(self) -> dict[Exponent, list[Value]]:
        degrees: dict[Exponent, int] = {}
        for rate, degree in self.terms:
            degrees[rate] = max(degree, degrees.get(rate, 0))
        return {a: [self.terms.get((a, d), mpq(0)) for d in range(top + 1)] for a, top in degrees.items()}


@lru_cache(maxsize=4096)  # many formulas have the same few terms
def _term_at(term: Term, k: int) -> Value:
    rate, degree = term
    return exp(rate * k) * k**degree


@lru_cache(maxsize=4096)
def _sum_of_term(term: Term, low: End, high: End) -> Value:
    sums = ExpPolynomial.term(1, *term).antidifference
    return sums.at(moved(high, 1)) - sums.at(low)


def is_infinite(end: End) -> bool:
    return end in (math.inf, -math.inf)


def moved(end: End, by: End) -> End:
    """end + by, without turning a very long integer into a float."""
    return end if is_infinite(end) else by if is_infinite(by) else end + by


def _with_equal_rates_alike(terms: list[tuple[Term, Value]]) -> list[tuple[Term, Value]]:
    """One rate may have two spellings, as ln(6) and ln(2) + ln(3) are."""
    if not any(rate.logs for (rate, _), _ in terms):
        return terms
    rates = sorted(dict.fromkeys([LEVEL, *(rate for (rate, _), _ in terms)]), key=by_size)
    spelling = {rate: rate for rate in rates}
    for before, rate in pairwise(rates):
        if _order(before, rate) == 0:
            spelling[rate] = spelling[before]
    return [((spelling[rate], degree), c) for (rate, degree), c in terms]
