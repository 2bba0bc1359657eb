"""The cases in the paper's proofs of Claims 3.5 and 3.8 (Appendix A). Our proofs of the claims need none."""

from llrcheck.logic import add_exponents, chain, exp, given, have, sum_over, telescoping, termwise, within
from llrcheck.logic.algebra import exp_monotone, exp_tangent, lam, m, power
from llrcheck.logic.convolution import convolution_sum
from llrcheck.logic.sums import i

from .definitions import (
    DL,
    HALF,
    LONG_FOR_BETA,
    MIXTURE,
    PAPER,
    SHAPE,
    B,
    D,
    L,
    X,
    e_lam,
    inputs,
    p,
    rho,
    t,
    u,
    x,
)
from .lemmas.convolutions import ONE_TERM
from .lemmas.exponentials import chord, tangent, values
from .lemmas.masses import (
    SIGNS,
    D_exponent,
    D_mass,
    L_exponent,
    L_mass,
    W,
    Y,
    b,
    c,
    k,
    level_ratio,
    symmetry,
    thin_tail,
    threshold,
)
from .lemmas.outcomes import blanket_in_block
from .small_cases import RATES, SHAPES, long_for_beta
from .wording import BLANKET, NOISE, RHO, proved, words

with given(lam > 0, lam < 1):
    _once = (
        chain(e_lam - 1, "Bound exp(λ) by its chord")
        .at_most(lam * (exp(1) - 1), "the chord over 0..1", chord(a=0, b=1))
        .at_most(3 * lam * (1 - exp(-1)), "the values of e and 1/e", values)
    )
    _first_constant = have("Divide by 1 − 1/e", (e_lam - 1) / (1 - exp(-1)) <= 3 * lam, [_once, values])
    _gap = e_lam - exp(-lam)
    with given(lam <= HALF):
        _low = have("", _gap <= 5 * lam / 2, [chord(a=0, b=HALF, lam=lam), exp_tangent(a=-lam), values])
    with given(lam >= HALF):
        _above = have(
            "",
            e_lam <= (27 + 114 * lam) / 50,
            [
                chord(a=HALF, b=1, lam=lam),
                have("", (1 - lam) * (42 - 25 * exp(HALF)) >= 0, values),
                have("", (2 * lam - 1) * (141 - 50 * exp(1)) >= 0, values),
            ],
        )
        _high = have("", _gap <= 5 * lam / 2, [_above, tangent(a=-lam, b=-1), values])
    _twice = (
        chain(_gap, "Bound exp(λ) by chords, and exp(−λ) by tangents")
        .at_most(5 * lam / 2, "treat 0..1/2 and 1/2..1 apart", [_low, _high])
        .at_most(3 * lam * (1 - exp(-2)), "the value of exp(−2)", values)
    )
    _second_constant = have(
        "Divide by 1 − exp(−2); for Case 2b, 1 − exp(−2λ) is at most 2λ",
        ((e_lam - exp(-lam)) / (1 - exp(-2)) <= 3 * lam) & ((1 - exp(-2 * lam)) / (1 - exp(-2)) <= 3 * lam),
        [_twice, values, exp_tangent(a=-2 * lam)],
    )

with given(*SHAPE, k - b <= c):
    _level_far = (
        chain(exp(-lam * b) * W(c))
        .at_most(exp(-lam * b) * exp(lam * b) * W(k), by=[level_ratio(k=c, b=-b, c=k), power])
        .equals(W(k), by=add_exponents)
    )

with given(*SHAPE, lam < 1, within(u, 1, t), lam * u >= 1, using=SIGNS):
    with given(within(i, 0, u)):
        _D_back = have(
            "i steps from u, D has fallen by at most exp(λi)",
            exp(-lam * i) * D[u] <= D[u - i],
            [D_mass, _level_far(c=D_exponent(u), b=i, k=D_exponent(u - i))],
        )
        _L_on = have(
            "i steps from 0, L has fallen by at most exp(λi)",
            exp(-lam * i) * L[0] <= L[i],
            [L_mass, _level_far(c=L_exponent(0), b=i, k=L_exponent(i))],
        )
    _before = sum_over(i, 0, u - 1, D[i])
    _series = (
        chain((1 - exp(-1)) * D[u], "The masses before u are at least a geometric series")
        .at_most((1 - exp(-lam * u)) * D[u], "λu is at least 1", exp_monotone(a=-lam * u, b=-1))
        .equals(
            (e_lam - 1) * sum_over(i, 1, u, exp(-lam * i) * D[u]),
            "sum the series",
            telescoping(-exp(lam - lam * i) * D[u], add_exponents),
        )
        .at_most((e_lam - 1) * _before, "term by term", termwise(_D_back, exp_tangent(a=lam), at=u - i))
        .at_most(
            (1 - exp(-1)) * 3 * lam * _before,
            "the constant of Case 1a",
            [_once, have("", _before >= 0, termwise())],
        )
    )

    _extra = D[u] * L[0]
    _wide = have("", _gap >= 0, exp_monotone(a=-lam, b=lam))
    _both_series = (
        chain((1 - exp(-2)) * _extra, "The terms of (D*L)[u − 1] are at least a geometric series")
        .at_most((1 - exp(-2 * lam * u)) * _extra, "λu is at least 1", exp_monotone(a=-2 * lam * u, b=-2))
        .equals(
            _gap * sum_over(i, 1, u, exp(-lam * i) * D[u] * (exp(-lam * (i - 1)) * L[0])),
            "sum the series",
            telescoping(-exp(-2 * lam * (i - 1)) * _extra, add_exponents),
        )
        .at_most(
            _gap * sum_over(i, 0, u - 1, D[i] * L[u - 1 - i]),
            "term by term",
            termwise(_D_back(i=i), _L_on(i=i - 1), _wide, at=u - i),
        )
        .equals(_gap * DL[u - 1], by=convolution_sum)
        .at_most((1 - exp(-2)) * 3 * lam * DL[u - 1], "the constant of Case 2", [_twice, ONE_TERM[DL](j=0)])
    )

