"""The users' data, a row for each, from Python or from a file. Errors name the row and not its value."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeVar

from ..exact.errors import InputError
from ..exact.reading import read_rational
from ..pmf.decoding import FilePath, TextFile
from ..pmf.tables import Cell, TableFile

T = TypeVar("T")


class Rows(Protocol):
    """A list, an array or a `FileRows`. The number of rows is public, and is needed before the first."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Any]: ...


class FileRows:
    """A table's rows, counted once and then streamed: a cell for one column, or a list for several."""

    def __init__(self, path: FilePath, columns: Sequence[str] = ()) -> None:
        positions = [int(c) for c in columns if c.isascii() and c.isdigit() and len(c) < 10]
        name = next((column for column in columns if not column.isdigit()), None)
        self.table = TableFile(TextFile(path), name, max([len(set(columns)), 1, *positions]))
        self._indices = [self.table.find(column) for column in columns] or [self.table.find(None)]
        self._count = sum(1 for _ in self.table.rows())

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Cell | list[Cell]]:
        cell, indices = self.table.cell, self._indices
        if len(indices) == 1:
            return (cell(line, cells, indices[0]) for line, cells in self.table.rows())
        return ([cell(line, cells, index) for index in indices] for line, cells in self.table.rows())


class BadValue(InputError):
    """A value that the protocol cannot take. `converted` adds where it is."""


def count_rows(rows: Rows) -> int:
    if isinstance(rows, str | bytes) or not (isinstance(rows, Iterable) and hasattr(rows, "__len__")):
        raise InputError(
            f"the data must be a list or an array, a row for each user, not {type(rows).__name__}"
        )
    if not len(rows):
        raise InputError("there are no rows of data; give at least one")
    return len(rows)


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
        return read_rational(value, "the value")
    except InputError:
        raise BadValue("the value is not a number within the limits; give one like 0.25 or '1/4'") from None
