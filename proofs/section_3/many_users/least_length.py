"""No noise of the paper's shape has much shorter messages than the direct bound allows."""

from fractions import Fraction

from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Operand,
    Term,
    add_exponents,
    as_term,
    chain,
    equal,
    exp,
    given,
    have,
    integer,
    real,
)
from llrcheck.logic.algebra import (
    division,
    exp_monotone,
    m,
    quotient,
    remainder,
    scaled,
)
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.sequences import dominated

from .any_noise import (
    LARGEST,
    NOISE,
    B,
    D,
    count,
    eps,
    has_room,
    hidden,
    one_pair,
    p,
    parts_positive,
    shown,
    t,
)
from .moments import a, both_signs, c, moment, x

n, X, Y, gain = integer("n"), real("X"), real("Y"), real("gain", "g")

_TWO_PAIRS = [X > 0, Y > 0, c > 0, X * Y <= c**2, eps >= 0, gain <= eps * (1 + X), gain <= eps * (1 + Y)]
with given(*_TWO_PAIRS):
    _one_is_small = have("One of them is at most c", (X <= c) | (Y <= c))
    _smaller = have("Use the smaller of X and Y", gain <= eps * (1 + c), _one_is_small)

algebra = Statement(
    id="thm:llr-simulation/least-length-algebra",
    title="The last step: one of the two pairs of inputs is badly hidden",
    expected="proved",
    hypotheses=_TWO_PAIRS,
    conclusion=_smaller.claim,
    proof=_smaller,
    words="X and Y are the odds on B in a user's moments at a and at −a, and g is a·m·K.",
    idea="The smaller of two positive numbers is at most their geometric mean.",
    instances=grid({X: (1, 2), Y: (2, 3), c: (2,), eps: (1,), gain: (2, 3)}),
    false_variant={1 + c: c},
)

_carries, _sum = quotient(n * (m - 1), m), remainder(n * (m - 1), m)
_odds = (1 - p) / p
_spread = (exp(x) + 1) / (2 * _odds)
_RATE = equal(a * m * (t + 2), 2 * x)

_rising_B, _falling_B = moment(B, a, LARGEST), moment(B, -a, LARGEST)
_rising_D, _falling_D = moment(D, a * m, t), moment(D, -a * m, t)
_top, _shift = exp(a * LARGEST), exp(a * (m - 1))
_X, _Y = hidden(a) / shown(a, 0), hidden(-a) / shown(-a, m - 1)
with given(*NOISE, x > 0, _RATE):
    _rate = have("", a > 0, have("", m * (t + 2) > 0))
    _of_D = have("", _rising_D * _falling_D >= 1, [_rate, moment, both_signs(F=D, a=a * m, k=t)])
    _of_B = have(
        "",
        4 * _top * (_rising_B * _falling_B) <= (1 + _top) ** 2,
        [_rate, has_room, moment, both_signs(F=B, k=LARGEST)],
    )
    _exponents = (-a * m * t, a * (m - 1), a * (m * (t + 2) - 2))
    _small = [
        have(
            "",
            exp(own) <= exp(most),
            [have("", own <= most, [_rate, have("", a * m * t >= 0, _rate)]), exp_monotone(a=own, b=most)],
        )
        for own, most in zip(_exponents, (as_term(0), x, 2 * x), strict=True)
    ]
    _seldom_hidden = (
        chain(4 * _shift * (_rising_B * _falling_B), "B cannot have large moments at both a and −a")
        .equals(exp(_exponents[0]) * (4 * _top * (_rising_B * _falling_B)), by=add_exponents)
        .at_most(exp(_exponents[0]) * (1 + _top) ** 2, "the step on moments", _of_B)
        .equals(exp(_exponents[0]) + 2 * exp(_exponents[1]) + exp(_exponents[2]), by=add_exponents)
        .at_most(1 + 2 * exp(x) + exp(2 * x), "the exponents are at most 0, x and 2x", _small)
        .equals((exp(x) + 1) ** 2, by=add_exponents)
    )
    _signs = [parts_positive(y=0), parts_positive(a=-a, y=m - 1)]
    _shown_product = (
        chain(_shift * (shown(a, 0) * shown(-a, m - 1)), "D cannot have small moments at both")
        .equals((1 - p) ** 2 * (_rising_D * _falling_D), by=add_exponents)
        .at_least(
            (1 - p) ** 2,
            "the step on moments",
            [_of_D, scaled((1 - p) ** 2, 1, _rising_D * _falling_D), have("", (1 - p) ** 2 >= 0)],
        )
    )

_S, _T, _U, _V, _e, _f = map(real, "STUVef")
with given(_e > 0, _e * _S <= _e * _T):
    _cancel = have("", _S <= _T)
with given(
    p > 0,
    p < 1,
    _S > 0,
    _T > 0,
    _U > 0,
    _V > 0,
    _e > 0,
    _e * (_S * _T) >= (1 - p) ** 2,
    4 * _e * (_U * _V) <= p**2 * _f**2,
):
    _ratio = (_U / _S) * (_V / _T)
    _cleared = (
        chain(4 * (1 - p) ** 2 * _ratio)
        .at_most(
            4 * _e * (_S * _T) * _ratio,
            by=have("", _ratio > 0, [have("", _U / _S > 0), have("", _V / _T > 0)]),
        )
        .equals(4 * _e * (_S * (_U / _S)) * (_T * (_V / _T)))
        .equals(4 * _e * (_U * _V))
        .at_most(p**2 * _f**2)
        .equals(
            (2 * (1 - p) * (_f / (2 * _odds))) ** 2,
            by=have("", equal(2 * (1 - p) * (_f / (2 * _odds)), p * _f)),
        )
    )
    _quotients = have(
        "",
        _ratio <= (_f / (2 * _odds)) ** 2,
        [
            _cleared,
            have("", (1 - p) ** 2 > 0),
            _cancel(e=4 * (1 - p) ** 2, S=_ratio, T=(_f / (2 * _odds)) ** 2),
        ],
    )