with given(c > 0, c * X <= c * Y):
    _cancel = have("", X <= Y)
with given(*SHAPE, lam < 1, within(u, 1 / lam, t)):
    _known = [have("", (lam * u >= 1) & (u >= 1)), have("", (exp(-1) < 1) & (exp(-2) < 1), values)]
    _geometric = have(
        "Divide by 1 − 1/e",
        D[u] <= 3 * lam * _before,
        [_series, _cancel(c=1 - exp(-1), X=D[u], Y=3 * lam * _before), *_known],
    )
    _middle = have(
        "Divide by 1 − exp(−2)",
        _extra <= 3 * lam * DL[u - 1],
        [_both_series, _cancel(c=1 - exp(-2), X=_extra, Y=3 * lam * DL[u - 1]), *_known],
    )

with given(*PAPER, *MIXTURE, LONG_FOR_BETA, *inputs(x), ~within(u, 1 / lam, t - 1 / lam), using=SIGNS):
    _scaled = (
        chain(m * D[u], "Near either end, L outweighs D by m/(λp)")
        .at_most(
            m * exp(2) * rho * L[u],
            "u or t − u is below 1/λ",
            [thin_tail(u=u), thin_tail(u=t - u), symmetry(u=u)],
        )
        .at_most(lam * p * L[u], "the threshold on t", threshold(X=m, Y=lam * p))
        .equals(lam * p * m * B[x + u * m], "B spreads L[u] over m outcomes", blanket_in_block(j=x))
    )
    _tails = have("Divide by m", D[u] <= lam * p * B[x + u * m], _scaled)

geometric = proved(
    _geometric,
    id="clm:extra-alpha-term-1/geometric",
    title="Cases 1a to 1c: a mass of D is at most 3λ of those before it",
    instances=SHAPES,
    false_variant={3 * lam: lam},
    idea=(
        "Going back from u, D falls by at most exp(λ) with each step, on either side of its peak. "
        "So one geometric series, of at least 1/λ terms, serves all three cases."
    ),
    words=NOISE,
)

first_constant = proved(
    _first_constant,
    id="clm:extra-alpha-term-1/numeric",
    title="The constant 3 in Case 1a",
    instances=RATES,
    false_variant={3 * lam: 2 * lam},
    idea="exp is convex, so exp(λ) − 1 is at most λ(e − 1). The quotient is then at most eλ.",
)

tails = proved(
    _tails,
    id="clm:bounding-beta/tails",
    title="Case 1: near an end, D is at most λp of B",
    instances=long_for_beta,
    false_variant={1 / lam: 3 / lam},
    idea=(
        "Within 1/λ of an end, D/L is at most exp(2)·ρ. The threshold on t makes that at most λp/m, and B "
        "is L/m."
    ),
    words=words(NOISE, BLANKET, RHO),
)

middle = proved(
    _middle,
    id="clm:bounding-beta/middle",
    title="Case 2: away from the lower end, the extra term is at most 3λ of the rest",
    instances=SHAPES,
    false_variant={3 * lam: lam},
    idea=(
        "From one term of the sum to the next, each of its two factors falls by at most exp(λ). "
        "So one geometric series, of at least 1/λ terms, serves Cases 2a and 2b and the top of Case 1."
    ),
    words=words(NOISE, BLANKET),
)

second_constant = proved(
    _second_constant,
    id="clm:bounding-beta/numeric",
    title="The constant 3 in Cases 2a and 2b",
    instances=RATES,
    false_variant={3 * lam: 2 * lam},
    idea=(
        "exp is convex, so chords bound exp(λ) from above and tangents bound exp(−λ) from below. They give "
        "5λ/2 for the difference."
    ),
)
