"""Claim 3.4, and the steps of its proof (Appendix A.1)."""

from llrcheck.claims import Erratum
from llrcheck.logic import all_of, chain, equal, given, have, implies, minimum, sum_over, termwise, within
from llrcheck.logic.algebra import lam, power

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
)
from .instances import statement
from .lemmas.convolutions import AS_SUM, FALLING, RISING, DD_symmetric
from .lemmas.masses import SIGNS, D_exponent, D_mass, level_shift, neighbours, symmetry
from .lemmas.outcomes import one_place_apart
from .small_cases import SHAPES, SHORT, long_for_alpha
from .wording import ALPHA, INDICES, INPUTS, NOISE, STEPS_OF_M, proved, words

_GIVEN = [*SETTING, *PAIRS, CARRIED]

with given(*SHAPE, using=SIGNS):
    with given(w <= t):
        _lower = have(
            "In the lower half, only the step up has an extra term",
            (DD[w] <= e_lam * DD[w - 1] + D[w] * D[0]) & (DD[w - 1] <= e_lam * DD[w]),
            [RISING[D], FALLING[D]],
            "the extra term of the step down is zero, as D has no mass below 0",
        )
    with given(w >= t + 1):
        _upper = have(
            "In the upper half, only the step down has an extra term",
            (DD[w - 1] <= e_lam * DD[w] + D[2 * t + 1 - w] * D[0]) & (DD[w] <= e_lam * DD[w - 1]),
            [RISING[D](w=w), FALLING[D](w=w), symmetry(u=0), symmetry(u=w - 1 - t)],
            "the extra term of the step up is zero, as D has no mass above t. The other is "
            "D[t]·D[w − 1 − t], and D[u] = D[t − u] turns it into D[0]·D[2t + 1 − w]",
        )
    with given(~within(w, 0, 2 * t)):
        _outside = chain(DD[w]).equals(AS_SUM[DD].links[-1].term, by=AS_SUM[DD]).equals(0, by=termwise())

with given(*_GIVEN):
    _entries = have(
        "α and α′ are neighbouring entries of D*D",
        one_place_apart.claim,
        one_place_apart,
        "the primed inputs add up to m more, so z is one step nearer to their sum",
    )
    bounding_alpha = have(
        "Take w = s. Past the two halves, α and α′ are both zero",
        all_of(
            implies(
                ON_RESIDUE & within(s, 0, t),
                (alpha <= e_lam * alpha_prime + D[s] * D[0]) & (alpha_prime <= e_lam * alpha),
            ),
            implies(
                ON_RESIDUE & within(s, t + 1, 2 * t + 1),
                (alpha_prime <= e_lam * alpha + D[2 * t + 1 - s] * D[0]) & (alpha <= e_lam * alpha_prime),
            ),
            implies(~(ON_RESIDUE & within(s, 0, 2 * t + 1)), equal(alpha, alpha_prime)),
        ),
        [_entries, _lower(w=s), _upper(w=s), _outside],
        "two draws from D add up to between 0 and 2t, so no other entry of D*D has mass",
    )

claim = proved(
    bounding_alpha,
    id="clm:bounding-alpha",
    number="Claim 3.4",
    title="α and α′ are within exp(λ), apart from one term",
    instances=lambda: [*SHORT, *long_for_alpha()],
    false_variant={D[s] * D[0]: D[s] * D[0] / 2},
    idea=(
        "Two users each add m times a draw from the noise D to their input, and α is the chance of the "
        "total z. It becomes α′ if their inputs add up to m more, so that they need one step less of noise: "
        "α and α′ are neighbouring entries of D*D. Write both as sums, and pair each term with the one "
        "whose first draw differs by 1. Neighbouring masses of D are within a factor exp(λ), and so are the "
        "paired terms. One term has no partner, because its first draw is at an end of D. It belongs to α "
        "in the lower half and to α′ in the upper, and it is the extra term of the claim."
    ),
    words=words(INPUTS, NOISE, ALPHA, STEPS_OF_M, INDICES),
    note=(
        "The bound is exact. The first inequality is an equality for s from 0 to (t − 1)/2, and the third at "
        "the mirror values 2t + 1 − s."
    ),
    repair=ONLY_ODD,
)

close = proved(
    neighbours,
    id="clm:bounding-alpha/neighbours",
    title="Neighbouring masses of D are within exp(λ)",
    instances=SHAPES,
    false_variant={e_lam: 1 + lam},
    idea=(
        "A mass of D is proportional to r to the power of its distance from t/2. One step changes that by "
        "at most 1."
    ),
    words=NOISE,
)

mirror_image = proved(
    DD_symmetric,
    id="clm:bounding-alpha/symmetry",
    title="D*D is symmetric, so the upper half mirrors the lower",
    instances=SHAPES,
    false_variant={2 * t - w: 2 * t + 1 - w},
    idea="A draw u from D is as likely as t − u. Mirror both draws, and their sum w becomes 2t − w.",
    words=NOISE,
)

_RISING_HALF = 2 * w < t
with given(*SHAPE, _RISING_HALF, using=SIGNS):
    with given(within(u, 1, w)):
        _growth = have(
            "",
            equal(D[u], e_lam * D[u - 1]),
            [D_mass, level_shift(k=D_exponent(u), b=-1, c=D_exponent(u - 1)), power.definition(a=-1)],
        )
    _tie = (
        chain(DD[w], "The paired terms are in exactly the ratio exp(λ)")
        .equals(sum_over(u, 1, t, D[u] * D[w - u]) + D[w] * D[0], "split off the term u = 0", AS_SUM[DD])
        .equals(
            e_lam * sum_over(u, 0, t, D[u] * D[w - 1 - u]) + D[w] * D[0],
            "D grows by exactly exp(λ) before its peak",
            termwise(_growth, at=u - 1),
        )
        .equals(e_lam * DD[w - 1] + D[w] * D[0], by=AS_SUM[DD])
    )

equality = proved(
    _tie,
    id="clm:bounding-alpha/equality",
    title="The bound is an equality on the rising half of D",
    instances=SHAPES,
    false_variant={_RISING_HALF: w <= t},
    idea="Below t/2 neither draw can pass the peak of D. So the pairing of Claim 3.4 loses nothing.",
    words=NOISE,
    note="These (t + 1)/2 outcomes and their mirror images are the t + 1 equalities of Claim 3.4.",
)

extra_term = statement(
    id="clm:bounding-alpha/extra-term",
    title="The extra term is D[min(s, 2t − s)]·D[0], as the paper's proof announces",
    expected="refuted",
    hypotheses=[*_GIVEN, ON_RESIDUE],
    conclusion=alpha_prime <= e_lam * alpha + D[minimum(s, 2 * t - s)] * D[0],
    instances=SHORT,
    words=words(NOISE, ALPHA, STEPS_OF_M),
    errata=[
        Erratum(
            "typo",
            "Appendix A.1 announces the extra term as D[min(v, 2t − v)]·D[0]. It should read 2t + 1 − v, as "
            "in the claim and in the rest of the proof.",
            "clm:bounding-alpha",
        )
    ],
)
