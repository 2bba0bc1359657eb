"""Claim B.1, with sharper constants, and the steps of the paper's proof."""

from fractions import Fraction
from math import comb

from llrcheck.claims import Statement, Supplied, quantity
from llrcheck.logic import (
    Operand,
    Step,
    Term,
    all_of,
    as_term,
    by_induction,
    chain,
    equal,
    exp,
    given,
    have,
    implies,
    lemma,
    ln,
    real,
    termwise,
)
from llrcheck.logic.algebra import exp_ln, exp_monotone, exp_product, exp_tangent, exp_zero, lam
from llrcheck.logic.series import n, raised, raised_exp, raised_positive, x, y
from llrcheck.protocols import truncated_moments

from .definitions import (
    LONG_TAU,
    MOMENTS,
    NOISE,
    RATIO,
    cancelled,
    increasing,
    mu1,
    mu4,
    proved_by,
    sigma2,
    tau,
    weighted,
)
from .instances import NOISE_INSTANCES, RATIOS
from .noise import MIDDLE, TWO_MORE, no_mean, weights_positive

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
# Two steps with the long polynomials named, so that the solver need not expand them.
with given(
    equal(_a * x, _c - 2 * y * _g),
    equal(_g, _a * _s + lam * _h),
    equal(_z, x + 2 * _s * y),
    equal(_w, lam * y),
):
    _one_more = have("", equal(_a * _z, _c - 2 * _w * _h))
_closed = [equal(_u * _z, 1 + lam - 2 * y), equal(_a * _u * x, _c * (1 + lam) - 2 * y * _g)]
with given(lam < 1, y > 0, _g >= _c, *_closed):
    _cleared = chain(_u * (_a * x)).at_most(_c * (1 + lam - 2 * y)).equals(_u * (_c * _z))
    _lighter = have("", _a * x <= _c * _z, [_cleared, cancelled(_u, _a * x, _c * _z)])


def _summed(order: int, title: str) -> Step:
    """The weighted sum is that of the whole distribution, less two tails."""
    scale, whole = _u ** (order + 1), _LAPLACE[order] * (1 + lam) if order else 1 + lam
    size, power = (n + 1) ** order if order else 1, raised(lam, n + 1)
    tail, shorter = _beyond(order, _u * (n + 1)), _beyond(order, _u * (n + 1 + 1))
    onward = _one_more(
        a=scale, c=whole, s=size, g=tail, h=shorter,
        x=weighted(order, n), z=weighted(order, n + 1), y=power, w=raised(lam, n + 1 + 1),
    )  # fmt: skip
    peeled = equal(
        _beyond(order, _u * x), scale * (x**order if order else 1) + lam * _beyond(order, _u * (x + 1))
    )
    first = have("", equal(raised(lam, 1), lam), [raised.definition(x=lam, n=at) for at in (0, 1)])
    with given(n >= 0):
        return by_induction(
            title,
            n,
            equal(scale * weighted(order, n), whole - 2 * power * tail),
            base=[MIDDLE[order], first],
            step=[
                TWO_MORE[order],
                raised.definition(x=lam, n=n + 1 + 1),
                lemma("", [], implies(x >= 0, peeled))(x=n + 1),
                onward,
            ],
        )


normaliser = _summed(0, "The weights are two geometric series")(n=tau)


_even_powers = lemma("", [x > 0], (x**2 > 0) & (x**4 > 0))


def _below_laplace(order: int, name: str, constant: int) -> Step:
    moment, laplace, top, bottom = MOMENTS[order].at(), _LAPLACE[order], weighted(order), weighted(0)
    start, power = _u * (tau + 1), raised(lam, tau + 1)
    summed = _summed(
        order, f"The sum for the {name} moment is that of the whole distribution, less two tails"
    )
    with given(*RATIO, x >= _u):
        powers = [increasing(degree)(x=_u, y=x) for degree in range(2, order + 1)]
        heavier = chain(_beyond(order, x)).at_least(_beyond(order, _u), by=powers).at_least(laplace)
    below = lemma("", RATIO, laplace < constant)
    with given(_a > 0, x >= 0, y > 0, _a * x <= _c * y, _c < constant):
        times = (
            chain(_a * y * (x / y)).equals(_a * x).less_than(constant * y).equals(_a * y * (constant / _a))
        )
        divided = have(
            "", (x / y >= 0) & (x / y < constant / _a), [times, cancelled(_a * y, x / y, constant / _a)]
        )
    with given(*NOISE):
        lighter = have(
            f"The tails that are cut off have a larger {name} moment than the whole",
            _u**order * top <= laplace * bottom,
            [
                normaliser,
                summed(n=tau),
                raised_positive,
                have("", start >= _u),
                heavier(x=start),
                _lighter(a=_u**order, c=laplace, g=_beyond(order, start), x=top, y=power, z=bottom),
            ],
        )
        signs = [
            weights_positive,
            have("", top >= 0, termwise(raised_positive)),
            _even_powers(x=_u),
        ]
        return have(
            "",
            (moment >= 0) & (moment < constant / _u**order),
            [MOMENTS[order], lighter, *signs, below, divided(a=_u**order, c=laplace, x=top, y=bottom)],
        )


