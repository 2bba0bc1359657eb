"""Claim B.3, with κ = 1000."""

from fractions import Fraction
from itertools import product

from llrcheck.claims import Statement
from llrcheck.logic import all_of, as_term, equal, given, have
from llrcheck.logic.algebra import lam

from .definitions import DISTANCE, SIZES, N, alpha, d, increasing, is_sqrt, proved_by, sqrt, tau
from .executions import EXECUTION, UNIFORM, WORDS, K, chi, p, plain_variance
from .instances import DISTANCES, EVEN_RUNS, least_samples
from .moments import PLAIN, uniform_moments

KAPPA = 1000

_signal, _variance = alpha**2 * N, plain_variance.at()
_ENOUGH = N >= KAPPA * sqrt(d) / alpha**2

with given(*SIZES, *DISTANCE):
    _positive = have("", (alpha**2 > 0) & (_signal > 0))
    _cleared = have("", equal(_ENOUGH, _signal >= KAPPA * sqrt(d)), _positive)
    _least = have(
        "The bound on N is that on the variance, with roots taken",
        equal(_ENOUGH, 2 * d <= _signal**2 / 500000),
        [is_sqrt(x=d), _positive, _cleared, increasing(2)(x=KAPPA * sqrt(d), y=_signal)],
    )

with given(*EXECUTION, UNIFORM):
    _exact = have(
        "Put in the uniform masses",
        all_of(PLAIN.exact.claim, equal(N * chi, 0), equal(_variance, 2 * d)),
        [PLAIN.exact, uniform_moments],
    )
    with given(*DISTANCE, _ENOUGH):
        _bounded = have(
            "A mean of 0 and a variance of 2d meet the bounds",
            all_of(PLAIN.bounded.claim, N * chi <= _signal / 500, _variance <= _signal**2 / 500000),
            [PLAIN.bounded, uniform_moments, _least, _positive],
        )

claim = Statement(
    id="clm:ut-Z-uniform",
    number="Claim B.3",
    title="For uniform data, Z has a small mean and variance",
    expected="proved",
    words=(
        f"{WORDS} Z is the statistic without noise. The first two lines say that its mean is Nχ and that its "
        "variance is at most V. The paper's κ is 1000 here."
    ),
    **proved_by(_bounded),
    instances=[
        {
            p: (Fraction(1, symbols),),
            d: symbols,
            alpha: each,
            N: least_samples(kappa, symbols, each),
            lam: Fraction(1, 2),
            tau: 0,
            K: 1,
        }
        # The smaller κ misses the hypothesis, and is there for the false variant.
        for symbols, each, kappa in product((2, 3), DISTANCES[-2:], (KAPPA, KAPPA - 1))
    ],
    false_variant={as_term(KAPPA): KAPPA - 1},
    idea=(
        "Z is a sum of one quadratic in each count, and the counts are independent. So the means add, and so "
        "do the variances. For uniform data that gives 0 and 2d, and the bound on N makes 2d small enough."
    ),
    rests_on=["fact:poissonization"],
)

exact_moments = Statement(
    id="clm:ut-Z-uniform/moments",
    title="For uniform data, Z has mean 0 and variance 2d",
    expected="proved",
    words=f"{WORDS} Z is the statistic without noise. R does not depend on K.",
    **proved_by(_exact),
    instances=EVEN_RUNS,
    false_variant={_variance: _variance / 2},
    idea="These are the closed forms for any distribution, at masses that are all 1/d.",
)

least_kappa = Statement(
    id="clm:ut-Z-uniform/kappa",
    title="A variance of 2d meets the bound from κ = 1000 on, and not before",
    expected="proved",
    **proved_by(_least),
    instances=[
        {d: symbols, alpha: distance, N: least_samples(KAPPA, symbols, distance) - less}
        for symbols, distance, less in product((2, 101), DISTANCES[::2], (0, 1))
    ],
    false_variant={as_term(KAPPA): KAPPA - 1},
    idea="Multiply the bound on N by α², and square it.",
)
