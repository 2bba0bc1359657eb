"""Timing, and the ratios that each `bench_*.py` yields from its `measure()`."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple


class Timed(NamedTuple):
    seconds: float
    answer: object

    def __str__(self) -> str:
        return f"{self.seconds * 1000:.4g} ms" + ("" if self.answer is None else f", answer {self.answer}")


def timed(action: Callable[[], object], budget: float = 1.0, least: int = 3) -> Timed:
    """The best of at least `least` runs, and of as many more as fit in `budget` seconds."""
    best, runs, stop = math.inf, 0, time.perf_counter() + budget
    while runs < least or time.perf_counter() < stop:
        start = time.perf_counter()
        answer = action()
        best, runs = min(best, time.perf_counter() - start), runs + 1
    return Timed(best, answer)


def in_turns(sides: dict[str, Callable[[], Timed]]) -> tuple[float, dict[str, object]]:
    """The first side's time over the second's, as the median of 7 rounds, and what to show beside it.

    The sides take turns, so that a slow spell of the machine does not fall on one alone.
    """
    rounds = [[side() for side in sides.values()] for _ in range(7)]
    ratios = [first.seconds / second.seconds for first, second in rounds]
    shown: dict[str, object] = dict(zip(sides, rounds[ratios.index(median(ratios))], strict=True))
    return median(ratios), shown | {"each round": ", ".join(f"{ratio:.2f}" for ratio in ratios)}


@dataclass(frozen=True)
class Ratio:
    """A measured ratio and its target. `sides` says what was measured, and what each side answered."""

    title: str
    value: float
    sides: dict[str, object]
    at_least: float = 0
    at_most: float = math.inf

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
        head = f"  {'met   ' if self.met else 'MISSED'} {self.title}: {self.value:.4g} (target: {target})"
        return "\n".join([head, *(f"           {name}: {side}" for name, side in self.sides.items())])
