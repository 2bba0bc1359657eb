"""Bounds from below, on the distance and on t.

A distance of at most ε keeps E exp(a·output) within a factor e^ε between any two inputs, for every real a.
"""

import math
from fractions import Fraction

from flint import arb

from ...exact.balls import ball, ends, precision
from ..parameters import Parameters
from ..targets import Target
from .plan import most_carries
from .planner import centre

_GOLDEN = (math.sqrt(5) - 1) / 2


def distance_below(parameters: Parameters, n: int) -> arb:
    """For n ≥ 2 users and 0 < p < 1, at the current precision."""
    m, h, odds = parameters.m, parameters.half, ball((1 - parameters.p) / parameters.p)
    # At outcome 0, only a user whose input is 0 can have drawn from D. Ones modulo 2 must be even in number.
    nonzero = n - n % 2 if m == 2 else n
    best = (nonzero * (m * odds * (parameters.lam.ball() * (1 - h)).exp()).log1p()).lower()
    for sign in (1, -1):
        low, high = -4.0, math.log(4 * centre(parameters.p) + 40)  # the range of ln |a·m·h|

        def at(place: float, sign: int = sign) -> arb:
            gap = abs(_moment_gap(parameters, n, arb(sign * math.exp(place)) / (m * h)))
            return gap.lower() if gap.is_finite() else arb(0)

        inner = low + _GOLDEN * (high - low)
        value = at(inner)
        while abs(high - low) > 1e-3:
            probe = low + high - inner
            if (found := at(probe)) > value:
                inner, probe, value = probe, inner, found
            low, high = (probe, high) if probe < inner else (low, probe)
        best = best.max(value)
    return best


def _moment_gap(parameters: Parameters, n: int, a: arb) -> arb:
    """ln E exp(a·output) for the inputs (b, m-1, ..., m-1) of sum 0 mod m, less that for zeros."""
    m, t, h, lam, u = parameters.m, parameters.t, parameters.half, parameters.lam.ball(), a * parameters.m

    def run(step: arb, length: int = h) -> arb:
        return (step * length).expm1() / step.expm1()

    inwards, outwards = run(-u - lam), run(u - lam)
    of_d = (u * (h - 1)).exp() * inwards + (u * h).exp() * outwards
    of_b = (outwards + (u * t).exp() * inwards) * run(a, m) / m
    share = 1 / (1 + ball(parameters.p / (1 - parameters.p)) * of_b / of_d)
    rest, first = ((share * (a * x).expm1()).log1p() for x in (m - 1, (n - 1) % m))
    return (n - 1) * rest + first


def least_length(m: int, p: Fraction, target: Target) -> int:
    """No smaller t meets the target's ε at this p, whatever D on 0..t and B on 0..m(t+1)-1 are."""
    if p == 1:
        return 1
    with precision(600):
        odds = ball((1 - p) / p)
        x = (1 + ((2 * odds + 1) / arb(1).exp()).lambertw()).mid()  # any x > 0 is valid, and this is the best
        carries = most_carries(target.n, m) * target.dimension
        length = 2 * carries / target.eps.ball() * x / (1 + (x.exp() + 1) / (2 * odds)) - 2
        return max(1, math.ceil(ends(length)[0]))
