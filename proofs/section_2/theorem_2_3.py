"""Theorem 2.3. The paper cites it without a proof, so the proof and the constant are ours."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import llrcheck as lc
from llrcheck.claims import Computation, Finding, Statement, at_most, grid
from llrcheck.logic import Sort, equal, exp, induction, integer, lemma, real, recursive
from llrcheck.logic.algebra import (
    equal_products,
    exp_monotone,
    exp_positive,
    exp_product,
    exp_tangent,
    exp_zero,
    scaled,
)

from .definitions import (
    RATIO,
    RATIOS,
    DLap,
    N,
    central,
    central_mass,
    eps,
    fractions,
    laplace,
    laplace_sides,
    raised,
    raised_exp,
    raised_positive,
    raised_step,
    raised_zero,
    rate,
    ratio_in_range,
    rho,
)

Delta, z = real("Delta", r"\Delta"), integer("z")
f, f_other = integer("f", "f(x)"), integer("f_other", "f(x')")
_X, _r = real("X"), exp(-rate)

# Privacy.

_near, _far = abs(z - f), abs(z - f_other)
_exponents = lemma(
    "By the triangle inequality, the exponents differ by at most λΔ",
    [rate > 0, abs(f - f_other) <= Delta],
    raised(_r, _near) <= exp(rate * Delta) * raised(_r, _far),
    [
        raised_exp(k=_near),
        raised_exp(k=_far),
        scaled(rate, _far, _near + Delta),
        exp_monotone(a=-rate * _near, b=rate * Delta - rate * _far),
        exp_product(a=rate * Delta, b=-rate * _far, c=rate * Delta - rate * _far),
        equal_products(exp(rate * Delta), raised(_r, _far), exp(rate * Delta), exp(-rate * _far)),
    ],
)
_same_normaliser = lemma(
    "",
    [*RATIO, raised(rho, _near) <= _X * raised(rho, _far)],
    DLap[z - f] <= _X * DLap[z - f_other],
    [
        laplace.unfolded,
        lemma("", RATIO, (1 - rho) / (1 + rho) > 0),
        scaled((1 - rho) / (1 + rho), raised(rho, _near), _X * raised(rho, _far)),
    ],
)
_shifted = lemma(
    "Both masses have the same normaliser",
    [rate > 0, abs(f - f_other) <= Delta, equal(rate * Delta, eps)],
    laplace(_r)[z - f] <= exp(eps) * laplace(_r)[z - f_other],
    [
        _exponents,
        ratio_in_range,
        _same_normaliser(rho=_r, X=exp(eps)),
        equal_products(exp(rate * Delta), raised(_r, _far), exp(eps), raised(_r, _far)),
    ],
)

# Accuracy.

second_moment = recursive(
    "second moment",
    r"\sum_{|v| \le #N} v^2 \cdot \mathrm{DLap}(#rho)[v]",
    [rho, N],
    Sort.REAL,
    0,
    lambda before: before + N**2 * (DLap[N] + DLap[-N]),
)
_gap, _moment = 1 - rho, second_moment(rho, N)
_rest = raised(rho, N + 1) * (((N + 1) * _gap + rho) ** 2 + rho)
_partial_sums = lemma(
    "The partial sums of the second moment, in closed form",
    [*RATIO, N >= 0],
    equal((1 + rho) * _gap**2 * _moment, 2 * rho * (1 + rho) - 2 * _rest),
    [
        induction(
            N,
            RATIO,
            equal((1 + rho) * _gap**2 * _moment, 2 * rho * (1 + rho) - 2 * _rest),
            [second_moment.definition(N=N + 1), laplace_sides(k=N + 1), raised_step(k=N + 1)],
            [second_moment.definition(N=0), raised_step(k=0), raised_zero],
        )
    ],
)
_variance = lemma(
    "What they leave out is positive",
    [*RATIO, N >= 0],
    _gap**2 * _moment <= 2 * rho,
    [
        _partial_sums,
        raised_positive(k=N + 1),
        lemma("", [rho > 0, _X > 0], _X * (Delta**2 + rho) > 0)(
            X=raised(rho, N + 1), Delta=(N + 1) * _gap + rho
        ),
        lemma("", [rho > 0, (1 + rho) * _X <= 2 * rho * (1 + rho)], _X <= 2 * rho)(X=_gap**2 * _moment),
    ],
)

_u, _fourth = real("u", samples=(Fraction(1, 2),)), exp(-rate / 4)
_root = lemma(
    "",
    [rate > 0],
    equal(_fourth**4, _r) & (_fourth * (1 + rate / 4) <= 1),
    [
        exp_product(a=-rate / 4, b=-rate / 4, c=-rate / 2),
        exp_product(a=-rate / 2, b=-rate / 2, c=-rate),
        exp_product(a=rate / 4, b=-rate / 4, c=0),
        exp_zero,
        exp_tangent(a=rate / 4),
        exp_positive(a=-rate / 4),
        scaled(_fourth, 1 + rate / 4, exp(rate / 4)),
    ],
)
_polynomial = lemma(
    "",
    [rate > 0, _u > 0, _u * (1 + rate / 4) <= 1],
    rate**2 * _u**4 <= 2 * (1 - _u**4) ** 2,
    [
        lemma("", [_u > 0], 8 * _u**2 * (1 - _u) ** 2 <= (1 - _u**4) ** 2),
        scaled(_u, rate * _u, 4 * (1 - _u)),
        lemma("", [_X >= 0, _X <= Delta], _X**2 <= Delta**2)(X=rate * _u**2, Delta=4 * _u * (1 - _u)),
        scaled(_u**2, 0, rate),
    ],
)
_wide_gap = lemma(
    "Apply the tangent bound to exp(λ/4)",
    [rate > 0],
    rate**2 * _r <= 2 * (1 - _r) ** 2,
    [_root, exp_positive(a=-rate / 4), _polynomial(u=_fourth)],
)
_spread = lemma(
    "So the variance is at most 4/λ²",
    [rate > 0, N >= 0],
    rate**2 * second_moment(_r, N) <= 4,
    [
        ratio_in_range,
        _wide_gap,
        _variance(rho=_r),
        lemma(
            "",
            [*RATIO, rate**2 * rho <= 2 * _gap**2, _gap**2 * _X <= 2 * rho],
            rate**2 * _X <= 4,
        )(rho=_r, X=second_moment(_r, N)),
    ],
)

_ratio = exp(-(eps / Delta))
_positive = [eps > 0, Delta > 0]
_rate = lemma("", _positive, (eps / Delta > 0) & equal(eps / Delta * Delta, eps))
_neighbours = [*_positive, abs(f - f_other) <= Delta]
_private = laplace(_ratio)[z - f] <= exp(eps) * laplace(_ratio)[z - f_other]
privacy = lemma("Take λ = ε/Δ", _neighbours, _private, [_rate, _shifted(rate=eps / Delta)])

_deviation = 2 * Delta / eps
_given, _claim = [*_neighbours, N >= 0], _private & (second_moment(_ratio, N) <= _deviation**2)
_unscaled = lemma("", [*_positive, (eps / Delta) ** 2 * _X <= 4], _X <= _deviation**2)


def _whole_line(slack: Fraction = Fraction(1)) -> Iterator[Finding]:
    for level, size in product(fractions("1/1000 1/2 1 5"), (1, 2, 7, 100)):
        noise = lc.discrete_laplace(level / size)
        for shift in sorted({1, (size + 1) // 2, size}):
            distance = lc.compare(noise, noise.shift(shift)).llr
            yield at_most(distance, slack * level, eps=level, Delta=size, shift=shift).named("LLR", "ε")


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
    hypotheses=_given,
    conclusion=_claim,
    proof=lemma(
        "",
        _given,
        _claim,
        [privacy, _rate, _spread(rate=eps / Delta), _unscaled(X=second_moment(_ratio, N))],
    ),
    instances=[
        {eps: level, Delta: size, f: 0, f_other: other, N: 40 * size}
        for level, size in product(fractions("1/10 1/2 1 5"), (1, 3))
        for other in (-size, 1, size)
    ],
    ranges={z: (-Delta - 2, Delta + 2)},
    notation={_ratio: r"\rho"},
    false_variant={_deviation: Delta / eps},
    computations=[
        Computation(
            "The library encloses the LLR distance between the noise and a shift of it, over all the "
            "integers. It is held against ε.",
            _whole_line,
            false_variant={"slack": Fraction(999, 1000)},
        )
    ],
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
    hypotheses=[*RATIO, N >= 0],
    conclusion=equal(1 - central(rho, N), 2 * raised(rho, N + 1) / (1 + rho)),
    proof=central_mass,
    instances=grid({rho: RATIOS}),
    ranges={N: (0, 20)},
    false_variant={N + 1: N},
)

variance = Statement(
    id="thm:lap-mech/variance",
    title="The variance of DLap(ρ) is at most 2ρ/(1 − ρ)²",
    expected="proved",
    hypotheses=[*RATIO, N >= 0],
    conclusion=_gap**2 * _moment <= 2 * rho,
    proof=_variance,
    instances=grid({rho: RATIOS}),
    ranges={N: (0, 20)},
    false_variant={2 * rho: rho},
)
