"""The search for a plan, in floats. Slopes and costs are times h here, and c' is also times o^j."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from ...exact.balls import ball
from ..parameters import Parameters
from .coefficients import Point, Ratios, Sums, short
from .plan import Constants, Counts, Entry, Plan, Table, demands, most_carries, spans

# The shares of the users who drew from D, at which tables start. Levels with a few from B cost the most.
_LADDER = (98, 95, 92, 88, 84, 79, 73, 65, 55, 40, 25, 13)
_FEW_USERS = 120  # up to here every level is a block of its own
_SLACK = 0.002  # the share of the bound that the spacing of a table's points may cost
_ROUNDS = 7
_MOST_POINTS = 80
_MOST_J = 64
_MOST_SLOPE = 1e6


class _Cost(NamedTuple):
    """A `Demand`, with all that no pair changes in `fixed`."""

    carries: float
    own: float
    above: float
    charged: int | None
    fixed: float


class _Draft:
    """A table that gains points where they matter."""

    def __init__(self, parameters: Parameters, k: int, j: int, constants: Constants) -> None:
        self.k, self.j, self._sums, self._h = k, j, Sums(parameters, k, j), parameters.half
        self._scale, self._steepest = constants.odds**j, _float(constants.steepest * self._h)
        self._decay = _float(parameters.lam.ball() * self._h)
        self.known: dict[Point, Ratios] = {}
        self._tried: set[Fraction] = set()
        self.steps: list[tuple[float, float]] = []  # σ of the point before, and ρ
        self.least_slope = self._steepest

    def cover(self, centre: float) -> None:
        """From a little below the centre, until what lies further out weighs nothing."""
        self._add([0.8 * centre, centre, centre + 1])
        reach = 2.0
        while centre + reach < self._decay and not (self.steps and self.steps[0][1] * self._steepest < 1e-3):
            self._add([centre + reach])
            reach *= 1.7

    def excess(self, slope: float) -> float:
        """c'."""
        return max([0.0, *((rise - slope) * weight for rise, weight in self.steps)])

    def refine(self, slopes: list[tuple[float, float]]) -> bool:
        """Halve each gap that, at one of the slopes, costs more than its tolerance. False if none does."""
        places = [self._decay, *(float(point.x) for point in sorted(self.known))]
        rises = [*(rise for rise, _ in self.steps[1:]), self.least_slope]
        wanted = set()
        for slope, tolerance in slopes:
            ideal = max(
                0.01, *((rise - slope) * step[1] for rise, step in zip(rises, self.steps, strict=True))
            )
            for (left, right), (rise, weight) in zip(pairwise(places), self.steps, strict=True):
                if left - right > tolerance and (rise - slope) * weight > ideal * (1 + tolerance * self.j):
                    wanted.add(min((left + right) / 2, 2 * right))
        return self._add(sorted(wanted))

    def _add(self, places: list[float]) -> bool:
        before = len(self.known)
        for x in (short(place, 5) for place in places if place < self._decay):
            if x not in self._tried and len(self._tried) < _MOST_POINTS:
                self._tried.add(x)
                point = self._sums.propose(x)
                if (
                    point
                    and all(point.v != old.v for old in self.known)
                    and (ratios := self._sums.ratios(point))
                ):
                    self.known[point] = ratios
        ordered = [self.known[point] for point in sorted(self.known)]
        rises = [self._steepest, *(_float(ratios.rise * self._h) for ratios in ordered)]
        self.steps = [(rise, _float(r.weight * self._scale)) for rise, r in zip(rises, ordered, strict=False)]
        self.least_slope = max(rises[-1] * (1 + 1e-6), 1e-300)
        return len(self.known) > before


_Choice = tuple[_Draft | None, float]  # a table and a slope


