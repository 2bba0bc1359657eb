"""The Pólya distribution, and the proof that its shapes add, which is Vandermonde's identity."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    ln,
    real,
    recursive,
    sequence,
    sum_over,
    telescoping,
    within,
)
from llrcheck.logic.algebra import exp_ln
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.convolution_laws import same_factor
from llrcheck.logic.series import raised
from llrcheck.logic.sums import F, i

from .definitions import RATIO, N, complement, k, point, raised_step, raised_zero, rho

a, b, n, j = real("a"), real("b"), integer("n"), integer("j")

# Γ(k + b)/(k!·Γ(b))·ρ^k·(1 - ρ)^b, by the quotient of each mass and the one before.
at_zero = function("Polya mass at 0", "(1 - #rho)^{#b}", [b, rho], exp(b * ln(complement(rho))))
mass = recursive(
    "Polya mass",
    r"\pi_{#k}(#b, #rho)",
    [b, rho, k],
    Sort.REAL,
    at_zero(b, rho),
    lambda before: before * rho * (b + k - 1) / k,
)
polya = sequence("Polya", r"\mathrm{Polya}(#b, #rho)", [b, rho], k, if_else(k >= 0, mass(b, rho, k), 0))
repeated = recursive(
    "sum of copies",
    "{#F}^{*(#k)}",
    [F, k],
    Sort.REALS,
    point(0),
    lambda before: if_else(equal(k, 1), F, convolution(before, F)),
)


def P(shape: Operand) -> Term:
    return polya(shape, rho)


S = repeated(P(1 / n), n)
IS_GEOMETRIC = equal(S[k], (1 - rho) * raised(rho, k))
_both = convolution(P(a), P(b))
_here, _above = P(a)[i] * P(b)[k - i], P(a)[i] * P(b)[k + 1 - i]

with given(*RATIO):
    _below_one = have("", equal(complement(rho), 1 - rho) & (complement(rho) > 0), complement)
    first_mass = (
        chain(P(b)[0])
        .equals(exp(b * ln(complement(rho))), by=[_below_one, polya, mass.definition(k=0), at_zero])
        .equals(
            exp(b * ln(1 - rho)),
            by=[_below_one, have("", equal(b * ln(complement(rho)), b * ln(1 - rho)), _below_one)],
        )
    )
    with given(k >= 0):
        next_mass = have(
            "Each Pólya mass from the one before",
            equal((k + 1) * P(b)[k + 1], rho * (b + k) * P(b)[k]),
            [
                have("", equal(P(b)[k], mass(b, rho, k)), polya),
                have(
                    "",
                    equal(P(b)[k + 1], mass(b, rho, k) * rho * (b + k) / (k + 1)),
                    [polya, mass.definition(k=k + 1)],
                ),
            ],
        )
        with given(b >= 0):
            polya_nonnegative = by_induction(
                "No Pólya mass is negative", k, P(b)[k] >= 0, base=first_mass, step=next_mass
            )
        shape_zero = by_induction(
            "", k, equal(P(0)[k], if_else(equal(k, 0), 1, 0)), base=first_mass(b=0), step=next_mass(b=0)
        )
        shape_one = by_induction(
            "Shape 1 is geometric",
            k,
            equal(P(1)[k], (1 - rho) * raised(rho, k)),
            base=[first_mass(b=1), exp_ln(a=1 - rho), raised_zero],
            step=[next_mass(b=1), raised_step],
        )

        _telescoped = have(
            "The terms of two neighbouring entries of the convolution telescope",
            equal(
                (k + 1) * sum_over(i, 0, k, _above) - rho * (a + b + k) * sum_over(i, 0, k, _here),
                -(k + 1) * (P(a)[k + 1] * P(b)[0]),
            ),
            telescoping(-i * _above, next_mass(b=a, k=i), next_mass(k=k - i)),
        )
        _recurrence = (
            chain((k + 1) * _both[k + 1], "So the convolution obeys the recurrence of shape a + b")
            .equals((k + 1) * sum_over(i, 0, k + 1, _above), by=convolution_sum)
            .equals(rho * (a + b + k) * sum_over(i, 0, k, _here), "the terms telescope", by=_telescoped)
            .equals(rho * (a + b + k) * _both[k], by=convolution_sum)
        )
    _start = (
        chain(_both[0], "It starts at the same mass as shape a + b")
        .equals(exp(a * ln(1 - rho)) * exp(b * ln(1 - rho)), by=[convolution_sum, first_mass])
        .equals(exp((a + b) * ln(1 - rho)), by=add_exponents)
        .equals(P(a + b)[0], by=first_mass)
    )
    with given(a >= 0, b >= 0, k >= 0):
        shapes_add = by_induction(
            "Pólya shapes add",
            k,
            equal(_both[k], P(a + b)[k]),
            base=_start,
            step=[_recurrence, next_mass(b=a + b)],
        )

    with given(b >= 0, j >= 1):
        _copies = repeated(P(b), j)
        _merged = for_all(i, 0, N, equal(_copies[i], P(j * b)[i]))
        with given(_merged, within(k, 0, N)):
            _one_more = (
                chain(repeated(P(b), j + 1)[k])
                .equals(convolution(_copies, P(b))[k], by=repeated.definition(F=P(b), k=j + 1))
                .equals(convolution(P(j * b), P(b))[k], by=same_factor(F=_copies, G=P(j * b)))
                .equals(P((j + 1) * b)[k], by=shapes_add)
            )
        _all_copies = by_induction(
            "So j copies of shape b make shape j·b",
            j,
            _merged,
            start=1,
            base=repeated.definition(F=P(b), k=1),
            step=_one_more,
        )
    with given(n >= 1, k >= 0):
        geometric = (
            chain(S[k], "The n shares of one sign sum to a geometric draw")
            .equals(P(1)[k], "n copies of shape 1/n", by=_all_copies(j=n, b=1 / n, N=k))
            .equals((1 - rho) * raised(rho, k), by=shape_one)
        )
