"""Claim 3.5 (Appendix A.1). The paper's own cases are in `paper_cases.py`."""

from llrcheck.logic import chain, given, have, implies, sum_over, termwise, within
from llrcheck.logic.algebra import e_at_most_three, exp_monotone, lam, power, power_decreasing
from llrcheck.logic.convolution import convolution_sum

from .definitions import (
    CARRIED,
    DD,
    ON_RESIDUE,
    ONLY_ODD,
    PAIRS,
    PAPER,
    SHAPE,
    D,
    Z,
    alpha,
    alpha_prime,
    e_lam,
    s,
    t,
    u,
    w,
)
from .lemmas.convolutions import DD_symmetric
from .lemmas.masses import SIGNS, D_exponent, D_mass, Z_positive, least_mass, level_product, neighbours
from .lemmas.outcomes import one_place_apart
from .small_cases import SHAPES, SHORT, long_for_alpha
from .wording import ALPHA, BLANKET, INDICES, INPUTS, NOISE, STEPS_OF_M, proved, words

with given(*SHAPE, using=SIGNS):
    with given(within(w, 0, t)):
        with given(within(u, 0, w)):
            _end, _any = D_exponent(0) + D_exponent(w), D_exponent(u) + D_exponent(w - u)
            _scaled = (
                chain(Z * Z * D[0] * D[w])
                .equals(
                    power(lam, _end), by=[D_mass, level_product(b=D_exponent(0), c=D_exponent(w), k=_end)]
                )
                .at_most(power(lam, _any), by=power_decreasing(a=_any, b=_end))
                .equals(
                    Z * Z * D[u] * D[w - u],
                    by=[D_mass, level_product(b=D_exponent(u), c=D_exponent(w - u), k=_any)],
                )
            )
            _least_term = have(
                "No term of (D*D)[w] is below its first",
                D[0] * D[w] <= D[u] * D[w - u],
                [_scaled, Z_positive],
                "no two draws with the sum w are further from t/2, in all, than 0 and w",
            )
        _many_terms = (
            chain((w + 1) * D[0] * D[w], "So (D*D)[w] is at least w + 1 times its first term")
            .equals(sum_over(u, 0, w, D[0] * D[w]))
            .at_most(sum_over(u, 0, w, D[u] * D[w - u]), "term by term", termwise(_least_term))
            .equals(DD[w], by=convolution_sum)
        )
    with given(lam < 1, within(w, 1 / lam, t)):
        _count = have("", (lam * w >= 1) & (w >= 1))
        _small_share = (
            chain(D[w] * D[0], "With at least 1/λ terms, the extra term is a small share")
            .at_most(e_lam * D[0] * D[w - 1], "neighbouring masses", [neighbours, _count])
            .at_most(3 * D[0] * D[w - 1], "exp(λ) is below e", [exp_monotone(a=lam, b=1), e_at_most_three])
            .at_most(3 * lam * w * D[0] * D[w - 1], "λw is at least 1", _count)
            .at_most(3 * lam * DD[w - 1], "(D*D)[w − 1] has w terms", [_many_terms(w=w - 1), _count])
        )

with given(*PAPER, *PAIRS, CARRIED, ON_RESIDUE):
    extra_in_the_middle = have(
        "Take w = s in the lower half, and its mirror image 2t + 1 − s in the upper",
        implies(within(s, 1 / lam, t), D[s] * D[0] <= 3 * lam * alpha_prime)
        & implies(within(s, t + 1, 2 * t + 1 - 1 / lam), D[2 * t + 1 - s] * D[0] <= 3 * lam * alpha),
        [one_place_apart, _small_share(w=s), _small_share(w=2 * t + 1 - s), DD_symmetric(w=s)],
    )

claim = proved(
    extra_in_the_middle,
    id="clm:extra-alpha-term-1",
    number="Claim 3.5",
    title="Away from the ends, the extra term is at most 3λ of α",
    instances=lambda: [*SHORT, *long_for_alpha()],
    false_variant={3 * lam: lam},
    idea=(
        "In the lower half α′ is a sum of s terms, and none is below D[0]·D[s − 1]. The extra term is at "
        "most 3 times that, so it is at most 3/s of α′, and s is at least 1/λ. The upper half is the mirror "
        "image."
    ),
    words=words(INPUTS, NOISE, ALPHA, STEPS_OF_M, INDICES),
    note="This proof counts terms, so it needs none of the paper's geometric series and cases.",
    repair=ONLY_ODD,
)

shape = proved(
    least_mass,
    id="clm:extra-alpha-term-1/shape",
    title="No mass of D or L is below D[0]",
    instances=SHAPES,
    false_variant={D[0]: D[1]},
    idea="D is least at its ends. L has the same masses in another order.",
    words=words(NOISE, BLANKET),
)
