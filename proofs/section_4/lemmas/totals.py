"""The sum of k messages mod m: the rounded inputs, plus one Pólya draw of shape 2k/n, less another."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    recursive,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import m, remainder
from llrcheck.logic.convolution import H, convolution, convolution_sum
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i

from ...section_2.definitions import RATIO, N, k, point, rho
from ...section_2.polya import P, polya_nonnegative, shape_zero, shapes_add
from ..definitions import g, n, s
from ..protocol import SHARE, A, B, Y, a, aggregate, digit_sum, h, joined, mean, rounded, rounded_sum, t, x
from .draws import (
    AFTER,
    after,
    c,
    f,
    merge,
    merge_noise,
    noisy,
    past_noise,
    reduce_once,
    same,
    same_means,
    sum_nonnegative,
    within_draw,
)
from .lists import USERS, last_user, no_user, over_lists, rounded_nonnegative, share_nonnegative

shares = recursive(
    "sum of cut shares",
    r"\mathrm{Noise}_{#k, #N}",
    [n, rho, N, k],
    Sort.REALS,
    point(0),
    lambda before: joined(SHARE, N, before, (k - 1) * N),
)
NOISE, ROUNDED = shares.at(), rounded_sum.at()
shape, other_shape, M = real("shape", r"\beta"), real("other_shape", r"\beta'"), integer("M")


def after_rounding(users: Operand, then: Term, values: Term = x) -> Term:
    return after(rounded_sum(g, values, users), users * g, 1, then)


def after_noise(users: Operand, then: Term, cut: Operand = N) -> Term:
    return noisy(shares.at(k=users, N=cut), users * cut, then)


with given(k >= 0):
    rounded_step = have(
        "",
        equal(rounded_sum.at(k=k + 1), joined(rounded(g, x[k]), g, ROUNDED, k * g)),
        rounded_sum.definition(k=k + 1),
    )
    rounded_sum_nonnegative = by_induction(
        "The sum of the rounded inputs has no negative mass",
        k,
        nonnegative(ROUNDED, k * g),
        base=[rounded_sum.definition(k=0), point],
        step=[
            rounded_step,
            have("", nonnegative(rounded(g, x[k]), g), rounded_nonnegative),
            sum_nonnegative(F=rounded(g, x[k]), A=g, G=ROUNDED, B=k * g),
        ],
    )

with given(m >= 1):
    no_draw = (
        chain(after(point(0), 0, c, f)[s])
        .equals(point(0)[0] * f[remainder(s, m)], by=AFTER)
        .equals(f[remainder(s, m)], by=have("", equal(point(0)[0], 1), point))
    )
    no_rounding = have(
        "", equal(after_rounding(0, f)[s], f[remainder(s, m)]), [rounded_sum.definition(k=0), no_draw(c=1)]
    )
    with given(g >= 1, k >= 0):
        one_more_input = have(
            "One more rounded input is one more draw",
            equal(after_rounding(k + 1, f)[s], after(rounded(g, x[k]), g, 1, after_rounding(k, f))[s]),
            [rounded_step, merge(F=rounded(g, x[k]), A=g, G=ROUNDED, B=k * g, c=1)],
        )

with given(*RATIO, n >= 1, k >= 0):
    _shares_step = have(
        "", equal(shares.at(k=k + 1), joined(SHARE, N, NOISE, k * N)), shares.definition(k=k + 1)
    )

_all, _noise, _input = over_lists.at(), after_noise(k, f), rounded(g, x[k])
_closed = after_rounding(k, _noise)
with given(*USERS, g >= 1, N >= 0):
    _once, _down = remainder(s, m), after(point(0), 0, -1, f)
    _nobody = (
        chain(after_rounding(0, after_noise(0, f))[s])
        .equals(after(point(0), 0, 1, _down)[_once], by=[no_rounding, shares.definition(k=0)])
        .equals(_down[_once], by=[no_draw, reduce_once(z=s, j=0)])
        .equals(f[_once], by=[no_draw, reduce_once(z=s, j=0)])
        .equals(over_lists.at(k=0)[s], by=no_user)
    )
    with given(k >= 0):
        _more_noise = have(
            "",
            equal(noisy(SHARE, N, _noise)[s], after_noise(k + 1, f)[s]),
            [_shares_step, merge_noise(F=SHARE, A=N, G=NOISE, B=k * N)],
        )
        with given(same(_all, _closed)):
            _known = same_means(F=SHARE, A=N, c=-1, f=_all, f_other=_closed)
            _regrouped = (
                chain(noisy(SHARE, N, _all)[s], "One more user's shares join those of the others")
                .equals(
                    noisy(SHARE, N, _closed)[s],
                    "the induction hypothesis",
                    by=within_draw(
                        SHARE, N, 1, after(SHARE, N, -1, _all), after(SHARE, N, -1, _closed), _known
                    ),
                )
                .equals(after_rounding(k, noisy(SHARE, N, _noise))[s], "reorder the draws", by=past_noise)
                .equals(
                    after_rounding(k, after_noise(k + 1, f))[s],
                    "merge the shares",
                    by=within_draw(
                        ROUNDED, k * g, 1, noisy(SHARE, N, _noise), after_noise(k + 1, f), _more_noise
                    ),
                )
            )
            _rest = after_rounding(k, after_noise(k + 1, f))
            _step = (
                chain(over_lists.at(k=k + 1)[s])
                .equals(after(_input, g, 1, noisy(SHARE, N, _all))[s], by=last_user)
                .equals(
                    after(_input, g, 1, _rest)[s],
                    by=within_draw(_input, g, 1, noisy(SHARE, N, _all), _rest, _regrouped),
                )
                .equals(
                    after_rounding(k + 1, after_noise(k + 1, f))[s],
                    by=one_more_input(f=after_noise(k + 1, f)),
                )
            )
        _every_start = by_induction(
            "User by user, gather the rounded inputs, the added shares and the subtracted shares",
            k,
            same(_all, _closed),
            base=_nobody,
            step=_step,
        )
    with given(h >= 0):
        sum_of_messages = (
            chain(
                mean(f[aggregate(h)], h),
                "The messages sum to the rounded inputs plus a difference of two draws",
            )
            .equals(mean(f[remainder(0 + digit_sum(m, Y, h), m)], h), by=termwise())
            .equals(over_lists.at(k=h)[0], by=over_lists)
            .equals(after_rounding(h, after_noise(h, f))[0], by=_every_start(k=h))
        )

# The cut shares sum to at most a Pólya mass, and to exactly that up to the cut.

_terms = sum_over(a, 0, A, if_else(within(t - a, 0, B), F[a] * G[t - a], 0))
_uncut = sum_over(i, 0, t, F[i] * H[t - i])
with given(within(t, 0, M)):
    with given(nonnegative(F, M), nonnegative(H, M), for_all(i, 0, M, G[i] <= H[i])):
        _loses = (
            chain(joined(F, A, G, B)[t], "Cutting two draws only loses mass")
            .equals(_terms, by=joined)
            .at_most(_uncut, by=termwise())
            .equals(convolution(F, H)[t], by=convolution_sum)
        )
    with given(M <= A, B >= 0, for_all(i, 0, M, equal(G[i], H[i]) & implies(i > B, equal(H[i], 0)))):
        _keeps = (
            chain(joined(F, A, G, B)[t], "None is lost up to the cut")
            .equals(_terms, by=joined)
            .equals(_uncut, by=termwise())
            .equals(convolution(F, H)[t], by=convolution_sum)
        )

with given(*RATIO, shape >= 0):
    all_nonnegative = have("", nonnegative(P(shape), M), polya_nonnegative)
    with given(other_shape >= 0, within(t, 0, M)):
        _added, _two = shapes_add(a=shape, b=other_shape, k=t), {"F": P(shape), "H": P(other_shape)}
        with given(for_all(i, 0, M, G[i] <= P(other_shape)[i])):
            below_polya = have(
                "",
                joined(P(shape), A, G, B)[t] <= P(shape + other_shape)[t],
                [_loses(**_two), _added, all_nonnegative, all_nonnegative(shape=other_shape)],
            )
        with given(
            M <= A, B >= 0, (M <= B) | equal(other_shape, 0), for_all(i, 0, M, equal(G[i], P(other_shape)[i]))
        ):
            _is_polya = have(
                "",
                equal(joined(P(shape), A, G, B)[t], P(shape + other_shape)[t]),
                [
                    have(
                        "",
                        for_all(
                            i,
                            0,
                            M,
                            equal(G[i], P(other_shape)[i]) & implies(i > B, equal(P(other_shape)[i], 0)),
                        ),
                        shape_zero.on(P(other_shape)[k]),
                    ),
                    _keeps(**_two),
                    _added,
                ],
            )

_whole = P(k * (2 / n))
_cases = {"shape": 2 / n, "other_shape": k * (2 / n), "A": N, "G": NOISE, "B": k * N}
_none = [shares.definition(k=0), point, shape_zero]
with given(*RATIO, n >= 1, N >= 0, k >= 0):
    noise_nonnegative = by_induction(
        "The sum of the shares has no negative mass",
        k,
        nonnegative(NOISE, k * N),
        base=_none[:2],
        step=[
            _shares_step,
            have("", nonnegative(SHARE, N), share_nonnegative),
            sum_nonnegative(F=SHARE, A=N, G=NOISE, B=k * N),
        ],
    )
    _signs = have(
        "",
        (2 / n > 0)
        & (k * (2 / n) >= 0)
        & implies(k >= 1, N <= k * N)
        & (k * N >= 0)
        & implies(equal(k, 0), equal(k * (2 / n), 0)),
    )
    noise_below_polya = by_induction(
        "So k cut shares have at most the masses of shape 2k/n",
        k,
        for_all(i, 0, M, NOISE[i] <= _whole[i]),
        base=_none,
        step=[_shares_step, _signs, below_polya(**_cases)],
    )
    noise_is_polya = by_induction(
        "And exactly those masses, up to the cut",
        k,
        for_all(i, 0, N, equal(NOISE[i], _whole[i])),
        base=_none,
        step=[_shares_step, _signs, _is_polya(**_cases, M=N)],
    )
