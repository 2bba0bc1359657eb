"""The discrete Laplace distribution, as the kernel knows it. Section 4 uses it too."""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Term,
    by_induction,
    equal,
    exp,
    function,
    given,
    have,
    if_else,
    integer,
    real,
    sequence,
    sum_over,
    within,
)
from llrcheck.logic.algebra import exp_product, exp_tangent
from llrcheck.logic.series import raised, raised_exp, raised_positive

rho, eps, rate = real("rho", samples=(Fraction(1, 2),)), real("eps"), real("rate", r"\lambda")
k, v, N = integer("k"), integer("v"), integer("N", samples=(1, 0, 2, 12))
RATIO = [rho > 0, rho < 1]


def fractions(text: str) -> list[Fraction]:
    return [Fraction(number) for number in text.split()]


RATIOS = fractions("1/1000 1/2 999/1000")

# It has a name so that the check of domains can be told that it is positive.
complement = function("complement", "", [rho], 1 - rho)
point = sequence("point mass", r"\mathbf{1}_{#v}", [v], k, if_else(equal(k, v), 1, 0))
laplace = sequence("DLap", r"\mathrm{DLap}(#rho)", [rho], v, (1 - rho) / (1 + rho) * raised(rho, abs(v)))
DLap = laplace.at()


def central(ratio: Operand, radius: Term) -> Term:
    """The chance that a draw is at most the radius in size."""
    return sum_over(v, -radius, radius, laplace(ratio)[v])


with given(k >= 0):
    raised_step = have("", equal(raised(rho, k + 1), rho * raised(rho, k)), raised.definition(x=rho, n=k + 1))
    raised_ratio = have("", equal(raised(exp(-rate), k), exp(-rate * k)), raised_exp(x=-rate, n=k))
raised_zero = have("", equal(raised(rho, 0), 1), raised)

with given(rate > 0):
    ratio_in_range = have(
        "A positive rate gives a ratio between 0 and 1",
        (exp(-rate) > 0) & (exp(-rate) < 1) & (complement(exp(-rate)) > 0),
        [complement, exp_tangent(a=rate), exp_product(a=rate, b=-rate, c=0)],
    )

with given(*RATIO):
    laplace_cleared = have("", equal((1 + rho) * DLap[v], (1 - rho) * raised(rho, abs(v))), laplace)
    laplace_positive = have("", DLap[v] > 0, [laplace_cleared, raised_positive])
    with given(k >= 0):
        laplace_sides = have(
            "",
            equal((1 + rho) * DLap[k], (1 - rho) * raised(rho, k))
            & equal((1 + rho) * DLap[-k], (1 - rho) * raised(rho, k)),
            laplace_cleared,
        )
        _falls = have("", rho * (1 + (k + 1) * (1 - rho)) <= 1 + k * (1 - rho))
        bernoulli = by_induction(
            "Bernoulli's inequality",
            k,
            raised(rho, k) * (1 + k * (1 - rho)) <= 1,
            base=raised_zero,
            step=[raised_step, raised_positive, _falls],
        )
    with given(N >= 0):
        central_cleared = by_induction(
            "Each wider radius takes one more term from each of two geometric runs",
            N,
            equal((1 + rho) * (1 - central(rho, N)), 2 * raised(rho, N + 1)),
            base=[laplace_sides(k=0), raised_step(k=0), raised_zero],
            step=[laplace_sides(k=N + 1), raised_step(k=N + 1)],
        )

tau, e = integer("tau"), integer("e")
weights = function("weights", "W_{#tau}(#rho)", [rho, tau], sum_over(v, -tau, tau, raised(rho, abs(v))))
truncated = sequence(
    "truncated DLap",
    r"\mathrm{DLap}_{#tau}(#rho)",
    [rho, tau],
    v,
    if_else(within(v, -tau, tau), raised(rho, abs(v)) / weights.at(), 0),
)
two_draws = sequence(
    "two draws",
    r"\mathrm{DLap}^{*2}_{#tau}(#rho)",
    [rho, tau],
    e,
    sum_over(v, -tau, tau, truncated.at()[v] * truncated.at()[e - v]),
)
