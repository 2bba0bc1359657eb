"""The laws of convolution, entry by entry. Entry z depends only on the entries from 0 to z."""

from .algebra import j, z
from .binders import for_all, sum_over
from .calculation import chain, given, have
from .convolution import H, convolution, convolution_commutes, convolution_sum
from .kernel.terms import equal, if_else, within
from .sequences import nonnegative
from .sums import F, G, i
from .tactics import integer
from .termwise import exchange, termwise

N = integer("N")
_FG, _FH, _GH = convolution(F, G), convolution(F, H), convolution(G, H)

with given(for_all(i, 0, z, equal(F[i], G[i]))):
    same_factor = (
        chain(_FH[z], "Factors that agree up to z give the same entry z")
        .equals(sum_over(i, 0, z, F[i] * H[z - i]), by=convolution_sum)
        .equals(sum_over(i, 0, z, G[i] * H[z - i]), by=termwise())
        .equals(_GH[z], by=convolution_sum)
    )

_triple = if_else(i <= j, F[i] * G[j - i] * H[z - j], 0)
associative = (
    chain(convolution(_FG, H)[z], "Convolution is associative")
    .equals(sum_over(i, 0, z, _FG[i] * H[z - i]), by=convolution_sum)
    .equals(sum_over(j, 0, z, H[z - j] * sum_over(i, 0, j, F[i] * G[j - i])), by=termwise(convolution_sum))
    .equals(sum_over(j, 0, z, sum_over(i, 0, z, _triple)), "pad with zeros", by=termwise(termwise()))
    .equals(sum_over(i, 0, z, sum_over(j, 0, z, _triple)), "exchange the sums", by=exchange)
    .equals(
        sum_over(i, 0, z, F[i] * sum_over(j, 0, z - i, G[j] * H[z - i - j])),
        "count j from i",
        by=termwise(termwise(at=j - i)),
    )
    .equals(sum_over(i, 0, z, F[i] * _GH[z - i]), by=termwise(convolution_sum))
    .equals(convolution(F, _GH)[z], by=convolution_sum)
)
swap = (
    chain(convolution(_FG, H)[z], "The last two of three factors may change places")
    .equals(
        convolution(convolution(G, F), H)[z],
        by=[same_factor(F=_FG, G=convolution(G, F)), convolution_commutes],
    )
    .equals(convolution(G, _FH)[z], by=associative)
    .equals(convolution(_FH, G)[z], by=convolution_commutes)
)

with given(nonnegative(F, z), nonnegative(G, z)):
    not_negative = (
        chain(_FG[z], "A convolution of nonnegative sequences is nonnegative")
        .equals(sum_over(i, 0, z, F[i] * G[z - i]), by=convolution_sum)
        .at_least(0, by=termwise())
    )
    with given(within(j, 0, z)):
        one_term = (
            chain(_FG[z], "A convolution of nonnegative sequences is at least any one of its terms")
            .equals(sum_over(i, 0, z, F[i] * G[z - i]), by=convolution_sum)
            .at_least(sum_over(i, j, j, F[i] * G[z - i]), by=termwise())
            .equals(F[j] * G[z - j])
        )

_pair = if_else(i <= j, F[i] * G[j - i], 0)
with given(nonnegative(F, N), nonnegative(G, N)):
    stays_nonnegative = have("", nonnegative(_FG, N), not_negative)
    total_mass = (
        chain(sum_over(j, 0, N, _FG[j]), "The mass of a convolution is at most the product of the masses")
        .equals(sum_over(j, 0, N, sum_over(i, 0, j, F[i] * G[j - i])), by=termwise(convolution_sum))
        .equals(sum_over(j, 0, N, sum_over(i, 0, N, _pair)), "pad with zeros", by=termwise(termwise()))
        .equals(sum_over(i, 0, N, sum_over(j, 0, N, _pair)), "exchange the sums", by=exchange)
        .at_most(
            sum_over(i, 0, N, F[i] * sum_over(j, 0, N, G[j])),
            "count j from i, and add the missing terms",
            by=termwise(termwise(at=j - i)),
        )
        .equals(sum_over(j, 0, N, G[j]) * sum_over(i, 0, N, F[i]), by=termwise())
    )
