"""Two distributions within a factor of each other, which is to say an LLR distance of at most its log."""

from .algebra import z
from .binders import for_all, sum_over
from .calculation import chain, given, have
from .convolution import H, convolution, convolution_sum
from .convolution_laws import N
from .kernel.terms import Sort, all_of, equal, variable, within
from .sequences import nonnegative
from .sums import F, G, c, i
from .tactics import function, real
from .termwise import termwise

d = real("d")
J, K = variable("J", Sort.REALS), variable("K", Sort.REALS)

close = function(
    "close",
    r"\mathrm{Close}_{#N}(#F, #G, #c)",
    [F, G, c, N],
    for_all(i, 0, N, all_of(F[i] >= 0, G[i] >= 0, F[i] <= c * G[i], G[i] <= c * F[i])),
)

with given(close(F, G, c, N)):
    close_symmetric = have("", close(G, F, c, N), close)
    with given(within(z, 0, N)):
        close_at = have("", all_of(F[z] >= 0, G[z] >= 0, F[z] <= c * G[z], G[z] <= c * F[z]), close)
    with given(c <= d):
        close_wider = have("A larger factor serves too", close(F, G, d, N), close)
    with given(close(G, H, d, N), c >= 0, d >= 0):
        close_through = have("The triangle inequality: factors multiply", close(F, H, c * d, N), close)
    with given(for_all(i, 0, N, equal(H[i], F[i]))):
        close_same = have("", close(H, G, c, N), close)

with given(nonnegative(F, N)):
    close_to_itself = have("", close(F, F, 1, N), close)

with given(close(F, G, c, N), nonnegative(H, N)):
    with given(within(z, 0, N)):
        _with_noise = chain(convolution(F, H)[z]).equals(
            sum_over(i, 0, z, F[i] * H[z - i]), by=convolution_sum
        )
        _not_negative = _with_noise.at_least(0, by=termwise(close_at))
        _at_most = _with_noise.at_most(c * sum_over(i, 0, z, G[i] * H[z - i]), by=termwise(close_at)).equals(
            c * convolution(G, H)[z], by=convolution_sum
        )
    close_with_noise = have(
        "Adding the same independent noise to both keeps the factor",
        close(convolution(F, H), convolution(G, H), c, N),
        [
            close_symmetric,
            close.definition(F=convolution(F, H), G=convolution(G, H)),
            _not_negative,
            _at_most,
        ],
    )

with given(close(F, G, c, N), close(J, K, d, N)):
    close_mixtures = chain(
        sum_over(i, 0, N, F[i] * J[i]), "Close weights on close chances give close mixtures"
    ).at_most(c * d * sum_over(i, 0, N, G[i] * K[i]), by=termwise(close_at))
