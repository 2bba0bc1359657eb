"""`llrcheck tune`"""

from fractions import Fraction
from pathlib import Path

import click

from ..aggregator.certificates import certificate
from ..aggregator.tuning import Tuning, tune
from ..exact.enclosure import decimal
from ..report.certificates import certificate_text
from ..report.json_values import plain
from . import options
from .analyze.aggregator import bits_text
from .output import print_headline, print_json, print_rows, write_or_print


@click.command("tune", short_help="The shortest messages found that meet a target.")
@options.users(required=True)
@options.modulus(required=True)
@options.privacy(required=True)
@options.risk(required=True)
@options.dimension
@options.certificate
@options.digits
@options.as_json
def command(as_json: bool, certificate_path: Path | None, **arguments: str) -> None:
    """Find t, lam and p that are certified to meet a target, with t as small as the search can make it.

    \b
    Example:
      llrcheck tune -n 1000000 -m 2^32 --eps 1/10 -q 1e-6 --certificate million.json
    """
    result, written = tune(**arguments), {}
    if certificate_path:
        proof = certificate(result.parameters, result.eps.digits, target=result.target)
        write_or_print(certificate_path, certificate_text(proof))
        written = {"certificate": {"file": str(certificate_path), "llr_at_most": proof.claim.llr_at_most}}
    if as_json:
        print_json(verdict="certified", **plain(result), **written)
    else:
        _print_text(result, certificate_path)


def _print_text(result: Tuning, certificate_path: Path | None) -> None:
    target, paper, t = result.target, result.paper, result.parameters.t
    print_headline(f"certified: t = {t} meets eps = {target.eps} and q = {target.q} for {target.n} users")
    if result.parameters.p == 1:
        search = "t is the least possible; q is so large that the messages need not depend on the inputs"
    elif result.least:
        search = "t is the least possible"
    else:
        search = "t is the smallest found" + (f"; {t - 2} fails with this lam and p" * result.next_t_fails)
    rows = {
        "parameters": result.parameters,
        "eps": result.eps.text(),
        "failure": result.failure.text(),
        "bits per user": bits_text(result.bits_per_user, result.label_bits),
        "paper": f"t = {paper.t}, lam = {paper.lam}, p = {paper.p}, {paper.bits_per_user} bits per user",
        "saving": f"the paper sends {decimal(Fraction(result.saving.lower), 3, up=False)} times as many bits",
        "search": search,
        "certificate": certificate_path,
    }
    print_rows((row for row in rows.items() if row[1] is not None), indent="  ")
