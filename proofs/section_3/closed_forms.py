"""The formulas on which the fast path rests, for every odd t and every λ (`docs/fast-path.md`)."""

from collections.abc import Sequence

from llrcheck.claims import grid
from llrcheck.logic import (
    Fact,
    Lemma,
    Operand,
    Term,
    all_of,
    as_term,
    equal,
    function,
    if_else,
    implies,
    lemma,
    within,
)
from llrcheck.logic.algebra import (
    division,
    division_range,
    division_unique,
    equal_products,
    lam,
    m,
    power,
    power_product,
    scaled,
    z,
)
from llrcheck.logic.convolution import convolution, products
from llrcheck.logic.sums import geometric, i, total, total_step, walk

from .definitions import (
    DD,
    DL,
    HALF,
    LL,
    NOTATION,
    SETTING,
    SHAPE,
    B,
    D,
    Dx,
    G,
    L,
    R,
    Z,
    a,
    alpha,
    beta,
    blanket,
    delta,
    h,
    inputs,
    normaliser,
    p,
    randomizer,
    strided,
    t,
    v,
    w,
    weight,
    x,
    x1,
    x2,
)
from .instances import RATES, SHORT_MIXTURES, statement
from .lemmas.convolutions import EMPTY_TOTALS, mirror
from .lemmas.masses import MASSES, D_exponent, D_mass, L_exponent, L_mass, W, b, c, k, level_product, symmetry
from .lemmas.outcomes import alpha_form, beta_form, decomposition, delta_form


def r(exponent: Operand) -> Term:
    return power(lam, exponent)


def gap(exponent: Term) -> Term:
    return r(exponent) - r(exponent + 2)


_scale = function("scale", "", [t, lam], (1 - r(2)) * Z * Z)
K = _scale.at()
_EXPONENTS = {D: D_exponent, L: L_exponent}
_one_term = lemma(
    "Each term, times K, is a difference of two powers of r",
    [*SHAPE, equal(b + c, k)],
    equal(K * W(b) * W(c), gap(k)),
    [
        _scale.unfolded,
        level_product,
        power_product(a=2, b=k, c=k + 2),
        equal_products(1 - r(2), Z * Z * W(b) * W(c), 1 - r(2), r(k)),
        equal_products(K, W(b) * W(c), (1 - r(2)) * Z * Z, W(b) * W(c)),
    ],
)


def _by_runs(
    both: Term, given: Sequence[Term], value: Term, runs: Sequence[tuple[Operand, Operand, Term, int]]
) -> Lemma:
    """On each run (low, high, start, slope), term i of the convolution has the exponent start + slope·i."""
    first, second = both.args
    terms, one, other = products(first, second, w), _EXPONENTS[first](i), _EXPONENTS[second](w - i)
    sums: list[Fact] = []
    for low, high, start, slope in runs:
        levels = lemma(
            "",
            [*SHAPE, within(i, 0, w), w <= t],
            equal(K * terms[i], K * W(one) * W(other)),
            [
                products.unfolded,
                *MASSES,
                equal_products(first[i], second[w - i], W(one), W(other)),
                equal_products(K, terms[i], K, W(one) * W(other)),
            ],
        )
        termwise = [levels, _one_term(b=one, c=other, k=start + slope * i)]
        sums.append(geometric(given, terms, low, high, termwise, scale=K, rate=lam, start=start, slope=slope))
    names = "*".join(factor.data.name for factor in both.args)
    title = f"Sum {names} over " + ("its one geometric run" if len(runs) == 1 else "its three geometric runs")
    ends = [
        equal_products(K, both[w], K, total(terms, w + 1)),
        convolution.definition(F=first, G=second, z=w),
        EMPTY_TOTALS,
    ]
    return lemma(title, given, equal(K * both[w], value), [*sums, *ends])


# Below h both factors are on their first geometric run. From h on, one of them may be on its second.
EARLY, LATE = within(w, -1, h - 1), within(w, h - 1, t)
EARLY_FORMS = {DD: (w + 1) * gap(t - w), DL: r(h - w) - r(h + w + 2), LL: (w + 1) * gap(w + 1)}
LATE_FORMS = {
    DD: (2 * h - 1 - w) * gap(t - w) + 2 * (r(2 * h - w) - r(w + 2)),
    DL: (w - h + 1) * (gap(h + t - w) + gap(w - h + 1)) + r(w - h + 2) - r(3 * h - w),
    LL: (2 * h - 1 - w) * gap(w + 1) + 2 * (r(t - w + 1) - r(w + 2)),
}
_RUNS = {
    DD: [(w, -2), (t - w, 0), (-w, 2)],
    DL: [(h + t - w, 0), (h + w, -2), (w - h + 1, 0)],
    LL: [(t + 1 - w, 2), (w + 1, 0), (t + 1 + w, -2)],
}
_CUTS = [(as_term(0), w - h + 1), (w - h + 1, h), (h, w + 1)]
_sums = [
    *(
        _by_runs(both, [*SHAPE, EARLY], value, [(0, w + 1, *_RUNS[both][1])])
        for both, value in EARLY_FORMS.items()
    ),
    *(
        _by_runs(
            both, [*SHAPE, LATE], value, [(*cut, *run) for cut, run in zip(_CUTS, _RUNS[both], strict=True)]
        )
        for both, value in LATE_FORMS.items()
    ),
]

