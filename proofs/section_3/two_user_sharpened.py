"""Beyond the paper: under the same hypotheses the constant 4 can be 1.01, and cannot be 1."""

from fractions import Fraction

from llrcheck.logic import all_of, equal, exp, lemma, real
from llrcheck.logic.algebra import (
    division_range,
    e_squared_is_large,
    equal_products,
    exp_product,
    exp_tangent,
    lam,
    m,
    scaled,
    z,
)

from .at_scale import two_users_within
from .claim_3_6 import delta_bounds
from .claim_3_8 import beta_nonnegative, sharp_beta
from .corollary_3_7 import alpha_nonnegative
from .definitions import (
    DD,
    DL,
    LONG_FOR_ALPHA,
    MIXTURE,
    PAIRS,
    PAPER,
    SAME_SUM,
    SETTING,
    SHAPE,
    D,
    G,
    L,
    alpha,
    alpha_prime,
    beta,
    delta,
    e_lam,
    p,
    rho,
    t,
    v,
    x1,
    x2,
    y1,
    y2,
)
from .fact_3_2 import three_cases
from .instances import least_for_alpha, statement
from .lemmas.convolutions import FALLING, ONE_TERM, RISING
from .lemmas.masses import end_ratio, threshold
from .lemmas.outcomes import alpha_form, beta_form, decomposition
from .two_user_bound import A2, GIVEN, S2, SUMS, SWAPPED, A, E, F, S, mixed, q, within_factor

CONSTANT = Fraction(101, 100)
_factor = exp(CONSTANT * lam)

_extra_terms = lemma(
    "Either extra term of D*D is ρ times one term of D*L",
    SHAPE,
    (DD[v] <= e_lam * DD[v - 1] + rho * DL[v]) & (DD[v - 1] <= e_lam * DD[v] + rho * DL[v - 1]),
    [
        RISING[D](w=v),
        FALLING[D](w=v),
        end_ratio,
        ONE_TERM[DL](w=v, j=v),
        ONE_TERM[DL](w=v - 1, j=v - 1 - t),
        *(equal_products(D[0], D[at], rho * L[0], D[at]) for at in (v, v - t - 1)),
        equal_products(L[t], D[v - t - 1], L[0], D[v - t - 1]),
        scaled(rho, L[0] * D[v], DL[v]),
        scaled(rho, L[0] * D[v - t - 1], DL[v - 1]),
    ],
)
_both = beta(x1) + beta(x2)
_sharp_alpha = lemma(
    "So β and γ, not δ, can absorb the extra term of α",
    [*SETTING, *PAIRS, SAME_SUM],
    alpha <= e_lam * alpha_prime + rho * m * _both / 2,
    [
        alpha_form,
        alpha_form(x1=y1, x2=y2),
        beta_form(x=x1),
        beta_form(x=x2),
        three_cases,
        division_range,
        _extra_terms,
        *(equal_products(e_lam, alpha_prime, e_lam, DD[at]) for at in (v, v - 1)),
        *(equal_products(rho, m * _both, rho, 2 * DL[at]) for at in (v, v - 1)),
        *(ONE_TERM[DL](w=at) for at in (v, v - 1)),
        alpha_nonnegative(x1=y1, x2=y2),
        exp_tangent(a=lam),
        scaled(alpha_prime, 1, e_lam),
        end_ratio,
        scaled(rho, 0, m * _both),
    ],
)

_X, _K = m**2 / (lam * p**2), real("K")
_long = [*PAPER, *MIXTURE, LONG_FOR_ALPHA]
_scaled_threshold = lemma(
    "",
    _long,
    m * m * rho * exp(2) <= lam * p * p,
    [
        lemma("", [m >= 2, lam > 0, p > 0], all_of(lam * p * p > 0, _X > 0, equal(lam * p * p * _X, m * m))),
        threshold(X=_X, k=(t - 1) / 2, d=2),
        scaled(lam * p * p, _X * rho * exp(2), 1),
        equal_products(lam * p * p * _X, rho * exp(2), m * m, rho * exp(2)),
    ],
)
_tiny = lemma(
    "The threshold makes θ = ρm(1 − p)/p at most λ/50",
    _long,
    50 * rho * m * q <= lam * p,
    [
        _scaled_threshold,
        e_squared_is_large,
        end_ratio,
        scaled(rho, 0, m),
        scaled(rho * m, 2, m),
        scaled(rho * m * m, Fraction(25, 4), exp(2)),
        lemma(
            "",
            [lam > 0, *MIXTURE, 2 * lam * p * p >= 25 * _K],
            50 * _K * q <= lam * p,
            [
                scaled(q, 25 * _K, 2 * lam * p * p),
                lemma("", MIXTURE, 4 * p * q <= 1),
                scaled(lam, 0, p),
                scaled(lam * p, 4 * p * q, 1),
            ],
        )(K=rho * m),
    ],
)

