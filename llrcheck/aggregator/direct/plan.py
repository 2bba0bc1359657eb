"""A plan, and the bound on the distance that it gives for every count of honest users that it covers.

A level is the part of the output in which so many users drew from B. With k users left who drew from D, it
has a pair (c, c'): a carry costs it at most c, and what is steeper is charged, at c', to the next level.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import NamedTuple

from flint import arb

from ...exact.balls import ball
from ..parameters import Parameters
from .coefficients import Point, Ratios, Sums


class Table(NamedTuple):
    k: int
    j: int
    points: tuple[Point, ...]


class Entry(NamedTuple):
    """From `low` up to the next entry, c is slope/h. Without a table it is e^λ - 1, which needs no c'."""

    low: int
    table: Table | None = None
    slope: Fraction = Fraction(0)


class Plan(NamedTuple):
    n: int
    blocks: tuple[Entry, ...]  # by k, from 0 to n - 1, for the levels in which someone drew from B
    counts: tuple[Entry, ...]  # by the number of honest users, up to n, for the level in which nobody did


class Counts(NamedTuple):
    low: int
    high: int
    j: int  # the level that takes their charge


class Demand(NamedTuple):
    """The cost of a level in a block, as the weight of each term."""

    carries: Fraction  # of c
    users: int  # of ℓ
    own: Fraction = Fraction(0)  # of this block's c'·o
    above: Fraction = Fraction(0)  # of the next block's c'·o
    charged: int | None = None  # the index of the counts whose charge it takes
    more_ends: int = 0  # of e0·o, besides `own` and `above`


class Constants(NamedTuple):
    steepest: arb  # e^λ - 1
    odds: arb  # o
    peeled: arb  # ℓ
    ends: arb  # e0·o

    @staticmethod
    def of(parameters: Parameters) -> Constants:
        lam, h, odds = parameters.lam.ball(), parameters.half, ball((1 - parameters.p) / parameters.p)
        peeled = (parameters.m * odds * (lam * (3 - h)).exp()).log1p()
        return Constants(lam.expm1(), odds, peeled, odds * (lam * (6 - h)).exp())

    def fixed_cost(self, demand: Demand) -> arb:
        return demand.users * self.peeled + ball(demand.own + demand.above + demand.more_ends) * self.ends


def most_carries(n: int, m: int) -> int:
    """K."""
    return n * (m - 1) // m


def spans(lows: Sequence[int], last: int) -> list[tuple[int, int]]:
    return [(low, after - 1) for low, after in pairwise([*lows, last + 1])]


def demands(m: int, n: int, low: int, high: int, counts: Sequence[Counts]) -> Iterator[Demand]:
    """Those of the block low..high. With k fixed a cost rises with the level, so n stands for fewer users."""

    def carries(k: int) -> Fraction:
        return Fraction(-(-k * (m - 1) // m))

    if high <= n - 2:
        yield Demand(carries(high), n - high, above=(n - high) * carries(high + 1) / (high + 1))
    if low < high:  # these bounds are linear in k
        share = min(Fraction(1), Fraction((m - 1) * (low + 2), m * (low + 1)))
        for k in (low, high - 1):
            yield Demand(Fraction((k + 1) * (m - 1), m), n - k, own=(n - k) * share)
    for index, (least, most, j) in enumerate(counts):
        if (k := min(high, most - 1)) >= max(low, least - 1):
            yield Demand(carries(k), 1, charged=index if j == 1 else None, more_ends=m - 1)
        if j > 1 and (k := min(high, most - j)) >= max(low, least - j):
            if high < n - 1:
                yield Demand(carries(k), j, above=Fraction(j), charged=index)
            if low < high:
                yield Demand(carries(k), j, own=Fraction(j), charged=index)


def bound(
    parameters: Parameters, plan: Plan, ratios_of: Callable[[Table], list[Ratios | None]] | None = None
) -> arb:
    """E, at the current precision; infinite if a pair is not seen to be good. `ratios_of` may be a cache."""
    m, n, constants = parameters.m, plan.n, Constants.of(parameters)

    def pair(entry: Entry) -> tuple[arb, arb] | None:
        if (table := entry.table) is None:
            return constants.steepest, arb(0)
        found = (
            ratios_of(table) if ratios_of else map(Sums(parameters, table.k, table.j).ratios, table.points)
        )
        c, rise, excess = ball(entry.slope) / parameters.half, constants.steepest, arb(0)
        for ratios in found:
            if ratios is None:
                return None
            excess, rise = excess.max((rise - c) * ratios.weight), ratios.rise
        is_ordered = all(one.v < other.v for one, other in pairwise(table.points))
        return (
            (c, excess) if c >= rise and c >= 0 and is_ordered and table.j <= table.k <= entry.low else None
        )

    pairs = [both for entry in (*plan.blocks, *plan.counts) if (both := pair(entry))]
    if len(pairs) < len(plan.blocks) + len(plan.counts) or any(
        e.table and e.table.j > 1 for e in plan.blocks
    ):
        return arb("inf")
    worst, counts, charges = arb(0), [], []
    ranges = spans([entry.low for entry in plan.counts], n)
    for entry, (low, high), (c, excess) in zip(plan.counts, ranges, pairs[len(plan.blocks) :], strict=True):
        j, carries = entry.table.j if entry.table else 1, most_carries(high, m)
        counts.append(Counts(low, high, j))
        charges.append(m * carries * excess * constants.odds**j / comb(low, j))
        worst = worst.max(carries * c)
    for index, (low, high) in enumerate(spans([entry.low for entry in plan.blocks], n - 1)):
        (c, excess), (_, above) = pairs[index], pairs[index + 1]  # the last block gives `above` no weight
        for demand in demands(m, n, low, high, counts):
            cost = ball(demand.carries) * c + constants.fixed_cost(demand)
            cost += (ball(demand.own) * excess + ball(demand.above) * above) * constants.odds
            worst = worst.max(cost if demand.charged is None else cost + charges[demand.charged])
    return worst
