"""The constants in the proof of Theorem 5.4 (Appendix B.1), the false one, and two repairs."""

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import Term, as_term, lemma
from llrcheck.logic.algebra import lam, scaled

from ..appendix_b.definitions import (
    RATIO,
    increasing,
    is_sqrt,
    sqrt,
)
from ..appendix_b.instances import fractions
from .shares import INSTANCES, LARGER, PRINTED, SHARES, enough, sampling_share
from .tester import allowance, cross_term, noise_term, signal

_u = 1 - lam
_deviations = (sqrt(120) + sqrt(100) + sqrt(10) * _u < 25) & (sqrt(40) < 7)
deviations = Statement(
    id="thm:ut-prelim/deviations",
    title="The standard deviations of Claims B.4 and B.5 give the constants 25 and 7",
    expected="proved",
    hypotheses=RATIO,
    conclusion=_deviations,
    proof=lemma(
        "√120 ≤ 11, √10 ≤ 7/2 and √40 ≤ 13/2",
        RATIO,
        _deviations,
        [
            *(
                lemma(
                    "", [], sqrt(square) <= bound, [is_sqrt(x=square), increasing(2)(x=sqrt(square), y=bound)]
                )
                for square, bound in zip((120, 100, 10, 40), fractions("11 10 7/2 13/2"), strict=True)
            ),
            is_sqrt(x=10),
            scaled(sqrt(10), _u, 1),
        ],
    ),
    instances=[{lam: ratio} for ratio in fractions("1e-9 3/8 999/1000")],
    false_variant={as_term(25): 24},
)

gap = Statement(
    id="thm:ut-prelim/gap",
    title="The signal that is left is above 3α²N/100",
    expected="refuted",
    conclusion=as_term(9) / 500 - 9 / sqrt(500000) > as_term(3) / 100,
    instances=[{}],
    note="Already 9/500 is less than 3/100.",
    errata=[
        Erratum(
            "false step",
            "The last display bounds 9α²N/500 − 9α²N/√500000 below by 3α²N/100. The coefficient is 0.00527. "
            "With Claim B.6 as it stands, the constants 174 and 261 in N* become 414 and 830. Or they can "
            "stay: E[Z] is in fact above 4α²N, twenty times what Claim B.6 states, and that leaves more "
            "than 3α²N/100. The theorem stands.",
            "thm:ut-prelim/repaired-gap",
        )
    ],
)

_signal_facts = [sampling_share(x=signal)]


def _clears(mean: Term) -> Term:
    """By Claim B.6, nine standard deviations of Z take at most 9/10 of its mean."""
    return mean / 10 - 9 * (25 * noise_term) > allowance


_CLEARS = (
    "The left side is the far case's lower bound on Z′, and the right side is ℓ, each without the noise's "
    "mean."
)
repaired_gap = Statement(
    id="thm:ut-prelim/repaired-gap",
    title="With 414 and 830 in N*, far data clear the threshold",
    expected="proved",
    words=_CLEARS,
    hypotheses=enough(LARGER),
    conclusion=_clears(signal / 5),
    proof=lemma("Add the shares", enough(LARGER), _clears(signal / 5), [*SHARES[LARGER], *_signal_facts]),
    instances=INSTANCES,
    false_variant={as_term(414): 174, as_term(830): 261},
)

true_mean = Statement(
    id="thm:ut-prelim/true-mean",
    title="With E[Z] ≥ 4α²N, far data clear the threshold at the printed 174 and 261",
    expected="proved",
    words=_CLEARS,
    hypotheses=enough(PRINTED),
    conclusion=_clears(4 * signal),
    proof=lemma("Add the shares", enough(PRINTED), _clears(4 * signal), [*SHARES[PRINTED], *_signal_facts]),
    instances=INSTANCES,
    false_variant={4 * signal: signal / 5},
    rests_on=["clm:ut-Z-far/bounds"],
)

_halves = (3 * signal / 200 > 63 * cross_term) & (3 * signal / 200 > 450 * noise_term)
sample_size = Statement(
    id="thm:ut-prelim/sample-size",
    title="174 and 261 make the paper's terms A and B positive",
    expected="proved",
    hypotheses=enough(PRINTED),
    conclusion=_halves,
    proof=lemma("Compare the shares with 3/200", enough(PRINTED), _halves, SHARES[PRINTED]),
    instances=INSTANCES,
    false_variant={as_term(450): 460},
)
