"""The rounding error in Theorem 4.1: the Chernoff step as it is written, and as it is meant."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement, grid

from ..section_2.definitions import fractions
from .definitions import CHANCE, g, log_term, n, q
from .lemmas import rounding
from .lemmas.rounding import MEAN, distance
from .protocol import value, x

chernoff = Statement(
    id="thm:bounded-sum/chernoff",
    title="The Chernoff radius, if Var is read as the true variance",
    expected="refuted",
    words=(
        "The radius is 2·√(n·Var·ln(2/q)). Take n = g = 1. The input x is rounded to 1 with chance x, so the "
        "true variance is x(1 − x). If the error 1 − x is outside the radius, its chance must be at most q."
    ),
    hypotheses=[value > 0, value < 1, *CHANCE, (1 - value) ** 2 > 4 * (value * (1 - value)) * log_term],
    conclusion=value <= q,
    instances=[{value: Fraction(1, 50), q: Fraction(1, 100)}],
    note=(
        "The radius is below 0.65, and the error is 0.98 with chance 1/50. This refutes only the literal "
        "reading. The paper's next equality shows that it means its upper bound on the variance."
    ),
    errata=[
        Erratum(
            "typo",
            "The proof ends with a Chernoff bound of radius 2·√(n·Var·ln(2/q)), and equates that with "
            "√(ln(2/q))/ε. So Var stands there for the bound 1/(4g²) of the line before. Read that way, the "
            "step is right, by Hoeffding's inequality. With the true variance of a rounded input it would "
            "fail when that variance is small.",
            "thm:bounded-sum/hoeffding",
        )
    ],
)

hoeffding = Statement(
    id="thm:bounded-sum/hoeffding",
    title="Hoeffding's inequality for the sum of the rounded inputs",
    expected="proved",
    words=(
        "User i rounds g·x[i] up or down at random, so that its mean stays the same. Φ is the distribution "
        "of the sum of the n results, and μ is its mean. The left side is the chance that the sum is d or "
        "more from μ. With g = 1 these are any n independent coins."
    ),
    idea=(
        "One coin X of mean p has E[exp(tX)] ≤ exp(pt + t²/8). To see this without calculus, reach exp(t) in "
        "k equal factors 1 + γ: each raises the tilted chance of a 1 by at most γ/4, and kγ tends to t. The "
        "moments of independent inputs multiply. Markov's inequality on each side, at the best exponent, "
        "gives the bound."
    ),
    hypotheses=rounding.hoeffding.hypotheses,
    conclusion=rounding.hoeffding.claim,
    proof=rounding.hoeffding,
    instances=[
        *grid({n: (1, 6), g: (1,), x: [(Fraction(1, 2),)], distance: fractions("0 1/2 3")}),
        *grid({n: (3,), g: (2,), x: [tuple(fractions("1/3 1 1/5"))], distance: fractions("1/2 1")}),
    ],
    notation={MEAN: r"\mu"},
    false_variant={-2 * distance**2: -3 * distance**2},
)
