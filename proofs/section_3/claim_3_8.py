"""Claim 3.8, the steps of its proof (Appendix A.2), the false one among them, and its repair."""

from fractions import Fraction

from llrcheck.claims import Erratum
from llrcheck.logic import all_of, equal, exp, lemma, minimum, real, within
from llrcheck.logic.algebra import (
    division_difference,
    division_range,
    equal_products,
    exp_monotone,
    exp_tangent,
    exp_zero,
    lam,
    m,
    quotient,
    scaled,
    z,
)

from .claim_3_6 import delta_bounds
from .definitions import (
    DL,
    LL,
    LONG_FOR_BETA,
    MIXTURE,
    PAPER,
    SETTING,
    SHAPE,
    B,
    D,
    L,
    a,
    beta,
    delta,
    e_4lam,
    e_lam,
    inputs,
    p,
    rho,
    t,
    u,
    v,
    x,
    y,
)
from .instances import ANY_T, LENGTHS_AND_RATES, RATES, least_for_beta, statement
from .lemmas.convolutions import FALLING, ONE_TERM, RISING
from .lemmas.masses import Z_positive, end_ratio, threshold
from .lemmas.outcomes import beta_form

_b, _c = real("b"), real("c")
cancel_m = lemma("", [m >= 2, m * _b <= m * _c], _b <= _c)
beta_nonnegative = lemma(
    "",
    [*SETTING, *inputs(x)],
    beta(x) >= 0,
    [beta_form, ONE_TERM[DL](w=v), ONE_TERM[DL](w=v - 1), cancel_m(b=0, c=beta(x))],
)

_room = rho * m * m * delta
_either_way = lemma(
    "Either extra term is ρ times one term of L*L, so at most ρm²δ",
    [*SETTING, a <= m - 2],
    (DL[v] <= e_lam * DL[v - 1] + _room) & (DL[v - 1] <= e_lam * DL[v] + _room),
    [
        RISING[L](w=v),
        FALLING[L](w=v),
        end_ratio,
        delta_bounds,
        ONE_TERM[LL](w=v, j=0),
        ONE_TERM[LL](w=v - 1, j=t),
        equal_products(D[0], L[v], rho * L[0], L[v]),
        equal_products(D[0], L[v - t - 1], rho * L[0], L[v - t - 1]),
        equal_products(L[t], L[v - t - 1], L[0], L[v - t - 1]),
        scaled(rho, L[0] * L[v], m * m * delta),
        scaled(rho, L[0] * L[v - t - 1], m * m * delta),
    ],
)
_two = [*SETTING, *inputs(x, y)]
_sharp = beta(x) <= e_lam * beta(y) + rho * m * delta
sharp_beta = lemma(
    "The two sides are equal or neighbouring entries of D*L",
    _two,
    _sharp,
    [
        beta_form,
        beta_form(x=y),
        _either_way,
        lemma(
            "",
            SETTING,
            _room >= 0,
            [end_ratio, delta_bounds, ONE_TERM[LL](w=v), scaled(rho, 0, m * m * delta)],
        ),
        *(equal_products(e_lam, m * beta(y), e_lam, DL[at]) for at in (v, v - 1)),
        *(ONE_TERM[DL](w=at) for at in (v, v - 1)),
        exp_tangent(a=lam),
        scaled(m * beta(y), 1, e_lam),
        cancel_m(b=beta(x), c=e_lam * beta(y) + rho * m * delta),
    ],
)

_factor = m / (lam * p)
_long = [*PAPER, *MIXTURE, LONG_FOR_BETA]
_small = lemma(
    "The threshold of Claim 3.8 makes ρm at most λp",
    _long,
    rho * m <= lam * p,
    [
        lemma("", [m >= 2, lam > 0, p > 0], all_of(lam * p > 0, _factor > 0, equal(lam * p * _factor, m))),
        threshold(X=_factor, k=(t - 1) / 2, d=0),
        exp_zero,
        scaled(lam * p, _factor * rho, 1),
        equal_products(lam * p * _factor, rho, m, rho),
    ],
)
_given = [*_long, *inputs(x, y)]
_claim = beta(x) <= e_4lam * beta(y) + lam * p * delta
bounding_beta = lemma(
    "Weaken exp(λ) to exp(4λ), and ρm to λp",
    _given,
    _claim,
    [
        sharp_beta,
        _small,
        beta_nonnegative(x=y),
        delta_bounds,
        exp_monotone(a=lam, b=4 * lam),
        scaled(beta(y), e_lam, e_4lam),
        scaled(delta, rho * m, lam * p),
    ],
)

