"""The masses of D and L, and the threshold on t."""

from llrcheck.logic import (
    Operand,
    Term,
    add_exponents,
    chain,
    equal,
    exp,
    function,
    given,
    have,
    if_else,
    ln,
    real,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import (
    exp_ln,
    exp_monotone,
    lam,
    power,
    power_decreasing,
    power_positive,
    power_product,
)
from llrcheck.logic.sums import total_is_sum

from ..definitions import (
    HALF,
    SHAPE,
    D,
    L,
    X,
    Z,
    e_lam,
    laplace,
    least_length,
    mirrored,
    normaliser,
    rho,
    t,
    u,
    weight,
)

b, c, k, Y = real("b"), real("c"), real("k"), real("Y")

# Every mass is a level r^k/Z. Naming levels keeps most steps linear.
level = function("level", "", [t, lam, k], power(lam, k) / Z)


def W(exponent: Operand) -> Term:
    return level.at(k=exponent)


def D_exponent(index: Operand) -> Term:
    return abs(t / 2 - index)


def L_exponent(index: Operand) -> Term:
    return (t + 1) / 2 - abs(t / 2 - index)


with given(*SHAPE):
    Z_positive = (
        chain(Z)
        .equals(sum_over(u, 0, t, weight.at()[u]), by=[normaliser, total_is_sum])
        .at_least(sum_over(u, 0, 0, weight.at()[u]), by=termwise(weight, power_positive))
        .more_than(0, by=[weight, power_positive])
    )
    _level = have("", equal(Z * W(k), power(lam, k)), [level, Z_positive])
    level_positive = have("", W(k) > 0, [_level, Z_positive, power_positive])
    with given(equal(b + c, k)):
        _exponents = [_level, Z_positive, power_product(a=b, b=c, c=k)]
        level_shift = have("", equal(W(k), power(lam, b) * W(c)), _exponents)
        level_product = have("", equal(Z * Z * W(b) * W(c), power(lam, k)), _exponents)
    with given(b + c <= k):
        level_ratio = (
            chain(W(k))
            .equals(power(lam, k - c) * W(c), by=level_shift(b=k - c))
            .at_most(power(lam, b) * W(c), by=[power_decreasing(a=b, b=k - c), level_positive])
        )

    with given(c <= k):
        _falls = have("", W(k) <= W(c), [level_ratio(b=0), power.definition(a=0)])

    _positive = [Z_positive, level_positive]
    D_mass = have(
        "The masses of D",
        if_else(within(u, 0, t), equal(D[u], W(D_exponent(u))) & (D[u] > 0), equal(D[u], 0)),
        [laplace, weight, level, *_positive],
    )
    L_mass = have(
        "The masses of L, for odd t",
        if_else(within(u, 0, t), equal(L[u], W(L_exponent(u))) & (L[u] > 0), equal(L[u], 0)),
        [mirrored, D_mass.on(D[u])],
    )
    MASSES = [D_mass.on(D[u]), L_mass.on(L[u])]
    # All that most steps need to know of the two.
    SIGNS = [
        have(
            f"{name} is positive on 0..t, and zero elsewhere",
            if_else(within(u, 0, t), F[u] > 0, equal(F[u], 0)),
            MASSES,
        ).on(F[u])
        for name, F in (("D", D), ("L", L))
    ]
    symmetry = have("D and L are symmetric", equal(D[t - u], D[u]) & equal(L[t - u], L[u]), MASSES)
    _first = (
        chain(D[0])
        .equals(W(t / 2), by=D_mass)
        .equals(rho * W(HALF), by=level_shift(b=(t - 1) / 2, c=HALF))
        .equals(rho * L[0], by=have("", equal(L[0], W(HALF)), L_mass))
    )
    end_ratio = have(
        "At both ends, D is ρ times L",
        equal(D[0], rho * L[0]) & equal(D[t], D[0]) & equal(L[t], L[0]) & (rho > 0),
        [_first, symmetry(u=0), power_positive],
    )

    with given(within(u, 1, t)):
        neighbours = have(
            "Neighbouring masses of D are within a factor exp(λ)",
            (D[u] <= e_lam * D[u - 1]) & (D[u - 1] <= e_lam * D[u]),
            [*MASSES, level_ratio(b=-1), power.definition(a=-1)],
            "their distances from t/2 differ by at most 1",
        )
    with given(within(u, 0, t)):
        least_mass = have(
            "No mass of D or L is below D[0]",
            (D[0] <= D[u]) & (D[0] <= L[u]),
            [*MASSES, _falls(k=t / 2), have("", (2 * u <= t - 1) | (2 * u >= t + 1))],
            "no exponent of r is above t/2",
        )
    with given(lam * u <= 1):
        _gap = (t - 1) / 2 - 2 * u
        thin_tail = (
            chain(D[u], "Within 1/λ of the lower end, D is far below L")
            .at_most(
                power(lam, _gap) * L[u],
                "compare their exponents",
                [*MASSES, level_ratio(k=D_exponent(u), b=_gap, c=L_exponent(u))],
            )
            .equals(exp(-lam * _gap) * L[u], by=power)
            .at_most(exp(2 - lam * (t - 1) / 2) * L[u], "λu is at most 1", [exp_monotone, *SIGNS])
            .equals(exp(2) * exp(-lam * ((t - 1) / 2)) * L[u], by=add_exponents)
            .equals(exp(2) * rho * L[u], by=power)
        )

with given(lam > 0, X > 0, Y > 0, t >= least_length(lam, X / Y)):
    _ratio = have("", (X / Y > 0) & equal(Y * exp(ln(X / Y)), X), exp_ln(a=X / Y))
    _long = have("", ln(X / Y) + 2 <= lam * (t - 1) / 2, [least_length, _ratio])
    threshold = (
        chain(X * exp(2) * rho, "Past the threshold for X/Y, ρ is at most exp(−2)·Y/X")
        .equals(Y * exp(ln(X / Y)) * exp(2) * exp(-lam * ((t - 1) / 2)), by=[_ratio, power])
        .equals(Y * exp(ln(X / Y) + 2 - lam * (t - 1) / 2), by=[add_exponents, _ratio])
        .at_most(Y * exp(0), "t is past the threshold", [_long, exp_monotone, _ratio])
        .equals(Y)
    )
