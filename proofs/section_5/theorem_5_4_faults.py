"""The false steps about chances and means in the proof of Theorem 5.4 (Appendix B.1), and their repairs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from math import factorial

from llrcheck import Enclosure
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most, equals, grid
from llrcheck.logic import all_of, as_term, equal, lemma

from ..appendix_b.definitions import d
from ..appendix_b.instances import NOISES, SIZES_TRIED
from ..appendix_b.literal import LITERALLY, Noise, Source, at_distance, moments, noise_moments, noisy, plain
from .tester import chance_above_threshold, paper_noise, paper_samples

_SIMPLE = Noise(Fraction(1, 2), 3)


def _added_mean(cases: Sequence[tuple[Noise, tuple[int, int]]], factor: int) -> Iterator[Finding]:
    for noise, (symbols, n) in cases:
        skewed = at_distance(symbols, Fraction(1, 4))[:1] if symbols > 1 else []
        for source in (Source.uniform(symbols), *skewed):
            added = moments(noisy, source, n, noise).mean - moments(plain, source, n).mean
            at = {"d": symbols, "N": n, "lam": noise.lam, "tau": noise.tau, "D": source}
            finding = equals(added, factor * symbols**2 * noise_moments(noise)[2] / n, **at)
            yield finding.named("what the noise adds", "the formula")


noise_mean = Statement(
    id="thm:ut-prelim/noise-mean",
    title="The noise adds 4d²σ²/N to the mean of the statistic",
    expected="refuted",
    display=[r"\mathbb{E}[Z'] - \mathbb{E}[Z] = \frac{4 d^2 \sigma^2}{N}"],
    computations=[Computation(LITERALLY, partial(_added_mean, [(_SIMPLE, (2, 3))], 4))],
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

repaired_noise_mean = Statement(
    id="thm:ut-prelim/repaired-noise-mean",
    title="The noise adds 2d²σ²/N to the mean of the statistic",
    expected="certified",
    display=[r"\mathbb{E}[Z'] - \mathbb{E}[Z] = \frac{2 d^2 \sigma^2}{N}"],
    computations=[
        Computation(
            LITERALLY, partial(_added_mean, list(product(NOISES, SIZES_TRIED)), factor=2), {"factor": 4}
        )
    ],
)


def _printed_power() -> Iterator[Finding]:
    symbols, alpha, lam = 10**10, Fraction(1, 4), Fraction(3, 5)
    noise, n = paper_noise(symbols, lam), paper_samples(symbols, alpha, lam)
    source = at_distance(symbols, Fraction(26, 100))[0]
    power = chance_above_threshold(moments(noisy, source, n, noise), symbols, alpha, n, noise, factor=4)
    finding = at_most(Fraction(71, 162), power, d=symbols, alpha=alpha, lam=lam, tau=noise.tau, N=n, D=source)
    yield finding.named("the promised power", "the true power")


threshold = Statement(
    id="thm:ut-prelim/threshold",
    title="With the printed threshold, far data are detected with chance 71/162",
    expected="refuted",
    words=(
        "With ℓ as printed, N ≥ N* and truncated noise, Z′ is above ℓ with chance at least 71/162 for data "
        "more than α from uniform."
    ),
    computations=[
        Computation(
            f"{LITERALLY} Cantelli's inequality then encloses the chance that Z′ > ℓ.", _printed_power
        )
    ],
    note=(
        "D is 0.26 from uniform, N = N* is about 7.08·10¹⁰, and σ² is about 7.5. The mean of Z′ is "
        "4·0.26²·N + 2d²σ²/N, about 4.03·10¹⁰, with a standard deviation near 10⁶. But ℓ is above 4d²σ²/N, "
        "about 4.24·10¹⁰."
    ),
    errata=[
        Erratum(
            "false step",
            "The extra 2d²σ²/N in ℓ matters. At N = N* it grows like d to the power 5/4, and the signal "
            "like d to the power 3/4, so on a very large domain the tester as printed almost never says "
            "“not uniform” for data just over α away. With the threshold corrected, N* can stay as printed.",
            "thm:ut-prelim/repaired",
        )
    ],
)


def sign_chances(counts: Sequence[int], samples: int, noise: Noise) -> tuple[Fraction, Fraction]:
    """Pr[T > 0] and Pr[T ≥ 0], given the counts. T is a positive multiple of Σ (η⁺ + η⁻)·(d·c - N)."""
    totals = Counter({0: 1})
    for count in [*counts, *counts]:  # once for η⁺, and once for η⁻
        before, totals = totals, Counter[int]()
        for (total, weight), (draw, more) in product(before.items(), noise.weights().items()):
            totals[total + draw * (len(counts) * count - samples)] += weight * more
    positive = sum(weight for total, weight in totals.items() if total > 0)
    return Fraction(positive, totals.total()), Fraction(positive + totals[0], totals.total())


def _nonnegative() -> Iterator[Finding]:
    samples, last = 2, 20
    weights = [Fraction(samples**count, factorial(count)) for count in range(last + 1)]
    rest = weights[-1]  # each later weight is less than half of the one before
    seen = sum(w * sign_chances((count, 0), samples, _SIMPLE)[1] for count, w in enumerate(weights))
    chance = Enclosure(seen / (sum(weights) + rest), (seen + rest) / (sum(weights) + rest))
    finding = at_most(chance, Fraction(1, 2), d=2, N=samples, lam=_SIMPLE.lam, tau=_SIMPLE.tau, D=(1, 0))
    yield finding.named("Pr[T ≥ 0]", "1/2")


symmetry = Statement(
    id="thm:ut-prelim/symmetry",
    title="The cross term is nonnegative with chance at most 1/2",
    expected="refuted",
    display=[r"\Pr[T \ge 0] \le \frac{1}{2}"],
    computations=[
        Computation(
            "The chance is summed exactly over the noise for each count up to 20, and the Poisson tail is "
            "bounded.",
            _nonnegative,
        )
    ],
    note="T is symmetric, so Pr[T ≥ 0] is 1/2 plus half of Pr[T = 0], and T is 0 whenever all the noise is.",
    errata=[
        Erratum(
            "false step",
            "The far case infers Pr[T ≥ 0] ≤ 1/2 from the symmetry of T. The inequality is reversed. "
            "Symmetry gives Pr[T ≥ 0] ≥ 1/2, and that is what the union bound goes on to use. The theorem "
            "stands.",
            "thm:ut-prelim/repaired-symmetry",
        )
    ],
)


def _at_least_half(*, strictly: bool = False) -> Iterator[Finding]:
    vectors = [*product(range(4), repeat=2), (0, 0, 0), (1, 1, 1), (0, 1, 5), (9, 0, 0)]
    for counts, samples, noise in product(vectors, (2, 3), (_SIMPLE, Noise(Fraction(2, 5), 2))):
        positive, nonnegative = sign_chances(counts, samples, noise)
        at = {"c": counts, "N": samples, "lam": noise.lam, "tau": noise.tau}
        yield at_most(Fraction(1, 2), positive if strictly else nonnegative, **at).named("1/2", "Pr[T ≥ 0]")


repaired_symmetry = Statement(
    id="thm:ut-prelim/repaired-symmetry",
    title="The cross term is nonnegative with chance at least 1/2",
    expected="certified",
    words="It holds whatever the counts c are, and so for data from any distribution.",
    display=[r"\Pr[T \ge 0 \mid c] \ge \frac{1}{2}"],
    computations=[
        Computation("The chance is summed exactly over all the noise.", _at_least_half, {"strictly": True})
    ],
)

_ONE = as_term(1)
union = Statement(
    id="thm:ut-prelim/union",
    title="The two chances in notDLap add to 1/81",
    expected="refuted",
    conclusion=equal(_ONE / 242 + _ONE / 242, _ONE / 81),
    instances=[{}],
    errata=[
        Erratum(
            "false step",
            "The bound on notDLap ends with 1/242 + 1/242 = 1/81. The sum is 1/121. That is less than 1/81, "
            "which is all that the proof uses, so nothing else changes.",
            "thm:ut-prelim/repaired-union",
        )
    ],
)

_beyond, _each = 2 * d * (1 / (484 * d)), _ONE / 81
_unions = all_of(
    equal(_ONE / 242 + _beyond, _ONE / 121),
    _ONE / 121 <= _each,
    _ONE / 200 + _beyond <= _each,
    equal(_each + 5 * _each, as_term(2) / 27),
    equal(1 - (_each + _ONE / 2 + 4 * _each), as_term(71) / 162),
)
repaired_union = Statement(
    id="thm:ut-prelim/repaired-union",
    title="notDLap is at most 1/81, and the union bounds give 2/27 and 71/162",
    expected="proved",
    words="The aggregator fails with chance 1/242 in Appendix B, and 1/200 in Section 5. Both are covered.",
    hypotheses=[d >= 1],
    conclusion=_unions,
    proof=lemma("Cancel d", [d >= 1], _unions),
    instances=grid({d: (1, 2, 10**10)}),
    false_variant={as_term(121): 81},
)
