"""The two ratios that a point bounds are monotone: the rise of F falls, and F/Φ rises."""

from llrcheck.logic import (
    by_induction,
    chain,
    equal,
    given,
    have,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import j, z
from llrcheck.logic.convolution import H, convolution, convolution_commutes, convolution_sum
from llrcheck.logic.convolution_laws import N, one_term, swap
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import F, i

from .order import (
    a,
    ahead,
    ahead_at,
    ahead_repeats,
    ahead_same,
    ahead_through,
    b,
    delayed,
    log_concave,
    stays_ahead,
)
from .repeated import (
    masses,
    masses_convolve,
    n,
    repeated,
)
from .shapes import (
    LIGHTER,
    LONG_ENOUGH,
    PEELED,
    VALUES,
    are_masses,
    lighter_concave,
    peeled_ahead,
    peeled_concave,
)
from .sums import (
    FIRST_LIGHTER,
    FIRST_PEELED,
    NEXT_LIGHTER,
    NEXT_PEELED,
    OF_LIGHTER,
    OF_PEELED,
    PHI,
    SIZES,
    SUM,
    J,
    copies,
    k,
    masses_of,
)

# F is log-concave.
with given(masses(F, N), within(z, 0, N), N >= 1):
    _delay_commutes = (
        chain(convolution(delayed(F, 1), H)[z])
        .equals(sum_over(i, 0, z, delayed(F, 1)[i] * H[z - i]), by=convolution_sum)
        .equals(sum_over(i, 0, z - 1, F[i] * H[z - 1 - i]), by=termwise(delayed, masses, at=i - 1))
        .equals(delayed(convolution(F, H), 1)[z], by=[delayed, convolution_sum])
    )
with given(masses(F, N), masses(H, N), log_concave(H, N), ahead(delayed(F, 1), F, N), N >= 1):
    _FH, _late = convolution(F, H), convolution(delayed(F, 1), H)
    _still_concave = have(
        "",
        ahead(delayed(_FH, 1), _FH, N),
        [
            stays_ahead(F=delayed(F, 1), G=F, H=H),
            ahead_same(F=_late, G=_FH, H=delayed(_FH, 1)),
            _delay_commutes(F=F, H=H, N=N),
        ],
    )
with given(*LONG_ENOUGH, N >= 1):
    _one_draw = have(
        "", ahead(delayed(PEELED, 1), PEELED, N), [peeled_concave, log_concave.definition(H=PEELED)]
    )
with given(*LONG_ENOUGH, N >= 1, n >= 0):
    _concave = by_induction(
        "Sums of draws from D′ are log-concave",
        n,
        ahead(delayed(OF_PEELED, 1), OF_PEELED, N),
        base=[FIRST_PEELED, _one_draw],
        step=[NEXT_PEELED, *masses_of(OF_PEELED), peeled_concave, _still_concave(F=OF_PEELED, H=PEELED)],
    )

# F/Φ rises.
_swapped = convolution(OF_LIGHTER, PEELED)
with given(*LONG_ENOUGH, n >= 0):
    _base, _further = convolution(PEELED, LIGHTER), convolution(_swapped, LIGHTER)
    _QL = convolution(OF_LIGHTER, LIGHTER)
    _one_swap = by_induction(
        "A draw from D′ in place of one from Λ moves a sum ahead",
        n,
        ahead(_swapped, _QL, N),
        base=[
            FIRST_LIGHTER,
            are_masses,
            lighter_concave,
            peeled_ahead,
            stays_ahead(F=PEELED, G=LIGHTER, H=LIGHTER),
            ahead_same(F=_base, G=convolution(LIGHTER, LIGHTER), H=convolution(LIGHTER, PEELED)),
            convolution_commutes(F=PEELED, G=LIGHTER),
        ],
        step=[
            NEXT_LIGHTER,
            are_masses,
            lighter_concave,
            stays_ahead(F=_swapped, G=_QL, H=LIGHTER),
            ahead_same(F=_further, G=convolution(_QL, LIGHTER), H=convolution(_QL, PEELED)),
            swap(F=OF_LIGHTER, G=PEELED, H=LIGHTER),
        ],
    )
with given(masses(F, N), masses(H, N), a >= 0, b >= 0, a + b <= N, F[a] > 0, H[b] > 0):
    _has_mass = have(
        "",
        convolution(F, H)[a + b] > 0,
        [have("", nonnegative(F, a + b) & nonnegative(H, a + b), masses), one_term(F=F, G=H, z=a + b, j=a)],
    )
with given(*LONG_ENOUGH):
    _starts = have("", (LIGHTER[1] > 0) & (PEELED[2] > 0), VALUES)
with given(*LONG_ENOUGH, n >= 0, N >= n + 2):
    _first_mass = by_induction(
        "",
        n,
        OF_LIGHTER[n + 1] > 0,
        base=[FIRST_LIGHTER, _starts],
        step=[
            NEXT_LIGHTER,
            _starts,
            *masses_of(OF_LIGHTER),
            _has_mass(F=OF_LIGHTER, H=LIGHTER, a=n + 1, b=1, N=N),
        ],
    )
    _all_swaps = by_induction(
        "A sum of draws from D′ is ahead of a sum of as many from Λ",
        n,
        ahead(OF_PEELED, OF_LIGHTER, N),
        base=[FIRST_PEELED, FIRST_LIGHTER, peeled_ahead],
        step=[
            NEXT_PEELED,
            NEXT_LIGHTER,
            *masses_of(OF_PEELED, OF_LIGHTER),
            peeled_concave,
            _starts,
            _first_mass,
            _one_swap,
            *(
                masses_convolve(F=one, H=other, N=N)
                for one, other in ((OF_PEELED, PEELED), (OF_LIGHTER, PEELED), (OF_LIGHTER, LIGHTER))
            ),
            _has_mass(F=OF_LIGHTER, H=PEELED, a=n + 1, b=2, N=N),
            stays_ahead(F=OF_PEELED, G=OF_LIGHTER, H=PEELED),
            ahead_through(F=convolution(OF_PEELED, PEELED), G=_swapped, H=_QL, s=n + 3),
        ],
    )
with given(j >= 0, n >= 0):
    _in_two_goes = by_induction(
        "",
        n,
        equal(repeated(repeated(F, H, j), H, n), repeated(F, H, j + n)),
        base=repeated.definition(F=repeated(F, H, j), n=0),
        step=[repeated.definition(F=repeated(F, H, j), n=n + 1), repeated.definition(n=j + n + 1)],
    )

with given(*SIZES, within(a, 0, b)):
    _window = b + J + 1
    rise_falls = have(
        "F[v + 1]/F[v] falls as v rises",
        SUM[a] * SUM[b + 1] <= SUM[b] * SUM[a + 1],
        [_concave(n=k - 1, N=_window), ahead_at(delayed(SUM, 1), SUM, a + 1, b + 1, _window), delayed],
    )
    weight_rises = have(
        "F[v]/Φ[v] rises with v",
        SUM[a] * PHI[b] <= SUM[b] * PHI[a],
        [
            _all_swaps(n=J - 1, N=_window),
            are_masses(N=_window),
            peeled_concave(N=_window),
            ahead_repeats(F=copies(PEELED, J - 1), G=copies(LIGHTER, J - 1), H=PEELED, n=k - J, N=_window),
            _in_two_goes(F=PEELED, H=PEELED, j=J - 1, n=k - J),
            ahead_at(SUM, PHI, a, b, _window),
        ],
    )
