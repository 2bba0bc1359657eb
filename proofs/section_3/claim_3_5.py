"""Claim 3.5, and the steps of its proof (Appendix A.1)."""

from llrcheck.logic import as_term, exp, implies, lemma, within
from llrcheck.logic.algebra import (
    e_at_most_three,
    equal_products,
    exp_monotone,
    lam,
    power_decreasing,
    scaled,
)
from llrcheck.logic.convolution import convolution, products
from llrcheck.logic.sums import at_most, i, total, total_step, walk

from .claim_3_4 import one_place_apart
from .definitions import (
    CARRIED,
    DD,
    ON_RESIDUE,
    ONLY_ODD,
    PAIRS,
    PAPER,
    SHAPE,
    D,
    L,
    Z,
    alpha,
    alpha_prime,
    e_lam,
    s,
    t,
    u,
    w,
)
from .instances import LENGTHS_AND_RATES, RATES, any_t_and_least, least_for_alpha, statement
from .lemmas.convolutions import EMPTY_TOTALS, SYMMETRIC
from .lemmas.masses import (
    D_exponent,
    D_mass,
    W,
    Z_positive,
    b,
    c,
    d,
    k,
    least_mass,
    level_product,
    neighbours,
)

_spread = lemma(
    "",
    [*SHAPE, b + c <= d + k],
    W(d) * W(k) <= W(b) * W(c),
    [
        level_product(k=b + c),
        level_product(b=d, c=k, k=d + k),
        power_decreasing(a=b + c, b=d + k),
        Z_positive,
        lemma("", [b > 0, b * b * c <= b * b * d], c <= d)(b=Z, c=W(d) * W(k), d=W(b) * W(c)),
    ],
)
_inside = [*SHAPE, within(w, 0, t)]
_terms = products(D, D, w)
_end_term_is_least = lemma(
    "No term of D*D is below its end term",
    [*_inside, within(i, 0, w)],
    D[0] * D[w] <= D[i] * D[w - i],
    [
        _spread(b=D_exponent(i), c=D_exponent(w - i), d=D_exponent(0), k=D_exponent(w)),
        *(D_mass(u=at) for at in (0, w, i, w - i)),
        *(
            equal_products(D[one], D[other], W(D_exponent(one)), W(D_exponent(other)))
            for one, other in [(as_term(0), w), (i, w - i)]
        ),
    ],
)
_many_terms = lemma(
    "So D*D at w is at least w + 1 end terms",
    _inside,
    (w + 1) * D[0] * D[w] <= DD[w],
    [
        convolution.unfolded,
        walk(
            _inside,
            0,
            w + 1,
            i * D[0] * D[w],
            at_most,
            total(_terms, i),
            [_end_term_is_least, total_step(F=_terms, n=i), products.unfolded],
        ),
        EMPTY_TOTALS,
    ],
)
_small = lemma("", [lam < 1], e_lam <= 3, [exp_monotone(a=lam, b=1), e_at_most_three])
_end = D[0] * D[w - 1]
_small_share = lemma(
    "With at least 1/λ such terms, the extra term is a small share",
    [*SHAPE, lam < 1, within(w, 1 / lam, t)],
    D[w] * D[0] <= 3 * lam * DD[w - 1],
    [
        lemma("", [lam > 0, w >= 1 / lam], (lam * w >= 1) & (w >= 1)),
        lemma(
            "",
            [*SHAPE, lam < 1, within(w, 1, t)],
            D[w] <= 3 * D[w - 1],
            [neighbours(u=w), _small, D_mass(u=w - 1), scaled(D[w - 1], e_lam, 3)],
        ),
        _many_terms(w=w - 1),
        scaled(D[0], D[w], 3 * D[w - 1]),
        scaled(D[0], 0, D[w - 1]),
        scaled(_end, 1, lam * w),
        scaled(lam, w * _end, DD[w - 1]),
        D_mass(u=0),
        D_mass(u=w - 1),
    ],
)

_given = [*PAPER, *PAIRS, CARRIED, ON_RESIDUE]
_claim = implies(within(s, 1 / lam, t), D[s] * D[0] <= 3 * lam * alpha_prime) & implies(
    within(s, t + 1, 2 * t + 1 - 1 / lam), D[2 * t + 1 - s] * D[0] <= 3 * lam * alpha
)
extra_in_the_middle = lemma(
    "That is the lower half, and symmetry gives the upper",
    _given,
    _claim,
    [
        one_place_apart,
        _small_share(w=s),
        _small_share(w=2 * t + 1 - s),
        SYMMETRIC[DD](w=s),
        equal_products(lam, alpha_prime, lam, DD[s - 1]),
        equal_products(lam, alpha, lam, DD[2 * t - s]),
    ],
)

claim = statement(
    id="clm:extra-alpha-term-1",
    number="Claim 3.5",
    title="Away from the ends, the extra term is at most 3λ of α",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=extra_in_the_middle,
    instances=any_t_and_least,
    false_variant={3 * lam: lam},
    note=(
        "The paper writes v for s. This proof is shorter than the paper's: it counts terms, and needs no "
        f"geometric series and no cases. {ONLY_ODD}"
    ),
)

shape = statement(
    id="clm:extra-alpha-term-1/shape",
    title="No mass of D or L is below D[0]",
    expected="proved",
    hypotheses=[*SHAPE, within(u, 0, t)],
    conclusion=(D[0] <= D[u]) & (D[0] <= L[u]),
    proof=least_mass,
    instances=LENGTHS_AND_RATES,
    false_variant={D[0]: D[1]},
)

geometric = statement(
    id="clm:extra-alpha-term-1/geometric",
    title="Cases 1a to 1c: a mass of D is at most 3λ of those before it",
    expected="certified",
    hypotheses=[*SHAPE, lam < 1, within(u, 1 / lam, t)],
    conclusion=D[u] <= 3 * lam * total(D, u),
    instances=lambda: [*LENGTHS_AND_RATES, *least_for_alpha()],
    false_variant={3 * lam: lam},
)

numeric = statement(
    id="clm:extra-alpha-term-1/numeric",
    title="The constant 3 in Case 1a",
    expected="certified",
    hypotheses=[lam > 0, lam < 1],
    conclusion=(e_lam - 1) / (1 - exp(-1)) <= 3 * lam,
    instances=RATES,
    false_variant={3 * lam: 2 * lam},
)
