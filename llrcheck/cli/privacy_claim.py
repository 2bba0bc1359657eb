"""The claim of privacy that `compare` and `program` can be asked to check."""

from fractions import Fraction

import click

from ..exact.errors import InputError
from ..exact.exponent import Exponent
from ..exact.reading import read_eps
from ..privacy.arguments import read_delta
from .options import together

claim_options = together(
    click.option("--bound", metavar="B", help="Exit with 1 unless the LLR is at most B: 0.5, 1/3, ln(3)."),
    click.option("--bound-delta", metavar="D", help="With --bound, require (B, D)-privacy instead."),
    click.option("--times", metavar="K", default="1", help="Compose K independent runs."),
)


def read_claim(bound: str | None, bound_delta: str | None) -> tuple[Exponent | None, Fraction | Exponent]:
    """Its ε, which is None if nothing is claimed, and its δ."""
    if bound is None and bound_delta is not None:
        raise InputError("--bound-delta needs an epsilon to go with it; give --bound too")
    return None if bound is None else read_eps(bound, "bound"), read_delta(bound_delta or 0)
