"""Infinite tails in closed form: f(k) = Σ polynomial(k)·e^(-rate·k), for k = 0, 1, 2, ..."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from itertools import pairwise
from math import comb

from flint import arb, arb_poly
from gmpy2 import mpq

from ..exact.balls import precision
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.lazy import Value, ball_of, exp, is_nought, sign_of, start_bits, total
from ..exact.real import exponent_sign


def _order(one: Exponent, other: Exponent) -> int:
    return exponent_sign(one - other)


by_size = cmp_to_key(_order)

_Term = tuple[Exponent, int]  # the rate, and the power of k


class Tail:
    def __init__(self, terms: Iterable[tuple[_Term, Value]] = ()) -> None:
        groups = defaultdict(list)
        for term, coefficient in terms:
            groups[term].append(coefficient)
        sums = ((term, total(group)) for term, group in groups.items())
        self.terms: dict[_Term, Value] = {term: c for term, c in sums if not is_nought(c)}

    def __add__(self, other: Tail) -> Tail:
        return Tail([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: Tail) -> Tail:
        return Tail(
            ((a + b, d + e), u * v) for (a, d), u in self.terms.items() for (b, e), v in other.terms.items()
        )

    def moved(self, steps: int, scale: Value = 1) -> Tail:
        """k -> scale·f(k + steps)."""
        return Tail(self.moved_terms(steps, scale))

    def moved_terms(self, steps: int, scale: Value) -> Iterator[tuple[_Term, Value]]:
        for (rate, degree), coefficient in self.terms.items():
            common = coefficient * exp(rate * -steps) * scale
            yield from (
                ((rate, d), common * (comb(degree, d) * steps ** (degree - d))) for d in range(degree + 1)
            )

    def at(self, k: int) -> Value:
        return total(c * k**degree * exp(rate * -k) for (rate, degree), c in self.terms.items())

    def balls(self, ks: range) -> list[arb]:
        values = [arb(0)] * len(ks)
        for rate, coefficients in self._polynomials().items():
            polynomial, ratio = arb_poly(list(map(ball_of, coefficients))), (-rate.ball()).exp()
            scale = (rate * -ks.start).ball().exp()
            for index, k in enumerate(ks):
                values[index] += polynomial(arb(k)) * scale
                scale *= ratio
        return values

    def sum_from(self, start: int, step: int = 1) -> Value:
        """f(start) + f(start + step) + ..., from Σ g(j)·x^j = Σ Δ^d g(0)·x^d / (1 - x)^(d+1)."""
        parts = []
        for rate, coefficients in self._polynomials().items():
            points = range(start, start + step * len(coefficients), step)
            differences = [total(c * k**d for d, c in enumerate(coefficients)) for k in points]
            x = exp(rate * -step)
            scale = exp(rate * -start) / (1 - x)
            while differences:
                parts.append(differences[0] * scale)
                differences, scale = [b - a for a, b in pairwise(differences)], scale * x / (1 - x)
        return total(parts)

    def leading(self) -> tuple[_Term, Value] | None:
        """The term that outgrows the others, or None if f is exactly zero."""
        order = sorted(self.terms, key=lambda term: (by_size(term[0]), -term[1]))
        return next(((term, self.terms[term]) for term in order if sign_of(self.terms[term])), None)

    def settles(self, limit: int) -> int | None:
        """A point from which f keeps one sign, or None if f is exactly zero."""
        if (leading := self.leading()) is None:
            return None
        (rate, degree), lead = leading
        direction = sign_of(lead)
        rivals = [
            (a - rate, d - degree, c / lead) for (a, d), c in self.terms.items() if sign_of(c) == -direction
        ]
        start = 1
        with precision(2 * start_bits()):
            while start <= limit:
                # Relative to the leading term, each rival falls from here on, and together they are below 1.
                sizes = (-ball_of(c) * arb(start) ** d * (a * -start).ball().exp() for a, d, c in rivals)
                if all(d <= 0 or a.ball() * start > d for a, d, _ in rivals) and sum(sizes, arb(0)) < 1:
                    return start
                start *= 2
        raise Undecided(f"the ratio of the tails was not seen to settle within {limit} outcomes")

    def _polynomials(self) -> dict[Exponent, list[Value]]:
        degrees: dict[Exponent, int] = {}
        for rate, degree in self.terms:
            degrees[rate] = max(degree, degrees.get(rate, 0))
        return {a: [self.terms.get((a, d), mpq(0)) for d in range(top + 1)] for a, top in degrees.items()}
