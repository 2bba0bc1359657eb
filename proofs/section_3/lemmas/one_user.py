"""Each R(x) is a distribution, and is on the residue of x but for a chance of at most p."""

from llrcheck.logic import (
    Fact,
    Lemma,
    Term,
    all_of,
    as_term,
    equal,
    function,
    if_else,
    induction,
    integer,
    lemma,
    real,
    sequence,
)
from llrcheck.logic.algebra import division_range, division_successor, lam, m, quotient, remainder, scaled, z
from llrcheck.logic.sums import F, at_least, at_most, i, n, total, total_step, walk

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
    h,
    inputs,
    laplace,
    normaliser,
    p,
    randomizer,
    strided,
    t,
    u,
    weight,
    x,
)
from .convolutions import EMPTY_TOTALS
from .masses import MASSES, D_mass, L_mass, Z_positive
from .outcomes import blanket_mass

k, N, e = integer("k"), integer("N"), real("e")
wrong = sequence("wrong", r"\mathrm{Off}_{#x}(#F)", [m, F, x], z, if_else(equal(remainder(z, m), x), 0, F[z]))

_u, _b = quotient(i, m), remainder(i, m)
_weights = weight.at()
_D_total = lemma(
    "D sums to 1",
    SHAPE,
    equal(total(D, t + 1), 1),
    [
        walk(
            SHAPE,
            0,
            t + 1,
            Z * total(D, i),
            equal,
            total(_weights, i),
            [
                lemma("", SHAPE, equal(Z * D[i], _weights[i]), [laplace.unfolded, Z_positive]),
                total_step(F=D, n=i),
                total_step(F=_weights, n=i),
            ],
        ),
        normaliser.unfolded,
        Z_positive,
        EMPTY_TOTALS,
    ],
)
_L_total = lemma(
    "L sums to 1, as each of its halves is a half of D, backwards",
    SHAPE,
    equal(total(L, t + 1), 1),
    [
        *(
            walk(
                SHAPE,
                low,
                high,
                total(L, i),
                equal,
                -total(D, low + high - i),
                [
                    total_step(F=L, n=i),
                    total_step(F=D, n=low + high - i - 1),
                    L_mass(u=i),
                    D_mass(u=low + high - i - 1),
                ],
            )
            for low, high in [(as_term(0), h), (h, t + 1)]
        ),
        _D_total,
        EMPTY_TOTALS,
    ],
)


def _at_most_one(masses: Term, whole: Lemma) -> Lemma:
    steps = [total_step(F=masses, n=i), *MASSES]
    return lemma(
        "",
        SHAPE,
        total(masses, n) <= 1,
        [
            whole,
            walk(SHAPE, n, t + 1, -total(masses, i), at_most, 0, steps),
            walk(SHAPE, t + 1, n, total(masses, i), at_most, 0, steps),
            EMPTY_TOTALS,
        ],
    )


_one = [*SETTING, *inputs(x)]
_DIVISION = [division_successor(z=i), division_range(z=i), division_range(z=0)]
_count = _u + if_else(_b > x, 1, 0)
_Dx_total = lemma(
    "",
    _one,
    total(Dx(x), N) <= 1,
    [
        walk(
            _one,
            0,
            N,
            total(Dx(x), i),
            equal,
            total(D, _count),
            [total_step(F=Dx(x), n=i), total_step(F=D, n=_u), strided.unfolded, *_DIVISION],
        ),
        _at_most_one(D, _D_total).on(total(D, n)),
        division_range(z=0),
        EMPTY_TOTALS,
    ],
)
_partial = function("partial", "", [m, t, lam, u, k], m * total(L, u) + k * L[u])
_B_prefix = induction(
    i,
    [m >= 2],
    equal(m * total(B, i), _partial.at(u=_u, k=_b)),
    [
        lemma(
            "",
            [m >= 2, i >= 0],
            equal(m * total(B, i + 1), m * total(B, i) + L[_u]),
            [total_step(F=B, n=i), blanket_mass(z=i)],
        ),
        lemma("", [], equal(_partial.at(k=k + 1), _partial.at() + L[u]), [_partial.unfolded])(u=_u, k=_b),
        lemma(
            "",
            [u >= 0],
            equal(_partial.at(k=m), _partial.at(u=u + 1, k=0)),
            [_partial.unfolded, total_step(F=L, n=u)],
        )(u=_u),
        *_DIVISION,
    ],
    [
        lemma("", [], equal(_partial.at(u=0, k=0), 0), [_partial.unfolded, EMPTY_TOTALS]),
        division_range(z=0),
        EMPTY_TOTALS,
    ],
)
_partial_bound = lemma(
    "",
    [*SETTING, u >= 0, k <= m],
    _partial.at() <= m,
    [
        _partial.unfolded,
        _at_most_one(L, _L_total)(n=u + 1),
        total_step(F=L, n=u),
        L_mass,
        scaled(L[u], k, m),
        scaled(m, total(L, u) + L[u], 1),
    ],
)
_B_total = lemma(
    "",
    SETTING,
    total(B, N) <= 1,
    [
        _B_prefix(i=N),
        _partial_bound(u=quotient(N, m), k=remainder(N, m)),
        division_range(z=N),
        lemma("", [m >= 2, m * e <= m], e <= 1)(e=total(B, N)),
        EMPTY_TOTALS,
    ],
)

ONE_USER = [*SETTING, *MIXTURE, *inputs(x)]
_off = wrong(m, R(x), x)
_entries = lemma(
    "",
    ONE_USER,
    all_of(equal(R(x)[i], (1 - p) * Dx(x)[i] + p * B[i]), R(x)[i] >= 0, _off[i] <= p * B[i]),
    [
        wrong.unfolded,
        randomizer.unfolded,
        strided.unfolded,
        D_mass(u=_u),
        L_mass(u=_u),
        blanket_mass(z=i),
        lemma("", [m >= 2, m * e >= 0], e >= 0)(e=B[i]),
        scaled(p, 0, B[i]),
        scaled(1 - p, 0, Dx(x)[i]),
    ],
)
R_nonnegative = at_least.prove("", ONE_USER, at_least(R(x), 0, N), [_entries])
_steps: list[Fact] = [_entries, *(total_step(F=masses, n=i) for masses in (R(x), Dx(x), B, _off))]
ONE_USER_FAILS = (total(R(x), N) <= 1) & (total(_off, N) <= p)
one_user = lemma(
    "A user is off the input's residue only when drawing from B",
    ONE_USER,
    ONE_USER_FAILS,
    [
        walk(ONE_USER, 0, N, total(R(x), i), equal, (1 - p) * total(Dx(x), i) + p * total(B, i), _steps),
        walk(ONE_USER, 0, N, total(_off, i), at_most, p * total(B, i), _steps),
        _Dx_total,
        _B_total,
        scaled(p, total(B, N), 1),
        scaled(1 - p, total(Dx(x), N), 1),
        EMPTY_TOTALS,
    ],
)
