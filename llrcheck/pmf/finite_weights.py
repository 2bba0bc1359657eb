"""Finite tables of positive weights, and their algebra."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import arb, arb_poly, fmpz_poly
from gmpy2 import mpq

from ..exact.errors import InputError
from ..exact.factored import spend
from ..exact.lazy import Node, Real, Value, elements, total

MAX_OUTCOMES = 10**6  # in a table that is given
MAX_COMPUTED = 250_000  # in a table that is computed, where each mass costs more
_FEW_PRODUCTS = 2500

Outcome: TypeAlias = Any  # whatever can be a key of a dict


class Weights(NamedTuple):
    """The mass of an outcome is its weight over `divisor`. Outcomes of mass zero are left out."""

    of: dict[Outcome, Value]
    divisor: Value = mpq(1)

    @staticmethod
    def normalised(weights: dict[Outcome, Value]) -> Weights:
        return Weights(weights, total(weights.values()))

    @staticmethod
    def gathered(entries: Iterable[tuple[Hashable, Value]], divisor: Value = 1) -> Weights:
        """Weights of equal outcomes add up."""
        groups = defaultdict(list)
        for outcome, weight in entries:
            groups[outcome].append(weight)
        return Weights({z: total(g) if len(g) > 1 else g[0] for z, g in groups.items()}, divisor * mpq(1))

    @staticmethod
    def added(tables: Sequence[Weights]) -> Weights:
        if len(tables) == 1:
            return tables[0]
        require_room(len(set().union(*(table.of for table in tables))), MAX_OUTCOMES)
        return Weights.gathered((z, table.mass(z)) for table in tables for z in table.of)

    def mass(self, outcome: Outcome) -> Value:
        return self.of.get(outcome, mpq(0)) / self.divisor

    def scaled(self, share: Value) -> Weights:
        return Weights(self.of, self.divisor / share)

    def mapped(self, function: Callable[[Outcome], Hashable]) -> Weights:
        return Weights.gathered(((function(z), weight) for z, weight in self.of.items()), self.divisor)

    def convolve(self, other: Weights) -> Weights:
        products, divisor = len(self.of) * len(other.of), self.divisor * other.divisor
        step = math.gcd(*_offsets(self.of), *_offsets(other.of)) or 1
        span = (max(self.of) - min(self.of) + max(other.of) - min(other.of)) // step + 1
        if products > max(_FEW_PRODUCTS, 2 * span) and span <= MAX_COMPUTED:
            return Weights(_polynomial_product(self.of, other.of, step), divisor)
        require_room(min(span, products) if products <= 2 * span else span)
        pairs = ((y + z, u * v) for y, u in self.of.items() for z, v in other.of.items())
        return Weights.gathered(pairs, divisor)


def require_room(outcomes: int, limit: int = MAX_COMPUTED) -> None:
    if outcomes > limit:
        count = outcomes if outcomes < 10**18 else "over 10^18"
        raise InputError(
            f"this needs a table of {count} outcomes and the limit is {limit}; use fewer outcomes, "
            "or apply mod last and to both sides"
        )


def ball_polynomial(positions: Sequence[int], balls: Iterable[arb]) -> arb_poly:
    coefficients = [arb(0)] * (max(positions) + 1)
    for position, value in zip(positions, balls, strict=True):
        coefficients[position] = value
    return arb_poly(coefficients)


def _offsets(outcomes: Iterable[int], step: int = 1) -> list[int]:
    least = min(outcomes)
    return [(z - least) // step for z in outcomes]


def _polynomial_product(first: dict[int, Value], second: dict[int, Value], step: int) -> dict[int, Real]:
    one, other, start = _offsets(first, step), _offsets(second, step), min(first) + min(second)

    def balls(*weights: arb) -> list[arb]:
        product = ball_polynomial(one, weights[: len(one)]) * ball_polynomial(other, weights[len(one) :])
        return list(product.coeffs())

    def exact(index: int) -> Value:
        spend(len(first))
        z = start + index * step
        return total(weight * second[z - y] for y, weight in first.items() if z - y in second)

    indicators = (fmpz_poly([int(i in at) for i in range(max(at) + 1)]) for at in (set(one), set(other)))
    support = [i for i, count in enumerate(operator.mul(*indicators).coeffs()) if count]
    weights = elements(Node(balls, [*first.values(), *second.values()]), support, exact)
    return {start + i * step: weight for i, weight in zip(support, weights, strict=True)}
