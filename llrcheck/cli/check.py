"""`llrcheck check`"""

from pathlib import Path

import click

from ..aggregator.two_users import Check, check
from ..exact.errors import InputError
from ..exact.real import exponent_enclosure
from . import options
from .aggregator_text import hypotheses_text, witness_text
from .output import (
    AGAINST_BOUND,
    EXIT_CODES,
    ExitCode,
    print_headline,
    print_json,
    print_rows,
    readable,
    write_or_print,
)


@click.command("check", short_help="The two-user LLR distance, against a bound.")
@options.parameters
@options.bound_in_lam
@click.option("--inputs", metavar="X1,X2", help="One pair of inputs, in place of the worst case.")
@click.option("--against", metavar="X1,X2", help="The pair to compare it with.")
@options.certificate
@click.option("--report", metavar="FILE", type=options.FILE, help="Write a page, as .md, .html or .tex.")
@options.plot
@options.digits
@options.as_json
def command(
    as_json: bool, certificate_path: Path | None, report: Path | None, plot: Path | None, **arguments: str
) -> ExitCode:
    """Compute the LLR distance for two users, and hold it against a bound.

    Without --inputs it is the worst case over all inputs with equal sums mod m, at every outcome.

    \b
    Example:
      llrcheck check -m 101 --lam 1/400 -p 1/10000
    """
    if certificate_path and arguments["inputs"] is not None:
        raise InputError("a certificate covers all inputs, not one pair; drop --inputs and --against")
    options.require_distinct(certificate=certificate_path, report=report, plot=plot)
    result = check(**arguments)
    distance = result.distance
    hypotheses = distance.parameters.hypotheses()
    if arguments["inputs"] is not None:
        difference = sum(distance.witness.inputs) - sum(distance.witness.against)
        hypotheses["equal sums mod m"] = difference % distance.parameters.m == 0
    if report:
        _write_report(result, hypotheses, arguments, report)
    if plot:
        from ..report.plots.aggregator import ratio_chart
        from ..report.plots.chart import write_plot

        write_plot(plot, ratio_chart(result))
    claim = _write_certificate(result, certificate_path) if certificate_path else None
    if as_json:
        print_json(
            verdict=result.verdict,
            parameters=distance.parameters,
            llr=distance.llr,
            ratio=distance.ratio,
            witness=distance.witness,
            bound=exponent_enclosure(result.bound, distance.llr.digits),
            slack=result.slack,
            hypotheses=hypotheses,
            **({"certificate": {"file": str(certificate_path), "llr_at_most": claim}} if claim else {}),
        )
    else:
        _print_text(result, hypotheses, claim and f"{certificate_path} proves LLR <= {claim}")
    return EXIT_CODES[result.verdict]


def _write_report(result: Check, hypotheses: dict[str, bool], arguments: dict[str, str], path: Path) -> None:
    from ..report.files import write_file
    from ..report.pages.instance import instance_report

    given = {name: value for name, value in arguments.items() if value is not None}
    words = [
        word for name in sorted(given, key=len) for word in ("-" * min(2, len(name)) + name, given[name])
    ]
    write_file(path, instance_report(result, hypotheses, words, path))


def _write_certificate(result: Check, path: Path) -> str:
    """Gives the number that it proves."""
    from ..aggregator.certificates import certificate
    from ..report.certificates import certificate_text

    proof = certificate(result.distance.parameters, result.distance.llr.digits, bound=result.bound)
    write_or_print(path, certificate_text(proof))
    return proof.claim.llr_at_most


def _print_text(result: Check, hypotheses: dict[str, bool], certificate: str | None) -> None:
    distance = result.distance
    print_headline(f"{result.verdict}: the LLR distance {AGAINST_BOUND[result.verdict]} {result.bound}")
    rows = {
        "LLR": readable(distance.llr),
        "e^LLR": distance.ratio,
        "slack": result.slack and result.slack.text(6),
        "witness": witness_text(distance.witness),
        "parameters": distance.parameters,
        "hypotheses": hypotheses_text(hypotheses),
        "certificate": certificate,
    }
    print_rows(rows.items(), indent="  ")
