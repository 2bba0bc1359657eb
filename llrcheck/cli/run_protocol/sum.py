"""`llrcheck run sum`"""

from typing import Any

import click

from ...exact.enclosure import decimal, rounded
from ...protocols.rows import FileRows
from ...protocols.sums.run import SumRun, run_sum
from ...report.json_values import fraction_text
from .. import protocol_options
from ..output import print_result, progress_bar
from ..protocol_options import at_most
from . import shared
from .shared import NO_ACCURACY, print_notes, print_report, privacy_text


@click.command("sum", short_help="A differentially private sum.")
@click.argument("file")
@shared.column
@protocol_options.sum_target
@click.option(
    "--range",
    "value_range",
    metavar="LO HI",
    nargs=2,
    default=("0", "1"),
    help="Where the values lie; do not take it from the data. [default: 0 1]",
)
@click.option("--clip", is_flag=True, help="Move a value outside the range to its nearer end.")
@protocol_options.choice_of_intermediary("q")
@shared.simulation
def command(file: str, column: str | None, as_json: bool, **arguments: Any) -> None:
    """Estimate the sum of a column with Algorithms 1 and 2. FILE may be - for standard input.

    \b
    Example:
      llrcheck run sum examples/commutes.csv --column minutes --range 0 120 --clip --eps 1 -q 1/100
    """
    rows = FileRows(file, [] if column is None else [column])
    with progress_bar("Users") as progress:
        result = run_sum(rows, **arguments, progress=progress)
    print_notes(rows, result.guarantee.private)
    print_result(result, as_json, _print_text)


def _print_text(result: SumRun) -> None:
    guarantee, parameters, (low, high) = result.guarantee, result.parameters, result.range
    estimate = decimal(result.estimate, 12, up=False)
    if rounded(result.estimate, 12, up=False) != result.estimate:
        estimate = f"{fraction_text(result.estimate)}, about {estimate}"
    accuracy = NO_ACCURACY
    if guarantee.error_bound and guarantee.failure:
        target = "the clipped sum" if result.clip else "the sum"
        target += " of the users who stayed" * bool(result.users.dropouts)
        accuracy = (
            f"{at_most(guarantee.error_bound)} from {target}, except with chance {at_most(guarantee.failure)}"
        )
    sizes = f"g = {parameters.g}, tau = {parameters.tau}, m = {parameters.m}"
    rows = {
        "privacy": privacy_text(guarantee.private, guarantee.eps, guarantee.honest),
        "accuracy": accuracy,
        "parameters": f"range [{low}, {high}], {sizes}",
    }
    print_report(f"estimate: {estimate}", rows, result)
