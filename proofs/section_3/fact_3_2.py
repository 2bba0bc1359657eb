"""Fact 3.2."""

from llrcheck.claims import grid
from llrcheck.logic import equal, lemma
from llrcheck.logic.algebra import division_unique, m

from .definitions import PAIRS, SAME_SUM, x1, x2, y1, y2
from .instances import statement

_given = [m >= 2, *PAIRS, SAME_SUM]
_claim = equal(y1 + y2, x1 + x2 - m) | equal(y1 + y2, x1 + x2) | equal(y1 + y2, x1 + x2 + m)
three_cases = lemma(
    "Each sum is below 2m, so it is its remainder, or m more",
    _given,
    _claim,
    [
        division_unique(z=total, v=carry, r=total - carry * m)
        for total in (x1 + x2, y1 + y2)
        for carry in (0, 1)
    ],
)

fact = statement(
    id="fact:mod-math",
    number="Fact 3.2",
    title="Sums that agree mod m differ by at most m",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=three_cases,
    # Every input for small m. For larger m, the first three at an end of their range.
    instances=[
        *grid({m: range(2, 9)}),
        *(
            {m: k, x1: one, x2: other, y1: third}
            for k in range(9, 54, 4)
            for one, other, third in [(0, 0, 1), (k - 1, k - 1, 0), (0, k - 1, 0), (k - 1, 1, k - 1)]
        ),
    ],
    false_variant={x1 + x2 - m: x1 + x2},
)
