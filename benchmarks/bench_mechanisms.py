"""General mechanisms, beside dp_accounting with both directions and no cut tails"""

import gc
import tracemalloc
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from dp_accounting.pld import privacy_loss_distribution as pld

import llrcheck as lc

from .timing import Ratio, Timed, in_turns, timed

OUTCOMES, QUERIES, DELTA = 100_000, 1000, 1e-9


def counts(outcomes: int) -> list[np.ndarray]:
    return list(np.random.default_rng(0).integers(10**6, 2 * 10**6, (2, outcomes)))


def floats(outcomes: int) -> list[np.ndarray]:
    return [row / row.sum() for row in counts(outcomes)]


def pure_eps(tables: list[np.ndarray], normalize: bool = False) -> str:
    """From the arrays on, so reading every mass exactly is part of the time."""
    first, second = (lc.Pmf(table, normalize=normalize) for table in tables)
    return lc.compare(first, second).llr.text(20)


def their_pure_eps(tables: list[np.ndarray]) -> float:
    first, second = (dict(enumerate(np.log(table / table.sum()).tolist())) for table in tables)
    return pld.from_two_probability_mass_functions(first, second, symmetric=False).get_epsilon_for_delta(0)


def composed_eps() -> str:
    noise = lc.discrete_laplace(Fraction(1, 10))
    return lc.compare(noise, noise.shift(1)).compose(QUERIES).epsilon(DELTA).text(20)


def their_composed_eps() -> float:
    single = pld.from_discrete_laplace_mechanism(0.1)
    return single.self_compose(QUERIES, tail_mass_truncation=0).get_epsilon_for_delta(DELTA)


def peak_bytes(action: Callable[[], object]) -> int:
    """Of Python's own heap, which holds every mass; GMP's digits add a fixed share to each."""
    gc.collect()
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def beside(title: str, ours: Callable[[], object], theirs: Callable[[], object]) -> Ratio:
    gain, shown = in_turns({"dp_accounting": lambda: timed(theirs, 0), "llrcheck": lambda: timed(ours, 0)})
    return Ratio(f"{title}, times as fast", gain, shown, at_least=1)


def mean_time(action: Callable[[], object], runs: int) -> Timed:
    seconds, answer = timed(lambda: [action() for _ in range(runs)][-1], budget=0, least=1)
    return Timed(seconds / runs, answer)


def measure() -> Iterator[Ratio]:
    for kind, tables in (("floats", floats(OUTCOMES)), ("counts", counts(OUTCOMES))):
        ours = partial(pure_eps, tables, normalize=kind == "counts")
        yield beside(f"pure eps of two tables of {OUTCOMES} {kind}", ours, partial(their_pure_eps, tables))
    yield beside(f"eps at delta = {DELTA} of {QUERIES} Laplace queries", composed_eps, their_composed_eps)

    sizes = {f"{n} outcomes": partial(pure_eps, floats(n)) for n in (OUTCOMES, 10 * OUTCOMES)}
    few, many = sizes.values()
    # The mean of ten short runs, since the best of them would dodge noise that a long run cannot.
    growth, shown = in_turns({"many": lambda: mean_time(many, 1), "few": lambda: mean_time(few, 10)})
    yield Ratio("time for ten times the outcomes", growth, shown, at_most=12)
    peaks = {name: peak_bytes(action) for name, action in sizes.items()}
    least, most = peaks.values()
    sides: dict[str, object] = {name: f"{peak / 2**20:.1f} MiB" for name, peak in peaks.items()}
    yield Ratio("memory for ten times the outcomes", most / least, sides, at_most=12)
