"""The false steps about chances in the proof of Theorem 5.4 (Appendix B.1), and their repairs."""

from fractions import Fraction

from llrcheck import Enclosure
from llrcheck.claims import Erratum, Statement, Supplied, grid
from llrcheck.logic import (
    all_of,
    as_term,
    equal,
    function,
    if_else,
    lemma,
    real,
    sequence,
    substitute,
)
from llrcheck.logic.algebra import lam
from llrcheck.logic.probability.tuples import j
from llrcheck.protocols.uniformity.statistic import noise_mean, noise_variance, truncated_moments

from ..appendix_b.definitions import DISTANCE, N, alpha, d, tau
from ..appendix_b.executions import EXECUTION, K, chance, cross, expectation, p
from .accuracy import PRINTED
from .enclosures import SECOND_MOMENT, Value, answer_chance, as_ball, lost_to_cuts
from .tester import LEVEL, eps, least_cut, least_samples, least_tau, limit, ratio, rejects, threshold_with

_tilt = real("tilt", r"\delta")
_tilted = sequence(
    "tilted masses", r"p^{#tilt}", [d, _tilt], j, (1 + if_else(equal(j % 2, 0), 2, -2) * _tilt) / d
)
_power = function(
    "power on tilted data",
    r"\Pr[\text{not uniform} \mid p^{#tilt}, #limit]",
    [d, _tilt, N, eps, tau, K, limit],
    rejects.at(p=_tilted.at(), others=0),
)


def _tilted_power(
    bins: int, tilt: Fraction, samples: int, level: Fraction, length: int, most: int, bar: Value
) -> Enclosure:
    """Here χ = 4δ², and the variance of Z is 2d(1 + χ) + 4Nχ."""
    second, fourth = truncated_moments((-as_ball(level)).exp(), length)
    chi = as_ball(4 * tilt**2)
    mean = samples * chi + noise_mean(bins, samples, second)
    variance = 2 * bins * (1 + chi) + 4 * samples * chi + noise_variance(bins, samples, second, fourth, chi)
    return answer_chance(mean - as_ball(bar), variance, lost_to_cuts(bins, samples, level, length, most))


_printed = substitute(threshold_with(4), {tau: least_tau})
threshold = Statement(
    id="thm:ut-prelim/threshold",
    title="With the printed threshold, far data are detected with chance 71/162",
    expected="refuted",
    words=(
        "Half of the d symbols have the mass (1 + 2δ)/d, and half (1 − 2δ)/d, so the data are δ from "
        "uniform. The aggregator is exact."
    ),
    hypotheses=[
        d >= 2,
        equal(d % 2, 0),
        *DISTANCE,
        _tilt > alpha,
        2 * _tilt <= 1,
        *LEVEL,
        N >= least_samples(PRINTED, 1 - ratio),
    ],
    conclusion=_power.at(tau=least_tau, K=least_cut, limit=_printed) >= Fraction(71, 162),
    supplied=[
        Supplied(
            _power,
            _tilted_power,
            "Cantelli's inequality encloses it, from the mean and variance of Z′. The upper end holds with "
            "no cut too.",
        ),
        SECOND_MOMENT,
    ],
    instances=[
        {d: 10**10, alpha: Fraction(1, 4), _tilt: Fraction(26, 100), eps: Fraction(1, 2), N: 72 * 10**9}
    ],
    notation={ratio: r"\lambda", _printed: r"\ell"},
    note=(
        "N is just above N*, and σ² is about 7.8. The mean of Z′ is 4·0.26²·N + 2d²σ²/N, about 4.12·10¹⁰, "
        "with a standard deviation near 10⁶. But ℓ is above 4d²σ²/N, about 4.35·10¹⁰. What chance is left "
        "allows for noise beyond τ."
    ),
    errata=[
        Erratum(
            "false step",
            "The extra 2d²σ²/N in ℓ matters. At N = N* it grows like d to the power 5/4, and the signal "
            "like d to the power 3/4, so on a very large domain the tester as printed almost never says "
            "“not uniform” for data just over α away. With the threshold corrected, N* can stay as printed.",
            "thm:ut-prelim/repaired",
            affects="result",
        )
    ],
)

_CUT = "Each sum runs over the executions ω in which no count is above K. T is the cross term."
_SKEWED = {d: 2, N: 1, p: (1, 0), lam: Fraction(1, 2), tau: 1, K: 2}
symmetry = Statement(
    id="thm:ut-prelim/symmetry",
    title="The cross term is nonnegative with chance at most 1/2",
    expected="refuted",
    words=f"{_CUT} The whole chance is no less.",
    hypotheses=EXECUTION,
    conclusion=chance(cross.at() >= 0) <= Fraction(1, 2),
    instances=[_SKEWED],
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

repaired_symmetry = Statement(
    id="thm:ut-prelim/repaired-symmetry",
    title="The cross term is nonnegative with chance at least 1/2",
    expected="certified",
    words=_CUT,
    hypotheses=EXECUTION,
    conclusion=chance(cross.at() >= 0) >= expectation(1) / 2,
    instances=[_SKEWED, _SKEWED | {d: 1, N: Fraction(1, 2), p: (1,), lam: Fraction(9, 10), tau: 5}],
    false_variant={chance(cross.at() >= 0): chance(cross.at() > 0)},
    loose="The left side is larger by half the chance that T = 0, which is above 1/25 on these instances.",
    note="The proof of Theorem 5.4 here does not need it.",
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
