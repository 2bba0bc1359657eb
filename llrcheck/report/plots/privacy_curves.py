"""The privacy profile and the trade-off curve of a mechanism's worst neighbours.

Each is drawn from a few certified points, on the side of less privacy, so that no point of a line flatters.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from ...exact.enclosure import Enclosure
from ...exact.errors import Undecided
from ...privacy.comparison import Comparison, lost_mass
from ...privacy.mechanism import Mechanism, worst
from .chart import Chart, Series

_STEPS = 32
_LEAST_DELTA = Fraction(1, 10**12)
_ALPHAS = sorted(
    {Fraction(k, _STEPS) for k in range(_STEPS + 1)} | {Fraction(1, 2**k) for k in range(6, 20, 2)}
)


def profile_chart(mechanism: Mechanism, direction: str | None, title: str) -> Chart:
    """δ(ε), until δ is 1e-12 above its floor. δ only falls, so each point bounds it until the next."""
    floor = worst(mechanism, lost_mass, direction).upper
    last = worst(mechanism, Comparison.epsilon, min(floor + max(_LEAST_DELTA, floor / 1000), 1), direction)
    end = Fraction(last.upper) if 0 < last.upper < math.inf else Fraction(1)
    places = [Fraction(f"{float(end * k / _STEPS):.4g}") for k in range(_STEPS + 1)]
    found = _at(places, lambda eps: worst(mechanism, Comparison.delta, eps, direction))
    points = [(eps, max(float(delta.upper), 1e-300)) for eps, delta in found if delta.upper]
    zeros = [eps for eps, delta in found if not delta.upper]
    ends = [*(eps for eps, _ in points[1:]), *zeros[:1]]
    stairs = [(x, y) for (eps, y), stop in zip(points, ends, strict=False) for x in (eps, stop)]
    series = [Series("certified points", points, "dots"), Series("δ is at most this", stairs, "dashed")]
    x_label = "ε" + (f"; δ is 0 from {zeros[0]:g} on" if zeros else "")
    return Chart(f"The privacy profile{title}", x_label, "δ", series, log_y=bool(points))


def tradeoff_chart(mechanism: Mechanism, direction: str | None, title: str) -> Chart:
    """β(α). It only falls, so each point bounds it back to the one before."""
    found = _at(_ALPHAS, lambda alpha: worst(mechanism, Comparison.tradeoff, alpha, direction))
    points = [(alpha, float(miss.lower)) for alpha, miss in found]
    stairs = [(x, y) for (start, _), (alpha, y) in pairwise(points) for x in (start, alpha)]
    series = [
        Series("certified points", points, "dots"),
        Series("β is at least this", stairs, "dashed"),
        Series("perfect privacy", [(0, 1), (1, 0)], "dashed"),
    ]
    return Chart(f"The trade-off curve{title}", "type I error α", "least type II error β", series)


def _at(places: Sequence[Fraction], value: Callable[[Fraction], Enclosure]) -> list[tuple[float, Enclosure]]:
    found = []
    for place in places:
        with suppress(Undecided):
            found.append((float(place), value(place)))
    return found
