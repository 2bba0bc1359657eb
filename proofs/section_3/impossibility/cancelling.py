"""A distribution can be cancelled from a convolution. This does the work of the generating functions."""

from llrcheck.logic import (
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    integer,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import z
from llrcheck.logic.convolution import H, convolution, convolution_sum
from llrcheck.logic.sums import F, G, i

k, v, N = integer("k"), integer("v"), integer("N")


def _agree(last: Term) -> Term:
    return for_all(i, 0, last, equal(F[i], G[i]))


def _zero_before(first: Term) -> Term:
    return for_all(i, 0, first - 1, equal(H[i], 0))


_FH, _GH = convolution(F, H), convolution(G, H)
with given(v >= 0, z >= 0, _zero_before(v), _agree(z - 1)):
    _one_term = (
        chain(
            _FH[v + z] - _GH[v + z],
            "If H is 0 before v, and F and G agree before z, one term is left at v + z",
        )
        .equals(
            sum_over(i, 0, v + z, F[i] * H[v + z - i]) - sum_over(i, 0, v + z, G[i] * H[v + z - i]),
            by=convolution_sum,
        )
        .equals(
            sum_over(i, z, z, (F[i] - G[i]) * H[v + z - i]), "every other term has a factor 0", termwise()
        )
        .equals((F[z] - G[z]) * H[v])
    )

_same = for_all(z, 0, N + k, equal(_FH[z], _GH[z]))
with given(_same):
    with given(within(v, 0, k), _zero_before(v), ~equal(H[v], 0), within(z, -1, N)):
        _from_first = by_induction(
            "So if v is the first place where H is not 0, F and G agree entry after entry",
            z,
            _agree(z),
            start=-1,
            step=_one_term(z=z + 1),
        )
    with given(N >= 0, within(v, 0, k + 1)):
        _search = by_induction("", v, _zero_before(v) | _agree(N), step=_from_first(z=N))
    with given(N >= 0, k >= 0):
        with given(_zero_before(k + 1)):
            _no_mass = have("", equal(sum_over(i, 0, k, H[i]), 0), termwise())
        with given(sum_over(i, 0, k, H[i]) > 0):
            cancels = have(
                "H has some mass, so it has such a place and cancels", _agree(N), [_search(v=k + 1), _no_mass]
            )
