"""Which column of a table holds the outcomes, and which hold masses. A real doubt is refused.

Where neither the heading `outcome` nor `--column` settles it:

- The outcomes are the first column, unless it is headed `mass`, `probability` or `prob`, or is the unheaded
  row numbers that pandas and R write.
- A first column headed `count` or `weight` holds the masses if it stands beside text. It holds the outcomes
  if it stands beside two distributions, or beside a heading such as `p` or `frequency`.
- Among spare columns, the masses are the one with any of those five headings.
"""

from collections.abc import Sequence

from ...exact.errors import InputError, quoted
from ...tables.decoding import TextFile
from ...tables.spelling import OUTCOMES, folded, is_number
from ...tables.table_file import TableFile

ENDS = ("lower", "upper")  # of an enclosure, as `llrcheck pmf --csv` prints it
_CHANCES = {"mass", "probability", "prob"}
_AMOUNTS = {"count", "weight"}  # masses, or else the outcomes of a noisy count or weight
MASS_NAMES = _CHANCES | _AMOUNTS
_LIKE_MASSES = MASS_NAMES | {"p", "pmf", "n", "freq", "frequency", "share", "percent"}
_OWN_COLUMNS = "the outcomes and each distribution need a column of their own; change --column"


def choose_columns(table: TableFile, columns: Sequence[str], count: int) -> tuple[int | None, list[int]]:
    """The column of outcomes, if there is one, and the `count` of masses. The user chose `columns`."""
    header = [folded(name) for name in table.layout.header or [""] * table.layout.width]
    chosen = [table.find(column) for column in columns]
    free = [i for i in range(table.layout.width) if i not in chosen]
    spare = len(free) + len(chosen) - count - 1
    if spare == -1 and "outcome" not in header and (chosen or count == 1):
        if len(set(chosen)) < len(chosen):
            raise InputError(_OWN_COLUMNS)
        return None, chosen or [0]
    if spare < 0 or not free:
        raise miscounted(table.file, table.layout.width - 1, count)
    has_index = bool(
        table.layout.header and not header[0] and free[0] == 0 and spare
    )  # as pandas and R write
    if "outcome" in header:
        key = table.find("outcome")
    elif named_keys := [i for i in free if header[i] in OUTCOMES]:
        key = named_keys[0]
    elif has_index and not _is_row_number(table, free[1], bool(chosen), count):
        key = 0
    else:
        key = _unnamed_key(table, header, free[has_index:], 0 if chosen else count)
    if key in chosen or len(set(chosen)) < len(chosen):
        raise InputError(_OWN_COLUMNS)
    if chosen:
        return key, chosen
    others = [i for i in free[has_index:] if i != key]
    named = [i for i in others if header[i] in MASS_NAMES]
    if len(others) != count and len(named) == count:
        others = named
    elif set(ENDS) <= set(header):
        others = [i for i in others if header[i] not in ENDS]
    if len(others) != count:
        raise miscounted(table.file, len(others), count)
    return key, others


def miscounted(file: TextFile, found: int, count: int) -> InputError:
    if found > count:
        cure = "choose with --column" + (
            ", or give this file alone" if found == 2 else ", or read all with --matrix"
        )
        return InputError(f"{file.name} has {found} columns of masses; {cure}")
    if found == 0:
        return InputError(f"{file.name} has one column; give a second file, or --shift")
    return InputError(
        f"{file.name} holds one distribution; give a second file or --shift, or, if it has no outcomes, "
        "choose both columns with --column"
    )


def _is_row_number(table: TableFile, beside: int, has_choice: bool, count: int) -> bool:
    """Whether a first column with no heading numbers the rows, and does not hold the outcomes."""
    _, cells = next(table.rows())
    if not cells[0].strip().isdecimal() or (table.layout.header or ())[beside].isdecimal():
        return False  # a number heads a column of an array
    if not is_number(cells[beside]):
        return True
    if has_choice and count == 1:  # the other file's rows are matched by this column
        raise _doubt(table, beside)
    return not has_choice and cells[beside].strip().lstrip("+-").isdecimal()


def _unnamed_key(table: TableFile, header: list[str], free: list[int], wanted: int) -> int:
    """The first column, unless its heading speaks of masses. `wanted` columns of masses are yet to find."""
    first = free[0]
    other = next((i for i in free if header[i] not in _CHANCES), first)
    if other != first:
        if wanted > sum(header[i] in _CHANCES for i in free):
            raise _doubt(table, other)
        return other
    if header[first] not in _AMOUNTS or wanted != 1 or any(header[i] in _LIKE_MASSES for i in free[1:]):
        return first
    if is_number(next(table.rows())[1][free[1]]):
        raise _doubt(table, free[1])
    return free[1]


def _doubt(table: TableFile, column: int) -> InputError:
    return table.file.error(
        table.layout.header_line or 1,
        f"the column {quoted((table.layout.header or ())[column])} may hold outcomes or masses; "
        "head the column of outcomes 'outcome'",
    )
