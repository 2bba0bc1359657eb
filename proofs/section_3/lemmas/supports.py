"""Distributions on finitely many counts, and their convolutions."""

from llrcheck.logic import (
    Operand,
    Term,
    all_of,
    chain,
    equal,
    for_all,
    given,
    have,
    integer,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import z
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.convolution_laws import N, not_negative, total_mass
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i


def ends_at(masses: Term, last: Operand) -> Term:
    """Up to N, these are masses that add up to at most 1, and there is none past `last`."""
    return all_of(
        nonnegative(masses, N),
        sum_over(i, 0, N, masses[i]) <= 1,
        for_all(i, last + 1, N, equal(masses[i], 0)),
    )


_a, _b, _FG = integer("a"), integer("b"), convolution(F, G)
with given(_a >= 0, _b >= 0, ends_at(F, _a), ends_at(G, _b)):
    with given(within(z, 0, N)):
        _not_negative = have("", _FG[z] >= 0, not_negative)
        with given(z > _a + _b):
            _too_many = (
                chain(_FG[z])
                .equals(sum_over(i, 0, z, F[i] * G[z - i]), by=convolution_sum)
                .equals(0, by=termwise())
            )
    _mass = (
        chain(sum_over(i, 0, N, _FG[i]))
        .at_most(sum_over(i, 0, N, G[i]) * sum_over(i, 0, N, F[i]), by=total_mass)
        .at_most(1, by=have("", sum_over(i, 0, N, F[i]) >= 0, termwise()))
    )
    ends_add = have(
        "Adding independent counts adds their largest values",
        ends_at(_FG, _a + _b),
        [_not_negative, _mass, _too_many],
    )
