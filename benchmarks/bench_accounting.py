"""Long compositions, beside dp_accounting's optimistic and pessimistic estimates at the same width"""

import sys
from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import pairwise
from typing import Any

from dp_accounting.pld import privacy_loss_distribution as pld
from scipy.stats import binom

import llrcheck as lc

from . import deployments
from .processes import peak_megabytes
from .timing import Ratio, Timed, timed

DEFAULT_INTERVAL = 1e-4


def joined(parts: list[Any]) -> Any:
    return reduce(lambda one, other: one.compose(other), parts)


def census(**grid: Any) -> float:
    sigmas = (float(deployments.census_variance(share)) ** 0.5 for share in deployments.CENSUS_SHARES)
    parts = [pld.from_discrete_gaussian_mechanism(sigma, **grid).self_compose(10) for sigma in sigmas]
    return joined(parts).get_epsilon_for_delta(1e-10)


def mixed(**grid: Any) -> float:
    parts = [pld.from_discrete_laplace_mechanism(1 / scale, **grid) for scale in deployments.SCALES]
    return joined(parts).get_epsilon_for_delta(1e-6)


def subsampled(**grid: Any) -> float:
    single = pld.from_discrete_gaussian_mechanism(4, sampling_prob=0.01, **grid)
    return single.self_compose(1000).get_epsilon_for_delta(1e-6)


def binomial(**grid: Any) -> float:
    logs = binom.logpmf(range(1484), 1483, 0.5).tolist()
    # The pair is its own mirror image, so dp_accounting may do one direction only.
    single = pld.from_two_probability_mass_functions(
        dict(enumerate(logs)), dict(enumerate(logs, 1)), log_mass_truncation_bound=-50, **grid
    )
    return single.self_compose(32).get_epsilon_for_delta(1e-6)


def both_estimates(peer: Callable[..., float], interval: float) -> tuple[float, float]:
    low, high = (
        float(peer(pessimistic_estimate=pessimistic, value_discretization_interval=interval))
        for pessimistic in (False, True)
    )
    return low, high


def at_width(peer: Callable[..., float], width: float, patience: float) -> tuple[Timed, float]:
    """The run on about the coarsest grid that reaches the width, and its step. The search is not timed.

    It ends early with a run that is too wide and yet takes `patience` seconds. Finer grids take gigabytes.
    """
    interval = DEFAULT_INTERVAL
    while True:
        run = timed(partial(both_estimates, peer, interval), budget=0, least=1)
        low, high = run.answer
        if high - low <= width or run.seconds > patience:
            return run, interval
        interval *= max(0.98 * width / (high - low), 0.1)  # its error is in proportion to the step


def beside(name: str, ours: Callable[[], lc.Enclosure], peer: Callable[..., float]) -> Ratio:
    own = timed(ours)
    lower, upper = float(own.answer.lower), float(own.answer.upper)
    theirs, interval = at_width(peer, upper - lower, patience=60 * own.seconds)
    default = timed(peer, budget=0)
    errors = f"{default.answer - upper:+.1e} to {default.answer - lower:+.1e}"
    low, high = theirs.answer
    sides = {
        "llrcheck": own,
        f"dp_accounting, step {interval:.2g}" + ", still too wide" * (high - low > upper - lower): theirs,
        "dp_accounting at its defaults": f"{default}, error {errors}",
    }
    return Ratio(f"{name}, times as fast", theirs.seconds / own.seconds, sides, at_least=20)


def measure() -> Iterator[Ratio]:
    peers = (census, mixed, subsampled, binomial)
    for (name, ours), peer in zip(deployments.WORKLOADS.items(), peers, strict=True):
        yield beside(name, ours, peer)
    peak = peak_megabytes(sys.executable, "-m", "benchmarks.deployments")
    yield Ratio("megabytes for all four", peak, {}, at_most=500)
    for workload, counts in (
        (deployments.subsampled, (1000, 10**4, 10**5, 10**6)),
        (deployments.binomial, (32, 320, 3200)),
    ):
        times = {f"{runs} runs": timed(partial(workload, runs), least=2) for runs in counts}
        seconds = [run.seconds for run in times.values()]
        growth = max(many / few for few, many in pairwise(seconds))
        yield Ratio(
            f"{workload.__name__}: time for ten times the runs, at worst", growth, {**times}, at_most=5
        )
