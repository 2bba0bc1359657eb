"""Distributions from CSV, TSV and JSON files."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...exact.errors import InputError, quoted
from ...tables.decoding import FilePath, TextFile
from ...tables.spelling import folded
from ...tables.table_file import Cell, TableFile
from ..distribution import Pmf
from ..finite_weights import MAX_OUTCOMES
from .columns import ENDS, choose_columns, miscounted
from .entries import Listed, read_outcome_text
from .json_forms import json_listings

MAX_BYTES = 1 << 28
MAX_LINES = MAX_OUTCOMES + 100

# The first line of JSON. A table may start with a bracket too, as in `[0-10),0.5`.
_JSON = re.compile(r'\{\s*(".*)?|\[\s*[\[{].*|\[[^\])]*\]?')
_AS_WRITTEN = re.compile(r"-?(0\.[0-9]+|[0-9]+(\.[0-9]{4,})?)([eE][+-]?[0-9]+)?")


def read_pmf(
    path: FilePath, column: str | int | None = None, *, normalize: bool = False, log: bool = False
) -> Pmf:
    """The distribution in a file of outcomes and masses. `column` names the masses, if there is a choice."""
    (listed,) = _listings(path, [] if column is None else [str(column)], 1)
    return listed.pmf("{}=True", normalize=normalize, log=log)


def read_pair(paths: Sequence[FilePath], columns: Sequence[str], *, normalize: bool, log: bool) -> list[Pmf]:
    """Two distributions, from two files or from one with both mass columns."""
    if len(columns) > 2 or (len(paths), len(columns)) == (1, 1):
        raise InputError("give --column twice, once for each distribution, or once for two files alike")
    if len(paths) == 1:
        listings = _listings(paths[0], columns, 2)
    else:
        listings = _listings(paths[0], columns[:1], 1) + _listings(paths[1], columns[-1:], 1)
    return [listed.pmf("--{}", normalize=normalize, log=log) for listed in listings]


def _listings(path: FilePath, columns: Sequence[str], count: int) -> list[Listed]:
    file = TextFile(path, MAX_BYTES)
    with file.open() as text:
        start = text.read(1 << 16).lstrip().partition("\n")[0].rstrip()
    suffix = Path(path).suffix.lower()
    if suffix == ".json" or (suffix not in (".csv", ".tsv") and _JSON.fullmatch(start)):
        if columns:
            raise InputError(f"{file.name} is JSON, which has no columns; leave out --column")
        listings = json_listings(file)
        if len(listings) != count:
            raise miscounted(file, len(listings), count)
        return listings
    if file.lines > MAX_LINES:
        raise InputError(
            f"{file.name} has {file.lines} lines, past the limit of {MAX_OUTCOMES} outcomes; give fewer"
        )
    names = [column for column in columns if not column.isdecimal()]
    return _table_listings(TableFile(file, names[0] if names else "outcome", 2), columns, count)


def _table_listings(table: TableFile, columns: Sequence[str], count: int) -> list[Listed]:
    file, header = table.file, [folded(name) for name in table.layout.header or ()]
    key, chosen = choose_columns(table, columns, count)
    ends = [header.index(end) for end in ENDS if end in header]
    has_ends = len(ends) == 2 and count == 1 and header[chosen[0]] == "mass"
    lines: list[int] = []
    outcomes: list[object] = []
    titles = list(map(quoted, table.layout.header or range(1, table.layout.width + 1)))
    notes = [note for note in table.notes if not (note.endswith("header") and "outcome" in header)]
    if table.layout.width > count + 1 + 2 * has_ends or (header and "outcome" not in header):
        masses = " and ".join(titles[i] for i in chosen)
        notes.append(f"{file.name}: outcomes read from column {titles[key]}, and masses from {masses}")
    names = [file.name if count == 1 else f"column {titles[i]} of {file.name}" for i in chosen]
    listings = [Listed(file, name, lines, outcomes, notes=notes) for name in names]
    for line, cells in table.rows():
        lines.append(line)
        outcomes.append(_outcome(table.cell(line, cells, key)))
        for listed, index in zip(listings, chosen, strict=True):
            listed.masses.append(_mass_text(table, line, cells, index))
        if has_ends:
            listings[0].ends.append(
                (_mass_text(table, line, cells, ends[0]), _mass_text(table, line, cells, ends[1]))
            )
    if not header and _may_be_header(listings):
        raise file.error(
            lines[0], "this may be a header of numbers, or data; head the column of outcomes 'outcome'"
        )
    return listings


def _may_be_header(listings: list[Listed]) -> bool:
    """As in `value,2023,2024` over numbered outcomes. If it were taken for counts, no sum would show it."""
    first, *others = listings[0].outcomes
    return (
        isinstance(first, str)
        and not any(map(str.isdigit, first))
        and len(others) > 1
        and not any(isinstance(outcome, str) for outcome in others)
        and all(listed.masses[0].isdecimal() for listed in listings)
        and any(listed.masses[0] != "0" for listed in listings)
    )


def _outcome(cell: Cell) -> object:
    has_decimal_comma = "," in cell.text and cell.table.layout.separator != ","
    if has_decimal_comma and not isinstance(number := read_outcome_text(cell.standard()), str):
        return number
    return read_outcome_text(cell.text)


def _mass_text(table: TableFile, line: int, cells: list[str], column: int) -> str:
    if _AS_WRITTEN.fullmatch(cells[column]):
        return cells[column]
    cell = table.cell(line, cells, column)
    if cell.text.endswith("%"):  # 33% may be rounded, and 33/100 is not
        return cell.standard().removesuffix("/100") + "%"
    return cell.standard()