_grown = 1 + lam / 100
_C = real("C")
_room = lemma(
    "exp(1.01λ) is at least exp(λ)(1 + λ/100)",
    [lam > 0],
    all_of(e_lam * _grown <= _factor, e_lam <= _factor, 1 + lam <= _factor),
    [
        exp_product(a=lam, b=lam / 100, c=CONSTANT * lam),
        exp_tangent(a=lam / 100),
        exp_tangent(a=lam),
        scaled(e_lam, _grown, exp(lam / 100)),
        scaled(e_lam, 1, _grown),
    ],
)
_odds = [lam > 0, lam < 1, *MIXTURE, 50 * _K * q <= lam * p]
_into_beta = lemma(
    "",
    [*_odds, S >= 0, A <= E * A2 + _K * S / 2],
    mixed(A, S, F) <= mixed(E * A2, _grown * S, F),
    [
        scaled(q, 0, q),
        scaled(q, 0, S),
        scaled(q * q, A, E * A2 + _K * S / 2),
        scaled(q * S, 50 * _K * q, lam * p),
    ],
)
_into_delta = lemma(
    "",
    [*_odds, F >= 0, S <= E * S2 + 2 * _K * F],
    mixed(A, _grown * S, F) <= mixed(A, _grown * E * S2, (1 + lam) * F),
    [
        lemma("", [*_odds, F >= 0], all_of(p * q * _grown >= 0, p * F * _grown >= 0, p * p * F * lam >= 0)),
        scaled(p * q * _grown, S, E * S2 + 2 * _K * F),
        scaled(p * F * _grown, 50 * _K * q, lam * p),
        scaled(p * p * F * lam, lam, 1),
    ],
)
_common_factor = lemma(
    "",
    [*MIXTURE, A2 >= 0, S2 >= 0, F >= 0, E <= _C, E * _grown <= _C, 1 + lam <= _C],
    mixed(E * A2, _grown * E * S2, (1 + lam) * F) <= _C * mixed(A2, S2, F),
    [
        lemma(
            "", [*MIXTURE, A2 >= 0, S2 >= 0, F >= 0], all_of(q * q * A2 >= 0, p * q * S2 >= 0, p * p * F >= 0)
        ),
        scaled(q * q * A2, E, _C),
        scaled(p * q * S2, E * _grown, _C),
        scaled(p * p * F, 1 + lam, _C),
    ],
)
_adding = lemma(
    "",
    [
        *_odds,
        F >= 0,
        S >= 0,
        S2 >= 0,
        A2 >= 0,
        E * _grown <= _C,
        E <= _C,
        1 + lam <= _C,
        A <= E * A2 + _K * S / 2,
        S <= E * S2 + 2 * _K * F,
    ],
    mixed(A, S, F) <= _C * mixed(A2, S2, F),
    [_into_beta, _into_delta(A=E * A2), _common_factor],
)
_one_way = lemma(
    "Add these with their weights in G: β and γ gain a factor 1 + θ/2, and δ a factor (1 + θ)²",
    GIVEN,
    G(x1, x2)[z] <= _factor * G(y1, y2)[z],
    [
        decomposition,
        decomposition(x1=y1, x2=y2),
        _sharp_alpha,
        sharp_beta(x=x1, y=y1),
        sharp_beta(x=x2, y=y2),
        _tiny,
        _room,
        delta_bounds,
        alpha_nonnegative(x1=y1, x2=y2),
        *(beta_nonnegative(x=value) for value in (x1, x2, y1, y2)),
        _adding(**SUMS, E=e_lam, C=_factor, K=rho * m),
        equal_products(_factor, G(y1, y2)[z], _factor, mixed(alpha_prime, SUMS["S2"], delta)),
    ],
)

sharpened = statement(
    id="eq:llr-sim-4/sharpened",
    title="The constant 4 can be 1.01",
    expected="proved",
    hypotheses=GIVEN,
    conclusion=within_factor(_factor),
    proof=lemma(
        "The hypotheses are symmetric, so the reverse holds too",
        GIVEN,
        within_factor(_factor),
        [_one_way, _one_way(**SWAPPED)],
    ),
    instances=least_for_alpha,
    computations=[two_users_within(CONSTANT)],
    false_variant={_factor: e_lam},
    note=(
        "This is not in the paper. The hypotheses are the paper's own, so its λ could be almost four times "
        "larger for the same ε."
    ),
)

constant_one = statement(
    id="eq:llr-sim-4/constant-one",
    title="The constant 4 can be 1",
    expected="refuted",
    hypotheses=GIVEN,
    conclusion=within_factor(e_lam),
    instances=least_for_alpha,
    note="The paper does not claim this. It shows that the sharpened constant is within 1% of the best.",
)
