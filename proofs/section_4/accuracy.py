"""The accuracy of Theorem 4.1: the tail of the noise, its decoding, and the order of the bound."""

from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from llrcheck.claims import Erratum, Statement, grid
from llrcheck.logic import (
    Term,
    all_of,
    equal,
    exp,
    lemma,
    real,
    within,
)
from llrcheck.logic.algebra import (
    division_unique,
    exp_ln,
    exp_monotone,
    exp_positive,
    exp_product,
    exp_tangent,
    exp_zero,
)

from ..section_2.definitions import (
    RATIO,
    central,
    central_mass,
    eps,
    fractions,
    raised,
    raised_exp,
    raised_step,
    ratio_in_range,
    rho,
)
from .definitions import (
    IN_RANGE,
    LONG_ENOUGH,
    NOTATION,
    TARGET,
    analyzer,
    decoded,
    errors,
    eta,
    g,
    log_term,
    n,
    q,
    ratio,
    s,
    tau,
)

X, r, x = (
    real("X", samples=(1, 3, Fraction(1, 4), Fraction(1, 2), 5)),
    real("r", samples=(1, 3)),
    real("x", samples=(4, 1)),
)
CHANCE = [q > 0, q < 1]


@cache
def parameters() -> list[dict[Term, Any]]:
    """n, ε and q, each from one extreme to the other, with the paper's g and τ."""
    choices = product((1, 2, 100), fractions("1/10 1/2 999/1000"), fractions("1e-6 1/10 999/1000"))
    return [
        {n: users, eps: level, q: failure, g: chosen.g, tau: chosen.tau}
        for users, level, failure in choices
        for chosen in [errors(users, level, failure)]
    ]


# The noise.

half_q = lemma(
    "An exponent of ln(2/q) or more leaves q/2 or less",
    [*CHANCE, X >= log_term],
    2 * exp(-X) <= q,
    [
        lemma("", CHANCE, (2 / q > 0) & equal(q * (2 / q), 2)),
        exp_ln(a=2 / q),
        exp_product(a=log_term, b=-log_term, c=0),
        exp_zero,
        exp_monotone(a=-X, b=-log_term),
        lemma("", [equal(q * x, 2), equal(x * X, 1)], equal(2 * X, q))(x=2 / q, X=exp(-log_term)),
    ],
)
_large_log = lemma(
    "ln(2/q) is at least 1/2",
    CHANCE,
    log_term >= Fraction(1, 2),
    [half_q(X=log_term), exp_tangent(a=-log_term), lemma("", CHANCE, 2 / q > 0)],
)
NOISE = [*TARGET, LONG_ENOUGH]
_cleared = lemma("", [*TARGET, tau >= g / eps * X, X > 0], all_of(eps / g > 0, eps / g * tau >= X, tau >= 1))
positive_parameters = lemma(
    "", NOISE, all_of(eps / g > 0, eps / g * tau >= log_term, tau >= 1), [_large_log, _cleared(X=log_term)]
)
_halves = lemma("", [*RATIO, X >= 0], all_of(2 * (X * rho) / (1 + rho) <= X, 2 * X / (1 + rho) <= 2 * X))
_tails = all_of(1 - central(ratio, tau) <= q / 2, 1 - central(ratio, tau - 1) <= q)
small_tail = lemma(
    "Put that in the closed form of the tail",
    NOISE,
    _tails,
    [
        positive_parameters,
        ratio_in_range(rate=eps / g),
        central_mass(rho=ratio, N=tau),
        central_mass(rho=ratio, N=tau - 1),
        raised_step(rho=ratio, k=tau),
        lemma(
            "The τ-th power of ρ is at most q/2",
            NOISE,
            within(raised(ratio, tau), 0, q / 2),
            [
                positive_parameters,
                raised_exp(rate=eps / g, k=tau),
                half_q(X=eps / g * tau),
                exp_positive(a=-(eps / g) * tau),
            ],
        ),
        _halves(rho=ratio, X=raised(ratio, tau)),
    ],
)

