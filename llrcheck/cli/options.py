"""Options that several commands take. Values stay text here; the library reads them exactly."""

from functools import partial

import click

from ..exact.enclosure import DEFAULT_DIGITS

modulus = partial(click.option, "-m", metavar="M", help="The modulus, at least 2.")
length = partial(
    click.option,
    "-t",
    metavar="T",
    help="D's largest value; odd. [default: the least that Corollary 3.7 allows]",
)
rate = partial(
    click.option, "--lam", "--lambda", "lam", metavar="L", help="D's rate of decay: 1/400, ln(3/2)."
)
weight = partial(click.option, "-p", metavar="P", help="The weight of B in the randomizer, in [0, 1].")
digits = click.option(
    "--digits", metavar="N", default=str(DEFAULT_DIGITS), show_default=True, help="Relative width 10^-N."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
