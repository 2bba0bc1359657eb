"""Excel workbooks and NumPy arrays as rows of text, so that one reader serves every format."""

import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ..exact.errors import InputError, quoted
from ..exact.literals import number_text
from .spelling import TWO_WAYS, folded

MAX_CELLS = 5 * 10**6  # of a workbook, which is held in memory
MAX_UNPACKED = 1 << 29  # bytes
MAX_ARRAY_CELLS = 10**8

_ARRAY, _ARCHIVE = b"\x93NUMPY", b"PK\x03\x04"


@dataclass(frozen=True)
class Sheet:
    rows: Iterator[list[str]]
    is_single_precision: bool = False


def read_sheet(path: Path, name: str, sheet: str | None) -> Sheet | None:
    """None if the file is neither a workbook nor an array. `name` is for messages."""
    with path.open("rb") as file:
        start = file.read(len(_ARRAY))
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and the like
                if start.startswith(_ARCHIVE) and _is_workbook(file, name):
                    return Sheet(_as_text(_workbook_rows(file, name, sheet)))
                if sheet is not None:
                    raise InputError(f"{name} is not a workbook, so it has no sheets; name the file alone")
                return _array(path, name) if start == _ARRAY else None
        except InputError:
            raise
        except Exception as error:  # the libraries raise errors of many types on a damaged file
            cause = quoted(str(error) or type(error).__name__)
            raise InputError(f"{name} cannot be read ({cause}); save it again, or as CSV") from None


def _array(path: Path, name: str) -> Sheet:
    import numpy

    array = numpy.load(path, mmap_mode="r", allow_pickle=False)
    fields = array.dtype.names
    kinds = [array.dtype[field] for field in fields] if fields else [array.dtype]
    if array.ndim not in ((1,) if fields else (1, 2)) or any(kind.kind not in "biufU" for kind in kinds):
        raise InputError(f"{name} is not a vector or a matrix of real numbers or text; save one that is")
    if max(array.size, *array.shape) > MAX_ARRAY_CELLS:
        raise InputError(f"{name} is past the limit of {MAX_ARRAY_CELLS} cells; give a smaller array")

    def rows() -> Iterator[list[str]]:
        if fields:
            yield list(fields)
        for row in array:
            yield list(map(_text, row if fields or array.ndim == 2 else [row]))

    return Sheet(rows(), any(kind.kind == "f" and kind.itemsize < 8 for kind in kinds))


def _is_workbook(file: IO[bytes], name: str) -> bool:
    if not zipfile.is_zipfile(file):
        return False
    members = zipfile.ZipFile(file).infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise InputError(f"{name} unpacks to more than {MAX_UNPACKED >> 20} MiB; save it as CSV")
    return any(member.filename.startswith("xl/workbook") for member in members)


def _workbook_rows(file: IO[bytes], name: str, wanted: str | None) -> list[tuple[Any, ...]]:
    from openpyxl import load_workbook

    sheets = load_workbook(file, read_only=True).worksheets
    filled = [sheet for sheet in sheets if any(any(v is not None for v in row) for row in _rows(sheet, name))]
    chosen = [sheet for sheet in filled if wanted is None or folded(sheet.title) == folded(wanted)]
    if not filled:
        return []
    if len(chosen) != 1:
        titles = ", ".join(quoted(sheet.title) for sheet in filled[:12])
        raise InputError(f"{name} has data in the sheets {titles}; choose one, as in FILE.xlsx#SHEET")
    written = list(_rows(chosen[0], name))
    if not any(_may_be_formula(value) for row in written for value in row):
        return written
    saved = list(_rows(load_workbook(file, read_only=True, data_only=True)[chosen[0].title], name))
    for line, (formulas, values) in enumerate(zip(written, saved, strict=True), 1):
        if any(v is None and _may_be_formula(f) for f, v in zip(formulas, values, strict=True)):
            raise InputError(
                f"{name}, line {line}: a formula has no saved value; open and save the workbook in a "
                "spreadsheet program"
            )
    return saved


def _rows(sheet: Any, name: str) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # a wrong size in the file would cut rows off
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        if (cells := cells + max(len(row), 1)) > MAX_CELLS:
            raise InputError(f"{name} is past the limit of {MAX_CELLS} cells; save it as CSV")
        yield row


def _may_be_formula(value: object) -> bool:
    return value.startswith("=") if isinstance(value, str) else type(value).__name__.endswith("Formula")


def _as_text(rows: list[tuple[Any, ...]]) -> Iterator[list[str]]:
    """From the first column that holds anything."""
    starts = (next((i for i, value in enumerate(row) if value is not None), None) for row in rows)
    margin = min((start for start in starts if start is not None), default=0)
    for row in rows:
        yield list(map(_text, row[margin:])) if any(value is not None for value in row) else []


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return " ".join((value or "").splitlines())  # so that a row stays one line
    text = number_text(value)
    return f"{text}e0" if TWO_WAYS.fullmatch(text) else text  # this point never marks thousands
