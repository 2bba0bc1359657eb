"""The one reader of tables: CSV, TSV or one value a line, as people and spreadsheets save them.

It streams, so memory does not grow with the file. Only blank rows, a title and a header are passed
over, and `notes` names the last two. Whatever could be read in two ways is refused with its line.
"""

from __future__ import annotations

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ..exact.errors import InputError, quoted
from ..exact.literals import read_literal
from .decoding import MAX_LINE, TextFile
from .layout import NO_SEPARATOR, find_layout, split
from .spelling import TOTALS, TWO_WAYS, folded, standard

_PLAIN = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]{1,30}))?")
_POSITION = re.compile(r"[0-9]{1,9}")


class Cell(NamedTuple):
    """A cell that is not empty. Its text is trimmed, and its column counts from 0."""

    line: int
    text: str
    column: int
    table: TableFile

    def number(self) -> Fraction:
        """The exact value of `0.25`, `0,25`, `1/4`, `2.5e-1`, `25%` or `1,234.5`."""
        if plain := _PLAIN.fullmatch(self.text):
            whole, places = plain.groups()
            if places is None:
                return Fraction(int(whole))
            if len(places) != 3:
                return Fraction(int(whole + places), 10 ** len(places))
        text = self.standard()
        try:
            return read_literal(text, "the value")
        except InputError as error:
            if "is not a number" not in str(error):
                raise self.error(str(error)) from None
            raise self.error(f"{quoted(self.text)} is not a number; write one like 0.25 or 1/4") from None

    def standard(self) -> str:
        """The text with a decimal point and no grouping; `25%` becomes `25/100`."""
        two_ways = TWO_WAYS.fullmatch(self.text)
        return standard(self.text, two_ways and self.table.decimal_mark(self, two_ways[1]))[0]

    def error(self, message: str) -> InputError:
        """An error that names the file and this line, to raise."""
        return self.table.file.error(self.line, message)


class TableFile:
    """A table on disk. `name` is a heading to look for; `least_width` is how many columns are needed."""

    def __init__(self, file: TextFile, name: str | None = None, least_width: int = 1) -> None:
        if file.has_long_line:
            raise InputError(f"{file.name} has a line of over {MAX_LINE} bytes; put each row on its own line")
        self.file, self.layout = file, find_layout(file, name, least_width)

    @property
    def notes(self) -> list[str]:
        """What was passed over or assumed, for the user to see."""
        layout, notes = self.layout, []
        if layout.title_lines:
            notes.append(f"line {', '.join(map(str, layout.title_lines))} read as a title")
        if layout.header:
            notes.append(f"line {layout.header_line} read as the header")
        if self.file.encoding == "cp1252":
            notes.append("read as Windows-1252, since it is not UTF-8")
        return [f"{self.file.name}: {note}" for note in notes]

    def find(self, column: str | None) -> int:
        """The index of a column, given by its heading, by its number from 1, or as the only one."""
        header, width = self.layout.header or (), self.layout.width
        matches = [i for i, name in enumerate(header) if column and folded(name) == folded(column)]
        if len(matches) > 1:
            raise self.file.error(
                self.layout.header_line or 1, f"two columns are named {quoted(column)}; give a number instead"
            )
        if matches or (column is None and width == 1):
            return matches[0] if matches else 0
        if column is None and width == 2 and header[:1] == ("",):  # beside the row names of pandas or R
            return 1
        if column and _POSITION.fullmatch(column) and 1 <= int(column) <= width:
            return int(column) - 1
        problem = f"has {width} columns" if column is None else f"has no column {quoted(column)}"
        names = "".join(f"{quoted(name)}, " for name in header[:12]) + "or " * bool(header)
        raise InputError(f"{self.file.name} {problem}; give --column {names}a number from 1 to {width}")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row of data that is not blank, with its line. It has at least `layout.width` cells."""
        skip, width, separator = self.layout.skip, self.layout.width, self.layout.separator
        end, last = skip, None
        with self.file.open() as text:
            reader = split(islice(text, skip, None), separator)
            try:
                for cells in reader:
                    line, end = end + 1, skip + reader.line_num
                    if not (cells and cells[0].strip()) and not "".join(cells).strip():
                        if cells == [""] and separator == NO_SEPARATOR:  # written as "", so not a blank row
                            yield line, cells
                        continue
                    if len(cells) != width:
                        if "".join(cells[width:]).strip():
                            raise self.file.error(
                                line,
                                f"this row has {len(cells)} cells and the table has {width} columns; "
                                "put quotes around a cell that holds the separator",
                            )
                        cells += [""] * (width - len(cells))
                    yield (last := (line, cells))
            except csv.Error as error:
                raise self.file.error(end + 1, f"this is not CSV ({error}); check its quotes") from None
        if last is None:
            raise InputError(f"{self.file.name} has no rows of data; add at least one")
        if width > 1 and folded(last[1][0]).rstrip(":") in TOTALS:
            raise self.file.error(
                last[0], "this last row looks like a total; remove it, or rename it if it is data"
            )

    def cell(self, line: int, cells: list[str], column: int) -> Cell:
        if text := cells[column].strip():
            return Cell(line, text, column, self)
        raise self.file.error(line, f"the cell in column {column + 1} is empty; fill it or remove the row")

    def decimal_mark(self, cell: Cell, written: str) -> str:
        """The decimal mark for a cell such as `1,234`: the one that its column, or else the file, shows."""
        marks = self._marks.get(cell.column) or set().union(*self._marks.values())
        if len(marks) == 1:
            return next(iter(marks))
        if not marks and written == "." and self.layout.separator != ";":
            return "."
        raise cell.error(
            f"in {quoted(cell.text)} the {quoted(written)} may mark decimals or thousands; "
            "add a final 0 if it marks decimals, or else remove it"
        )

    @cached_property
    def _marks(self) -> dict[int, set[str]]:
        marks: dict[int, set[str]] = defaultdict(set)
        for _, cells in self.rows():
            for column, text in enumerate(cells):
                is_news = "," in text or ("." in text and "." not in marks[column])
                if is_news and not TWO_WAYS.fullmatch(text) and (shown := standard(text)[1]):
                    marks[column].add(shown)
        return marks
