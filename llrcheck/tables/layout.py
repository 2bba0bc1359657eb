"""Finding a table's separator, title and header from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import dropwhile, islice, pairwise, takewhile
from typing import TYPE_CHECKING, NamedTuple

from ..exact.errors import InputError, quoted
from .decoding import TextFile
from .spelling import INPUTS, OUTCOMES, counts_up, folded, is_number, is_value

if TYPE_CHECKING:
    from _csv import Reader

NO_SEPARATOR = "\0"  # no text file holds it, so each line is one cell

_SAMPLE_LINES = 100
_SAMPLE_SIZE = 1 << 22  # characters; it bounds the memory that very wide rows take
_SAMPLE_CELLS = 50  # in each line
_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?\s*', re.I)  # Excel's way to name the separator


class _Row(NamedTuple):
    line: int
    end: int
    cells: list[str]  # trimmed, and without the empty ones at the end
    size: int  # with those
    is_quoted: bool  # its first cell


@dataclass(frozen=True)
class Layout:
    separator: str
    width: int
    header: tuple[str, ...] | None
    header_line: int | None
    title_lines: tuple[int, ...]
    skip: int  # the lines before the data


def split(lines: Iterable[str], separator: str, strict: bool = True) -> "Reader":
    return csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=separator in " ,;|")


def find_layout(file: TextFile, name: str | None, least_width: int) -> Layout:
    """`name` is a heading to look for, and `least_width` is how many columns the caller needs."""
    with file.open() as text:
        blank = sum(1 for _ in takewhile(str.isspace, text))
    with file.open() as text:
        lines, room = [], _SAMPLE_SIZE
        for line in islice(text, blank, blank + _SAMPLE_LINES):
            lines.append(line)
            if (room := room - len(line)) < 0:
                break
    if file.separator:
        samples = {file.separator: _sample(file, lines, blank, file.separator)}
    elif lines and (declared := _DECLARED.fullmatch(lines[0])):
        blank += 1
        samples = {declared[1]: _sample(file, lines[1:], blank, declared[1])}
    else:
        samples = {
            mark: _sample(file, lines, blank, mark) for mark in ("\t", ";", "|", ",", " ", NO_SEPARATOR)
        }
    separator = _separator(file, samples, name, least_width)
    rows = samples[separator]
    if not rows:
        raise InputError(f"{file.name} is empty; give a file with at least one row of data")
    titles, header = _heading(file, rows, name)
    data = rows[titles + bool(header) :]
    filled = max((len(row.cells) for row in data), default=0)
    width = len(header.cells) if header else min(filled, _usual(row.size for row in data))
    return Layout(
        separator,
        width,
        header and tuple(header.cells),
        header and header.line,
        tuple(row.line for row in rows[:titles]),
        header.end if header else rows[titles - 1].end if titles else blank,
    )


def _sample(file: TextFile, lines: list[str], before: int, separator: str) -> list[_Row]:
    reader, rows, end = split(lines, separator, strict=False), [], before
    try:
        for cells in reader:
            line, end = end + 1, before + reader.line_num
            trimmed = [cell.strip() for cell in cells]
            while trimmed and not trimmed[-1]:
                trimmed.pop()
            if trimmed:
                is_quoted = lines[line - before - 1].startswith('"')
                rows.append(_Row(line, end, trimmed, len(cells), is_quoted))
    except csv.Error:  # a cell too long for this separator; if it is the right one, reading will say so
        if not rows and separator == ",":
            raise file.error(end + 1, "a cell is too long; check that this is a table") from None
    return _with_plain_header(rows, separator)


def _with_plain_header(rows: list[_Row], separator: str) -> list[_Row]:
    """NumPy writes its header as a comment, and R leaves out the heading of its row names."""
    above = list(takewhile(lambda row: not _has_value(row) or row.cells[0] == "#", rows))
    if not above or len(above) == len(rows) or _has_value(last := above[-1]):
        return rows
    width, (first, *others), below = _usual_width(rows[len(above) :]), last.cells, rows[len(above)]
    if first == "#" and separator == " " and len(others) == width:
        cells = others
    elif first.startswith("# ") and len(others) == width - 1:
        cells = [first[2:].strip(), *others]
    elif len(others) == width - 2 and below.line == last.end + 1 and not first.startswith("#"):
        is_from_r = last.is_quoted and below.is_quoted and (separator == " " or bool(others))
        if len(above) > 1 or not (is_from_r or (others and separator in " \t")):
            return rows
        cells = ["", first, *others]
    else:
        return rows
    return [*above[:-1], last._replace(cells=cells), *rows[len(above) :]]


def _usual_width(rows: list[_Row]) -> int:
    """Judged by the later rows, which no title is among."""
    return _usual(len(row.cells) for row in rows[len(rows) // 2 :])


def _usual(widths: Iterable[int]) -> int:
    counts = Counter(widths)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _named(rows: list[_Row], name: str | None) -> list[int]:
    wanted = name and folded(name)
    if wanted == "0":  # the heading that pandas gives, and not just any zero among the data
        headings = [cell for row in rows[:1] for cell in row.cells if cell]
        return [0] if headings[:1] == ["0"] and counts_up(headings) else []
    return [i for i, row in enumerate(rows) if wanted and wanted in map(folded, row.cells)]


def _has_value(row: _Row) -> bool:
    return any(map(is_value, row.cells[:_SAMPLE_CELLS]))


def _separator(file: TextFile, samples: dict[str, list[_Row]], name: str | None, least_width: int) -> str:
    def merit(mark: str) -> tuple[bool, int]:
        cells = (cell for row in samples[mark][-10:] for cell in row.cells[:_SAMPLE_CELLS])
        return bool(_named(samples[mark], name)), sum(map(is_number, cells))

    def splits(rows: list[_Row]) -> bool:
        return _usual_width(rows) > 1 or any(len(rows[i].cells) > 1 for i in _named(rows, name))

    if len(samples) == 1:
        return next(iter(samples))
    last = "".join(row.cells[0] for row in samples[NO_SEPARATOR][-1:])  # a final ; is an empty column
    marks = [mark for mark in "\t;|," if splits(samples[mark]) or last.endswith(mark)]
    if not marks:
        is_spaced = splits(samples[" "]) and (least_width > 1 or _spaces_part_columns(file, samples, name))
        return " " if is_spaced else NO_SEPARATOR
    best = max(marks, key=merit)  # the first of equals: a comma may be a decimal mark, and a tab may not
    if best == "," and least_width == 1 and _is_one_column(file, samples, name):
        return NO_SEPARATOR
    return best


def _spaces_part_columns(file: TextFile, samples: dict[str, list[_Row]], name: str | None) -> bool:
    """Where one column would do. A space may also group digits, or stand inside a symbol."""
    whole, parted = samples[NO_SEPARATOR], samples[" "]
    if _named(whole, name) or _named(parted, name):
        return not _named(whole, name) or parted[0].cells[0] == ""
    data = list(dropwhile(lambda row: not _has_value(row) or row.cells[0] == "#", parted))
    if not data or not all(
        len(row.cells) > 1 and all(map(is_number, row.cells[row.is_quoted :][:_SAMPLE_CELLS])) for row in data
    ):
        return False
    if not data[0].is_quoted and all(is_number(" ".join(row.cells)) for row in data):
        headings = parted[: len(parted) - len(data)][-1:]
        if len({len(row.cells) for row in data + headings}) > 1:
            return False
        raise file.error(
            data[0].line,
            f"{quoted(' '.join(data[0].cells))} may be one number with grouped digits, or several columns; "
            "head each column, and name one with --column",
        )
    return True


def _is_one_column(file: TextFile, samples: dict[str, list[_Row]], name: str | None) -> bool:
    """Whether lines such as `0,5` are single numbers."""
    whole, parted = samples[NO_SEPARATOR], samples[","]
    if parted and parted[0].cells == ["", "0"]:  # how pandas heads a Series
        return False
    if _named(parted, name) or _named(whole, name):
        return all(len(parted[i].cells) == 1 for i in _named(parted, name))
    above = list(takewhile(lambda row: not _has_value(row), parted))
    data = [row for row in whole if not above or row.line > above[-1].line]
    if not data or 2 * sum(is_number(row.cells[0]) for row in data) <= len(data):
        return False
    if above:
        return len(above[-1].cells) == 1
    if all("," in row.cells[0] for row in data):
        raise file.error(
            data[0].line,
            f"{quoted(data[0].cells[0])} may be one number with a decimal comma, or two columns; "
            "add a header line that names each column",
        )
    return True


def _heading(file: TextFile, rows: list[_Row], name: str | None) -> tuple[int, _Row | None]:
    """How many rows are titles, and the header."""
    width = _usual_width(rows)
    if named := _named(rows, name):
        index = next((i for i in named if len(rows[i].cells) >= width), named[0])
        for row in rows[:index]:
            if sum(map(bool, row.cells)) >= width and is_number(row.cells[-1]) and row.cells[0][:1] != "#":
                raise file.error(
                    row.line, f"this looks like data, but the header is on line {rows[index].line}; move it"
                )
        return index, rows[index]
    above = list(takewhile(lambda row: not _has_value(row) or _is_comment(row), rows))
    if width > 1 and _is_header_of_numbers(rows[len(above) :]) and all(len(r.cells) < width for r in above):
        return len(above), rows[len(above)]
    data = rows[len(above) :]
    if 2 * sum(map(_has_value, data)) <= len(data):  # symbols: only a name can tell a header from them
        return 0, None
    if width == 1:
        for row, under in pairwise(above):
            if " " not in row.cells[0] and under.line == row.end + 1:
                raise file.error(
                    under.line,
                    f"{quoted(under.cells[0])} may be a header under a title, or a value that is not a "
                    "number; name the header with --column, or correct the line",
                )
        return (len(above) - 1, above[-1]._replace(cells=[" ".join(above[-1].cells)])) if above else (0, None)
    for index, row in enumerate(above):
        below = above[index + 1 : index + 2]
        is_comment = row.cells[0].startswith("#") and (bool(below) or len(row.cells) != width)
        if len(row.cells) >= width and not is_comment:
            return index, row
    for row in above:  # titles with no header, unless one is a row that lacks its numbers
        if " " not in row.cells[0]:
            raise file.error(row.line, "this may be a title, or a row with an empty cell; add a header line")
    return len(above), None


def _is_comment(row: _Row) -> bool:
    return row.cells[0].startswith("# ") or (row.cells[0] == "#" and not is_number(row.cells[-1]))


def _is_header_of_numbers(rows: list[_Row]) -> bool:
    """Whether the first is `output,0,1`, or `,0,1` as pandas heads an array."""
    corners = [folded(row.cells[0]) for row in rows]
    if len(rows) < 2 or any(corner in ("", *INPUTS, *OUTCOMES) for corner in corners[1:]):
        return False
    headings = rows[0].cells[1:]
    return corners[0] in INPUTS + OUTCOMES or (not corners[0] and headings != ["1"] and counts_up(headings))
