"""The mean of exp(a·z) under a distribution: how it mixes, multiplies, and compares with that at −a."""

from fractions import Fraction

from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    chain,
    equal,
    exchange,
    exp,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    real,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    exp_monotone,
    exp_positive,
    exp_product,
    exp_tangent,
    exp_zero,
    j,
)
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.sequences import dominated

from ..lemmas.supports import ends_at

a, c, w, x, y = map(real, "acwxy")
F, G, i, k = variable("F", Sort.REALS), variable("G", Sort.REALS), integer("i"), integer("k")

moment = function("moment", r"M_{#k}(#F, #a)", [F, a, k], sum_over(i, 0, k, F[i] * exp(a * i)))


def distribution(masses: Term, last: Operand) -> Term:
    return for_all(i, 0, last, masses[i] >= 0) & equal(sum_over(i, 0, last, masses[i]), 1)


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
    convex = (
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
    proof=convex,
    idea="exp lies above its tangent at w·y. Mix that bound at 0 and at y, and the linear terms cancel.",
    instances=grid({w: (0, Fraction(1, 3), 1), y: (-6, Fraction(1, 100), 7)}),
    false_variant={exp(w * y): exp(y)},
)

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
    both_signs = have(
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
    proof=both_signs,
    words="F is any distribution on 0..k, and M(a) is the mean of exp(a·i) under it.",
    idea=(
        "At each outcome, exp(a·i) and exp(−a·i) are inverses that lie in a known range. So a weighted sum "
        "of the two can be neither small nor large. Take means, and pass from the sums to the product."
    ),
    instances=[
        {a: rate, k: len(weights) - 1, F: tuple(Fraction(weight, sum(weights)) for weight in weights)}
        for rate in (0, Fraction(1, 100), 3)
        for weights in ((1, 2), (1, 2, 3), (500, 1, 0, 499), (1, 0, 1000, 1))
    ],
    false_variant={4 * _top: 5 * _top},
)

moment_at_zero = (
    chain(moment(F, 0, k))
    .equals(sum_over(i, 0, k, F[i] * exp(0 * i)), by=moment)
    .equals(_mass, by=termwise())
)

with given(k >= 0, distribution(F, k)):
    _least = exp(-abs(a) * k)
    with given(within(i, 0, k)):
        _not_tiny = have(
            "", _least <= exp(a * i), [have("", -abs(a) * k <= a * i), exp_monotone(a=-abs(a) * k, b=a * i)]
        )
    moment_positive = (
        chain(moment(F, a, k))
        .equals(_rising, by=moment)
        .at_least(_least * _mass, by=termwise(_not_tiny))
        .more_than(0)
    )

with given(dominated(F, G, c, k)):
    moments_compare = (
        chain(moment(F, a, k), "A bound on the ratio of the masses bounds the ratio of the moments")
        .equals(_rising, by=moment)
        .at_most(c * sum_over(i, 0, k, G[i] * exp(a * i)), by=termwise())
        .equals(c * moment(G, a, k), by=moment)
    )

_top_F, _top_G = integer("f"), integer("g")
_pair = if_else(i <= j, F[i] * G[j - i] * exp(a * j), 0)
with given(_top_F >= 0, _top_G >= 0, _top_F + _top_G <= N, ends_at(F, _top_F), ends_at(G, _top_G)):
    with given(within(i, 0, N)):
        _one_row = (
            chain(sum_over(j, 0, N, _pair))
            .equals(
                F[i] * exp(a * i) * sum_over(j, 0, N, G[j] * exp(a * j)),
                by=termwise(exp_product(a=a * i, b=a * (j - i), c=a * j), at=j - i),
            )
            .equals(F[i] * exp(a * i) * moment(G, a, N), by=moment)
        )
    moments_multiply = (
        chain(moment(convolution(F, G), a, N), "The moments of independent counts multiply")
        .equals(sum_over(j, 0, N, convolution(F, G)[j] * exp(a * j)), by=moment)
        .equals(
            sum_over(j, 0, N, exp(a * j) * sum_over(i, 0, j, F[i] * G[j - i])), by=termwise(convolution_sum)
        )
        .equals(sum_over(j, 0, N, sum_over(i, 0, N, _pair)), "pad with zeros", termwise(termwise()))
        .equals(sum_over(i, 0, N, sum_over(j, 0, N, _pair)), "exchange the sums", exchange)
        .equals(
            moment(G, a, N) * sum_over(i, 0, N, F[i] * exp(a * i)),
            "count j from i; no mass is past N",
            termwise(_one_row),
        )
        .equals(moment(F, a, N) * moment(G, a, N), by=moment)
    )
