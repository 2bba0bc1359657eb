"""Theorem 2.3. The paper cites it without a proof, so the proof and the constant are ours."""

from itertools import product

from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    given,
    have,
    integer,
    real,
    sum_over,
)
from llrcheck.logic.algebra import exp_monotone, exp_tangent
from llrcheck.logic.series import raised, raised_positive

from .definitions import (
    RATIO,
    RATIOS,
    N,
    central,
    central_cleared,
    eps,
    fractions,
    laplace,
    laplace_sides,
    raised_ratio,
    raised_step,
    raised_zero,
    rate,
    ratio_in_range,
    rho,
    v,
)

Delta, z, u = real("Delta", r"\Delta"), integer("z"), real("u")
f, f_other = integer("f", "f(x)"), integer("f_other", "f(x')")


def second_moment(ratio: Term) -> Term:
    return sum_over(v, -N, N, v**2 * laplace(ratio)[v])


_r, _near, _far = exp(-rate), abs(z - f), abs(z - f_other)
_peak = (1 - _r) / (1 + _r)
with given(rate > 0, abs(f - f_other) <= Delta):
    _exponents = (
        chain(raised(_r, _near), "The exponents differ by at most λΔ")
        .equals(exp(-rate * _near), by=raised_ratio)
        .at_most(
            exp(rate * Delta - rate * _far),
            "the triangle inequality",
            by=[have("", _far <= _near + Delta), exp_monotone(a=-rate * _near, b=rate * Delta - rate * _far)],
        )
        .equals(exp(rate * Delta) * exp(-rate * _far), by=add_exponents)
        .equals(exp(rate * Delta) * raised(_r, _far), by=raised_ratio)
    )
    _shifted = (
        chain(laplace(_r)[z - f], "Both masses have the same normaliser")
        .equals(_peak * raised(_r, _near), by=laplace)
        .at_most(
            _peak * (exp(rate * Delta) * raised(_r, _far)),
            by=[_exponents, have("", _peak > 0, ratio_in_range)],
        )
        .equals(exp(rate * Delta) * laplace(_r)[z - f_other], by=laplace)
    )

_gap, _moment = 1 - rho, second_moment(rho)
_rest = raised(rho, N + 1) * (((N + 1) * _gap + rho) ** 2 + rho)
with given(*RATIO, N >= 0):
    _tail = have(
        "Sum the two geometric runs",
        equal(1 - central(rho, N), 2 * raised(rho, N + 1) / (1 + rho)),
        central_cleared,
    )
    _wider = have(
        "",
        equal(
            (1 + rho) * sum_over(v, -N - 1, N + 1, v**2 * laplace(rho)[v]),
            (1 + rho) * _moment + 2 * (N + 1) ** 2 * _gap * raised(rho, N + 1),
        ),
        laplace_sides(k=N + 1),
    )
    _partial_sums = by_induction(
        "The partial sums of the second moment, in closed form",
        N,
        equal((1 + rho) * _gap**2 * _moment, 2 * rho * (1 + rho) - 2 * _rest),
        base=[raised_step(k=0), raised_zero],
        step=[_wider, raised_step(k=N + 1)],
    )
    with given(u > 0):
        _rest_positive = have("", u * (Delta**2 + rho) > 0)
    _variance = have(
        "What they leave out is positive",
        _gap**2 * _moment <= 2 * rho,
        [
            _partial_sums,
            raised_positive(x=rho, n=N + 1),
            _rest_positive(u=raised(rho, N + 1), Delta=(N + 1) * _gap + rho),
        ],
    )

with given(rate > 0):
    _fourth = exp(-rate / 4)
    _chord = (
        chain(rate * _fourth, "Apply the tangent bound to exp(λ/4)")
        .at_most(4 * (exp(rate / 4) - 1) * _fourth, by=exp_tangent(a=rate / 4))
        .equals(4 * (1 - _fourth), by=add_exponents)
    )
    with given(u > 0, rate * u <= 4 * (1 - u)):
        _runs = 1 + u + u**2 + u**3
        _polynomial = (
            chain(rate**2 * u**4)
            .at_most(
                16 * (1 - u) ** 2 * u**2,
                by=have("", (4 * (1 - u) - rate * u) * (4 * (1 - u) + rate * u) >= 0),
            )
            .at_most(
                2 * (1 - u) ** 2 * _runs**2,
                by=have("", 8 * u**2 <= _runs**2, have("", 3 * u <= _runs, have("", (1 - u) ** 2 >= 0))),
            )
            .equals(2 * (1 - u**4) ** 2)
        )
    _wide_gap = have(
        "So λ²ρ is at most 2(1 − ρ)²",
        rate**2 * _r <= 2 * (1 - _r) ** 2,
        [_chord, _polynomial(u=_fourth), have("", equal(_fourth**4, _r), add_exponents)],
    )
    with given(*RATIO, rate**2 * rho <= 2 * _gap**2, _gap**2 * u <= 2 * rho):
        _divided = have("", rate**2 * u <= 4, have("", _gap**2 * (rate**2 * u) <= 4 * _gap**2))
    with given(N >= 0):
        _spread = have(
            "So the variance is at most 4/λ²",
            rate**2 * second_moment(_r) <= 4,
            [ratio_in_range, _wide_gap, _variance(rho=_r), _divided(rho=_r, u=second_moment(_r))],
        )

