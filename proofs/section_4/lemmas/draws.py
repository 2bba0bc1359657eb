"""Adding independent draws mod m, seen through the mean of a function f of the result.

`after(F, A, c, f)[s]` is the mean of f at s + c·a mod m, where a has the masses F on 0..A.
"""

from llrcheck.logic import (
    Fact,
    Operand,
    Sort,
    Step,
    Term,
    chain,
    equal,
    exchange,
    for_all,
    given,
    have,
    if_else,
    integer,
    real,
    sequence,
    sequence_of,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import division, division_range, division_unique, j, m, quotient, remainder, z
from llrcheck.logic.convolution import H
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i

from ..definitions import s
from ..protocol import A, B, a, down, joined, phi, t, up

b, c, d = map(integer, "bcd")
f, f_other = variable("f", Sort.REALS), variable("f_other", Sort.REALS, "f'")
factor = real("factor", r"\kappa")

_after = sequence(
    "mean after a draw",
    r"\mathrm{After}(#F, #A, #c, #f)",
    [m, F, A, c, f],
    s,
    sum_over(a, 0, A, F[a] * f[remainder(s + c * a, m)]),
)
AFTER = _after.unfolded


def after(masses: Term, last: Operand, sign: Operand, then: Term) -> Term:
    return _after(m, masses, last, sign, then)


def noisy(masses: Term, last: Operand, then: Term) -> Term:
    """After one draw is added and another is subtracted."""
    return after(masses, last, 1, after(masses, last, -1, then))


def same(one: Term, other: Term) -> Term:
    return for_all(i, 0, m - 1, equal(one[i], other[i]))


def within_draw(masses: Term, last: Operand, sign: Operand, one: Term, other: Term, by: Fact) -> Step:
    """Two sequences that are equal, by the cited fact, stay so after a further draw."""
    return have(
        "",
        equal(after(masses, last, sign, one)[s], after(masses, last, sign, other)[s]),
        [have("", same(one, other), by), same_means(F=masses, A=last, c=sign, f=one, f_other=other)],
    )


_sum = joined(F, A, G, B)
_pair = if_else(within(t - a, 0, B), F[a] * G[t - a] * H[t], 0)
with given(A >= 0, B >= 0):
    mean_of_sum = (
        chain(sum_over(t, 0, A + B, _sum[t] * H[t]), "A mean over the sum of two draws is a mean over both")
        .equals(
            sum_over(t, 0, A + B, H[t] * sum_over(a, 0, A, if_else(within(t - a, 0, B), F[a] * G[t - a], 0))),
            by=termwise(joined),
        )
        .equals(sum_over(t, 0, A + B, sum_over(a, 0, A, _pair)), by=termwise(termwise()))
        .equals(sum_over(a, 0, A, sum_over(t, 0, A + B, _pair)), "exchange the sums", by=exchange)
        .equals(
            sum_over(a, 0, A, F[a] * sum_over(b, 0, B, G[b] * H[a + b])),
            "count t from a",
            by=termwise(termwise(at=t - a)),
        )
    )

with given(nonnegative(F, A), nonnegative(G, B)):
    sum_nonnegative = (
        chain(_sum[t])
        .equals(sum_over(a, 0, A, if_else(within(t - a, 0, B), F[a] * G[t - a], 0)), by=joined)
        .at_least(0, by=termwise())
    )

with given(m >= 1):
    residue = have("", within(remainder(z, m), 0, m - 1), division_range)
    _moved = remainder(z, m) + j
    reduce_once = have(
        "It is enough to reduce mod m once",
        equal(remainder(_moved, m), remainder(z + j, m)),
        [
            division,
            division(z=_moved),
            division_unique(z=z + j, v=quotient(z, m) + quotient(_moved, m), r=remainder(_moved, m)),
        ],
    )

    _mean = sum_over(a, 0, A, F[a] * f[remainder(s + c * a, m)])
    _other_mean = sum_over(a, 0, A, F[a] * f_other[remainder(s + c * a, m)])
    with given(same(f, f_other)):
        same_means = have(
            "Functions that agree on the residues have the same mean",
            equal(after(F, A, c, f)[s], after(F, A, c, f_other)[s]),
            [have("", equal(_mean, _other_mean), termwise(residue)), AFTER],
        )
    with given(nonnegative(F, A), nonnegative(f, m - 1)):
        mean_nonnegative = have(
            "The mean of a nonnegative function is not negative",
            after(F, A, c, f)[s] >= 0,
            [have("", _mean >= 0, termwise(residue)), AFTER],
        )
        noisy_nonnegative = have(
            "",
            noisy(F, A, f)[s] >= 0,
            [
                have("", nonnegative(after(F, A, -1, f), m - 1), mean_nonnegative(c=-1)),
                mean_nonnegative(c=1, f=after(F, A, -1, f)),
            ],
        )

    from_residue = (
        chain(after(F, A, c, f)[remainder(z, m)])
        .equals(sum_over(a, 0, A, F[a] * f[remainder(remainder(z, m) + c * a, m)]), by=AFTER)
        .equals(sum_over(a, 0, A, F[a] * f[remainder(z + c * a, m)]), by=termwise(reduce_once(j=c * a)))
    )
    periodic = have(
        "The mean after a draw depends on the start only mod m",
        equal(after(F, A, c, f)[remainder(z, m)], after(F, A, c, f)[z]),
        [from_residue, AFTER],
    )

    _inner, _end = after(G, B, d, f), f[remainder(s + c * a + d * b, m)]
    two_draws = (
        chain(after(F, A, c, _inner)[s], "The mean after two draws, as a double sum")
        .equals(sum_over(a, 0, A, F[a] * _inner[remainder(s + c * a, m)]), by=AFTER)
        .equals(
            sum_over(a, 0, A, F[a] * sum_over(b, 0, B, G[b] * _end)),
            by=termwise(from_residue(F=G, A=B, c=d, z=s + c * a)),
        )
    )
    _both = sum_over(up, 0, B, G[up] * sum_over(down, 0, B, G[down] * f[remainder(s + up - down, m)]))
    noise_written_out = (
        chain(noisy(G, B, f)[s])
        .equals(
            sum_over(a, 0, B, G[a] * sum_over(b, 0, B, G[b] * f[remainder(s + 1 * a + -1 * b, m)])),
            by=two_draws,
        )
        .equals(_both, by=termwise(termwise()))
    )
    unreduced = (
        chain(after(F, A, 1, _inner)[s], "The mean after an added draw, as a sum")
        .equals(sum_over(a, 0, A, F[a] * _inner[remainder(s + 1 * a, m)]), by=AFTER)
        .equals(sum_over(a, 0, A, F[a] * _inner[s + a]), by=termwise(periodic))
    )
    three_draws = (
        chain(after(F, A, 1, noisy(G, B, f))[s])
        .equals(sum_over(a, 0, A, F[a] * noisy(G, B, f)[s + a]), by=unreduced)
        .equals(sum_over(phi, 0, A, F[phi] * substitute(_both, {s: s + phi})), by=termwise(noise_written_out))
    )
    swap = (
        chain(after(F, A, c, _inner)[s], "Two independent draws may be added in either order")
        .equals(sum_over(a, 0, A, F[a] * sum_over(b, 0, B, G[b] * _end)), by=two_draws)
        .equals(sum_over(a, 0, A, sum_over(b, 0, B, F[a] * G[b] * _end)), by=termwise(termwise()))
        .equals(sum_over(b, 0, B, sum_over(a, 0, A, F[a] * G[b] * _end)), "exchange the sums", by=exchange)
        .equals(
            sum_over(a, 0, B, G[a] * sum_over(b, 0, A, F[b] * f[remainder(s + d * a + c * b, m)])),
            by=termwise(termwise()),
        )
        .equals(after(G, B, d, after(F, A, c, f))[s], by=two_draws)
    )

    _down = after(F, A, -1, f)
    past_noise = (
        chain(noisy(F, A, after(G, B, d, f))[s], "A further draw may be moved past the noise")
        .equals(
            after(F, A, 1, after(G, B, d, _down))[s],
            by=within_draw(F, A, 1, after(F, A, -1, _inner), after(G, B, d, _down), swap),
        )
        .equals(after(G, B, d, noisy(F, A, f))[s], by=swap)
    )

    with given(A >= 0, B >= 0):
        _ends = sequence_of(t, f[remainder(s + c * t, m)])
        merge = (
            chain(after(F, A, c, after(G, B, c, f))[s], "Two draws of one sign act as their sum")
            .equals(
                sum_over(a, 0, A, F[a] * sum_over(b, 0, B, G[b] * f[remainder(s + c * a + c * b, m)])),
                by=two_draws,
            )
            .equals(sum_over(a, 0, A, F[a] * sum_over(b, 0, B, G[b] * _ends[a + b])), by=termwise(termwise()))
            .equals(sum_over(t, 0, A + B, _sum[t] * _ends[t]), by=mean_of_sum(H=_ends))
            .equals(sum_over(a, 0, A + B, _sum[a] * f[remainder(s + c * a, m)]), by=termwise())
            .equals(after(_sum, A + B, c, f)[s], by=AFTER)
        )
        _subtracted, _both_down = after(G, B, -1, f), after(F, A, -1, after(G, B, -1, f))
        merge_noise = (
            chain(
                noisy(F, A, noisy(G, B, f))[s], "Two differences of draws act as the difference of the sums"
            )
            .equals(after(G, B, 1, after(F, A, 1, _both_down))[s], by=past_noise)
            .equals(after(F, A, 1, after(G, B, 1, _both_down))[s], by=swap)
            .equals(after(_sum, A + B, 1, _both_down)[s], "merge the added draws", by=merge)
            .equals(
                noisy(_sum, A + B, f)[s],
                "merge the subtracted draws",
                by=within_draw(_sum, A + B, 1, _both_down, after(_sum, A + B, -1, f), merge),
            )
        )
