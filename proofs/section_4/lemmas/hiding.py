"""The noise of half of the users hides any shift of at most g, and so hides one user's input."""

from llrcheck.logic import (
    Operand,
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    implies,
    integer,
    maximum,
    real,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import exp_monotone, m, remainder
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i

from ...section_2.definitions import RATIO, N, k, rate, rho
from ...section_2.polya import P, next_mass, polya_nonnegative
from ..definitions import g, n, s
from ..protocol import (
    A,
    B,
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
    AFTER,
    after,
    c,
    d,
    f,
    f_other,
    factor,
    mean_nonnegative,
    noisy,
    noisy_nonnegative,
    periodic,
    residue,
    swap,
    unreduced,
)
from .lists import rounded_nonnegative
from .rounding import rounded_total
from .totals import (
    after_noise,
    after_rounding,
    no_rounding,
    noise_below_polya,
    noise_is_polya,
    noise_nonnegative,
    one_more_input,
    shape,
    shares,
    sum_of_messages,
)

u, w = integer("u"), integer("w")

with given(*RATIO, shape >= 1, a >= 0):
    _falls_slowly = have(
        "From shape 1 on, each Pólya mass is at least ρ times the one before",
        rho * P(shape)[a] <= P(shape)[a + 1],
        [
            next_mass(b=shape, k=a),
            polya_nonnegative(b=shape, k=a),
            have(
                "",
                (a + 1) * (rho * P(shape)[a]) <= (a + 1) * P(shape)[a + 1],
                [next_mass(b=shape, k=a), polya_nonnegative(b=shape, k=a)],
            ),
        ],
    )
    with given(equal(rho, exp(-rate)), u >= 0):
        _one_further = (
            chain(exp(rate * u) * P(shape)[a + u])
            .equals(exp(rate * (u + 1)) * exp(-rate) * P(shape)[a + u], by=add_exponents)
            .at_most(exp(rate * (u + 1)) * P(shape)[a + u + 1], by=_falls_slowly(a=a + u))
        )
        _moved_up = by_induction(
            "So moving a draw up by u costs a factor of at most exp(λu)",
            u,
            P(shape)[a] <= exp(rate * u) * P(shape)[a + u],
            step=_one_further,
        )


def _covers(shift: Term, cost: Term) -> Term:
    return for_all(i, 0, A, F[i] <= cost * G[i + shift])


with given(
    m >= 1, nonnegative(f, m - 1), nonnegative(G, B), factor >= 0, u >= 0, A + u <= B, _covers(u, factor)
):
    moved_draw = (
        chain(after(F, A, c, f)[s + c * u], "A shift of the start may be absorbed in the draw")
        .equals(sum_over(a, 0, A, F[a] * f[remainder(s + c * u + c * a, m)]), by=AFTER)
        .at_most(
            factor * sum_over(a, 0, B, G[a] * f[remainder(s + c * a, m)]),
            "move each value up by u",
            by=termwise(residue, at=a + u),
        )
        .equals(factor * after(G, B, c, f)[s], by=AFTER)
    )

_added, _subtracted = after(G, B, 1, f), after(F, A, -1, f)
other_factor = real("other_factor", r"\kappa'")
with given(m >= 1, nonnegative(f, m - 1), nonnegative(F, A), nonnegative(G, B)):
    _signs = [
        have("", nonnegative(_added, m - 1), mean_nonnegative(F=G, A=B, c=1)),
        have("", nonnegative(_subtracted, m - 1), mean_nonnegative(c=-1)),
    ]
    with given(
        factor >= 0,
        other_factor >= 0,
        within(u, 0, B - A),
        within(w, 0, B - A),
        _covers(u, factor),
        _covers(w, other_factor),
    ):
        moved_noise = (
            chain(noisy(F, A, f)[s + u - w], "A shift by u − w may be absorbed in a difference of two draws")
            .at_most(
                factor * after(G, B, 1, _subtracted)[s - w],
                "the added draw absorbs u",
                by=[_signs[1], moved_draw(f=_subtracted, c=1, s=s - w)],
            )
            .equals(factor * after(F, A, -1, _added)[s - w], by=swap)
            .at_most(
                factor * other_factor * after(G, B, -1, _added)[s],
                "the subtracted draw absorbs w",
                by=[_signs[0], moved_draw(f=_added, c=-1, u=w, factor=other_factor)],
            )
            .equals(factor * other_factor * noisy(G, B, f)[s], by=swap)
        )

_shape = h * (2 / n)
_short, _long = shares.at(k=h), shares.at(k=h, N=cut)
HIDING = [
    m >= 1,
    *RATIO,
    equal(rho, exp(-rate)),
    rate >= 0,
    n >= 1,
    n <= 2 * h,
    g >= 1,
    N >= 0,
    cut >= h * N + g,
]
_ours, _theirs, _budget = after_noise(h, f), after_noise(h, f, cut), exp(rate * g)
with given(*HIDING):
    _sizes = have("", (_shape >= 1) & (h >= 1) & (h * N >= 0) & (cut <= h * cut))
    with given(within(u, 0, g)):
        _absorbs = have(
            "",
            for_all(i, 0, h * N, _short[i] <= exp(rate * u) * _long[i + u]),
            have(
                "",
                implies(within(a, 0, h * N), _short[a] <= exp(rate * u) * _long[a + u]),
                [_sizes, noise_below_polya(k=h, M=a), noise_is_polya(k=h, N=cut), _moved_up(shape=_shape)],
            ).on(_short[a]),
        )
    with given(nonnegative(f, m - 1), within(d, -g, g)):
        _up, _down = maximum(d, 0), maximum(-d, 0)
        _hidden_shift = (
            chain(_ours[s + d], "The noise of half of the users hides a shift by at most g")
            .at_most(
                exp(rate * _up) * exp(rate * _down) * _theirs[s],
                "their shares sum to draws of shape 1 or more",
                by=[
                    _sizes,
                    noise_nonnegative(k=h),
                    noise_nonnegative(k=h, N=cut),
                    _absorbs(u=_up),
                    _absorbs(u=_down),
                    moved_noise(
                        F=_short,
                        A=h * N,
                        G=_long,
                        B=h * cut,
                        u=_up,
                        w=_down,
                        factor=exp(rate * _up),
                        other_factor=exp(rate * _down),
                    ),
                ],
            )
            .equals(exp(rate * (_up + _down)) * _theirs[s], by=add_exponents)
            .at_most(
                _budget * _theirs[s],
                "the shift is at most g",
                by=[
                    have(
                        "",
                        _theirs[s] >= 0,
                        [_sizes, noise_nonnegative(k=h, N=cut), noisy_nonnegative(F=_long, A=h * cut)],
                    ),
                    have("", _up + _down <= g),
                    exp_monotone(a=rate * (_up + _down), b=rate * g),
                ],
            )
        )

# Now add the rounded inputs, one user at a time. R is any bound on the start, which each user may raise by g.

first, R = integer("first", "k_0"), integer("R")


def _sides(users: Operand, ours: Term = f, theirs: Term = f_other) -> tuple[Term, Term]:
    return after_rounding(users, ours), after_rounding(users, theirs, x_other)


def _near(users: Operand, shift: Operand, last: Term) -> Term:
    one, other = _sides(users)
    return for_all(i, 0, last, one[i + shift] <= factor * other[i])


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
        with given(equal(x[k], x_other[k]), _near(k, d, R - k * g), within(s, 0, R - (k + 1) * g)):
            _same_input = (
                chain(_one_next[s + d])
                .equals(sum_over(a, 0, g, _input[a] * _one[s + d + a]), by=_next_user)
                .at_most(
                    factor * sum_over(a, 0, g, _other_input[a] * _other[s + a]),
                    by=termwise(rounded_nonnegative),
                )
                .equals(factor * _other_next[s], by=_next_user(x=x_other, f=f_other))
            )
    with given(
        first >= 0,
        k >= first,
        for_all(i, first, k - 1, equal(x[i], x_other[i])),
        _near(first, d, R - first * g),
    ):
        _carried = by_induction(
            "Users whose inputs are the same on both sides keep a bound on the ratio",
            k,
            _near(k, d, R - k * g),
            start=first,
            step=[
                have(
                    "",
                    for_all(i, first, k - 1, equal(x[i], x_other[i]))
                    & implies(k > first, for_all(i, first, k - 2, equal(x[i], x_other[i]))),
                )(k=k + 1),
                _same_input,
            ],
        )

_both = {"f": _ours, "f_other": _theirs, "factor": _budget}
_before, _other_before = _sides(j, _ours, _theirs)
_past, _other_past = _sides(j + 1, _ours, _theirs)
_input, _other_input = rounded(g, x[j]), rounded(g, x_other[j])
with given(*HIDING, nonnegative(f, m - 1), *neighbours):
    with given(within(d, -g, g)):
        _at_first = (
            chain(after_rounding(0, _ours)[s + d])
            .equals(_ours[s + d], by=[no_rounding(f=_ours, s=s + d), periodic])
            .at_most(_budget * _theirs[s], by=_hidden_shift)
            .equals(
                _budget * after_rounding(0, _theirs, x_other)[s],
                by=[no_rounding(f=_theirs, x=x_other), periodic],
            )
        )
        with given(s >= 0):
            _until_j = have(
                "So does the noise with the inputs of the users before j",
                _before[s + d] <= _budget * _other_before[s],
                [
                    have(
                        "",
                        substitute(_near(0, d, R), {f: _ours, f_other: _theirs, factor: _budget}),
                        _at_first.on(after_rounding(0, _theirs, x_other)[s]),
                    )(R=s + j * g),
                    have("", for_all(i, 0, j - 1, equal(x[i], x_other[i]))),
                    _carried(**_both, first=0, k=j, R=s + j * g),
                ],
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
                    _budget * sum_over(a, 0, g, _other_input[a] * _other_before[s + a]),
                    by=termwise(rounded_nonnegative, _until_j(s=s + a, d=t - a)),
                )
                .equals(_budget * _other_past[s], by=_next_user(x=x_other, f=_theirs, k=j))
            )
        _user_j = (
            chain(_past[s], "Any two rounded inputs of user j differ by at most g")
            .equals(sum_over(a, 0, g, _input[a] * _before[s + a]), by=_next_user(f=_ours, k=j))
            .at_most(
                _budget * _other_past[s] * sum_over(phi, 0, g, _input[phi]),
                "each value on x, against every value on x′",
                by=termwise(rounded_nonnegative, _whatever(t=a)),
            )
            .equals(_budget * _other_past[s], by=rounded_total(value=x[j]))
        )
    _everyone, _other_everyone = _sides(h, _ours, _theirs)
    hidden_input = (
        chain(
            mean(f[aggregate(h)], h),
            "The mean of any nonnegative function of the sum hardly depends on one input",
        )
        .equals(_everyone[0], by=[_sizes, sum_of_messages])
        .at_most(
            _budget * _other_everyone[0],
            "the later users' inputs are the same",
            by=[
                have(
                    "",
                    substitute(_near(j + 1, d, R), {d: 0, f: _ours, f_other: _theirs, factor: _budget}),
                    _user_j.on(_other_past[s]),
                )(R=h * g - (j + 1) * g),
                have("", for_all(i, j + 1, h - 1, equal(x[i], x_other[i]))),
                _carried(**_both, first=j + 1, k=h, d=0, R=h * g),
            ],
        )
        .equals(
            _budget * mean(f[aggregate(h)], h, x=x_other, N=cut),
            by=[_sizes, sum_of_messages(x=x_other, N=cut)],
        )
    )
