"""What the commands share in printing: exit codes, JSON, aligned text and progress."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from enum import IntEnum
from pathlib import Path
from typing import Any, TypeVar

import click

from ..exact.enclosure import Enclosure
from ..progress import no_progress
from ..report.json_values import plain

T = TypeVar("T")

_REDRAW_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"
_COLOURS = {
    **dict.fromkeys(("certified", "passed", "accepted"), "green"),
    **dict.fromkeys(("refuted", "failed", "rejected"), "red"),
    "undecided": "yellow",
}


class ExitCode(IntEnum):
    HOLDS = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    CRASH = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


EXIT_CODES = {"certified": ExitCode.HOLDS, "refuted": ExitCode.REFUTED, "undecided": ExitCode.UNDECIDED}
AGAINST_BOUND = {"certified": "is at most", "refuted": "exceeds", "undecided": "is too close to tell from"}


def print_json(**fields: Any) -> None:
    click.echo(json.dumps(plain({"schema": 1, **fields}), indent=2))


def print_result(result: T, as_json: bool, print_text: Callable[[T], None]) -> None:
    """For a result whose JSON is just its fields."""
    if as_json:
        print_json(**plain(result))
    else:
        print_text(result)


def write_or_print(path: Path, text: str) -> None:
    """The path `-` is standard output. What the command prints after that goes to standard error."""
    if str(path) != "-":
        from ..report.files import write_file

        write_file(path, text)
        return
    click.echo(text, nl=False)
    click.get_current_context().with_resource(redirect_stdout(sys.stderr))


def printable(text: str) -> str:
    """One line, with control characters shown and not obeyed."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def print_headline(line: str) -> None:
    """The first line of an answer. On a terminal its verdict, the word before the colon, is in colour."""
    verdict, colon, rest = printable(line).partition(":")
    if verdict in _COLOURS and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        verdict = click.style(verdict, fg=_COLOURS[verdict], bold=True)
    click.echo(verdict + colon + rest)


def print_rows(rows: Iterable[Sequence[object]], indent: str = "") -> None:
    """Left-aligned columns. Numbers are never wrapped or cut, so they can be copied.

    A row with a `None` in it is left out.
    """
    cells = [[printable(str(cell)) for cell in row] for row in rows if all(cell is not None for cell in row)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    click.echo("".join(f"{line}\n" for line in lines), nl=False)


def readable(value: Enclosure) -> str:
    """Short enough to read, unless `--digits` asks for a length."""
    source = click.get_current_context().get_parameter_source("digits")
    return value.text(15) if source is click.core.ParameterSource.DEFAULT else str(value)


def commas(values: Iterable[int]) -> str:
    return ",".join(map(str, values))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of (done, total). It draws on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    # It draws only when told to. A thread of its own would stop `verify` from starting workers.
    settings: dict[str, Any] = {"auto_refresh": False, "redirect_stdout": False, "redirect_stderr": False}
    with Progress(*columns, console=Console(stderr=True), transient=True, **settings) as bar:
        task, drawn_at = bar.add_task(title, total=None), 0.0

        def update(done: int, total: int) -> None:
            nonlocal drawn_at
            if done == total or time.monotonic() - drawn_at > _REDRAW_SECONDS:
                bar.update(task, completed=done, total=total, refresh=True)
                drawn_at = time.monotonic()

        yield update


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Gives a function of what is being done, for work of unknown length. It draws as `progress_bar` does."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda activity: None
        return
    started = time.monotonic()
    drawn_at: dict[str, float] = {}  # by first word, so that a new kind of step is never skipped

    def update(activity: str) -> None:
        now, kind = time.monotonic(), activity.partition(" ")[0]
        if now - drawn_at.get(kind, -1.0) > _REDRAW_SECONDS:
            click.echo(f"{_CLEAR_LINE}{now - started:.0f} s: {activity}", nl=False, err=True)
            drawn_at[kind] = now

    try:
        yield update
    finally:
        click.echo(_CLEAR_LINE * bool(drawn_at), nl=False, err=True)
