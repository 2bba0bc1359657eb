"""The mean and variance of the tester's statistic, and the false step about its mean."""

from fractions import Fraction
from typing import Any

from llrcheck.claims import Erratum, Statement, Supplied, grid, quantity
from llrcheck.logic import equal, given, have, lemma, real, substitute, termwise
from llrcheck.logic.algebra import lam
from llrcheck.protocols import statistic_mean, statistic_variance
from llrcheck.protocols.uniformity.statistic import truncated_moments

from ..appendix_b import literal
from ..appendix_b.definitions import NOISE, SIZES, N, d, sigma2, tau
from ..appendix_b.executions import EXECUTION, K, chi, noisy_mean, noisy_variance, p
from ..appendix_b.instances import fractions
from ..appendix_b.moments import noisy_moments

_WORDS = (
    "Z′ is the statistic on Poisson(N) samples from p, with two truncated draws on each count. Each sum "
    "runs over the executions ω in which no count is above K. As K grows, the bound on the squared mean "
    "says that Z′ has the mean {}."
)
_IDEA = (
    "Z′ is a sum of independent terms, one for each symbol. Multiply each out, and use the moments of the "
    "Poisson count and of the noise. Then the means add, and so do the variances."
)
_RUNS = [
    {d: 1, p: (1,), N: Fraction(1, 2), lam: Fraction(1, 2), tau: 2, K: 8},
    {d: 2, p: (Fraction(3, 4), Fraction(1, 4)), N: Fraction(1, 2), lam: Fraction(1, 9), tau: 1, K: 2},
]


def _masses(p: Any, symbols: int) -> list[Fraction]:
    return [Fraction(p[j]) for j in range(symbols)]


def _mean(p: Any, symbols: int, samples: Fraction, ratio: Fraction, length: int) -> Any:
    return statistic_mean(_masses(p, symbols), samples, truncated_moments(ratio, length)[0])


def _variance(p: Any, symbols: int, samples: Fraction, ratio: Fraction, length: int) -> Any:
    return statistic_variance(_masses(p, symbols), samples, *truncated_moments(ratio, length))


closed_forms = Statement(
    id="thm:ut-prelim/moments",
    title="The mean and variance of the noisy statistic in closed form",
    expected="proved",
    words=_WORDS.format("E. The other says that its variance is at most V"),
    idea=_IDEA,
    hypotheses=EXECUTION,
    conclusion=noisy_moments.claim,
    proof=noisy_moments,
    supplied=[
        Supplied(noisy_mean, _mean, "The library's statistic_mean gives it."),
        Supplied(noisy_variance, _variance, "The library's statistic_variance gives it."),
    ],
    instances=_RUNS,
    false_variant={noisy_variance.at(): 99 * noisy_variance.at() / 100},
)

_noise_mean = 2 * d**2 * sigma2 / N
_centred = substitute(noisy_moments.claim.args[0], {noisy_mean.at(): N * chi + _noise_mean})
with given(*EXECUTION):
    _same_mean = have(
        "", equal(noisy_moments.claim.args[0].args[0].args[0], _centred.args[0].args[0]), termwise(noisy_mean)
    )
    _added_twice = have("Write out the mean of Z′", _centred, [noisy_moments, _same_mean])

repaired_noise_mean = Statement(
    id="thm:ut-prelim/repaired-noise-mean",
    title="The noise adds 2d²σ²/N to the mean of the statistic",
    expected="proved",
    words=_WORDS.format("Nχ + 2d²σ²/N, where Nχ is the mean of Z"),
    idea="Each of the 2d squared draws adds σ², times d/N. Every other noise term has the mean 0.",
    hypotheses=EXECUTION,
    conclusion=_centred,
    proof=_added_twice,
    instances=_RUNS[:1],
    false_variant={_noise_mean: 4 * d**2 * sigma2 / N},
)

_c, _plus, _minus, _e = real("c"), real("plus", r"\eta^+"), real("minus", r"\eta^-"), real("w")
_products = 2 * _plus * _minus / _e
_split = equal(
    literal.noisy(_c, _plus, _minus, _e),
    literal.plain(_c, _plus, _minus, _e)
    + (_plus**2 + _minus**2) / _e
    + _products
    + literal.cross(_c, _plus, _minus, _e)
    - (_plus + _minus) / _e,
)
decomposition = Statement(
    id="thm:ut-prelim/decomposition",
    title="The statistic splits into Z, T and three sums of noise",
    expected="proved",
    words="This is one symbol's summand, where c is its count and w = N/d.",
    hypotheses=[_e > 0],
    conclusion=_split,
    proof=lemma("Expand the square", [_e > 0], _split),
    instances=grid({_c: (0, 1, 7), _plus: (-3, 0, 2), _minus: (-1, 3), _e: fractions("1/10 3/2")}),
    false_variant={_products: 0},
)

_added = quantity(
    "added mean",
    r"\mathbb{E}[Z' - Z]",
    [d, N, lam, tau],
    "the mean of Z′ less that of Z, for Poisson(N) uniform samples and two truncated draws on each count",
)


def _added_mean(symbols: int, samples: int, ratio: Fraction, length: int) -> Fraction:
    source, noise = literal.Source.uniform(symbols), literal.Noise(ratio, length)
    with_noise = literal.moments(literal.noisy, source, samples, noise)
    return with_noise.mean - literal.moments(literal.plain, source, samples).mean


noise_mean = Statement(
    id="thm:ut-prelim/noise-mean",
    title="The noise adds 4d²σ²/N to the mean of the statistic",
    expected="refuted",
    hypotheses=[*SIZES, *NOISE],
    conclusion=equal(_added(d, N, lam, tau), 4 * d**2 * sigma2 / N),
    supplied=[Supplied(_added, _added_mean, literal.LITERALLY)],
    instances=[{d: 2, N: 3, lam: Fraction(1, 2), tau: 3}],
    note=(
        "Here σ² = 21/11. The d = 2 symbols have four squared noise terms, each times d/N = 2/3, which "
        "gives 56/11."
    ),
    errata=[
        Erratum(
            "false step",
            "The threshold ℓ, and the lower bound in the far case, take the noise to add 4d²σ²/N to the "
            "mean of Z′. The 2d squares add 2d²σ²/N, and the products of two noise terms add nothing, as "
            "their factors are independent with mean 0. Write 2 for 4 throughout. The theorem stands.",
            "thm:ut-prelim/repaired-noise-mean",
        )
    ],
)
