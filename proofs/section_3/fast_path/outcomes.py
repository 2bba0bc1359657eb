"""G at one outcome, and at its mirror image."""

from fractions import Fraction

from llrcheck.logic import chain, equal, given, have, if_else, implies, sum_over, termwise
from llrcheck.logic.algebra import division, division_range, division_unique, lam, m, quotient, remainder, z
from llrcheck.logic.convolution import convolution_sum

from ..definitions import (
    DD,
    DL,
    LL,
    SETTING,
    B,
    Dx,
    G,
    R,
    a,
    alpha,
    beta,
    blanket,
    delta,
    inputs,
    p,
    randomizer,
    strided,
    t,
    u,
    v,
    x,
    x1,
    x2,
)
from ..instances import statement
from ..lemmas.masses import MASSES, symmetry
from ..lemmas.outcomes import alpha_form, beta_form, decomposition, delta_form
from .citing import at

_q, _top = 1 - p, m * t + m - 1
OWN = if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))
NOISE = DL[if_else(x1 <= a, v, v - 1)] + DL[if_else(x2 <= a, v, v - 1)]
BLEND = (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1]
_flipped = R(m - 1 - x1)[u] * R(m - 1 - x2)[2 * _top - z - u]

with given(*SETTING):
    with given(*inputs(x)):
        _image = have(
            "",
            equal(quotient(_top - z, m), t - v) & equal(remainder(_top - z, m), m - 1 - a),
            [division(z=z), division_unique(z=_top - z, v=t - v, r=m - 1 - a)],
        )
        _parts = have(
            "",
            equal(Dx(x)[z], Dx(m - 1 - x)[_top - z]) & equal(B[z], B[_top - z]),
            [strided, blanket, at(_image), symmetry(t=t, u=v)],
        )
        _bits_flipped = have(
            "Flipping every bit of a message turns R(x) into R(m − 1 − x)",
            equal(R(x)[z], R(m - 1 - x)[_top - z]),
            [randomizer, at(_parts)],
            "it takes a + v·m to (m − 1 − a) + (t − v)·m, and D and L are symmetric",
        )
        _not_below = have(
            "",
            implies(z < 0, equal(R(x)[z], 0)),
            [randomizer, strided, blanket, division_range, *MASSES],
        )

    with given(*inputs(x1, x2)):
        by_residue = (
            chain(m * m * G(x1, x2)[z], "Put the three forms into the mixture")
            .equals(
                m * m * _q * _q * alpha
                + m * p * _q * (m * beta(x1) + m * beta(x2))
                + p * p * (m * m * delta),
                "each user draws from D or from B",
                decomposition,
            )
            .equals(
                m * m * _q * _q * OWN + m * p * _q * NOISE + p * p * BLEND,
                "D_x has mass only at every m-th outcome, and B is constant between multiples of m",
                [alpha_form, beta_form, delta_form],
            )
        )
        _flips = [_bits_flipped(x=x1, z=u), _bits_flipped(x=x2, z=z - u)]
        reflection = (
            chain(G(x1, x2)[z], "Reverse the sum")
            .equals(sum_over(u, 0, z, R(x1)[u] * R(x2)[z - u]), by=convolution_sum)
            .equals(
                sum_over(u, 0, 2 * _top - z, _flipped),
                "flip both messages; a term that only one sum has is zero",
                termwise(*_flips, _not_below, at=_top - u),
            )
            .equals(G(m - 1 - x1, m - 1 - x2)[2 * _top - z], by=convolution_sum)
        )

SMALL = [
    {m: 2, t: 1, lam: Fraction(1, 2), p: Fraction(9, 10)},
    {m: 3, t: 3, lam: Fraction(2, 7), p: Fraction(1, 10)},
]
outcome_form = statement(
    id="eq:llr-sim-4/outcome-form",
    title="G at the outcome a + v·m, from D*D, D*L and L*L",
    expected="proved",
    hypotheses=by_residue.hypotheses,
    conclusion=by_residue.claim,
    proof=by_residue,
    instances=SMALL,
    false_variant={a + 1: a},
    words="The outcome z is a + v·m, with 0 ≤ a < m.",
    idea=(
        "G is a mixture of four convolutions. Each is an entry of D*D, D*L or L*L, or a blend of two. "
        "This is why the fast path takes the same time for every m."
    ),
)
mirror_image = statement(
    id="eq:llr-sim-4/mirror",
    title="The upper half of the outcomes mirrors the lower",
    expected="proved",
    hypotheses=reflection.hypotheses,
    conclusion=reflection.claim,
    proof=reflection,
    instances=SMALL,
    false_variant={2 * _top: 2 * _top + 1},
    words="A message has m·t + m − 1 bits.",
    idea=(
        "Flipping every bit of a message gives the distribution of the input m − 1 − x. "
        "So the fast path need only look at the outcomes a + v·m with v from 0 to t."
    ),
)
