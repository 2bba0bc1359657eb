"""Claim 3.3, and the expansion of α in its proof (Appendix A.1)."""

from llrcheck.logic import equal, if_else, lemma
from llrcheck.logic.algebra import division_difference, division_range, division_unique, m

from .definitions import (
    CARRIED,
    DD,
    ON_RESIDUE,
    ONLY_ODD,
    PAIRS,
    SETTING,
    alpha,
    alpha_prime,
    inputs,
    s,
    x1,
    x2,
    y1,
    y2,
)
from .instances import ANY_T, statement
from .lemmas.masses import Z_positive
from .lemmas.outcomes import alpha_form

_given = [*SETTING, *PAIRS, equal(x1 + x2, y1 + y2)]
_claim = equal(alpha_prime, alpha)
easy_case = lemma(
    "So α depends on the inputs only through their sum",
    _given,
    _claim,
    [alpha_form, alpha_form(x1=y1, x2=y2), Z_positive],
)

claim = statement(
    id="clm:easy-case",
    number="Claim 3.3",
    title="Equal sums give equal α",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=easy_case,
    instances=ANY_T,
    false_variant={_given[-1]: CARRIED},
    note=ONLY_ODD,
)

_pair = [*SETTING, *inputs(x1, x2)]
_expanded = equal(alpha, if_else(ON_RESIDUE, DD[s], 0))
alpha_by_steps = lemma(
    "Count the steps of m from x₁ + x₂ to z",
    _pair,
    _expanded,
    [
        alpha_form,
        Z_positive,
        division_difference(j=x1 + x2),
        division_range,
        *(division_unique(z=x1 + x2, v=k, r=x1 + x2 - k * m) for k in (0, 1)),
    ],
)

expansion = statement(
    id="clm:easy-case/expansion",
    title="α is D*D, spread over one residue",
    expected="proved",
    hypotheses=_pair,
    conclusion=_expanded,
    proof=alpha_by_steps,
    instances=ANY_T,
    false_variant={DD[s]: DD[s - 1]},
)
