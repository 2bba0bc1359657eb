"""Corollary 3.7, from Fact 3.2 and Claims 3.3 to 3.6, as in the paper."""

from llrcheck.logic import Term, add_exponents, chain, exp, given, have, implies, within
from llrcheck.logic.algebra import exp_tangent, lam

from .claim_3_3 import easy_case
from .claim_3_4 import bounding_alpha
from .claim_3_5 import extra_in_the_middle
from .claim_3_6 import extra_at_the_ends
from .definitions import (
    CARRIED,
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
    p,
    s,
    t,
    x1,
    x2,
    y1,
    y2,
)
from .fact_3_2 import three_cases
from .lemmas.outcomes import alpha_nonnegative, delta_nonnegative
from .small_cases import RATES, long_for_alpha
from .wording import ALPHA, BLANKET, DELTA, INPUTS, NOISE, proved, words

with given(lam > 0):
    _absorbed = (
        chain(e_lam + 3 * lam, "exp(4λ) absorbs 3λ")
        .at_most(e_lam * (1 + 3 * lam), "exp(λ) is at least 1", exp_tangent)
        .at_most(e_lam * exp(3 * lam), "exp lies above its tangent", exp_tangent)
        .equals(e_4lam, by=add_exponents)
    )

AS_GIVEN = {"x1": x1, "x2": x2, "y1": y1, "y2": y2}
SWAPPED = {"x1": y1, "x2": y2, "y1": x1, "y2": x2}
_slack = lam * p**2 * delta
with given(*SETTING):
    _SIGNS = [alpha_nonnegative, have("", _slack >= 0, delta_nonnegative)]


def _both_ways(factor: Term) -> Term:
    return (alpha <= factor * alpha_prime + _slack) & (alpha_prime <= factor * alpha + _slack)


with given(*PAPER, *MIXTURE, LONG_FOR_ALPHA, *PAIRS, using=_SIGNS):
    with given(CARRIED):
        with given(ON_RESIDUE):
            _extra = have(
                "Claim 3.5 bounds the extra term away from the ends, and Claim 3.6 near them",
                implies(within(s, 0, t), D[s] * D[0] <= 3 * lam * alpha_prime + _slack)
                & implies(within(s, t + 1, 2 * t + 1), D[2 * t + 1 - s] * D[0] <= 3 * lam * alpha + _slack),
                [extra_in_the_middle(**AS_GIVEN), extra_at_the_ends(**AS_GIVEN)],
            )
        _carried = have(
            "So if the sums differ by m, Claim 3.4 holds without its extra term, at a cost of 3λ and λp²δ",
            _both_ways(e_lam + 3 * lam),
            [bounding_alpha(**AS_GIVEN), _extra(**AS_GIVEN), exp_tangent(a=lam)],
        )
    with given(SAME_SUM):
        _any_case = have(
            "Fact 3.2 leaves that case, its mirror image, and the equal sums of Claim 3.3",
            _both_ways(e_lam + 3 * lam),
            [
                three_cases,
                easy_case(**AS_GIVEN),
                _carried(**AS_GIVEN),
                _carried(**SWAPPED),
                exp_tangent(a=lam),
            ],
        )
        close_alphas = have(
            "Weaken the factor to exp(4λ)", _both_ways(e_4lam), [_any_case(**AS_GIVEN), _absorbed]
        )

corollary = proved(
    close_alphas,
    id="coro:alpha",
    number="Corollary 3.7",
    title="α and α′ are within exp(4λ), apart from λp² of δ",
    instances=long_for_alpha,
    false_variant={e_4lam: e_lam},
    idea=(
        "The two sums are equal, and then so are α and α′, or they differ by m. Then Claim 3.4 gives the "
        "factor exp(λ) and one extra term. Away from the ends that term adds 3λ to the factor, and near "
        "them it is at most λp²δ. Finally exp(λ) + 3λ is at most exp(4λ)."
    ),
    words=words(INPUTS, NOISE, BLANKET, ALPHA, DELTA),
)

numeric = proved(
    _absorbed,
    id="coro:alpha/numeric",
    title="The factor exp(4λ) absorbs 3λ",
    instances=RATES,
    false_variant={e_4lam: exp(3 * lam)},
    idea="exp(4λ) is exp(λ) times exp(3λ). The first is at least 1, and the second at least 1 + 3λ.",
)
