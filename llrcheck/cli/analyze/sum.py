"""`llrcheck analyze sum`"""

from fractions import Fraction
from typing import Any

import click

from ...exact.enclosure import Enclosure
from ...exact.errors import InputError
from ...protocols.sums.analysis import SumAnalysis, analyze_sum
from ...protocols.sums.privacy import laplace_bound
from ...report.json_values import fraction_text, plain
from .. import options, protocol_options
from ..output import print_headline, print_json, print_rows
from ..protocol_options import at_most, shuffler_text


@click.command("sum", short_help="The bounded sum's exact error and privacy.")
@options.users(required=True, help="The number of users.")
@protocol_options.sum_target
@click.option("--value", metavar="X", help="Every user's value, in [0, 1]. [default: 0]")
@click.option("--inputs", metavar="X,...", help="Each user's own value, in place of --value.")
@click.option("--honest", metavar="H", help="How many users add noise, for the LLR. [default: half]")
@click.option("-g", metavar="G", help="The rounding grid; 1 for binary data. [default: the paper's]")
@click.option("--as-printed", is_flag=True, help="The paper's m = ng + 4 tau, not the repaired one.")
@protocol_options.choice_of_intermediary("q")
@click.option("--distribution", is_flag=True, help="Also list each error with its mass.")
@click.option("--radius", metavar="R", help="List only the errors up to this size.")
@options.digits
@options.as_json
def command(as_json: bool, distribution: bool, radius: str | None, **arguments: Any) -> None:
    """Compute the error of Algorithms 1 to 3 on one input, and their worst-case LLR over all inputs.

    \b
    Example:
      llrcheck analyze sum -n 1000000 --eps 1/2 -q 1e-6 --value 1/3
    """
    if radius is not None and not distribution:
        raise InputError("--radius limits the list of errors; add --distribution")
    result = analyze_sum(**arguments)
    table = result.error.table(radius, arguments["digits"]) if distribution else None
    if as_json:
        listed = {} if table is None else {"errors": list(table), "masses": list(table.values())}
        print_json(**plain(result), **listed)
    else:
        _print_text(result, table)


def _print_text(result: SumAnalysis, table: dict[Fraction, Enclosure] | None) -> None:
    shuffler, parameters = result.shuffler, result.error.parameters
    eps = result.eps
    if not shuffler and (cap := laplace_bound(parameters, result.honest, eps.digits)):
        eps = min(eps, cap, key=lambda bound: bound.upper)  # the LLR, rounded up, may pass it
    print_headline(f"certified: eps is {at_most(eps)} with {result.honest} of {result.n} users honest")
    total = fraction_text(result.error.true_sum)
    setting = "with every user honest" + " and an ideal aggregator" * bool(shuffler)
    rows = {
        "LLR": f"{result.llr.text()}, the worst case over an ideal aggregator",
        "total eps": shuffler and f"{result.eps.text()}, with twice the shuffler's {shuffler.eps.text(6)}",
        "RMSE": f"{result.rmse.text()}, for a true sum of {total} {setting}",
        "error bound": result.error_bound.text(),
        "exceeds it": f"with chance {result.exceeds_bound.text()}; the paper allows {3 * parameters.q}",
        "parameters": f"g = {result.g}, tau = {result.tau}, m = {result.m}",
        "shuffler": shuffler and shuffler_text(shuffler),
        "it fails": shuffler and f"with chance {at_most(shuffler.failure)}, on top of the errors above",
    }
    print_rows(rows.items(), indent="  ")
    if table is not None:
        print_rows(
            [("error", "mass"), *((fraction_text(error), mass.text()) for error, mass in table.items())]
        )
