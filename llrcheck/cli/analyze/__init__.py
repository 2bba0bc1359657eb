"""`llrcheck analyze`, with a file for each protocol. Start at `aggregator.py`."""

import click

from ..lazy_group import LazyGroup


@click.group(
    "analyze",
    cls=LazyGroup,
    modules={name: f"analyze.{name}" for name in ("aggregator", "sum", "uniformity")},
    short_help="A protocol's privacy, accuracy and cost.",
)
def command() -> None:
    """Compute a protocol's guarantees, and set them beside the paper's bounds.

    \b
    Example:
      llrcheck analyze aggregator -n 100 -m 101 --eps 1/2 -q 1/100
    """
