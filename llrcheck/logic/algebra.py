"""Lemmas on order, on exp and on division with remainder, proved from the ledger."""

from fractions import Fraction

from .kernel.rules import LEDGER
from .kernel.terms import Operand, all_of, equal, exp, if_else, implies, ln, within
from .tactics import Lemma, function, integer, lemma, real

a, b, c, lam = real("a"), real("b"), real("c"), real("lam", r"\lambda")

_scaling = lemma("", [c >= 0, a <= b], c * a <= c * b)


def scaled(factor: Operand, smaller: Operand, larger: Operand) -> Lemma:
    """Multiply an inequality by a nonnegative factor. Given this, the solver need only add."""
    return _scaling(c=factor, a=smaller, b=larger)


_d = real("d")
_products = lemma("", [equal(a, c), equal(b, _d)], equal(a * b, c * _d))


def equal_products(one: Operand, other: Operand, same_one: Operand, same_other: Operand) -> Lemma:
    """Equal factors give equal products."""
    return _products(a=one, b=other, c=same_one, d=same_other)


_quotient_times = lemma("", [~equal(b, 0)], equal(b * (a / b), a))
by_reciprocal = lemma(
    "",
    [~equal(b, 0)],
    equal(a / b, a * (1 / b)),
    [
        equal_products(a / b, b * (1 / b), a / b, 1),
        equal_products(1 / b, b * (a / b), 1 / b, a),
        _quotient_times,
        _quotient_times(a=1),
    ],
)
positive_product = lemma("", [a > 0, b > 0], a * b > 0)
positive_quotient = lemma(
    "",
    [a > 0, b > 0],
    a / b > 0,
    [_quotient_times, scaled(b, a / b, 0)],
)

exp_sum, exp_tangent, exp_ln = (Lemma(lambda axiom=axiom: axiom) for axiom in LEDGER)  # type: ignore[misc]

exp_product = lemma("", [equal(a + b, c)], equal(exp(a) * exp(b), exp(c)), [exp_sum(a=a, b=b)])
exp_zero = lemma("exp(0) is 1", [], equal(exp(0), 1), [exp_product(a=0, b=0, c=0), exp_tangent(a=0)])
exp_positive = lemma(
    "exp is positive", [], exp(a) > 0, [exp_product(b=-a, c=0), exp_zero, exp_tangent(a=a), exp_tangent(a=-a)]
)
exp_monotone = lemma(
    "exp is increasing",
    [a <= b],
    exp(a) <= exp(b),
    [exp_product(b=b - a, c=b), exp_tangent(a=b - a), exp_positive, scaled(exp(a), 1, exp(b - a))],
)

ln_monotone = lemma(
    "ln is increasing",
    [a > 0, a <= b],
    ln(a) <= ln(b),
    [exp_ln(a=a), exp_ln(a=b), exp_product(a=ln(b), b=ln(a) - ln(b), c=ln(a)), exp_tangent(a=ln(a) - ln(b))],
)

_sixth, _eighth = Fraction(1, 6), Fraction(1, 8)
e_at_most_three = lemma(
    "e is at most 3, since exp(-1/6) is at least 5/6",
    [],
    exp(1) <= 3,
    [
        lemma(
            "",
            [],
            exp(_sixth) <= Fraction(6, 5),
            [exp_product(a=_sixth, b=-_sixth, c=0), exp_zero, exp_tangent(a=-_sixth)],
        ),
        *(exp_product(a=_sixth, b=k * _sixth, c=(k + 1) * _sixth) for k in range(1, 6)),
        *(exp_positive(a=k * _sixth) for k in range(1, 6)),
    ],
)
e_squared_is_large = lemma(
    "exp(2) is at least 25/4, since exp(1/8) is at least 9/8",
    [],
    exp(2) >= Fraction(25, 4),
    [
        exp_tangent(a=_eighth),
        *(exp_product(a=k * _eighth, b=k * _eighth, c=2 * k * _eighth) for k in (1, 2, 4, 8)),
    ],
)

# r^a for r = e^-λ. Naming it keeps exponents linear, which the solver needs.
power = function("power", "r^{#a}", [lam, a], exp(-lam * a))
power_positive = lemma(
    "Powers of r are positive", [], power(lam, a) > 0, [power.unfolded, exp_positive(a=-lam * a)]
)
power_product = lemma(
    "Exponents of r add",
    [equal(a + b, c)],
    equal(power(lam, a) * power(lam, b), power(lam, c)),
    [power.unfolded, exp_product(a=-lam * a, b=-lam * b, c=-lam * c)],
)
power_decreasing = lemma(
    "Powers of r decrease",
    [lam >= 0, a <= b],
    power(lam, b) <= power(lam, a),
    [power.unfolded, exp_monotone(a=-lam * b, b=-lam * a), scaled(lam, a, b)],
)

# Division by a variable. Named, so that the solver sees only the linear facts below.
m, z, j, v, r = integer("m"), integer("z"), integer("j"), integer("v", "j"), integer("r", "b")
quotient = function("quotient", r"\left\lfloor \frac{#z}{#m} \right\rfloor", [z, m], z // m)
remainder = function("remainder", r"\mathrm{mod}(#z, #m)", [z, m], z % m)

division = lemma(
    "Division with remainder",
    [m >= 1],
    equal(z, remainder(z, m) + quotient(z, m) * m) & within(remainder(z, m), 0, m - 1),
    [quotient.unfolded, remainder.unfolded],
)
division_unique = lemma(
    "Quotient and remainder are unique",
    [m >= 1, within(r, 0, m - 1), equal(z, r + v * m)],
    equal(quotient(z, m), v) & equal(remainder(z, m), r),
    [division, scaled(m, v + 1, quotient(z, m)), scaled(m, quotient(z, m) + 1, v)],
)
_q, _r = quotient(z, m), remainder(z, m)
division_range = lemma(
    "Signs and ranges in a division",
    [m >= 1],
    all_of(
        within(_r, 0, m - 1),
        equal(z >= 0, _q >= 0),
        implies(within(z, 0, m - 1), equal(_q, 0) & equal(_r, z)),
    ),
    [division, scaled(m, 0, _q), scaled(m, _q, -1), scaled(m, 1, _q)],
)
division_successor = lemma(
    "Dividing the next integer",
    [m >= 1],
    if_else(
        _r < m - 1,
        equal(quotient(z + 1, m), _q) & equal(remainder(z + 1, m), _r + 1),
        equal(quotient(z + 1, m), _q + 1) & equal(remainder(z + 1, m), 0),
    ),
    [division, division_unique(z=z + 1, v=_q, r=_r + 1), division_unique(z=z + 1, v=_q + 1, r=0)],
)
_dq, _dr = _q - quotient(j, m), _r - remainder(j, m)
division_difference = lemma(
    "Dividing a difference",
    [m >= 1],
    if_else(
        _dr >= 0,
        equal(quotient(z - j, m), _dq) & equal(remainder(z - j, m), _dr),
        equal(quotient(z - j, m), _dq - 1) & equal(remainder(z - j, m), _dr + m),
    ),
    [
        division,
        division(z=j),
        division_unique(z=z - j, v=_dq, r=_dr),
        division_unique(z=z - j, v=_dq - 1, r=_dr + m),
    ],
)
