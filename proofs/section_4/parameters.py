"""What the choices of g, τ and m achieve: a small tail, a sum that decodes, and the order of the bound."""

from fractions import Fraction
from functools import cache
from typing import Any

from llrcheck.claims import Erratum, Statement, grid
from llrcheck.logic import Term, add_exponents, chain, equal, exp, given, have, real, within
from llrcheck.logic.algebra import division_unique, exp_ln, exp_monotone, exp_tangent, m, remainder, z
from llrcheck.logic.series import raised, raised_positive
from llrcheck.protocols.sums.parameters import sum_parameters

from ..section_2.definitions import (
    RATIO,
    central,
    central_cleared,
    eps,
    fractions,
    raised_ratio,
    raised_step,
    ratio_in_range,
    rho,
)
from .definitions import (
    CHANCE,
    FINE_ENOUGH,
    IN_RANGE,
    LONG_ENOUGH,
    NOTATION,
    TARGET,
    analyzer,
    decoded,
    eta,
    g,
    log_term,
    n,
    q,
    r,
    ratio,
    s,
    tau,
)

X = real("X", samples=(1, 3))


@cache
def choices() -> list[dict[Term, Any]]:
    """n, ε and q, each from one extreme to the other, with the paper's g and τ."""
    rows = [
        (1, "999/1000", "999/1000"),
        (2, "1/2", "1/10"),
        (100, "1/2", "999/1000"),
        (2, "999/1000", "1e-6"),
    ]
    return [
        {n: users, eps: Fraction(level), q: chosen.q, g: chosen.g, tau: chosen.tau}
        for users, level, failure in rows
        for chosen in [sum_parameters(users, level, failure)]
    ]


# The noise.

with given(*CHANCE):
    _inverse = have("", equal(exp(log_term) * exp(-log_term), 1), add_exponents)
    with given(X >= log_term):
        half_q = (
            chain(exp(-X), "An exponent of ln(2/q) or more leaves q/2 or less")
            .at_most(exp(-log_term), by=exp_monotone(a=-X, b=-log_term))
            .equals(q / 2, by=[_inverse, exp_ln(a=2 / q)])
        )
    _large_log = have(
        "ln(2/q) is at least 1/2", 2 * log_term >= 1, [half_q(X=log_term), exp_tangent(a=-log_term)]
    )

NOISE = [*TARGET, LONG_ENOUGH]
with given(eps > 0, g >= 1):
    positive_rate = have("", (eps / g > 0) & equal(eps / g * g, eps))
    with given(X > 0, tau >= g / eps * X):
        _cleared = have(
            "",
            (eps / g * tau >= X) & (tau >= 1),
            [
                positive_rate,
                have("", eps * tau >= g * X),
                have("", g * (eps / g * tau) >= g * X, [positive_rate, have("", eps * tau >= g * X)]),
            ],
        )
with given(*NOISE):
    _long_enough = have("", (eps / g * tau >= log_term) & (tau >= 1), [_large_log, _cleared(X=log_term)])
    _power = (
        chain(raised(ratio, tau))
        .equals(exp(-(eps / g * tau)), by=[_long_enough, raised_ratio(rate=eps / g, k=tau)])
        .at_most(q / 2, by=[_long_enough, half_q(X=eps / g * tau)])
    )
    small_power = have(
        "The chosen ρ lies between 0 and 1, and its τ-th power is at most q/2",
        (ratio > 0) & (ratio < 1) & (tau >= 1) & _power.claim,
        [positive_rate, ratio_in_range(rate=eps / g), _long_enough, _power],
    )


def _tails(base: Term) -> Term:
    return (1 - central(base, tau) <= q / 2) & (1 - central(base, tau - 1) <= q)


with given(*RATIO, tau >= 1, raised(rho, tau) <= q / 2):
    _closed_form = have(
        "",
        _tails(rho) & (central(rho, tau) < 1),
        [central_cleared(N=tau), central_cleared(N=tau - 1), raised_step(k=tau), raised_positive],
    )
with given(*NOISE):
    some_tail = have(
        "The tail is never empty", central(ratio, tau) < 1, [small_power, _closed_form(rho=ratio)]
    )
    small_tail = have(
        "Put that in the closed form of the tail", _tails(ratio), [small_power, _closed_form(rho=ratio)]
    )

noise_tail = Statement(
    id="thm:bounded-sum/noise-tail",
    title="A discrete Laplace draw reaches τ with chance at most q",
    expected="proved",
    idea=(
        "The choice of τ makes the τ-th power of ρ at most q/2. The tail of a discrete Laplace draw is two "
        "geometric runs, and its closed form is a small multiple of that power."
    ),
    hypotheses=NOISE,
    conclusion=small_tail.claim,
    proof=small_tail,
    instances=choices,
    notation=NOTATION,
    false_variant={q / 2: q / 4},
    note=(
        "The paper needs only q in the first line. The second shows why its argument survives with the "
        "printed m: noise of exactly −2τ needs a draw of size τ or more, and that fits in the same 2q."
    ),
)