class Planner:
    """For exactly n honest users, or with `every_count` for any number up to n. At the current precision."""

    def __init__(self, parameters: Parameters, n: int, every_count: bool) -> None:
        self._parameters, self._n, self._constants = parameters, n, Constants.of(parameters)
        self._drafts: dict[tuple[int, int], _Draft] = {}
        m, h = parameters.m, parameters.half
        self._steepest, decay = _float(self._constants.steepest * h), _float(parameters.lam.ball() * h)
        self._centre = centre(parameters.p)
        ladder = _ladder(n, self._centre / decay)
        self._sizes = _sizes(ladder, decay**2 / (2 * _SLACK * self._centre))
        j = _charged_level(m, n, self._centre, decay**2 / (4 * self._sizes[-1]))
        lows = sorted({1, n, *ladder}) if every_count else [n]
        self._counts = [Counts(low, high, min(j, self._size(low))) for low, high in spans(lows, n)]
        singles = range(n) if n <= _FEW_USERS else range(max(0, n - j - 4), n)
        self._lows = sorted({0, *ladder, *((a + b) // 2 for a, b in pairwise([*ladder, n])), *singles} - {n})
        self._costs = [list(self._costs_of(low, high)) for low, high in spans(self._lows, n - 1)]

    def plan(self) -> Plan:
        m, n = self._parameters.m, self._n
        costs = (cost.carries * self._steepest + cost.fixed for block in self._costs for cost in block)
        total = max(most_carries(n, m) * self._steepest, *costs) * (1 + 1e-9)
        best: list[_Choice] = [(None, 0.0)] * (len(self._lows) + len(self._counts))
        for _ in range(_ROUNDS):
            fails = min(0.8 * self._centre * max(1, most_carries(n, m)), total)
            while total > fails * (1 + 2e-5):
                middle = math.sqrt(total) * math.sqrt(fails)
                if found := self._greedy(middle):
                    total, best = middle, found
                else:
                    fails = middle
            if not self._refine(best):
                break
        tables = {d: Table(d.k, d.j, tuple(sorted(d.known))) for d in self._drafts.values()}
        lows = [*self._lows, *(counts.low for counts in self._counts)]
        entries = [
            Entry(low, tables[draft], short(slope, 10)) if draft else Entry(low)
            for low, (draft, slope) in zip(lows, best, strict=True)
        ]
        return Plan(n, tuple(entries[: len(self._lows)]), tuple(entries[len(self._lows) :]))

    def ratios_of(self, table: Table) -> list[Ratios | None]:
        return [self._drafts[table.k, table.j].known[point] for point in table.points]

    def _costs_of(self, low: int, high: int) -> Iterator[_Cost]:
        for demand in demands(self._parameters.m, self._n, low, high, self._counts):
            fixed = _float(self._constants.fixed_cost(demand) * self._parameters.half)
            yield _Cost(float(demand.carries), float(demand.own), float(demand.above), demand.charged, fixed)

    def _greedy(self, total: float) -> list[_Choice] | None:
        """Each level takes the largest slope that it can afford, and so charges the next one least."""
        m, counts, charges = self._parameters.m, list[_Choice](), []
        for low, high, j in self._counts:
            carries = most_carries(high, m)
            if carries * self._steepest <= total:
                counts.append((None, 0.0))
                charges.append(0.0)
                continue
            draft, slope = self._draft(low, j), min(total / carries, _MOST_SLOPE)
            if slope < draft.least_slope:
                return None
            counts.append((draft, slope))
            charges.append(draft.excess(slope) * (m * carries / math.comb(low, j)))
        blocks, above = list[_Choice](), 0.0
        for low, costs in zip(reversed(self._lows), reversed(self._costs), strict=True):
            budgets = [
                (c, total - c.fixed - c.above * above - (0 if c.charged is None else charges[c.charged]))
                for c in costs
            ]
            if all(cost.carries * self._steepest <= budget for cost, budget in budgets):
                blocks.append((None, 0.0))
                above = 0.0
            elif low and (largest := _largest_slope(draft := self._draft(low, 1), budgets)):
                blocks.append((draft, largest))
                above = draft.excess(largest)
            else:
                return None
        return blocks[::-1] + counts

    def _refine(self, choices: list[_Choice]) -> bool:
        """A level with a larger slope than the least has room to spare, and needs less care."""
        least = min((slope for draft, slope in choices if draft), default=0)
        slopes: dict[_Draft, list[tuple[float, float]]] = {}
        for draft, slope in choices:
            if draft and (draft.j == 1 or self._charges_much(draft, slope)):
                slopes.setdefault(draft, []).append((slope, _SLACK * least + (slope - least) / 8))
        return sum(draft.refine(own) for draft, own in slopes.items()) > 0

    def _charges_much(self, draft: _Draft, slope: float) -> bool:
        return draft.excess(slope) * (self._parameters.m / math.comb(self._n, draft.j)) > _SLACK * slope / 10

    def _size(self, low: int) -> int:
        return self._sizes[max(0, bisect_right(self._sizes, low) - 1)] if low >= self._sizes[0] else low

    def _draft(self, low: int, j: int) -> _Draft:
        if (key := (self._size(low), j)) not in self._drafts:
            self._drafts[key] = _Draft(self._parameters, *key, self._constants)
            self._drafts[key].cover(self._centre)
        return self._drafts[key]


def centre(p: Fraction) -> float:
    """About the cost of a carry times h, for many users: W(2/(e·p))."""
    return float((2 / (arb(1).exp() * ball(p))).lambertw())


def _largest_slope(draft: _Draft, budgets: list[tuple[_Cost, float]]) -> float | None:
    """Each step of the table makes each demand a linear inequality in the slope."""
    least, most = draft.least_slope, _MOST_SLOPE
    for cost, budget in budgets:
        for rise, weight in [(0.0, 0.0), *(draft.steps if cost.own else ())]:
            rate, room = cost.carries - cost.own * weight, budget - cost.own * weight * rise
            if rate > 0:
                most = min(most, room / rate)
            elif rate < 0:
                least = max(least, room / rate)
            elif not room >= 0:
                return None
    return most if least <= most else None


def _ladder(n: int, share: float) -> list[int]:
    """Rising numbers of users, from so few that e^λ - 1 is cheap enough for them: about that share of n."""
    rungs = {n * percent // 100 for percent in _LADDER}
    while min(rungs) > max(1, n * share / 4):
        rungs.add(min(rungs) // 2)
    return sorted(rungs - {0})


def _sizes(ladder: list[int], ample: float) -> list[int]:
    """The k of the tables. A table serves every larger k, at a loss that is negligible at an `ample` one."""
    sizes = [min(ladder[0], math.ceil(ample) + 1000, 10**9)]
    for rung in ladder:
        if (size := min(rung, 10**9)) > sizes[-1] and ample * (1 / sizes[-1] - 1 / size) > 1:
            sizes.append(size)
    return sizes


def _charged_level(m: int, n: int, slope: float, blur: float) -> int:
    """The first J whose charge would be negligible, or else the one with the least."""
    logs: list[float] = []
    for j in range(1, min(n, _MOST_J) + 1):
        logs.append(math.log(m / j) + (j - 1) * (1 + math.log(slope) + j * blur) - math.log(math.comb(n, j)))
        if logs[-1] < math.log(_SLACK / 20):
            break
    return 1 + logs.index(min(logs))


def _float(value: arb) -> float:
    return min(float(value), 1e200)
