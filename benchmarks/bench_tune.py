"""Tuning for a million users, in calls of `worst_case`."""

from collections.abc import Iterator

from llrcheck import worst_case
from llrcheck.aggregator.tuning import tune

from .timing import Ratio, timed


def measure() -> Iterator[Ratio]:
    tuning = timed(lambda: tune(10**6, 2**32, eps="1/10", q="1e-6").parameters)
    one = timed(lambda: worst_case(2**32, 9530228147, lam="1/40000000", p="1e-12").llr)
    sides: dict[str, object] = {"tune": tuning, "worst_case at the paper's parameters": one}
    yield Ratio("tune's time, over one worst_case's", tuning.seconds / one.seconds, sides, at_most=500)
