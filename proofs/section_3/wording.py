"""What the letters of Section 3's claims mean, and the statement that a step proves."""

from typing import Any

from llrcheck.claims import Statement
from llrcheck.logic import Step

from .instances import statement

INPUTS = "Two users have the inputs x₁ and x₂, or else x′₁ and x′₂, each from 0 to m − 1."
NOISE = (
    "D is the noise: a distribution on 0..t that peaks in the middle, and falls by a factor r = exp(−λ) "
    "with each step outward. D_x is the distribution of x + u·m, for u drawn from D. A star is a "
    "convolution: the distribution of the sum of two independent draws."
)
BLANKET = (
    "L is D with each half reversed, so it peaks at 0 and t. The blanket B spreads each mass L[u] evenly "
    "over the m outcomes from u·m. A user draws from B, in place of D_x, with the chance p."
)
ALPHA = "α is the chance of the total z if both users draw from D, and α′ is that for the primed inputs."
BETA = "β = (D_x * B)[z] is the chance of the total z if a user with x draws from D, and the other from B."
DELTA = "δ is the chance of the total z if both users draw from B. It is not a privacy parameter."
STEPS_OF_M = "s counts the steps of m from x₁ + x₂ to z; the paper calls it v."
BLOCKS = "The total z is a + v·m, with 0 ≤ a < m."
RHO = "ρ = D[0]/L[0] = exp(−λ(t − 1)/2) is the least mass of D over the greatest."
INDICES = "u and w are indices: u of a mass, and w of an entry of a convolution."


def words(*sentences: str) -> str:
    return " ".join(sentences)


def proved(step: Step, **fields: Any) -> Statement:
    """The statement whose hypotheses and conclusion are the step's own."""
    return statement(
        expected="proved", hypotheses=step.hypotheses, conclusion=step.claim, proof=step, **fields
    )
