"""`llrcheck run aggregator`"""

from typing import Any

import click

from ...protocols.aggregator_run import AggregatorRun, run_aggregator
from ...protocols.rows import FileRows
from .. import options, protocol_options
from ..output import commas, print_result, progress_bar
from ..protocol_options import at_most
from . import shared
from .shared import NO_ACCURACY, NOT_PRIVATE, print_notes, print_report


@click.command("aggregator", short_help="The sum mod m, through the shuffler.")
@click.argument("file")
@click.option(
    "--column", "columns", metavar="C", multiple=True, help="A heading, or a number from 1; one a coordinate."
)
@options.target_or_parameters
@protocol_options.intermediary(default="shuffler")
@options.direct
@shared.simulation
def command(file: str, columns: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """Add whole numbers in 0..m-1, mod m, so that the analyzer learns little but their exact sum.

    Give a target (--eps, -q) to tune for, or parameters of your own (--lam, -p, -t). FILE may be -.

    \b
    Example:
      llrcheck run aggregator examples/commutes.csv --column transfers -m 4001 --eps 1/2 -q 1e-6
    """
    rows = FileRows(file, columns)
    with progress_bar("Users") as progress:
        result = run_aggregator(rows, **arguments, progress=progress)
    print_notes(rows, result.guarantee.secure)
    print_result(result, as_json, _print_text)


def _print_text(result: AggregatorRun) -> None:
    guarantee, failure = result.guarantee, result.guarantee.failure
    security = f"LLR {at_most(guarantee.eps)} from a view of the honest users' sum alone"
    rows = {
        "security": security if guarantee.secure else f"none: {NOT_PRIVATE}; without it, {security}",
        "privacy": "the sum itself is exact, so it is not differentially private",
        "accuracy": f"wrong with chance {at_most(failure)}" if failure else NO_ACCURACY,
    }
    sums = result.estimate if isinstance(result.estimate, tuple) else (result.estimate,)
    whose = " of the users who stayed" * bool(result.users.dropouts)
    print_report(f"sum mod {result.m}{whose}: {commas(sums)}", rows, result)
