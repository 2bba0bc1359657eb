"""`llrcheck hybrids`"""

import click

from ..aggregator.hybrids import hybrids
from . import options
from .output import commas, print_json, print_rows, progress_bar


@click.command("hybrids", short_help="The proof's chain of hybrids, with true distances.")
@options.parameters
@click.option("--inputs", metavar="X,...", required=True, help="Every user's input, in 0..m-1.")
@options.digits
@options.as_json
def command(as_json: bool, **arguments: str) -> None:
    """Walk from the users' inputs to the simulator's, as the proof of Theorem 3.1 does.

    Prints each step's n-user LLR distance, their sum, and the distance from the first to the last.

    \b
    Example:
      llrcheck hybrids -m 3 --lam 1/2 -p 1/10 --inputs 1,2,2,2
    """
    with progress_bar("Hybrids") as progress:
        result = hybrids(**arguments, progress=progress)
    if as_json:
        print_json(parameters=result.parameters, steps=result.steps, total=result.total, direct=result.direct)
        return
    click.echo(f"Hybrids for {result.parameters}")
    rows = [(f"{commas(step.inputs)} -> {commas(step.against)}", step.llr) for step in result.steps]
    print_rows([*rows, ("sum of the steps", result.total), ("first to last", result.direct)], indent="  ")
