"""Claim B.5."""

from collections.abc import Iterator
from itertools import product

from llrcheck.claims import Computation, Finding, Statement, equals, less_than
from llrcheck.logic import as_term, lemma
from llrcheck.logic.algebra import lam

from .claim_b_1 import sharp_moments
from .definitions import NOISE, SIZES, N, cancelled, d, sigma2, x
from .instances import NOISES, SIZED_NOISE, SIZES_TRIED
from .literal import LITERALLY, Source, cross, moments, noise_moments

_T = r"T = \frac{2d}{N} \sum_j (\eta^+_j + \eta^-_j) \left(c_j - \frac{N}{d}\right)"
_WORDS = "c counts Poisson(N) uniform samples, and the noise terms η are as in Claim B.4."


def _bounded(constant: int = 40) -> Iterator[Finding]:
    for noise, (symbols, samples) in product(NOISES, SIZES_TRIED):
        mean, variance = moments(cross, Source.uniform(symbols), samples, noise)
        at = {"d": symbols, "N": samples, "lam": noise.lam, "tau": noise.tau}
        yield equals(mean, 0, **at).named("the mean", "zero")
        finding = less_than(variance, constant * symbols**2 / (samples * (1 - noise.lam) ** 2), **at)
        yield finding.named("the variance", "its bound")


claim = Statement(
    id="clm:ut-cross-term",
    number="Claim B.5",
    title="For uniform data, the cross term has mean 0 and a small variance",
    expected="certified",
    words=_WORDS,
    display=[_T, r"\mathbb{E}[T] = 0, \quad \mathrm{Var}[T] \lt \frac{40 d^2}{N (1 - \lambda)^2}"],
    computations=[Computation(LITERALLY, _bounded, {"constant": 15})],
    rests_on=["clm:DLap", "fact:poissonization"],
)


def _exactly(constant: int = 8) -> Iterator[Finding]:
    for noise, (symbols, samples) in product(NOISES, SIZES_TRIED):
        variance = moments(cross, Source.uniform(symbols), samples, noise).variance
        closed = constant * symbols**2 * noise_moments(noise)[2] / samples
        finding = equals(variance, closed, d=symbols, N=samples, lam=noise.lam, tau=noise.tau)
        yield finding.named("the variance", "its formula")


variance = Statement(
    id="clm:ut-cross-term/variance",
    title="The variance of the cross term in closed form",
    expected="certified",
    words=f"{_WORDS} Each has the second moment σ².",
    display=[_T, r"\mathrm{Var}[T] = \frac{d^2}{N} \cdot 8 \sigma^2"],
    computations=[Computation(LITERALLY, _exactly, {"constant": 4})],
)

_scale, _limit = d**2 / N, 40 / (1 - lam) ** 2
_claim = _scale * (8 * sigma2) < _scale * _limit
bound = Statement(
    id="clm:ut-cross-term/bound",
    title="The closed form lies below the bound",
    expected="proved",
    hypotheses=[*SIZES, *NOISE],
    conclusion=_claim,
    proof=lemma(
        "Bound the second moment",
        [*SIZES, *NOISE],
        _claim,
        [
            sharp_moments,
            lemma("", [lam < 1, x < 2 / (1 - lam) ** 2], 8 * x < _limit)(x=sigma2),
            lemma("", SIZES, _scale > 0),
            cancelled(_scale, 8 * sigma2, _limit),
        ],
    ),
    instances=SIZED_NOISE,
    false_variant={as_term(40): 15},
)
