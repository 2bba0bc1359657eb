"""The expected error that the paper promises beside Theorem 4.1. It needs q to shrink as n grows."""

from fractions import Fraction

import llrcheck as lc
from llrcheck.claims import Erratum, Statement, Supplied, grid, quantity
from llrcheck.logic import equal, within

from ..section_2.definitions import eps, fractions
from .definitions import CHANCE, errors, log_term, n, q
from .protocol import value

_mean_error = quantity(
    "expected error",
    r"\mathrm{Err}(#n, #eps, #q, #value)",
    [n, eps, q, value],
    "the mean size of the error when all n users hold x, with the g, τ and m of the paper's proof and an "
    "exact aggregator",
)


def _enclosed(users: int, level: Fraction, failure: Fraction, held: Fraction) -> lc.Enclosure:
    result, radius = errors(users, level, failure, value=held, as_printed=True), Fraction(9 * users, 10)
    return lc.Enclosure(radius * result.error.exceeds(radius, 8).lower, result.rmse.upper)


_SUPPLIED = [
    Supplied(
        _mean_error,
        _enclosed,
        "The library has the error's exact distribution. Its mean size is at least 9n/10 times the chance of "
        "an error above 9n/10, and at most the root mean square error.",
    )
]
_EPS, _Q, _LEVEL = Fraction(1, 2), Fraction(1, 10), [eps > 0, eps < 1]

expected_error = Statement(
    id="thm:bounded-sum/expected-error",
    title="The bound on the error would bound its mean too, for a fixed q",
    expected="refuted",
    words=(
        "The paper does not claim this. It is the step that would lead from Theorem 4.1 to the expected "
        "error of O(1/ε) that Section 4 announces, if q could stay fixed."
    ),
    hypotheses=[n >= 1, *_LEVEL, *CHANCE],
    conclusion=_mean_error(n, eps, q, 0) <= 8 * log_term / eps,
    supplied=_SUPPLIED,
    instances=[{n: 10**6, eps: _EPS, q: _Q}],
    note=(
        "Noise below −2τ on a zero sum wraps around, and is read as a sum near n. That happens about once in "
        "200 runs here. No instance can refute an O(·), so the theorem's explicit bound stands in for it."
    ),
    errata=[
        Erratum(
            "gap",
            "The opening of Section 4, like Section 1, says that the expected error is O(1/ε), and does not "
            "say how to choose q for that. Theorem 4.1 bounds the error only with high probability, and a "
            "failure can cost about n, so for a fixed q the expected error grows in proportion to n. With q "
            "= 1/n it is at most 5/ε on each instance checked; q̂ must shrink likewise. The theorem stands.",
            "thm:bounded-sum/expected-error-repaired",
        )
    ],
)

expected_error_repaired = Statement(
    id="thm:bounded-sum/expected-error-repaired",
    title="With q = 1/n, the expected error is at most 5/ε",
    expected="certified",
    repair="The paper leaves q open. Here it is 1/n.",
    words="The inputs checked are the two that wrap most often: all users hold 0, or all hold 1.",
    hypotheses=[n >= 2, *_LEVEL, equal(q, 1 / n), within(value, 0, 1)],
    conclusion=_mean_error(n, eps, q, value) <= 5 / eps,
    supplied=_SUPPLIED,
    instances=[
        {**each, q: Fraction(1, each[n])}
        for each in grid({n: (2, 10, 10**3, 10**9), eps: fractions("1/100 99/100"), value: (0, 1)})
    ],
    false_variant={_mean_error(n, eps, q, value): _mean_error(n, eps, _Q, value)},
    loose="The expected error is below 2.7/ε on each instance, so the instances would allow 2.7 for 5.",
    note="The constant 5 is ours. A relaxed aggregator adds at most q̂·(n + 2τ/g).",
)

growth = Statement(
    id="thm:bounded-sum/expected-error-grows",
    title="For a fixed q, the expected error grows in proportion to n",
    expected="certified",
    words="Here ε = 1/2, q = 1/10 and all inputs are 0.",
    hypotheses=[n >= 1000],
    conclusion=n / 250 <= _mean_error(n, _EPS, _Q, 0),
    supplied=_SUPPLIED,
    instances=grid({n: (10**power for power in range(3, 10))}),
    false_variant={n / 250: n},
    loose="The instances would allow 224 for 250. The threshold 1000 is only the least n that is checked.",
)
