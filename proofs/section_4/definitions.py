"""The parameters and the analyzer of the sum protocol. The paper's λ is ρ here, as in Section 2."""

from fractions import Fraction
from typing import Any

from llrcheck.logic import Operand, Term, exp, function, if_else, integer, ln, real, within
from llrcheck.logic.algebra import m, remainder
from llrcheck.protocols import SumAnalysis, analyze_sum

from ..section_2.definitions import eps

n, g, tau = integer("n"), integer("g"), integer("tau", samples=(1, 3, 20))
q, r = real("q", samples=(Fraction(1, 2),)), real("r", samples=(1, 3))
eps_hat = real("eps_hat", r"\hat{\varepsilon}", (Fraction(1, 25),))
q_hat = real("q_hat", r"\hat{q}", (Fraction(1, 2), 1))
s, eta, y = integer("s"), integer("eta", r"\eta"), integer("y")

log_term = ln(2 / q)
ratio = exp(-(eps / g))
CHANCE = [q > 0, q < 1]
TARGET = [eps > 0, eps < 1, *CHANCE, g >= 1]
LONG_ENOUGH = tau >= g / eps * log_term
# g is at least ε√n, and the radius r is at least √(ln(2/q))/ε.
FINE_ENOUGH = [g**2 >= eps**2 * n, (eps * r) ** 2 >= log_term]
NOTATION = {ratio: r"\rho"}

analyzer = function(
    "decode", r"\mathrm{decode}_{#m}(#y)", [n, g, tau, m, y], if_else(y > n * g + 2 * tau, y - m, y)
)
# The rounded inputs sum to s, and the noise η is not too large.
IN_RANGE = [n >= 1, g >= 1, tau >= 1, within(s, 0, n * g), within(eta, -2 * tau, 2 * tau)]


def decoded(modulus: Operand) -> Term:
    """Algorithm 2 before it divides by g, on the noisy sum."""
    return analyzer(n, g, tau, modulus, remainder(s + eta, modulus))


def errors(users: int, level: Fraction, failure: Fraction, **options: Any) -> SumAnalysis:
    """For its parameters and its error, which `honest` does not affect. Half is the quickest to analyze."""
    return analyze_sum(users, eps=level, q=failure, honest=max(users // 2, 1), digits=8, **options)
