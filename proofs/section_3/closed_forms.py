"""The formulas on which the fast path rests, for every odd t and every λ (`docs/fast-path.md`)."""

from fractions import Fraction

from llrcheck.claims import grid
from llrcheck.logic import (
    Operand,
    Sort,
    Step,
    Term,
    add_exponents,
    all_of,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    sum_over,
    telescoping,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division,
    division_range,
    division_unique,
    lam,
    m,
    power,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution_sum
from llrcheck.logic.sums import total_is_sum

from .definitions import (
    DD,
    DL,
    HALF,
    LL,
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
    u,
    v,
    w,
    weight,
    x,
    x1,
    x2,
)
from .instances import statement
from .lemmas.masses import D_exponent, D_mass, L_exponent, L_mass, Z_positive, level
from .lemmas.outcomes import alpha_form, beta_form, decomposition, delta_form


def r(exponent: Operand) -> Term:
    return power(lam, exponent)


def gap(exponent: Term) -> Term:
    return r(exponent) - r(exponent + 2)


scale = function("scale", "K", [t, lam], (1 - r(2)) * Z * Z)
K, c, k, low, high = scale.at(), real("c"), real("k"), integer("low"), integer("high")
P, Q = variable("P", Sort.REALS), variable("Q", Sort.REALS)

# Below h both factors are on their first geometric run. From h on, one of them may be on its second.
EARLY, LATE = within(w, -1, h - 1), within(w, h - 1, t)
EARLY_FORMS = {DD: (w + 1) * gap(t - w), DL: r(h - w) - r(h + w + 2), LL: (w + 1) * gap(w + 1)}
LATE_FORMS = {
    DD: (t - w) * gap(t - w) + 2 * (r(t - w + 1) - r(w + 2)),
    DL: (w - h + 1) * (gap(3 * h - 1 - w) + gap(w - h + 1)) + r(w - h + 2) - r(3 * h - w),
    LL: (t - w) * gap(w + 1) + 2 * (r(t - w + 1) - r(w + 2)),
}
# On each of three runs of u, term u has the exponent start + slope·u. Below h there is only the middle one.
_RUNS = {
    DD: [(w, -2), (t - w, 0), (-w, 2)],
    DL: [(3 * h - 1 - w, 0), (h + w, -2), (w - h + 1, 0)],
    LL: [(t + 1 - w, 2), (w + 1, 0), (t + 1 + w, -2)],
}
_EXPONENT = {D: D_exponent, L: L_exponent}
_MASS = {D: D_mass.on(D[u]), L: L_mass.on(L[u])}


def _one_term(first: Term, second: Term) -> Step:
    one, other = _EXPONENT[first](u), _EXPONENT[second](w - u)
    with given(within(u, 0, w), w <= t):
        return (
            chain(K * (first[u] * second[w - u]))
            .equals((1 - r(2)) * (Z * first[u]) * (Z * second[w - u]), by=scale)
            .equals((1 - r(2)) * r(one) * r(other), by=[_WEIGHTS[first], _WEIGHTS[second]])
            .equals(gap(one + other), by=add_exponents)
        )


def _run_sum(slope: int, start: Term, low: Operand, high: Operand) -> Term:
    """The sum of gap(start + slope·u) over low ≤ u ≤ high."""
    if slope == 0:
        return (high + 1 - low) * gap(start)
    least, most = (start + slope * end for end in ((low, high) if slope > 0 else (high, low)))
    return r(least) - r(most + 2)


def _geometric(slope: int) -> Step:
    term = P[u] * Q[w - u]
    with given(low <= high + 1, for_all(u, low, high, equal(c * term, gap(k + slope * u)))):
        total = equal(c * sum_over(u, low, high, term), _run_sum(slope, k, low, high))
        return have("", total, telescoping(_run_sum(slope, k, 0, u - 1)))


_GEOMETRIC = {slope: _geometric(slope) for slope in (0, 2, -2)}


def _summed(both: Term, value: Term, runs: list[tuple[Operand, Operand, Term, int]]) -> Step:
    (first, second), sums, steps = both.args, [], []
    for begin, end, start, slope in runs:
        sums.append(K * sum_over(u, begin, end, first[u] * second[w - u]))
        run = _GEOMETRIC[slope](P=first, Q=second, c=K, k=start, low=begin, high=end, w=w)
        steps += [
            have(
                "",
                equal(sums[-1], _run_sum(slope, start, begin, end)),
                [run, _TERMS[both](t=t, w=w).on(first[u])],
            )
        ]
    name, where = f"{first.data.name}*{second.data.name}", "below h" if len(runs) == 1 else "from h on"
    return (
        chain(K * both[w], f"Sum {name} {where}")
        .equals(sum(sums[1:], sums[0]), "the exponent of r is linear in u on each range", convolution_sum)
        .equals(value, "each sum is constant or geometric", steps)
    )


with given(*SHAPE):
    _WEIGHTS = {
        F: have(
            "", implies(within(u, 0, t), equal(Z * F[u], r(_EXPONENT[F](u)))), [_MASS[F], level, Z_positive]
        ).on(F[u])
        for F in (D, L)
    }
    _TERMS = {both: _one_term(*both.args) for both in _RUNS}
    with given(EARLY):
        _early = [_summed(both, value, [(0, w, *_RUNS[both][1])]) for both, value in EARLY_FORMS.items()]
    with given(LATE):
        _CUTS = [(0, w - h), (w - h + 1, t - h), (h, w)]
        _late = [
            _summed(both, value, [(*cut, *run) for cut, run in zip(_CUTS, _RUNS[both], strict=True)])
            for both, value in LATE_FORMS.items()
        ]

    _loss, _weight = 1 - r(1), weight.at()[u]
    _up, _down = _loss * sum_over(u, 0, h - 1, _weight), _loss * sum_over(u, h, t, _weight)
    _half = r(HALF) - r(h + HALF)
    _one_step = have("", equal(_loss * r(k), r(k) - r(k + 1)), add_exponents)
    _normalised = (
        chain(_loss * Z, "Sum the weights")
        .equals(_up + _down, "split them at the centre", [normaliser, total_is_sum])
        .equals(
            2 * _half,
            "both halves are geometric",
            [
                have(
                    "", equal(_up, _half), telescoping(r(t / 2 - u + 1), weight, _one_step(k=abs(t / 2 - u)))
                ),
                have(
                    "", equal(_down, _half), telescoping(-r(u - t / 2), weight, _one_step(k=abs(t / 2 - u)))
                ),
            ],
        )
    )
    _forms = [
        implies(where, all_of(*(equal(K * both[w], value) for both, value in forms.items())))
        for where, forms in [(EARLY, EARLY_FORMS), (LATE, LATE_FORMS)]
    ]
    sums = have(
        "Collect the sums",
        all_of(*_forms, _normalised.claim),
        [*(each(t=t, w=w) for each in [*_early, *_late]), _normalised(t=t)],
    )

closed_forms = statement(
    id="eq:llr-sim-4/closed-forms",
    title="Closed forms of D*D, D*L and L*L",
    expected="proved",
    hypotheses=SHAPE,
    conclusion=sums.claim,
    proof=sums,
    instances=grid({t: (1, 5), lam: [Fraction(2, 7)]}),
    false_variant={3 * h - w: 3 * h - w + 1},
    words="Here r = exp(−λ), h = (t+1)/2, and Z is the normaliser of D. The paper has no such forms.",
    idea=(
        "D and L are two geometric runs each. So the terms of a convolution fall into at most three ranges, "
        "on each of which they are constant or have the ratio r² or 1/r². The factor K makes each sum "
        "telescope."
    ),
)

_q, _top = 1 - p, m * t + m - 1
_own = if_else(equal(x1 + x2, a), DD[v], if_else(equal(x1 + x2, a + m), DD[v - 1], 0))
_one, _other = (DL[if_else(value <= a, v, v - 1)] for value in (x1, x2))
_blend = (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1]
_flipped = R(m - 1 - x1)[u] * R(m - 1 - x2)[2 * _top - z - u]

with given(*SETTING):
    with given(*inputs(x)):
        _image = have(
            "",
            equal(quotient(_top - z, m), t - v) & equal(remainder(_top - z, m), m - 1 - a),
            [division(z=z), division_unique(z=_top - z, v=t - v, r=m - 1 - a)],
        )
        _symmetric = have("", equal(D[t - u], D[u]) & equal(L[t - u], L[u]), _MASS.values())
        _parts = have(
            "",
            equal(Dx(x)[z], Dx(m - 1 - x)[_top - z]) & equal(B[z], B[_top - z]),
            [strided, blanket, _image(m=m, t=t, z=z), _symmetric(t=t, u=v)],
        )
        _bits_flipped = have(
            "Flipping every bit of a message turns R(x) into R(m − 1 − x)",
            equal(R(x)[z], R(m - 1 - x)[_top - z]),
            [randomizer, _parts(m=m, t=t, x=x, z=z)],
            "it takes a + v·m to (m − 1 − a) + (t − v)·m, and D and L are symmetric",
        )
        _not_below = have(
            "",
            implies(z < 0, equal(R(x)[z], 0)),
            [randomizer, strided, blanket, division_range, *_MASS.values()],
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
                m * m * _q * _q * _own + m * p * _q * (_one + _other) + p * p * _blend,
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
