"""α, β, δ and G at an outcome z = a + v·m, in terms of D*D, D*L and L*L."""

from llrcheck.logic import (
    Chain,
    Step,
    Term,
    chain,
    equal,
    given,
    have,
    if_else,
    implies,
    sequence_of,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import (
    division,
    division_difference,
    division_range,
    division_unique,
    equal_products,
    j,
    m,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution_commutes, convolution_sum
from llrcheck.logic.sequences import in_block, in_blocks

from ..definitions import (
    CARRIED,
    DD,
    DL,
    LL,
    ON_RESIDUE,
    PAIRS,
    SETTING,
    B,
    D,
    Dx,
    G,
    L,
    R,
    a,
    alpha,
    alpha_prime,
    beta,
    blanket,
    delta,
    inputs,
    p,
    randomizer,
    s,
    strided,
    t,
    u,
    v,
    x,
    x1,
    x2,
)
from .convolutions import AS_SUM, ONE_TERM, window
from .masses import SIGNS, Z_positive

q = 1 - p
STEPS = quotient(z - x, m)


def mixed(both_D: Term, one_D: Term, both_B: Term) -> Term:
    """G, from its α, β + γ and δ."""
    return q * q * both_D + p * q * one_D + p * p * both_B


with given(m >= 2):
    blanket_mass = have("", equal(m * B[z], L[v]), blanket)
    steps_back = have(
        "",
        equal(quotient(z - u * m, m), v - u) & equal(remainder(z - u * m, m), a),
        [division(z=z), division_unique(z=z - u * m, v=v - u, r=a)],
    )
    with given(*inputs(x)):
        steps_from_input = have(
            "", equal(STEPS, if_else(x <= a, v, v - 1)), [division_difference(j=x), division_range]
        )
    with given(*inputs(x1, x2)):
        steps_from_sum = have(
            "",
            equal(ON_RESIDUE, equal(x1 + x2, a) | equal(x1 + x2, a + m))
            & implies(ON_RESIDUE, equal(s, if_else(equal(x1 + x2, a), v, v - 1))),
            [
                division_difference(j=x1 + x2),
                division_range,
                *(division_unique(z=x1 + x2, v=carry, r=x1 + x2 - carry * m) for carry in (0, 1)),
            ],
        )


def _in_blocks(first: Term, second: Term) -> Chain:
    """Entry z of a convolution, with the first factor's outcome written as j + u·m."""
    top, terms = (t + 1) * m - 1, sequence_of(u, first[u] * second[z - u])
    blocks = sum_over(u, 0, t, sum_over(j, 0, m - 1, first[j + u * m] * second[z - j - u * m]))
    return (
        window(first, second, top, z, _support)
        .equals(sum_over(u, 0, t, sum_over(j, 0, m - 1, terms[j + u * m])), by=in_blocks(F=terms, n=t + 1))
        .equals(blocks, by=termwise(termwise()))
    )


def _on_a_residue(value: Term, other: Term) -> Step:
    """In each block of m outcomes, only one has mass under D_x."""
    inside = other[z - j - u * m]
    block = (
        chain(sum_over(j, 0, m - 1, Dx(value)[j + u * m] * inside))
        .equals(sum_over(j, value, value, Dx(value)[j + u * m] * inside), by=termwise(_in_a_block))
        .equals(Dx(value)[value + u * m] * other[z - value - u * m])
        .equals(
            D[u] * other[z - value - u * m], by=have("", equal(Dx(value)[value + u * m], D[u]), _in_a_block)
        )
    )
    return _in_blocks(Dx(value), other).equals(
        sum_over(u, 0, t, D[u] * other[z - value - u * m]), by=termwise(block)
    )


_draws = [q * Dx(value)[at] + p * B[at] for value, at in ((x1, u), (x2, z - u))]
_two_draws = have(
    "",
    equal(R(x1)[u] * R(x2)[z - u], _draws[0] * _draws[1]),
    [randomizer, equal_products(R(x1)[u], R(x2)[z - u], *_draws)],
)

with given(*SETTING):
    with given(~within(z, 0, (t + 1) * m - 1)):
        _outside = have("", ~within(v, 0, t), division)
        _support = [
            have("", equal(each[z], 0), [strided, blanket, *SIGNS, _outside]).on(each[z])
            for each in (Dx(x), B)
        ]

    with given(*inputs(j)):
        _in_a_block = have("", equal(Dx(x)[j + u * m], if_else(equal(j, x), D[u], 0)), [strided, in_block])
        blanket_in_block = have("", equal(m * B[j + u * m], L[u]), [blanket_mass, in_block])
    _blanket_back = have("", equal(m * B[z - x - u * m], L[STEPS - u]), [blanket_mass, steps_back(z=z - x)])

    with given(*inputs(x1, x2)):
        _rest = z - x1 - u * m
        _second_draw = have(
            "",
            equal(Dx(x2)[_rest], if_else(ON_RESIDUE, D[s - u], 0)),
            [strided, steps_back(z=z - x1), division_difference(z=z - x1, j=x2), division_range],
        )
        _first_draw, _by_draw = sum_over(u, 0, t, D[u] * Dx(x2)[_rest]), _on_a_residue(x1, Dx(x2))
        with given(ON_RESIDUE):
            _hit = have("", equal(Dx(x2)[_rest], D[s - u]), _second_draw)
            _on = (
                chain(alpha, "Where z is x₁ + x₂ + s·m, α is the entry s of D*D")
                .equals(_first_draw, "the first user draws x₁ + u·m with the chance D[u]", _by_draw)
                .equals(
                    sum_over(u, 0, t, D[u] * D[s - u]),
                    "the second must then draw x₂ + (s − u)·m",
                    termwise(_hit),
                )
                .equals(DD[s], "that is the convolution", AS_SUM[DD])
            )
        with given(~ON_RESIDUE):
            _off = chain(alpha).equals(_first_draw, by=_by_draw).equals(0, by=termwise(_second_draw))
        alpha_by_steps = have(
            "At every other z, α is zero",
            equal(alpha, if_else(ON_RESIDUE, DD[s], 0)),
            [_on, _off],
            "each user adds a multiple of m to the input",
        )
        alpha_form = have(
            "",
            equal(alpha, if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))),
            [alpha_by_steps, steps_from_sum],
        )
        alpha_nonnegative = have("α is not negative", alpha >= 0, [alpha_by_steps, ONE_TERM[DD](j=0)])

        _pairs = [(Dx(x1), Dx(x2)), (Dx(x1), B), (B, Dx(x2)), (B, B)]
        _sums = [sum_over(u, 0, z, one[u] * other[z - u]) for one, other in _pairs]
        decomposition = (
            chain(G(x1, x2)[z], "G splits into four convolutions")
            .equals(sum_over(u, 0, z, R(x1)[u] * R(x2)[z - u]), by=convolution_sum)
            .equals(
                mixed(_sums[0], _sums[1] + _sums[2], _sums[3]),
                "each user draws from B with the chance p",
                termwise(_two_draws),
            )
            .equals(
                mixed(alpha, beta(x1) + beta(x2), delta),
                by=[convolution_commutes(F=B, G=Dx(x2)), convolution_sum, Z_positive],
            )
        )

    with given(*PAIRS, CARRIED):
        one_place_apart = have(
            "",
            if_else(
                ON_RESIDUE,
                equal(alpha, DD[s]) & equal(alpha_prime, DD[s - 1]),
                equal(alpha, 0) & equal(alpha_prime, 0),
            ),
            [alpha_by_steps, steps_back(z=z - (x1 + x2), u=1)],
        )

    with given(*inputs(x)):
        beta_by_steps = (
            chain(m * beta(x), "D_x * B is an entry of D*L, divided by m")
            .equals(
                m * sum_over(u, 0, t, D[u] * B[z - x - u * m]),
                "the first user draws x + u·m with the chance D[u]",
                _on_a_residue(x, B),
            )
            .equals(
                sum_over(u, 0, t, D[u] * L[STEPS - u]),
                "B spreads each mass of L evenly over m outcomes",
                termwise(_blanket_back),
            )
            .equals(DL[STEPS], by=AS_SUM[DL])
        )
        beta_form = have(
            "", equal(m * beta(x), DL[if_else(x <= a, v, v - 1)]), [beta_by_steps, steps_from_input]
        )
        beta_nonnegative = have("β is not negative", beta(x) >= 0, [beta_by_steps, ONE_TERM[DL](j=0)])

    with given(*inputs(j)):
        _square = (
            chain(m * m * B[j + u * m] * B[z - j - u * m])
            .equals(L[u] * (m * B[z - j - u * m]), by=blanket_in_block)
            .equals(L[u] * L[quotient(z - j, m) - u], by=_blanket_back(x=j))
            .equals(if_else(j <= a, L[u] * L[v - u], L[u] * L[v - 1 - u]), by=steps_from_input(x=j))
        )
    _block = (
        chain(m * m * sum_over(j, 0, m - 1, B[j + u * m] * B[z - j - u * m]))
        .equals(
            sum_over(j, 0, a, L[u] * L[v - u]) + sum_over(j, a + 1, m - 1, L[u] * L[v - 1 - u]),
            by=termwise(_square, division_range),
        )
        .equals((a + 1) * L[u] * L[v - u] + (m - 1 - a) * L[u] * L[v - 1 - u], by=division_range)
    )
    delta_form = (
        chain(m * m * delta, "δ blends two entries of L*L")
        .equals(
            m * m * sum_over(u, 0, t, sum_over(j, 0, m - 1, B[j + u * m] * B[z - j - u * m])),
            "write the first draw as j + u·m",
            _in_blocks(B, B),
        )
        .equals(
            (a + 1) * sum_over(u, 0, t, L[u] * L[v - u])
            + (m - 1 - a) * sum_over(u, 0, t, L[u] * L[v - 1 - u]),
            "B is L/m on each block; the second draw is in block v − u if j ≤ a, and else one lower",
            termwise(_block),
        )
        .equals((a + 1) * LL[v] + (m - 1 - a) * LL[v - 1], by=AS_SUM[LL])
    )
    _blend = [delta_form, division_range, ONE_TERM[LL](j=0)]
    delta_nonnegative = have("δ is not negative", delta >= 0, [have("", m * m * delta >= 0, _blend)])
    with given(a <= m - 2):
        delta_bounds = have(
            "Unless a is m − 1, m²δ is at least (L*L)[v] and (L*L)[v − 1]",
            (LL[v] <= m * m * delta) & (LL[v - 1] <= m * m * delta),
            _blend,
            "both weights are then at least 1",
        )
