"""`llrcheck tune`"""

import json
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from ..aggregator.tuning import DirectTuning, Tuning, tune
from ..exact.enclosure import decimal
from ..progress import no_progress
from ..report.certificates import certificate_json
from ..report.json_values import plain
from . import options
from .aggregator_text import bits_text
from .output import print_headline, print_json, print_rows, progress_bar, write_or_print


@click.command("tune", short_help="The shortest messages found that meet a target.")
@options.users(required=True)
@options.modulus(required=True)
@options.privacy(required=True)
@options.risk(required=True)
@options.dimension
@options.direct
@options.certificate
@options.digits
@options.as_json
def command(as_json: bool, certificate_path: Path | None, **arguments: Any) -> None:
    """Find t, lam and p that are certified to meet a target, with t as small as the search can make it.

    \b
    Example:
      llrcheck tune -n 1000000 -m 2^32 --eps 1/10 -q 1e-6 --certificate million.json
    """
    with progress_bar("Search") if arguments["direct"] else nullcontext(no_progress) as progress:
        result = tune(**arguments, progress=progress)
    written = {}
    if certificate_path:
        write_or_print(certificate_path, text := certificate_json(result))
        bound = {key: value for key, value in json.loads(text)["claim"].items() if key.endswith("_at_most")}
        written = {"certificate": {"file": str(certificate_path), **bound}}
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
        **_direct_rows(result),
        "certificate": certificate_path,
    }
    print_rows(rows.items(), indent="  ")


def _direct_rows(result: Tuning) -> dict[str, str]:
    if not isinstance(result, DirectTuning):
        return {"tip": "--direct can find a shorter t"} if result.target.n > 2 and not result.least else {}
    bound = f"direct, for any count of honest users; the hybrid bound needs t = {result.hybrid_t}"
    return {
        "bound": bound if result.planned else "hybrid, since the direct bound does no better here",
        "t at least": f"{result.t_at_least}, at this p and with any noise",
    }
