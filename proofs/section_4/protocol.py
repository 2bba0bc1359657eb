"""Algorithm 1 and what its users send together, as the kernel knows them.

A Pólya draw has no largest value, so each chance here is that of an event *and* that no draw exceeds a cut N.
It rises with N, and its limit is the chance of the event.
"""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    equal,
    floor,
    for_all,
    function,
    if_else,
    integer,
    real,
    recursive,
    sequence,
    sum_over,
    variable,
    within,
)
from llrcheck.logic.algebra import m, quotient, remainder
from llrcheck.logic.sums import F, G, i

from ..section_2.definitions import N, k, point, rho
from ..section_2.polya import P
from .definitions import g, n, y

h, Y = integer("h"), integer("Y")  # the honest users, and the list of their messages
phi, up, down = integer("phi", r"\phi"), integer("up", r"\eta^+"), integer("down", r"\eta^-")
value, x = real("value", "x"), variable("x", Sort.REALS, samples=((0,), (1,), (Fraction(1, 2),)))
C = variable("C", Sort.REALS)  # the chance that the aggregator fails, given the list
SHARE = P(2 / n)

_low = floor(value * g)
_excess = value * g - _low
rounded = sequence(
    "rounded",
    r"\mathrm{Round}(#value)",
    [g, value],
    phi,
    if_else(equal(phi, _low), 1 - _excess, if_else(equal(phi, _low + 1), _excess, 0)),
)

a, t, A, B = map(integer, "atAB")
joined = sequence(
    "sum of two cut draws",
    r"({#F}_{\le #A} * {#G}_{\le #B})",
    [F, A, G, B],
    t,
    sum_over(a, 0, A, if_else(within(t - a, 0, B), F[a] * G[t - a], 0)),
)
rounded_sum = recursive(
    "sum of rounded inputs",
    r"\Phi_{#k}(#x)",
    [g, x, k],
    Sort.REALS,
    point(0),
    lambda before: joined(rounded(g, x[k - 1]), g, before, (k - 1) * g),
)

_sent = if_else(equal(remainder(phi + up - down, m), y), 1, 0)
message = sequence(
    "message",
    r"R_{#N}(#value)",
    [m, g, n, rho, N, value],
    y,
    sum_over(
        phi,
        0,
        g,
        rounded(g, value)[phi] * sum_over(up, 0, N, SHARE[up] * sum_over(down, 0, N, SHARE[down] * _sent)),
    ),
)

# A list of k messages is one number Y below m^k. User i sends its digit i in base m.
lists = recursive("lists", "{#m}^{#k}", [m, k], Sort.INT, 1, lambda before: before * m)
from_digit = recursive(
    "digits from", r"{#Y}_{\ge #k}", [m, Y, k], Sort.INT, Y, lambda before: quotient(before, m)
)
digit = function("digit", "{#Y}_{#k}", [m, Y, k], remainder(from_digit(m, Y, k), m))
digit_sum = recursive(
    "sum of messages", r"\Sigma_{#k}(#Y)", [m, Y, k], Sort.INT, 0, lambda before: before + digit(m, Y, k - 1)
)
chance = recursive(
    "chance of messages",
    r"\mathrm{Pr}_{#N}[#Y \mid #x, #k]",
    [m, g, n, rho, N, x, Y, k],
    Sort.REAL,
    1,
    lambda before: before * message.at(value=x[k - 1])[digit(m, Y, k - 1)],
)


def aggregate(users: Operand) -> Term:
    """What an exact aggregator makes of the list Y."""
    return remainder(digit_sum(m, Y, users), m)


def mean(of: Operand, users: Operand, **changes: Operand) -> Term:
    """The mean of a term in Y, over the messages of the first users."""
    return sum_over(Y, 0, lists(m, users) - 1, chance.at(k=users, **changes) * of)


sum_law = sequence(
    "law of the sum",
    r"\mathrm{Sum}_{#N}(#x, #h)",
    [m, g, n, rho, N, x, h],
    y,
    mean(if_else(equal(aggregate(h), y), 1, 0), h),
)


def inputs(values: Term, users: Operand) -> Term:
    return for_all(i, 0, users - 1, within(values[i], 0, 1))


def bits(values: Term, users: Operand) -> Term:
    return for_all(i, 0, users - 1, equal(values[i], 0) | equal(values[i], 1))


def total(values: Term, users: Operand) -> Term:
    return sum_over(i, 0, users - 1, values[i])


# Two lists of inputs for the h honest users, which differ only at user j. The second has its own cut.
x_other, j, cut = variable("x_other", Sort.REALS, "x'"), integer("j"), integer("cut", "N'", samples=(1, 2, 9))
neighbours = [
    inputs(x, h),
    inputs(x_other, h),
    within(j, 0, h - 1),
    for_all(i, 0, h - 1, equal(i, j) | equal(x[i], x_other[i])),
]

CUT_WORDS = (
    "A Pólya draw has no largest value, so a chance marked N counts only the runs in which no draw exceeds "
    "N. It rises to the true chance as N grows, and the formula holds however large N is."
)
