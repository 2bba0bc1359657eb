"""Claim B.4."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from llrcheck.claims import Computation, Finding, Statement, equals, less_than
from llrcheck.logic import all_of, as_term, lemma
from llrcheck.logic.algebra import lam

from .claim_b_1 import sharp_moments
from .definitions import NOISE, SIZES, N, cancelled, d, mu4, sigma2, x, y
from .instances import NOISES, SIZED_NOISE, SIZES_TRIED
from .literal import LITERALLY, Source, Summand, moments, noise_moments

_SUMMANDS: dict[str, Summand] = {
    "squares": lambda c, plus, minus, expected: (plus**2 + minus**2) / expected,
    "products": lambda c, plus, minus, expected: 2 * plus * minus / expected,
    "terms": lambda c, plus, minus, expected: (plus + minus) / expected,
}


# The two formulas below take terms and numbers alike, so that what is proved is what is computed.
def _closed_forms(d: Any, n: Any, second: Any, fourth: Any) -> list[Any]:
    return [d**3 / n**2 * part for part in (2 * (fourth - second**2), 4 * second**2, 2 * second)]


def _bounds(d: Any, n: Any, lam: Any) -> list[Any]:
    return [d**3 / n**2 * (top / (1 - lam) ** degree) for top, degree in ((120, 4), (100, 4), (10, 2))]


def _compared(*, closed: bool, share: Fraction = Fraction(1)) -> Iterator[Finding]:
    for noise, (symbols, samples) in product(NOISES, SIZES_TRIED):
        _, _, second, _, fourth = noise_moments(noise)
        size = Fraction(symbols), samples
        others = _closed_forms(*size, second, fourth) if closed else _bounds(*size, noise.lam)
        for (name, summand), other in zip(_SUMMANDS.items(), others, strict=True):
            variance = moments(summand, Source.uniform(symbols), samples, noise).variance
            at = {"d": symbols, "N": samples, "lam": noise.lam, "tau": noise.tau, "sum": f"the {name}"}
            finding = (equals if closed else less_than)(variance, share * other, **at)
            yield finding.named("the variance", "the formula")


_VARIANCES = [
    r"\mathrm{Var}\left[\frac{d}{N} \sum_j \left((\eta^+_j)^2 + (\eta^-_j)^2\right)\right]",
    r"\mathrm{Var}\left[\frac{2d}{N} \sum_j \eta^+_j \eta^-_j\right]",
    r"\mathrm{Var}\left[\frac{d}{N} \sum_j (\eta^+_j + \eta^-_j)\right]",
]
_WORDS = (
    "For each of d symbols, the two noise terms η are independent draws from the truncated discrete Laplace "
    "distribution."
)

claim = Statement(
    id="clm:ut-DLap",
    number="Claim B.4",
    title="The variances of the three sums of noise",
    expected="certified",
    words=f"{_WORDS} τ is as in Claim B.1.",
    display=[
        rf"{variance} \lt \frac{{{top} d^3}}{{N^2 (1 - \lambda)^{degree}}}"
        for variance, top, degree in zip(_VARIANCES, (120, 100, 10), (4, 4, 2), strict=True)
    ],
    computations=[Computation(LITERALLY, partial(_compared, closed=False), {"share": Fraction(1, 3)})],
    rests_on=["clm:DLap"],
)

variances = Statement(
    id="clm:ut-DLap/variances",
    title="The three variances in closed form",
    expected="certified",
    words=f"{_WORDS} Its second and fourth moments are σ² and μ₄.",
    display=[
        rf"{variance} = \frac{{d^3}}{{N^2}} \cdot {part}"
        for variance, part in zip(
            _VARIANCES, (r"2(\mu_4 - \sigma^4)", r"4\sigma^4", r"2\sigma^2"), strict=True
        )
    ],
    computations=[Computation(LITERALLY, partial(_compared, closed=True), {"share": Fraction(1, 2)})],
)

_pairs = list(zip(_closed_forms(d, N, sigma2, mu4), _bounds(d, N, lam), strict=True))
_claim, _u = all_of(*(form < bound for form, bound in _pairs)), 1 - lam
_unscaled = lemma(
    "",
    [lam < 1, x >= 0, x < 2 / _u**2, y < 24 / _u**4],
    all_of(2 * (y - x**2) < 120 / _u**4, 4 * x**2 < 100 / _u**4, 2 * x < 10 / _u**2),
)
bounds = Statement(
    id="clm:ut-DLap/bounds",
    title="The closed forms lie below the bounds",
    expected="proved",
    hypotheses=[*SIZES, *NOISE],
    conclusion=_claim,
    proof=lemma(
        "Bound each moment",
        [*SIZES, *NOISE],
        _claim,
        [
            sharp_moments,
            _unscaled(x=sigma2, y=mu4),
            lemma("", SIZES, d**3 / N**2 > 0),
            *(cancelled(d**3 / N**2, form.args[1], bound.args[1]) for form, bound in _pairs),
        ],
    ),
    instances=SIZED_NOISE,
    false_variant={as_term(120): 30},
)
