"""`llrcheck sweep`"""

from pathlib import Path
from typing import Any

import click

from ..exact.errors import InputError, quoted
from ..report.json_values import plain
from ..sweep.rows import first_error
from ..sweep.runner import sweep
from . import options
from .output import print_headline, print_json, print_rows, progress_bar


@click.command("sweep", short_help="Many checks, on all cores, into a CSV file.")
@click.option("-m", metavar="VALUES", required=True, multiple=True, help="Moduli.")
@click.option("-t", metavar="VALUES", multiple=True, help="[default: the least that Corollary 3.7 allows]")
@click.option("--lam", "--lambda", "lam", metavar="VALUES", required=True, multiple=True, help="Rates.")
@click.option("-p", metavar="VALUES", required=True, multiple=True, help="Weights of B.")
@options.bound_in_lam
@click.option("--out", metavar="FILE.csv", required=True, help="The file to write, or to finish.")
@click.option("--jobs", metavar="J", help="How many processes.  [default: one for each core]")
@options.scheduler
@options.plot
@options.digits
@options.as_json
def command(as_json: bool, t: tuple[str, ...], plot: Path | None, **arguments: Any) -> None:
    """Run `check` on every combination of the values. Run it again to resume.

    VALUES is a list of numbers and ranges: 3,5,7 or 2:10 or 0.1:0.5:0.1 or 1e-9:1e-3:*10. A range includes
    its end, and a range of t without a step takes the odd values.

    \b
    Example:
      llrcheck sweep -m 11,101 -t 301:2001:100 --lam 1/40,1/80 -p '1e-6:1e-3:*10' --out sweep.csv
    """
    options.require_distinct(out=Path(arguments["out"]), plot=plot)
    with progress_bar("Sweep") as progress:
        result = sweep(**arguments, t=t or None, progress=progress)
    errors = result.verdicts["error"]
    cause = errors and first_error(Path(result.file))
    if errors == result.points:
        raise InputError(f"no point is valid, so you may delete {quoted(result.file)}: {cause}")
    if plot:
        from ..report.plots.chart import write_plot
        from ..report.plots.sweep import sweep_chart

        axes = ["t", "lam", "p", "m"] if t else ["lam", "p", "m"]
        write_plot(plot, sweep_chart(Path(result.file), result.points, axes))
    if as_json:
        print_json(**plain(result))
        return
    kept = f", of which {result.resumed} were there already" if result.resumed else ""
    print_headline(f"done: {result.file} has {result.points} rows{kept}")
    counts = {**result.verdicts, "error": errors and f"{errors}, of which the first says: {cause}"}
    print_rows((row for row in counts.items() if row[1]), indent="  ")
