"""`llrcheck analyze uniformity`"""

from typing import Any

import click

from ...protocols.uniformity.analysis import UniformityAnalysis, analyze_uniformity
from .. import options, protocol_options
from ..output import ExitCode, print_headline, print_result, print_rows
from ..protocol_options import at_most, vote_text


@click.command("uniformity", short_help="A certified sample size for the uniformity tester.")
@click.option("-d", metavar="D", required=True, help="The number of symbols, at least 2.")
@protocol_options.tester
@click.option("--failure", metavar="Q", default="0", show_default=True, help="The intermediary's failure.")
@click.option("--as-printed", is_flag=True, help="Bound the errors of the paper's N* and threshold instead.")
@options.digits
@options.as_json
def command(as_json: bool, **arguments: Any) -> ExitCode:
    """Find a sample size and a threshold for Algorithms 4 to 7 that keep both errors within the level.

    The bounds hold against every distribution more than alpha from uniform.

    \b
    Example:
      llrcheck analyze uniformity -d 100 --alpha 1/4 --eps 1/2
    """
    result = analyze_uniformity(**arguments)
    print_result(result, as_json, _print_text)
    return ExitCode.HOLDS if result.certified else ExitCode.UNDECIDED


def _print_text(result: UniformityAnalysis) -> None:
    tester, runs = result.tester, result.repetitions
    verdict = "certified:" if result.certified else "undecided: the bounds do not show that"
    print_headline(f"{verdict} {result.samples} samples keep both errors at or below {result.level}")
    grouped = result.groups < tester.d
    threshold = result.threshold.text() if tester.as_printed else result.threshold  # every digit counts
    rows = {
        "threshold": f"{threshold}; not uniform if {vote_text(result.votes, runs)} above it",
        "false alarm": at_most(result.false_alarm),
        "miss": f"{at_most(result.miss)}, for every distribution more than {tester.alpha} from uniform",
        "paper's N*": f"{result.paper_samples}" + ", for each repetition" * grouped,
        "partition": f"{result.groups} groups of {tester.padded // result.groups} symbols"
        if grouped
        else None,
        "repetitions": f"{runs}, with {result.samples // runs} samples each" if runs > 1 else None,
        "privacy": f"eps {at_most(result.eps)} over an ideal aggregator, with half the users honest",
        "parameters": f"tau = {result.tau}, m = n + {tester.counter(0).m}",
    }
    print_rows(rows.items(), indent="  ")
