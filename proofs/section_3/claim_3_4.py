"""Claim 3.4, and the steps of its proof (Appendix A.1)."""

from llrcheck.claims import Erratum
from llrcheck.logic import all_of, equal, if_else, implies, lemma, minimum, within
from llrcheck.logic.algebra import division_difference, division_range, equal_products, lam
from llrcheck.logic.convolution import convolution, convolution_empty, products
from llrcheck.logic.sums import i, total, total_step, walk

from .definitions import (
    CARRIED,
    DD,
    ON_RESIDUE,
    ONLY_ODD,
    PAIRS,
    SETTING,
    SHAPE,
    D,
    alpha,
    alpha_prime,
    e_lam,
    s,
    t,
    u,
    w,
    x1,
    x2,
    y1,
    y2,
)
from .instances import ANY_T, LENGTHS_AND_RATES, any_t_and_least, statement
from .lemmas import masses
from .lemmas.convolutions import EMPTY_TOTALS, FALLING, RISING, SYMMETRIC
from .lemmas.masses import MASSES, D_exponent, level_step
from .lemmas.outcomes import alpha_form

GIVEN = [*SETTING, *PAIRS, CARRIED]

one_place_apart = lemma(
    "α and α′ are neighbouring entries of D*D",
    GIVEN,
    if_else(
        ON_RESIDUE,
        equal(alpha, DD[s]) & equal(alpha_prime, DD[s - 1]),
        equal(alpha, 0) & equal(alpha_prime, 0),
    ),
    [
        alpha_form,
        alpha_form(x1=y1, x2=y2),
        division_difference(j=x1 + x2),
        division_range,
        division_range(z=x1 + x2),
    ],
)
_support = lemma(
    "D*D is zero outside 0..2t",
    [*SHAPE, ~within(w, 0, 2 * t)],
    equal(DD[w], 0),
    [SYMMETRIC[DD], *(convolution_empty(F=D, G=D, z=at) for at in (w, 2 * t - w))],
)

_claim = all_of(
    implies(
        ON_RESIDUE & within(s, 0, t),
        (alpha <= e_lam * alpha_prime + D[s] * D[0]) & (alpha_prime <= e_lam * alpha),
    ),
    implies(
        ON_RESIDUE & within(s, t + 1, 2 * t + 1),
        (alpha_prime <= e_lam * alpha + D[2 * t + 1 - s] * D[0]) & (alpha <= e_lam * alpha_prime),
    ),
    implies(~(ON_RESIDUE & within(s, 0, 2 * t + 1)), equal(alpha, alpha_prime)),
)
bounding_alpha = lemma(
    "In each half, one of the two extra terms is zero",
    GIVEN,
    _claim,
    [
        one_place_apart,
        RISING[D](w=s),
        FALLING[D](w=s),
        _support(w=s),
        _support(w=s - 1),
        equal_products(e_lam, alpha, e_lam, DD[s]),
        equal_products(e_lam, alpha_prime, e_lam, DD[s - 1]),
        equal_products(D[0], D[s - t - 1], D[0], D[2 * t + 1 - s]),
        masses.symmetry(u=s - t - 1),
        *(masses.D_mass(u=at) for at in (s, s - t - 1)),
    ],
)

claim = statement(
    id="clm:bounding-alpha",
    number="Claim 3.4",
    title="α and α′ are within exp(λ), apart from one term",
    expected="proved",
    hypotheses=GIVEN,
    conclusion=_claim,
    proof=bounding_alpha,
    instances=any_t_and_least,
    false_variant={D[s] * D[0]: D[s] * D[0] / 2},
    note=(
        "The paper writes v for s. The bound cannot be improved: for each choice of inputs it is an equality "
        f"at t + 1 outcomes. {ONLY_ODD}"
    ),
)

neighbours = statement(
    id="clm:bounding-alpha/neighbours",
    title="Neighbouring masses of D are within exp(λ)",
    expected="proved",
    hypotheses=[*SHAPE, within(u, 1, t)],
    conclusion=(D[u] <= e_lam * D[u - 1]) & (D[u - 1] <= e_lam * D[u]),
    proof=masses.neighbours,
    instances=LENGTHS_AND_RATES,
    false_variant={e_lam: 1 + lam},
)

symmetry = statement(
    id="clm:bounding-alpha/symmetry",
    title="D*D is symmetric, so the upper half mirrors the lower",
    expected="proved",
    hypotheses=SHAPE,
    conclusion=equal(DD[w], DD[2 * t - w]),
    proof=SYMMETRIC[DD],
    instances=LENGTHS_AND_RATES,
    false_variant={2 * t - w: 2 * t + 1 - w},
)

_slope = [*SHAPE, 2 * w < t]
_now, _before = products(D, D, w), products(D, D, w - 1)
_paired = lemma(
    "",
    [*_slope, within(i, 0, w - 1)],
    equal(_now[i], e_lam * _before[i]),
    [
        products.unfolded,
        level_step(k=D_exponent(w - i), c=D_exponent(w - 1 - i)),
        equal_products(D[i], D[w - i], D[i], e_lam * D[w - 1 - i]),
        lemma(
            "",
            [*_slope, within(i, 0, w - 1)],
            equal(D[w - i], e_lam * D[w - 1 - i]),
            [level_step(k=D_exponent(w - i), c=D_exponent(w - 1 - i)), *MASSES],
        ),
    ],
)
_tie = equal(DD[w], e_lam * DD[w - 1] + D[w] * D[0])
_on_the_slope = lemma(
    "Before its peak D grows by exactly exp(λ), so the paired terms are in exactly that ratio",
    _slope,
    _tie,
    [
        convolution.unfolded,
        walk(
            _slope,
            0,
            w,
            total(_now, i),
            equal,
            e_lam * total(_before, i),
            [_paired, total_step(F=_now, n=i), total_step(F=_before, n=i)],
        ),
        total_step(F=_now, n=w),
        products.definition(F=D, G=D, z=w, i=w),
        EMPTY_TOTALS,
        masses.D_mass(u=w),
    ],
)

equality = statement(
    id="clm:bounding-alpha/equality",
    title="The bound is an equality on the rising half of D",
    expected="proved",
    hypotheses=_slope,
    conclusion=_tie,
    proof=_on_the_slope,
    instances=LENGTHS_AND_RATES,
    false_variant={_slope[-1]: w <= t},
    note="These (t + 1)/2 outcomes and their mirror images are the t + 1 equalities of Claim 3.4.",
)

extra_term = statement(
    id="clm:bounding-alpha/extra-term",
    title="The extra term, as the proof first names it",
    expected="refuted",
    hypotheses=[*GIVEN, ON_RESIDUE],
    conclusion=alpha_prime <= e_lam * alpha + D[minimum(s, 2 * t - s)] * D[0],
    instances=ANY_T,
    errata=[
        Erratum(
            "typo",
            "Appendix A.1 announces the extra term as D[min(v, 2t − v)]·D[0]. It should read 2t + 1 − v, as "
            "in the claim and in the rest of the proof.",
            "clm:bounding-alpha",
        )
    ],
)
