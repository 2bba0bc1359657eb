"""The two-user bound LLR ≤ 4λ, and the last steps of its proof (Section 3.2)."""

from llrcheck.claims import Erratum
from llrcheck.logic import Term, all_of, exp, lemma, ln, real
from llrcheck.logic.algebra import equal_products, exp_tangent, lam, ln_monotone, m, scaled, z

from .at_scale import RECHECKED, two_users_within
from .claim_3_6 import delta_bounds
from .claim_3_8 import bounding_beta
from .corollary_3_7 import corollary_proof
from .definitions import (
    LONG_FOR_ALPHA,
    MIXTURE,
    PAIRS,
    PAPER,
    SAME_SUM,
    SETTING,
    G,
    alpha,
    alpha_prime,
    beta,
    delta,
    e_4lam,
    inputs,
    least_length,
    p,
    x1,
    x2,
    y1,
    y2,
)
from .instances import RATES, SHORT_MIXTURES, least_for_alpha, statement
from .lemmas.outcomes import DECOMPOSED, decomposition

GIVEN = [*PAPER, *MIXTURE, LONG_FOR_ALPHA, *PAIRS, SAME_SUM]
SWAPPED = {"x1": y1, "x2": y2, "y1": x1, "y2": x2}
q = 1 - p


def within_factor(factor: Term) -> Term:
    """The LLR distance is at most ln(factor): at each outcome, both ways."""
    return (G(x1, x2)[z] <= factor * G(y1, y2)[z]) & (G(y1, y2)[z] <= factor * G(x1, x2)[z])


def mixed(*parts: Term) -> Term:
    """G, from its α, β + γ and δ."""
    return q * q * parts[0] + p * q * parts[1] + p * p * parts[2]


_ranges = [m >= 2, lam > 0, lam < 1, *MIXTURE]
_smaller, _larger = m / (lam * p), m**2 / (lam * p**2)
_ordered = least_length(lam, _smaller) <= least_length(lam, m**2 / (lam * p**2))
_b, _c = real("b"), real("c")
_thresholds = lemma(
    "m/p is above 1, so the threshold of Corollary 3.7 is the larger",
    _ranges,
    _ordered,
    [
        lemma("", _ranges, (_smaller > 0) & (_smaller <= _larger)),
        ln_monotone(a=_smaller, b=_larger),
        least_length.unfolded,
        lemma("", [lam > 0, _b <= _c], 2 / lam * _b <= 2 / lam * _c)(b=ln(_smaller), c=ln(_larger)),
    ],
)
_constants = 1 + 3 * lam <= e_4lam
_wrap_up = lemma("The three error terms fit under exp(4λ)", [lam > 0], _constants, [exp_tangent(a=4 * lam)])

A, A2, S, S2, E, F = (real(name) for name in ("A", "A2", "S", "S2", "E", "F"))
_adding = lemma(
    "",
    [
        lam > 0,
        *MIXTURE,
        F >= 0,
        1 + 3 * lam <= E,
        A <= E * A2 + lam * p**2 * F,
        S <= E * S2 + 2 * lam * p * F,
    ],
    mixed(A, S, F) <= E * mixed(A2, S2, F),
    [
        lemma("", MIXTURE, all_of(q * q >= 0, q * q <= 1, p * q >= 0)),
        lemma("", [lam > 0, F >= 0], (p * p * F >= 0) & (lam * p * p * F >= 0)),
        scaled(q * q, A, E * A2 + lam * p**2 * F),
        scaled(p * q, S, E * S2 + 2 * lam * p * F),
        scaled(lam * p * p * F, q * q, 1),
        scaled(lam * p * p * F, q, 1),
        scaled(p * p * F, 1 + 3 * lam, E),
    ],
)
SUMS = {"A": alpha, "A2": alpha_prime, "S": beta(x1) + beta(x2), "S2": beta(y1) + beta(y2), "F": delta}
_one_way = lemma(
    "Add Corollary 3.7 and twice Claim 3.8, with their weights in G",
    GIVEN,
    G(x1, x2)[z] <= e_4lam * G(y1, y2)[z],
    [
        decomposition,
        decomposition(x1=y1, x2=y2),
        corollary_proof,
        _thresholds,
        bounding_beta(x=x1, y=y1),
        bounding_beta(x=x2, y=y2),
        _wrap_up,
        delta_bounds,
        _adding(**SUMS, E=e_4lam),
        equal_products(e_4lam, G(y1, y2)[z], e_4lam, mixed(alpha_prime, SUMS["S2"], delta)),
    ],
)
two_users = lemma(
    "The hypotheses are symmetric, so the reverse holds too",
    GIVEN,
    within_factor(e_4lam),
    [_one_way, _one_way(**SWAPPED)],
)

bound = statement(
    id="eq:llr-sim-4",
    note="The paper writes the bound 4λ as ε̂/n. The hypotheses on t come from Corollary 3.7.",
    number="Two-user bound",
    title="Two users with equal sums are within an LLR distance of 4λ",
    expected="proved",
    hypotheses=GIVEN,
    conclusion=within_factor(e_4lam),
    proof=two_users,
    instances=least_for_alpha,
    computations=[two_users_within(4), RECHECKED],
    false_variant={e_4lam: exp(lam / 2)},
    errata=[
        Erratum(
            "typo",
            "The reverse inequality in the wrap-up of Section 3.2 has primes on both sides. Its right side "
            "should have none.",
            "eq:llr-sim-4",
        )
    ],
)

split = statement(
    id="eq:llr-sim-4/decomposition",
    title="G is a mixture of α, β, γ and δ",
    expected="proved",
    hypotheses=[*SETTING, *inputs(x1, x2)],
    conclusion=DECOMPOSED,
    proof=decomposition,
    instances=SHORT_MIXTURES,
    false_variant={p * p: p},
)

thresholds = statement(
    id="eq:llr-sim-4/thresholds",
    title="A t that suits Corollary 3.7 suits Claim 3.8",
    expected="proved",
    hypotheses=_ranges,
    conclusion=_ordered,
    proof=_thresholds,
    instances=least_for_alpha,
    false_variant={_larger: 1 / lam},
)

wrap_up = statement(
    id="eq:llr-sim-4/wrap-up",
    title="The factor exp(4λ) covers the three error terms",
    expected="proved",
    hypotheses=[lam > 0],
    conclusion=_constants,
    proof=_wrap_up,
    instances=RATES,
    false_variant={e_4lam: exp(2 * lam)},
)
