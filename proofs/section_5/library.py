"""What `analyze_uniformity` certifies, held against the theorems' sample sizes and the proved moments."""

from fractions import Fraction
from functools import cache

from llrcheck.claims import Statement, Supplied, grid, quantity
from llrcheck.logic import (
    Function,
    Sort,
    Term,
    all_of,
    ceiling,
    function,
    if_else,
    implies,
    substitute,
)
from llrcheck.protocols import UniformityAnalysis, analyze_uniformity

from ..appendix_b.definitions import DISTANCE, N, alpha, d, tau
from ..appendix_b.executions import distance, noisy_mean, noisy_variance, p
from ..appendix_b.instances import fractions
from .accuracy import PRINTED, PROBLEM
from .enclosures import VOTE
from .padding import padded
from .partitions import G, coarse, groups, is_uniform, mean_over_partitions
from .sample_size import rate, rule
from .tester import FAILURE, LEVEL, eps, least_samples, limit, ratio
from .votes import vote


@cache
def _analysis(symbols: int, far: Fraction, level: Fraction, bins: int) -> UniformityAnalysis:
    return analyze_uniformity(symbols, alpha=far, eps=level, groups=bins, failure=FAILURE)


_DESIGN = [d, alpha, eps, groups]
_FOR = "that analyze uniformity certifies for d̂ bins, over an aggregator that fails with chance 1/200"
_samples, _runs, _votes = (
    quantity(name, rf"{latex}_{{\mathrm{{lib}}}}(#d_hat)", _DESIGN, f"the number of {name} {_FOR}", Sort.INT)
    for name, latex in [("samples", "N"), ("runs", "r"), ("votes", "v")]
)
_limit = quantity("threshold", r"\ell_{\mathrm{lib}}(#d_hat)", _DESIGN, f"the threshold {_FOR}")
_RUN = "The analysis is run."
_SAMPLES = Supplied(_samples, lambda *design: _analysis(*design).samples, _RUN)
_SUPPLIED = [
    _SAMPLES,
    Supplied(_runs, lambda *design: _analysis(*design).repetitions, _RUN),
    Supplied(_votes, lambda *design: _analysis(*design).votes, _RUN),
    Supplied(_limit, lambda *design: _analysis(*design).threshold, _RUN),
    VOTE,
]
_SIZED = [d >= 2, *DISTANCE, *LEVEL]

sharpened = Statement(
    id="thm:ut-prelim/sharpened",
    title="The exact moments need less than a fortieth of N*",
    expected="certified",
    words="The right side is a fortieth of the N* in the proof of Theorem 5.4, with κ = 1000.",
    hypotheses=_SIZED,
    conclusion=_samples(d, alpha, eps, d) <= least_samples(PRINTED, 1 - ratio) / 40,
    supplied=[_SAMPLES],
    instances=grid({d: (2, 100, 10**15), alpha: fractions("1/1000 9/10"), eps: fractions("1/1000 99/100")}),
    false_variant={least_samples(PRINTED, 1 - ratio) / 40: least_samples(PRINTED, 1 - ratio) / 1000},
    notation={ratio: r"\lambda"},
    loose="LOOSE",
    rests_on=["thm:ut-final/library"],
)

final = Statement(
    id="thm:ut-final/sharpened",
    title="The library's final tester needs at most 100 times the rate of Theorem 5.6",
    expected="certified",
    words=(
        "d̂ is the paper's, rounded up. The samples are those of all runs together. The analysis uses the "
        "mean and variance over the partition, and not Lemma 5.5."
    ),
    hypotheses=_SIZED,
    conclusion=_samples(d, alpha, eps, rule.at()) <= 100 * rate,
    supplied=[_SAMPLES],
    # These reach all three cases of the rule for d̂.
    instances=[
        {d: symbols, alpha: far, eps: level}
        for symbols in (3, 101, 10**12)
        for far, level in [fractions("1/100 99/100"), fractions("1/4 1/21"), fractions("9/10 1/10001")]
    ],
    false_variant={100 * rate: rate},
    loose="LOOSE",
    rests_on=["thm:ut-final/library"],
)

_margin = limit - noisy_mean.at(lam=ratio)
_variance = noisy_variance.at(lam=ratio)
_cantelli = _variance / (_variance + _margin**2)
_wide, _r, _v = ceiling(d / groups) * groups, _runs(*_DESIGN), _votes(*_DESIGN)
_coarsened = {p: coarse(padded(p, d, _wide), _wide, groups, G), d: groups}
_above, _below = (
    function(
        f"Cantelli's bound {side}",
        rf"\mathrm{{Cantelli}}_{{{sign}}}(#p, #N, #limit)",
        [p, d, groups, N, eps, tau, limit],
        mean_over_partitions(substitute(if_else(beyond, _cantelli, 1), _coarsened), _wide),
    )
    for side, sign, beyond in [("above", "+", _margin > 0), ("below", "-", _margin < 0)]
)


def _error(needed: Term, one_run: Function) -> Term:
    """At least this many runs err, or the aggregator does."""
    return (
        vote(_r, (needed - 1) / _r, one_run.at(N=_samples(*_DESIGN) / _r, limit=_limit(*_DESIGN))) + FAILURE
    )


errors = Statement(
    id="thm:ut-final/library",
    title="At the library's sample size and threshold, the proved moments bound both errors by 1/3",
    expected="certified",
    words=(
        "The library's tester makes r runs, and says “not uniform” if v of them do. With d̂ = d it is the "
        "preliminary tester. For each partition, Cantelli's inequality bounds the chance that Z′ is above "
        "ℓ, or that it is not, from the mean and variance that are proved here. The library's own bounds "
        "are not used. Its noise is not truncated, so τ is taken very long."
    ),
    hypotheses=[*PROBLEM, groups >= 2, groups <= d, tau * eps >= 30],
    conclusion=all_of(
        implies(is_uniform(p, d), _error(_v, _above) <= Fraction(1, 3)),
        implies(distance.at() > alpha, _error(_r + 1 - _v, _below) <= Fraction(1, 3)),
    ),
    supplied=_SUPPLIED,
    instances=[
        {
            d: symbols,
            groups: 2,
            alpha: Fraction(2, 5),
            eps: Fraction(1, 2),
            tau: 60,
            p: tuple(fractions(masses)),
        }
        for symbols, masses in [
            (2, "1/2"),
            (2, "901/1000 99/1000"),
            (4, "1/4"),
            (4, "451/1000 49/1000"),
            (3, "1 0 0"),
        ]
    ],
    false_variant={_samples(*_DESIGN): _samples(*_DESIGN) / 2},
    notation={ratio: r"\lambda"},
    loose="LOOSE",
)
