"""Each mass of G, from the little that matters of its inputs."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    chain,
    equal,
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
from llrcheck.logic.algebra import division_range, division_unique, lam, m, remainder, z

from ..definitions import DD, DL, LL, SETTING, SHAPE, G, a, inputs, p, t, v, w, x1, x2
from ..lemmas.convolutions import ONE_TERM
from ..lemmas.masses import MASSES
from .citing import at
from .curves import weighted_sum
from .outcomes import BLEND, NOISE, OWN, by_residue

b, k = integer("b"), integer("k")
on = variable("on", Sort.BOOL, r"\mathrm{on}")
n, s, U, V, X, Y = map(real, "nsUVXY")
PROBABILITY = within(p, 0, 1)


# These are named so that the solver multiplies no quotient and no choice.
above = function("above", r"k_{#b}(#x1, #x2)", [b, x1, x2], if_else(x1 > b, 1, 0) + if_else(x2 > b, 1, 0))
_share = function("share", "", [m, p], p / m)
peak = function("peak", "", [p, on], if_else(on, (1 - p) ** 2, 0))


def side(residue: Operand, one: Term, other: Term) -> tuple[Term, Term]:
    """How many of two inputs exceed a residue, and whether their sum is on it."""
    return above(residue, one, other), equal(remainder(one + other, m), residue)


# The weights in G[b + w·m] of each convolution, at w and at w − 1.
_honest, share = 1 - p, _share.at()
WEIGHTS = {
    DD: (peak(p, on & equal(k, 0)), peak(p, on & (k > 0))),
    DL: (_honest * share * (2 - k), _honest * share * k),
    LL: (share**2 * (b + 1), share**2 * (m - 1 - b)),
}
TERMS = [(weight, both[w - back]) for both, pair in WEIGHTS.items() for back, weight in enumerate(pair)]
mass = function("mass", r"M(#b, #k, #on)[#w]", [m, t, lam, p, b, k, on, w], weighted_sum(TERMS))


def M(residue: Operand, above: Operand, on_it: Term, point: Operand = w) -> Term:
    return mass(m, t, lam, p, residue, above, on_it, point)


with given(m >= 2, *inputs(x1, x2)):
    _carry = if_else(x1 + x2 < m, 0, m)
    carry = have(
        "",
        equal(remainder(x1 + x2, m), x1 + x2 - _carry),
        [division_unique(z=x1 + x2, v=0, r=x1 + x2), division_unique(z=x1 + x2, v=1, r=x1 + x2 - m)],
    )

with given(n > 0, equal(n * s, p), equal(n * n * X, n * n * U + n * p * V + p * p * Y)):
    _divided = have(
        "", equal(X, U + s * V + s * s * Y), have("", equal(n * n * X, n * n * (U + s * V + s * s * Y)))
    )

with given(m >= 2):
    _share_is = have("", equal(m * share, p), _share)
with given(within(k, 0, 2)):
    _two_terms = have(
        "", equal((2 - k) * X + k * Y, if_else(equal(k, 0), 2 * X, if_else(equal(k, 1), X + Y, 2 * Y)))
    )
with given(
    k >= 0,
    equal(U, if_else(on, if_else(equal(k, 0), DD[w], DD[w - 1]), 0)),
    equal(V, (2 - k) * DL[w] + k * DL[w - 1]),
):
    _peaks = have("", equal(_honest**2 * U, weighted_sum(TERMS[:2])), peak)
    _regrouped = have(
        "",
        equal(mass.at(), _honest**2 * U + _honest * share * V + weighted_sum(TERMS[4:])),
        [mass, at(_peaks)],
    )

with given(*SETTING, *inputs(x1, x2)):
    _k, _on = side(a, x1, x2)
    _mixture = _honest**2 * OWN + _honest * share * NOISE + share**2 * BLEND
    _counted = have(
        "",
        equal(NOISE, (2 - _k) * DL[v] + _k * DL[v - 1]),
        [above, at(_two_terms, k=_k, X=DL[v], Y=DL[v - 1])],
    )
    from_side = (
        chain(G(x1, x2)[z], "G depends on the inputs only through their side of a")
        .equals(
            _mixture,
            "the outcome form, divided by m²",
            [
                at(by_residue),
                at(_share_is),
                at(_divided, n=m, s=share, X=G(x1, x2)[z], U=_honest**2 * OWN, V=_honest * NOISE, Y=BLEND),
            ],
        )
        .equals(
            M(a, _k, _on, v),
            "a sum that is on a carries just when both inputs exceed a",
            [
                at(_regrouped, b=a, k=_k, on=_on, w=v, U=OWN, V=NOISE),
                at(_counted),
                at(carry),
                division_range(z=z),
                above,
            ],
        )
    )


with given(*SHAPE):
    SIGNS = [
        have(
            "", if_else(within(w, 0, t), both[w] > 0, both[w] >= 0), [ONE_TERM[both](t=t, w=w, j=0), *MASSES]
        ).on(both[w])
        for both in (DD, DL, LL)
    ]
_peak_sign = have("", peak.at() >= 0, [peak, have("", _honest**2 >= 0)])

# A mass as any weighted sum of six terms, so that the solver need not multiply out its weights.
Ws, Xs, Ys = ([real(f"{letter}{number}") for number in range(len(TERMS))] for letter in "WXY")
AS_IN_MASS = {
    f"{letter}{number}": term
    for number, pair in enumerate(TERMS)
    for letter, term in zip("WX", pair, strict=True)
}


def weighted(terms: list[Term]) -> Term:
    return weighted_sum(list(zip(Ws, terms, strict=True)))


with given(equal(X, weighted(Xs)), *(each >= 0 for each in (*Ws, *Xs))):
    _sum_sign = have("", (X >= 0) & implies((Ws[4] > 0) & (Xs[4] > 0), X > 0))
with given(PROBABILITY, n > 0, equal(n * s, p), within(b, 0, n - 1), within(k, 0, 2)):
    _signs_of_weights = have(
        "",
        all_of(
            _honest * s * (2 - k) >= 0,
            _honest * s * k >= 0,
            s**2 * (n - 1 - b) >= 0,
            if_else(p > 0, s**2 * (b + 1) > 0, s**2 * (b + 1) >= 0),
        ),
    )
with given(*SETTING, PROBABILITY, within(b, 0, m - 1), within(k, 0, 2)):
    mass_sign = have(
        "No mass is negative, and with p > 0 none from 0 to t is zero",
        (mass.at() >= 0) & implies((p > 0) & within(w, 0, t), mass.at() > 0),
        [
            mass,
            *SIGNS,
            at(_share_is),
            at(_signs_of_weights, n=m, s=share),
            _peak_sign,
            at(_sum_sign, X=mass.at(), **AS_IN_MASS),
        ],
    )
