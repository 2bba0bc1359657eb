"""The privacy of Theorem 4.1, over an exact aggregator and over any relaxed one."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    add_exponents,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    termwise,
)
from llrcheck.logic.algebra import m
from llrcheck.logic.ratios import J, K
from llrcheck.logic.sequences import nonnegative

from ..section_2.definitions import N, eps, point, ratio_in_range
from .definitions import NOTATION, eps_hat, g, n, ratio, y
from .lemmas.hiding import hidden_input
from .lemmas.lists import chance_nonnegative
from .parameters import positive_rate
from .protocol import CUT_WORDS, Y, aggregate, cut, h, j, lists, mean, neighbours, sum_law, x, x_other

SETTING = [eps > 0, g >= 1, m >= 1, n >= 1, N >= 0]
ATTACK = [n <= 2 * h, *neighbours, cut >= h * N + g]
_first, _second = {"rho": ratio}, {"rho": ratio, "x": x_other, "N": cut}
_ideal, _slack = K[aggregate(h)], exp(eps_hat)
SECURE = [
    nonnegative(K, m - 1),
    for_all(Y, 0, lists(m, h) - 1, (J[Y] <= _slack * _ideal) & (_ideal <= _slack * J[Y])),
]

with given(*SETTING, *ATTACK):
    _ratio = have("", (ratio > 0) & (ratio < 1) & (h >= 1), [positive_rate, ratio_in_range(rate=eps / g)])
    with given(nonnegative(K, m - 1)):
        _hidden = have(
            "Take ρ = exp(−ε/g)",
            mean(_ideal, h, **_first) <= exp(eps) * mean(_ideal, h, **_second),
            [_ratio, positive_rate, hidden_input(f=K, rho=ratio, rate=eps / g)],
        )
    _is_y, _hit = point(y)[aggregate(h)], if_else(equal(aggregate(h), y), 1, 0)
    sum_is_private = (
        chain(sum_law.at(**_first)[y], "The chance of one sum is the mean of its indicator")
        .equals(mean(_hit, h, **_first), by=sum_law)
        .equals(mean(_is_y, h, **_first), by=termwise(point))
        .at_most(
            exp(eps) * mean(_is_y, h, **_second),
            "the noise hides one input",
            by=[have("", nonnegative(point(y), m - 1), point), _hidden(K=point(y))],
        )
        .equals(exp(eps) * mean(_hit, h, **_second), by=termwise(point))
        .equals(exp(eps) * sum_law.at(**_second)[y], by=sum_law)
    )
    with given(*SECURE):
        _signs = [_ratio, chance_nonnegative]
        relaxed_is_private = (
            chain(mean(J[Y], h, **_first), "Pass to the simulator, change the input, and come back")
            .at_most(
                _slack * mean(_ideal, h, **_first),
                "the aggregator is secure on each list",
                by=termwise(*_signs),
            )
            .at_most(
                _slack * exp(eps) * mean(_ideal, h, **_second), "the simulator sees only the sum", by=_hidden
            )
            .at_most(
                _slack * exp(eps) * _slack * mean(J[Y], h, **_second),
                "the aggregator is secure on each list",
                by=termwise(*_signs),
            )
            .equals(exp(2 * eps_hat + eps) * mean(J[Y], h, **_second), by=add_exponents)
        )

ATTACK_WORDS = (
    "At least half of the n users are honest, and they are numbered 0 to h − 1. Their inputs are x or x′, "
    "which differ only at user j. "
)
_ONE_OF_TWO = {eps: Fraction(9, 10), g: 1, m: 5, n: 2, h: 1, j: 0, x: (0,), x_other: (1,), N: 4, cut: 5}
_CROWDS = [
    _ONE_OF_TWO,
    _ONE_OF_TWO
    | {g: 2, m: 4, n: 3, h: 2, j: 1, x: (Fraction(1, 3), 1), x_other: (Fraction(1, 3), 0), N: 2, cut: 6},
]

privacy = Statement(
    id="thm:bounded-sum/privacy",
    title="The sum of the honest users' messages is ε-private",
    expected="proved",
    words=ATTACK_WORDS + "Sum is the distribution of the sum of their messages mod m. " + CUT_WORDS,
    idea=(
        "The messages sum to the rounded inputs, plus one Pólya draw of shape 2h/n, less another. From shape "
        "1 on, each Pólya mass is at least ρ times the one before. So a shift of the sum by up to g can be "
        "absorbed by raising one of the two draws, at the cost of a factor exp(ε). Two rounded inputs differ "
        "by at most g, and the other users add the same to both sides."
    ),
    hypotheses=sum_is_private.hypotheses,
    conclusion=sum_is_private.claim,
    proof=sum_is_private,
    instances=_CROWDS,
    ranges={y: (0, m - 1)},
    notation=NOTATION,
    false_variant={exp(eps): exp(eps / 2)},
    note=(
        "The paper takes one discrete Laplace draw out of the noise, and treats the rest as post-processing. "
        "The argument here is the same for odd n and for any number of honest users from n/2 on."
    ),
)

relaxed = Statement(
    id="thm:bounded-sum/relaxed-privacy",
    title="Over any relaxed aggregator, the protocol is (2ε̂ + ε)-robustly private",
    expected="proved",
    words=(
        ATTACK_WORDS
        + "Fix what the corrupt users send, and an event of the adversary's view. The honest users' messages "
        "are the digits of one number Y in base m. Given Y, the event has the chance J[Y]. Given that their "
        "sum is y, it has the chance K[y] under the aggregator's simulator. The hypothesis on J and K says "
        "that the aggregator is ε̂-secure. " + CUT_WORDS
    ),
    idea=(
        "On each list of messages, replace the aggregator by its simulator, at the cost of a factor exp(ε̂). "
        "The simulator sees only the sum, which is ε-private. Then put the aggregator back, for another "
        "exp(ε̂)."
    ),
    hypotheses=relaxed_is_private.hypotheses,
    conclusion=relaxed_is_private.claim,
    proof=relaxed_is_private,
    instances=[
        _ONE_OF_TWO
        | {eps_hat: Fraction(1, 2), J: (Fraction(41, 50), 0, 0, 0, 0), K: (Fraction(1, 2), 0, 0, 0, 0)},
        _CROWDS[1]
        | {eps_hat: Fraction(1, 2), J: (Fraction(41, 50), Fraction(31, 100)), K: (Fraction(1, 2),)},
    ],
    notation=NOTATION,
    false_variant={exp(2 * eps_hat + eps): exp(eps / 2)},
)
