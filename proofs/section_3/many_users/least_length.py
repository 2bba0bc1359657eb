"""No noise of the paper's shape has much shorter messages than the direct bound allows."""

from fractions import Fraction

from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Sort,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    integer,
    real,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import exp_monotone, exp_positive, exp_product, exp_tangent, exp_zero, m

from ..definitions import MIXTURE, SETTING, p, t
from .literal import DISTANCE, EXHAUSTIVE, INSTANCES, n

a, c, w, x, y = map(real, "acwxy")

_ARGUMENT = """
This bound is not in the paper, and its proof is a written one. The kernel checks its three steps, and not
how they are joined.

Write M(a) for the mean of exp(a·z) under a distribution. The users are independent, so the M of their sum
is the product of their own. If two outputs are within a distance ε, so are the logarithms of their M, at
every real a. Fix a > 0.

A user with the input y has an M that is 1 + w·(exp(a·y) − 1) times that of a user with 0. Here 1/w = 1 +
M_B(a)/(o·M_0(a)), where M_0 belongs to the draw from D at the input 0. By the step on mixtures, the factor
is at least exp(w·a·y). Set zeros against an input whose sum is m·K. That gives ε ≥ w·a·m·K.

Likewise set the input (m−1, …, m−1) against its simulator's, whose sum is m·K less, and use −a. That gives
ε ≥ w′·a·m·K, where 1/w′ = 1 + M_B(−a)·exp(a(m−1))/(o·M_0(−a)).

By the step on moments, M_0(a)·M_0(−a) ≥ 1 and M_B(a)·M_B(−a) ≤ cosh²(a·(m(t+1) − 1)/2). Choose a so that x
= a·m·(t+2)/2. Then the product of 1/w − 1 and 1/w′ − 1 is at most the square of (exp(x) + 1)/(2o), and the
last step draws the conclusion. The best x is 1 + W((2o+1)/e), where W is Lambert's function.
"""

_odds, _carries = (1 - p) / p, (n * (m - 1)) // m
bound = Statement(
    id="thm:llr-simulation/least-length",
    title="A short t forces a large distance",
    expected="certified",
    hypotheses=[n >= 2, *SETTING, *MIXTURE, x > 0],
    conclusion=2 * _carries * x / (1 + (exp(x) + 1) / (2 * _odds)) <= (t + 2) * DISTANCE,
    supplied=[EXHAUSTIVE],
    instances=[own | {x: Fraction(value)} for own in INSTANCES for value in ("1/2", 2, 5)],
    false_variant={t + 2: (t + 2) / 4},
    notation={_odds: "o", _carries: "K"},
    idea=(
        "Weigh each output z by exp(a·z). Under a small distance no input can change the mean weight much. "
        "But a user's input does change it unless B hides the user, and B cannot do so for both signs of a."
    ),
    words="The proof holds for any D on 0..t and any B on 0..m(t+1) − 1. The instances use the paper's.",
    loose="At these few users the bound is well below the true distance. It is tight only for many.",
    rests_on=[f"thm:llr-simulation/least-length-{step}" for step in ("mixture", "moments", "algebra")],
    note=_ARGUMENT,
)

with given(within(w, 0, 1)):
    _at_zero, _at_y = exp(w * y) * (1 - w * y), exp(w * y) * (1 + (1 - w) * y)
    _tangents = have(
        "exp lies above its tangent at w·y, both at 0 and at y",
        (_at_zero <= 1) & (_at_y <= exp(y)),
        [
            *(exp_tangent(a=step) for step in (-w * y, (1 - w) * y)),
            exp_product(a=w * y, b=-w * y, c=0),
            exp_product(a=w * y, b=(1 - w) * y, c=y),
            exp_zero,
            exp_positive(a=w * y),
        ],
    )
    _convex = (
        chain(exp(w * y), "Mix the two with the weights 1 − w and w")
        .equals((1 - w) * _at_zero + w * _at_y)
        .at_most(1 + w * (exp(y) - 1), "the two tangents", _tangents)
    )

mixture = Statement(
    id="thm:llr-simulation/least-length-mixture",
    title="The step on mixtures: exp is convex",
    expected="proved",
    hypotheses=[within(w, 0, 1)],
    conclusion=exp(w * y) <= 1 + w * (exp(y) - 1),
    proof=_convex,
    instances=grid({w: (0, Fraction(1, 3), Fraction(99, 100), 1), y: (*range(-6, 8), Fraction(1, 100))}),
    false_variant={exp(w * y): exp(y)},
)

