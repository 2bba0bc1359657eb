"""The few cases that stand for all inputs and outcomes."""

from collections.abc import Callable
from functools import reduce
from operator import or_

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    equal,
    for_all,
    function,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    variable,
    within,
)
from llrcheck.logic.algebra import division, division_range, division_unique, lam, m, quotient, z
from llrcheck.logic.convolution import convolution_empty

from ..definitions import LL, PAIRS, SAME_SUM, SETTING, G, a, p, t, v, w, x1, x2, y1, y2
from .citing import at
from .curves import high, low
from .masses import PROBABILITY, M, b, carry, from_side, k, mass, mass_sign, on, peak, share, side
from .masses import above as count
from .outcomes import reflection

c, k2, on2 = real("c", samples=(2,)), integer("k2", "k'"), variable("on2", Sort.BOOL, r"\mathrm{on}'")
ON = all_of()
OFF = ~ON
# Each case is (the least m that has it, a, k, k′, on).
CASES: list[tuple[int, Operand, int, int, Term]] = [
    (2, 0, 0, 2, ON),
    (2, m - 2, 0, 2, ON),
    (3, m - 2, 0, 1, OFF),
    (3, 0, 1, 2, OFF),
    (4, 1, 0, 2, OFF),
    (4, m - 3, 0, 2, OFF),
]

# Named, so that the solver sees no product in a split into cases.
below = function("below", "", [m, t, lam, p, c, b, k, on, k2, on2, w], M(b, k, on) <= c * M(b, k2, on2))


def close(residue: Operand, one: Operand, other: Operand, on_it: Term) -> Term:
    """At w, each mass of a case is at most c times the other."""
    there, back = (
        below.at(b=residue, k=i, k2=j, on=on_it, on2=on_it) for i, j in [(one, other), (other, one)]
    )
    return there & back


X, Y, U = real("X"), real("Y"), real("U")
with given(within(b, low, high), *(X + U * end <= c * (Y + U * end) for end in (low, high))):
    _on_a_line = have(
        "",
        X + U * b <= c * (Y + U * b),
        have("", ((c - 1) * U * (b - low) >= 0) | ((c - 1) * U * (b - high) >= 0)),
    )
_rate = function("rate", "", [m, t, lam, p, w], share**2 * (LL[w] - LL[w - 1]))
_at_zero = {"X": M(0, k, on), "Y": M(0, k2, on2), "U": _rate.at()}

with given(*SETTING):
    _linear = have("", equal(mass.at(), M(0, k, on) + _rate.at() * b), [mass, _rate])
    _line = have(
        "",
        equal(below.at(), M(0, k, on) + _rate.at() * b <= c * (M(0, k2, on2) + _rate.at() * b)),
        [below, at(_linear), at(_linear, k=k2, on=on2)],
    )
    with given(within(b, low, high), below.at(b=low), below.at(b=high)):
        between_ends = have(
            "The ends of a range of residues stand for all of it",
            below.at(),
            [*(at(_line, b=end) for end in (low, b, high)), at(_on_a_line, **_at_zero)],
            "c times one mass, less the other, is linear in the residue",
        )
    with given(PROBABILITY, c >= 1, within(b, 0, m - 1)):
        with given(within(k, 0, 2)):
            same_side = have("Equal sides give equal masses", below.at(k2=k, on2=on), [below, at(mass_sign)])
        _off = {(i, j): below.at(k=i, k2=j, on=OFF, on2=OFF) for i in range(3) for j in range(3)}
        with given(_off[0, 2], _off[2, 0]):
            _halfway = have("", equal(2 * M(b, 1, OFF), M(b, 0, OFF) + M(b, 2, OFF)), [mass, peak])
            _mean = have(
                "One input above the residue needs no test where none and both have one",
                all_of(_off[0, 1], _off[1, 0], _off[1, 2], _off[2, 1]),
                [*(at(same_side, k=i, on=OFF) for i in (0, 2)), at(_halfway), below],
                "its mass is the mean of theirs",
            )


