"""The constant 4 can be 1.01, and cannot be 1."""

from fractions import Fraction

from llrcheck.logic import add_exponents, all_of, chain, equal, exp, given, have, real
from llrcheck.logic.algebra import division_range, e_squared_is_large, equal_products, exp_tangent, lam, m, z

from .claim_3_3 import easy_case
from .claim_3_4 import bounding_alpha
from .claim_3_8 import sharp_beta
from .corollary_3_7 import AS_GIVEN, SWAPPED
from .definitions import (
    CARRIED,
    DL,
    LONG_FOR_ALPHA,
    MIXTURE,
    ON_RESIDUE,
    PAIRS,
    PAPER,
    SAME_SUM,
    SETTING,
    SHAPE,
    D,
    G,
    X,
    alpha,
    alpha_prime,
    delta,
    e_lam,
    p,
    rho,
    s,
    t,
    w,
    x1,
    x2,
    y1,
    y2,
)
from .fact_3_2 import three_cases
from .instances import statement
from .lemmas.convolutions import ONE_TERM
from .lemmas.masses import end_ratio, symmetry, threshold
from .lemmas.outcomes import (
    alpha_nonnegative,
    beta_form,
    beta_nonnegative,
    decomposition,
    delta_nonnegative,
    mixed,
    q,
    steps_from_sum,
)
from .small_cases import long_for_alpha
from .two_user_bound import BETAS, BETAS_PRIME, GIVEN, WORDS, within_factor
from .wording import BLOCKS, RHO, proved, words

_factor, _grown = exp(Fraction(101, 100) * lam), 1 + lam / 100

with given(*SHAPE, using=end_ratio):
    _extra_terms = have(
        "Either extra term of Claim 3.4 is ρ times one term of D*L",
        (D[w] * D[0] <= rho * DL[w]) & (D[2 * t + 1 - w] * D[0] <= rho * DL[w - 1]),
        [ONE_TERM[DL](w=w, j=w), ONE_TERM[DL](w=w - 1, j=w - 1 - t), symmetry(u=w - 1 - t)],
    )

_ALPHA_BOUND = e_lam * alpha_prime + rho * m * BETAS / 2
with given(*SETTING, *PAIRS, using=[alpha_nonnegative, beta_nonnegative, end_ratio, exp_tangent(a=lam)]):
    with given(CARRIED):
        with given(ON_RESIDUE):
            _entries = have(
                "If the sums differ by m, these entries of D*L are mβ and mγ, and their primed versions",
                equal(m * BETAS, 2 * DL[s]) & equal(m * BETAS_PRIME, 2 * DL[s - 1]),
                [beta_form, steps_from_sum(x1=x1, x2=x2), division_range],
            )
        _carried = have(
            "So β and γ, not δ, can absorb the extra term of α",
            (alpha <= _ALPHA_BOUND) & (alpha_prime <= e_lam * alpha + rho * m * BETAS_PRIME / 2),
            [bounding_alpha(**AS_GIVEN), _entries(**AS_GIVEN), _extra_terms(w=s)],
        )
    with given(SAME_SUM):
        _sharp_alpha = have(
            "Fact 3.2 leaves that case, its mirror image, and the equal sums of Claim 3.3",
            alpha <= _ALPHA_BOUND,
            [three_cases, easy_case(**AS_GIVEN), _carried(**AS_GIVEN), _carried(**SWAPPED)],
        )

with given(*SETTING, *PAIRS):
    _betas = have(
        "",
        BETAS <= e_lam * BETAS_PRIME + 2 * rho * m * delta,
        [sharp_beta(x=x1, y=y1), sharp_beta(x=x2, y=y2)],
    )

with given(*PAPER, *MIXTURE, LONG_FOR_ALPHA, using=end_ratio):
    _tiny = (
        chain(50 * rho * m * q, "The threshold makes ρm(1 − p) at most λp/50")
        .at_most(25 * m**2 * rho * q, "m is at least 2")
        .at_most(4 * m**2 * exp(2) * rho * q, "exp(2) is at least 25/4", e_squared_is_large)
        .at_most(4 * lam * p**2 * q, "the threshold on t", threshold(X=m**2, Y=lam * p**2))
        .at_most(
            lam * p, "p(1 − p) is at most 1/4", have("", 4 * p * q <= 1, have("", (1 - 2 * p) ** 2 >= 0))
        )
    )

