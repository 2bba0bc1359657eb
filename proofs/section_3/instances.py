"""Where the statements of Section 3 are evaluated, and how their ties are settled."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import llrcheck as lc
from llrcheck.claims import Statement
from llrcheck.logic import Term, holds
from llrcheck.logic.algebra import m, z
from llrcheck.logic.convolution import convolution

from .definitions import (
    NOTATION,
    blanket,
    laplace,
    mirrored,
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


def with_least_t(condition: Term, values: Mapping[Term, Any]) -> Mapping[Term, Any]:
    """The values, with the least odd t that meets the condition."""
    odd = range(1, 10**6, 2)
    return {**values, t: odd[bisect_left(odd, True, key=lambda k: holds(condition, {**values, t: k}))]}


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
