"""Claim B.3."""

from collections.abc import Iterator
from itertools import product

from llrcheck.claims import Computation, Finding, Statement, at_most, equals
from llrcheck.logic import as_term, equal, lemma

from .definitions import DISTANCE, SIZES, N, alpha, d, increasing, is_sqrt, sqrt, x, y
from .instances import DISTANCES, DOMAINS, SIZES_TRIED, least_samples
from .literal import LITERALLY, Source, moments, plain

KAPPA = 1000


def _bounds(kappa: int = KAPPA) -> Iterator[Finding]:
    for symbols, distance, times in product(DOMAINS, DISTANCES, (1, 7)):
        samples = times * least_samples(kappa, symbols, distance)
        mean, variance = moments(plain, Source.uniform(symbols), samples)
        signal, at = distance**2 * samples, {"d": symbols, "alpha": distance, "N": samples}
        yield at_most(mean, signal / 500, **at).named("E[Z]", "its bound")
        yield at_most(variance, signal**2 / 500000, **at).named("Var[Z]", "its bound")


claim = Statement(
    id="clm:ut-Z-uniform",
    number="Claim B.3",
    title="For uniform data, Z has a small mean and variance",
    expected="certified",
    words="Z is the statistic without noise, on Poisson(N) uniform samples. It is checked with κ = 1000.",
    display=[
        r"N \ge \frac{\kappa \sqrt{d}}{\alpha^2} \;\Rightarrow\; \mathbb{E}[Z] \le \frac{\alpha^2 N}{500}, "
        r"\quad \mathrm{Var}[Z] \le \frac{\alpha^4 N^2}{500000}"
    ],
    computations=[
        Computation(f"{LITERALLY} N is the least allowed, and 7 times that.", _bounds, {"kappa": KAPPA - 1})
    ],
    rests_on=["fact:poissonization"],
)


def _exactly(factor: int = 2) -> Iterator[Finding]:
    for symbols, samples in SIZES_TRIED:
        mean, variance = moments(plain, Source.uniform(symbols), samples)
        yield equals(mean, 0, d=symbols, N=samples).named("E[Z]", "zero")
        yield equals(variance, factor * symbols, d=symbols, N=samples).named("Var[Z]", "2d")


exact_moments = Statement(
    id="clm:ut-Z-uniform/moments",
    title="For uniform data, Z has mean 0 and variance 2d",
    expected="certified",
    display=[r"\mathbb{E}[Z] = 0, \quad \mathrm{Var}[Z] = 2d"],
    computations=[Computation(LITERALLY, _exactly, {"factor": 1})],
)

_signal = alpha**2 * N
_claim = equal(N >= KAPPA * sqrt(d) / alpha**2, 2 * d <= _signal**2 / 500000)
least_kappa = Statement(
    id="clm:ut-Z-uniform/kappa",
    title="A variance of 2d meets the bound from κ = 1000 on, and not before",
    expected="proved",
    hypotheses=[*SIZES, *DISTANCE],
    conclusion=_claim,
    proof=lemma(
        "Multiply by α², and square",
        [*SIZES, *DISTANCE],
        _claim,
        [
            is_sqrt(x=d),
            lemma("", [x > 0], equal(N >= y / x, x * N >= y))(x=alpha**2, y=KAPPA * sqrt(d)),
            lemma("", [N > 0, alpha > 0], (alpha**2 > 0) & (_signal > 0)),
            increasing(2)(x=KAPPA * sqrt(d), y=_signal),
        ],
    ),
    instances=[
        {d: symbols, alpha: distance, N: least_samples(KAPPA, symbols, distance) - less}
        for symbols, distance, less in product((2, 3, 101), DISTANCES, (0, 1))
    ],
    false_variant={as_term(KAPPA): KAPPA - 1},
)
