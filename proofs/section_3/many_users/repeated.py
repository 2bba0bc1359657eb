"""Repeated convolution keeps signs, symmetry, and a bound between shifted masses."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    recursive,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import z
from llrcheck.logic.convolution import H, convolution, convolution_empty, convolution_sum
from llrcheck.logic.convolution_laws import N, not_negative
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i

n, d, e, S, T = map(integer, "ndeST")
top = integer("top", "N_0")
K = variable("K", Sort.REALS)

repeated = recursive(
    "repeated", "(#F * {#H}^{*#n})", [F, H, n], Sort.REALS, F, lambda before: convolution(before, H)
)
masses = function(
    "masses",
    r"\mathrm{Masses}_{#N}(#F)",
    [F, N],
    for_all(i, -N, N, if_else(i < 0, equal(F[i], 0), F[i] >= 0)),
)
symmetric = function(
    "symmetric", r"\mathrm{Symmetric}_{#N}(#F, #T)", [F, T, N], for_all(i, 0, N, equal(F[T - i], F[i]))
)
ONE_MORE = repeated.definition(n=n + 1)
_FH = convolution(F, H)

with given(masses(F, N), masses(H, N)):
    _signs = have("", nonnegative(F, N) & nonnegative(H, N), masses)
    with given(within(z, 0, N)):
        _entry = have("", _FH[z] >= 0, [_signs, not_negative(G=H)])
    masses_convolve = have("", masses(_FH, N), [masses.definition(F=_FH), _entry, convolution_empty])
    with given(n >= 0):
        masses_repeat = by_induction(
            "", n, masses(repeated.at(), N), base=repeated, step=[ONE_MORE, masses_convolve(F=repeated.at())]
        )

with given(masses(F, N), masses(H, N), symmetric(F, T, N), symmetric(H, S, N), T >= 0, S >= 0):
    with given(T + S <= N):
        with given(within(z, 0, N)):
            _mirrored = (
                chain(_FH[z])
                .equals(sum_over(i, 0, z, F[i] * H[z - i]), by=convolution_sum)
                .equals(
                    sum_over(i, 0, T + S - z, F[i] * H[T + S - z - i]),
                    by=termwise(masses, symmetric, at=T - i),
                )
                .equals(_FH[T + S - z], by=convolution_sum)
            )
        _both = have("", symmetric(_FH, T + S, N), [symmetric.definition(F=_FH, T=T + S), _mirrored])
    with given(n >= 0, T + n * S <= N):
        stays_symmetric = by_induction(
            "A convolution of symmetric masses is symmetric",
            n,
            symmetric(repeated.at(), T + n * S, N),
            base=repeated,
            step=[ONE_MORE, masses_repeat, have("", n * S >= 0), _both(F=repeated.at(), T=T + n * S)],
        )


def under(lower: Term, upper: Term, offset: Operand) -> Term:
    return for_all(i, 0, top, lower[i] <= upper[i + offset])


_room = top + abs(d) + abs(e) <= N
with given(*(masses(each, N) for each in (F, G, H, K)), under(F, G, d), under(H, K, e), _room):
    with given(within(z, 0, top)):
        _shifted = (
            chain(_FH[z])
            .equals(sum_over(i, 0, z, F[i] * H[z - i]), by=convolution_sum)
            .at_most(sum_over(i, 0, z + d + e, G[i] * K[z + d + e - i]), by=termwise(masses, at=i + d))
            .equals(convolution(G, K)[z + d + e], by=convolution_sum)
        )
    offsets_add = have(
        "Bounds by shifted masses convolve, and the offsets add",
        under(_FH, convolution(G, K), d + e),
        _shifted,
    )