with given(lam > 0):
    _room = (
        chain(e_lam * _grown, "exp(1.01λ) has room for the factor 1 + λ/100")
        .at_most(e_lam * exp(lam / 100), "exp lies above its tangent", exp_tangent)
        .equals(_factor, by=add_exponents)
    )

# With letters for the weights, factors and parts, since the solver multiplies out only small products.
_w, _f, _g = ([real(f"{letter}{number}") for number in range(3)] for letter in "wfg")
with given(*(each >= 0 for each in (*_w, *_g)), *(each <= X for each in _f)):
    _common = have(
        "",
        _w[0] * (_f[0] * _g[0]) + _w[1] * (_f[1] * _g[1]) + _w[2] * (_f[2] * _g[2])
        <= X * (_w[0] * _g[0] + _w[1] * _g[1] + _w[2] * _g[2]),
    )

with given(*GIVEN, using=[alpha_nonnegative, beta_nonnegative, delta_nonnegative]):
    _primed = mixed(alpha_prime, BETAS_PRIME, delta)
    _parts = _common(w0=q * q, w1=p * q, w2=p * p, g0=alpha_prime, g1=BETAS_PRIME, g2=delta)
    _factors = have(
        "",
        all_of(e_lam <= _factor, _grown * e_lam <= _factor, 1 + lam <= _factor),
        [_room, exp_tangent(a=lam)],
    )
    _one_way = (
        chain(G(x1, x2)[z], "Pass the error of α on to β and γ, and theirs on to δ")
        .equals(mixed(alpha, BETAS, delta), "split G by who draws from B", decomposition(x1=x1, x2=x2))
        .at_most(
            mixed(_ALPHA_BOUND, BETAS, delta),
            "the bound on α",
            _sharp_alpha(**AS_GIVEN),
        )
        .at_most(mixed(e_lam * alpha_prime, _grown * BETAS, delta), "ρm is tiny", _tiny)
        .at_most(
            mixed(e_lam * alpha_prime, _grown * (e_lam * BETAS_PRIME + 2 * rho * m * delta), delta),
            "the repaired step of Claim 3.8, for each user",
            _betas(**AS_GIVEN),
        )
        .at_most(
            mixed(e_lam * alpha_prime, _grown * e_lam * BETAS_PRIME, (1 + lam) * delta),
            "ρm is tiny",
            have("", 2 * _grown * rho * m * q <= lam * p, _tiny),
        )
        .at_most(
            _factor * _primed,
            "each of the three factors is at most exp(1.01λ)",
            [_factors, _parts(f0=e_lam, f1=_grown * e_lam, f2=1 + lam, X=_factor)],
        )
        .equals(
            _factor * G(y1, y2)[z],
            "the same split, for the primed inputs",
            [decomposition(x1=y1, x2=y2), equal_products(_factor, _primed, _factor, G(y1, y2)[z])],
        )
    )
    _both_ways = have(
        "The hypotheses are symmetric, so the reverse holds too",
        within_factor(_factor),
        [_one_way, _one_way(**SWAPPED)],
    )

sharpened = proved(
    _both_ways,
    id="eq:llr-sim-4/sharpened",
    title="The constant 4 can be 1.01",
    instances=long_for_alpha,
    false_variant={_factor: e_lam},
    improves=(
        "The paper's bound is 4λ. Under the same hypotheses, λ could be almost four times larger for the "
        "same ε."
    ),
    idea=(
        "Each part of G is within exp(λ) of its primed version, apart from one term with a draw at an end "
        "of D. There D is only ρ times L, so the part with one more draw from the blanket absorbs that "
        "term: β and γ absorb that of α, and δ absorbs theirs. The threshold on t makes ρ so small that "
        "this costs at most λ/100."
    ),
    words=words(WORDS, BLOCKS, RHO),
)

constant_one = statement(
    id="eq:llr-sim-4/constant-one",
    title="The constant 4 can be 1",
    expected="refuted",
    hypotheses=GIVEN,
    conclusion=within_factor(e_lam),
    instances=long_for_alpha,
    words=WORDS,
    note="The paper does not claim this. It shows that the sharpened constant is within 1% of the best.",
)
