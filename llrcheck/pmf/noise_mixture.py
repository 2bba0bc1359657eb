"""What a distribution is inside: a mixture of parts, each a finite table convolved with noise."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from operator import neg

from flint import arb, arb_poly
from gmpy2 import mpq

from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.factored import metered, spend
from ..exact.lazy import Node, Value, ball_of, elements, sign_of, total
from .finite_weights import MAX_COMPUTED, Outcome, Weights, ball_polynomial, require_room
from .noise import NO_NOISE, Noise
from .tails import Tail, by_size


class Parts:
    """The masses of all the tables together sum to 1. All but `finite` need whole-number outcomes."""

    def __init__(self, parts: Iterable[tuple[Noise, Weights]]) -> None:
        groups = defaultdict(list)
        for noise, table in parts:
            groups[noise].append(table)
        self.tables = {noise: Weights.added(group) for noise, group in groups.items()}

    @cached_property
    def finite(self) -> Weights | None:
        return self.tables.get(NO_NOISE) if len(self.tables) == 1 else None

    @cached_property
    def is_on_integers(self) -> bool:
        return all(isinstance(z, int) for table in self.tables.values() for z in table.of)

    @cached_property
    def span(self) -> tuple[int, int]:
        """The least and greatest outcomes of the tables. Only tails lie outside."""
        tables = self.tables.values()
        return min(min(table.of) for table in tables), max(max(table.of) for table in tables)

    @cached_property
    def mirror(self) -> Parts:
        return Parts((noise.mirror, table.mapped(neg)) for noise, table in self.tables.items())

    def equals(self, other: Parts) -> bool:
        """True only if the two are built from equal parts."""
        if self.tables.keys() != other.tables.keys():
            return False
        pairs = [(table, other.tables[noise]) for noise, table in self.tables.items()]
        with suppress(Undecided), metered():
            return all(one.of.keys() == two.of.keys() for one, two in pairs) and not any(
                sign_of(one.mass(z) - two.mass(z)) for one, two in pairs if one is not two for z in one.of
            )
        return False

    def mass(self, outcome: Outcome) -> Value:
        terms = []
        for noise, table in self.tables.items():
            if noise == NO_NOISE:
                terms.append(table.mass(outcome))
            elif isinstance(outcome, int):
                spend(len(table.of))
                terms.append(total(w * noise.mass(outcome - z) for z, w in table.of.items()) / table.divisor)
        return total(terms)

    def window(self, low: int, high: int) -> dict[int, Value]:
        """The masses of the possible outcomes among low, ..., high."""
        require_room(max(high - low + 1, *(high - low + max(t.of) - min(t.of) for t in self.tables.values())))
        support: set[int] = set()
        for noise, table in self.tables.items():
            first, last = (
                low if noise.left else max(low, min(table.of)),
                high if noise.right else min(high, max(table.of)),
            )
            support.update(z for z in range(first, last + 1) if noise != NO_NOISE or z in table.of)
        outcomes = sorted(support)
        balls = Node(lambda: self.balls(low, high))
        masses = elements(balls, (z - low for z in outcomes), lambda index: self.mass(low + index))
        return dict(zip(outcomes, masses, strict=True))

    def balls(self, low: int, high: int) -> list[arb]:
        masses = [arb(0)] * (high - low + 1)
        for noise, table in self.tables.items():
            least, most, divisor = min(table.of), max(table.of), ball_of(table.divisor)
            weights = ball_polynomial(
                [z - least for z in table.of], (ball_of(w) / divisor for w in table.of.values())
            )
            product = weights * arb_poly(noise.balls(low - most, high - least))
            masses = [mass + product[most - least + i] for i, mass in enumerate(masses)]
        return masses

    def at_least(self, k: int) -> Value:
        """Pr[X ≥ k]."""
        return total(
            total(weight * noise.at_least(k - z) for z, weight in table.of.items()) / table.divisor
            for noise, table in self.tables.items()
        )

    def chernoff(self, k: int) -> arb:
        """A ball around Pr[X ≥ k], for k past the tables."""
        return sum((noise.chernoff(k - self.span[1]) for noise in self.tables), arb(0))

    def reach(self, bits: int, limit: float = MAX_COMPUTED) -> int:
        """An outcome from which on each part's right tail holds less than 2^-bits."""
        return self.span[1] + max(noise.reach(bits, limit) for noise in self.tables)

    def decay(self) -> tuple[Exponent, mpq] | None:
        """`Noise.decay` of the heaviest right tail, if there is a right tail."""
        decays = [noise.decay() for noise in self.tables if noise.right]
        return min(decays, key=lambda decay: (by_size(decay[0]), -decay[1]), default=None)

    def tail(self, start: int) -> Tail | None:
        """The masses of start, start + 1, ..., for a start past the tables, if they have a closed form."""
        parts = [(noise, table) for noise, table in self.tables.items() if noise.right]
        if not all(noise.has_closed_form for noise, _ in parts):
            return None
        return Tail(
            term
            for noise, table in parts
            for z in table.of
            for term in noise.tail.moved_terms(start - z, table.mass(z))
        )
