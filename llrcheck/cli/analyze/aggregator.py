"""`llrcheck analyze aggregator`"""

from typing import Any

import click

from ...aggregator.analysis import AggregatorAnalysis, DirectAnalysis, analyze_aggregator
from .. import options
from ..aggregator_text import bits_text, hypotheses_text, witness_text
from ..output import ExitCode, print_headline, print_result, print_rows, progress_bar

_HEADLINES = {
    "certified": "certified: eps and the failure probability are within the paper's bounds",
    "refuted": "refuted: the hybrid bound exceeds the eps that the recipe aims for",
    None: "computed: the paper promises nothing for these parameters",
}


@click.command("aggregator", short_help="Theorem 3.1 with real numbers.")
@options.users(required=True)
@options.target_or_parameters
@click.option("--corrupt", metavar="C", default="0", show_default=True, help="How many users are corrupt.")
@options.dimension
@click.option("--shuffler-eps", metavar="E", default="0", show_default=True, help="The shuffler's own eps.")
@click.option("--shuffler-q", metavar="Q", default="0", show_default=True, help="The shuffler's own q.")
@click.option("--exhaustive", is_flag=True, help="Also the true distance to the simulator, for small n.")
@options.direct
@options.digits
@options.as_json
def command(as_json: bool, **arguments: Any) -> ExitCode:
    """Compute the aggregator's eps, failure probability and bits per user.

    Give a target (--eps, -q) to analyze the paper's recipe for it, or parameters of your own (--lam, -p, -t).

    \b
    Example:
      llrcheck analyze aggregator -n 100 -m 101 --eps 1/2 -q 1/100
    """
    with progress_bar("Inputs") as progress:
        result = analyze_aggregator(**arguments, progress=progress)
    print_result(result, as_json, _print_text)
    return ExitCode.REFUTED if result.verdict == "refuted" else ExitCode.HOLDS


def _print_text(result: AggregatorAnalysis) -> None:
    print_headline(_HEADLINES[result.verdict])
    honest = result.n - result.corrupt
    each = f" in each of {result.dimension} coordinates" if result.dimension > 1 else ""
    eps, exact = result.eps.text(), result.failure_exact
    failure = str(exact) if exact and exact.denominator < 10**12 else result.failure.text()
    if result.verdict:
        eps += f"; the paper's bound is {result.paper.eps.text()}"
        failure += f"; the paper's bound is {result.paper.failure.text()}"
    can_improve = honest > 2 and 0 < result.parameters.p < 1 and not isinstance(result, DirectAnalysis)
    rows = {
        "eps": eps,
        "distance": f"{result.distance.text(8)} in each coordinate, with a perfect shuffler"
        if isinstance(result, DirectAnalysis)
        else None,
        "true LLR": result.llr and f"{result.llr.text()}, over all inputs, with a perfect shuffler",
        "witness": result.witness and witness_text(result.witness),
        "failure": failure,
        "bits per user": bits_text(result.bits_per_user, result.label_bits),
        "hybrids": f"{honest - 1} step(s){each}, each at most {result.two_user_llr.text()}",
        "users": f"{honest} honest and {result.corrupt} corrupt" if result.corrupt else None,
        "parameters": result.parameters,
        "hypotheses": hypotheses_text(result.hypotheses),
        "tip": "--direct can give a smaller eps" if can_improve else None,
    }
    print_rows(rows.items(), indent="  ")
