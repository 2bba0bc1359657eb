"""Two distributions side by side: their extreme likelihood ratios, and their masses outcome by outcome.

Side 0 means the first distribution over the second, and side 1 the reverse.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from operator import truediv

from flint import arb
from gmpy2 import mpq

from ..exact.balls import Ambiguous, precision
from ..exact.errors import InputError
from ..exact.lazy import Node, Real, Value, ball_of, is_nought, largest, start_bits, total
from ..exact.maxima import contenders
from ..pmf.distribution import Pmf
from ..pmf.exp_polynomial import is_infinite
from ..pmf.finite_weights import Outcome, Weights
from ..pmf.noise.polya import NO_NOISE, Polya
from ..pmf.noise_mixture import Parts
from ..pmf.ranges import unwrapped
from .regions.base import SIDES, Bracket, Masses, Peak, Region, moment_of
from .regions.layout import cut_up
from .regions.ring import Ring
from .regions.stretch import Stretch
from .regions.tails import OneNoise

_BLOCK = 2048
_NOUGHT = mpq(0)


class Pair:
    """Two tables, and regions for the outcomes that they leave out."""

    pmfs: tuple[Pmf, ...] = ()  # the pair of clones has none
    notes: tuple[str, ...] = ()
    one_noise: OneNoise | None = None

    def __init__(self, tables: tuple[Weights, Weights], regions: Sequence[Region] = ()) -> None:
        flat = [region for region in regions if isinstance(region, Stretch) and region.is_flat]
        self._tables, self.regions = tables, [region for region in regions if region not in flat]
        self._flat = [[stretch.total(side, 0, stretch.last) for side in SIDES] for stretch in flat]
        self.is_table = not regions
        self.divisors = [table.divisor for table in tables]
        self.masses = Node(self._masses)  # of all but the wide regions
        self._table_rows = Node(self._rows)
        self._peaks: dict[tuple[int, bool], list[Peak]] = {}

    @staticmethod
    def of(first: Pmf, second: Pmf) -> Pair:
        one, other = first._parts, second._parts
        if (ring := unwrapped([one, other])) and not one.equals(other):
            before, leak = ring
            pair = Pair((Weights({}), Weights({})), [Ring(Pair.of(*map(Pmf._of, before)), leak)])
        elif (one.table and other.table) or not (one.is_on_integers and other.is_on_integers):
            if not (one.is_finite and other.is_finite):
                raise InputError(
                    "a distribution with an infinite tail compares only with one on whole numbers"
                )
            pair = Pair((one.listed, other.listed))
        elif one.equals(other):
            outcome = next(end for end in (*one.bounds, one.span[0]) if not is_infinite(end))
            pair = Pair((Weights({outcome: mpq(1)}),) * 2)
        else:
            (p, q), stretches, one_noise = cut_up(one, other)
            pair = Pair((Weights(p), Weights(q)), stretches)
            pair.one_noise = one_noise
        pair.pmfs, pair.notes = (first, second), first.notes + second.notes
        return pair

    @cached_property
    def wide(self) -> list[Region]:
        return [region for region in self.regions if region.is_wide]

    @cached_property
    def before_noise(self) -> Pair:
        """The pair without the fractional Pólya shapes, or else the one noise, that all its parts share.

        Adding those raises no ratio.
        """
        parts = [pmf._parts for pmf in self.pmfs]
        sides = [{n: t for n, t in own.tables.items() if isinstance(n, Polya)} for own in parts]
        if not all(len(side) == len(own.tables) for side, own in zip(sides, parts, strict=True)):
            return Pair(one_noise.tables) if (one_noise := OneNoise.of(*parts)) else self
        if len(fractions := {noise.fractional_part for own in sides for noise in own}) != 1:
            return self
        (shared,) = fractions
        one, other = (Pmf._of(Parts((n.without(shared), t) for n, t in own.items())) for own in sides)
        return self if shared == NO_NOISE else Pair.of(one, other)

    @cached_property
    def is_symmetric(self) -> bool:
        """True only if renaming the outcomes swaps the two sides, so that both have the same distances."""
        if self.one_noise and self.one_noise.is_shift:
            return self.one_noise.noise.mirror == self.one_noise.noise
        if not self.is_table:
            return not self.pmfs  # the pair of clones
        first, second = (table.of for table in self._tables)
        rows = Counter((first.get(z), second.get(z)) for z in first.keys() | second.keys())
        return self.divisors[0] == self.divisors[1] and all(rows[q, p] == n for (p, q), n in rows.items())

    @cached_property
    def is_rational(self) -> bool:
        return self.is_table and not any(
            Real in {type(t.divisor), *map(type, t.of.values())} for t in self._tables
        )

    @cached_property
    def bits(self) -> int:
        """About the length of the longest mass of a rational pair."""
        values = (*self.divisors, *self.weights[0], *self.weights[1])
        return int(max(v.numerator.bit_length() + v.denominator.bit_length() for v in map(mpq, values)))

    @cached_property
    def weights(self) -> tuple[list[Value], list[Value]]:
        """Over `divisors`, the masses of what is possible on both sides. A flat stretch is one entry.

        Raises `Undecided` if they are too many.
        """
        columns = [self._table_weights, *(region.weights() for region in self.regions)]
        return [w for first, _ in columns for w in first], [w for _, second in columns for w in second]

    @property
    def is_disjoint(self) -> bool:
        return not (self.regions or self._table_weights[0])

    @cached_property
    def lost(self) -> list[Value]:
        """For each side, its mass on the outcomes that the other side cannot give."""
        if self.is_disjoint:
            return [mpq(1), mpq(1)]
        return [
            total(
                [self._tables[side].of[z] for z in self._alone[side]]
                + [ends[side] for ends in self._flat if is_nought(ends[1 - side])]
            )
            / self.divisors[side]
            for side in SIDES
        ]

    def infinite_peak(self, side: int) -> Peak | None:
        if self._alone[side]:
            return Peak(self._alone[side][0], None)
        return self.unbounded_tail(side)

    def unbounded_tail(self, side: int) -> Peak | None:
        return next(filter(None, (region.unbounded(side) for region in self.regions)), None)

    def any_peak(self, side: int) -> Peak:
        """Some outcome that this side can give."""
        outcomes = self._tables[side].of
        return Peak(next(iter(outcomes)), None) if outcomes else self.peaks(side)[0]

    def peaks(self, side: int, with_regions: bool = True) -> list[Peak]:
        """Of the outcomes possible on both sides, all that may have the largest ratio, if it is bounded."""
        regions = self.regions if with_regions or not self._shared[0] else []
        if (side, bool(regions)) not in self._peaks:
            peaks = self._table_peaks(side) + [peak for region in regions for peak in region.peaks(side)]
            with precision(start_bits()):
                kept = contenders([ball_of(peak.ratio) for peak in peaks]) if regions else range(len(peaks))
            self._peaks[side, bool(regions)] = [peaks[index] for index in kept]
        return self._peaks[side, bool(regions)]

    def peak_ratio(self, side: int, with_regions: bool = True) -> Value:
        return largest([peak.ratio for peak in self.peaks(side, with_regions)])

    def moment(self, side: int, s: mpq, step: float | None) -> arb:
        """`Region.moment`, over all the outcomes that are possible on both sides."""
        table: Bracket = self._table_rows.ball()[side]
        listed = moment_of(table.below, s) if table.rest.is_zero() else arb.nan()
        return sum((region.moment(side, s, step) for region in self.regions), listed)

    def bracket(self, side: int, step: float | None, tilt: float | None = None, s: mpq = _NOUGHT) -> Bracket:
        """`Region.bracket`, over the same outcomes."""
        table: Bracket = self._table_rows.ball()[side]
        if s and not table.rest.is_zero():  # nothing bounds the ratio of a row that was left out
            raise Ambiguous
        return Bracket.joined([table, *(region.bracket(side, s, step, tilt) for region in self.regions)])

    @property
    def coarse_step(self) -> float:
        return max((region.coarse_step for region in self.wide), default=1.0)

    @cached_property
    def _table_weights(self) -> tuple[list[Value], list[Value]]:
        _, first, second = self._shared
        flat = [ends for ends in self._flat if not any(map(is_nought, ends))]
        return first + [ends[0] for ends in flat], second + [ends[1] for ends in flat]

    @cached_property
    def _shared(self) -> tuple[list[Outcome], list[Value], list[Value]]:
        return _aligned(*self._tables)

    @cached_property
    def _alone(self) -> list[list[Outcome]]:
        tables, shared = [table.of for table in self._tables], len(self._shared[0])
        return [
            [z for z in tables[s] if z not in tables[1 - s]] if len(tables[s]) > shared else [] for s in SIDES
        ]

    @cached_property
    def _rational_peaks(self) -> tuple[int, int]:
        """Where the ratio is first largest, and first least. Blocks spare holding every ratio at once."""
        _, first, second = self._shared
        highs, lows = [], []
        for start in range(0, len(first), _BLOCK):
            ratios = list(map(truediv, first[start : start + _BLOCK], second[start : start + _BLOCK]))
            high, low = max(ratios), min(ratios)
            highs.append((-high, start + ratios.index(high)))
            lows.append((low, start + ratios.index(low)))
        return min(highs)[1], min(lows)[1]

    def _table_peaks(self, side: int) -> list[Peak]:
        outcomes, *columns = self._shared
        if not outcomes:
            return []
        tops, bottoms = columns[side], columns[1 - side]
        if self.is_rational:
            indices = [self._rational_peaks[side]]
        else:
            with precision(start_bits()):
                indices = contenders([ball_of(p) / ball_of(q) for p, q in zip(tops, bottoms, strict=True)])
        scale = self.divisors[1 - side] / self.divisors[side]
        distinct: dict[Value, Outcome] = {}
        for index in indices:
            distinct.setdefault(tops[index] / bottoms[index], outcomes[index])
        return [Peak(outcome, ratio * scale) for ratio, outcome in distinct.items()]

    def _table_masses(self) -> Masses:
        first, second = map(_balls, self._table_weights, self.divisors)
        return Masses((first, second))

    def _masses(self) -> Masses:
        listed = (region.masses() for region in self.regions if not region.is_wide)
        return Masses.joined([self._table_masses(), *listed])

    def _rows(self) -> list[Bracket]:
        masses = self._table_masses()
        return [Bracket.listing(masses, side) for side in SIDES]


def _aligned(first: Weights, second: Weights) -> tuple[list[Outcome], list[Value], list[Value]]:
    outcomes = list(first.of)
    if outcomes == list(second.of):
        return outcomes, list(first.of.values()), list(second.of.values())
    outcomes = [z for z in outcomes if z in second.of]
    return outcomes, [first.of[z] for z in outcomes], [second.of[z] for z in outcomes]


def _balls(weights: Sequence[Value], divisor: Value) -> list[arb]:
    scale = 1 / ball_of(divisor)
    return [ball_of(weight) * scale for weight in weights]
