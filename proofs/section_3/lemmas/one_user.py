"""Each R(x) is a distribution, and is on the residue of x but for a chance of at most p."""

from llrcheck.logic import (
    Operand,
    Term,
    chain,
    equal,
    given,
    have,
    if_else,
    integer,
    maximum,
    sequence,
    sum_over,
    termwise,
)
from llrcheck.logic.algebra import j, m, remainder, z
from llrcheck.logic.sequences import in_block, in_blocks
from llrcheck.logic.sums import F, i, total_is_sum

from ..definitions import (
    MIXTURE,
    SETTING,
    SHAPE,
    B,
    D,
    Dx,
    L,
    R,
    Z,
    blanket,
    h,
    inputs,
    laplace,
    mirrored,
    normaliser,
    p,
    randomizer,
    strided,
    t,
    weight,
    x,
)
from .masses import D_mass, L_mass, Z_positive

N, blocks = integer("N"), integer("blocks", "b")
wrong = sequence("wrong", r"\mathrm{Off}_{#x}(#F)", [m, F, x], z, if_else(equal(remainder(z, m), x), 0, F[z]))


def mass(masses: Term, last: Operand = N) -> Term:
    """The chance of a count from 0 to `last`."""
    return sum_over(i, 0, last, masses[i])


with given(*SHAPE, using=Z_positive):
    D_total = (
        chain(mass(D, t), "D sums to 1")
        .equals(sum_over(i, 0, t, weight.at()[i]) / Z, by=termwise(laplace))
        .equals(1, "Z is the sum of the weights", by=[normaliser, total_is_sum])
    )
    _lower = have("", equal(mass(L, h - 1), mass(D, h - 1)), termwise(mirrored, at=h - 1 - i))
    _upper = have(
        "", equal(sum_over(i, h, t, L[i]), sum_over(i, h, t, D[i])), termwise(L_mass, D_mass, at=h + t - i)
    )
    L_total = (
        chain(mass(L, t), "L sums to 1")
        .equals(mass(D, t), "each half of L is that half of D, backwards", by=[_lower, _upper])
        .equals(1, by=D_total)
    )

ONE_USER = [*SETTING, *MIXTURE, *inputs(x)]
_last = blocks * m - 1
with given(*ONE_USER):
    _parts = have("", (Dx(x)[z] >= 0) & (B[z] >= 0), [strided, blanket, D_mass, L_mass])
    R_nonnegative = have("", R(x)[z] >= 0, [randomizer, _parts])

    with given(blocks > t):
        _Dx_total = (
            chain(mass(Dx(x), _last))
            .equals(sum_over(i, 0, blocks - 1, sum_over(j, 0, m - 1, Dx(x)[j + i * m])), by=in_blocks)
            .equals(
                sum_over(i, 0, blocks - 1, sum_over(j, x, x, D[i])), by=termwise(termwise(strided, in_block))
            )
            .equals(mass(D, t), by=termwise(D_mass))
            .equals(1, by=D_total)
        )
        _B_total = (
            chain(mass(B, _last))
            .equals(sum_over(i, 0, blocks - 1, sum_over(j, 0, m - 1, B[j + i * m])), by=in_blocks)
            .equals(
                sum_over(i, 0, blocks - 1, sum_over(j, 0, m - 1, L[i] / m)),
                by=termwise(termwise(blanket, in_block)),
            )
            .equals(mass(L, t), by=termwise(L_mass))
            .equals(1, by=L_total)
        )
        R_total = (
            chain(mass(R(x), _last), "R(x) sums to 1")
            .equals((1 - p) * mass(Dx(x), _last) + p * mass(B, _last), by=termwise(randomizer))
            .equals(
                1,
                "in blocks of m counts, the first sum is that of D and the second that of L",
                [_Dx_total, _B_total],
            )
        )

    _enough = maximum(N, t) + 1
    _beyond = have("", _enough * m - 1 >= N)
    R_at_most_one = (
        chain(mass(R(x)))
        .at_most(mass(R(x), _enough * m - 1), by=termwise(R_nonnegative, _beyond))
        .equals(1, by=R_total(blocks=_enough))
    )
    seldom_off = (
        chain(mass(wrong(m, R(x), x)), "One user is off the input's residue with a chance of at most p")
        .at_most(
            p * mass(B, _enough * m - 1),
            "only a draw from B can be off it",
            by=termwise(wrong, randomizer, _parts, strided, _beyond),
        )
        .equals(p, "B sums to 1", by=_B_total(blocks=_enough))
    )
    one_user = have(
        "One user's masses sum to at most 1, and at most p is off the residue",
        (mass(R(x)) <= 1) & (mass(wrong(m, R(x), x)) <= p),
        [R_at_most_one, seldom_off],
    )
