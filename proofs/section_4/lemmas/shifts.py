"""The noise of half of the users hides any shift of at most g."""

from llrcheck.logic import (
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
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import exp_monotone, m, remainder
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, G, i

from ...section_2.definitions import RATIO, N, rate, rho
from ...section_2.polya import P, next_mass, polya_nonnegative
from ..definitions import g, n, s
from ..protocol import (
    A,
    B,
    a,
    cut,
    h,
)
from .draws import (
    AFTER,
    after,
    c,
    d,
    f,
    factor,
    mean_nonnegative,
    noisy,
    noisy_nonnegative,
    residue,
    swap,
)
from .totals import (
    after_noise,
    noise_below_polya,
    noise_is_polya,
    noise_nonnegative,
    shape,
    shares,
)

u, w = integer("u"), integer("w")

with given(*RATIO, shape >= 1, a >= 0):
    _falls_slowly = have(
        "From shape 1 on, each Pólya mass is at least ρ times the one before",
        rho * P(shape)[a] <= P(shape)[a + 1],
        [next_mass(b=shape, k=a), polya_nonnegative(b=shape, k=a)],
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
OURS, THEIRS, BUDGET = after_noise(h, f), after_noise(h, f, cut), exp(rate * g)
with given(*HIDING):
    sizes = have("", (_shape >= 1) & (h >= 1) & (h * N >= 0) & (cut <= h * cut))
    with given(within(u, 0, g)):
        _absorbs = have(
            "",
            for_all(i, 0, h * N, _short[i] <= exp(rate * u) * _long[i + u]),
            have(
                "",
                implies(within(a, 0, h * N), _short[a] <= exp(rate * u) * _long[a + u]),
                [sizes, noise_below_polya(k=h, M=a), noise_is_polya(k=h, N=cut), _moved_up(shape=_shape)],
            ).on(_short[a]),
        )
    with given(nonnegative(f, m - 1), within(d, -g, g)):
        _up, _down = maximum(d, 0), maximum(-d, 0)
        hidden_shift = (
            chain(OURS[s + d], "The noise of half of the users hides a shift by at most g")
            .at_most(
                exp(rate * _up) * exp(rate * _down) * THEIRS[s],
                "their shares sum to draws of shape 1 or more",
                by=[
                    sizes,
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
            .equals(exp(rate * (_up + _down)) * THEIRS[s], by=add_exponents)
            .at_most(
                BUDGET * THEIRS[s],
                "the shift is at most g",
                by=[
                    have(
                        "",
                        THEIRS[s] >= 0,
                        [sizes, noise_nonnegative(k=h, N=cut), noisy_nonnegative(F=_long, A=h * cut)],
                    ),
                    have("", _up + _down <= g),
                    exp_monotone(a=rate * (_up + _down), b=rate * g),
                ],
            )
        )
