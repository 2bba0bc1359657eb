"""Lemma 5.5, which the paper takes from earlier work, and its degenerate case."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement, assumed
from llrcheck.logic import Sort, as_term, equal, if_else, integer, substitute, variable

from ..appendix_b.definitions import d, sqrt
from ..appendix_b.executions import distance, p
from ..appendix_b.instances import fractions
from .partitions import coarse, groups, is_distribution, over_partitions, size

_shrinkage = sqrt(groups) / (477 * sqrt(10 * d))
keeps_distance = distance(coarse.at(), groups) >= _shrinkage * distance.at()

# With samples that meet the hypotheses.
_p, _d = variable("p", Sort.REALS, samples=((Fraction(1, 4),),)), integer("d", samples=(4,))
_often = substitute(
    over_partitions(1) / 954 <= over_partitions(if_else(keeps_distance, 1, 0)), {p: _p, d: _d}
)
_SETTING = [size >= 2, equal(_d, size * groups), *is_distribution(_p, _d).args]

_WORDS = (
    "p is a distribution on d symbols. The digits of G in base d̂ put each symbol in a group, Equal(G) says "
    "that each group has s symbols, and p_G gives each group the mass of its symbols. The left sum counts "
    "the partitions, and the right sum those that keep enough of the distance from uniform."
)
_SMALL_DOMAINS = [
    {_p: tuple(fractions(masses)), _d: symbols, groups: count, size: symbols // count}
    for symbols, count, masses in [
        (4, 2, "1/2 1/2 0 0"),
        (4, 2, "251/1000 1/4 1/4 249/1000"),
        (6, 2, "1/3 0"),
        (6, 3, "1/2 1/10 1/10 1/10 1/10 1/10"),
    ]
]

lemma = Statement(
    id="lem:compression",
    number="Lemma 5.5",
    title="A random partition into two or more groups keeps part of the distance from uniform",
    expected="cited",
    words=_WORDS,
    hypotheses=[groups >= 2, *_SETTING],
    conclusion=_often,
    instances=_SMALL_DOMAINS,
    false_variant={as_term(954): 2},
    cited="Acharya, Canonne, Han, Sun and Tyagi (2020), and Amin, Joseph and Mao (2020)",
    repair=(
        "The condition d̂ ≥ 2 is added. As printed the lemma allows d̂ = 1, where it is false. The proof of "
        "Theorem 5.6 meets the condition."
    ),
)
compression = assumed(lemma)

one_group = Statement(
    id="lem:compression/one-group",
    title="Lemma 5.5 as printed, which allows a single group",
    expected="refuted",
    words=_WORDS,
    hypotheses=[groups >= 1, *_SETTING],
    conclusion=_often,
    instances=[{_p: (1, 0), _d: 2, groups: 1, size: 2}],
    note="p is 1/2 from uniform, but with one group every distribution becomes uniform. So the chance is 0.",
    errata=[
        Erratum(
            "false statement",
            "As printed, Lemma 5.5 allows d̂ = 1, where it fails. Add the condition d̂ ≥ 2, under which it "
            "is cited here. Only this degenerate case is affected, and the proof of Theorem 5.6 never uses "
            "it.",
            "lem:compression/repaired",
        )
    ],
)

repaired = Statement(
    id="lem:compression/repaired",
    title="The lemma for two or more groups, on small domains",
    expected="certified",
    words=_WORDS,
    hypotheses=lemma.hypotheses,
    conclusion=_often,
    instances=_SMALL_DOMAINS,
    false_variant=lemma.false_variant,
    loose=(
        "Domains this small do not strain 477, 10 or 954: a third or more of their partitions keep enough "
        "of the distance. For all others the lemma is cited."
    ),
)
