"""The worst case over all pairs, beside peers that compute one pair from dense tables, in up to 5 GB."""

import os
import sys
import time
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb, arb_poly, ctx
from scipy.signal import fftconvolve

import llrcheck as lc

from .processes import LLRCHECK, peak_megabytes, run
from .timing import Ratio, Timed, timed

SMALL = (11, 1949, "1/40", "1/1000")
MEDIUM = (31, 7125, "1/120", "1/3000")
LARGE = (101, 28517, "1/400", "1/10000")
BILLION = (1000000001, 929703711363, "1/4000000000", "1e-11")
PEER_BITS = 128  # for about the 30 digits that llrcheck gives

Instance = tuple[int, int, str, str]


def ours(instance: Instance) -> Timed:
    m, t, lam, p = instance
    result = timed(lambda: lc.worst_case(m, t, lam=lam, p=p).llr)
    return Timed(result.seconds, result.answer.text(20))


def worst_pair(instance: Instance) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The peers are told which pair is worst, so that the answers can be compared."""
    m, t, lam, p = instance
    witness = lc.worst_case(m, t, lam=lam, p=p).witness
    return witness.inputs, witness.against


def dense_balls(instance: Instance) -> Timed:
    """Only the two products are timed: building the tables and scanning the ratios would add to them."""
    m, t, lam, p = instance
    with ctx.workprec(PEER_BITS):
        rate, weight = (arb(value.numerator) / value.denominator for value in map(Fraction, (lam, p)))
        run_down = [(-rate * u).exp() for u in range((t + 1) // 2)]
        total = 2 * sum(run_down)
        honest = [(1 - weight) * mass / total for mass in run_down[::-1] + run_down]
        blanket = [weight * mass / (total * m) for mass in run_down + run_down[::-1]]

        def randomizer(x: int) -> arb_poly:
            masses = [mass for mass in blanket for _ in range(m)]
            masses[x::m] = [one + other for one, other in zip(honest, blanket, strict=True)]
            return arb_poly(masses)

        seconds, tables = 0.0, []
        for pair in worst_pair(instance):
            first, second = map(randomizer, pair)
            start = time.perf_counter()
            tables.append(first * second)
            seconds += time.perf_counter() - start
        largest = arb(1)
        for z in range(tables[0].length()):
            ratio = tables[0][z] / tables[1][z]
            largest = largest.max(ratio).max(1 / ratio)
        return Timed(seconds, largest.log().str(20))


def dense_floats(instance: Instance) -> Timed:
    """Again only the two convolutions are timed."""
    m, t, lam, p = instance
    run_down = np.exp(-float(Fraction(lam)) * np.arange((t + 1) // 2))
    run_down /= 2 * run_down.sum()
    weight = float(Fraction(p))

    def randomizer(x: int) -> np.ndarray:
        masses = np.repeat(np.concatenate([run_down, run_down[::-1]]), m) * weight / m
        masses[x::m] += (1 - weight) * np.concatenate([run_down[::-1], run_down])
        return masses

    pairs = [[randomizer(x) for x in pair] for pair in worst_pair(instance)]
    result = timed(lambda: [fftconvolve(*pair) for pair in pairs])
    with np.errstate(all="ignore"):
        return Timed(result.seconds, np.nanmax(np.abs(np.log(np.divide(*result.answer)))))


def measure() -> Iterator[Ratio]:
    for name, peer, instance, target in (
        ("a dense arb_poly product", dense_balls, MEDIUM, 200),
        ("a dense arb_poly product", dense_balls, LARGE, 3000),
        ("SciPy's fftconvolve", dense_floats, LARGE, 50),
    ):
        theirs, mine = peer(instance), ours(instance)
        sides: dict[str, object] = {"llrcheck, all pairs": mine, "the peer, one pair": theirs}
        yield Ratio(f"speed-up over {name} at {instance}", theirs.seconds / mine.seconds, sides, target)

    billion, small = ours(BILLION), ours(SMALL)
    sides = {str(BILLION): billion, str(SMALL): small}
    yield Ratio("a billion users' time, over ten users'", billion.seconds / small.seconds, sides, at_most=4)

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or llrcheck alone is compiled anew in every run
    check = (LLRCHECK, "check", "-m", str(BILLION[0]), "--lam", BILLION[2], "-p", BILLION[3])
    whole = timed(lambda: run(*check), budget=2)
    imports = timed(lambda: run(sys.executable, "-c", "import flint, click") or None, budget=2)
    sides = {"llrcheck check": whole, "import flint, click": imports}
    yield Ratio("a whole check, over its imports", whole.seconds / imports.seconds, sides, at_most=3)
    yield Ratio("a whole check's peak memory, in MB", peak_megabytes(*check), {}, at_most=100)
