"""Theorem 5.6, for the protocol that is padded and repeated."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import Sort, all_of, as_term, if_else, lemma, variable
from llrcheck.logic.probability.tuples import digits, integer_sequence

from ..appendix_b.definitions import alpha, d
from ..appendix_b.executions import p
from ..appendix_b.instances import fractions
from . import privacy
from .enclosures import ANSWERS, AS_CHANCE, VOTE
from .partitions import groups, size
from .remark_5_2 import runs_of
from .repetition import (
    OUTER_RUNS,
    SETTING,
    accurate,
    defined,
    is_accurate,
    samples,
    wide,
)
from .sample_size import shrunk
from .tester import eps, i, others, ratio
from .theorem_5_4 import RUN_WORDS
from .views import X
from .votes import r

_NOTATION = {
    ratio: r"\lambda",
    wide: r"\tilde{d}",
    shrunk: r"\hat{\alpha}",
}
_WORDS = (
    "d̂ is the paper's, rounded up. The domain is padded to d̃ = s·d̂ symbols, and a random partition G "
    "coarsens it. With each partition the tester runs 72,000 times, each on Poisson(N) new samples, and "
    "takes a vote. A second vote is taken over 5,700,000 partitions. So it uses 4.104·10¹¹·N samples in "
    "all, on average. A vote rises with the chance of one run, so the formula puts an upper bound on that "
    "chance for uniform data, and a lower bound for far data.\n\n"
    "One step is modelling: the formula treats the runs as independent, with the number o of other users "
    "fixed. In the protocol o is random, and the runs share a modulus. That affects only noise that wraps "
    "around, on which the proof does not rely."
    f"\n\n{RUN_WORDS}"
)
_REPAIR = (
    "The protocol is repeated with new partitions, and every user adds noise to every run. All runs share "
    "one aggregator. The padding draws only new symbols. The threshold and the modulus are those of the "
    "repaired Theorem 5.4."
)
_IDEA = (
    "By Lemma 5.5, one partition in 954 leaves far data more than α̂ from uniform, and every partition "
    "leaves uniform data uniform. In each case of the rule for d̂, N is enough for Theorem 5.4 on d̂ "
    "symbols at the distance α̂. The inner vote makes its errors smaller than 1/954, and the outer vote "
    "widens the gap that is left."
)
# Each compresses the domain with the paper's d̂, and the last two pad it first.
_INSTANCES = [
    {
        d: symbols,
        groups: 2,
        size: each,
        alpha: Fraction(2, 5),
        eps: Fraction(1, 4),
        samples: 2 * 10**12,
        others: 7,
    }
    | {p: tuple(fractions(masses))}
    for symbols, each, masses in [(4, 2, "1/2 1/2 0 0"), (4, 2, "1/4"), (3, 2, "1 0 0"), (3, 2, "1/3")]
]

repaired = Statement(
    id="thm:ut-final/repaired",
    title="The final tester, padded and repeated, is accurate",
    expected="proved",
    words=_WORDS,
    idea=_IDEA,
    repair=_REPAIR,
    hypotheses=SETTING,
    conclusion=accurate,
    proof=is_accurate,
    supplied=[*ANSWERS, AS_CHANCE, VOTE],
    instances=_INSTANCES,
    false_variant={as_term(OUTER_RUNS): 1},
    notation=_NOTATION,
    note=(
        "The constants are those of Lemma 5.5 and of Chebyshev's inequality. The library needs far fewer "
        "samples."
    ),
)

_coins, _partitions = variable("U", Sort.INTS), variable("partitions", Sort.INTS, r"\Gamma")
_bin_of = integer_sequence(
    "bins of the final tester",
    r"\mathrm{Bin}(#X)",
    [X, runs_of, _coins, _partitions, d, groups],
    i,
    runs_of[i] * groups + digits(_partitions[runs_of[i]], groups)[if_else(_coins[i] < d, X[i], _coins[i])],
)
_private = privacy.inherited(
    "Padding and coarsening only choose each user's bin",
    _bin_of,
    r * groups,
    r >= 1,
    groups >= 1,
    at=privacy.is_private,
)
_SETTING = list(dict.fromkeys([*SETTING, *_private.hypotheses]))
_both = all_of(_private.claim, *accurate.args)
theorem = Statement(
    id="thm:ut-final",
    number="Theorem 5.6",
    title="The final tester, padded and repeated, is private and has the stated order of samples",
    expected="proved",
    words=(
        "The first line is privacy, for any number r of runs. User i joins the run R[i], whose partition is "
        "Γ[R[i]], and pads with the draw U[i]. It holds for all values of these, and so when they are "
        "random. "
        f"{privacy.WORDS}\n\nThe other two lines are accuracy. {_WORDS}"
    ),
    idea=f"Privacy is that of Theorem 5.4, on the bins of all runs together. {_IDEA}",
    repair=_REPAIR,
    hypotheses=_SETTING,
    conclusion=_both,
    proof=lemma("Join privacy and accuracy", _SETTING, _both, [*defined, _private, is_accurate]),
    supplied=[*ANSWERS, AS_CHANCE, VOTE],
    instances=[
        privacy.ONE_OF_TWO | {r: 1, runs_of: (0,), _coins: (0,), _partitions: (0b1010,)} | instance
        for instance in _INSTANCES[:2]
    ],
    false_variant={as_term(OUTER_RUNS): 1},
    notation=_NOTATION,
    note=(
        "The paper states this for one run of Algorithms 6 and 7. That is neither proved nor refuted here: "
        "the proof's own d̂ is too small for it."
    ),
    errata=[
        Erratum(
            "typo",
            "The rule for d̂ in the proof of Theorem 5.6 need not give a whole number. Rounding it up "
            "changes only the constant.",
            "thm:ut-final/cases",
        )
    ],
)
