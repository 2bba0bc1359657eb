"""A short t at which the direct bound meets a target, for every count of honest users."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from ...exact.balls import ball, ends, precision
from ...exact.enclosure import rounded
from ...exact.exponent import Exponent
from ..parameters import Parameters
from ..targets import Target
from .coefficients import short
from .distance import Planned, planned
from .plan import most_carries
from .planner import centre

STEPS = 20  # evaluations, at most

_LEAST_HALF = 4
_SPARE = Fraction(1, 2000)  # of ε. Plans for nearby counts differ a little, and all should meet the target.
_STRIDE = 1.1  # between the values of λh that are tried


def shortest(
    m: int, p: Fraction, target: Target, step: Callable[[], None]
) -> tuple[Parameters, Planned] | None:
    """At a fixed λh the bound is about in proportion to 1/h. So λh is chosen first, and then h."""
    n = target.n
    with precision(100):
        allowed = ends(target.eps.ball() / target.dimension)[0] * (1 - _SPARE)
        cliff = float(
            (ball(n * m / (p * allowed))).log()
        )  # with a smaller λh, outcome 0 alone costs too much

    def parameters(h: int, lam: Fraction) -> Parameters:
        return Parameters(m, 2 * h - 1, Exponent.of(lam), p)

    def evaluate(h: int, lam: Fraction, every_count: bool = False) -> Planned | None:
        step()
        return planned(parameters(h, lam), n, every_count)

    slope = centre(p)
    h = max(_LEAST_HALF, math.ceil(most_carries(n, m) * Fraction(slope) / allowed))
    start = max(cliff + 6, 2 * slope, min((2 * slope * n) ** (1 / 3), 30 * slope))

    def rate(rung: int, half: int) -> Fraction:
        return short(start * _STRIDE**rung / half, 3)

    @cache
    def cost(rung: int) -> Fraction | float:
        found = evaluate(h, rate(rung, h))
        return found.at_most if found else math.inf

    rung = 0
    for direction in (-1, 1):
        while cost.cache_info().currsize < STEPS // 2 and cost(rung + direction) < cost(rung) * (1 - _SPARE):
            rung += direction
    if cost(rung) == math.inf:
        return None
    h = max(_LEAST_HALF, math.ceil(h * Fraction(cost(rung)) / allowed))
    lam, best, fails = rate(rung, h), None, _LEAST_HALF - 1
    for _ in range(STEPS // 2 - 1):
        if not (found := evaluate(h, lam, every_count=True)):
            break
        if found.at_most <= allowed:
            best = parameters(h, lam), found
            if found.at_most > allowed * (1 - 2 * _SPARE):
                break
        else:
            fails = h
        aim = math.ceil(h * rounded(found.at_most / allowed * (1 + _SPARE / 2), 12, up=True))
        if best and fails + 1 >= best[0].half:
            break
        before, h = h, max(fails + 1, min(aim, best[0].half - 1) if best else aim)
        if abs(h - before) > before / 50:
            lam = rate(rung, h)
    return best
