"""Claim B.5."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import as_term, chain, equal, given, have, real, substitute
from llrcheck.logic.algebra import lam

from .claim_b_1 import sharp_moments
from .definitions import NOISE, SIZES, N, d, proved_by, sigma2, tau, x, y
from .executions import EXECUTION, UNIFORM, WORDS
from .instances import EVEN_RUNS, SIZED_NOISE
from .moments import CROSS, has_moments, uniform_moments

_c = real("c")
_variance, _limit = 8 * d**2 * sigma2 / N, 40 * d**2 / (N * (1 - lam) ** 2)

with given(N > 0, y > 0, _c > 0, x < 2 / y):
    _cleared = chain(N * y * (8 * _c * x / N)).equals(8 * _c * (x * y)).less_than(40 * _c)
    _scaled = have("", 8 * _c * x / N < 40 * _c / (N * y), _cleared)
with given(*SIZES, *NOISE):
    _below = have(
        "The variance of T is below the paper's bound",
        _variance < _limit,
        [sharp_moments, _scaled(x=sigma2, y=(1 - lam) ** 2, c=d**2)],
    )

with given(*EXECUTION, UNIFORM):
    _uniform = have("", equal(CROSS.variance, _variance), uniform_moments)
    _moments = has_moments(CROSS.value, 0, _variance)
    _bounded = have(
        "Put in the uniform masses", _moments & (_variance < _limit), [CROSS.bounded, _uniform, _below]
    )
    _exact = have(
        "The closed form is reached",
        _moments & substitute(CROSS.reached, {CROSS.variance: _variance}),
        [CROSS.exact, _uniform],
    )

_WORDS = f"{WORDS} T is the cross term, and σ² is the variance of one draw."

claim = Statement(
    id="clm:ut-cross-term",
    number="Claim B.5",
    title="For uniform data, the cross term has mean 0 and a small variance",
    expected="proved",
    words=f"{_WORDS} The first two lines say that T has mean 0, and a variance of at most 8d²σ²/N.",
    **proved_by(_bounded),
    instances=EVEN_RUNS,
    false_variant={as_term(40): 2},
    idea=(
        "Each symbol adds its error times its centred count. These are independent and have mean 0, so the "
        "variance of the product is the product of the variances, 2σ² and N/d. Add over the symbols, and "
        "bound σ² by Claim B.1."
    ),
    rests_on=["fact:poissonization"],
)

variance = Statement(
    id="clm:ut-cross-term/variance",
    title="The variance of the cross term in closed form",
    expected="proved",
    words=f"{_WORDS} R does not depend on K.",
    **proved_by(_exact),
    instances=EVEN_RUNS,
    false_variant={_variance: _variance / 2},
    idea="This is the closed form for any distribution, at masses that are all 1/d.",
)

bound = Statement(
    id="clm:ut-cross-term/bound",
    title="The closed form lies below the bound",
    expected="proved",
    **proved_by(_below),
    instances=[*SIZED_NOISE, {d: 2, N: 3, lam: Fraction(255, 256), tau: 3000}],
    false_variant={as_term(40): Fraction(159, 10)},
    idea="σ² is below 2/(1-λ)², so 16 would do in place of 40.",
)
