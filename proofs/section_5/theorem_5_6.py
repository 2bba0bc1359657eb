"""Theorem 5.6, the false steps in its proof (Appendix B.2), and their repairs."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from math import ceil

from llrcheck import Enclosure
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most, equals
from llrcheck.logic import all_of, equal, implies, integer, lemma, real, substitute
from llrcheck.protocols import UniformityAnalysis, analyze_uniformity

from ..appendix_b.definitions import d, x, y
from ..appendix_b.instances import fractions, root_above, root_below
from .lemma_5_5 import coarse_distances
from .privacy import robust_privacy
from .remark_5_2 import THIRD, share_above

_FAILURE = Fraction(1, 200)  # the aggregator's
# These reach all three cases of the paper's rule for d̂.
_TARGETS = list(product(fractions("1/100 1/4 9/10"), fractions("1/10000 1/20 99/100")))
_RATE = (
    r"\left(\frac{d^{2/3}}{\alpha^{4/3} \varepsilon^{2/3}} + \frac{d^{1/2}}{\alpha \varepsilon} "
    r"+ \frac{d^{1/2}}{\alpha^2}\right)"
)


def rule(symbols: int, alpha: Fraction, eps: Fraction) -> int:
    """The paper's d̂, rounded up."""
    return min(max(ceil(root_above((symbols * eps**2 / alpha**2) ** 2, 3)), 2), symbols)


def _within_rate(
    result: UniformityAnalysis, constant: int, symbols: int, alpha: Fraction, eps: Fraction
) -> Iterator[Finding]:
    def rate(root: Callable[[int | Fraction, int], Fraction]) -> Fraction:
        return root((symbols / alpha**2 / eps) ** 2, 3) + root(symbols, 2) / alpha * (1 / eps + 1 / alpha)

    at = {"d": symbols, "alpha": alpha, "eps": eps, "d_hat": result.groups, "r": result.repetitions}
    finding = at_most(
        result.samples, Enclosure(constant * rate(root_below), constant * rate(root_above)), **at
    )
    yield finding.named("the certified N", "the bound")
    yield at_most(result.samples, result.paper_samples, **at).named("the certified N", "N*")
    for error in result.false_alarm, result.miss:
        yield at_most(error, THIRD, **at).sufficient().named("the bound on an error", "1/3")


def _one_run(constant: int = 30) -> Iterator[Finding]:
    for symbols, (alpha, eps) in product((4, 64, 2**10, 2**20, 2**40), _TARGETS):
        groups = min(1 << (max(rule(symbols, alpha, eps), 16) - 1).bit_length(), symbols)
        result = analyze_uniformity(
            symbols, alpha=alpha, eps=eps, groups=groups, repetitions=1, failure=_FAILURE
        )
        yield from _within_rate(result, constant, symbols, alpha, eps)


_HELD = (
    "The analysis bounds both errors against every far distribution, from the mean and variance over the "
    "partition and without Lemma 5.5. The bounds are held against 1/3, and the sample size against the "
    "formula above and against the paper's N* at the distance that Lemma 5.5 gives."
)

theorem = Statement(
    id="thm:ut-final",
    number="Theorem 5.6",
    title="The final tester is private, and needs fewer samples",
    expected="certified",
    words=(
        "With λ = exp(−ε) for 0 < ε < 1, Algorithms 6 and 7 are (4ε̂ + 2ε)-robustly private, and for some "
        "d̂, ℓ, m and τ they solve α-uniformity testing with a number of samples of the order below. No "
        "instance can test an O(·), so what is checked is that analyze uniformity certifies a sample size "
        "within the proof's explicit one, and within the constant 30."
    ),
    display=[rf"N \le 30 {_RATE}"],
    computations=[
        robust_privacy(bins=16),
        Computation(
            "Accuracy of one run, where d is a power of two. d̂ is the paper's, raised to a power of two "
            f"and to at least 16, and at most d. {_HELD}",
            _one_run,
            {"constant": 1},
        ),
    ],
    note=(
        "The paper's proof gives the theorem only for a repeated protocol, and its padding needs a repair; "
        "see the steps. The instances here need neither, as d̂ divides d and is never small unless it is d."
    ),
    rests_on=["thm:ut-prelim", "lem:compression", "rem:ut"],
    errata=[
        Erratum(
            "typo",
            "The rule for d̂ in the proof of Theorem 5.6 need not give a whole number. Rounding it up "
            "changes only the constant.",
            "thm:ut-final/cases",
        )
    ],
)


