"""Claim B.6, with κ = 271."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from llrcheck.claims import Computation, Finding, Statement, at_most
from llrcheck.logic import (
    Sort,
    all_of,
    as_term,
    equal,
    holds,
    implies,
    induction,
    lemma,
    real,
    recursive,
    variable,
)
from llrcheck.logic.algebra import equal_products, scaled

from .definitions import DISTANCE, N, alpha, cancelled, d, divided, is_sqrt, n, sqrt, x, y
from .instances import DISTANCES, DOMAINS, least_samples
from .literal import LITERALLY, just_beyond, moments, plain

KAPPA = 271


def _bounds(kappa: int = KAPPA) -> Iterator[Finding]:
    for symbols, distance, times in product(DOMAINS, DISTANCES, (1, 7)):
        samples = times * least_samples(kappa, symbols, distance)
        for source in just_beyond(symbols, distance):
            mean, variance = moments(plain, source, samples)
            at = {"d": symbols, "alpha": distance, "N": samples, "D": source}
            yield at_most(distance**2 * samples / 5, mean, **at).named("its bound", "E[Z]")
            yield at_most(variance, mean**2 / 100, **at).named("Var[Z]", "its bound")


claim = Statement(
    id="clm:ut-Z-far",
    number="Claim B.6",
    title="For data far from uniform, Z has a large mean and a small variance",
    expected="certified",
    words=(
        "Z is the statistic without noise, on Poisson(N) samples from a distribution more than α from "
        "uniform. It is checked with κ = 271."
    ),
    display=[
        r"N \ge \frac{\kappa \sqrt{d}}{\alpha^2} \;\Rightarrow\; \mathbb{E}[Z] \ge \frac{\alpha^2 N}{5}, "
        r"\quad \mathrm{Var}[Z] \le \frac{\mathbb{E}[Z]^2}{100}"
    ],
    computations=[
        Computation(
            f"{LITERALLY} Each distribution is just over α from uniform, with its excess on half of the "
            "symbols, on one, or on all but one. N is the least allowed, and 7 times that.",
            _bounds,
            {"kappa": 70},
        )
    ],
    note=(
        "κ = 271 is enough for every distribution, given the closed forms. It is not claimed to be the least."
    ),
    rests_on=["fact:poissonization"],
)

p = variable("p", Sort.REALS, samples=((1, 0),))
_excess = d * p[n - 1] - 1
_SUMS = {
    name: recursive(f"sum of {name}", rf"\sum_{{j \lt #n}} {latex}", [p, d, n], Sort.REAL, 0, entry.__radd__)
    for name, latex, entry in [
        ("masses", "#p[j]", p[n - 1]),
        ("distances", r"\left| #d \cdot #p[j] - 1 \right|", abs(_excess)),
        ("squared distances", r"(#d \cdot #p[j] - 1)^2", _excess**2),
        ("squared masses", r"(#d \cdot #p[j])^2", (d * p[n - 1]) ** 2),
        ("weighted distances", r"#p[j] (#d \cdot #p[j] - 1)^2", p[n - 1] * _excess**2),
    ]
}
_mass, _spread, _square, _heavy, _skew = (total.at() for total in _SUMS.values())
mass, spread, square, heavy, skew = (total.at(n=d) for total in _SUMS.values())
_STEP, _BASE = ([total.definition(n=at) for total in _SUMS.values()] for at in (n + 1, 0))
_new = d * p[n] - 1

chi = square / d
mean, variance = N * chi, 2 * heavy + 4 * N * skew
_NOTATION = {chi: r"\chi", mean: "E", variance: "V", spread / (2 * d): r"\mathrm{SD}(p, \mathbf{U})"}
_FAR = [d >= 2, *DISTANCE, equal(mass, 1), spread / (2 * d) > alpha]

_tangent = lemma("", [], 2 * x * abs(y) <= y**2 + x**2)
_mean_square = induction(
    n,
    [],
    2 * x * _spread <= _square + n * x**2,
    [
        *_STEP,
        _tangent(y=_new),
        equal_products(x, _SUMS["distances"].at(n=n + 1), x, _spread + abs(_new)),
    ],
    _BASE,
)
_separated = lemma(
    "The mean square is at least the square of the mean",
    _FAR,
    chi > 4 * alpha**2,
    [
        _mean_square(n=d, x=2 * alpha),
        divided(spread, 2 * d),
        divided(square, d),
        cancelled(2 * d, alpha, spread / (2 * d)),
        cancelled(alpha, 2 * d * alpha, spread),
        cancelled(d, 4 * alpha**2, chi),
    ],
)

_expanded = induction(
    n,
    [],
    equal(_heavy, _square + 2 * d * _mass - n),
    [*_STEP, equal_products(d, _SUMS["masses"].at(n=n + 1), d, _mass + p[n])],
    _BASE,
)
# No one excess is above x, if their squares add to at most x².
_skewed = induction(
    n,
    [x >= 0],
    (_square >= 0) & implies(_square <= x**2, d * _skew <= (1 + x) * _square),
    [
        *_STEP,
        lemma("", [x >= 0], (y**2 >= 0) & implies(y**2 <= x**2, y**3 <= x * y**2))(y=_new),
        equal_products(d, _SUMS["weighted distances"].at(n=n + 1), d, _skew + p[n] * _new**2),
        equal_products(x, _SUMS["squared distances"].at(n=n + 1), x, _square + _new**2),
    ],
    _BASE,
)

_r, _c = real("r"), real("c")  # √d and χ
_peak = sqrt(d) * chi / (2 * alpha)
_large_enough = lemma(
    "",
    [_r > 0, alpha > 0, _c >= 4 * alpha**2],
    (_r * _c / (2 * alpha) >= 0) & (_r**2 * _c <= (_r * _c / (2 * alpha)) ** 2),
)
_majorant = 2 * d * (1 + chi) + 4 * mean * (1 + _peak)
_ENOUGH = N >= KAPPA * sqrt(d) / alpha**2
_GIVEN = [*_FAR, N > 0, _ENOUGH]
_majorised = lemma(
    "No excess dp − 1 is above √(dχ), and that is at most χ√d/(2α)",
    _GIVEN,
    variance <= _majorant,
    [
        _separated,
        is_sqrt(x=d),
        _large_enough(r=sqrt(d), c=chi),
        _skewed(n=d, x=_peak),
        _expanded(n=d),
        divided(square, d),
        equal_products(d, mass, d, 1),
        equal_products(sqrt(d) ** 2, chi, d, chi),
        equal_products(_peak, d * chi, _peak, square),
        cancelled(d, skew, (1 + _peak) * chi),
        scaled(N, skew, (1 + _peak) * chi),
    ],
)

_e, _w = real("e", samples=(10**4,)), real("w")  # the mean, and χ√d/(2α)
_ratios = [
    _r > 0,
    _r**2 >= 2,
    4 * KAPPA * _r <= _e,
    _c >= 0,
    KAPPA * _r * _c <= _e,
    _w >= 0,
    2 * KAPPA * _w <= _e,
]
_added = lemma(
    "",
    [],
    implies(all_of(*_ratios), 2 * _r**2 * (1 + _c) + 4 * _e * (1 + _w) <= _e**2 / 100),
    [
        lemma("", [], implies((_r > 0) & (_r**2 >= 2), _r >= Fraction(1414, 1000))),
        scaled(_r, 4 * KAPPA * _r, _e),
        scaled(_r, KAPPA * _r * _c, _e),
        scaled(_e, 4 * KAPPA * _r, _e),
        scaled(_e, 4 * KAPPA * Fraction(1414, 1000), _e),
        scaled(_e, 2 * KAPPA * _w, _e),
    ],
)
_sizes = lemma(
    "",
    [*DISTANCE, _r > 0, _c >= 4 * alpha**2, N >= KAPPA * _r / alpha**2],
    all_of(
        4 * KAPPA * _r <= N * _c, KAPPA * _r * _c <= N * _c, 2 * KAPPA * (_r * _c / (2 * alpha)) <= N * _c
    ),
)
_claim = (mean > 4 * alpha**2 * N) & (variance <= mean**2 / 100)
_SMALL = [
    (source, distance, least_samples(KAPPA, symbols, distance) + 1)
    for symbols, distance in product((2, 3, 4, 10, 101), DISTANCES)
    for source in just_beyond(symbols, distance)
]
bounds = Statement(
    id="clm:ut-Z-far/bounds",
    title="The closed forms meet the bounds with κ = 271, and the mean is above 4α²N",
    expected="proved",
    words="p lists the masses of any distribution. E and V are the closed forms of Z's mean and variance.",
    hypotheses=_GIVEN,
    conclusion=_claim,
    proof=lemma(
        "Each of the four terms is at most a known share of the squared mean",
        _GIVEN,
        _claim,
        [
            _separated,
            _majorised,
            is_sqrt(x=d),
            cancelled(N, 4 * alpha**2, chi),
            _large_enough(r=sqrt(d), c=chi),
            _sizes(r=sqrt(d), c=chi),
            _added(r=sqrt(d), c=chi, e=mean, w=_peak),
            equal_products(sqrt(d) ** 2, chi, d, chi),
            scaled(alpha, 0, alpha),
        ],
    ),
    instances=[
        {p: tuple(source.masses), d: source.d, alpha: distance, N: samples}
        for source, distance, samples in _SMALL
    ],
    false_variant={as_term(100): 1000},
    notation=_NOTATION,
)


def _exactly(extra: int = 0) -> Iterator[Finding]:
    for source, _, least in _SMALL:
        for samples in (1, least):
            found = moments(plain, source, samples + extra)
            values = {p: tuple(source.masses), d: source.d, N: samples}
            agree = holds(equal(mean, found.mean) & equal(variance, found.variance), values)
            yield Finding({"d": source.d, "N": samples, "D": source}, "certified" if agree else "refuted")


closed_forms = Statement(
    id="clm:ut-Z-far/moments",
    title="The mean and variance of Z in closed form",
    expected="certified",
    words="Z is the statistic without noise, on Poisson(N) samples from the masses p.",
    display=[
        r"\mathbb{E}[Z] = N \chi, \quad \chi = \frac{1}{d} \sum_j (d p_j - 1)^2",
        r"\mathrm{Var}[Z] = 2 \sum_j (d p_j)^2 + 4 N \sum_j p_j (d p_j - 1)^2",
    ],
    computations=[
        Computation(
            f"{LITERALLY} The results are held against the very terms that the kernel bounds.",
            _exactly,
            {"extra": 1},
        )
    ],
)
