"""`llrcheck recheck`"""

import re
from contextlib import suppress
from pathlib import Path
from types import ModuleType

import click

from .. import recheck, recheck_direct
from ..exact.errors import InputError
from . import options
from .output import ExitCode, print_headline, print_json

_VERSION_2 = re.compile(rb'"version"\s*:\s*"?0*2\b')


@click.command("recheck", short_help="Confirm a certificate, with code that shares nothing with the engine.")
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@options.as_json
def command(path: Path, as_json: bool) -> ExitCode:
    """Confirm a certificate from `check` or `tune`, and print the claim that was checked.

    \b
    Example:
      llrcheck check -m 101 --lam 1/400 -p 1/10000 --certificate bound.json
      llrcheck recheck bound.json

    Exit codes: 0 accepted; 1 rejected (the file does not establish its claim, which may still be true);
    2 not a readable certificate.
    """
    checker: ModuleType = recheck_direct if _is_version_2(path) else recheck
    try:
        certificate = checker.read(path)
    except checker.Refused as error:
        raise InputError(str(error)) from None
    reason = checker.objection(certificate)
    if as_json:
        verdict = "accepted" if reason is None else "rejected"
        print_json(verdict=verdict, claim=certificate.claim, target=certificate.target, reason=reason)
    else:
        headline, _, details = checker.describe(certificate, reason).partition("\n")
        print_headline(headline)
        click.echo(details)
    return ExitCode.HOLDS if reason is None else ExitCode.REFUTED


def _is_version_2(path: Path) -> bool:
    """This only chooses the checker, which then reads the file for itself and says what is wrong with it."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(_VERSION_2.search(file.read(recheck_direct.MAX_BYTES)))
    return False
