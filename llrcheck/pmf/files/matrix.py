"""A whole mechanism in one file: a matrix, or a long table of input, outcome and mass."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

from ...exact.errors import InputError, quoted
from ...tables.decoding import TextFile
from ...tables.spelling import INPUTS, OUTCOMES, TOTALS, counts_up, folded, is_value
from ...tables.table_file import Cell, TableFile
from ..distribution import Pmf
from ..finite_weights import MAX_OUTCOMES, Outcome
from .columns import MASS_NAMES
from .doubts import has_equal_totals
from .entries import Listed, mass_in, outcome_in, read_outcome_text
from .json_forms import json_cells

MAX_CELLS = 4 * MAX_OUTCOMES
LABELS = {"none": (False, False), "top": (True, False), "left": (False, True), "both": (True, True)}

_SHOWN = 4


class Outputs(NamedTuple):
    """Each input's distribution, in the order of the file, and what was assumed to find them."""

    of: dict[Outcome, Pmf]
    notes: list[str]


@dataclass(frozen=True)
class Grid:
    """Every cell of a file. If `has_header`, the first row is known to be one."""

    file: TextFile
    table: TableFile | None  # it knows the decimal mark, which JSON does not need
    lines: list[int]
    rows: list[list[str]]
    has_header: bool

    @staticmethod
    def of(source: TableFile | TextFile) -> "Grid":
        header: Sequence[str] | None
        if isinstance(source, TextFile):
            file, table, header_line, (header, data) = source, None, 1, json_cells(source)
        else:
            file, table, layout = source.file, source, source.layout
            if layout.width * file.lines > MAX_CELLS:
                raise InputError(f"{file.name} is past the limit of {MAX_CELLS} cells; give a smaller table")
            header, header_line, data = layout.header, layout.header_line or 1, list(source.rows())
        rows = [(header_line, list(header)), *data] if header else data
        width = table.layout.width if table else len(rows[0][1])
        cells = [[cell.strip() for cell in row[:width]] for _, row in rows]
        return Grid(file, table, [line for line, _ in rows], cells, bool(header))

    @property
    def named_column(self) -> int | None:
        """The one that a heading such as `input` marks as labels, wherever it stands."""
        names = map(folded, self.rows[0] if self.has_header else ())
        return next((i for i, name in enumerate(names) if name in INPUTS + OUTCOMES), None)

    def label(self, row: int, column: int) -> Outcome:
        line, text = self.lines[row], self.rows[row][column]
        if not text:
            raise self.file.error(line, f"the label in column {column + 1} is empty; fill it")
        return outcome_in(Cell(line, text, column, self.table)) if self.table else read_outcome_text(text)

    def mass(self, row: int, column: int) -> str:
        """Empty for an outcome that a JSON object leaves out."""
        cells = self.rows[row]
        return mass_in(self.table, self.lines[row], cells, column) if self.table else cells[column]


def is_long(source: TableFile | TextFile) -> bool:
    """Whether it has a column of inputs and a column of outcomes, headed so."""
    header: Sequence[str] | None
    if isinstance(source, TableFile):
        header = source.layout.header
    else:
        with source.open() as text:
            if "input" not in text.read().casefold():  # most files, which need not be parsed twice
                return False
        try:
            header = json_cells(source)[0]
        except InputError:
            return False
    names = set(map(folded, header or ()))
    return bool(names & set(INPUTS) and names & set(OUTCOMES))


def read_long(grid: Grid, columns: Sequence[str], *, normalize: bool, log: bool) -> Outputs:
    """`columns` names the masses, or the inputs, the outcomes and the masses."""
    file, top = grid.file, grid.rows[0]
    names = list(map(folded, top)) if grid.has_header else ["?"] * len(top)
    chosen = list(map(grid.table.find, columns)) if grid.table else []
    if len(chosen) < 3:
        free = [i for i, name in enumerate(names) if i not in chosen and (name or len(names) == 3)]
        named = [next((i for i in free if names[i] in known), None) for known in (INPUTS, OUTCOMES)]
        free = [i for i in free if i not in named]
        keys = [free.pop(0) if index is None and free else index for index in named]
        masses = [i for i in free if names[i] in MASS_NAMES]
        chosen = [index for index in keys if index is not None] + (chosen or masses or free)
    if not len(chosen) == len(set(chosen)) == 3:
        raise InputError(
            f"{file.name} does not show which columns are the input, the outcome and the mass; "
            "give --column three times, in that order"
        )
    listings: dict[Outcome, Listed] = {}
    for row in range(grid.has_header, len(grid.rows)):
        value = grid.label(row, chosen[0])
        if value not in listings:
            listings[value] = Listed(file, f"input {quoted(value)} of {file.name}")
        listings[value].lines.append(grid.lines[row])
        listings[value].outcomes.append(grid.label(row, chosen[1]))
        listings[value].masses.append(grid.mass(row, chosen[2]))
    titles = [quoted(top[i] if grid.has_header else i + 1) for i in chosen]
    note = "inputs read from column {}, outcomes from {}, and masses from {}".format(*titles)
    return _outputs(grid, listings, note, normalize, log)


