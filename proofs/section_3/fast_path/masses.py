"""Each mass of G, from the little that matters of its inputs, and as the value of a curve."""

from llrcheck.logic import (
    Operand,
    Sort,
    Step,
    Term,
    add_exponents,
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
    sequence,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division_range,
    division_unique,
    equal_products,
    lam,
    m,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution_sum

from ..closed_forms import EARLY_FORMS, LATE_FORMS, K, by_residue, r, sums
from ..definitions import DD, DL, LL, SETTING, SHAPE, D, G, L, a, h, inputs, p, t, u, v, w, x1, x2
from ..lemmas.masses import D_mass, L_mass
from .curves import F, at, curve, formula, j, linear, value, value_definition, weighted_sum, written_out

b, k, piece = integer("b"), integer("k"), integer("piece", r"\pi")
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
_WEIGHTS = {
    DD: (peak(p, on & equal(k, 0)), peak(p, on & (k > 0))),
    DL: (_honest * share * (2 - k), _honest * share * k),
    LL: (share**2 * (b + 1), share**2 * (m - 1 - b)),
}
_TERMS = [(weight, both[w - back]) for both, pair in _WEIGHTS.items() for back, weight in enumerate(pair)]
mass = function("mass", r"M(#b, #k, #on)[#w]", [m, t, lam, p, b, k, on, w], weighted_sum(_TERMS))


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
    _peaks = have("", equal(_honest**2 * U, weighted_sum(_TERMS[:2])), peak)
    _regrouped = have(
        "",
        equal(mass.at(), _honest**2 * U + _honest * share * V + weighted_sum(_TERMS[4:])),
        [mass, at(_peaks)],
    )

with given(*SETTING, *inputs(x1, x2)):
    _k, _on = side(a, x1, x2)
    _own = if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))
    _noise = DL[if_else(x1 <= a, v, v - 1)] + DL[if_else(x2 <= a, v, v - 1)]
    _blend = (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1]
    _mixture = _honest**2 * _own + _honest * share * _noise + share**2 * _blend
    _counted = have(
        "",
        equal(_noise, (2 - _k) * DL[v] + _k * DL[v - 1]),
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
                at(_divided, n=m, s=share, X=G(x1, x2)[z], U=_honest**2 * _own, V=_honest * _noise, Y=_blend),
            ],
        )
        .equals(
            M(a, _k, _on, v),
            "a sum that is on a carries just when both inputs exceed a",
            [
                at(_regrouped, b=a, k=_k, on=_on, w=v, U=_own, V=_noise),
                at(_counted),
                at(carry),
                division_range(z=z),
                above,
            ],
        )
    )


def _signs(both: Term) -> Step:
    first, second = both.args
    term, masses = first[u] * second[w - u], [D_mass.on(D[u]), L_mass.on(L[u])]
    at_least = (
        chain(both[w])
        .equals(sum_over(u, 0, w, term), by=convolution_sum)
        .at_least(sum_over(u, 0, 0, term), by=termwise(*masses))
    )
    return have("", if_else(within(w, 0, t), both[w] > 0, both[w] >= 0), [at_least, *masses])


with given(*SHAPE):
    SIGNS = [_signs(both).on(both[w]) for both in (DD, DL, LL)]
# A mass as any weighted sum of six terms, so that the solver need not multiply out its weights.
_W, _X, _Y = ([real(f"{letter}{number}") for number in range(len(_TERMS))] for letter in "WXY")
_AS_IN_MASS = {
    f"{letter}{number}": term
    for number, pair in enumerate(_TERMS)
    for letter, term in zip("WX", pair, strict=True)
}


def _weighted(terms: list[Term]) -> Term:
    return weighted_sum(list(zip(_W, terms, strict=True)))


with given(equal(X, _weighted(_X)), *(each >= 0 for each in (*_W, *_X))):
    _sum_sign = have("", (X >= 0) & implies((_W[4] > 0) & (_X[4] > 0), X > 0))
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
            have("", peak.at() >= 0, peak),
            at(_sum_sign, X=mass.at(), **_AS_IN_MASS),
        ],
    )

