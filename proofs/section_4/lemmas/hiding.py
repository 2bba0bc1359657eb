"""The noise hides one user's input: add the rounded inputs to it, one user at a time."""

from llrcheck.logic import (
    Operand,
    Term,
    as_term,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    implies,
    integer,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import m
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import i

from ...section_2.definitions import k
from ..definitions import g, s
from ..protocol import (
    a,
    aggregate,
    cut,
    h,
    j,
    mean,
    neighbours,
    phi,
    rounded,
    t,
    x,
    x_other,
)
from .draws import (
    after,
    d,
    f,
    f_other,
    factor,
    periodic,
    unreduced,
)
from .lists import rounded_nonnegative
from .rounding import rounded_total
from .shifts import BUDGET, HIDING, OURS, THEIRS, hidden_shift, sizes
from .totals import (
    after_rounding,
    no_rounding,
    one_more_input,
    sum_of_messages,
)

first, R = integer("first", "k_0"), integer("R")  # R bounds the start, which each user may raise by g


def _sides(users: Operand, ours: Term = f, theirs: Term = f_other) -> tuple[Term, Term]:
    return after_rounding(users, ours), after_rounding(users, theirs, x_other)


def _near(sides: tuple[Term, Term], shift: Operand, last: Term, cost: Term = factor) -> Term:
    return for_all(i, 0, last, sides[0][i + shift] <= cost * sides[1][i])


def _agree(low: Operand, high: Term) -> Term:
    return for_all(i, low, high, equal(x[i], x_other[i]))


_one, _other = _sides(k)
_one_next, _other_next = _sides(k + 1)
_input, _other_input = rounded(g, x[k]), rounded(g, x_other[k])
with given(m >= 1, g >= 1):
    with given(k >= 0):
        _next_user = (
            chain(_one_next[s])
            .equals(after(_input, g, 1, _one)[s], by=one_more_input)
            .equals(sum_over(a, 0, g, _input[a] * _one[s + a]), by=unreduced)
        )
        with given(equal(x[k], x_other[k]), _near(_sides(k), d, R - k * g), within(s, 0, R - (k + 1) * g)):
            _same_input = (
                chain(_one_next[s + d])
                .equals(sum_over(a, 0, g, _input[a] * _one[s + d + a]), by=_next_user)
                .at_most(
                    factor * sum_over(a, 0, g, _other_input[a] * _other[s + a]),
                    by=termwise(rounded_nonnegative),
                )
                .equals(factor * _other_next[s], by=_next_user(x=x_other, f=f_other))
            )
    with given(first >= 0, k >= first, _agree(first, k - 1)):
        _one_fewer = have("", implies(k > first, _agree(first, k - 2)))
        with given(_near(_sides(first), d, R - first * g)):
            _every_start = by_induction(
                "Users whose inputs are the same on both sides keep a bound on the ratio",
                k,
                _near(_sides(k), d, R - k * g),
                start=first,
                step=[_one_fewer(k=k + 1), _same_input],
            )
        with given(s >= 0, _near(_sides(first), d, s + (k - first) * g)):
            _carried = have("", _one[s + d] <= factor * _other[s], _every_start(R=s + k * g))

_both = {"f": OURS, "f_other": THEIRS, "factor": BUDGET}
_before, _other_before = _sides(j, OURS, THEIRS)
_past, _other_past = _sides(j + 1, OURS, THEIRS)
_input, _other_input = rounded(g, x[j]), rounded(g, x_other[j])
with given(*HIDING, nonnegative(f, m - 1), *neighbours):
    with given(within(d, -g, g)):
        _at_first = (
            chain(after_rounding(0, OURS)[s + d])
            .equals(OURS[s + d], by=[no_rounding(f=OURS, s=s + d), periodic])
            .at_most(BUDGET * THEIRS[s], by=hidden_shift)
            .equals(
                BUDGET * after_rounding(0, THEIRS, x_other)[s],
                by=[no_rounding(f=THEIRS, x=x_other), periodic],
            )
        )
        _nobody = _sides(0, OURS, THEIRS)
        _from_the_start = have("", _near(_nobody, d, R, BUDGET), _at_first.on(_nobody[1][s]))
        with given(s >= 0):
            _until_j = have(
                "The inputs of the users before j leave the shift hidden",
                _before[s + d] <= BUDGET * _other_before[s],
                [_from_the_start(R=s + j * g), have("", _agree(0, j - 1)), _carried(**_both, first=0, k=j)],
            )
    with given(s >= 0):
        with given(within(t, 0, g)):
            _whatever = (
                chain(_before[s + t])
                .equals(
                    _before[s + t] * sum_over(phi, 0, g, _other_input[phi]),
                    by=rounded_total(value=x_other[j]),
                )
                .at_most(
                    BUDGET * sum_over(a, 0, g, _other_input[a] * _other_before[s + a]),
                    by=termwise(rounded_nonnegative, _until_j(s=s + a, d=t - a)),
                )
                .equals(BUDGET * _other_past[s], by=_next_user(x=x_other, f=THEIRS, k=j))
            )
        _user_j = (
            chain(_past[s], "Any two rounded inputs of user j differ by at most g")
            .equals(sum_over(a, 0, g, _input[a] * _before[s + a]), by=_next_user(f=OURS, k=j))
            .at_most(
                BUDGET * _other_past[s] * sum_over(phi, 0, g, _input[phi]),
                "each value on x, against every value on x′",
                by=termwise(rounded_nonnegative, _whatever(t=a)),
            )
            .equals(BUDGET * _other_past[s], by=rounded_total(value=x[j]))
        )
    _past_j = have("", _near((_past, _other_past), as_term(0), R, BUDGET), _user_j.on(_other_past[s]))
    _everyone, _other_everyone = _sides(h, OURS, THEIRS)
    hidden_input = (
        chain(
            mean(f[aggregate(h)], h),
            "The mean of any nonnegative function of the sum hardly depends on one input",
        )
        .equals(_everyone[0], by=[sizes, sum_of_messages])
        .at_most(
            BUDGET * _other_everyone[0],
            "the later users' inputs are the same",
            by=[
                _past_j(R=(h - j - 1) * g),
                have("", _agree(j + 1, h - 1)),
                _carried(**_both, first=j + 1, k=h, d=0, s=0),
            ],
        )
        .equals(
            BUDGET * mean(f[aggregate(h)], h, x=x_other, N=cut),
            by=[sizes, sum_of_messages(x=x_other, N=cut)],
        )
    )
