"""Exact samplers beside OpenDP's exact discrete Laplace sampler, and how `run sum` scales."""

import random
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from statistics import pstdev

import opendp.prelude as dp

import llrcheck as lc
from llrcheck.protocols import Randomness, samplers

from .processes import LLRCHECK, peak_megabytes, run
from .timing import Ratio, Timed, timed

DRAWS = 20_000


def measure() -> Iterator[Ratio]:
    for scale in 1, 1000, 10**7:
        peer, rate = _opendp(scale), Fraction(1, scale)
        for name, sampler in _samplers(rate, 20 * scale).items():
            ours = _time(lambda sampler=sampler: [sampler() for _ in range(DRAWS)])
            title = f"{name} at scale {scale}, OpenDP's time for {DRAWS} draws over ours"
            yield Ratio(title, peer.seconds / ours.seconds, {"OpenDP": peer, "llrcheck": ours}, at_least=1)
    (few_seconds, few_memory), (seconds, memory) = _run_sum(10**5), _run_sum(10**6)
    sides = {"100,000 rows": f"{few_seconds:.2f} s", "1,000,000 rows": f"{seconds:.2f} s"}
    yield Ratio("run sum, time for ten times the rows", seconds / few_seconds, sides, at_most=12)
    sides = {"100,000 rows": f"{few_memory:.1f} MB", "1,000,000 rows": f"{memory:.1f} MB"}
    yield Ratio("run sum, memory for ten times the rows", memory / few_memory, sides, at_most=1.1)


def _samplers(rate: Fraction, tau: int) -> dict[str, Callable[[], int]]:
    randomness = Randomness()  # the operating system's, as OpenDP's is a secure source too
    parameters = lc.distribution("B", m=2**32, t=2 * tau + 1, lam=rate).parameters
    return {
        "discrete Laplace": samplers.discrete_laplace(rate, randomness),
        "truncated discrete Laplace": samplers.truncated_discrete_laplace(rate, tau, randomness),
        "Polya(2/1000)": samplers.polya("2/1000", rate, randomness),
        "Polya(1/4)": samplers.polya("1/4", rate, randomness),
        "Bernoulli": samplers.bernoulli(rate / 3, randomness),
        "D": samplers.paper_d(parameters, randomness),
        "L": samplers.paper_l(parameters, randomness),
        "B": samplers.paper_b(parameters, randomness),
    }


def _opendp(scale: int) -> Timed:
    """One call for all the draws, which is OpenDP's quickest way."""
    dp.enable_features("contrib")
    space = dp.vector_domain(dp.atom_domain(T="i64")), dp.l1_distance(T="i64")
    mechanism, zeros = dp.m.make_laplace(*space, scale=float(scale)), [0] * DRAWS
    return _time(lambda: mechanism(zeros))


def _time(draw_all: Callable[[], list[int]]) -> Timed:
    seconds, draws = timed(draw_all, budget=0.1)
    return Timed(seconds, f"standard deviation {pstdev(draws):.3g}")


def _run_sum(rows: int) -> tuple[float, float]:
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.csv")
        with path.open("w") as file:
            file.writelines(f"{rng.random():.4f}\n" for _ in range(rows))
        command = LLRCHECK, "run", "sum", str(path), "--eps", "1", "-q", "1e-6"
        return timed(lambda: run(*command), budget=0, least=2).seconds, peak_megabytes(*command)