# The curves of the convolutions, on the piece below h and on the piece from h to t.
_g, _edge = 1 - r(2), r(t - 1)
_COEFFICIENTS = {
    DD: [(0, 0, _g * _edge, _g * _edge), (-2 * r(1), 0, (_g * t + 2 * r(1)) * _edge, -_g * _edge)],
    DL: [
        (-r(h + 1), 0, r(h - 1), 0),
        ((_g * (1 - h) + r(1)) * r(-h), _g * r(-h), (_g * (1 - h) - r(1)) * r(3 * h - 2), _g * r(3 * h - 2)),
    ],
    LL: [(_g, _g, 0, 0), (_g * t - 2 * r(1), -_g, 2 * r(1) * _edge, 0)],
}
_early = equal(piece, 1)
LOW, HIGH = if_else(_early, 0, h), if_else(_early, h - 1, t)
_CURVES = {
    both: function(
        name,
        rf"\mathrm{{{name}}}_{{#piece}}",
        [t, lam, piece],
        if_else(_early, *(curve(*each) for each in _COEFFICIENTS[both])),
    )
    for both, name in [(DD, "DD"), (DL, "DL"), (LL, "LL")]
}
_PREVIOUS = ((F[0] - F[1]) * r(-1), F[1] * r(-1), (F[2] - F[3]) * r(1), F[3] * r(1))
previous = function("previous", "{#F}^{-}", [F, lam], curve(*_PREVIOUS))
_PARTS = [
    (weight, each)
    for both, pair in _WEIGHTS.items()
    for weight, each in zip(pair, (_CURVES[both].at(), previous(_CURVES[both].at(), lam)), strict=True)
]
mass_curve = sequence(
    "mass curve",
    r"\mathcal{M}_{#piece}(#b, #k, #on)",
    [m, t, lam, p, piece, b, k, on],
    j,
    weighted_sum([(weight, each[j]) for weight, each in _PARTS]),
)

_shifted = (
    chain(r(w + 1) * value(previous.at(), w), "The curve F⁻ moves F by one place")
    .equals(r(w + 1) * formula(_PREVIOUS, w), by=written_out(previous.at(), _PREVIOUS, previous))
    .equals(r(w) * formula([F[n] for n in range(4)], w - 1), "exponents of r add", add_exponents)
    .equals(r(w) * value(F, w - 1), by=value_definition)
)


def _as_curve(both: Term) -> Step:
    own, pieces = _CURVES[both], []
    for number, (coefficients, forms) in enumerate(
        zip(_COEFFICIENTS[both], (EARLY_FORMS, LATE_FORMS), strict=True), 1
    ):
        with given(equal(piece, 1) if number == 1 else ~equal(piece, 1)):
            pieces.append(
                chain(r(w + 1) * value(own.at(), w))
                .equals(r(w + 1) * formula(coefficients, w), by=written_out(own.at(), coefficients, own))
                .equals(forms[both], by=add_exponents)
                .equals(K * both[w], by=at(sums))
            )
    return have(
        f"The closed forms of {'*'.join(own.symbol.name)} are curves",
        equal(K * both[w], r(w + 1) * value(own.at(), w)),
        [at(each) for each in pieces],
    )


with given(*SHAPE, within(w, LOW - 1, HIGH)):
    _AS_CURVE = {both: _as_curve(both) for both in _CURVES}

with given(
    equal(X, _weighted(_X)),
    equal(Y, _weighted(_Y)),
    *(equal(U * one, V * other) for one, other in zip(_X, _Y, strict=True)),
):
    _times = [
        equal_products(each, U * one, each, V * other) for each, one, other in zip(_W, _X, _Y, strict=True)
    ]
    _alike = have(
        "",
        equal(U * X, V * Y),
        [*_times, equal_products(U, X, U, _weighted(_X)), equal_products(V, Y, V, _weighted(_Y))],
    )

with given(*SETTING, within(w, LOW, HIGH)):
    _values = {f"Y{number}": value(each, w) for number, (_, each) in enumerate(_PARTS)}
    _each_term = have(
        "",
        all_of(
            *(
                equal(K * term, r(w + 1) * value(each, w))
                for (_, term), (_, each) in zip(_TERMS, _PARTS, strict=True)
            )
        ),
        [
            *(at(step, w=point) for step in _AS_CURVE.values() for point in (w, w - 1)),
            *(at(_shifted, F=own.at()) for own in _CURVES.values()),
        ],
    )
    as_curve = have(
        "Each mass is the value of a curve, times a factor that all share",
        equal(K * mass.at(), r(w + 1) * value(mass_curve.at(), w)),
        [
            mass,
            at(_each_term),
            at(linear(mass_curve.at(), _PARTS, mass_curve)),
            at(_alike, X=mass.at(), Y=value(mass_curve.at(), w), U=K, V=r(w + 1), **_AS_IN_MASS, **_values),
        ],
        "both are the same weighted sum, of the convolutions and of their curves",
    )

with given(*SETTING, PROBABILITY, *inputs(x1, x2), within(piece, 1, 2), within(v, LOW, HIGH)):
    _here = {"b": a, "k": _k, "on": _on, "w": v}
    G_as_curve = have(
        "This is so for G",
        equal(K * G(x1, x2)[z], r(v + 1) * value(mass_curve.at(b=a, k=_k, on=_on), v))
        & implies(p > 0, G(x1, x2)[z] > 0),
        [at(from_side), at(as_curve, **_here), at(mass_sign, **_here), above, division_range(z=z)],
    )