def read_matrix(grid: Grid, by_rows: bool, labels: str | None, *, normalize: bool, log: bool) -> Outputs:
    """`labels` is a key of `LABELS`. Without it they are found, and a real doubt is refused."""
    top, left = LABELS[labels] if labels else _find_labels(grid, by_rows, normalize, log)
    listings = _listings(grid, by_rows, top, left)
    parts = [f"line {grid.lines[0]}"] * top + [f"column {(grid.named_column or 0) + 1}"] * left
    inputs = ", ".join(map(quoted, list(listings)[:_SHOWN])) + ", ..." * (len(listings) > _SHOWN)
    note = f"each {'row' if by_rows else 'column'} read as the masses for one input ({inputs}), with "
    note += f"labels in {' and '.join(parts)}" if parts else "no labels"
    return _outputs(grid, listings, note, normalize, log)


def _outputs(grid: Grid, listings: dict[Outcome, Listed], note: str, normalize: bool, log: bool) -> Outputs:
    if len(listings) < 2:
        raise InputError(f"{grid.file.name} has fewer than two inputs when read this way; check --matrix")
    pmfs = {value: listed.pmf("--{}", normalize=normalize, log=log) for value, listed in listings.items()}
    passed_over = [own for own in (grid.table.notes if grid.table else ()) if not own.endswith("header")]
    return Outputs(pmfs, [*passed_over, f"{grid.file.name}: {note}"])


def _listings(grid: Grid, by_rows: bool, top: bool, left: bool) -> dict[Outcome, Listed]:
    rows, key = range(top, len(grid.rows)), grid.named_column or 0
    # Before a named column, one with no heading holds the row numbers of pandas or R.
    labels = {key, key if grid.rows[0][0] else 0} if left else set()
    columns = [column for column in range(len(grid.rows[0])) if column not in labels]
    down = [grid.label(row, key) if left else row - top for row in rows]
    across = [grid.label(0, column) if top else column - left for column in columns]
    for names in (down, across):
        if len(set(names)) < len(names):
            raise InputError(f"{grid.file.name} repeats a label; give each input and each outcome once")
        if names and folded(str(names[-1])).rstrip(":") in (*TOTALS, "all"):
            raise InputError(
                f"{quoted(names[-1])} in {grid.file.name} looks like a total; remove it, or rename it if it "
                "is data"
            )
    kind = "row" if by_rows else "column"
    listings = {
        value: Listed(grid.file, f"{kind} {quoted(value)} of {grid.file.name}")
        for value in (down if by_rows else across)
    }
    for (row, beside), (column, above) in product(
        zip(rows, down, strict=True), zip(columns, across, strict=True)
    ):
        if mass := grid.mass(row, column):
            listed = listings[beside if by_rows else above]
            listed.lines.append(grid.lines[row])
            listed.outcomes.append(above if by_rows else beside)
            listed.masses.append(mass)
    return listings


def _find_labels(grid: Grid, by_rows: bool, normalize: bool, log: bool) -> tuple[bool, bool]:
    """Text is a label. Numbers may be too, and then the totals must tell."""
    corner, *across = grid.rows[0]
    down = [row[0] for row in grid.rows[1:]]
    is_corner_label = not is_value(corner)
    is_named = not corner or folded(corner) in INPUTS + OUTCOMES or grid.named_column is not None
    is_text = not all(map(is_value, down))
    if grid.has_header or is_named or (is_corner_label and not is_text):
        tops = [True]
    else:
        tops = [False] + [True] * counts_up(across if is_corner_label else grid.rows[0])
    readings = []  # with whether its labels are numbered as programs do it
    for top in tops:
        column = down if top else [corner, *down]
        if is_named or is_text or (is_corner_label and not grid.has_header):
            readings.append((top, True, True))
            continue
        readings.append((top, False, True))
        if counts_up(column) or (grid.has_header and _is_rising(column)):
            readings.append((top, True, counts_up(column)))
    if len(readings) == 1:
        return readings[0][:2]
    fitting = [one for one in readings if _fits(grid, by_rows, *one[:2], normalize=normalize, log=log)]
    if len(fitting) == 1 and (fitting[0][2] or not normalize):
        return fitting[0][:2]
    if not fitting and not normalize:
        return readings[0][:2]  # reading it will name the sum that is wrong
    options = [name for name, reading in LABELS.items() if reading in [one[:2] for one in readings]]
    where = "line" if len(tops) > 1 else "column"
    raise InputError(
        f"the first {where} of {grid.file.name} may hold labels or masses; choose with "
        + " or ".join(f"--labels {name}" for name in options)
    )


def _is_rising(cells: list[str]) -> bool:
    numbers = list(map(read_outcome_text, cells))
    return all(type(a) is int and type(b) is int and a < b for a, b in pairwise(numbers))


def _fits(grid: Grid, by_rows: bool, top: bool, left: bool, *, normalize: bool, log: bool) -> bool:
    try:
        listings = _listings(grid, by_rows, top, left).values()
        if normalize:
            return (
                len(listings) > 1
                and not log
                and has_equal_totals((one.masses for one in listings), True, percent=False)
            )
        return len([listed.pmf("--{}", normalize=False, log=log) for listed in listings]) > 1
    except InputError:
        return False
