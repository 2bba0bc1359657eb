"""Each mass of G as the value of a curve."""

from llrcheck.logic import (
    Operand,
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
    sequence,
    within,
)
from llrcheck.logic.algebra import division_range, equal_products, lam, m, z

from ..closed_forms import EARLY_FORMS, LATE_FORMS, K, gap, r, sums
from ..definitions import DD, DL, LL, SETTING, SHAPE, G, a, h, inputs, p, t, v, w, x1, x2
from .citing import at
from .curves import F, curve, formula, j, linear, value, value_definition, weighted_sum, written_out
from .masses import (
    AS_IN_MASS,
    PROBABILITY,
    TERMS,
    WEIGHTS,
    U,
    V,
    Ws,
    X,
    Xs,
    Y,
    Ys,
    above,
    b,
    from_side,
    k,
    mass,
    mass_sign,
    on,
    side,
    weighted,
)

piece = integer("piece", r"\pi")

# The curves of the convolutions, on the piece below h and on the piece from h to t.
_g, _edge = 1 - r(2), r(t - 1)
_COEFFICIENTS: dict[Term, list[tuple[Operand, ...]]] = {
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
    for both, pair in WEIGHTS.items()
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
    .equals(r(w) * formula([F[index] for index in range(4)], w - 1), "exponents of r add", add_exponents)
    .equals(r(w) * value(F, w - 1), by=value_definition)
)


# The longest of the six identities goes in two halves, since older releases of z3 stall on the whole.
_one, _two, _three, _four = _COEFFICIENTS[DL][1]
_HALVES = [
    have("", equal(r(w + 1) * half, (w - h + 1) * gap(exponent) + rest), add_exponents)
    for half, exponent, rest in [
        (_one + _two * w, w - h + 1, r(w - h + 2)),
        ((_three + _four * w) * r(-2 * w), 3 * h - 1 - w, -r(3 * h - w)),
    ]
]


def _as_curve(both: Term) -> Step:
    own, pieces = _CURVES[both], []
    for number, (coefficients, forms) in enumerate(
        zip(_COEFFICIENTS[both], (EARLY_FORMS, LATE_FORMS), strict=True), 1
    ):
        with given(equal(piece, 1) if number == 1 else ~equal(piece, 1)):
            pieces.append(
                chain(r(w + 1) * value(own.at(), w))
                .equals(r(w + 1) * formula(coefficients, w), by=written_out(own.at(), coefficients, own))
                .equals(forms[both], by=_HALVES if (both, number) == (DL, 2) else add_exponents)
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
    equal(X, weighted(Xs)),
    equal(Y, weighted(Ys)),
    *(equal(U * one, V * other) for one, other in zip(Xs, Ys, strict=True)),
):
    _times = [
        equal_products(each, U * one, each, V * other) for each, one, other in zip(Ws, Xs, Ys, strict=True)
    ]
    _alike = have(
        "",
        equal(U * X, V * Y),
        [*_times, equal_products(U, X, U, weighted(Xs)), equal_products(V, Y, V, weighted(Ys))],
    )

with given(*SETTING, within(w, LOW, HIGH)):
    _values = {f"Y{number}": value(each, w) for number, (_, each) in enumerate(_PARTS)}
    _each_term = have(
        "",
        all_of(
            *(
                equal(K * term, r(w + 1) * value(each, w))
                for (_, term), (_, each) in zip(TERMS, _PARTS, strict=True)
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
            at(_alike, X=mass.at(), Y=value(mass_curve.at(), w), U=K, V=r(w + 1), **AS_IN_MASS, **_values),
        ],
        "both are the same weighted sum, of the convolutions and of their curves",
    )

with given(*SETTING, PROBABILITY, *inputs(x1, x2), within(piece, 1, 2), within(v, LOW, HIGH)):
    _k, _on = side(a, x1, x2)
    _here = {"b": a, "k": _k, "on": _on, "w": v}
    G_as_curve = have(
        "This is so for G",
        equal(K * G(x1, x2)[z], r(v + 1) * value(mass_curve.at(b=a, k=_k, on=_on), v))
        & implies(p > 0, G(x1, x2)[z] > 0),
        [at(from_side), at(as_curve, **_here), at(mass_sign, **_here), above, division_range(z=z)],
    )
