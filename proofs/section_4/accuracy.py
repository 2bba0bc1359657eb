"""The accuracy of Theorem 4.1, over any relaxed aggregator."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Term,
    all_of,
    chain,
    exp,
    for_all,
    given,
    have,
    if_else,
    integer,
    real,
    sequence,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import m, remainder, z

from ..section_2.definitions import N, eps, rho
from .definitions import FINE_ENOUGH, NOTATION, analyzer, g, n, q, q_hat, r, ratio, s, tau, y
from .lemmas.draws import f, unreduced
from .lemmas.lists import chance_nonnegative
from .lemmas.rounding import MEAN, SUM, at_most_one, far, hoeffding
from .lemmas.tails import CALM, base, little_noise
from .lemmas.totals import after_noise, after_rounding, rounded_sum_nonnegative, sum_of_messages
from .parameters import NOISE, decodes, small_power, within_q
from .protocol import CUT_WORDS, C, Y, a, aggregate, inputs, lists, mean, phi, total, x

truth = real("truth", "S")
BOUND = 2 * tau / g + r
CHOICES = [*FINE_ENOUGH, r >= 0, m >= n * g + 4 * tau]


def too_far(received: Term, true_sum: Term) -> Term:
    return abs(analyzer(n, g, tau, m, received) / g - true_sum) > BOUND


_risk = sequence(
    "risk", r"\mathrm{Risk}", [n, g, tau, m, r, truth, q_hat], y, if_else(too_far(y, truth), 1, q_hat)
)
_WRONG = if_else(too_far(aggregate(n), total(x, n)), 1, C[Y])
FAILURE = mean(_WRONG, n, rho=ratio)

_badly_rounded = if_else(abs(s - g * truth) >= g * r, 1, 0)
with given(n >= 1, g >= 1, tau >= 1, m >= n * g + 4 * tau, within(s, 0, n * g), q_hat >= 0):
    _modulus = have("", (m >= 1) & (n * g >= 0))
    with given(abs(z - s) < 2 * tau):
        with given(abs(s - g * truth) < g * r):
            _close = have(
                "",
                abs(z / g - truth) <= BOUND,
                [have("", z / g - truth <= BOUND), have("", truth - z / g <= BOUND)],
            )
        _safe = have(
            "If the rounding and the noise are both small, the sum decodes and the estimate is close",
            _risk.at()[remainder(z, m)] <= q_hat + _badly_rounded,
            [_risk, _modulus, decodes, _close],
        )
    _calm = have(
        "",
        substitute(all_of(*CALM), {f: _risk.at(), base: q_hat + _badly_rounded}),
        [_safe.on(_risk.at()[remainder(z, m)]), _risk],
    )

RISK, _noisy = _risk.at(truth=total(x, n)), substitute(after_noise(n, f), {rho: ratio})
_after_noise = substitute(_noisy, {f: RISK})
with given(*NOISE, n >= 1, *CHOICES, N >= 0, inputs(x, n), q_hat >= 0):
    _known = [small_power, have("", m >= 1, small_power)]
    with given(within(s, 0, n * g)):
        _slip = if_else(abs(s - MEAN) >= g * r, 1, 0)
        _given_rounding = have(
            "Whatever the rounded inputs sum to, the noise adds at most 2q to the risk",
            _after_noise[s] <= q_hat + _slip + 2 * q,
            [*_known, _calm(truth=total(x, n)), little_noise(f=RISK, rho=ratio, base=q_hat + _slip)],
        )
    with given(for_all(Y, 0, lists(m, n) - 1, C[Y] <= q_hat)):
        with given(within(Y, 0, lists(m, n) - 1)):
            _one_list = have("", _WRONG <= RISK[aggregate(n)], _risk)
        _at_any_m = (
            chain(FAILURE, "Add the chances that the aggregator, the noise and the rounding go wrong")
            .at_most(
                mean(RISK[aggregate(n)], n, rho=ratio),
                "the aggregator fails with a chance of at most q̂ on each list",
                by=termwise(*_known, _one_list, chance_nonnegative),
            )
            .equals(after_rounding(n, _after_noise)[0], by=[*_known, sum_of_messages(f=RISK, h=n, rho=ratio)])
            .equals(sum_over(a, 0, n * g, SUM[a] * _after_noise[0 + a]), by=[*_known, unreduced])
            .at_most(
                (q_hat + 2 * q) * sum_over(phi, 0, n * g, SUM[phi]) + far(g * r),
                "the noise is independent of the rounding",
                by=termwise(rounded_sum_nonnegative(k=n), _given_rounding(s=a)),
            )
            .at_most(q_hat + 2 * q + far(g * r), by=at_most_one)
            .at_most(
                q_hat + 2 * q + 2 * exp(-2 * (g * r) ** 2 / n),
                "Hoeffding's inequality",
                by=hoeffding(distance=g * r),
            )
            .at_most(q_hat + 3 * q, "the choice of g and r", by=within_q)
        )

# The kernel wants an example of a statement's hypotheses, and the samples of m are all too small for these.
_large_m = integer("large_m", "m", samples=(13,))
with given(*(substitute(each, {m: _large_m}) for each in (m >= 1, *_at_any_m.hypotheses))):
    accurate = have(
        "The three chances add up to q̂ + 3q",
        substitute(_at_any_m.claim, {m: _large_m}),
        _at_any_m(m=_large_m),
    )

ACCURACY_WORDS = (
    "The paper's g = ⌈ε√n⌉, τ = ⌈(g/ε)·ln(2/q)⌉ and r = √(ln(2/q))/ε meet the hypotheses, and so do both its "
    "m = ng + 4τ and any larger one. "
)
_TWO_USERS = {n: 2, eps: Fraction(99, 100), q: Fraction(3, 10), g: 2, tau: 4, _large_m: 20, r: Fraction(7, 5)}

relaxed = Statement(
    id="thm:bounded-sum/relaxed-accuracy",
    title="Over any relaxed aggregator, the error exceeds 2τ/g + r with chance at most q̂ + 3q",
    expected="proved",
    words=(
        "All n users are honest, and user i holds x[i]. Their messages are the digits of one number Y in "
        "base m. Given Y, the aggregator fails to give their sum with the chance C[Y]. The left side counts "
        "each such failure as a large error. " + ACCURACY_WORDS + CUT_WORDS
    ),
    idea=(
        "The estimate is close unless the aggregator fails, the rounded inputs are gr or more from their "
        "mean, or the noise reaches 2τ in size. Hoeffding's inequality bounds the chance of the second by q. "
        "The noise is the difference of two Pólya draws of shape 2, so it reaches 2τ only if one of them "
        "does, and each does so with a chance of at most q. Noise of exactly −2τ is counted as a failure, "
        "which is why the printed m is enough here."
    ),
    hypotheses=accurate.hypotheses,
    conclusion=accurate.claim,
    proof=accurate,
    instances=[
        _TWO_USERS | {N: 7, x: (0,), q_hat: 0, C: (0,)},
        _TWO_USERS | {N: 2, x: (Fraction(1, 3), 1), q_hat: Fraction(1, 10), C: (Fraction(1, 10),)},
    ],
    notation=NOTATION,
    false_variant={3 * q: q / 100},
)
