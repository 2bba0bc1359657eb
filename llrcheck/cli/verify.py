"""`llrcheck verify`"""

import atexit
import gc
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..exact.errors import InputError, quoted
from . import options
from .output import ExitCode, print_headline, print_json, print_rows, printable, progress_bar

if TYPE_CHECKING:
    from ..claims import Result

_PATH = click.Path(path_type=Path)


@click.command("verify", short_help="Check the paper's statements, or yours, and write reports.")
@click.argument("proofs", required=False, type=_PATH)
@click.option(
    "--out", metavar="DIR", default="reports", show_default=True, type=_PATH, help="The reports' folder."
)
@click.option("--only", metavar="ID", multiple=True, help="One statement, by id or number. May be repeated.")
@click.option("--check", is_flag=True, help="Write no report, and fail if those in DIR are stale.")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["markdown", "html", "latex"]),
    multiple=True,
    default=["markdown", "html"],
    show_default=True,
    help="May be repeated. latex writes appendix.tex.",
)
@click.option("--junit", metavar="FILE", type=options.FILE, help="Write JUnit XML, for a CI dashboard.")
@click.option("--export-smt", metavar="DIR", type=_PATH, help="Write every solver step as SMT-LIB.")
@click.option("--save-hints", is_flag=True, help="Write PROOFS/hints.txt, which speeds up later runs.")
@click.option(
    "--jobs", metavar="J", type=click.IntRange(1, 1024), help="[default: one process for each core]"
)
@options.as_json
def command(
    proofs: Path | None,
    out: Path,
    only: tuple[str, ...],
    check: bool,
    formats: tuple[str, ...],
    junit: Path | None,
    export_smt: Path | None,
    save_hints: bool,
    jobs: int | None,
    as_json: bool,
) -> ExitCode:
    """Prove or check each statement, and write its report. Fails if a status is not the expected one.

    PROOFS is a folder of Python files, which are run. By default it is the paper's statements.

    \b
    Example:
      llrcheck verify --only 'Claim 3.4' --out claim-3-4
    """
    from ..claims import load, verify
    from ..claims.suite import HINTS
    from ..logic.prover import hints
    from ..report import site, summary
    from ..report.files import write_file
    from ..workers.forks import ahead_of_time

    if only and proofs and not proofs.exists():
        raise InputError(f"{quoted(proofs)} is not a folder; if it belongs to --only, quote it: 'Claim 3.6'")
    if only and save_hints:
        raise InputError("--save-hints would keep only the hints of those statements; leave out --only")
    # Terms live to the end, so looking for dead ones is wasted work, above all at the exit.
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)
    suite = load(proofs)
    statements = suite.select(only) if only else suite.statements
    refresh = site.holds_all(out, suite) and len(statements) < len(suite.statements)
    early = jobs != 1 and len(statements) == len(suite.statements)
    with ahead_of_time(lambda: list(suite.pages()), wanted=early) as pages, progress_bar("Statements") as bar:
        results = verify(statements, jobs=jobs, progress=bar)
        folder = site.reports(out, results, replace(suite, pages=pages), formats, refresh=refresh)
    stale = folder.stale() if check else None
    if not check:
        folder.write()
    if save_hints:
        write_file(suite.folder / HINTS, hints.written())
    if junit:
        write_file(junit, summary.junit(results, suite, stale))
    if export_smt:
        site.Folder(export_smt, summary.smt_files(results), ["*.smt2"]).write()

    unexpected = [result for result in results if not result.as_expected]
    if as_json:
        print_json(**summary.summary(results, suite), **({} if stale is None else {"stale": stale}))
    else:
        _print_text(results, stale, out)
    if unexpected and not check and all(result.status == "undecided" for result in unexpected):
        return ExitCode.UNDECIDED
    return ExitCode.REFUTED if unexpected or stale else ExitCode.HOLDS


def _name_and_caveats(result: "Result") -> str:
    from ..report.summary import untested

    assumed = f"assumes: {'; '.join(result.assumptions)}" if result.assumptions else ""
    caveats = (f"({caveat})" for caveat in (assumed, untested(result)) if caveat)
    return " ".join([result.statement.number, *caveats]).strip()


def _print_text(results: Sequence["Result"], stale: list[str] | None, out: Path) -> None:
    from ..claims.statement import STATUSES
    from ..report.summary import mismatch

    wrong, counts = sum(not result.as_expected for result in results), Counter(r.status for r in results)
    if wrong:
        print_headline(f"failed: {wrong} of {len(results)} statements are not as expected")
    else:
        print_headline("failed: the reports are stale" if stale else "passed: every status is as expected")
    few = len(results) <= 20
    shown = [
        r for r in results if few or r.statement.parent == r.statement.id or not r.as_expected or r.untested
    ]
    remarks = (_name_and_caveats(r) if r.as_expected else mismatch(r) for r in shown)
    print_rows(((r.status, r.statement.id, x) for r, x in zip(shown, remarks, strict=True)), indent="  ")
    totals = ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
    click.echo(f"In all{', with the steps' * (len(shown) < len(results))}: {totals}.")
    if stale:
        names = ", ".join(stale[:3]) + f" and {len(stale) - 3} more" * (len(stale) > 3)
        click.echo(printable(f"Stale in {out}: {names}. Run this without --check, and commit them."))
    else:
        click.echo(printable(f"The reports {'are' if stale is None else 'are current'} in {out}."))