F, i, k = variable("F", Sort.REALS), integer("i"), integer("k")
_up, _down, _top = exp(a * i), exp(-a * i), exp(a * k)
_rising, _falling, _mass = (sum_over(i, 0, k, term) for term in (F[i] * _up, F[i] * _down, F[i]))
_distribution = [a >= 0, k >= 0, for_all(i, 0, k, F[i] >= 0), equal(_mass, 1)]
_moments = (_rising * _falling >= 1) & (4 * _top * (_rising * _falling) <= (1 + _top) ** 2)

with given(y > 0, equal(y * w, 1)):
    _small = have("", 2 * c <= y + c * c * w, have("", w * (y - c) ** 2 >= 0))
    with given(y >= 1, y <= c):
        _large = have("", y + c * w <= 1 + c, have("", w * ((y - 1) * (c - y)) >= 0))
_inverse = have(
    "", equal(_up * _down, 1) & (_up > 0), [exp_product(a=a * i, b=-a * i, c=0), exp_zero, exp_positive]
)
_not_both_small = have("", 2 * c <= _up + c * c * _down, [_inverse, _small(y=_up, w=_down)])
with given(a >= 0, within(i, 0, k)):
    _ends = [exp_monotone(a=0, b=a * i), exp_monotone(a=a * i, b=a * k), exp_zero]
    _between = have("", (_up >= 1) & (_up <= _top), _ends)
    _not_both_large = have(
        "", _up + _top * _down <= 1 + _top, [_inverse, _between, _large(y=_up, w=_down, c=_top)]
    )
with given(*_distribution):
    _from_below = have(
        "For any c, each outcome has exp(a·i) + c²·exp(−a·i) ≥ 2c",
        2 * c * _mass <= _rising + c * c * _falling,
        termwise(_not_both_small),
    )
    _from_above = have(
        "Each outcome has exp(a·i) + exp(a·k)·exp(−a·i) ≤ 1 + exp(a·k)",
        _rising + _top * _falling <= (1 + _top) * _mass,
        termwise(_not_both_large),
    )
    _positive = have("The first moment is at least 1", _mass <= _rising, termwise(_between))
    _product_below = have(
        "Take the first moment for c", _rising * _falling >= 1, [_positive, _from_below(c=_rising)]
    )
    with given(x >= 1, x * y >= 1, c > 0, x + c * y <= 1 + c):
        _means = have("", 4 * c * (x * y) <= (1 + c) ** 2, [have("", y > 0), have("", (x - c * y) ** 2 >= 0)])
    _both = have(
        "A geometric mean is at most the arithmetic one",
        _moments,
        [
            _positive,
            _product_below,
            _from_above,
            exp_positive(a=a * k),
            _means(x=_rising, y=_falling, c=_top),
        ],
    )

moments = Statement(
    id="thm:llr-simulation/least-length-moments",
    title="The step on moments: M(a)·M(−a) lies between 1 and cosh²(a·k/2)",
    expected="proved",
    hypotheses=_distribution,
    conclusion=_moments,
    proof=_both,
    words="F is any distribution on 0..k.",
    instances=[
        {a: rate, k: len(weights) - 1, F: tuple(Fraction(weight, sum(weights)) for weight in weights)}
        for rate in (0, 3, *(Fraction(1, 2**step) for step in range(12)))
        for weights in ((1, 2), (1, 2, 3), (500, 1, 0, 499), (1, 0, 1000, 1))
    ],
    false_variant={4 * _top: 5 * _top},
)

eps, X, Y = real("eps", r"\varepsilon"), real("X"), real("Y")
_two_pairs = [X > 0, Y > 0, c > 0, X * Y <= c**2, eps >= 0, x <= eps * (1 + X), x <= eps * (1 + Y)]
with given(*_two_pairs):
    _smaller = have(
        "Use the smaller of X and Y",
        x <= eps * (1 + c),
        have("One of them is at most c", (X <= c) | (Y <= c)),
    )

algebra = Statement(
    id="thm:llr-simulation/least-length-algebra",
    title="The last step: one of the two pairs of inputs is badly hidden",
    expected="proved",
    hypotheses=_two_pairs,
    conclusion=x <= eps * (1 + c),
    proof=_smaller,
    words="X and Y stand for 1/w − 1 and 1/w′ − 1, c for the bound on their geometric mean, and x for a·m·K.",
    instances=grid({X: (1, 2, 4), Y: (1, 2, 3), c: (2, 3), eps: (1, 2), x: (1, 2, 3, 6)}),
    false_variant={1 + c: c},
)
