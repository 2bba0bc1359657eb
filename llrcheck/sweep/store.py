"""A sweep's CSV file. Rows are only appended, in order, so the file itself says where to resume."""

import codecs
import csv
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..exact.errors import InputError, quoted
from .grid import FORMAT, Grid, Point
from .rows import COLUMNS, VERDICTS

_HEADER = ",".join(COLUMNS).encode()
_MAX_LINE = 100_000
_VERDICT = COLUMNS.index("verdict")


class Store:
    def __init__(self, file: BinaryIO, path: Path, grid: Grid) -> None:
        self._file, self._path, self._name = file, path, grid.name
        self.verdicts: Counter[str] = Counter()
        file.seek(0)
        header = file.readline(_MAX_LINE)
        if (_HEADER + b"\r").startswith(header.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")) and not file.read(
            1
        ):
            file.truncate(0)  # it is new, or was cut inside its header
            file.write(_HEADER + b"\n")
            file.flush()
        elif header.removeprefix(codecs.BOM_UTF8) in (_HEADER + b"\n", _HEADER + b"\r\n"):
            self._read_rows(grid)
        else:
            raise self._refusal("is not a sweep as this release writes them")

    @property
    def rows(self) -> int:
        return self.verdicts.total()

    def append(self, lines: str) -> None:
        self._file.write(lines.encode())
        self._file.flush()
        self.verdicts.update(cells[_VERDICT] for cells in csv.reader(lines.split("\n")[:-1]))

    def _read_rows(self, grid: Grid) -> None:
        size = grid.size
        while line := self._file.readline(_MAX_LINE):
            start = f"{self._name},{self.rows + 1},".encode()
            torn = not line.endswith(b"\n") and len(line) < _MAX_LINE
            # A kill can leave the start of a row, and a power cut can leave zeros after it.
            if torn and self.rows < size and start.startswith(line.rstrip(b"\0")[: len(start)]):
                self._file.truncate(self._file.tell() - len(line))
                self._file.seek(0, os.SEEK_END)
                return
            if self.rows == 0 and line.startswith(b"v") and not line.startswith(self._name.encode()):
                ours = line.startswith(f"v{FORMAT}-".encode())
                raise self._refusal(
                    f"holds a sweep {'with other arguments' if ours else 'of another format'}"
                )
            in_place = self.rows < size and line.startswith(start) and line.endswith(b"\n")
            if not in_place or (verdict := _verdict(line, grid[self.rows])) is None:
                raise self._refusal(f"was changed at line {self.rows + 2}, so the sweep cannot resume")
            self.verdicts[verdict] += 1

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{quoted(self._path)} {cause}; it is left as it is, so give --out another file")


def _verdict(line: bytes, point: Point) -> str | None:
    """None if the row is not as we wrote it. A spreadsheet that respells cells rounds the enclosures too."""
    try:
        row = dict(zip(COLUMNS, next(csv.reader([line.decode()], strict=True)), strict=True))
    except (ValueError, csv.Error):
        return None
    intact = row["verdict"] in VERDICTS and row["hypotheses_met"] in ("true", "false", "")
    if not row["error"]:
        intact &= all(row[name] == text for name, text in point._asdict().items() if text)
    return row["verdict"] if intact else None


@contextmanager
def open_store(path: Path, grid: Grid) -> Iterator[Store]:
    if path.exists() and not path.is_file():
        raise InputError(f"{quoted(path)} is not a regular file; name a CSV file to write")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        _lock(file, path)
        yield Store(file, path, grid)
        os.fsync(file.fileno())


def _lock(file: BinaryIO, path: Path) -> None:
    """Two writers would double rows. The system drops the lock when its holder ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"another sweep is writing {quoted(path)}; wait for it, or stop it first") from None
