"""The paper's randomizer with any two distributions for D and B, and what its inputs do to a moment."""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    recursive,
    sequence,
    sequence_of,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division,
    exp_product,
    exp_tangent,
    j,
    m,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.sequences import dominated, in_block, in_blocks

from ..lemmas.supports import ends_add, ends_at
from .moments import (
    a,
    convex,
    distribution,
    i,
    k,
    moment,
    moment_at_zero,
    moment_positive,
    moments_compare,
    moments_multiply,
)

t, y, b, base = integer("t"), integer("y"), integer("b"), integer("base", "y_0")
p, eps = real("p"), real("eps", r"\varepsilon")
D = variable("D", Sort.REALS, samples=((Fraction(1, 2),),))
B = variable("B", Sort.REALS, samples=((Fraction(1, 4),),))

LARGEST = m * (t + 1) - 1
_from_D = if_else(equal(remainder(z, m), y), D[quotient(z, m)], 0)
randomizer = sequence(
    "any randomizer",
    "R(#y)",
    [m, t, p, D, B, y],
    z,
    if_else(within(z, 0, LARGEST), (1 - p) * _from_D + p * B[z], 0),
)


def R(value: Operand) -> Term:
    return randomizer.at(y=value)


# The ones of users 0 to k, when user 0 holds y and the others hold b.
count = recursive(
    "count",
    r"\mathrm{Count}_{#k}(#y, #b)",
    [m, t, p, D, B, y, b, k],
    Sort.REALS,
    R(y),
    lambda before: convolution(before, R(b)),
)

NOISE = [m >= 2, t >= 0, p > 0, p < 1, distribution(D, t), distribution(B, LARGEST)]


def shown(rate: Term, value: Operand) -> Term:
    """The part of a user's moment that comes from D, and so shows the input."""
    return (1 - p) * exp(rate * value) * moment(D, rate * m, t)


def hidden(rate: Term) -> Term:
    return p * moment(B, rate, LARGEST)


def _input(value: Term) -> Term:
    return within(value, 0, m - 1)


with given(*NOISE):
    has_room = have("", LARGEST >= 0)
    parts_positive = have(
        "",
        (shown(a, y) > 0) & (hidden(a) > 0),
        [has_room, moment_positive(F=D, a=a * m, k=t), moment_positive(F=B, k=LARGEST)],
    )

_strided = sequence_of(z, _from_D * exp(a * z))
with given(*NOISE, _input(y), N >= LARGEST):
    _of_D = (
        chain(sum_over(z, 0, LARGEST, _strided[z]))
        .equals(
            sum_over(i, 0, t, sum_over(j, 0, m - 1, _strided[j + i * m])), by=in_blocks(F=_strided, n=t + 1)
        )
        .equals(
            sum_over(i, 0, t, sum_over(j, y, y, D[i] * exp(a * (j + i * m)))), by=termwise(termwise(in_block))
        )
        .equals(
            exp(a * y) * sum_over(i, 0, t, D[i] * exp(a * m * i)),
            by=termwise(exp_product(a=a * y, b=a * m * i, c=a * (y + i * m))),
        )
        .equals(exp(a * y) * moment(D, a * m, t), by=moment)
    )
    _one_moment = (
        chain(moment(R(y), a, N), "The moment of one user")
        .equals(sum_over(z, 0, N, R(y)[z] * exp(a * z)), by=moment)
        .equals(
            (1 - p) * sum_over(z, 0, LARGEST, _strided[z]) + p * sum_over(z, 0, LARGEST, B[z] * exp(a * z)),
            by=termwise(randomizer),
        )
        .equals(shown(a, y) + hidden(a), "a draw i from D is sent as y + i·m", [_of_D, moment])
    )
    _in_range = have("", implies(within(z, 0, LARGEST), within(quotient(z, m), 0, t)), division)
    _not_negative = have("", R(y)[z] >= 0, [randomizer, _in_range])
    _whole = have("", equal(sum_over(i, 0, N, R(y)[i]), 1), [_one_moment(a=0), moment_at_zero])
    _one_user = have("", ends_at(R(y), LARGEST), [_whole, _not_negative, randomizer])

w = real("w")
_SHARE = equal(w * (shown(a, base) + hidden(a)), shown(a, base))
with given(*NOISE, _input(y), _input(base), N >= LARGEST, _SHARE):
    _step, _at_base = a * (y - base), shown(a, base) + hidden(a)
    _is_share = have("", within(w, 0, 1) & (_at_base > 0), parts_positive(y=base))
    _one_input = (
        chain(
            exp(w * _step) * moment(R(base), a, N),
            "An input moves the logarithm of a user's moment by at least its share w",
        )
        .equals(exp(w * _step) * _at_base, by=_one_moment(y=base))
        .at_most((1 + w * (exp(_step) - 1)) * _at_base, "exp is convex", [_is_share, convex(y=_step)])
        .equals(exp(_step) * shown(a, base) + hidden(a), "w is the share that comes from D")
        .equals(shown(a, y) + hidden(a), by=exp_product(a=_step, b=a * base, c=a * y))
        .equals(moment(R(y), a, N), by=_one_moment)
    )

