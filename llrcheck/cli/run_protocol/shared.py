"""What the three `run` commands share: the file, the simulated attack, and the report."""

from typing import Protocol

import click

from ...exact.enclosure import Enclosure
from ...protocols.execution import Users
from ...protocols.rows import FileRows
from ...protocols.shuffling import Shuffling
from .. import options
from ..options import together
from ..output import print_rows, printable
from ..protocol_options import at_most, shuffler_text

NOT_PRIVATE = "--seed makes the randomness predictable, so this run is not private"
NO_ACCURACY = "none: a corrupt user can change the result at will"

column = click.option("--column", metavar="C", help="A heading, or a number from 1.")
simulation = together(
    click.option(
        "--dropouts", metavar="K", default="0", help="So many users, chosen at random, send nothing."
    ),
    click.option("--corrupt", metavar="K", default="0", help="So many others are corrupt."),
    click.option("--corrupt-message", metavar="W", help="What they send, mod m. [default: random]"),
    click.option("--seed", metavar="S", help="A whole number, for a repeatable run that is NOT private."),
    options.digits,
    options.as_json,
)


class Run(Protocol):
    @property
    def users(self) -> Users: ...

    @property
    def shuffler(self) -> Shuffling | None: ...

    @property
    def real_bits(self) -> bool: ...


def print_notes(rows: FileRows, private: bool) -> None:
    """The lines that were not read as data. The encoding is left out, as it can tell of a private cell."""
    layout = rows.table.layout
    notes = [f"line {line} was read as a title" for line in layout.title_lines]
    notes += [f"line {layout.header_line} was read as the header"] * bool(layout.header)
    if rows.may_start_with_header:
        notes.append("the first line was read as a user; if pandas wrote it as a header, give --column 0")
    for note in notes + [NOT_PRIVATE] * (not private):
        click.echo(printable(f"note: {note}"), err=True)


def privacy_text(private: bool, eps: Enclosure, honest: int) -> str:
    if not private:
        return f"none: {NOT_PRIVATE}; without it, eps is {at_most(eps)}"
    return f"eps {at_most(eps)} for each row's value, while {honest} or more users are honest"


def print_report(headline: str, rows: dict[str, str], run: Run) -> None:
    users, intermediary = run.users, "the ideal aggregator, simulated"
    if run.shuffler:
        passed = "real bits" if run.real_bits else "the count of ones"
        intermediary = f"the shuffler, simulated with {passed}; {shuffler_text(run.shuffler)}"
    attack = f": {users.honest} honest, {users.dropouts} dropped out, {users.corrupt} corrupt"
    click.echo(headline)
    shared = {"users": f"{users.n}" + attack * (users.honest < users.n), "intermediary": intermediary}
    print_rows((rows | shared).items(), indent="  ")
