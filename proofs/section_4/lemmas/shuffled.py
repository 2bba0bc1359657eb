"""Theorem 3.1's aggregator, on a list of messages: it is as secure and as correct as Theorem 4.1 asks."""

from llrcheck.logic import (
    Function,
    Operand,
    Sort,
    Term,
    all_of,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    integer,
    maximum,
    real,
    sequence,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import exp_product, lam, m, remainder, z
from llrcheck.logic.kernel import rules
from llrcheck.logic.kernel.terms import Symbol
from llrcheck.logic.ratios import J, K, close, close_at, close_mixtures, close_symmetric
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, i

from ...section_2.definitions import k
from ...section_3 import theorem_3_1
from ...section_3.definitions import p, t
from ...section_3.lemmas import one_user
from ...section_3.lemmas.many_users import mostly, running_sum, simulated, view
from ...section_3.lemmas.one_user import wrong
from ..definitions import eps_hat, n, q_hat, y
from ..protocol import C, Y, aggregate, digit, digit_sum, from_digit, h
from .draws import reduce_once

U = integer("U")  # a bound on the number of ones
eps_shuffler, q_shuffler = real("eps_shuffler", r"\varepsilon_S"), real("q_shuffler", "q_S")
_OURS = {theorem_3_1.n: n, theorem_3_1.eps_hat: eps_hat, theorem_3_1.q_hat: q_hat}
AGGREGATOR = [substitute(each, _OURS) for each in theorem_3_1.PROTOCOL]

# Theorem 3.1 takes each input mod m, which leaves digit k of these.
_symbol = Symbol("messages", (m, Y), Sort.INTS, r"\vec{#Y}")
_messages = Function(_symbol, rules.define(_symbol, from_digit(m, Y, k), k), _symbol(m, Y)[k])
_row = sequence("row", "{#F}_{#Y}", [F, U, Y], z, F[Y * (U + 1) + z])


def row(table: Term) -> Term:
    """A table has an entry for each list Y and each count from 0 to U."""
    return _row(table, U, Y)


def _view(users: Operand) -> Term:
    return view.at(held=_messages.at(), k=users - 1)


def _simulated(total: Term) -> Term:
    return simulated.at(x=total, k=h - 1)


_real, _ideal = sum_over(i, 0, U, _view(h)[i] * row(J)[i]), sum_over(i, 0, U, _simulated(y)[i] * K[i])
_misread = if_else(equal(remainder(i, m), aggregate(n)), row(C)[i], 1)
seen = sequence("chance of the event", r"\mathrm{Seen}", [m, t, lam, p, h, J, U], Y, _real)
# Its sum is never negative where it is used, and the maximum saves a proof of that elsewhere.
faked = sequence(
    "chance of the event, simulated", r"\mathrm{Faked}", [m, t, lam, p, h, K, U], y, maximum(_ideal, 0)
)
fails = sequence(
    "chance of a wrong sum",
    r"\mathrm{Fails}",
    [m, t, lam, p, n, C, U],
    Y,
    sum_over(i, 0, U, _view(n)[i] * _misread),
)

with given(m >= 1, k >= 0):
    _same_sum = by_induction(
        "",
        k,
        equal(running_sum.at(held=_messages.at(), k=k), aggregate(k + 1)),
        base=[
            running_sum.definition(held=_messages.at(), k=0),
            digit_sum.definition(k=1),
            digit_sum.definition(k=0),
            digit,
            _messages,
            reduce_once(z=from_digit(m, Y, 0), j=0),
        ],
        step=[
            running_sum.definition(held=_messages.at(), k=k + 1),
            digit_sum.definition(k=k + 2),
            digit,
            _messages,
            reduce_once(z=digit_sum(m, Y, k + 1), j=digit(m, Y, k + 1)),
        ],
    )

_values = {"n": n, "eps_hat": eps_hat, "q_hat": q_hat, "held": _messages.at(), "N": U}
SLACK = exp(eps_hat + eps_shuffler)
with given(*AGGREGATOR, within(h, 1, n)):
    _sim = _simulated(aggregate(h))
    _hidden = have(
        "By Theorem 3.1, the honest users' count is within exp(ε̂) of one that depends only on their sum",
        close(_view(h), _sim, exp(eps_hat), U),
        [theorem_3_1.hidden(**_values, k=h - 1), _same_sum(k=h - 1)],
    )
    with given(close(row(J), K, exp(eps_shuffler), U)):
        _factors = {"c": exp(eps_hat), "d": exp(eps_shuffler), "N": U}
        _seen, _faked = seen.at()[Y], faked.at()[aggregate(h)]
        _positive = have("", sum_over(i, 0, U, _sim[i] * K[i]) >= 0, termwise(_hidden, close_at))
        secure = have(
            "The relaxed shuffler adds its own factor, count by count",
            (_seen <= SLACK * _faked) & (_faked <= SLACK * _seen),
            [
                have("", equal(_seen, _real), seen),
                have("", equal(_faked, sum_over(i, 0, U, _sim[i] * K[i])), [faked, _positive]),
                _hidden,
                close_symmetric,
                close_mixtures(F=_view(h), G=_sim, J=row(J), K=K, **_factors),
                close_mixtures(F=_sim, G=_view(h), J=K, K=row(J), **_factors),
                exp_product(a=eps_hat, b=eps_shuffler, c=eps_hat + eps_shuffler),
            ],
        )

with given(*AGGREGATOR, q_shuffler >= 0, for_all(i, 0, U, row(C)[i] <= q_shuffler)):
    _off = wrong(m, _view(n), aggregate(n))
    _mass, _off_mass = (substitute(one_user.mass(each), {one_user.N: U}) for each in (_view(n), _off))
    _mostly = have(
        "By Theorem 3.1, the count is off the residue of the sum with a chance of at most q̂",
        all_of(nonnegative(_view(n), U), _mass <= 1, _off_mass <= q_hat),
        [
            theorem_3_1.seldom_wrong(**_values, k=n - 1),
            _same_sum(k=n - 1),
            mostly.definition(F=_view(n), x=aggregate(n), e=q_hat, N=U),
        ],
    )
    correct = (
        chain(fails.at()[Y], "The sum is wrong only if the shuffler fails or the count is off")
        .equals(sum_over(i, 0, U, _view(n)[i] * _misread), by=fails)
        .at_most(q_shuffler * _mass + _off_mass, by=termwise(_mostly, wrong))
        .at_most(q_shuffler + q_hat, by=_mostly)
    )