def _occurs(above: Term, on_it: Term, residue: Term) -> Term:
    ends = [
        equal(above, 0) & (residue >= 1),
        equal(above, 1) & (residue <= m - 2),
        equal(above, 2) & (residue <= m - 3),
    ]
    return if_else(on_it, equal(above, 0) | (equal(above, 2) & (residue <= m - 2)), reduce(or_, ends))


def each_case(claim: Callable[[int, Operand, int, int, Term], Term]) -> list[Term]:
    """A claim of each case that m has, given its number, a, k, k′ and on."""
    return [
        claim(number, *case[1:]) if case[0] == 2 else implies(m >= case[0], claim(number, *case[1:]))
        for number, case in enumerate(CASES)
    ]


_AT_W = each_case(lambda _, *case: close(*case))
_LISTED = each_case(lambda _, *case: for_all(w, 0, t, close(*case)))
_X, _Y = side(a, x1, x2), side(a, y1, y2)
TOP = 2 * (m * t + m - 1)
FLIPPED = {name.data.name: m - 1 - name for name in (x1, x2, y1, y2)}
BOUND = G(x1, x2)[z] <= c * G(y1, y2)[z]
_below_at_z = below.at(b=a, k=_X[0], on=_X[1], k2=_Y[0], on2=_Y[1], w=v)

with given(*SETTING, *PAIRS):
    with given((z < 0) | _below_at_z):
        by_sides = have("", BOUND, [at(from_side), at(from_side, x1=y1, x2=y2), below, convolution_empty])
    with given(v > t):
        _lower = have(
            "",
            quotient(TOP - z, m) <= t,
            [
                division(z=z),
                division_unique(z=TOP - z, v=2 * t + 1 - v, r=m - 2 - a),
                division_unique(z=TOP - z, v=2 * t - v, r=m - 1),
            ],
        )
    mirrored = have(
        "Mirroring the inputs takes the outcomes past t to those up to t",
        equal(BOUND, G(m - 1 - x1, m - 1 - x2)[TOP - z] <= c * G(m - 1 - y1, m - 1 - y2)[TOP - z])
        & implies(v > t, quotient(TOP - z, m) <= t),
        [at(reflection), at(reflection, x1=y1, x2=y2), at(_lower)],
    )

with given(*SETTING, PROBABILITY, c >= 1):
    with given(*_AT_W, within(b, 0, m - 1), _occurs(k, on, b), _occurs(k2, on, b)):
        _ranges = [(ON, 0, m - 2), (OFF, 1, m - 3)]
        _any_sides = have(
            "The listed cases bound every two sides that occur",
            below.at(on2=on),
            [
                *(
                    at(between_ends, low=i, high=j, on=at_, on2=at_, k=n, k2=2 - n)
                    for at_, i, j in _ranges
                    for n in (0, 2)
                ),
                at(_mean),
                at(same_side),
            ],
            "k = 0 meets k = 2 for b from 0 to m − 2 if the sums are on b, and else from 1 to m − 3",
        )
    with given(*_LISTED, *PAIRS, SAME_SUM):
        _carries = [at(carry), at(carry, x1=y1, x2=y2), division_range(z=z)]
        _sides = have("Only these sides occur", _occurs(*_X, a) & _occurs(*_Y, a), [*_carries, count])
        with given(v <= t):
            _lower_half = have(
                "So the bound holds for v up to t",
                BOUND,
                [
                    at(_sides),
                    at(_any_sides, b=a, w=v, k=_X[0], k2=_Y[0], on=_X[1]),
                    at(by_sides),
                    division_range(z=z),
                ],
            )
        _flipped_carries = [
            at(carry, x1=m - 1 - one, x2=m - 1 - other) for one, other in [(x1, x2), (y1, y2)]
        ]
        all_pairs = have(
            "The other outcomes are their mirror images",
            BOUND,
            [
                at(_lower_half),
                at(_lower_half, **FLIPPED, z=TOP - z),
                at(mirrored),
                *_carries,
                *_flipped_carries,
            ],
            "mirroring keeps the two sums equal mod m",
        )
