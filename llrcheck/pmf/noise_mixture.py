"""What a distribution is inside: a mixture of parts, each a finite table convolved with noise."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from operator import neg

from flint import arb, arb_poly

from ..exact.errors import Undecided
from ..exact.factored import metered, spend
from ..exact.lazy import Node, Value, ball_of, elements, sign_of, total
from .exp_polynomial import End, ExpPolynomial, is_infinite, moved
from .finite_weights import Outcome, Weights, ball_polynomial, require_room
from .noise.base import Decay, Noise
from .noise.polya import NO_NOISE


class Parts:
    """The masses of all the tables together sum to 1, or to less in one residue class of a distribution.

    All but `table` and `mass` need whole-number outcomes.
    """

    def __init__(self, parts: Iterable[tuple[Noise, Weights]]) -> None:
        groups = defaultdict(list)
        for noise, table in parts:
            groups[noise].append(table)
        self.tables = {noise: Weights.added(group) for noise, group in groups.items()}

    @cached_property
    def table(self) -> Weights | None:
        """The one table, if there is no noise."""
        return self.tables.get(NO_NOISE) if len(self.tables) == 1 else None

    @cached_property
    def is_finite(self) -> bool:
        return not any(is_infinite(end) for noise in self.tables for end in noise.bounds)

    @cached_property
    def listed(self) -> Weights:
        """All the masses of a finite distribution, if they fit in a table."""
        if self.table:
            return self.table
        spans = [span for noise, table in self.tables.items() for span in _spans(noise, table)]
        require_room(max((span.stop - span.start) // span.step for span in spans))
        return Weights({z: mass for span in _hull(spans) for z, mass in self.window(*span).items()})

    @cached_property
    def is_on_integers(self) -> bool:
        return all(isinstance(z, int) for table in self.tables.values() for z in table.of)

    @property
    def has_closed_form(self) -> bool:
        return all(noise.has_closed_form for noise in self.tables)

    @cached_property
    def span(self) -> tuple[int, int]:
        """The least and greatest outcomes of the tables."""
        tables = self.tables.values()
        return min(min(table.of) for table in tables), max(max(table.of) for table in tables)

    @cached_property
    def bounds(self) -> tuple[End, End]:
        """The least and greatest possible outcomes."""
        ends = [(noise.bounds, table.of) for noise, table in self.tables.items()]
        return min(moved(low, min(z)) for (low, _), z in ends), max(
            moved(high, max(z)) for (_, high), z in ends
        )

    @cached_property
    def mirror(self) -> Parts:
        return Parts((noise.mirror, table.mapped(neg)) for noise, table in self.tables.items())

    @property
    def period(self) -> int:
        return math.lcm(*(noise.period for noise in self.tables))

    def classes(self, period: int) -> dict[int, Parts]:
        """For each possible residue r, the masses of r + period·j by j. `period` is a multiple of its own."""
        if period == 1:
            return {0: self}
        parts = defaultdict(list)
        for noise, table in self.tables.items():
            for offset, inner in ({0: noise} if noise == NO_NOISE else noise.classes(period)).items():
                entries: dict[int, dict[int, Value]] = defaultdict(dict)
                for z, weight in table.of.items():
                    entries[(z + offset) % period][(z + offset) // period] = weight
                for residue, weights in entries.items():
                    parts[residue].append((inner, Weights(weights, table.divisor)))
        return {residue: Parts(parts[residue]) for residue in sorted(parts)}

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
        require_room(high - low + 1)
        spans = (span for noise, table in self.tables.items() for span in _spans(noise, table, low, high))
        outcomes = sorted({z for span in spans for z in span})
        balls = Node(lambda: self.balls(low, high))
        masses = elements(balls, (z - low for z in outcomes), lambda index: self.mass(low + index))
        return dict(zip(outcomes, masses, strict=True))

    def balls(self, low: int, high: int) -> list[arb]:
        masses = [arb(0)] * (high - low + 1)
        for noise, table in self.tables.items():
            divisor, (below, above) = ball_of(table.divisor), noise.bounds
            reaching = sorted(z for z in table.of if moved(below, z) <= high and moved(above, z) >= low)
            for group in _near_groups(reaching, len(masses)):
                least, most = group[0], group[-1]
                require_room(most - least)
                weights = ball_polynomial(
                    [z - least for z in group], (ball_of(table.of[z]) / divisor for z in group)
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

    def tail_bound(self, k: int) -> arb:
        """A quick ball around Pr[X ≥ k], which may be wide."""
        return arb(0).union(sum((n.tail_bound(k - max(t.of)) for n, t in self.tables.items()), arb(0)))

    def reach(self, bits: int) -> int:
        """An outcome from which on each part's right tail holds less than 2^-bits."""
        return int(max(max(table.of) + noise.reach(bits) for noise, table in self.tables.items()))

    @cached_property
    def unbounded(self) -> Parts:
        """The parts that have a right tail."""
        return Parts(part for part in self.tables.items() if is_infinite(part[0].bounds[1]))

    def decay(self) -> Decay:
        """That of the heaviest right tail, of which there must be one."""
        return Decay.heaviest(noise.decay() for noise in self.unbounded.tables)

    def formula(self, start: int, step: int) -> ExpPolynomial:
        """j -> the mass of start + step·j, up to the next of the `cuts`. It needs the closed form."""
        return ExpPolynomial(
            term
            for noise, table in self.tables.items()
            if noise != NO_NOISE
            for z in table.of
            for term in noise.runs.formula_at(start - z)
            .along(start - z, step)
            .times(table.mass(z))
            .terms.items()
        )

    def cuts(self) -> set[int]:
        """At period 1, the outcomes that may follow another rule than the one before them."""
        found: set[int] = set()
        for noise, table in self.tables.items():
            spans = [run[:2] for run in noise.runs] if noise.has_closed_form else [(0, 0), noise.bounds]
            ends = {end for low, high in spans for end in (low, moved(high, 1)) if not is_infinite(end)}
            found.update(z + end for z in table.of for end in ends)
        return found


def _spans(noise: Noise, table: Weights, low: End = -math.inf, high: End = math.inf) -> Iterator[range]:
    """The possible outcomes of one part among low..high, in disjoint ranges."""
    period, ends = noise.period, []
    for offset, inner in noise.classes(period).items():
        for first, last in inner.spans:
            for z in table.of:
                base = z + offset
                start = max(
                    moved(first * period, base), low if is_infinite(low) else low + (base - low) % period
                )
                ends.append((base % period, start, min(moved(last * period, base), high)))
    done: dict[int, int] = {}  # for each residue, where the ranges so far end
    for residue, start, stop in sorted(ends):
        if (start := max(start, done.get(residue, start))) <= stop:
            yield range(start, stop + 1, period)
            done[residue] = stop + period - (stop - start) % period


def _hull(spans: list[range]) -> list[tuple[int, int]]:
    """Disjoint intervals that cover the ranges."""
    merged: list[tuple[int, int]] = []
    for span in sorted(spans, key=lambda span: span.start):
        if merged and span.start <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(merged[-1][1], span.stop - 1)
        else:
            merged.append((span.start, span.stop - 1))
    require_room(sum(high - low + 1 for low, high in merged))
    return merged


def _near_groups(outcomes: list[int], gap: int) -> list[list[int]]:
    """Sorted outcomes, split wherever two are more than `gap` apart."""
    starts = [i for i, z in enumerate(outcomes) if not i or z - outcomes[i - 1] > gap]
    return [outcomes[start:stop] for start, stop in pairwise([*starts, len(outcomes)])]
