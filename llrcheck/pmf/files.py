"""Distributions from CSV, TSV and JSON files."""

import re
from collections.abc import Sequence

from ..exact.errors import InputError, quoted
from .decoding import FilePath, TextFile
from .distribution import Pmf
from .json_tables import json_listings
from .listed import Listed, read_outcome_text
from .spelling import folded
from .tables import Cell, TableFile
from .weights import MAX_OUTCOMES

MAX_BYTES = 1 << 28
MAX_LINES = MAX_OUTCOMES + 100

_MASS_NAMES = ("mass", "probability", "prob", "count", "weight")
_ENDS = ("lower", "upper")
# The first line of JSON. A table may start with a bracket too, as in `[0-10),0.5`.
_JSON = re.compile(r'\{\s*(".*)?|\[\s*[\[{].*|\[[^\])]*\]?')
_AS_WRITTEN = re.compile(r"-?(0\.[0-9]+|[0-9]+(\.[0-9]{4,})?)([eE][+-]?[0-9]+)?")


def read_pmf(path: FilePath, column: str | None = None, *, normalize: bool = False, log: bool = False) -> Pmf:
    """The distribution in a file of outcomes and masses. `column` names the masses, if there is a choice."""
    (listed,) = _listings(path, [column] if column else [], 1)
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
    if str(path).lower().endswith(".json") or _JSON.fullmatch(start):
        if columns:
            raise InputError(f"{file.name} is JSON, which has no columns; leave out --column")
        listings = json_listings(file)
        if len(listings) != count:
            raise _miscounted(file, len(listings), count)
        return listings
    if file.lines > MAX_LINES:
        raise InputError(
            f"{file.name} has {file.lines} lines, past the limit of {MAX_OUTCOMES} outcomes; give fewer"
        )
    names = [column for column in columns if not column.isdecimal()]
    return _table_listings(TableFile(file, names[0] if names else "outcome", 2), columns, count)


def _table_listings(table: TableFile, columns: Sequence[str], count: int) -> list[Listed]:
    file, header = table.file, [folded(name) for name in table.layout.header or ()]
    key, chosen = _choose_columns(table, header, columns, count)
    ends = [header.index(end) for end in _ENDS if end in header]
    has_ends = len(ends) == 2 and count == 1 and header[chosen[0]] == "mass"
    lines: list[int] = []
    outcomes: list[object] = []
    notes = [note for note in table.notes if not (note.endswith("header") and "outcome" in header)]
    titles = table.layout.header or [str(i + 1) for i in range(table.layout.width)]
    names = [file.name if count == 1 else f"column {quoted(titles[i])} of {file.name}" for i in chosen]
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
    return listings


def _choose_columns(
    table: TableFile, header: list[str], columns: Sequence[str], count: int
) -> tuple[int, list[int]]:
    """The column of outcomes, and those of masses."""
    chosen = [table.find(column) for column in columns]
    free = [i for i in range(table.layout.width) if i not in chosen]
    named = [i for i in free if header and header[i] in _MASS_NAMES]
    if header and not header[0] and 0 in free and len(free) + len(chosen) > count + 1:
        free.remove(0)  # the row numbers that pandas and R write
    if len(free) + len(chosen) <= count or not free:
        raise _miscounted(table.file, table.layout.width - 1, count)
    key = table.find("outcome") if "outcome" in header else next((i for i in free if i not in named), free[0])
    if key in chosen or len(set(chosen)) < len(chosen):
        raise InputError("the outcomes and each distribution need a column of their own; change --column")
    others = [i for i in free if i != key]
    if len(others) != count and len(named) == count and key not in named:
        others = named
    elif set(_ENDS) <= set(header):
        others = [i for i in others if header[i] not in _ENDS]
    if not chosen and len(others) != count:
        raise _miscounted(table.file, len(others), count)
    return key, chosen or others


def _miscounted(file: TextFile, found: int, count: int) -> InputError:
    if found > count:
        cure = "choose with --column" + ", or give this file alone" * (found == 2)
        return InputError(f"{file.name} has {found} columns of masses; {cure}")
    if found == 0:
        return InputError(f"{file.name} has one column; give an outcome and its mass on each line")
    return InputError(f"{file.name} holds one distribution; give a second file, or add a column of masses")


def _outcome(cell: Cell) -> object:
    has_decimal_comma = "," in cell.text and cell.table.layout.separator != ","
    if has_decimal_comma and not isinstance(number := read_outcome_text(cell.standard()), str):
        return number
    return read_outcome_text(cell.text)


def _mass_text(table: TableFile, line: int, cells: list[str], column: int) -> str:
    if _AS_WRITTEN.fullmatch(cells[column]):
        return cells[column]
    cell = table.cell(line, cells, column)
    text = cell.standard()
    return (
        text.removesuffix("/100") + "%" if cell.text.endswith("%") else text
    )  # 33% is rounded; 33/100 is not