def _best_power() -> Iterator[Finding]:
    half, alpha, eps = Fraction(1, 2), Fraction(2, 5), Fraction(1, 4)
    masses = (half, half, Fraction(0), Fraction(0))
    groups = rule(len(masses), alpha, eps)
    distances = coarse_distances(masses, groups)
    power = Fraction(sum(1 if distance else THIRD for distance in distances), len(distances))
    finding = at_most(
        1 - THIRD, Enclosure(Fraction(0), power), d=4, alpha=alpha, eps=eps, d_hat=groups, D=masses
    )
    yield finding.named("2/3", "the power")


one_run = Statement(
    id="thm:ut-final/one-run",
    title="With the proof's d̂, one run solves uniformity testing",
    expected="refuted",
    words=(
        "With d̂ as the proof chooses it, and for some threshold and sample size, Algorithms 6 and 7 have a "
        "false alarm of at most 1/3 and detect each far distribution with chance at least 2/3."
    ),
    computations=[
        Computation(
            "Every partition is tried. One that makes the data uniform gives “not uniform” with chance at "
            "most 1/3, and any other with chance at most 1.",
            _best_power,
        )
    ],
    note=(
        "D is 1/2 from uniform. Two of the three partitions into pairs make it exactly uniform, so the "
        "chance of detecting it is at most 1/3 + (2/3)·(1/3) = 5/9, however many samples there are."
    ),
    errata=[
        Erratum(
            "false step",
            "The proof of Theorem 5.6 ends with a constant gap between two chances. That gives the theorem "
            "for a protocol that repeats Algorithms 6 and 7 with a new partition each time, and not for the "
            "one run that it names. With the proof's d̂, one run can fall short of 2/3. We suggest stating "
            "the theorem for the repeated protocol, in which every user adds noise to every run. A larger "
            "d̂ may also serve: with d̂ at least 16, or else d, one run is enough on the instances checked.",
            "thm:ut-final/repaired",
        )
    ],
)


def _repeated(constant: int = 100) -> Iterator[Finding]:
    for symbols, (alpha, eps) in product((3, 4, 101, 10**6 + 3, 10**12), _TARGETS):
        groups = rule(symbols, alpha, eps)
        result = analyze_uniformity(symbols, alpha=alpha, eps=eps, groups=groups, failure=_FAILURE)
        yield from _within_rate(result, constant, symbols, alpha, eps)


repaired = Statement(
    id="thm:ut-final/repaired",
    title="The final tester, padded and repeated",
    expected="certified",
    words=(
        "Take the proof's d̂, rounded up, and the repaired padding. Make r runs, each with its own "
        "partition and its own share of the data, and take a vote. Then analyze uniformity certifies that "
        "this many samples in all keep both errors at or below 1/3."
    ),
    display=[rf"N \le 100 {_RATE}"],
    computations=[Computation(_HELD, _repeated, {"constant": 1})],
    rests_on=["rem:ut/repaired", "thm:ut-final/repaired-padding"],
)