_moments = [no_mean, _below_laplace(2, "second", 2), _below_laplace(4, "fourth", 24)]
_rate = ln(1 / lam)
with given(*RATIO):
    _rate_positive = have("", _rate > 0, [exp_ln(a=1 / lam), exp_monotone(a=_rate, b=0), exp_zero])
    _GEOMETRIC_BOUNDS = have(
        "Each power of λ is below 1",
        (Fraction(5, 2) * as_term(_GEOMETRIC[2]) < 5) & (Fraction(5, 2) * as_term(_GEOMETRIC[4]) < 60),
    )
_larger = lemma("", [x > 0, y > 0], (2 / x < 5 / x) & (24 / y < 60 / y))
with given(x > ln(10)):
    _above_ten = have(
        "", exp(x) > 10, [exp_ln(a=10), exp_product(a=ln(10), b=x - ln(10), c=x), exp_tangent(a=x - ln(10))]
    )

with given(*NOISE):
    sharp_moments = have(
        "The moments of the noise are below 2/(1-λ)² and 24/(1-λ)⁴",
        all_of(equal(mu1, 0), sigma2 >= 0, sigma2 < 2 / _u**2, mu4 >= 0, mu4 < 24 / _u**4),
        _moments,
    )
    with given(LONG_TAU):
        moment_bounds = have(
            "The paper's constants are larger",
            all_of(equal(mu1, 0), sigma2 < 5 / _u**2, mu4 < 60 / _u**4),
            [sharp_moments, _rate_positive, _even_powers(x=_u), _larger(x=_u**2, y=_u**4)],
        )
        _far, _last = (tau + 1) * _rate, raised(lam, tau + 1)
        _inverse = have(
            "",
            equal(exp(-_rate), lam),
            [exp_ln(a=1 / lam), exp_product(a=_rate, b=-_rate, c=0), _rate_positive],
        )
        _as_exp = have(
            "", equal(_last, exp(-_far)), [_inverse, raised_exp(x=-_rate, n=tau + 1), _rate_positive]
        )
        _long = have("", _far > ln(10), _rate_positive)
        _thin = have(
            "Exponentiate the bound on τ",
            2 * _last < Fraction(1, 5),
            [_rate_positive, _as_exp, _long, _above_ten(x=_far), exp_product(a=_far, b=-_far, c=0)],
        )

_WORDS = "μ₁, σ² and μ₄ are the first, second and fourth moments of the masses λ^|k| on |k| ≤ τ, normalised."

claim = Statement(
    id="clm:DLap",
    number="Claim B.1",
    title="The moments of the truncated discrete Laplace distribution",
    expected="proved",
    words=_WORDS,
    **proved_by(moment_bounds),
    instances=NOISE_INSTANCES,
    false_variant={5 / _u**2: 1 / _u**2},
    idea=(
        "Each weighted sum is that of the untruncated distribution less two tails, by induction on τ. The "
        "tails have larger moments than the whole, so truncation only lowers the moments. Opposite terms of "
        "the first moment cancel."
    ),
    note="This proof differs from the paper's, and does not need the bound on τ.",
)

sharpened = Statement(
    id="clm:DLap/sharpened",
    title="2 and 24 work in place of 5 and 60, for every τ",
    expected="proved",
    words=_WORDS,
    **proved_by(sharp_moments),
    instances=NOISE_INSTANCES,
    false_variant={24 / _u**4: 22 / _u**4},
    improves="The constants are 2 and 24, and τ may be short.",
    idea=(
        "Truncation only lowers the moments. Without it they are below these bounds, and near them as λ "
        "nears 1."
    ),
)

tail = Statement(
    id="clm:DLap/tail",
    title="The bound on τ makes the tail thin",
    expected="proved",
    **proved_by(_thin),
    instances=NOISE_INSTANCES,
    false_variant={as_term(Fraction(1, 5)): Fraction(19, 100)},
    idea="The hypothesis says that (τ + 1)·ln(1/λ) is above ln 10. Take exp of both sides.",
)

constants = Statement(
    id="clm:DLap/constants",
    title="The paper's last step gives 5 and 60",
    expected="proved",
    **proved_by(_GEOMETRIC_BOUNDS),
    instances=RATIOS,
    false_variant={as_term(60): 59},
    idea="The polynomials are the numerators of the geometric moments. At λ = 1 they are 2 and 24.",
)

_IN_LIBRARY = [
    quantity(
        f"the library's {name} moment",
        latex,
        [lam, tau],
        f"what truncated_moments gives as the {name} moment",
    )
    for name, latex in (("second", r"\hat\sigma^2"), ("fourth", r"\hat\mu_4"))
]
closed_forms = Statement(
    id="clm:DLap/closed-forms",
    title="The library's σ² and μ₄ are those of the definition",
    expected="certified",
    words=_WORDS,
    hypotheses=NOISE,
    conclusion=equal(_IN_LIBRARY[0](lam, tau), sigma2) & equal(_IN_LIBRARY[1](lam, tau), mu4),
    supplied=[
        Supplied(
            _IN_LIBRARY[0], lambda *at: truncated_moments(*at)[0], "By llrcheck.protocols.truncated_moments."
        ),
        Supplied(_IN_LIBRARY[1], lambda *at: truncated_moments(*at)[1], "By the same call."),
    ],
    instances=[each for each in NOISE_INSTANCES if each[tau] < 50],
    false_variant={mu4: MOMENTS[4](lam, tau + 1)},
    note="For λ = 1/2 and τ = 3 they are 21/11 and 117/11.",
)
