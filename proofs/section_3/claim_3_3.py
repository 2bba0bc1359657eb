"""Claim 3.3, and the expansion of α in its proof (Appendix A.1)."""

from llrcheck.logic import equal, given, have

from .definitions import CARRIED, DD, ONLY_ODD, PAIRS, SETTING, alpha, alpha_prime, s, x1, x2, y1, y2
from .lemmas.outcomes import alpha_by_steps
from .small_cases import SHORT
from .wording import ALPHA, INPUTS, NOISE, STEPS_OF_M, proved, words

_SAME = equal(x1 + x2, y1 + y2)
with given(*SETTING, *PAIRS, _SAME):
    easy_case = have(
        "So α depends on the inputs only through their sum", equal(alpha_prime, alpha), alpha_by_steps
    )

claim = proved(
    easy_case,
    id="clm:easy-case",
    number="Claim 3.3",
    title="Equal sums give equal α",
    instances=SHORT,
    false_variant={_SAME: CARRIED},
    idea=(
        "Two users who draw from D add the same noise whatever their inputs are. So α sees only the inputs' "
        "sum."
    ),
    words=words(INPUTS, NOISE, ALPHA, STEPS_OF_M),
    repair=ONLY_ODD,
)

expansion = proved(
    alpha_by_steps,
    id="clm:easy-case/expansion",
    title="α is D*D, spread over one residue",
    instances=SHORT,
    false_variant={DD[s]: DD[s - 1]},
    idea=(
        "Each user adds a multiple of m to the input. The total is z exactly when the multiples add up to s."
    ),
    words=words(NOISE, ALPHA, STEPS_OF_M),
)
