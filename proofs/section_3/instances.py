"""Where the statements of Section 3 are evaluated, and how their ties are settled."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Any

import llrcheck as lc
from llrcheck.claims import Statement, grid
from llrcheck.logic import Term, holds
from llrcheck.logic.algebra import lam, m, z
from llrcheck.logic.convolution import convolution

from .definitions import (
    LONG_FOR_ALPHA,
    LONG_FOR_BETA,
    NOTATION,
    blanket,
    laplace,
    mirrored,
    p,
    randomizer,
    strided,
    t,
    u,
    w,
    x,
    x1,
    x2,
    y,
    y1,
    y2,
)

Instances = list[Mapping[Term, Any]]


def fractions(text: str) -> list[Fraction]:
    return [Fraction(number) for number in text.split()]


# m, λ and p: each of λ and p near 0 and near 1, 1/λ whole and not, and m from 2 up.
_CHOICES = [
    *product([2], fractions("1/2 99/100 3/4 2/5 1/3 1/4"), fractions("1/10 1e-6 1/100 1/2 999/1000")),
    *product([3], fractions("1/2 0.999999 2/3"), fractions("1/10 1/1000 1/2 99/100")),
    *product([4], fractions("99/100 3/5"), fractions("1/10 9/10")),
    *product([5], fractions("99/100"), fractions("1/100 1/2")),
    *product([2], fractions("9/10 3/5"), fractions("1e-4 1/50 1/5 4/5")),
    (2, Fraction(1, 20), Fraction(1, 2)),
    (2, Fraction(1, 100), Fraction(99, 100)),
]


def with_least_t(condition: Term, values: Mapping[Term, Any]) -> Mapping[Term, Any]:
    """The values, with the least odd t that meets the condition."""
    odd = range(1, 10**6, 2)
    return {**values, t: odd[bisect_left(odd, True, key=lambda k: holds(condition, {**values, t: k}))]}


@cache
def _at_threshold(condition: Term) -> Instances:
    return [with_least_t(condition, dict(zip((m, lam, p), choice, strict=True))) for choice in _CHOICES]


least_for_alpha, least_for_beta = (
    partial(_at_threshold, LONG_FOR_ALPHA),
    partial(_at_threshold, LONG_FOR_BETA),
)

_RATES = fractions("1/2 999/1000 2/7 1/20 1/1000")
# For statements that hold for every odd t, of which the least is 1.
ANY_T = grid({m: (2, 3, 4), t: (1, 3, 7, 21), lam: _RATES, p: fractions("1/10")})
SHORT_MIXTURES = grid({m: (2, 3), t: (1, 3, 7), lam: _RATES, p: fractions("1/1000 999/1000")})
LENGTHS_AND_RATES = grid({t: (1, 3, 5, 7, 9, 11, 15, 21, 31, 41), lam: [*_RATES, Fraction(3, 4)]})
RATES = grid({lam: [*(Fraction(k, 50) for k in range(1, 50)), *fractions("1e-3 1e-9 0.999 0.999999999")]})


def any_t_and_least() -> Instances:
    return [*ANY_T, *least_for_alpha()]


@dataclass(frozen=True)
class _Masses:
    """Exact masses from the library, for a tie that balls of the definitions cannot settle."""

    distribution: lc.Distribution

    def __call__(self, outcome: int) -> lc.Exact:
        return self.distribution.mass(outcome)


def _named(name: str, m: int, t: int, lam: Any, *inputs: int, p: Any = None) -> _Masses:
    return _Masses(lc.distribution(name, m, t, lam=lam, p=p, inputs=inputs))


def _convolved(first: Any, second: Any) -> _Masses:
    return _Masses(first.entry.distribution.convolve(second.entry.distribution))


statement = partial(
    Statement,
    notation=NOTATION,
    # Every outcome and index, and a little beyond at both ends.
    ranges={
        **dict.fromkeys((x, y, x1, x2, y1, y2), (0, m - 1)),
        u: (-1, t + 1),
        w: (-2, 2 * t + 2),
        z: (-1, 2 * m * (t + 1)),
    },
    shortcuts={
        laplace.symbol: partial(_named, "D", 2),
        mirrored.symbol: partial(_named, "L", 2),
        strided.symbol: partial(_named, "D_x"),
        blanket.symbol: partial(_named, "B"),
        randomizer.symbol: lambda m, t, lam, p, x: _named("R", m, t, lam, x, p=p),
        convolution.symbol: _convolved,
    },
)
