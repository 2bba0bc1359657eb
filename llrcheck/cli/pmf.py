"""`llrcheck pmf`"""

import csv
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from ..aggregator.distributions import Distribution, distribution
from ..exact.enclosure import Enclosure, decimal
from ..exact.errors import InputError
from ..report.json_values import fraction_text
from . import options
from .output import print_json, print_rows, printable


@click.command("pmf", short_help="One of the paper's distributions, as a table.")
@click.argument("name")
@options.modulus()
@options.length()
@options.rate()
@options.weight()
@click.option(
    "--inputs", metavar="X,...", help="One input for D_x, L_x and R; two for alpha; any number for G."
)
@click.option("--symbolic", is_flag=True, help="Formulas in lam and p, which then need no values.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@options.plot
@options.digits
@options.as_json
def command(
    inputs: str | None,
    symbolic: bool,
    as_csv: bool,
    as_json: bool,
    digits: str,
    plot: Path | None,
    **arguments: Any,
) -> None:
    """Print the masses of D, L, B, D_x, L_x, R, alpha, beta, gamma, delta or G.

    Outcomes of mass zero are left out. Masses are exact fractions when e^-lam is rational.
    With --plot, the table is printed only for --csv or --json.

    \b
    Example:
      llrcheck pmf R -m 3 -t 3 --lam 'ln(2)' -p 1/10 --inputs 1
    """
    if as_csv and as_json:
        raise InputError("--csv and --json exclude each other; choose one")
    if symbolic and plot:
        raise InputError("formulas cannot be drawn; drop --symbolic or --plot")
    if symbolic and arguments["t"] is not None:  # the formulas ignore these two values
        arguments |= {name: "1/2" for name in ("lam", "p") if arguments[name] is None}
    if arguments["lam"] is None:
        raise InputError("lam is missing; give --lam, or give -t with --symbolic")
    table = distribution(**arguments, inputs=() if inputs is None else inputs)
    if plot:
        _draw(table, arguments["name"], plot)
        if not (as_csv or as_json):
            click.echo(printable(f"done: the plot is in {plot}"))
            return
    if symbolic:
        formulas = {z: str(formula) for z, formula in table.symbolic().items()}
        if as_json:
            print_json(outcomes=list(formulas), masses=list(formulas.values()))
        else:
            _print([("outcome", "mass"), *formulas.items()], as_csv)
        return
    masses, exact = table.enclosures(digits), _exact_masses(table)
    if as_json:
        print_json(outcomes=list(masses), masses=list(masses.values()), exact=exact and list(exact.values()))
    elif as_csv:
        rows = (
            (z, exact[z] if exact else _short(mass), *mass.to_json().values()) for z, mass in masses.items()
        )
        _print([("outcome", "mass", "lower", "upper"), *rows], as_csv)
    else:
        _print([("outcome", "mass"), *(exact or masses).items()], as_csv)


def _draw(table: Distribution, name: str, path: Path) -> None:
    from ..report.plots.aggregator import mass_chart
    from ..report.plots.chart import write_plot

    title = f"{name}, with t = {table.parameters.t} and lam = {table.parameters.lam}"
    write_plot(path, mass_chart(title, {name: table}))


def _exact_masses(table: Distribution) -> dict[int, str] | None:
    try:
        return {z: fraction_text(mass) for z, mass in table.rationals().items()}
    except InputError:  # irrational, or too long to be of use
        return None


def _short(mass: Enclosure) -> str:
    """A plain number inside the enclosure, for programs that want one."""
    return decimal((Fraction(mass.lower) + Fraction(mass.upper)) / 2, mass.digits + 4, up=False)


def _print(rows: Iterable[Sequence[object]], as_csv: bool) -> None:
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    else:
        print_rows(rows)
