"""Under perfect security, the shuffled bits do not depend on the first user's input."""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    chain,
    equal,
    exchange,
    for_all,
    given,
    have,
    integer,
    sequence,
    sequence_of,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import division_unique, j, m, remainder, z
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.convolution_laws import same_factor
from llrcheck.logic.sums import F, i

from .cancelling import cancels
from .views import RANDOMIZERS, R, k, many_users, n, one_distribution, others, table, view, x, y

s = integer("s")
_TWO_COINS = (Fraction(1, 4), Fraction(1, 2), Fraction(1, 4))
simulator = variable("simulator", Sort.REALS, r"\sigma", samples=(_TWO_COINS,))
_simulated = sequence(
    "simulated", r"\mathrm{SIM}(#s)", [simulator, n, k, s], z, simulator[s * (n * k + 1) + z]
)


def _sim(total: Operand) -> Term:
    return _simulated.at(s=total)


def each_input(claim: Term) -> Term:
    return for_all(x, 0, m - 1, for_all(y, 0, m - 1, claim))


SUM = remainder(x + y, m)
simulates = for_all(z, 0, n * k, equal(view(x, y)[z], _sim(SUM)[z]))
SECURE = [n >= 2, k >= 0, m >= 2, RANDOMIZERS, each_input(simulates)]

with given(within(x, 0, m - 1)):
    _round = sum_over(y, 0, m - 1, F[SUM])
    _before, _after = sum_over(y, 0, m - 1 - x, F[SUM]), sum_over(y, m - x, m - 1, F[SUM])
    _cycle = (
        chain(_round, "As y takes every value, so does x + y mod m")
        .equals(_before + _after)
        .equals(
            sum_over(s, x, m - 1, F[s]) + sum_over(s, 0, x - 1, F[s]),
            "the later terms wrap around",
            [
                have(
                    "",
                    equal(_before, sum_over(s, x, m - 1, F[s])),
                    termwise(division_unique(z=x + y, v=0, r=x + y), at=y + x),
                ),
                have(
                    "",
                    equal(_after, sum_over(s, 0, x - 1, F[s])),
                    termwise(division_unique(z=x + y, v=1, r=x + y - m), at=y + x - m),
                ),
            ],
        )
        .equals(sum_over(s, 0, m - 1, F[s]))
    )

_pooled = sequence("pooled", "T", [table, m, k, n], j, sum_over(y, 0, m - 1, R(n - 1, y)[j]))
T = _pooled.at()
with given(*SECURE):
    _pooled_mass = (
        chain(sum_over(i, 0, k, T[i]), "T, the sum of the last user's m distributions, has some mass")
        .equals(sum_over(i, 0, k, sum_over(y, 0, m - 1, R(n - 1, y)[i])), by=termwise(_pooled))
        .equals(sum_over(y, 0, m - 1, sum_over(i, 0, k, R(n - 1, y)[i])), "exchange the sums", exchange)
        .equals(sum_over(y, 0, m - 1, 1), "each is a distribution", termwise(one_distribution(u=n - 1, x=y)))
        .equals(m)
    )
    with given(within(x, 0, m - 1), within(z, 0, n * k)):
        _at_x = have("", for_all(y, 0, m - 1, simulates))
        with given(within(y, 0, m - 1)):
            _secure = have("", equal(view(x, y)[z], _sim(SUM)[z]), have("", simulates, _at_x))
        _last = R(n - 1, y)[z - i]
        _term, _at_z = others(x)[i] * _last, sequence_of(s, _sim(s)[z])
        _ignores_x = (
            chain(
                convolution(others(x), T)[z],
                "Added over the last user's inputs, the views do not depend on x",
            )
            .equals(sum_over(i, 0, z, others(x)[i] * T[z - i]), by=convolution_sum)
            .equals(sum_over(i, 0, z, others(x)[i] * sum_over(y, 0, m - 1, _last)), by=termwise(_pooled))
            .equals(sum_over(i, 0, z, sum_over(y, 0, m - 1, _term)), by=termwise(termwise()))
            .equals(sum_over(y, 0, m - 1, sum_over(i, 0, z, _term)), "exchange the sums", exchange)
            .equals(sum_over(y, 0, m - 1, view(x, y)[z]), by=termwise(convolution_sum))
            .equals(sum_over(y, 0, m - 1, _at_z[SUM]), "perfect security", termwise(_secure))
            .equals(sum_over(s, 0, m - 1, _at_z[s]), "the sums go round all residues", _cycle(F=_at_z))
        )
    with given(within(x, 0, m - 1)):
        _most = (n - 1) * k
        _room = have("", (_most >= 0) & (k <= n * k))
        _same_totals = have(
            "",
            for_all(z, 0, n * k, equal(convolution(others(x), T)[z], convolution(others(0), T)[z])),
            [_ignores_x(x=x), _ignores_x(x=0)],
        )
        _cancelled = have(
            "Cancel T. The ones of the other users do not depend on x",
            for_all(i, 0, n * k, equal(others(x)[i], others(0)[i])),
            [
                _room,
                _same_totals,
                _pooled_mass,
                cancels(F=others(x), G=others(0), H=T, N=_most),
                *(many_users(x=first, u=n - 2, N=n * k) for first in (x, 0)),
            ],
        )
        with given(within(z, 0, n * k)):
            same_view = have(
                "So neither does the view",
                equal(view(x, 0)[z], view(0, 0)[z]),
                [_cancelled, same_factor(F=others(x), G=others(0), H=R(n - 1, 0))],
            )
