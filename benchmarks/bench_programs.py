"""Sparse vector as a program, beside icepool on one output of one pair"""

import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import icepool

from .processes import peak_megabytes
from .sparse_vector import tight_eps
from .timing import Ratio, in_turns, timed

TAIL_BITS = 100  # icepool's masses have as many bits, and its tails are cut there: 30 digits, as ours have
WORST_PAIR = (0, 0, 0, 0, 0), (1, 1, 1, 1, -1)


def cut_laplace(rate: float) -> Any:
    reach = math.ceil(TAIL_BITS * math.log(2) / rate)
    return icepool.Die({k: round(2**TAIL_BITS * math.exp(-rate * abs(k))) for k in range(-reach, reach + 1)})


def their_log_ratio() -> float:
    """Of the output in which only the last count passes. The threshold is conditioned on by hand."""
    bars, noise = cut_laplace(1 / 2), cut_laplace(1 / 4)

    def chance(counts: tuple[int, ...]) -> Fraction:
        def only_the_last(bar: int) -> Any:
            event = noise >= bar - counts[-1]
            for count in counts[:-1]:
                event &= noise < bar - count
            return event

        found: Fraction = bars.map(only_the_last).probability(True)
        return found

    first, second = map(chance, WORST_PAIR)
    return math.log(first / second)


def measure() -> Iterator[Ratio]:
    def ours(*arguments: Any, least: int = 3) -> Any:
        return partial(timed, partial(tight_eps, *arguments), 0, least)

    sides = {
        "icepool": partial(timed, their_log_ratio, 0, 1),
        "llrcheck, all pairs and outputs": ours([-1, 0, 1], 5),
    }
    yield Ratio("five counts, times as fast", *in_turns(sides), at_least=5)
    sides = {"eps = 1/1000": ours([-1, 0, 1], 5, Fraction(1, 1000)), "eps = 1": ours([-1, 0, 1], 5)}
    yield Ratio("time for a thousandth of the eps", *in_turns(sides), at_most=1.2)
    sides = {f"{{0,1}}^{length}": ours([0, 1], length, least=1) for length in (12, 10)}
    yield Ratio("time for four times the inputs", *in_turns(sides), at_most=8)
    peak = peak_megabytes(sys.executable, "-m", "benchmarks.sparse_vector")
    yield Ratio("megabytes for {0,1}^12", peak, {}, at_most=500)