_weights, _loss = weight.at(), 1 - r(1)
_normalised = equal(_loss * Z, 2 * (r(HALF) - r(h + HALF)))
_halves = [
    walk(
        SHAPE,
        low,
        high,
        _loss * total(_weights, i),
        equal,
        closed,
        [
            total_step(F=_weights, n=i),
            lemma("", [*SHAPE, within(i, low, high - 1)], equal(_weights[i], r(exponent)), [weight.unfolded]),
            power_product(a=1, b=exponent, c=exponent + 1),
            equal_products(_loss, _weights[i], _loss, r(exponent)),
        ],
    )
    for low, high, exponent, closed in [
        (as_term(0), h, t / 2 - i, r(t / 2 - i + 1)),
        (h, t + 1, i - t / 2, -r(i - t / 2)),
    ]
]
_normaliser = lemma(
    "Sum the two runs of the weights",
    SHAPE,
    _normalised,
    [*_halves, normaliser.unfolded, equal_products(_loss, Z, _loss, total(_weights, t + 1)), EMPTY_TOTALS],
)

_forms = all_of(
    *(
        implies(where, all_of(*(equal(K * both[w], value) for both, value in forms.items())))
        for where, forms in [(EARLY, EARLY_FORMS), (LATE, LATE_FORMS)]
    ),
    _normalised,
)
closed_forms = statement(
    id="eq:llr-sim-4/closed-forms",
    title="Closed forms of D*D, D*L and L*L",
    expected="proved",
    hypotheses=SHAPE,
    conclusion=_forms,
    proof=lemma("Collect the sums", SHAPE, _forms, [*_sums, _normaliser]),
    instances=grid({t: range(1, 16, 2), lam: [values[lam] for values in RATES[::8]]}),
    notation=NOTATION | {K: "K"},
    false_variant={3 * h - w: 3 * h - w + 1},
    note="These are not in the paper. The fast path computes with them.",
)

_pair, _q = [*SETTING, *inputs(x1, x2)], 1 - p
_own = if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))
_one, _other = (DL[if_else(value <= a, v, v - 1)] for value in (x1, x2))
_blend = (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1]
_by_residue = equal(
    m * m * G(x1, x2)[z], m * m * _q * _q * _own + m * p * _q * (_one + _other) + p * p * _blend
)
_parts = _q * _q * alpha + p * _q * beta(x1) + p * _q * beta(x2) + p * p * delta
outcome_form = statement(
    id="eq:llr-sim-4/outcome-form",
    title="G at the outcome a + v·m, from D*D, D*L and L*L",
    expected="proved",
    hypotheses=_pair,
    conclusion=_by_residue,
    proof=lemma(
        "Put the three forms into the mixture",
        _pair,
        _by_residue,
        [
            decomposition,
            alpha_form,
            beta_form(x=x1),
            beta_form(x=x2),
            delta_form,
            equal_products(m * m, G(x1, x2)[z], m * m, _parts),
            equal_products(m * m * _q * _q, alpha, m * m * _q * _q, _own),
            equal_products(m * p * _q, m * (beta(x1) + beta(x2)), m * p * _q, _one + _other),
            equal_products(p * p, m * m * delta, p * p, _blend),
        ],
    ),
    instances=SHORT_MIXTURES,
    false_variant={a + 1: a},
    note="This is why the fast path takes the same time for every m.",
)

_top = m * t + m - 1
_flipped = lemma(
    "Flipping every bit of a message turns R(x) into R(m − 1 − x)",
    [*SETTING, *inputs(x)],
    equal(R(x)[z], R(m - 1 - x)[_top - z]) & implies(z < 0, equal(R(x)[z], 0)),
    [
        randomizer.unfolded,
        strided.unfolded,
        blanket.unfolded,
        division,
        division_range,
        division_unique(z=_top - z, v=t - v, r=m - 1 - a),
        symmetry(u=v),
        D_mass(u=v),
        L_mass(u=v),
        equal_products(_q, Dx(x)[z], _q, Dx(m - 1 - x)[_top - z]),
        equal_products(p, B[z], p, B[_top - z]),
    ],
)
_beyond = lemma(
    "",
    [*SETTING, *inputs(x)],
    implies(z > _top, equal(R(x)[z], 0)),
    [_flipped, _flipped(x=m - 1 - x, z=_top - z)],
)
_mirrored = equal(G(x1, x2)[z], G(m - 1 - x1, m - 1 - x2)[2 * _top - z])
_facts = mirror(
    _pair,
    (R(x1), R(x2)),
    (R(m - 1 - x1), R(m - 1 - x2)),
    _top,
    z,
    [_flipped.on(R(x)[z]), _beyond.on(R(x)[z])],
)
mirror_image = statement(
    id="eq:llr-sim-4/mirror",
    title="The upper half of the outcomes mirrors the lower",
    expected="proved",
    hypotheses=_pair,
    conclusion=_mirrored,
    proof=lemma(
        "So each term of one sum is a term of the other", _pair, _mirrored, [*_facts, scaled(m, 1, t)]
    ),
    instances=SHORT_MIXTURES,
    false_variant={2 * _top: 2 * _top + 1},
    note="This is why the fast path looks only at v from 0 to t.",
)