noise_tail = Statement(
    id="thm:bounded-sum/noise-tail",
    title="A discrete Laplace draw reaches τ with chance at most q",
    expected="proved",
    hypotheses=NOISE,
    conclusion=_tails,
    proof=small_tail,
    instances=parameters,
    notation=NOTATION,
    false_variant={q / 2: q / 4},
    note=(
        "The paper needs only q in the first line. The second shows why the theorem holds with the printed m "
        "as well: noise of exactly −2τ needs a draw of size τ or more, and that fits in the same 2q."
    ),
)

# Decoding.

_printed = n * g + 4 * tau
_WORDS = "The rounded inputs sum to s, and the noise is η. Before it divides by g, Algorithm 2 finds s + η."
decoding = Statement(
    id="thm:bounded-sum/decoding",
    title="With m = ng + 4τ, the analyzer recovers the noisy sum",
    expected="refuted",
    words=_WORDS,
    hypotheses=IN_RANGE,
    conclusion=equal(decoded(_printed), s + eta),
    instances=[{n: 2, g: 1, tau: 2, s: 0, eta: -4}],
    note="Here m = 10, and −4 mod 10 is 6. That is not above ng + 2τ = 6, so the analyzer keeps it.",
    errata=[
        Erratum(
            "false step",
            "The noisy sum can be any of the ng + 4τ + 1 integers from −2τ to ng + 2τ, and m = ng + 4τ has "
            "one residue too few. Noise of −2τ on a zero sum falls in Case 2, and is decoded as ng + 2τ. "
            "Take m = ng + 4τ + 1. The theorem stands with either m, but Claim 4.2 needs the larger.",
            "thm:bounded-sum/repaired",
        )
    ],
)

_recovered = equal(decoded(_printed + 1), s + eta)
repaired = Statement(
    id="thm:bounded-sum/repaired",
    title="With m = ng + 4τ + 1, the analyzer recovers the noisy sum",
    expected="proved",
    words=_WORDS,
    hypotheses=IN_RANGE,
    conclusion=_recovered,
    proof=lemma(
        "A negative sum gains m and lands above ng + 2τ; any other is its own remainder",
        IN_RANGE,
        _recovered,
        [
            analyzer.unfolded,
            division_unique(z=s + eta, m=_printed + 1, v=0, r=s + eta),
            division_unique(z=s + eta, m=_printed + 1, v=-1, r=s + eta + _printed + 1),
        ],
    ),
    instances=grid({n: (1, 2, 5), g: (1, 3), tau: (1, 2, 5)}),
    ranges={s: (0, n * g), eta: (-2 * tau, 2 * tau)},
    false_variant={_printed + 1: _printed},
)

# The order of the bound.

_ORDER = [*TARGET, tau <= g / eps * log_term + 1, r >= 0, (eps * r) ** 2 <= log_term]
_of_order = 2 * tau / g + r <= 8 * log_term / eps
order = Statement(
    id="thm:bounded-sum/order",
    title="The bound of the proof is at most 8·ln(2/q)/ε",
    expected="proved",
    words="Here r is the rounding radius √(ln(2/q))/ε, or less. This is the theorem's O(·); the 8 is ours.",
    hypotheses=_ORDER,
    conclusion=_of_order,
    proof=lemma(
        "",
        _ORDER,
        _of_order,
        [
            _large_log,
            lemma(
                "",
                [eps > 0, eps < 1, g >= 1, 2 * X >= 1, tau <= g / eps * X + 1, (eps * r) ** 2 <= X],
                2 * tau / g + r <= 8 * X / eps,
                [
                    lemma("", [eps > 0, g >= 1, tau <= g / eps * X + 1], tau / g <= X / eps + 1),
                    lemma("", [eps > 0, eps < 1, 2 * X >= 1], 1 <= 2 * X / eps),
                    lemma("", [eps > 0, 2 * X >= 1, (eps * r) ** 2 <= X], r <= 2 * X / eps),
                ],
            )(X=log_term),
        ],
    ),
    instances=lambda: [
        {**values, r: size / values[eps]} for values in parameters() for size in fractions("4/5 3/2 19/5")
    ],
    false_variant={8 * log_term: 3 * log_term},
)
