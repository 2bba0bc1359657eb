"""D*D, D*L and L*L in closed form, for every odd t and every λ. The fast path computes with these."""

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
    implies,
    integer,
    real,
    sum_over,
    telescoping,
    variable,
    within,
)
from llrcheck.logic.algebra import lam, power
from llrcheck.logic.convolution import convolution_sum
from llrcheck.logic.sums import total_is_sum

from .definitions import DD, DL, HALF, LL, SHAPE, D, L, Z, h, normaliser, t, u, w, weight
from .instances import statement
from .lemmas.masses import MASSES, D_exponent, L_exponent, W, level_product


def r(exponent: Operand) -> Term:
    return power(lam, exponent)


def gap(exponent: Term) -> Term:
    return r(exponent) - r(exponent + 2)


scale = function("scale", "K", [t, lam], (1 - r(2)) * Z * Z)
K, low, high = scale.at(), integer("low"), integer("high")
c, k, X, Y = map(real, "ckXY")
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

with given(*SHAPE, equal(X, W(c)), equal(Y, W(k))):
    _two_levels = (
        chain(K * (X * Y))
        .equals((1 - r(2)) * (Z * Z * W(c) * W(k)), by=scale)
        .equals((1 - r(2)) * r(c + k), by=level_product(b=c, c=k, k=c + k))
        .equals(gap(c + k), by=add_exponents)
    )


def _one_term(first: Term, second: Term) -> Step:
    one, other = _EXPONENT[first](u), _EXPONENT[second](w - u)
    levels = _two_levels(X=first[u], Y=second[w - u], c=one, k=other)
    with given(within(u, 0, w), w <= t):
        return have("", equal(K * (first[u] * second[w - u]), gap(one + other)), [levels, *MASSES])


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
        each_term = _TERMS[both](t=t, w=w).on(first[u])
        steps.append(have("", equal(sums[-1], _run_sum(slope, start, begin, end)), [run, each_term]))
    name, where = f"{first.data.name}*{second.data.name}", "below h" if len(runs) == 1 else "from h on"
    return (
        chain(K * both[w], f"Sum {name} {where}")
        .equals(sum(sums[1:], sums[0]), "the exponent of r is linear in u on each range", convolution_sum)
        .equals(value, "each sum is constant or geometric", steps)
    )


with given(*SHAPE):
    _TERMS = {both: _one_term(*both.args) for both in _RUNS}
    with given(EARLY):
        _early = [_summed(both, value, [(0, w, *_RUNS[both][1])]) for both, value in EARLY_FORMS.items()]
    with given(LATE):
        _CUTS: list[tuple[Operand, Operand]] = [(0, w - h), (w - h + 1, t - h), (h, w)]
        _late = [
            _summed(both, value, [(*cut, *run) for cut, run in zip(_CUTS, _RUNS[both], strict=True)])
            for both, value in LATE_FORMS.items()
        ]

    _loss, _weight = 1 - r(1), weight.at()[u]
    _up, _down = _loss * sum_over(u, 0, h - 1, _weight), _loss * sum_over(u, h, t, _weight)
    _half = r(HALF) - r(h + HALF)
    _by_terms = [weight, have("", equal(_loss * r(k), r(k) - r(k + 1)), add_exponents)(k=abs(t / 2 - u))]
    _halves = [
        have("", equal(half, _half), telescoping(before, *_by_terms))
        for half, before in [(_up, r(t / 2 - u + 1)), (_down, -r(u - t / 2))]
    ]
    _normalised = (
        chain(_loss * Z, "Sum the weights")
        .equals(_up + _down, "split them at the centre", [normaliser, total_is_sum])
        .equals(2 * _half, "both halves are geometric", _halves)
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
