"""What the analyzer sees when n users send k bits each to the shuffler: the number of ones."""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    by_induction,
    equal,
    for_all,
    given,
    have,
    if_else,
    integer,
    recursive,
    sequence,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import j, m
from llrcheck.logic.convolution import convolution
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import i

from ..lemmas.supports import ends_add, ends_at

n, k, u, x, y = integer("n"), integer("k"), integer("u"), integer("x"), integer("y")
table = variable("table", Sort.REALS, r"\pi", samples=((Fraction(1, 2),),))

sends = sequence(
    "sends",
    "R_{#u}(#x)",
    [table, m, k, u, x],
    j,
    if_else(within(j, 0, k), table[(u * m + x) * (k + 1) + j], 0),
)


def R(user: Operand, value: Operand) -> Term:
    """The distribution of the number of ones that this user sends on this input."""
    return sends.at(u=user, x=value)


# The ones of users 0 to u, when user 0 holds x and the others hold 0.
so_far = recursive(
    "so far",
    "W_{#u}(#x)",
    [table, m, k, x, u],
    Sort.REALS,
    R(0, x),
    lambda before: convolution(before, R(u, 0)),
)


def others(first: Operand) -> Term:
    return so_far.at(x=first, u=n - 2)


def view(first: Operand, last: Operand) -> Term:
    """The ones of all n users, on the input (first, 0, …, 0, last)."""
    return convolution(others(first), R(n - 1, last))


_is_distribution = nonnegative(R(u, x), k) & equal(sum_over(i, 0, k, R(u, x)[i]), 1)
RANDOMIZERS = for_all(u, 0, n - 1, for_all(x, 0, m - 1, _is_distribution))


with given(RANDOMIZERS, within(u, 0, n - 1), within(x, 0, m - 1)):
    _of_user = have("", for_all(x, 0, m - 1, _is_distribution))
    one_distribution = have("", _is_distribution, _of_user)
    with given(within(k, 0, N)):
        _no_more = have("", sum_over(i, 0, N, R(u, x)[i]) <= sum_over(i, 0, k, R(u, x)[i]), termwise(sends))
        _one_user = have("", ends_at(R(u, x), k), [one_distribution, _no_more, sends])

with given(RANDOMIZERS, within(x, 0, m - 1), within(k, 0, N)):
    with given(within(u, 0, n - 1)):
        many_users = by_induction(
            "Users 0 to u send at most (u + 1)·k ones, with chances that add up to at most 1",
            u,
            ends_at(so_far.at(), (u + 1) * k),
            base=[so_far.definition(u=0), _one_user(u=0)],
            step=[
                so_far.definition(u=u + 1),
                _one_user(u=u + 1, x=0),
                ends_add(F=so_far.at(), G=R(u + 1, 0), a=(u + 1) * k, b=k),
            ],
        )
    with given(n >= 2):
        all_users = have(
            "The view is a distribution on 0 to n·k",
            ends_at(view(x, 0), n * k),
            [
                many_users(u=n - 2),
                _one_user(u=n - 1, x=0),
                ends_add(F=others(x), G=R(n - 1, 0), a=(n - 1) * k, b=k),
            ],
        )
