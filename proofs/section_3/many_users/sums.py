"""F, Φ and Ψ: the sums of k draws from D′, Λ and L, and how they compare."""

from llrcheck.logic import (
    Lemma,
    Operand,
    Step,
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    if_else,
    integer,
    maximum,
    minimum,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import equal_products, z
from llrcheck.logic.convolution import H, convolution, convolution_sum
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.sums import F, G, i

from ..definitions import L, e_lam, t, u
from .order import (
    as_it_stands,
)
from .repeated import (
    ONE_MORE,
    d,
    masses,
    masses_repeat,
    n,
    offsets_add,
    repeated,
    stays_symmetric,
    symmetric,
    top,
    under,
)
from .shapes import (
    END_CHARGE,
    LIGHTER,
    LONG_ENOUGH,
    PEELED,
    VALUES,
    are_masses,
    are_symmetric,
    first_step,
    lighter_under,
)

k, J, v = integer("k"), integer("J"), integer("v")


def copies(shape: Term, more: Operand) -> Term:
    return repeated(shape, shape, more)


def _mixed(shape: Term, swapped: Operand) -> Term:
    """That many draws from the shape, and the rest of k from D′."""
    return repeated(copies(shape, swapped - 1), PEELED, k - swapped)


SUM, PHI, PHI_1, MIXED = copies(PEELED, k - 1), _mixed(LIGHTER, J), _mixed(LIGHTER, 1), _mixed(L, J)
SIZES = [*LONG_ENOUGH, within(J, 1, k)]


def masses_of(*sums: Term, last: Operand = N) -> list[Lemma]:
    """For repeated convolutions of D′, Λ and L."""
    found = [are_masses(N=last)]
    for each in sums:
        first, factor, times = each.args
        inner = masses_of(first, last=last)[1:] if first.data is repeated.symbol else []
        found += [*inner, masses_repeat(F=first, H=factor, n=times, N=last)]
    return found


def _signs(total: Term) -> Step:
    return have(
        "",
        if_else(v < 0, equal(total[v], 0), total[v] >= 0),
        [*masses_of(total, last=abs(v)), masses.definition(F=total, N=abs(v))],
    )


with given(*SIZES):
    sum_signs, phi_signs, _mixed_signs = map(_signs, (SUM, PHI, MIXED))

# Sums of n + 1 draws.
OF_PEELED, OF_LIGHTER = copies(PEELED, n), copies(LIGHTER, n)
NEXT_PEELED, NEXT_LIGHTER = (repeated.definition(F=shape, H=shape, n=n + 1) for shape in (PEELED, LIGHTER))
FIRST_PEELED, FIRST_LIGHTER = (repeated.definition(F=shape, H=shape, n=0) for shape in (PEELED, LIGHTER))


# The steepest rise.
def _same_terms(count: Operand, peeled: Term, lighter: Term) -> list[Lemma]:
    """Equal entries stay equal with their factors. Left to find this, the search for products is slow."""
    return [
        equal_products(e_lam, copies(PEELED, count)[z], e_lam, peeled[z]),
        equal_products(END_CHARGE, repeated(copies(LIGHTER, 0), PEELED, count)[z], END_CHARGE, lighter[z]),
    ]


with given(*LONG_ENOUGH, n >= 0, N >= 0):
    _one_lighter = repeated(copies(LIGHTER, 0), PEELED, n)

    def _steepest(at: Term) -> Term:
        return OF_PEELED[at + 1] <= e_lam * OF_PEELED[at] + END_CHARGE * _one_lighter[at]

    _so_far = for_all(i, -1, N, _steepest(i))
    with given(_so_far, within(z, -1, N)):
        _at_minus_one = have(
            "",
            equal(OF_PEELED[-1], 0) & equal(_one_lighter[-1], 0),
            [
                *masses_of(OF_PEELED, _one_lighter, last=1),
                masses.definition(F=OF_PEELED, N=1),
                masses.definition(F=_one_lighter, N=1),
            ],
        )
        _one_more = (
            chain(convolution(OF_PEELED, PEELED)[z + 1])
            .equals(sum_over(i, 0, z + 1, OF_PEELED[i] * PEELED[z + 1 - i]), by=convolution_sum)
            .at_most(
                e_lam * sum_over(i, 0, z, OF_PEELED[i] * PEELED[z - i])
                + END_CHARGE * sum_over(i, 0, z, _one_lighter[i] * PEELED[z - i]),
                by=termwise(_at_minus_one, have("", PEELED[u] >= 0, VALUES)(u=z + 1 - i), at=i - 1),
            )
            .equals(
                e_lam * convolution(OF_PEELED, PEELED)[z] + END_CHARGE * convolution(_one_lighter, PEELED)[z],
                by=convolution_sum,
            )
        )
        _later = have(
            "",
            substitute(_steepest(z), {n: n + 1}),
            [
                NEXT_PEELED,
                repeated.definition(F=copies(LIGHTER, 0), H=PEELED, n=n + 1),
                as_it_stands(_one_more),
                *_same_terms(n + 1, convolution(OF_PEELED, PEELED), convolution(_one_lighter, PEELED)),
            ],
        )
with given(*LONG_ENOUGH):
    _at_first = have(
        "",
        substitute(_steepest(z), {n: 0}),
        [
            FIRST_PEELED,
            FIRST_LIGHTER,
            repeated.definition(F=copies(LIGHTER, 0), H=PEELED, n=0),
            first_step(u=z),
            *_same_terms(0, PEELED, LIGHTER),
        ],
    )
    with given(n >= 0, N >= 0):
        _every_entry = by_induction(
            "",
            n,
            _so_far,
            base=_at_first.on(substitute(_one_lighter, {n: 0})[z]),
            step=_later.on(substitute(_one_lighter, {n: n + 1})[z]),
        )
with given(*SIZES):
    steepest_rise = have(
        "F rises by at most exp(λ), but for a multiple of Φ with one draw from Λ",
        SUM[v + 1] <= e_lam * SUM[v] + END_CHARGE * PHI_1[v],
        [_every_entry(n=k - 1, N=abs(v)), sum_signs(v=v), sum_signs(v=v + 1), phi_signs(J=1, v=v)],
    )


# Φ lies under the shifts of the sum with L.
def _offset(draws: Operand) -> Term:
    """As much of the offset d as so many draws can take."""
    return maximum(-draws, minimum(2 * draws, d))


_of_L = copies(L, n)
with given(*LONG_ENOUGH, n >= 0, N >= top + abs(d) + 2):
    _share = _offset(n + 2) - _offset(n + 1)
    _swapped_under = by_induction(
        "",
        n,
        under(OF_LIGHTER, _of_L, _offset(n + 1)),
        base=[FIRST_LIGHTER, repeated.definition(F=L, H=L, n=0), lighter_under(d=_offset(1))],
        step=[
            NEXT_LIGHTER,
            repeated.definition(F=L, H=L, n=n + 1),
            *masses_of(OF_LIGHTER, _of_L),
            have("", under(LIGHTER, L, _share), lighter_under(d=_share)),
            offsets_add(F=OF_LIGHTER, G=_of_L, H=LIGHTER, K=L, d=_offset(n + 1), e=_share, N=N, top=top),
        ],
    )
with given(masses(F, N), masses(G, N), masses(H, N), under(F, G, d), N >= top + abs(d), n >= 0):
    _lower, _upper = repeated(F, H, n), repeated(G, H, n)
    _stays_under = by_induction(
        "",
        n,
        under(_lower, _upper, d),
        base=[repeated.definition(n=0), repeated.definition(F=G, n=0)],
        step=[
            ONE_MORE,
            repeated.definition(F=G, n=n + 1),
            masses_repeat(F=F, H=H, n=n, N=N),
            masses_repeat(F=G, H=H, n=n, N=N),
            have("", under(H, H, 0)),
            offsets_add(F=_lower, G=_upper, H=H, K=H, d=d, e=0, N=N, top=top),
        ],
    )

with given(*SIZES):
    with given(within(d, -J, J + 1)):
        _wide, _with_lighter, _with_L = abs(v) + abs(d) + 2, PHI.args[0], MIXED.args[0]
        phi_under = have(
            "Φ[v] is at most the sum with L in place of Λ, at each of v − J, …, v + J + 1",
            PHI[v] <= MIXED[v + d],
            [
                *masses_of(_with_lighter, _with_L, last=_wide),
                _swapped_under(n=J - 1, top=abs(v), N=_wide, d=d),
                _stays_under(
                    F=_with_lighter, G=_with_L, H=PEELED, n=k - J, d=_offset(J), top=abs(v), N=_wide
                ),
                phi_signs(v=v),
                _mixed_signs(v=v + d),
            ],
        )

    _all = abs(v) + k * t
    _lengths = have("", (J * t >= 0) & (J * t <= k * t))
    _symmetric = [
        _lengths,
        are_symmetric(N=_all),
        *masses_of(MIXED.args[0], last=_all),
        stays_symmetric(F=PEELED, H=PEELED, T=t, S=t, n=k - 1, N=_all),
        stays_symmetric(F=L, H=L, T=t, S=t, n=J - 1, N=_all),
        stays_symmetric(F=MIXED.args[0], H=PEELED, T=J * t, S=t, n=k - J, N=_all),
    ]
    mirrored_sums = have(
        "F and the sum with L are symmetric",
        equal(SUM[k * t - v], SUM[v]) & equal(MIXED[k * t - v], MIXED[v]),
        [*_symmetric, *(symmetric.definition(F=each, T=k * t, N=_all) for each in (SUM, MIXED))],
    )
