"""Theorem 5.4, the tester with its threshold repaired, and the moments of its statistic."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from llrcheck import Enclosure
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most, equals, grid
from llrcheck.logic import equal, lemma, real
from llrcheck.protocols import analyze_uniformity, statistic_mean, statistic_variance

from ..appendix_b.instances import fractions
from ..appendix_b.literal import (
    LITERALLY,
    NO_NOISE,
    Noise,
    Source,
    at_distance,
    cross,
    just_beyond,
    moments,
    noise_moments,
    noisy,
    plain,
)
from .privacy import robust_privacy
from .tester import chance_above_threshold, paper_noise, paper_samples

FAILURE = Fraction(1, 200)  # the aggregator's
_DOMAINS, _DISTANCES = (2, 3, 100, 10**4, 10**10, 10**15), fractions("1/1000 1/4 49/100 9/10")


def _errors(factor: int = 2) -> Iterator[Finding]:
    for d, alpha, lam, times in product(_DOMAINS, _DISTANCES, fractions("3/8 3/5 9/10"), (1, 100)):
        noise, n = paper_noise(d, lam), times * paper_samples(d, alpha, lam)
        # The aggregator fails, or one of the 2d discrete Laplace draws is beyond τ.
        mishap = FAILURE + 2 * d * 2 * lam ** (noise.tau + 1) / (1 + lam)
        for source in (uniform := Source.uniform(d), *just_beyond(d, alpha)):
            alarm = chance_above_threshold(moments(noisy, source, n, noise), d, alpha, n, noise, factor)
            chance = Enclosure(max(alarm.lower - mishap, Fraction(0)), min(alarm.upper + mishap, Fraction(1)))
            at = {"d": d, "alpha": alpha, "lam": lam, "tau": noise.tau, "N": n, "D": source}
            if source is uniform:
                yield at_most(chance, Fraction(2, 27), **at).named("the chance of a false alarm", "2/27")
            else:
                yield at_most(Fraction(2, 3), chance, **at).named("2/3", "the power")


_ACCURACY = Computation(
    "Accuracy, with the proof's τ and N*, and its threshold repaired. The mean and variance of Z′ are "
    "computed from its definition. Cantelli's inequality then encloses the chance of “not uniform” in one "
    "run, with room for the aggregator's failure and for noise beyond τ. That is held against 2/27 for "
    "uniform data, and against 2/3 for data just over α away, at N* and 100·N* samples.",
    _errors,
    {"factor": 4},
)
_N_STAR = (
    r"N^* = \frac{1000 \sqrt{d}}{\alpha^2} + \frac{174 d^{3/4}}{\alpha (1 - \lambda)} "
    r"+ \frac{261 d^{2/3}}{\alpha^{4/3} (1 - \lambda)^{2/3}}"
)

theorem = Statement(
    id="thm:ut-prelim",
    number="Theorem 5.4",
    title="The preliminary tester is private and accurate",
    expected="certified",
    words=(
        "With λ = exp(−ε) for 0 < ε < 1, Algorithms 4 and 5 are (4ε̂ + 2ε)-robustly private, and for some "
        "ℓ, m and τ they solve α-uniformity testing with O(N*) samples. No instance can test an O(·), so "
        "what is checked is the explicit N* of the proof, with κ = 1000."
    ),
    display=[_N_STAR],
    computations=[robust_privacy(bins=2), _ACCURACY],
    note=(
        "Several steps of the paper's proof are false, and the theorem stands with N* as printed. The checks "
        "use the repaired threshold, and m = n + 4τ + 1 as Claim 4.2 needs."
    ),
    rests_on=["clm:ut-Z-uniform", "clm:ut-DLap", "clm:ut-cross-term", "clm:ut-Z-far"],
    errata=[
        Erratum(
            "typo",
            "Section 5 introduces the uniform distribution with the letter D, where U is meant. In "
            "Algorithms 4 to 7, the residues run to m − 1, not m. The copy of Theorem 5.4 in Appendix B "
            "gives the aggregator the parameters ε and 1/242, where Section 5 has ε̂ and 1/200; either "
            "chance is small enough. In the proof, 2d·q̂ should be 2d·q; “conditioned on this event” means "
            "that the event of notDLap does not happen; and the last step before ℓ is chosen is ≤, not =.",
        )
    ],
)

repaired = Statement(
    id="thm:ut-prelim/repaired",
    title="With 2d²σ²/N in the threshold, one run on N* samples is accurate",
    expected="certified",
    words=(
        "With this ℓ, m = n + 4τ + 1 and N ≥ N*, one run says “not uniform” with chance at most 2/27 for "
        "uniform data, and at least 2/3 for data more than α from uniform. So it needs no repetition."
    ),
    display=[
        r"\ell = \frac{\alpha^2 N}{500} + \frac{2 d^2 \sigma^2}{N} "
        r"+ 9 \left(\frac{\alpha^2 N}{\sqrt{500000}} "
        r"+ \frac{7d}{\sqrt{N} (1 - \lambda)} + \frac{25 d^{3/2}}{N (1 - \lambda)^2}\right)",
        _N_STAR,
    ],
    computations=[_ACCURACY],
)


def _analyzed(divisor: int = 40) -> Iterator[Finding]:
    for d, alpha, eps in product(_DOMAINS, _DISTANCES, fractions("1/1000 1/2 99/100")):
        result, at = (
            analyze_uniformity(d, alpha=alpha, eps=eps, failure=FAILURE),
            {"d": d, "alpha": alpha, "eps": eps},
        )
        finding = at_most(result.samples, Fraction(result.paper_samples, divisor), **at)
        yield finding.named("the certified N", "the share of N*")
        for error in result.false_alarm, result.miss:
            yield at_most(error, Fraction(1, 3), **at).sufficient().named("the bound on an error", "1/3")


sharpened = Statement(
    id="thm:ut-prelim/sharpened",
    title="The exact moments need less than a fortieth of N*",
    expected="certified",
    words=(
        "The sample size that analyze uniformity certifies is at most N*/40. Its bounds on both errors hold "
        "against every distribution more than α from uniform."
    ),
    computations=[
        Computation(
            "The analysis is run with an aggregator that fails with chance 1/200. Its sample size is held "
            "against N*/40, and its two bounds against 1/3.",
            _analyzed,
            {"divisor": 1000},
        )
    ],
)


def _closed_forms(share: Fraction = Fraction(1)) -> Iterator[Finding]:
    sources = [
        Source(((1, Fraction(1, 2)), (1, Fraction(1, 3)), (1, Fraction(1, 6)), (1, Fraction(0)))),
        *(source for d in (2, 3, 10) for source in (Source.uniform(d), *at_distance(d, Fraction(1, 3)))),
    ]
    noises = [NO_NOISE, Noise(Fraction(1, 2), 3), Noise(Fraction(1, 9), 1), Noise(Fraction(9, 10), 25)]
    for source, n, noise in product(sources, fractions("1/2 3 810"), noises):
        _, _, second, _, fourth = noise_moments(noise)
        mean, variance = moments(noisy, source, n, noise)
        at = {"d": source.d, "N": n, "lam": noise.lam, "tau": noise.tau, "D": source}
        yield equals(mean, statistic_mean(source.masses, n, second), **at).named("the mean", "its formula")
        finding = equals(variance, statistic_variance(source.masses, n, second, share * fourth), **at)
        yield finding.named("the variance", "its formula")


closed_forms = Statement(
    id="thm:ut-prelim/moments",
    title="The mean and variance of the noisy statistic in closed form",
    expected="certified",
    words=(
        "Z′ is the statistic on Poisson(N) samples from the masses p. Each noise term has moments σ² and μ₄."
    ),
    display=[
        r"\mathbb{E}[Z'] = N \chi + \frac{2 d^2 \sigma^2}{N}, "
        r"\quad \chi = d \sum_j \left(p_j - \frac{1}{d}\right)^2",
        r"\mathrm{Var}[Z'] = \mathrm{Var}[Z] + \frac{8 d^2 \sigma^2}{N} + 8 d \sigma^2 \chi "
        r"+ \frac{2 d^3}{N^2} (\mu_4 + \sigma^4 + \sigma^2)",
        r"\mathrm{Var}[Z] = 2 d^2 \sum_j p_j^2 + 4 N d^2 \sum_j p_j \left(p_j - \frac{1}{d}\right)^2",
    ],
    computations=[
        Computation(
            f"{LITERALLY} The results are held against the library's statistic_mean and statistic_variance.",
            _closed_forms,
            {"share": Fraction(1, 2)},
        )
    ],
    rests_on=["fact:poissonization"],
)

_c, _plus, _minus, _e = real("c"), real("plus", r"\eta^+"), real("minus", r"\eta^-"), real("w")
_products = 2 * _plus * _minus / _e
_split = equal(
    noisy(_c, _plus, _minus, _e),
    plain(_c, _plus, _minus, _e)
    + (_plus**2 + _minus**2) / _e
    + _products
    + cross(_c, _plus, _minus, _e)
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
