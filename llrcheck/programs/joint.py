"""The largest ratio within a family of noisy outputs.

For one noisy number it is exact. For several, each path is a product of factors, and the largest ratios of
the factors multiply to a bound. A draw that cannot be summed out may first be shifted, which changes no sum.
The bound is exact if there is one path, no such draw, and a factor for each coordinate of some basis.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from flint import arb, fmpz_mat
from gmpy2 import mpq

from ..exact.balls import precision
from ..exact.errors import InputError, Undecided
from ..exact.lazy import Value, ball_of, is_nought, largest, start_bits
from ..pmf.exp_polynomial import is_infinite
from ..pmf.runs import Runs
from ..privacy.pair import Pair
from .factors import remembered
from .laws import Joint, Line
from .linear import Form
from .summation import Case

_SHIFTS = {0: (0,), 1: (0, 1, -1, 2, -2), 2: (0, 1, -1), 3: (0, 1, -1)}  # by the number of draws that remain
_TRIES = 80  # outputs, for one pair of neighbours


class Reached(NamedTuple):
    """A ratio, which is None if infinite. If `noisy` has an infinity, it is the limit of `along(far)`."""

    noisy: tuple[Any, ...]
    ratio: Value | None
    along: Callable[[int], tuple[int, ...]]

    @staticmethod
    def at(noisy: tuple[int, ...], ratio: Value | None) -> Reached:
        return Reached(noisy, ratio, lambda far: noisy)

    @property
    def is_attained(self) -> bool:
        return not any(map(is_infinite, self.noisy))


class Alignments:
    def __init__(self) -> None:
        self.known: dict[object, Any] = {}

    @remembered
    def peaks(self, top: Line, bottom: Line) -> list[Reached]:
        """All that may have the largest ratio."""
        try:
            (pair, side), scale = self._pair(top, bottom), top.total / bottom.total
            peaks = [infinite] if (infinite := pair.infinite_peak(side)) else pair.peaks(side)
        except InputError as limit:
            raise Undecided(str(limit)) from None
        if top.pmf._parts.equals(bottom.pmf._parts):
            return [Reached.at(top.example(), scale)]
        return [
            Reached(
                (peak.outcome,),
                None if peak.ratio is None else peak.ratio * scale,
                lambda far, peak=peak: ((peak.along(far) if peak.along else peak).outcome,),  # type: ignore[misc]
            )
            for peak in peaks
        ]

    def bound(self, top: Joint, bottom: Joint) -> tuple[Value | None, list[Reached], bool]:
        """A ceiling, outputs that may reach it, and whether they do."""
        own, others = self._cases(top), self._cases(bottom)
        ceilings: list[Value | None] = []
        found: list[Reached] = []
        for forms, cases in own.items():  # a ratio of sums is at most the largest ratio of their terms
            matched = others.get(forms, [])
            ceilings += [None] * (len(cases) > len(matched))
            for case, other in zip(cases, matched, strict=False):
                ceiling, reached = self._aligned(case, other, len(top.paths[0].outputs))
                ceilings.append(ceiling)
                found += [reached] if reached else []
        is_exact = len(top.paths) == len(bottom.paths) == len(found) == 1
        return None if any(c is None for c in ceilings) else largest(ceilings), found, is_exact

    def _pair(self, top: Line, bottom: Line) -> tuple[Pair, int]:
        if (bottom, top) in self.known:
            return self.known[bottom, top], 1
        self.known[top, bottom] = Pair.of(top.pmf, bottom.pmf)
        return self.known[top, bottom], 0

    @remembered
    def _cases(self, joint: Joint) -> dict[frozenset[Form], list[Case]]:
        cases = defaultdict(list)
        for path in joint.paths:
            case = joint.summer.case(path, path.outputs)
            case.scalars += joint.summer.weights(path)
            case.simplify()
            cases[frozenset(case.factors)].append(case)
        return cases

    def _aligned(self, top: Case, bottom: Case, outputs: int) -> tuple[Value | None, Reached | None]:
        memo, hidden = top.memo, top.hidden
        scale = memo.product(top.scalars) / memo.product(bottom.scalars)
        bounds = []
        for shifts in product(_SHIFTS.get(len(hidden), (0,)), repeat=len(hidden)):
            moves = dict(zip(hidden, shifts, strict=True))
            with suppress(Undecided):
                peaks = {
                    form: self._peak(
                        memo.runs(factor),
                        memo.runs(
                            memo.along(bottom.factors[form], sum(c * moves.get(v, 0) for v, c in form), 1)
                        ),
                    )
                    for form, factor in top.factors.items()
                }
                ratios = [peak.ratio for peak in peaks.values()]
                bound = None if any(ratio is None for ratio in ratios) else memo.product([scale, *ratios])
                if not hidden:
                    return bound, _solved(peaks, bound, outputs)
                bounds += [] if bound is None else [bound]
        with precision(start_bits()):
            return min(bounds, key=lambda bound: ball_of(bound).mid(), default=None), None

    @remembered
    def _peak(self, top: Runs, bottom: Runs) -> Reached:
        """Of two factors. One that does not fall away at an end has no total, and is compared by its ends."""
        if top is bottom:
            return Reached.at(self._line(top).example(), mpq(1))
        if all(
            len(runs.runs) == 1 and runs.runs[0].formula.difference().terms == {} for runs in (top, bottom)
        ):
            (low, high, own), (least, most, other) = top.runs[0], bottom.runs[0]
            if low < least or high > most:
                return Reached.at((min(high, least - 1) if low < least else max(low, most + 1),), None)
            return Reached.at(self._line(top).example(), own.at(0) / other.at(0))
        try:
            peaks = self.peaks(self._line(top), self._line(bottom))
        except ValueError:
            raise Undecided("a factor has no total") from None
        if len(peaks) == 1:
            return peaks[0]
        with precision(start_bits()):
            best = max(peaks, key=lambda peak: ball_of(peak.ratio).mid())
        return best._replace(ratio=largest([peak.ratio for peak in peaks]))

    @remembered
    def _line(self, runs: Runs) -> Line:
        return Line([(mpq(1), 1, 0, runs)])


def searched(
    top: Line | Joint, bottom: Line | Joint, hints: Sequence[Callable[[int], tuple[int, ...]]]
) -> Reached:
    """An output with a large ratio, found by climbing from the hints and from an output of each path."""
    seen: dict[tuple[int, ...], tuple[arb, Value | None]] = {}

    def height(noisy: tuple[int, ...]) -> arb:
        if noisy not in seen:
            own, other = top.mass(noisy), bottom.mass(noisy)
            ratio = mpq(0) if is_nought(own) else None if is_nought(other) else own / other
            seen[noisy] = arb("inf") if ratio is None else ball_of(ratio).mid(), ratio
        return seen[noisy][0]

    examples = (
        [top.example(i) for i in range(min(8, len(top.paths)))] if isinstance(top, Joint) else [top.example()]
    )
    best = max([*(along(64) for along in hints[:8]), *examples], key=height)
    while len(seen) < _TRIES and height(best).is_finite():
        steps = (-1, 1, -4, 4, -32, 32)
        moves = [(*best[:i], z + by, *best[i + 1 :]) for i, z in enumerate(best) for by in steps]
        moves += [tuple(z + by for z in best) for by in steps]
        if not height(better := max(moves, key=height)) > height(best):
            break
        best = better
    return Reached.at(best, seen[best][1])


def _solved(peaks: dict[Form, Reached], ratio: Value | None, outputs: int) -> Reached | None:
    """The output at which each form is at its peak, if the forms are a basis of the integer lattice."""
    rows = fmpz_mat([[dict(form).get(-place, 0) for place in range(1, outputs + 1)] for form in peaks])
    if len(peaks) != outputs or abs(rows.det()) != 1:
        return None
    inverse = [[int(entry) for entry in row] for row in rows.inv().tolist()]

    def along(far: int) -> tuple[int, ...]:
        values = [peak.along(far)[0] for peak in peaks.values()]
        return tuple(sum(c * value for c, value in zip(row, values, strict=True)) for row in inverse)

    limit = (
        z if z == later else math.copysign(math.inf, later - z)
        for z, later in zip(along(0), along(1), strict=True)
    )
    return Reached(tuple(limit), ratio, along)
