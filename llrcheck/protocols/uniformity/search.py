"""Choosing the tester's repetitions, sample size and threshold. Floats steer; `Tester.errors` certifies."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ...exact.balls import ends, refine
from .tester import Tester, at_least, cantelli

MAX_REPETITIONS = 200
_TRIED_REPETITIONS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200)
_MAX_BATCH = 1e60
_ROOM = 1 - 1e-5  # aim a little below the level, since the threshold is then rounded


def cheapest(tester: Tester, repetitions: int | None, failure: Fraction) -> tuple[Tester, int] | None:
    """The vote that needs the fewest samples in all, and the samples for each repetition."""
    best, fewest, noise = None, math.inf, _noise(tester, Fraction(1))
    for runs in _TRIED_REPETITIONS if repetitions is None else (repetitions,):
        budget, totals = _budget(replace(tester, repetitions=runs), failure), []
        limits = [_per_repetition(count, runs, budget) for count in range(1, runs + 1)] if budget > 0 else []
        for votes, (false_alarm, miss) in enumerate(zip(limits, reversed(limits), strict=True), 1):
            totals.append(runs * _least_batch(tester, noise, false_alarm, miss))
            if totals[-1] < fewest:
                best, fewest = replace(tester, repetitions=runs, votes=votes), totals[-1]
        if min(totals, default=math.inf) > 1.5 * fewest:
            break
    return None if best is None else (best, math.ceil(fewest / best.repetitions))


def choose_threshold(tester: Tester, batch: int, taking_part: Fraction, failure: Fraction) -> Fraction:
    """A short decimal that evens the two errors. With too few samples it keeps false alarms to the level."""
    moments = tester.moments(batch, _noise(tester, taking_part), float)

    def misses_more(margin: float) -> bool:
        alarm, miss = cantelli(moments.variance, margin), cantelli(moments.far_variance, moments.gap - margin)
        alarm, miss = tester.after_voting(alarm, miss)
        return bool(miss >= alarm)

    budget = max(_budget(tester, failure), float(tester.level) / 100)
    margin = _margin(moments.variance, _per_repetition(tester.votes, tester.repetitions, budget))
    if margin < moments.gap:
        margin = _first(misses_more, margin, moments.gap)
    centre = refine(lambda: ends(tester.moments(batch, tester.noise(taking_part)).centre))[1]
    unit = Fraction(10) ** (math.floor(math.log10(margin)) - 6)
    return math.ceil((centre + Fraction(margin)) / unit) * unit


def _least_batch(tester: Tester, noise: tuple[float, float], false_alarm: float, miss: float) -> float:
    def enough(batch: float) -> bool:
        moments = tester.moments(math.ceil(batch), noise, float)
        return bool(
            moments.gap >= _margin(moments.variance, false_alarm) + _margin(moments.far_variance, miss)
        )

    return math.ceil(_first(enough, 1, _MAX_BATCH) * (1 - 1e-12)) if enough(_MAX_BATCH) else math.inf


def _per_repetition(count: int, runs: int, budget: float) -> float:
    """The chance per repetition at which `count` or more of them err with chance `budget`."""
    return _first(lambda chance: bool(at_least(count, runs, chance) >= budget), budget / runs / 2, 1)


def _budget(tester: Tester, failure: Fraction) -> float:
    return (float(tester.level - failure) - float(refine(tester.wrapping))) * _ROOM


def _noise(tester: Tester, taking_part: Fraction) -> tuple[float, float]:
    second, fourth = refine(lambda: tester.noise(taking_part))
    return float(second), float(fourth)


def _margin(variance: float, chance: float) -> float:
    """Cantelli's inequality, solved for the distance from the mean."""
    return math.sqrt(variance * (1 - chance) / chance)


def _first(holds: Callable[[float], bool], low: float, high: float) -> float:
    """About the least number between two positive ones at which `holds` turns true."""
    while high > low * (1 + 1e-12):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
