"""Fact 3.2."""

from llrcheck.claims import grid
from llrcheck.logic import equal, given, have
from llrcheck.logic.algebra import division_unique, m

from .definitions import PAIRS, SAME_SUM, x1, x2, y1, y2
from .wording import INPUTS, proved

with given(m >= 2, *PAIRS, SAME_SUM):
    three_cases = have(
        "Two sums that agree mod m are equal, or differ by m",
        equal(y1 + y2, x1 + x2 - m) | equal(y1 + y2, x1 + x2) | equal(y1 + y2, x1 + x2 + m),
        [division_unique(z=both, v=k, r=both - k * m) for both in (x1 + x2, y1 + y2) for k in (0, 1)],
        "each is below 2m, so it is its remainder, or m more",
    )

fact = proved(
    three_cases,
    id="fact:mod-math",
    number="Fact 3.2",
    title="Sums that agree mod m differ by at most m",
    instances=grid({m: (2, 3, 5)}),
    false_variant={x1 + x2 - m: x1 + x2},
    idea=(
        "Each sum lies between 0 and 2m − 2, so it is its remainder mod m, or m more. The two sums have the "
        "same remainder."
    ),
    words=INPUTS,
)
