"""The two-user bound LLR ≤ 4λ, and the last steps of its proof (Section 3.2)."""

from llrcheck.claims import Erratum
from llrcheck.logic import Term, chain, exp, given, have
from llrcheck.logic.algebra import exp_tangent, lam, ln_monotone, m, z

from .claim_3_8 import bounding_beta
from .corollary_3_7 import AS_GIVEN, SWAPPED, close_alphas
from .definitions import (
    LONG_FOR_ALPHA,
    MIXTURE,
    PAIRS,
    PAPER,
    SAME_SUM,
    G,
    alpha,
    alpha_prime,
    beta,
    delta,
    e_4lam,
    least_length,
    p,
    x1,
    x2,
    y1,
    y2,
)
from .lemmas.outcomes import decomposition, delta_nonnegative, mixed, q
from .small_cases import RATES, SHORT, long_for_alpha
from .wording import ALPHA, BETA, BLANKET, DELTA, INPUTS, NOISE, proved, words

GIVEN = [*PAPER, *MIXTURE, LONG_FOR_ALPHA, *PAIRS, SAME_SUM]
BETAS, BETAS_PRIME = beta(x1) + beta(x2), beta(y1) + beta(y2)
WORDS = words(
    INPUTS,
    NOISE,
    BLANKET,
    "G is the distribution of the two users' total.",
    ALPHA,
    BETA,
    "The paper writes β and γ for the two users' own.",
    DELTA,
)


def within_factor(factor: Term) -> Term:
    """The LLR distance is at most ln(factor): at each outcome, both ways."""
    return (G(x1, x2)[z] <= factor * G(y1, y2)[z]) & (G(y1, y2)[z] <= factor * G(x1, x2)[z])


_smaller, _larger = m / (lam * p), m**2 / (lam * p**2)
with given(m >= 2, lam > 0, lam < 1, *MIXTURE):
    _thresholds = have(
        "The threshold of Corollary 3.7 is the larger",
        least_length(lam, _smaller) <= least_length(lam, _larger),
        [least_length, have("", (_smaller > 0) & (_smaller <= _larger)), ln_monotone(a=_smaller, b=_larger)],
        "m/p is above 1, and ln is increasing",
    )

with given(lam > 0):
    _wrap_up = have("exp(4λ) lies above its tangent", 1 + 3 * lam <= e_4lam, exp_tangent)

with given(*GIVEN):
    _betas = have(
        "Claim 3.8 holds for each user",
        BETAS <= e_4lam * BETAS_PRIME + 2 * lam * p * delta,
        [_thresholds, bounding_beta(x=x1, y=y1), bounding_beta(x=x2, y=y2)],
    )
    _alpha_bound = e_4lam * alpha_prime + lam * p**2 * delta
    _one_way = (
        chain(G(x1, x2)[z], "Add the bounds, with their weights in G")
        .equals(mixed(alpha, BETAS, delta), "split G by who draws from B", decomposition(x1=x1, x2=x2))
        .at_most(mixed(_alpha_bound, BETAS, delta), "Corollary 3.7", close_alphas(**AS_GIVEN))
        .at_most(
            mixed(_alpha_bound, e_4lam * BETAS_PRIME + 2 * lam * p * delta, delta),
            "Claim 3.8",
            _betas(**AS_GIVEN),
        )
        .at_most(
            mixed(e_4lam * alpha_prime, e_4lam * BETAS_PRIME, (1 + 3 * lam) * delta),
            "each of the three errors is at most λp²δ",
            [delta_nonnegative, have("", q * q + 2 * q <= 3)],
        )
        .at_most(
            e_4lam * mixed(alpha_prime, BETAS_PRIME, delta),
            "1 + 3λ is at most exp(4λ)",
            [_wrap_up, delta_nonnegative],
        )
        .equals(e_4lam * G(y1, y2)[z], "the same split, for the primed inputs", decomposition(x1=y1, x2=y2))
    )
    two_users = have(
        "The hypotheses are symmetric, so the reverse holds too",
        within_factor(e_4lam),
        [_one_way, _one_way(**SWAPPED)],
    )

bound = proved(
    two_users,
    id="eq:llr-sim-4",
    number="Two-user bound",
    title="Two users with equal sums are within an LLR distance of 4λ",
    instances=long_for_alpha,
    false_variant={e_4lam: exp(lam / 2)},
    idea=(
        "Split G by which users draw from the blanket: neither (α), one (β and γ) or both (δ). Corollary "
        "3.7 and Claim 3.8 bound the first three by exp(4λ) times their primed versions, with a small "
        "multiple of δ to spare. δ is the same for all inputs, so its own factor exp(4λ) is free to absorb "
        "these three errors."
    ),
    words=WORDS,
    note="The paper writes the bound 4λ as ε̂/n. The hypotheses on t come from Corollary 3.7.",
    errata=[
        Erratum(
            "typo",
            "The reverse inequality in the wrap-up of Section 3.2 has primes on both sides. Its right side "
            "should have none.",
            "eq:llr-sim-4",
        )
    ],
)

split = proved(
    decomposition,
    id="eq:llr-sim-4/decomposition",
    title="G is a mixture of α, β, γ and δ",
    instances=SHORT,
    false_variant={p * p: p},
    idea="Each user draws from D_x or from B, independently of the other. That makes four cases.",
    words=WORDS,
)

thresholds = proved(
    _thresholds,
    id="eq:llr-sim-4/thresholds",
    title="A t that suits Corollary 3.7 suits Claim 3.8",
    instances=SHORT,
    false_variant={_larger: 1 / lam},
    idea=(
        "The two thresholds differ only under the logarithm. There the larger has one more factor m/p, "
        "which is above 1."
    ),
)

wrap_up = proved(
    _wrap_up,
    id="eq:llr-sim-4/wrap-up",
    title="The factor exp(4λ) covers the three error terms",
    instances=RATES,
    false_variant={e_4lam: exp(2 * lam)},
    idea="exp lies above its tangent at 0. So exp(4λ) is at least 1 + 4λ.",
)