with given(*NOISE, x > 0, _RATE):
    _not_both = have(
        "So the odds on B cannot be large for both signs",
        _X * _Y <= _spread**2,
        [
            *_signs,
            _seldom_hidden,
            _shown_product,
            _quotients(S=shown(a, 0), T=shown(-a, m - 1), U=hidden(a), V=hidden(-a), e=_shift, f=exp(x) + 1),
        ],
    )


def _at_most(one: tuple[Operand, Operand], other: tuple[Operand, Operand]) -> Term:
    """No count is more than exp(ε) times as likely on one input as on the other."""
    first, second = (count.at(y=own, b=rest, k=n - 1) for own, rest in (one, other))
    return dominated(first, second, exp(eps), N)


_PRIVATE = [
    n >= 1,
    *NOISE,
    N >= n * LARGEST,
    eps >= 0,
    _at_most((m - 1 - _sum, m - 1), (0, 0)),
    _at_most((_sum, 0), (m - 1, m - 1)),
    x > 0,
]
_gain = a * m * _carries
with given(*_PRIVATE):
    _divided = division(z=n * (m - 1))
    with given(_RATE):
        _upwards = have(
            "Set zeros against an input whose sum is m·K",
            _gain <= eps * (1 + _X),
            [_divided, one_pair(y=m - 1 - _sum, b=m - 1, base=0, k=n - 1), _signs[0]],
        )
        _downwards = have(
            "Set the largest input against one whose sum is m·K less, with −a for a",
            _gain <= eps * (1 + _Y),
            [_divided, one_pair(a=-a, y=_sum, b=0, base=m - 1, k=n - 1), _signs[1]],
        )
        _positive = [have("", _X > 0, _signs[0]), have("", _Y > 0, _signs[1])]
        _wide = have("", _spread > 0, have("", _odds > 0))
        _either = (
            chain(2 * _carries * x, "One of the two pairs is badly hidden")
            .equals((t + 2) * _gain, "the choice of a")
            .at_most(
                (t + 2) * (eps * (1 + _spread)),
                "use the pair with the smaller odds on B",
                [
                    *_positive,
                    _wide,
                    _not_both,
                    _upwards,
                    _downwards,
                    _smaller(X=_X, Y=_Y, c=_spread, gain=_gain),
                ],
            )
        )
    _chosen = 2 * x / (m * (t + 2))
    _room = have("", m * (t + 2) > 0)
    _least = have(
        "Choose a so that x = a·m·(t + 2)/2",
        2 * _carries * x <= (t + 2) * eps * (1 + _spread),
        [_room, _either(a=_chosen)],
    )


def _instance(
    users: int, shown: tuple[int, ...], blanket: tuple[int, ...], weight: str, budget: str, at: int
) -> dict[Term, object]:
    """D and B are given as whole weights. Each budget is the distance, rounded up."""
    masses = {
        name: tuple(Fraction(each, sum(own)) for each in own) for name, own in ((D, shown), (B, blanket))
    }
    sizes = {n: users, t: len(shown) - 1, m: len(blanket) // len(shown), N: users * (len(blanket) - 1)}
    return {**masses, **sizes, p: Fraction(weight), eps: Fraction(budget), x: at}


bound = Statement(
    id="thm:llr-simulation/least-length",
    title="A short t forces a large distance",
    expected="proved",
    hypotheses=_PRIVATE,
    conclusion=_least.claim,
    proof=_least,
    notation={_odds: "o", _carries: "K", _sum: r"\sigma"},
    words=(
        "This bound is not in the paper. D is any distribution on 0..t and B any on 0..m(t+1) − 1, such as "
        "the paper's. On the input y a user sends y + m·i ones with i drawn from D, or, with chance p, a "
        "number drawn from B. Count(y, b) is the distribution of the ones of n users, when the first holds "
        "y and the rest hold b. The hypotheses compare two pairs of inputs, each with equal sums mod m, so "
        "they hold if ε is the distance of the n users. K is the largest number of carries. The bound holds "
        "for every x, and is best at 1 + W((2o + 1)/e), where W is Lambert's function."
    ),
    idea=(
        "Weigh each output z by exp(a·z). Under a small distance no input can change the mean weight much. "
        "But a user's input does change it unless B hides the user, and B cannot do so for both signs of a."
    ),
    instances=[
        _instance(2, (1, 1), (1, 1, 1, 1), "1/2", "2.2", 1),
        _instance(6, (1, 2, 2, 1), (2, 2, 1, 1, 1, 1, 2, 2), "1/5", "9.66", 2),
        _instance(3, (1, 1), (1, 1, 1, 1, 1, 1), "1/10", "10.0", 2),
    ],
    false_variant={_least.claim: 12 * _carries * x <= (t + 2) * eps * (1 + _spread)},
)
