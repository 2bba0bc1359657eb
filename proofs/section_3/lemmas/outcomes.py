"""α, β, δ and G at an outcome z = a + v·m, in terms of D*D, D*L and L*L."""

from collections.abc import Sequence

from llrcheck.logic import (
    Fact,
    Lemma,
    Operand,
    Term,
    all_of,
    equal,
    function,
    if_else,
    implies,
    induction,
    integer,
    lemma,
    maximum,
    minimum,
    within,
)
from llrcheck.logic.algebra import (
    division_difference,
    division_range,
    division_successor,
    equal_products,
    lam,
    m,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution, convolution_commutes, products
from llrcheck.logic.sums import i, total, total_step, walk

from ..definitions import (
    DD,
    DL,
    LL,
    SETTING,
    B,
    D,
    Dx,
    G,
    L,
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
    w,
    x,
    x1,
    x2,
)
from .convolutions import EMPTY_TOTALS
from .masses import Z_positive

_u, _b = quotient(i, m), remainder(i, m)
DIVISION = [division_successor(z=i), division_difference(j=i), *(division_range(z=at) for at in (0, i, z))]

blanket_mass = lemma("", [m >= 2], equal(m * B[z], L[v]), [blanket.unfolded])


def _thinned(
    given: Sequence[Term], other: Term, value: Term, coarse: Term, scale: Operand, by: Sequence[Fact]
) -> Lemma:
    """Only every m-th term of D_x * other counts. There scale·other is `coarse`, so the sum is D*coarse."""
    at = v - if_else(a < value, 1, 0)
    terms, thinned = products(Dx(value), other, z), products(D, coarse, at)
    term = lemma(
        "",
        [],
        implies(all_of(*given), equal(scale * terms[i], if_else(equal(_b, value), thinned[_u], 0))),
        [
            products.unfolded,
            strided.definition(x=value, z=i),
            equal_products(Dx(value)[i], scale * other[z - i], D[_u], coarse[at - _u]),
            *by,
            *DIVISION,
        ],
    )
    count = _u + if_else(_b > value, 1, 0)
    steps = [term, total_step(F=terms, n=i), total_step(F=thinned, n=_u), *DIVISION]
    return lemma(
        "",
        [],
        implies(all_of(*given), equal(scale * convolution(Dx(value), other)[z], convolution(D, coarse)[at])),
        [
            convolution.unfolded,
            walk(given, 0, z + 1, scale * total(terms, i), equal, total(thinned, count), steps),
            division_successor,
            *DIVISION,
            EMPTY_TOTALS,
        ],
    )


_PAIR = [*SETTING, *inputs(x1, x2)]
_hit = equal(x1 + x2, a) | equal(x1 + x2, a + m)
_terms = products(Dx(x1), Dx(x2), z)
_missing = lemma(
    "",
    [],
    implies(all_of(*_PAIR, ~_hit), equal(_terms[i], 0)),
    [products.unfolded, strided.unfolded, *DIVISION],
)
alpha_form = lemma(
    "α is an entry of D*D on the residue of x₁ + x₂, and zero off it",
    _PAIR,
    equal(alpha, if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))),
    [
        _thinned([*_PAIR, _hit], Dx(x2), x1, D, 1, [strided.definition(x=x2, z=z - i)]),
        convolution.definition(F=Dx(x1), G=Dx(x2)),
        walk([*_PAIR, ~_hit], 0, z + 1, total(_terms, i), equal, 0, [_missing, total_step(F=_terms, n=i)]),
        division_range,
        EMPTY_TOTALS,
    ],
)
beta_form = lemma(
    "D_x * B is an entry of D*L, divided by m",
    [*SETTING, *inputs(x)],
    equal(m * beta(x), DL[if_else(x <= a, v, v - 1)]),
    [_thinned([*SETTING, *inputs(x)], B, x, L, m, [blanket_mass(z=z - i)])],
)