claim = statement(
    id="clm:bounding-beta",
    number="Claim 3.8",
    title="β and β′ are within exp(4λ), apart from λp of δ",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=bounding_beta,
    instances=least_for_beta,
    false_variant={lam * p * delta: 0},
    note=(
        "One step of the paper's proof is false. This proof mirrors the lower tail instead, and needs no "
        "cases: δ absorbs the extra term at every outcome."
    ),
)

_steps, _other_steps = quotient(z - x, m), quotient(z - y, m)
_expanded = equal(m * beta(x), DL[_steps])
_DIVISION = [division_difference(j=x), division_range, division_range(z=x)]
expansion = statement(
    id="clm:bounding-beta/expansion",
    title="β is D*L, spread evenly over all residues",
    expected="proved",
    hypotheses=[*SETTING, *inputs(x)],
    conclusion=_expanded,
    proof=lemma(
        "Count the steps of m from x to z",
        [*SETTING, *inputs(x)],
        _expanded,
        [beta_form, Z_positive, *_DIVISION],
    ),
    instances=ANY_T,
    false_variant={_steps: v},
)

_close = abs(_steps - _other_steps) <= 1
quotients = statement(
    id="clm:bounding-beta/quotients",
    title="The two sums differ in length by at most 1",
    expected="proved",
    hypotheses=[m >= 2, *inputs(x, y)],
    conclusion=_close,
    proof=lemma(
        "Each quotient is v or v − 1",
        [m >= 2, *inputs(x, y)],
        _close,
        [*_DIVISION, division_difference(j=y), division_range(z=y)],
    ),
    instances=[{m: k, x: one} for k in range(2, 12) for one in range(k)],
    ranges={y: (0, m - 1), z: (-m, 3 * m)},
    false_variant={_close: equal(_steps, _other_steps)},
)

pairing = statement(
    id="clm:bounding-beta/pairing",
    title="Sums of equal length pair off within exp(λ)",
    expected="refuted",
    hypotheses=[*_given, equal(minimum(t, _steps), minimum(t, _other_steps))],
    conclusion=beta(x) <= e_lam * beta(y),
    instances=[{m: 2, t: 27, lam: Fraction(1, 2), p: Fraction(1, 10), x: 1, y: 0, z: 110}],
    errata=[
        Erratum(
            "false step",
            "Appendix A.2 pairs off the terms of the two sums, leaving one over only when u ≠ u′. In the "
            "upper tail u = u′ = t, yet B runs out one term sooner in one sum than in the other. Mirror the "
            "lower tail instead. The claim stands.",
            "clm:bounding-beta/repaired",
        )
    ],
)

repaired = statement(
    id="clm:bounding-beta/repaired",
    title="The terms pair off but for one, in both tails",
    expected="proved",
    hypotheses=_two,
    conclusion=_sharp,
    proof=sharp_beta,
    instances=ANY_T,
    false_variant={rho * m: rho},
)

tails = statement(
    id="clm:bounding-beta/tails",
    title="Case 1: near an end, D is at most λp of B",
    expected="certified",
    hypotheses=[*_long, *inputs(x), ~within(u, 1 / lam, t - 1 / lam)],
    conclusion=D[u] <= lam * p * B[x + u * m],
    instances=least_for_beta,
    false_variant={1 / lam: 3 / lam},
)

middle = statement(
    id="clm:bounding-beta/middle",
    title="Case 2: away from the lower end, the extra term is at most 3λ of the rest",
    expected="certified",
    hypotheses=[*SHAPE, lam < 1, within(u, 1 / lam, t)],
    conclusion=D[u] * L[0] <= 3 * lam * DL[u - 1],
    instances=lambda: [*LENGTHS_AND_RATES, *least_for_beta()],
    false_variant={3 * lam: lam},
    note=(
        "One argument covers Cases 2a and 2b and the top of Case 1: the last ⌈1/λ⌉ terms of the sum are "
        "enough."
    ),
)

numeric = statement(
    id="clm:bounding-beta/numeric",
    title="The constant 3 in Cases 2a and 2b",
    expected="certified",
    hypotheses=[lam > 0, lam < 1],
    conclusion=((e_lam - exp(-lam)) / (1 - exp(-2)) <= 3 * lam)
    & ((1 - exp(-2 * lam)) / (1 - exp(-2)) <= 3 * lam),
    instances=RATES,
    false_variant={3 * lam: 2 * lam},
)
