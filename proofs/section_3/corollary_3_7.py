"""Corollary 3.7, from Fact 3.2 and Claims 3.3 to 3.6, as in the paper."""

from llrcheck.logic import all_of, exp, implies, lemma, minimum, real, within
from llrcheck.logic.algebra import equal_products, exp_product, exp_tangent, lam, scaled

from .claim_3_3 import easy_case
from .claim_3_4 import bounding_alpha
from .claim_3_5 import extra_in_the_middle
from .claim_3_6 import delta_bounds, extra_at_the_ends
from .definitions import (
    CARRIED,
    DD,
    LONG_FOR_ALPHA,
    MIXTURE,
    ON_RESIDUE,
    PAIRS,
    PAPER,
    SAME_SUM,
    SETTING,
    D,
    alpha,
    alpha_prime,
    delta,
    e_4lam,
    e_lam,
    inputs,
    p,
    s,
    t,
    v,
    x1,
    x2,
    y1,
    y2,
)
from .fact_3_2 import three_cases
from .instances import RATES, least_for_alpha, statement
from .lemmas.convolutions import ONE_TERM
from .lemmas.outcomes import alpha_form

_constants = e_lam + 3 * lam <= e_4lam
absorbed = lemma(
    "exp(4λ) is exp(λ)·exp(3λ), and exp(3λ) is at least 1 + 3λ",
    [lam > 0],
    _constants,
    [
        exp_product(a=lam, b=3 * lam, c=4 * lam),
        exp_tangent(a=3 * lam),
        exp_tangent(a=lam),
        scaled(e_lam, 1 + 3 * lam, exp(3 * lam)),
        scaled(lam, 1, e_lam),
    ],
)
alpha_nonnegative = lemma(
    "", [*SETTING, *inputs(x1, x2)], alpha >= 0, [alpha_form, ONE_TERM[DD](w=v), ONE_TERM[DD](w=v - 1)]
)

_b = real("b")
_weaker = lemma(
    "",
    [lam > 0, _b >= 0],
    all_of(e_lam * _b + 3 * lam * _b <= e_4lam * _b, lam * _b >= 0, _b <= e_lam * _b),
    [
        absorbed,
        exp_tangent(a=lam),
        scaled(_b, e_lam + 3 * lam, e_4lam),
        scaled(_b, 1, e_lam),
        scaled(_b, 0, lam),
    ],
)
_slack = lam * p**2 * delta
_ground = [
    alpha_nonnegative,
    alpha_nonnegative(x1=y1, x2=y2),
    _weaker(b=alpha),
    _weaker(b=alpha_prime),
    lemma(
        "",
        [*SETTING, p > 0],
        _slack >= 0,
        [delta_bounds, lemma("", [lam > 0, _b >= 0], lam * p**2 * _b >= 0)(b=delta)],
    ),
]
_setting = [*PAPER, *MIXTURE, LONG_FOR_ALPHA, *PAIRS]
_claim = (alpha <= e_4lam * alpha_prime + _slack) & (alpha_prime <= e_4lam * alpha + _slack)
_nearer = minimum(s, 2 * t + 1 - s)
_extra_terms = [
    lemma(
        "",
        [*_setting, CARRIED, ON_RESIDUE],
        implies(half, D[at] * D[0] <= 3 * lam * other + _slack),
        [extra_in_the_middle, extra_at_the_ends, equal_products(D[_nearer], D[0], D[at], D[0]), *_ground],
    )
    for half, at, other in (
        (within(s, 0, t), s, alpha_prime),
        (within(s, t + 1, 2 * t + 1), 2 * t + 1 - s, alpha),
    )
]
_carried = lemma(
    "When the sums differ by m, Claim 3.5 or Claim 3.6 absorbs the extra term of Claim 3.4",
    [*_setting, CARRIED],
    _claim,
    [bounding_alpha, *_extra_terms, *_ground],
)
corollary_proof = lemma(
    "Fact 3.2 leaves that case, its mirror image, and the equal sums of Claim 3.3",
    [*_setting, SAME_SUM],
    _claim,
    [three_cases, easy_case, _carried, _carried(x1=y1, x2=y2, y1=x1, y2=x2), *_ground],
)

corollary = statement(
    id="coro:alpha",
    number="Corollary 3.7",
    title="α and α′ are within exp(4λ), apart from λp² of δ",
    expected="proved",
    hypotheses=[*_setting, SAME_SUM],
    conclusion=_claim,
    proof=corollary_proof,
    instances=least_for_alpha,
    false_variant={e_4lam: e_lam},
)

numeric = statement(
    id="coro:alpha/numeric",
    title="The factor exp(4λ) absorbs 3λ",
    expected="proved",
    hypotheses=[lam > 0],
    conclusion=_constants,
    proof=absorbed,
    instances=RATES,
    false_variant={e_4lam: exp(3 * lam)},
)
