"""The users' data, a row for each, from Python or from a file. Errors name the row and not its value."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set, Sized
from fractions import Fraction
from itertools import islice
from numbers import Integral
from typing import Any, Protocol, TypeVar

from ..exact.errors import InputError
from ..exact.literals import read_literal
from ..tables.decoding import FilePath, TextFile
from ..tables.frames import cells_of, columns_of, is_frame
from ..tables.layout import split
from ..tables.spelling import counts_up, folded
from ..tables.table_file import Cell, TableFile

T = TypeVar("T")


class Rows(Protocol):
    """A list, an array or a `FileRows`. The number of rows is public, and is needed before the first."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Any]: ...


class FileRows:
    """A table's rows, counted once and then streamed: a cell for one column, or a list for several."""

    def __init__(self, path: FilePath, columns: Sequence[str] = ()) -> None:
        positions = [int(c) for c in columns if c.isascii() and c.isdigit() and len(c) < 10]
        name = next((column for column in columns if not column.isdigit() or column == "0"), None)
        self.table = TableFile(TextFile(path), name, max([len(set(columns)), 1, *positions]))
        if name is None and max(positions, default=0) > max(self.table.layout.width, 999):
            # Too far out for a position, so it is a heading such as a year.
            self.table = TableFile(self.table.file, str(max(positions)), len(set(columns)))
        self._indices = [self.table.find(column) for column in columns] or [self.table.find(None)]
        self._count = sum(1 for _ in self.table.rows())
        self._name = name

    @property
    def heading(self) -> str | None:
        """Of the first column that is read."""
        header = self.table.layout.header
        return header[self._indices[0]] if header else None

    @property
    def may_start_with_header(self) -> bool:
        """Whether the first row is 0, or 0, 1, ..., which is how pandas heads unnamed columns."""
        cells = [cell.strip() for cell in next(self.table.rows())[1][: self.table.layout.width]]
        return not self.table.layout.header and cells[0] == "0" and counts_up(cells)

    def passed_over(self) -> Iterator[tuple[int, str]]:
        """That column's text in each title line, and in a header that was guessed, with its line."""
        layout, index = self.table.layout, self._indices[0]
        with self.table.file.open() as text:
            for line, row in enumerate(islice(text, layout.skip), 1):
                if line in layout.title_lines:
                    for cell in next(split([row], layout.separator, strict=False))[index : index + 1]:
                        yield line, cell
        if self.heading and folded(self.heading) != folded(self._name or ""):
            yield layout.header_line or 1, self.heading

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Cell | list[Cell]]:
        cell, indices = self.table.cell, self._indices
        if len(indices) == 1:
            return (cell(line, cells, indices[0]) for line, cells in self.table.rows())
        return ([cell(line, cells, index) for index in indices] for line, cells in self.table.rows())


class BadValue(InputError):
    """A value that the protocol cannot take. `converted` adds where it is."""


def is_list(value: object) -> bool:
    """A mapping would give its keys, bytes their codes, and a set its values once each in any order."""
    if isinstance(value, Cell | str | bytes | bytearray | Mapping | Set):
        return False
    return isinstance(value, Iterable) and isinstance(value, Sized) and getattr(value, "ndim", 1) != 0


class _Repeated:
    """A Counter's keys, each as often as it is counted."""

    def __init__(self, counts: Counter[Any]) -> None:
        if not all(isinstance(count, Integral) and 0 <= int(count) < 2**40 for count in counts.values()):
            raise InputError("a Counter must hold whole numbers of users, from 0 to 2^40; correct its counts")
        self._counts = counts

    def __len__(self) -> int:
        return int(self._counts.total())

    def __iter__(self) -> Iterator[Any]:
        return self._counts.elements()


def as_rows(rows: Rows) -> Rows:
    """Iterating over a DataFrame would give its headings, and over a Counter its values once each."""
    if is_frame(rows):
        columns = columns_of(rows)
        rows = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
    elif isinstance(rows, Counter):
        rows = _Repeated(rows)
    elif hasattr(rows, "iloc"):
        rows = cells_of(rows)
    if not is_list(rows):
        raise InputError(
            f"the data must be a list or an array, a row for each user, not {type(rows).__name__}"
        )
    if not len(rows):
        raise InputError("there are no rows of data; give at least one")
    return rows


def converted(rows: Rows, convert: Callable[[Any], T]) -> Iterator[T]:
    count, position = len(rows), 0
    for position, row in enumerate(rows, 1):
        if position > count:
            break
        try:
            yield convert(row)
        except BadValue as error:
            cell = row[0] if isinstance(row, list) and row else row
            if isinstance(cell, Cell):
                raise cell.error(str(error)) from None
            raise InputError(f"row {position}: {error}") from None
    if position != count:  # the noise was shared among `count` users
        raise InputError("the number of rows changed during the run; leave the data alone and run again")


def number(value: Any) -> Fraction:
    if isinstance(value, Cell):
        return value.number()
    try:
        return read_literal(value, "the value")
    except InputError:
        raise BadValue("the value is not a number within the limits; give one like 0.25 or '1/4'") from None
