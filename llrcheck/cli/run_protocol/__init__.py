"""`llrcheck run`, with a file for each protocol. Start at `shared.py`, which has their common options."""

import click

from ..lazy_group import LazyGroup


@click.group(
    "run",
    cls=LazyGroup,
    modules={name: f"run_protocol.{name}" for name in ("aggregator", "sum", "uniformity")},
    short_help="Run a protocol on a file of data.",
)
def command() -> None:
    """Run a protocol on this machine, with one user for each row of a file.

    This is a reference implementation: the intermediary is simulated, and timing is not hidden.

    \b
    Example:
      llrcheck run sum examples/commutes.csv --column minutes --range 0 120 --clip --eps 1 -q 1/100
    """
