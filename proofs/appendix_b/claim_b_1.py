"""Claim B.1, with sharper constants, and the steps of the paper's proof."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb

from llrcheck.claims import Computation, Finding, Statement, equals
from llrcheck.logic import (
    Lemma,
    Operand,
    Term,
    all_of,
    as_term,
    equal,
    exp,
    implies,
    induction,
    lemma,
    ln,
    real,
)
from llrcheck.logic.algebra import (
    equal_products,
    exp_ln,
    exp_monotone,
    exp_product,
    exp_tangent,
    exp_zero,
    lam,
    scaled,
)
from llrcheck.protocols import truncated_moments

from .definitions import (
    LONG_TAU,
    MOMENTS,
    NOISE,
    RATIO,
    WEIGHTS,
    cancelled,
    centred_sum,
    mu1,
    mu4,
    n,
    raised,
    raised_positive,
    sigma2,
    tau,
    weighted,
    x,
    y,
)
from .instances import NOISE_INSTANCES, NOISES, RATIOS
from .literal import noise_moments

_u = 1 - lam
# (1 - λ)^j times the j-th moment of the geometric distribution.
_GEOMETRIC: list[Operand] = [
    1,
    lam,
    lam**2 + lam,
    lam**3 + 4 * lam**2 + lam,
    lam**4 + 11 * lam**3 + 11 * lam**2 + lam,
]
# The same for the discrete Laplace distribution, untruncated.
_LAPLACE = {2: 2 * lam, 4: 2 * lam * (1 + 10 * lam + lam**2)}


def _beyond(order: int, start: Term) -> Term:
    """E[(start + (1 - λ)·G)^order] for a geometric G."""
    terms = (comb(order, j) * _GEOMETRIC[j] * start ** (order - j) for j in range(1, order))
    return sum(terms, start**order) + _GEOMETRIC[order] if order else as_term(1)


_a, _c, _g, _h, _s, _w, _z = map(real, "acghswz")
# The step of each induction, with the long polynomials named, so that the solver need not expand them.
_one_more = lemma(
    "",
    [],
    implies(
        all_of(
            equal(_a * x, _c - 2 * y * _g),
            equal(_g, _a * _s + lam * _h),
            equal(_z, x + 2 * _s * y),
            equal(_w, lam * y),
        ),
        equal(_a * _z, _c - 2 * _w * _h),
    ),
)


def _summed(order: int, title: str) -> Lemma:
    """The weighted sum is that of the whole distribution, less two tails."""
    scale, whole = _u ** (order + 1), _LAPLACE[order] * (1 + lam) if order else 1 + lam

    def tail(start: Term) -> Term:
        return _beyond(order, _u * start)

    def size(at: Term) -> Operand:
        return at**order if order else 1

    def closed(limit: Term) -> Term:
        return equal(scale * weighted(order, limit), whole - 2 * raised(lam, limit + 1) * tail(limit + 1))

    unfolded = [centred_sum.definition.on(centred_sum.at()), WEIGHTS[order].unfolded]
    before, after, here = weighted(order, n), weighted(order, n + 1), raised(lam, n + 1)
    by = [
        lemma("", [n >= 0], equal(after, before + 2 * size(n + 1) * here), unfolded),
        raised.definition(x=lam, n=n + 2),
        lemma("", [x >= 0], equal(tail(x), scale * size(x) + lam * tail(x + 1)))(x=n + 1),
        _one_more(
            a=scale,
            c=whole,
            s=size(n + 1),
            x=before,
            z=after,
            y=here,
            w=raised(lam, n + 2),
            g=tail(n + 1),
            h=tail(n + 1 + 1),
        ),
    ]
    start = [
        lemma("", [], equal(weighted(order, 0), int(not order)), [*unfolded, raised.definition(x=lam, n=0)]),
        lemma("", [], equal(raised(lam, 1), lam), [raised.definition(x=lam, n=j) for j in (0, 1)]),
    ]
    every = induction(n, [], closed(n), by, start)
    return lemma(title, NOISE, closed(tau), [every(n=tau)])


_normaliser = _summed(0, "The weights are two geometric series")
_total = weighted(0)


def _between(order: int, low: int) -> Lemma:
    """Each sum is at least its middle term."""
    unfolded = [centred_sum.definition.on(centred_sum.at()), WEIGHTS[order].unfolded]
    size = (n + 1) ** order if order else 1
    by = [*unfolded, raised_positive(x=lam, n=n + 1), scaled(size, 0, raised(lam, n + 1))]
    total = weighted(order, n)
    claim = equal(total, 0) if order % 2 else total >= low
    return induction(n, [lam > 0], claim, by, [*unfolded, raised.definition(x=lam, n=0)])(n=tau)


_positive = _between(0, 1)


_v = real("u")
_lighter = lemma(
    "",
    [],
    implies(
        all_of(
            _v > 0,
            y > 0,
            _g >= _c,
            equal(_v * _z, 1 + lam - 2 * y),
            equal(_a * _v * x, _c * (1 + lam) - 2 * y * _g),
        ),
        _a * x <= _c * _z,
    ),
    [scaled(y, _c, _g), equal_products(_c, _v * _z, _c, 1 + lam - 2 * y), cancelled(_v, _a * x, _c * _z)],
)


def _below_laplace(order: int, name: str, constant: int) -> Lemma:
    top, bottom, moment = real("top"), real("bottom"), MOMENTS[order].at()
    start, laplace = _u * (tau + 1), _LAPLACE[order]
    heavier = lemma("", [*RATIO, x >= _u], _beyond(order, x) >= laplace)
    power, summed = raised(lam, tau + 1), weighted(order)
    cleared = lemma(
        f"The tails that are cut off have a larger {name} moment than the whole",
        NOISE,
        _u**order * weighted(order) <= laplace * _total,
        [
            _normaliser,
            _summed(order, f"The sum for the {name} moment, by induction on τ"),
            _positive,
            raised_positive(x=lam, n=tau + 1),
            scaled(_u, 0, tau),
            heavier(x=start),
            _lighter(u=_u, a=_u**order, c=laplace, g=_beyond(order, start), x=summed, y=power, z=_total),
        ],
    )
    quotient = lemma(
        "",
        [*RATIO, top >= 0, bottom > 0, _u**order * top <= laplace * bottom],
        (top / bottom >= 0) & (top / bottom < constant / _u**order),
    )
    return lemma(
        "",
        NOISE,
        (moment >= 0) & (moment < constant / _u**order),
        [
            cleared,
            _positive,
            _between(order, 0),
            MOMENTS[order].unfolded,
            quotient(top=weighted(order), bottom=_total),
        ],
    )


_sharp = all_of(equal(mu1, 0), sigma2 >= 0, sigma2 < 2 / _u**2, mu4 >= 0, mu4 < 24 / _u**4)
sharp_moments = lemma(
    "Divide by the sum of the weights; opposite terms of the first moment cancel",
    NOISE,
    _sharp,
    [
        _below_laplace(2, "second", 2),
        _below_laplace(4, "fourth", 24),
        _between(1, 0),
        _positive,
        MOMENTS[1].unfolded,
    ],
)

_rate = ln(1 / lam)
_rate_positive = lemma("", RATIO, _rate > 0, [exp_ln(a=1 / lam), exp_monotone(a=_rate, b=0), exp_zero])
_claim = all_of(equal(mu1, 0), sigma2 < 5 / _u**2, mu4 < 60 / _u**4)
moment_bounds = lemma(
    "The paper's constants are larger",
    [*NOISE, LONG_TAU],
    _claim,
    [sharp_moments, _rate_positive, lemma("", RATIO, (2 / _u**2 < 5 / _u**2) & (24 / _u**4 < 60 / _u**4))],
)

claim = Statement(
    id="clm:DLap",
    number="Claim B.1",
    title="The moments of the truncated discrete Laplace distribution",
    expected="proved",
    words=(
        "μ₁, σ² and μ₄ are the first, second and fourth moments of the masses λ^|k| on |k| ≤ τ, normalised."
    ),
    hypotheses=[*NOISE, LONG_TAU],
    conclusion=_claim,
    proof=moment_bounds,
    instances=NOISE_INSTANCES,
    false_variant={5 / _u**2: 1 / _u**2},
    note="This proof differs from the paper's: it shows that truncation only lowers the moments.",
)

sharpened = Statement(
    id="clm:DLap/sharpened",
    title="2 and 24 work in place of 5 and 60, for every τ",
    expected="proved",
    hypotheses=NOISE,
    conclusion=_sharp,
    proof=sharp_moments,
    instances=NOISE_INSTANCES,
    false_variant={24 / _u**4: 22 / _u**4},
)

_as_exp = induction(
    n,
    [equal(exp(y) * x, 1)],
    equal(exp(n * y) * raised(x, n), 1),
    [raised.definition(n=n + 1), exp_product(a=n * y, b=y, c=(n + 1) * y)],
    [raised.definition(n=0), exp_zero],
)
_far = (tau + 1) * _rate
_thin = 2 * raised(lam, tau + 1) < Fraction(1, 5)
_above_ten = lemma(
    "",
    [],
    implies(x > ln(10), exp(x) > 10),
    [exp_ln(a=10), exp_product(a=ln(10), b=x - ln(10), c=x), exp_tangent(a=x - ln(10))],
)
tail = Statement(
    id="clm:DLap/tail",
    title="The bound on τ makes the tail thin",
    expected="proved",
    hypotheses=[*NOISE, LONG_TAU],
    conclusion=_thin,
    proof=lemma(
        "Exponentiate the bound on τ",
        [*NOISE, LONG_TAU],
        _thin,
        [
            _rate_positive,
            exp_ln(a=1 / lam),
            _as_exp(x=lam, y=_rate, n=tau + 1),
            lemma("", [y > 0, n > x / y - 1], (n + 1) * y > x)(x=ln(10), y=_rate, n=tau),
            _above_ten(x=_far),
            raised_positive(x=lam, n=tau + 1),
            lemma("", [], implies((x > 10) & equal(x * y, 1), 10 * y < 1))(
                x=exp(_far), y=raised(lam, tau + 1)
            ),
        ],
    ),
    instances=NOISE_INSTANCES,
    false_variant={as_term(Fraction(1, 5)): Fraction(19, 100)},
)

_constants = (Fraction(5, 2) * as_term(_GEOMETRIC[2]) < 5) & (Fraction(5, 2) * as_term(_GEOMETRIC[4]) < 60)
constants = Statement(
    id="clm:DLap/constants",
    title="The paper's last step gives 5 and 60",
    expected="proved",
    hypotheses=RATIO,
    conclusion=_constants,
    proof=lemma("Each power of λ is below 1", RATIO, _constants),
    instances=RATIOS,
    false_variant={as_term(60): 59},
)


def _closed_forms(longer: int = 0) -> Iterator[Finding]:
    for noise in NOISES:
        for order, value in zip((2, 4), truncated_moments(noise.lam, noise.tau + longer), strict=True):
            finding = equals(value, noise_moments(noise)[order], lam=noise.lam, tau=noise.tau)
            yield finding.named("the formula", "the moment")


closed_forms = Statement(
    id="clm:DLap/closed-forms",
    title="The library's σ² and μ₄ are those of the definition",
    expected="certified",
    words="The closed forms in llrcheck.protocols.truncated_moments equal the second and fourth moments.",
    computations=[
        Computation(
            "Each moment is summed term by term over |k| ≤ τ, in rationals.", _closed_forms, {"longer": 1}
        )
    ],
    note="For λ = 1/2 and τ = 3 they are 21/11 and 117/11.",
)
