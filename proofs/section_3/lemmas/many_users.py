"""What n users send, and what the simulator sends: the hybrid argument and the union bound.

Only this file assumes anything. Its three textbook facts are listed in every report that rests on them.
"""

from llrcheck.logic import (
    Lemma,
    Operand,
    Sort,
    Term,
    all_of,
    assumption,
    equal,
    exp,
    function,
    induction,
    lemma,
    real,
    recursive,
    variable,
    within,
)
from llrcheck.logic.algebra import division_range, exp_positive, exp_product, exp_zero, lam, m, remainder, z
from llrcheck.logic.convolution import H, convolution, post_processing, triangle
from llrcheck.logic.sums import F, G, at_least, below, i, total

from ..definitions import LONG_FOR_ALPHA, MIXTURE, PAPER, SETTING, R, e_4lam, inputs, p, t, x, y
from ..two_user_bound import two_users
from .one_user import ONE_USER, N, R_nonnegative, e, k, one_user, wrong

held = variable("x", Sort.INTS)  # user k holds x[k] mod m
f = real("f")


def input_of(user: Operand) -> Term:
    return remainder(held[user], m)


running_sum = recursive(
    "sum",
    r"\Sigma_{#k}",
    [m, held, k],
    Sort.INT,
    input_of(0),
    lambda before: remainder(before + input_of(k), m),
)
view = recursive(
    "view",
    r"\mathrm{View}_{#k}",
    [m, t, lam, p, held, k],
    Sort.REALS,
    R(input_of(0)),
    lambda before: convolution(before, R(input_of(k))),
)
simulated = recursive(
    "simulated",
    r"\mathrm{Sim}_{#k}(#x)",
    [m, t, lam, p, x, k],
    Sort.REALS,
    R(x),
    lambda before: convolution(before, R(0)),
)
mostly = function(
    "mostly",
    r"\mathrm{Mostly}_{#N}(#F, #x, #e)",
    [m, F, x, e, N],
    all_of(at_least(F, 0, N), total(F, N) <= 1, total(wrong(m, F, x), N) <= e),
)

commutative = assumption("convolution is commutative", [], equal(convolution(F, G), convolution(G, F)))
associative = assumption(
    "convolution is associative",
    [],
    equal(convolution(convolution(F, G), H), convolution(F, convolution(G, H))),
)
union_bound = assumption(
    "the union bound",
    [m >= 2, mostly(m, F, x, e, N), mostly(m, G, y, f, N)],
    mostly(m, convolution(F, G), remainder(x + y, m), e + f, N),
)

_mostly_right = lemma("", ONE_USER, mostly(m, R(x), x, p, N), [mostly.unfolded, R_nonnegative, one_user])

SUM, VIEW = running_sum.at(), view.at()
_NEXT = [running_sum.definition(k=k + 1), view.definition(k=k + 1), division_range(z=held[k + 1])]
_FIRST = [running_sum.definition(k=0), view.definition(k=0), division_range(z=held[0])]
sum_in_range = lemma(
    "", [m >= 2], within(SUM, 0, m - 1), [running_sum.definition, division_range.on(remainder(z, m))]
)
_users = [*SETTING, *MIXTURE, k >= 0]
mostly_right = lemma(
    "By induction and the union bound, users 0 to k miss their sum with a chance of at most (k + 1)p",
    _users,
    mostly(m, VIEW, SUM, (k + 1) * p, N),
    [
        induction(
            k,
            [*SETTING, *MIXTURE],
            mostly(m, VIEW, SUM, (k + 1) * p, N),
            [
                *_NEXT,
                _mostly_right(x=input_of(k + 1)),
                union_bound(F=VIEW, x=SUM, e=(k + 1) * p, G=R(input_of(k + 1)), y=input_of(k + 1), f=p),
            ],
            [*_FIRST, _mostly_right(x=input_of(0))],
        )
    ],
)

# The hybrids.
LONG = [*PAPER, *MIXTURE, LONG_FOR_ALPHA]


def close(first: Term, second: Term, factor: Term) -> Term:
    return below(first, second, factor, N) & below(second, first, factor, N)


def _both_ways(fact: Lemma, first: Term, second: Term, **values: Operand) -> list[Lemma]:
    return [fact(F=one, G=other, n=N, **values) for one, other in [(first, second), (second, first)]]


_merged, _two = remainder(x + y, m), [*LONG, *inputs(x, y)]
_apart, _together = convolution(R(x), R(y)), convolution(R(_merged), R(0))
_pointwise = [
    two_users(x1=x, x2=y, y1=_merged, y2=0, z=i),
    division_range(z=x + y),
    division_range(z=_merged),
]
_two_users = [
    below.prove("", _two, below(one, other, e_4lam, N), _pointwise)
    for one, other in [(_apart, _together), (_together, _apart)]
]

_SIM = simulated.at()
_joined, _padded = convolution(_SIM, R(y)), simulated.at(x=_merged, k=k + 1)
_one_hybrid = lemma(
    "One hybrid: the other users' noise is post-processing of the two-user bound",
    [*_two, k >= 0],
    close(_joined, _padded, e_4lam),
    [
        induction(
            k,
            _two,
            close(_joined, _padded, e_4lam),
            [
                simulated.definition(k=k + 1),
                simulated.definition(x=_merged, k=k + 2),
                associative(F=_SIM, G=R(0), H=R(y)),
                associative(F=_SIM, G=R(y), H=R(0)),
                commutative(F=R(0), G=R(y)),
                R_nonnegative(x=0),
                *_both_ways(post_processing, _joined, _padded, H=R(0), c=e_4lam),
            ],
            [
                simulated.definition(k=0),
                *(simulated.definition(x=_merged, k=at) for at in (0, 1)),
                *_two_users,
            ],
        )
    ],
)

SIMULATED, _so_far = simulated.at(x=SUM), exp(4 * lam * k)
_new = R(input_of(k + 1))
_ends = (
    convolution(VIEW, _new),
    convolution(SIMULATED, _new),
    simulated.at(x=remainder(SUM + input_of(k + 1), m), k=k + 1),
)
all_hybrids = lemma(
    "By induction, k hybrids cost a factor exp(4λk)",
    [*LONG, k >= 0],
    close(VIEW, SIMULATED, _so_far),
    [
        induction(
            k,
            LONG,
            close(VIEW, SIMULATED, _so_far),
            [
                *_NEXT,
                sum_in_range,
                R_nonnegative(x=input_of(k + 1)),
                *_both_ways(post_processing, VIEW, SIMULATED, H=_new, c=_so_far),
                _one_hybrid(x=SUM, y=input_of(k + 1)),
                triangle(F=_ends[0], G=_ends[1], H=_ends[2], c=_so_far, d=e_4lam, n=N),
                triangle(F=_ends[2], G=_ends[1], H=_ends[0], d=_so_far, c=e_4lam, n=N),
                exp_product(a=4 * lam * k, b=4 * lam, c=4 * lam * (k + 1)),
                exp_positive(a=4 * lam),
                exp_positive(a=4 * lam * k),
            ],
            [
                *_FIRST,
                simulated.definition(x=running_sum.at(k=0), k=0),
                exp_zero,
                below.prove("", [], below(F, F, 1, N), [])(F=view.at(k=0)),
            ],
        )
    ],
)
