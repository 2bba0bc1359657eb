"""What users 0 to k send, and what the simulator sends: the hybrid argument and the union bound."""


from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    by_induction,
    given,
    have,
    integer,
    recursive,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division_range,
    lam,
    m,
    remainder,
)
from llrcheck.logic.convolution import convolution
from llrcheck.logic.sequences import nonnegative

from ..definitions import LONG_FOR_ALPHA, MIXTURE, PAPER, SETTING, R, inputs, p, t, x, y
from .one_user import N, R_nonnegative

held = variable("held", Sort.INTS, r"\mathbf{x}")  # user k holds held[k] mod m
k = integer("k")


def input_of(user: Operand) -> Term:
    return remainder(held[user], m)


running_sum = recursive(
    "sum",
    r"\sigma_{#k}",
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
SUM, VIEW, SIM = running_sum.at(), view.at(), simulated.at()
LONG = [*PAPER, *MIXTURE, LONG_FOR_ALPHA]
_merged, _new = remainder(x + y, m), input_of(k + 1)

with given(m >= 2):
    sum_in_range = have("", within(SUM, 0, m - 1), [running_sum, division_range])

with given(*SETTING, *MIXTURE):
    with given(*inputs(x)):
        R_not_negative = have("", nonnegative(R(x), N), R_nonnegative)
    with given(k >= 0):
        view_nonnegative = by_induction(
            "",
            k,
            nonnegative(VIEW, N),
            base=[view, division_range, R_nonnegative],
            step=[
                view.definition(k=k + 1),
                division_range,
                R_not_negative(x=_new),
                stays_nonnegative(F=VIEW, G=R(_new)),
            ],
        )
