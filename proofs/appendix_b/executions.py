"""The executions of the tester in which no count is above K, and the statistics of one.

An execution gives each of d symbols a count in 0..K and an error in -2τ..2τ. That pair is one digit of the
integer ω. By Fact B.7 the counts are independent Poisson variables.
"""

from fractions import Fraction

from llrcheck.logic import (
    Function,
    Operand,
    Sort,
    Term,
    equal,
    for_all,
    function,
    if_else,
    integer,
    sum_over,
    variable,
)
from llrcheck.logic.algebra import lam, quotient, remainder
from llrcheck.logic.probability.poisson import poisson
from llrcheck.logic.probability.tuples import digits, integer_sequence, j, tuples, w
from llrcheck.logic.series import product_over

from .definitions import NOISE, SIZES, N, d, mu4, sigma2, tau, two_draws

p = variable("p", Sort.REALS, samples=((Fraction(1, 2),), (1, 0)))
K = integer("K", samples=(1, 5))

DISTRIBUTION = [for_all(j, 0, d - 1, p[j] >= 0), equal(sum_over(j, 0, d - 1, p[j]), 1)]
UNIFORM = for_all(j, 0, d - 1, equal(p[j], 1 / d))
EXECUTION = [*SIZES, *DISTRIBUTION, *NOISE, K >= 1]

errors_each = 4 * tau + 1
pairs = (K + 1) * errors_each
executions = tuples(pairs, d)

counts = integer_sequence("counts", "c(#w)", [tau, K, w], j, quotient(digits(w, pairs)[j], errors_each))
errors = integer_sequence(
    "errors", r"\eta(#w)", [tau, K, w], j, remainder(digits(w, pairs)[j], errors_each) - 2 * tau
)
count, error = counts.at()[j], errors.at()[j]

joint = product_over(j, 0, d - 1, poisson(N * p[j])[count] * two_draws.at()[error])
mass = function("chance of an execution", r"\Pr[#w]", [p, d, N, lam, tau, K, w], joint)


def expectation(value: Operand) -> Term:
    """The sum of a term in ω over the executions up to the cut, each weighed by its chance."""
    return sum_over(w, 0, executions - 1, mass.at() * value)


def chance(event: Term) -> Term:
    """The chance that the event happens and no count is above the cut."""
    return sum_over(w, 0, executions - 1, if_else(event, mass.at(), 0))


SUMMANDS: dict[Function, Term] = {}


def _statistic(name: str, latex: str, summand: Term) -> Function:
    statistic = function(name, latex, [d, N, tau, K, w], d / N * sum_over(j, 0, d - 1, summand))
    SUMMANDS[statistic] = summand
    return statistic


noisy = _statistic("noisy statistic", "Z'(#w)", (count + error - N / d) ** 2 - (count + error))
plain = _statistic("statistic without noise", "Z(#w)", (count - N / d) ** 2 - count)
cross = _statistic("cross term", "T(#w)", 2 * error * (count - N / d))

# The closed forms of the means and variances.
excess = d * p[j] - 1
distance = function(
    "distance from uniform",
    r"\mathrm{SD}(#p, \mathbf{U})",
    [p, d],
    sum_over(j, 0, d - 1, abs(p[j] - 1 / d)) / 2,
)
divergence = function("chi-squared divergence", r"\chi", [p, d], sum_over(j, 0, d - 1, excess**2) / d)
chi = divergence.at()
plain_variance = function(
    "variance of Z",
    "V_Z",
    [p, d, N],
    sum_over(j, 0, d - 1, 2 * (d * p[j]) ** 2 + 4 * N * p[j] * excess**2),
)
noisy_mean = function("mean of Z'", "E_{Z'}", [p, d, N, lam, tau], N * chi + 2 * d**2 * sigma2 / N)
noisy_variance = function(
    "variance of Z'",
    "V_{Z'}",
    [p, d, N, lam, tau],
    plain_variance.at()
    + 8 * d**2 * sigma2 / N
    + 8 * d * sigma2 * chi
    + 2 * d**3 / N**2 * (mu4 + sigma2**2 + sigma2),
)

WORDS = (
    "Each of d symbols has the mass p[j], and Poisson(N) users draw from them. An execution ω gives symbol "
    "j a count c[j] and an error η[j]. The counts are independent Poisson(N·p[j]) variables, by Fact B.7 "
    "extended to any p, and each error is an independent sum of two truncated discrete Laplace draws. The "
    "sums run over the executions in which no count is above K. The formula holds for every K, so it holds "
    "in the limit, where these sums are expectations and each term in 1/K vanishes."
)
