"""The few residues that stand for all outcomes of two chosen pairs."""

from collections.abc import Callable
from functools import reduce
from operator import or_

from llrcheck.logic import (
    Term,
    all_of,
    as_term,
    equal,
    for_all,
    function,
    given,
    have,
    if_else,
    implies,
    maximum,
    minimum,
    substitute,
    within,
)
from llrcheck.logic.algebra import division_range, m, remainder, z
from llrcheck.logic.sequences import in_block

from ..definitions import PAIRS, SETTING, G, a, t, u, v, w, x1, x2, y1, y2
from .cases import BOUND, FLIPPED, TOP, below, between_ends, by_sides, c, mirrored, same_side
from .citing import at
from .curves import high, low
from .masses import PROBABILITY, b, from_side, side
from .masses import above as count

_sums = [remainder(x1 + x2, m), remainder(y1 + y2, m)]
_STARTS = [as_term(0), m, x1, x2, y1, y2, *_sums, *(each + 1 for each in _sums)]  # where a side can change
_X, _Y = side(b, x1, x2), side(b, y1, y2)
_below = below.at(k=_X[0], on=_X[1], k2=_Y[0], on2=_Y[1])
is_case = function(
    "is case",
    r"\mathrm{Case}(#b, #x1, #x2, #y1, #y2)",
    [m, b, x1, x2, y1, y2],
    reduce(or_, (within(b, start - 1, start) for start in _STARTS)) & ~all_of(*map(equal, _X, _Y)),
)
_CHOSEN = for_all(
    u, 0, m * t + m - 1, implies(is_case.at(b=remainder(u, m)), G(x1, x2)[u] <= c * G(y1, y2)[u])
)


def _stretch(first: Term, last: Term) -> Term:
    """From first to last no side changes, and both are ends."""
    return all_of(
        within(b, first, last),
        first >= 0,
        last <= m - 1,
        *((start <= first) | (start > last) for start in _STARTS),
        reduce(or_, (equal(start, first) for start in _STARTS)),
        reduce(or_, (equal(start, last + 1) for start in _STARTS)),
    )


def _extreme(better: Callable[[Term, Term], Term], terms: list[Term]) -> Term:
    """By halves, since a solver is given each argument of a minimum or maximum twice."""
    half = len(terms) // 2
    return better(_extreme(better, terms[:half]), _extreme(better, terms[half:])) if half else terms[0]


_LETTERS = [m, b, x1, x2, y1, y2]
_first = function("first", "", _LETTERS, _extreme(maximum, [if_else(s <= b, s, 0) for s in _STARTS]))
_last = function("last", "", _LETTERS, _extreme(minimum, [if_else(s > b, s, m) for s in _STARTS]) - 1)
with given(within(b, 0, m - 1)):
    _found = have("", _stretch(_first.at(), _last.at()), [_first, _last])

with given(*SETTING, PROBABILITY, c >= 1, *PAIRS):
    with given(_CHOSEN):
        with given(within(b, 0, m - 1), within(w, 0, t)):
            _outcome = b + w * m
            _at_case = have(
                "",
                implies(is_case.at(), _below),
                [
                    at(from_side, z=_outcome),
                    at(from_side, x1=y1, x2=y2, z=_outcome),
                    at(in_block, i=w, j=b),
                    below,
                    have("", within(_outcome, 0, m * t + m - 1)),
                ],
            )
            with given(_stretch(low, high)):
                _in_stretch = have(
                    "Each stretch of residues on which no side changes is settled",
                    _below,
                    [
                        at(_at_case, b=low),
                        at(_at_case, b=high),
                        is_case,
                        count,
                        at(between_ends, k=_X[0], on=_X[1], k2=_Y[0], on2=_Y[1]),
                        at(same_side, k=_X[0], on=_X[1]),
                    ],
                    "its two ends are cases, unless the two pairs are on the same side",
                )
        with given(v <= t):
            _chosen_half = have(
                "So a chosen pair is bounded for v up to t",
                BOUND,
                [
                    at(_found, b=a),
                    at(_in_stretch, b=a, w=v, low=_first.at(b=a), high=_last.at(b=a)),
                    at(by_sides),
                    division_range(z=z),
                ],
            )
    with given(_CHOSEN, substitute(_CHOSEN, {name: m - 1 - name for name in (x1, x2, y1, y2)})):
        one_pair = have(
            "The other outcomes are those of the mirrored pair",
            BOUND,
            [at(_chosen_half), at(_chosen_half, **FLIPPED, z=TOP - z), at(mirrored)],
        )
