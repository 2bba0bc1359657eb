"""`llrcheck run uniformity`"""

from typing import Any

import click

from ...exact.enclosure import decimal
from ...exact.errors import InputError
from ...exact.reading import read_integer
from ...protocols.rows import FileRows
from ...protocols.uniformity.domain import read_symbols, refuse_lost_rows
from ...protocols.uniformity.run import UniformityRun, run_uniformity
from ...report.json_values import plain
from .. import protocol_options
from ..output import print_json, progress_bar
from ..protocol_options import at_most, vote_text
from . import shared
from .shared import NO_ACCURACY, print_notes, print_report, privacy_text


@click.command("uniformity", short_help="A differentially private test of uniformity.")
@click.argument("file")
@shared.column
@click.option("-d", metavar="D", help="The domain is 1..D.")
@click.option("--range", "ends", metavar="LO HI", nargs=2, help="The domain is the whole numbers LO..HI.")
@click.option("--domain", "names", metavar="A,B,...", help="The domain is these symbols.")
@click.option("--domain-file", metavar="FILE", help="The domain is this file's lines.")
@protocol_options.tester
@protocol_options.choice_of_intermediary("level/100")
@shared.simulation
def command(file: str, column: str | None, as_json: bool, **arguments: Any) -> None:
    """Test whether a column is uniform on a public domain, with Algorithms 4 to 7. FILE may be -.

    The exit code is 0 for either decision.

    \b
    Example:
      llrcheck run uniformity examples/commutes.csv --column transfers --range 0 3 --alpha 1/4 --eps 1/2
    """
    choices = [arguments.pop(name) for name in ("d", "ends", "names", "domain_file")]
    if sum(choice is not None for choice in choices) != 1:
        raise InputError(
            "the domain is never taken from the data; give one of -d, --range, --domain or --domain-file"
        )
    rows = FileRows(file, [] if column is None else [column])
    domain = _domain(rows, *choices)
    if isinstance(domain, list):
        refuse_lost_rows(rows, domain)
    with progress_bar("Users") as progress:
        result = run_uniformity(rows, domain, **arguments, progress=progress)
    print_notes(rows, result.guarantee.private)
    if as_json:
        partitions = [list(bins) for bins in result.partitions] if result.groups < result.d else None
        print_json(**plain(result), partitions=partitions)
    else:
        _print_text(result)


def _domain(
    rows: FileRows, d: str | None, ends: tuple[str, str] | None, names: str | None, path: str | None
) -> Any:
    if ends is not None:
        low, high = (read_integer(end, "an end of the range", -(10**100), 10**100) for end in ends)
        if low >= high:
            raise InputError("the range needs two symbols or more; give its lower end first")
        return range(low, high + 1)
    if names is not None:
        return [name.strip() for name in names.split(",")]
    return d if path is None else read_symbols(path, rows.heading)


def _print_text(result: UniformityRun) -> None:
    guarantee, runs = result.guarantee, len(result.statistics)
    rows = {"privacy": privacy_text(guarantee.private, guarantee.eps, guarantee.honest)}
    if guarantee.false_alarm and guarantee.miss:
        rows["false alarm"] = f"{at_most(guarantee.false_alarm)}, if the rows are independent uniform draws"
        rows["miss"] = f"{at_most(guarantee.miss)}, if they are drawn from more than {guarantee.alpha} away"
        if not guarantee.meets_level:
            enough = f"{guarantee.samples_needed} are enough" + " with no dropouts" * bool(
                result.users.dropouts
            )
            rows["warning"] = f"these rows do not certify errors of {guarantee.level}; {enough}"
    else:
        rows["accuracy"] = NO_ACCURACY
    rows["rule"] = (
        f"not uniform if {vote_text(result.votes, runs)} above {decimal(result.threshold, 12, up=True)}"
    )
    rows["statistic"] = ", ".join(decimal(z, 6, up=False) for z in result.statistics)
    if runs > 1:
        size, rest = divmod(result.users.honest, runs)
        spare = f"; {rest} more, chosen at random, added only noise" * bool(rest)
        rows["repetitions"] = f"{runs}, with {size} users each{spare}"
    groups = f" in {result.groups} random groups" * (result.groups < result.d)
    rows["parameters"] = f"d = {result.d}{groups}, tau = {result.tau}, m = {result.m}"
    print_report(f"decision: {result.decision}", rows, result)
