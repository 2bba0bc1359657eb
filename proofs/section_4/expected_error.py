"""The expected error that the paper promises beside Theorem 4.1. It needs q to shrink as n grows."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import llrcheck as lc
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most
from llrcheck.protocols import SumAnalysis

from ..section_2.definitions import fractions
from .definitions import errors

_EPS, _Q = Fraction(1, 2), Fraction(1, 10)
_BOUNDS = (
    "The expected error is at least 9n/10 times the exact chance of an error above 9n/10, and at most the "
    "root mean square error. "
)


def _mean_error(result: SumAnalysis) -> lc.Enclosure:
    """The mean size of the error: at least r times its chance of exceeding r, and at most the RMSE."""
    radius = Fraction(9 * result.n, 10)
    return lc.Enclosure(radius * result.error.exceeds(radius, 8).lower, result.rmse.upper)


def _at_fixed_q() -> Iterator[Finding]:
    result = errors(10**6, _EPS, _Q, as_printed=True)
    finding = at_most(_mean_error(result), result.error_bound, n=result.n, eps=_EPS, q=_Q)
    yield finding.named("the expected error", "the bound")


def _growth(slope: Fraction = Fraction(1, 250)) -> Iterator[Finding]:
    for n in (10**power for power in range(3, 10)):
        finding = at_most(slope * n, _mean_error(errors(n, _EPS, _Q, as_printed=True)), n=n)
        yield finding.named("a fixed share of n", "the expected error")


def _at_shrinking_q(least_q: Fraction = Fraction(0)) -> Iterator[Finding]:
    for n, level, x in product((2, 4, 10, 10**3, 10**6, 10**9), fractions("1/100 1/2 99/100"), (0, 1)):
        q = max(Fraction(1, n), least_q)
        result = errors(n, level, q, value=x, as_printed=True)
        finding = at_most(_mean_error(result), 5 / level, n=n, eps=level, q=q, x=x)
        yield finding.named("the expected error", "5/ε")


expected_error = Statement(
    id="thm:bounded-sum/expected-error",
    title="For a fixed q, the expected error is within the theorem's bound",
    expected="refuted",
    words="With the parameters of the proof, an ideal aggregator and all inputs 0:",
    display=[r"\mathrm{E}\,|z| \le \frac{2\tau}{g} + \frac{1}{\varepsilon} \sqrt{\ln \frac{2}{q}}"],
    computations=[
        Computation(
            _BOUNDS + "It is held against the bound.",
            _at_fixed_q,
        )
    ],
    note=(
        "Noise below −2τ on a zero sum wraps around, and is read as a sum near n. That happens about once in "
        "200 runs here. No instance can refute an O(·), so the bound of the proof stands in for it."
    ),
    errata=[
        Erratum(
            "false step",
            "The opening of Section 4, like Section 1, says that the expected error is O(1/ε). This needs a "
            "condition that is not stated. Theorem 4.1 bounds the error only with high probability, and a "
            "failure can cost about n, so for a fixed q the expected error grows in proportion to n. It is "
            "O(1/ε) once q and q̂ shrink with n; 1/n is small enough for both. The theorem stands.",
            "thm:bounded-sum/expected-error-repaired",
        )
    ],
)

expected_error_repaired = Statement(
    id="thm:bounded-sum/expected-error-repaired",
    title="With q = 1/n, the expected error is at most 5/ε",
    expected="certified",
    words="With q = 1/n, the parameters of the proof and an ideal aggregator:",
    display=[r"\mathrm{E}\left| z - \sum_i x_i \right| \le \frac{5}{\varepsilon}"],
    computations=[
        Computation(
            _BOUNDS + "The inputs are the two that wrap most often: all users hold 0, or all hold 1.",
            _at_shrinking_q,
            false_variant={"least_q": Fraction(1, 10)},
        )
    ],
    note="The constant 5 is ours. A relaxed aggregator adds at most q̂·(n + 2τ/g).",
)

growth = Statement(
    id="thm:bounded-sum/expected-error-grows",
    title="For a fixed q, the expected error grows in proportion to n",
    expected="certified",
    words="With ε = 1/2, q = 1/10, the parameters of the proof, an ideal aggregator and all inputs 0:",
    display=[r"\frac{n}{250} \le \mathrm{E}\,|z|"],
    computations=[
        Computation(_BOUNDS + "Here n is each power of 10 in turn.", _growth, false_variant={"slope": 1})
    ],
)
