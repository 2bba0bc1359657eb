"""Whole powers, finite products, and passing to a limit.

The logic has no infinite sum. One of nonnegative terms is at most c if each partial sum is, so a formula
leaves the cut as a free variable.
"""

from .algebra import exp_product, exp_zero
from .binders import for_all, sequence_of, sum_over
from .calculation import Step, by_induction, given, have
from .kernel.terms import Operand, Sort, Term, equal, exp, floor, if_else, implies, maximum, variable, within
from .tactics import function, integer, real, recursive
from .termwise import termwise

F, G, H = (variable(name, Sort.REALS) for name in "FGH")
a, b, i, k, n = map(integer, "abikn")
x, y = real("x"), real("y")

raised = recursive("whole power", r"\left(#x\right)^{#n}", [x, n], Sort.REAL, 1, lambda before: x * before)
factorial = recursive("factorial", "(#n)!", [n], Sort.REAL, 1, lambda before: n * before)

with given(n >= 0):
    _factorial_positive = by_induction("", n, factorial(n) > 0, base=factorial, step=factorial)
    with given(x > 0):
        raised_positive = by_induction("", n, raised(x, n) > 0, base=raised, step=raised)
    with given(x >= 0):
        raised_nonnegative = by_induction("", n, raised(x, n) >= 0, base=raised, step=raised)
    bases_multiply = by_induction(
        "", n, equal(raised(x * y, n), raised(x, n) * raised(y, n)), base=raised, step=raised
    )
    with given(k >= 0):
        exponents_add = by_induction(
            "", n, equal(raised(x, n + k), raised(x, n) * raised(x, k)), base=raised, step=raised
        )
    raised_exp = by_induction(
        "",
        n,
        equal(raised(exp(x), n), exp(n * x)),
        base=[raised, exp_zero],
        step=[raised, exp_product(a=x, b=n * x, c=(n + 1) * x)],
    )
factorial_positive = have("", factorial(n) > 0, [_factorial_positive, factorial])

_counted = recursive(
    "product of n terms",
    r"\mathrm{Product}(#F, #a, #n)",
    [F, a, n],
    Sort.REAL,
    1,
    lambda before: before * F[a + n - 1],
)
product = function("product", r"\prod_{\ell = #a}^{#b} #F[\ell]", [F, a, b], _counted(F, a, b - a + 1))


def product_over(index: Term, low: Operand, high: Operand, body: Operand) -> Term:
    """The product of the body over low ≤ index ≤ high. It is 1 if high < low."""
    return product(sequence_of(index, body), low, high)


with given(b < a):
    product_empty = have("", equal(product(F, a, b), 1), [product, _counted])
with given(a <= b):
    product_last = have("", equal(product(F, a, b), product(F, a, b - 1) * F[b]), [product, _counted])


def _by_factors(claim: Term, hypothesis: Term) -> Step:
    """The claim holds of a range, which may be empty, if the hypothesis holds of each i in it."""
    last = product_last.on(product(F, a, b))
    with given(b >= a - 1, for_all(i, a, b, hypothesis)):
        shorter = have("", for_all(i, a, b - 1, hypothesis))
        return by_induction("", b, claim, start=a - 1, base=product_empty, step=[last, shorter(b=b + 1)])


equal_factors = _by_factors(equal(product(F, a, b), product(G, a, b)), equal(F[i], G[i]))
nonnegative_factors = _by_factors(product(F, a, b) >= 0, F[i] >= 0)
paired_factors = _by_factors(
    equal(product(F, a, b), product(G, a, b) * product(H, a, b)), equal(F[i], G[i] * H[i])
)

with given(within(k, a, b), for_all(i, a, b, F[i] >= 0)):
    _sides = [
        have("", sum_over(i, low, high, F[i]) >= 0, termwise()) for low, high in ((a, k - 1), (k + 1, b))
    ]
    one_term = have("", within(F[k], 0, sum_over(i, a, b, F[i])), _sides)

_a, _b, _c = map(real, "abc")
times = have("", implies(equal(x, y), equal(_c * x, _c * y)))  # for a factor too long for the search to find
limit_cut = function(
    "cut for a limit",
    r"\mathrm{cut}(#a, #b, #c)",
    [_a, _b, _c],
    if_else(_a > _b, maximum(floor(_c / (_a - _b)) + 1, 1), 1),
)
_cut = limit_cut.at()
limit_cut_positive = have("", _cut >= 1, limit_cut)
_overshoots = have("", implies(_a > _b, _c / (_a - _b) < _cut), limit_cut)
# If a ≤ b + c/n for every large n, then a ≤ b: some n is at least the cut.
with given(n >= _cut, _a <= _b + _c / n):
    limit = have("Pass to the limit", _a <= _b, [_overshoots, limit_cut_positive])