# m² times the terms of (B*B)[c + w·m] that lie before b + u·m.
b, c = integer("b"), integer("c")
_now, _before = products(L, L, w), products(L, L, w - 1)
partial = function(
    "partial",
    "",
    [m, t, lam, c, w, u, b],
    (c + 1) * total(_now, u)
    + (m - 1 - c) * total(_before, u)
    + minimum(b, c + 1) * _now[u]
    + maximum(b - c - 1, 0) * _before[u],
)
_along = lemma(
    "",
    [],
    equal(partial.at(b=b + 1), partial.at() + if_else(b <= c, _now[u], _before[u])),
    [partial.unfolded],
)
_carry = lemma(
    "",
    [u >= 0, within(c, 0, m - 1)],
    equal(partial.at(b=m), partial.at(u=u + 1, b=0)),
    [partial.unfolded, total_step(F=_now, n=u), total_step(F=_before, n=u)],
)
_squares = products(B, B, z)
_here = {"c": a, "w": v}
_square = lemma(
    "",
    [m >= 2],
    equal(m * m * _squares[i], if_else(_b <= a, products(L, L, v)[_u], products(L, L, v - 1)[_u])),
    [
        products.unfolded,
        *(blanket_mass(z=at) for at in (i, z - i)),
        *(equal_products(m * B[i], m * B[z - i], L[_u], L[at - _u]) for at in (v, v - 1)),
        *DIVISION,
    ],
)
_start = lemma("", [c >= 0], equal(partial.at(u=0, b=0), 0), [partial.unfolded, EMPTY_TOTALS])
_end = lemma(
    "",
    [w >= 0],
    equal(partial.at(u=w, b=c + 1), (c + 1) * LL[w] + (m - 1 - c) * LL[w - 1]),
    [partial.unfolded, convolution.unfolded, total_step(F=_now, n=w)],
)
_scaled_step = lemma(
    "",
    [i >= 0],
    equal(m * m * total(_squares, i + 1), m * m * total(_squares, i) + m * m * _squares[i]),
    [total_step(F=_squares, n=i)],
)
_prefix = induction(
    i,
    [m >= 2],
    equal(m * m * total(_squares, i), partial.at(**_here, u=_u, b=_b)),
    [_square, _scaled_step, _along(**_here, u=_u, b=_b), _carry(**_here, u=_u), *DIVISION],
    [_start(**_here), *DIVISION, EMPTY_TOTALS],
)
_delta_formula = equal(m * m * delta, (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1])
delta_form = lemma(
    "δ blends two entries of L*L",
    SETTING,
    _delta_formula,
    [
        lemma("", [m >= 2, z < 0], _delta_formula, [convolution.unfolded, EMPTY_TOTALS, division_range]),
        _prefix(i=z),
        _scaled_step(i=z),
        _square(i=z),
        _along(**_here, u=v, b=a),
        _end(**_here),
        equal_products(m * m, delta, m * m, total(_squares, z + 1)),
        convolution.definition(F=B, G=B),
        division_range,
    ],
)

q = 1 - p
_parts = [(q * q, Dx(x1), Dx(x2)), (p * q, Dx(x1), B), (p * q, B, Dx(x2)), (p * p, B, B)]
_mixed = products(R(x1), R(x2), z)
_split = [products(first, second, z) for _, first, second in _parts]


def _combined(values: Sequence[Term]) -> Term:
    first, *rest = (share * value for (share, _, _), value in zip(_parts, values, strict=True))
    return sum(rest, first)


_termwise = lemma(
    "",
    [],
    equal(_mixed[i], _combined([terms[i] for terms in _split])),
    [products.unfolded, randomizer.unfolded],
)
_linear = induction(
    i,
    [],
    equal(total(_mixed, i), _combined([total(terms, i) for terms in _split])),
    [_termwise, *(total_step(F=terms, n=i) for terms in (_mixed, *_split))],
    [EMPTY_TOTALS],
)
DECOMPOSED = equal(G(x1, x2)[z], _combined([alpha, beta(x1), beta(x2), delta]))
decomposition = lemma(
    "G splits into four convolutions",
    [*SETTING, *inputs(x1, x2)],
    DECOMPOSED,
    [_linear(i=z + 1), convolution_commutes(F=B, G=Dx(x2)), convolution.unfolded, EMPTY_TOTALS, Z_positive],
)
