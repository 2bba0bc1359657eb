"""Lemma 5.5, which the paper takes from earlier work, and its degenerate case."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations

from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most

from ..appendix_b.literal import Source, at_distance


def partitions(symbols: Sequence[int], size: int) -> Iterator[list[tuple[int, ...]]]:
    """Each partition into groups of this size, once."""
    if not symbols:
        yield []
        return
    for others in combinations(symbols[1:], size - 1):
        for later in partitions([j for j in symbols[1:] if j not in others], size):
            yield [(symbols[0], *others), *later]


def from_uniform(masses: Sequence[Fraction]) -> Fraction:
    """The statistical distance."""
    return Fraction(sum(abs(len(masses) * mass - 1) for mass in masses), 2 * len(masses))


def coarse_distances(masses: Sequence[Fraction], groups: int) -> list[Fraction]:
    """The distance from uniform that is left, for each partition."""
    return [
        from_uniform([sum((masses[j] for j in group), Fraction(0)) for group in partition])
        for partition in partitions(range(len(masses)), len(masses) // groups)
    ]


def _kept(cases: Sequence[tuple[Source, int]], chance: Fraction = Fraction(1, 954)) -> Iterator[Finding]:
    for source, groups in cases:
        squared = Fraction(groups, 477**2 * 10 * source.d) * from_uniform(source.masses) ** 2
        kept = [distance**2 >= squared for distance in coarse_distances(source.masses, groups)]
        finding = at_most(chance, Fraction(sum(kept), len(kept)), d=source.d, d_hat=groups, D=source)
        yield finding.named("the promised chance", "the true chance")


_WORDS = "G is a uniformly random partition of d symbols into d̂ groups of equal size, for {}."
_BOUND = (
    r"\Pr_G\left[\mathrm{SD}(\mathbf{D}_G, \mathbf{U}) \ge \frac{\sqrt{\hat{d}}}{477 \sqrt{10 d}} \cdot "
    r"\mathrm{SD}(\mathbf{D}, \mathbf{U})\right] \ge \frac{1}{954}"
)
_METHOD = "Every partition is tried, and the share that keeps enough of the distance is held against 1/954."

lemma = Statement(
    id="lem:compression",
    number="Lemma 5.5",
    title="A random partition keeps part of the distance from uniform",
    expected="cited",
    words=_WORDS.format("2 ≤ d̂ < d"),
    display=[_BOUND],
    cited="Acharya, Canonne, Han, Sun and Tyagi (2020), and Amin, Joseph and Mao (2020)",
    note="The paper leaves out the condition d̂ ≥ 2, which its use of the lemma meets.",
)

one_group = Statement(
    id="lem:compression/one-group",
    title="The lemma holds for a single group too",
    expected="refuted",
    words=_WORDS.format("any d̂ < d"),
    display=[_BOUND],
    computations=[Computation(_METHOD, partial(_kept, [(at_distance(2, Fraction(1, 2))[0], 1)]))],
    note="D is 1/2 from uniform, but with one group every distribution becomes uniform. So the chance is 0.",
    errata=[
        Erratum(
            "false statement",
            "As printed, Lemma 5.5 allows d̂ = 1, where it fails. Add the condition d̂ ≥ 2. Only this "
            "degenerate case is affected, and the proof of Theorem 5.6 never uses it.",
            "lem:compression/repaired",
        )
    ],
)

_CASES = [
    (source, groups)
    for d, groups in [(4, 2), (6, 2), (6, 3), (8, 2), (8, 4), (9, 3), (10, 2)]
    for distance in (Fraction(1, 1000), Fraction(1, 2))
    for source in at_distance(d, distance)
]
repaired = Statement(
    id="lem:compression/repaired",
    title="The lemma for two or more groups, on small domains",
    expected="certified",
    words=_WORDS.format("2 ≤ d̂ < d"),
    display=[_BOUND],
    computations=[Computation(_METHOD, partial(_kept, _CASES), {"chance": Fraction(1, 2)})],
    note="Domains this small do not strain the constants. For all others the lemma is cited.",
)
