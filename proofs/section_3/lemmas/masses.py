"""The masses of D and L, and the threshold on t."""

from llrcheck.logic import (
    Lemma,
    Operand,
    Term,
    algebra,
    all_of,
    equal,
    exp,
    function,
    if_else,
    lemma,
    ln,
    real,
    within,
)
from llrcheck.logic.algebra import (
    exp_ln,
    exp_monotone,
    exp_product,
    exp_zero,
    lam,
    power,
    power_decreasing,
    power_positive,
    power_product,
    scaled,
)
from llrcheck.logic.sums import at_least, at_most, i, n, total, total_empty, total_step, walk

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

b, c, d, k = real("b"), real("c"), real("d"), real("k")
_weights = weight.at()

Z_positive = lemma(
    "The normaliser is positive",
    SHAPE,
    Z > 0,
    [
        normaliser.unfolded,
        walk(
            [],
            1,
            t + 1,
            -total(_weights, i),
            at_most,
            0,
            [total_step(F=_weights, n=i), weight.unfolded, power_positive.on(power(lam, algebra.a))],
        ),
        total_step(F=_weights, n=0),
        total_empty(F=_weights, n=0),
        weight.unfolded,
        power_positive.on(power(lam, algebra.a)),
    ],
)

# Every mass is a level r^k/Z. Naming levels keeps most steps linear.
level = function("level", "", [t, lam, k], power(lam, k) / Z)


def W(exponent: Operand) -> Term:
    return level.at(k=exponent)


level_positive = lemma("", SHAPE, W(k) > 0, [level.unfolded, Z_positive, power_positive(a=k)])
level_shift = lemma(
    "",
    [*SHAPE, equal(b + c, k)],
    equal(W(k), power(lam, b) * W(c)),
    [level.unfolded, Z_positive, power_product(a=b, b=c, c=k)],
)
power_zero = lemma("", [], equal(power(lam, 0), 1), [power.unfolded, exp_zero])
level_ratio = lemma(
    "",
    [*SHAPE, b + c <= k],
    W(k) <= power(lam, b) * W(c),
    [
        level_shift(b=k - c),
        power_decreasing(a=b, b=k - c),
        level_positive(k=c),
        scaled(W(c), power(lam, k - c), power(lam, b)),
    ],
)
level_decreasing = lemma("", [*SHAPE, c <= k], W(k) <= W(c), [level_ratio(b=0), power_zero])
level_step = lemma(
    "", [*SHAPE, equal(c - 1, k)], equal(W(k), e_lam * W(c)), [level_shift(b=-1), power.definition(a=-1)]
)
level_near = lemma(
    "", [*SHAPE, c - 1 <= k], W(k) <= e_lam * W(c), [level_ratio(b=-1), power.definition(a=-1)]
)
level_product = lemma(
    "",
    [*SHAPE, equal(b + c, k)],
    equal(Z * Z * W(b) * W(c), power(lam, k)),
    [
        lemma("", SHAPE, equal(Z * W(k), power(lam, k)), [level.unfolded, Z_positive]).on(W(k)),
        power_product(a=b, b=c, c=k),
    ],
)


def D_exponent(index: Operand) -> Term:
    return abs(t / 2 - index)


def L_exponent(index: Operand) -> Term:
    return (t + 1) / 2 - abs(t / 2 - index)


D_mass = lemma(
    "The masses of D",
    SHAPE,
    if_else(within(u, 0, t), equal(D[u], W(D_exponent(u))) & (D[u] > 0), equal(D[u], 0)),
    [laplace.unfolded, weight.unfolded, Z_positive, level.unfolded, level_positive.on(W(k))],
)
L_mass = lemma(
    "The masses of L, for odd t",
    SHAPE,
    if_else(within(u, 0, t), equal(L[u], W(L_exponent(u))) & (L[u] > 0), equal(L[u], 0)),
    [mirrored.unfolded, D_mass.on(D[u])],
)
MASSES = [D_mass.on(D[u]), L_mass.on(L[u])]

NONNEGATIVE: dict[Term, Lemma] = {F: at_least.prove("", SHAPE, at_least(F, 0, n), MASSES) for F in (D, L)}

symmetry = lemma("D and L are symmetric", SHAPE, equal(D[t - u], D[u]) & equal(L[t - u], L[u]), MASSES)
neighbours = lemma(
    "Neighbouring masses of D are within a factor exp(λ)",
    [*SHAPE, within(u, 1, t)],
    (D[u] <= e_lam * D[u - 1]) & (D[u - 1] <= e_lam * D[u]),
    [
        *MASSES,
        level_near(k=D_exponent(u), c=D_exponent(u - 1)),
        level_near(c=D_exponent(u), k=D_exponent(u - 1)),
    ],
)
off_centre = lemma("", SHAPE, (2 * u <= t - 1) | (2 * u >= t + 1))
least_mass = lemma(
    "No mass of D or L is below D[0]",
    [*SHAPE, within(u, 0, t)],
    (D[0] <= D[u]) & (D[0] <= L[u]),
    [
        *MASSES,
        off_centre,
        level_decreasing(k=t / 2, c=D_exponent(u)),
        level_decreasing(k=t / 2, c=L_exponent(u)),
    ],
)
tail_ratio = lemma(
    "Towards the ends, D is far below L",
    SHAPE,
    D[u] <= power(lam, (t - 1) / 2 - 2 * u) * L[u],
    [*MASSES, level_ratio(k=D_exponent(u), b=(t - 1) / 2 - 2 * u, c=L_exponent(u))],
)
end_ratio = lemma(
    "At the ends, D is ρ times L",
    SHAPE,
    all_of(equal(D[0], rho * L[0]), equal(L[t], L[0]), rho > 0),
    [*MASSES, level_shift(k=t / 2, b=(t - 1) / 2, c=HALF), power_positive(a=(t - 1) / 2)],
)

_unrolled = lemma(
    "",
    [lam > 0, X > 0, t >= least_length(lam, X)],
    lam * t >= 3 * lam + 4 + 2 * ln(X),
    [least_length.unfolded],
)
_sum = ln(X) - lam * k
threshold = lemma(
    "What the threshold on t gives",
    [lam > 0, X > 0, t >= least_length(lam, X), lam * k - d >= lam * (t - 3) / 2 - 2],
    X * power(lam, k) * exp(d) <= 1,
    [
        _unrolled,
        lemma(
            "",
            [X > 0],
            equal(X * power(lam, k), exp(_sum)),
            [power.unfolded, exp_ln(a=X), exp_product(a=ln(X), b=-lam * k, c=_sum)],
        ),
        exp_product(a=_sum, b=d, c=_sum + d),
        exp_monotone(a=_sum + d, b=0),
        exp_zero,
    ],
)
_gap = power(lam, (t - 1) / 2 - 2 * u)
thin_tail = lemma(
    "Within 1/λ of an end, L outweighs D by the factor X in the threshold",
    [*SHAPE, X > 0, t >= least_length(lam, X), lam * u <= 1],
    X * D[u] <= L[u],
    [
        lemma(
            "",
            [lam > 0, X > 0, t >= least_length(lam, X), lam * u <= 1],
            X * _gap <= 1,
            [threshold(k=(t - 1) / 2 - 2 * u, d=0), exp_zero],
        ),
        tail_ratio,
        scaled(X, D[u], _gap * L[u]),
        scaled(L[u], X * _gap, 1),
        L_mass,
    ],
)