_ratio, _deviation = exp(-(eps / Delta)), 2 * Delta / eps
with given(eps > 0, Delta > 0):
    _rate = have("", (eps / Delta > 0) & equal(eps / Delta * Delta, eps))
    with given(equal(rate * Delta, eps), rate**2 * u <= 4):
        _unscaled = have(
            "",
            u <= _deviation**2,
            [have("", eps**2 * u <= 4 * Delta**2), have("", equal(eps**2 * _deviation**2, 4 * Delta**2))],
        )
    with given(abs(f - f_other) <= Delta, N >= 0):
        _mechanism = have(
            "Take λ = ε/Δ",
            (laplace(_ratio)[z - f] <= exp(eps) * laplace(_ratio)[z - f_other])
            & (second_moment(_ratio) <= _deviation**2),
            [
                _rate,
                _shifted(rate=eps / Delta),
                _spread(rate=eps / Delta),
                _unscaled(rate=eps / Delta, u=second_moment(_ratio)),
            ],
        )

theorem = Statement(
    id="thm:lap-mech",
    number="Theorem 2.3",
    title="The discrete Laplace mechanism is ε-private, with error O(Δ/ε)",
    expected="proved",
    words=(
        "A function of sensitivity Δ takes the whole values f(x) and f(x′) on two neighbouring inputs, and "
        "discrete Laplace noise is added. Each outcome z is at most exp(ε) times as likely on one input as "
        "on the other. No partial sum of the noise's second moment exceeds (2Δ/ε)², so the standard "
        "deviation of the error is at most 2Δ/ε."
    ),
    idea=(
        "The two masses at z have the same normaliser, and their exponents differ by at most ε, by the "
        "triangle inequality. The partial sums of the second moment have a closed form, which is below "
        "2ρ/(1 − ρ)². The tangent bound on exp turns that into 4Δ²/ε²."
    ),
    hypotheses=_mechanism.hypotheses,
    conclusion=_mechanism.claim,
    proof=_mechanism,
    instances=[
        {eps: level, Delta: size, f: 0, f_other: other, N: 20 * size}
        for level, size in product(fractions("1/2 5"), (1, 3))
        for other in (-size, 1)
    ],
    ranges={z: (-Delta - 2, Delta + 2)},
    notation={_ratio: r"\rho"},
    false_variant={_deviation: Delta / eps},
    note=(
        "The paper cites this theorem and gives no constant for O(Δ/ε), so the constant 2 is ours. The "
        "bound for each outcome gives the bound for each event by summing."
    ),
)

normaliser = Statement(
    id="thm:lap-mech/tail",
    title="The masses of DLap(ρ) sum to 1, with a geometric tail",
    expected="proved",
    words="The paper gives the masses up to a factor. The right side tends to 0, so ours is correct.",
    idea=(
        "The masses on each side of 0 form a geometric run. By induction on N, the two runs leave out what "
        "the right side says."
    ),
    hypotheses=_tail.hypotheses,
    conclusion=_tail.claim,
    proof=_tail,
    instances=grid({rho: RATIOS}),
    ranges={N: (0, 8)},
    false_variant={N + 1: N},
)

variance = Statement(
    id="thm:lap-mech/variance",
    title="The variance of DLap(ρ) is at most 2ρ/(1 − ρ)²",
    expected="proved",
    idea=(
        "By induction on N, each partial sum of the second moment has a closed form. It is the right side "
        "less a positive remainder."
    ),
    hypotheses=_variance.hypotheses,
    conclusion=_variance.claim,
    proof=_variance,
    instances=grid({rho: RATIOS}),
    ranges={N: (0, 8)},
    false_variant={2 * rho: rho},
)