_COUNT, _most = count.at(), (k + 1) * LARGEST
with given(*NOISE, _input(y), _input(b), k >= 0, N >= _most):
    _room = have("", (LARGEST >= 0) & (k * LARGEST >= 0), has_room)
    _supported = by_induction(
        "",
        k,
        ends_at(_COUNT, _most),
        base=[count.definition(k=0), _one_user],
        step=[
            has_room,
            _room,
            count.definition(k=k + 1),
            _one_user(y=b),
            ends_add(F=_COUNT, G=R(b), a=_most, b=LARGEST),
        ],
    )
    with given(N >= _most + LARGEST):
        _one_more = have(
            "One more user multiplies the moment by their own",
            equal(moment(count.at(k=k + 1), a, N), moment(_COUNT, a, N) * moment(R(b), a, N)),
            [
                _room,
                count.definition(k=k + 1),
                _supported,
                _one_user(y=b),
                moments_multiply(F=_COUNT, G=R(b), f=_most, g=LARGEST),
            ],
        )

_level, _excess = count.at(y=base, b=base), y + k * b - (k + 1) * base
_gain, _reference = exp(w * a * _excess), moment(_level, a, N)
with given(*NOISE, _input(y), _input(b), _input(base), k >= 0, N >= _most, _SHARE):
    _claim = (_reference > 0) & (_gain * _reference <= moment(_COUNT, a, N))
    _user_positive = have("", moment(R(base), a, N) > 0, [_room, _one_moment(y=base), parts_positive(y=base)])
    with given(N >= _most + LARGEST, _claim):
        _wider = moment(count.at(y=base, b=base, k=k + 1), a, N)
        _next = (
            chain(exp(w * a * (_excess + b - base)) * _wider)
            .equals(_gain * exp(w * a * (b - base)) * _wider, by=add_exponents)
            .equals(
                _gain * _reference * (exp(w * a * (b - base)) * moment(R(base), a, N)),
                by=_one_more(y=base, b=base),
            )
            .at_most(moment(_COUNT, a, N) * moment(R(b), a, N), by=[_room, _user_positive, _one_input(y=b)])
            .equals(moment(count.at(k=k + 1), a, N), by=_one_more)
        )
    _all_inputs = by_induction(
        "So the users together move it by at least w·a times the excess of their sum",
        k,
        _claim,
        base=[count.definition(k=0), count.definition(y=base, b=base, k=0), _one_input, _user_positive(k=0)],
        step=[has_room, _next, _user_positive, _one_more(y=base, b=base)],
    )

_u, _v, _S, _H = map(real, "uvSH")
with given(_S > 0, _H > 0):
    _share = have("", equal(_S / (_S + _H) * (_S + _H), _S))
    with given(_S / (_S + _H) * _u <= eps):
        _solved = (
            chain(_S * _u)
            .equals(_S / (_S + _H) * _u * (_S + _H), by=_share)
            .at_most(eps * (_S + _H))
            .equals(_S * (eps * (1 + _H / _S)))
        )
        _by_odds = have("", _u <= eps * (1 + _H / _S), _solved)
with given(exp(_u) <= exp(_v)):
    _logarithms = have("", _u <= _v, [exp_product(a=_v, b=_u - _v, c=_u), exp_tangent(a=_u - _v)])

with given(
    *NOISE, _input(y), _input(b), _input(base), k >= 0, N >= _most, dominated(_COUNT, _level, exp(eps), N)
):
    with given(_SHARE):
        _costs = have(
            "A distance of ε allows a move of at most ε",
            w * a * _excess <= eps,
            [
                _all_inputs,
                moments_compare(F=_COUNT, G=_level, c=exp(eps), k=N),
                _logarithms(u=w * a * _excess, v=eps),
            ],
        )
    one_pair = have(
        "So a pair of inputs is hidden only if B's part of the moment is large",
        a * _excess <= eps * (1 + hidden(a) / shown(a, base)),
        [
            parts_positive(y=base),
            _share(S=shown(a, base), H=hidden(a)),
            _costs(w=shown(a, base) / (shown(a, base) + hidden(a))),
            _by_odds(S=shown(a, base), H=hidden(a), u=a * _excess, eps=eps),
        ],
    )
