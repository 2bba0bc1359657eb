"""The proof of Theorem 5.6 needs a repeated protocol."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import equal, if_else

from ..appendix_b.definitions import alpha, d
from ..appendix_b.executions import distance, p
from .accuracy import PROBLEM
from .partitions import coarse, groups, is_uniform, mean_over_partitions
from .sample_size import rule
from .tester import eps

one_run = Statement(
    id="thm:ut-final/one-run",
    title="With the proof's d̂, one run solves uniformity testing",
    expected="refuted",
    words=(
        "The left side is the most that any tester on the coarsened data p_G can detect p. If the partition "
        "G makes the data uniform, it may say “not uniform” with chance at most 1/3, and else with chance "
        "at most 1."
    ),
    hypotheses=[*PROBLEM, distance.at() > alpha, equal(groups, rule.at()), equal(d % groups, 0)],
    conclusion=mean_over_partitions(if_else(is_uniform(coarse.at(), groups), Fraction(1, 3), 1))
    >= Fraction(2, 3),
    instances=[
        {
            d: 4,
            groups: 2,
            alpha: Fraction(2, 5),
            eps: Fraction(1, 4),
            p: (Fraction(1, 2), Fraction(1, 2), 0, 0),
        }
    ],
    note=(
        "p is 1/2 from uniform. Two of the three partitions into pairs make it exactly uniform, so the "
        "chance of detecting it is at most 1/3 + (2/3)·(1/3) = 5/9, however many samples there are."
    ),
    errata=[
        Erratum(
            "gap",
            "The proof of Theorem 5.6 ends with a constant gap between two chances. That gives the theorem "
            "for a protocol that repeats Algorithms 6 and 7 with a new partition each time, and not for the "
            "one run that it names. With the proof's d̂, one run can fall short of 2/3. We suggest stating "
            "the theorem for the repeated protocol, in which every user adds noise to every run. Whether "
            "one run is enough with a larger d̂ is not settled here.",
            "thm:ut-final/repaired",
            affects="result",
        )
    ],
)