def _amplified(inner: int = 101, outer: int = 1800) -> Iterator[Finding]:
    low, high, rare = Fraction(2, 27), Fraction(71, 162), Fraction(1, 9540)
    finding = at_most(share_above((low + high) / 2, inner, low), rare, r=inner, t=low)
    yield finding.named("the inner vote's false alarm", "its bound")
    finding = at_most(1 - rare, share_above((low + high) / 2, inner, high), r=inner, t=high)
    yield finding.named("its bound", "the inner vote's power")
    found = 1 - (Fraction(953, 954) + rare)
    yield equals(found, 9 * rare, r=1, t=found).named("the power of one run", "its formula")
    finding = at_most(share_above((rare + found) / 2, outer, rare), THIRD, r=outer, t=rare)
    yield finding.named("the chance of a false alarm", "1/3")
    finding = at_most(1 - THIRD, share_above((rare + found) / 2, outer, found), r=outer, t=found)
    yield finding.named("2/3", "the power")


amplification = Statement(
    id="thm:ut-final/amplification",
    title="The proof's two rounds of repetition reach their targets",
    expected="certified",
    words=(
        "With one partition, 101 runs turn the chances 2/27 and 71/162 into 1/9540 and 9539/9540. Lemma 5.5 "
        "and a union bound leave 1/9540 and 9/9540. Then 1,800 partitions turn those into 1/3 and 2/3. Each "
        "vote is that of Remark 5.2. The paper gives neither number of runs."
    ),
    computations=[Computation("The binomial tails are summed exactly.", _amplified, {"outer": 1})],
)

_padded, _w, _p = integer("padded", r"\tilde{d}", samples=(3,)), real("w"), real("p")
padding = Statement(
    id="thm:ut-final/padding",
    title="Mixing with a larger uniform distribution keeps uniform data uniform",
    expected="refuted",
    words=(
        "With chance w, a user's datum is replaced by a uniform one of d̃ symbols. The left side is an old "
        "symbol's mass."
    ),
    hypotheses=[d >= 2, _padded > d, _w >= 0, _w < 1],
    conclusion=equal((1 - _w) / d + _w / _padded, 1 / _padded),
    instances=[{d: 3, _padded: 4, _w: Fraction(1, 2)}],
    note=(
        "The masses are 7/24, 7/24, 7/24 and 1/8, so every partition into pairs gives 7/12 and 5/12. Only w "
        "= 1 gives uniform data, and that discards the datum."
    ),
    errata=[
        Erratum(
            "false step",
            "When d̂ does not divide d, the proof mixes the data with the uniform distribution on d̃ "
            "symbols. That leaves the new symbols lighter than the old, so uniform data no longer look "
            "uniform. Instead, keep the datum with chance d/d̃, and otherwise draw one of the d̃ − d new "
            "symbols. Distances shrink by the factor d/d̃, which is above 1/2, so only the constant "
            "changes.",
            "thm:ut-final/repaired-padding",
        )
    ],
)

_keep, _given = d / _padded, [d >= 2, _padded > d, _padded < 2 * d]
_new = (1 - _keep) / (_padded - d)
_claim = all_of(
    equal(_new, 1 / _padded),
    equal(_keep * _p - 1 / _padded, _keep * (_p - 1 / d)),
    _keep > Fraction(1, 2),
    _keep < 1,
)
_over_reals = substitute(implies(all_of(*_given), _claim), {d: x, _padded: y})
repaired_padding = Statement(
    id="thm:ut-final/repaired-padding",
    title="Padding with new symbols keeps uniform data uniform, and over half of any distance",
    expected="proved",
    words=(
        "Keep the datum with chance d/d̃, and otherwise draw a new symbol. Then each new symbol has the "
        "uniform mass, and an old symbol of mass p differs from it by d/d̃ times what it did. The next "
        "multiple of d̂ after d is below 2d."
    ),
    hypotheses=_given,
    conclusion=_claim,
    proof=lemma("Clear the denominators", _given, _claim, [lemma("", [], _over_reals)(x=d, y=_padded)]),
    instances=[
        {d: symbols, _padded: more, _p: mass}
        for symbols, more in [(3, 4), (101, 102), (101, 200)]
        for mass in (0, Fraction(1, symbols), 1)
    ],
    false_variant={_new: (1 - _keep) / _padded},
)
