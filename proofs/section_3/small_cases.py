"""Instances for the proved claims: enough to guard the definitions, and to refute each false variant."""

from fractions import Fraction
from functools import cache

from llrcheck.claims import grid
from llrcheck.logic import Term
from llrcheck.logic.algebra import lam, m

from .definitions import LONG_FOR_ALPHA, LONG_FOR_BETA, p, t
from .instances import Instances, fractions, with_least_t

RATES = grid({lam: fractions("1/1000 1/5 1/2 999/1000")})
# For claims that hold for every odd t, of which the least is 1.
SHAPES = grid({t: (1, 3, 9), lam: fractions("2/7 999/1000")})
SHORT = [
    {m: modulus, t: length, lam: Fraction(rate), p: Fraction(1, 10)}
    for modulus, length, rate in [(2, 1, "1/2"), (2, 7, "2/7"), (3, 3, "999/1000"), (4, 1, "1/20")]
]


@cache
def _at_threshold(condition: Term) -> Instances:
    choices = [(2, "1/2", "1/10"), (2, "1/4", "999/1000"), (3, "99/100", "1/2")]
    return [
        with_least_t(condition, {m: modulus, lam: Fraction(rate), p: Fraction(weight)})
        for modulus, rate, weight in choices
    ]


def long_for_alpha() -> Instances:
    return _at_threshold(LONG_FOR_ALPHA)


def long_for_beta() -> Instances:
    return _at_threshold(LONG_FOR_BETA)