# Decoding.

_printed, _top = n * g + 4 * tau, n * g + 2 * tau
with given(m >= 1, within(z, _top + 1 - m, _top), within(_top, 0, m - 1)):
    decodes = have(
        "A negative sum gains m and lands above ng + 2τ; any other is its own remainder",
        equal(analyzer(n, g, tau, m, remainder(z, m)), z),
        [analyzer, division_unique(v=0, r=z), division_unique(v=-1, r=z + m)],
    )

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

with given(*IN_RANGE):
    recovered = have(
        "The ng + 4τ + 1 noisy sums have a residue each",
        equal(decoded(_printed + 1), s + eta),
        decodes(z=s + eta, m=_printed + 1),
    )

repaired = Statement(
    id="thm:bounded-sum/repaired",
    title="With m = ng + 4τ + 1, the analyzer recovers the noisy sum",
    expected="proved",
    repair="The modulus m is ng + 4τ + 1, one more than the paper's.",
    words=_WORDS,
    idea=(
        "A noisy sum from 0 to ng + 2τ is its own remainder, and the analyzer keeps it. A negative one gains "
        "m and lands above ng + 2τ, so the analyzer takes m off again."
    ),
    hypotheses=IN_RANGE,
    conclusion=recovered.claim,
    proof=recovered,
    instances=grid({n: (1, 2), g: (1, 3), tau: (1, 2)}),
    ranges={s: (0, n * g), eta: (-2 * tau, 2 * tau)},
    false_variant={_printed + 1: _printed},
)

# The radius of the rounding error, and the order of the bound.

_exponent = 2 * (g * r) ** 2 / n
with given(*TARGET, n >= 1, *FINE_ENOUGH):
    _steep = (
        chain(_exponent, "The exponent is at least ln(2/q)")
        .at_least(
            (eps * r) ** 2,
            "g² is at least ε²n",
            by=[have("", (g * r) ** 2 >= n * (eps * r) ** 2), have("", (g * r) ** 2 >= 0)],
        )
        .at_least(log_term)
    )
    within_q = have(
        "So the bound is at most q",
        2 * exp(-2 * (g * r) ** 2 / n) <= q,
        [_steep, half_q(X=_exponent), have("", equal(-2 * (g * r) ** 2 / n, -_exponent))],
    )

radius = Statement(
    id="thm:bounded-sum/radius",
    title="At the paper's radius, Hoeffding's bound is at most q",
    expected="proved",
    words="The radius r is at least √(ln(2/q))/ε, and g is at least ε√n. An error of r is gr rounding steps.",
    idea=(
        "As g² is at least ε²n, the exponent is at least (εr)². That is at least ln(2/q), by the choice of r."
    ),
    hypotheses=within_q.hypotheses,
    conclusion=within_q.claim,
    proof=within_q,
    instances=lambda: [
        {**values, r: size / values[eps]} for values in choices() for size in fractions("5/6 7/4 4")
    ],
    false_variant={-2 * (g * r) ** 2: -((g * r) ** 2) / 2},
)

with given(eps > 0, eps < 1, g >= 1, 2 * X >= 1, tau <= g / eps * X + 1, (eps * r) ** 2 <= X):
    _per_step = have("", tau / g <= X / eps + 1, have("", eps * tau <= g * X + eps * g))
    _parts = have(
        "",
        2 * tau / g + r <= 8 * X / eps,
        [
            _per_step,
            have("", 1 <= 2 * X / eps),
            have("", r <= 2 * X / eps, have("", eps * r <= 2 * X, have("", (eps * r - 1) ** 2 >= 0))),
        ],
    )
with given(*TARGET, tau <= g / eps * log_term + 1, r >= 0, (eps * r) ** 2 <= log_term):
    _of_order = have(
        "Each of the three terms is a multiple of ln(2/q)/ε",
        2 * tau / g + r <= 8 * log_term / eps,
        [_large_log, _parts(X=log_term)],
    )

order = Statement(
    id="thm:bounded-sum/order",
    title="The bound of the proof is at most 8·ln(2/q)/ε",
    expected="proved",
    words="Here r is the rounding radius √(ln(2/q))/ε, or less. This is the theorem's O(·); the 8 is ours.",
    idea=(
        "Rounding τ up adds at most 1, so 2τ/g is at most 2·ln(2/q)/ε + 2. As ln(2/q) is at least 1/2 and ε "
        "is below 1, both 1 and r are at most 2·ln(2/q)/ε."
    ),
    hypotheses=_of_order.hypotheses,
    conclusion=_of_order.claim,
    proof=_of_order,
    instances=lambda: [
        {**values, r: size / values[eps]} for values in choices() for size in fractions("4/5 3/2 19/5")
    ],
    false_variant={8 * log_term: 3 * log_term},
)
