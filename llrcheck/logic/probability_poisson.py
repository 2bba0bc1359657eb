"""The Poisson distribution: its masses sum to 1, and its moments."""

from .kernel.terms import exp, if_else
from .series import factorial, raised
from .tactics import integer, real, sequence

mu, k = real("mu", r"\mu"), integer("k")

poisson = sequence(
    "Poisson masses",
    r"\mathrm{Pois}(#mu)",
    [mu],
    k,
    if_else(k >= 0, exp(-mu) * raised(mu, k) / factorial(k), 0),
)
