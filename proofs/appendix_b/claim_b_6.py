"""Claim B.6, with κ = 271."""

from fractions import Fraction
from itertools import product
from typing import Any

from llrcheck.claims import Statement
from llrcheck.logic import (
    Operand,
    Term,
    all_of,
    as_term,
    chain,
    equal,
    given,
    have,
    implies,
    lemma,
    real,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import j, lam, scaled
from llrcheck.logic.series import one_term

from .definitions import DISTANCE, NOISE, N, alpha, d, is_sqrt, proved_by, sqrt, tau, x, y
from .executions import DISTRIBUTION, WORDS, K, chi, distance, divergence, excess, p, plain_variance
from .instances import DISTANCES, RUNS, least_samples
from .literal import just_beyond
from .moments import PLAIN

KAPPA = 271

_mean, _variance = N * chi, plain_variance.at()
_peak = sqrt(d) * chi / (2 * alpha)  # no excess is above it
_ENOUGH = N >= KAPPA * sqrt(d) / alpha**2


def _total(summand: Operand) -> Term:
    return sum_over(j, 0, d - 1, summand)


# Three steps of arithmetic, in which r is √d, c is χ, e is the mean and w is the peak.
_r, _c, _e, _w = map(real, "rcew")
with given(_r > 0, *DISTANCE, _c >= 4 * alpha**2):
    _top = _r * _c / (2 * alpha)
    _cleared = chain(4 * alpha**2 * (_r**2 * _c)).at_most((_r * _c) ** 2).equals(4 * alpha**2 * _top**2)
    _large_enough = have("", (_top >= 0) & (_r**2 * _c <= _top**2), _cleared)
    with given(N >= KAPPA * _r / alpha**2):
        _signal = have("", (N > 0) & (KAPPA * _r <= alpha**2 * N))
        _linear = have("", KAPPA * _r <= alpha * N, _signal)
        _sizes = have(
            "",
            all_of(4 * KAPPA * _r <= N * _c, KAPPA * _r * _c <= N * _c, 2 * KAPPA * _top <= N * _c),
            [
                _signal,
                have("", KAPPA * _r * _c <= N * _c, have("", KAPPA * _r <= N, [_signal, _linear])),
                have(
                    "",
                    2 * KAPPA * _top <= N * _c,
                    chain(alpha * (2 * KAPPA * _top))
                    .equals(KAPPA * _r * _c)
                    .at_most(alpha * N * _c, by=_linear),
                ),
            ],
        )
_ROOT_TWO = Fraction(1414, 1000)  # from below
with given(
    _r > 0, _r**2 >= 2, _c >= 0, _w >= 0, 4 * KAPPA * _r <= _e, KAPPA * _r * _c <= _e, 2 * KAPPA * _w <= _e
):
    _added = have(
        "",
        2 * _r**2 * (1 + _c) + 4 * _e * (1 + _w) <= _e**2 / 100,
        [
            lemma("", [], implies((_r > 0) & (_r**2 >= 2), _r >= _ROOT_TWO)),
            *(scaled(factor, 4 * KAPPA * _r, _e) for factor in (_r, _e)),
            scaled(_r, KAPPA * _r * _c, _e),
            scaled(_e, 4 * KAPPA * _ROOT_TWO, _e),
            scaled(_e, 2 * KAPPA * _w, _e),
        ],
    )
with given(d >= 1):
    _size = have("", equal(d * abs(x - 1 / d), abs(d * x - 1)))
    _above_tangent = lemma(
        "",
        [],
        y**2 >= 4 * alpha * abs(y) - 4 * alpha**2,
        [lemma("", [], x**2 >= 0)(x=y + side * 2 * alpha) for side in (1, -1)],
    )
    _tangent = have(
        "",
        (d * x - 1) ** 2 >= 4 * alpha * d * abs(x - 1 / d) - 4 * alpha**2,
        [_size, _above_tangent(y=d * x - 1)],
    )
with given(y >= 0, x**2 <= y**2):
    _skewed = have("", (x + 1) * x**2 <= (1 + y) * x**2, lemma("", [y >= 0, x**2 <= y**2], x <= y))

_is_square = have("", excess**2 >= 0)

with given(d >= 2, *DISTANCE, *DISTRIBUTION, distance.at() > alpha):
    _squares = have("", equal(_total(excess**2), d * chi), divergence)
    _spread = (
        chain(d * chi, "The mean square of the excesses is at least the square of their mean size")
        .equals(_total(excess**2), by=_squares)
        .at_least(
            4 * alpha * d * _total(abs(p[j] - 1 / d)) - _total(4 * alpha**2),
            "a square lies above its tangent at 2α",
            termwise(_tangent(x=p[j], d=d, alpha=alpha)),
        )
        .equals(8 * alpha * d * distance.at() - 4 * alpha**2 * d, by=distance)
        .more_than(d * (4 * alpha**2), "the data are more than α from uniform")
    )
    _separated = have("", chi > 4 * alpha**2, _spread)
    _root = [is_sqrt(x=d), _separated]
    _room = have("", (_peak >= 0) & (d * chi <= _peak**2), [*_root, _large_enough(r=sqrt(d), c=chi)])
    with given(within(j, 0, d - 1)):
        _one = one_term(F=_total(excess**2).args[0], k=j, a=0, b=d - 1)
        _in_total = have("", excess**2 <= _total(excess**2), [_one, _is_square])
        _below_peak = have("", excess**2 <= _peak**2, [_in_total, _squares, _room])
        _capped = have(
            "",
            d * p[j] * excess**2 <= (1 + _peak) * excess**2,
            [_below_peak, _room, _skewed(x=excess, y=_peak)],
        )
    _skew = _total(p[j] * excess**2)
    _times_d = (
        chain(d * _skew)
        .at_most((1 + _peak) * _total(excess**2), by=termwise(_capped))
        .equals(d * ((1 + _peak) * chi), by=_squares)
    )
    _light = have("", _skew <= (1 + _peak) * chi, _times_d)
    with given(N > 0, _ENOUGH):
        _small = (
            chain(_variance, "The variance of Z is at most a hundredth of its squared mean")
            .equals(_total(2 * (d * p[j]) ** 2 + 4 * N * p[j] * excess**2), by=plain_variance)
            .equals(2 * _total(excess**2) + 4 * d * _total(p[j]) - _total(2) + 4 * N * _skew, by=termwise())
            .equals(2 * d * (1 + chi) + 4 * N * _skew, "the masses sum to 1", _squares)
            .at_most(
                2 * d * (1 + chi) + 4 * _mean * (1 + _peak),
                "no excess is above √(dχ), and that is at most χ√d/(2α)",
                _light,
            )
            .at_most(
                _mean**2 / 100,
                "the bound on N makes each of the four terms a known share of the squared mean",
                [*_root, _room, _sizes(r=sqrt(d), c=chi), _added(r=sqrt(d), c=chi, e=_mean, w=_peak)],
            )
        )
        far_bounds = have(
            "Far from uniform, the mean of Z is above 4α²N and its variance is small",
            (_mean > 4 * alpha**2 * N) & (_variance <= _mean**2 / 100),
            [_separated, _small],
        )
        with given(*NOISE, K >= 1):
            _bounded = have(
                "The paper's bound on the mean is weaker",
                all_of(PLAIN.bounded.claim, _mean >= alpha**2 * N / 5, _variance <= _mean**2 / 100),
                [PLAIN.bounded, far_bounds],
            )

_FAR: list[dict[Term, Any]] = [
    {p: tuple(source.masses), d: symbols, alpha: each, N: least_samples(KAPPA, symbols, each) + 1}
    for symbols, each in product((2, 3, 10), DISTANCES[::2])
    for source in just_beyond(symbols, each)
]

claim = Statement(
    id="clm:ut-Z-far",
    number="Claim B.6",
    title="For data far from uniform, Z has a large mean and a small variance",
    expected="proved",
    words=(
        f"{WORDS} Z is the statistic without noise. The first two lines say that its mean is Nχ and that its "
        "variance is at most V. The paper's κ is 271 here."
    ),
    **proved_by(_bounded),
    instances=[
        each | {lam: Fraction(1, 2), tau: 0, K: 1} for each in _FAR if each[d] < 4 and each[N] < 10**4
    ],
    false_variant={as_term(100): 1000},
    idea=(
        "The counts are independent, so the means and variances of their shares add. The mean is Nχ, and χ "
        "is above 4α² since a mean square is at least the square of the mean. The variance has four terms, "
        "and the bound on N makes each a small share of (Nχ)²."
    ),
    note="κ = 271 is enough for every distribution. It is not claimed to be the least.",
    rests_on=["fact:poissonization"],
)

bounds = Statement(
    id="clm:ut-Z-far/bounds",
    title="The closed forms meet the bounds with κ = 271, and the mean is above 4α²N",
    expected="proved",
    words="p lists the masses of any distribution. Nχ and V are the mean and the variance of Z.",
    **proved_by(far_bounds),
    instances=_FAR,
    false_variant={as_term(100): 1000},
    improves="The mean is above 4α²N, where the paper has α²N/5.",
    idea=(
        "The excess of a symbol is d·p[j] - 1. None is above √(dχ), which bounds the term of the variance "
        "that is cubic."
    ),
)

closed_forms = Statement(
    id="clm:ut-Z-far/moments",
    title="The mean and variance of Z in closed form",
    expected="proved",
    words=(
        f"{WORDS} Z is the statistic without noise. Its mean is Nχ and its variance is V, since R does not "
        "depend on K."
    ),
    **proved_by(PLAIN.exact),
    instances=RUNS,
    false_variant={_variance: 2 * d},
    idea=(
        "A quadratic in a Poisson count has a mean square that its first four factorial moments give. The "
        "counts are independent, so means and variances add. What the cut takes away falls as 1/K."
    ),
)
