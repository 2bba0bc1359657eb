"""From a user's file to text: its encoding, and a way to read it more than once."""

import codecs
import csv
import os
import re
import sys
import tempfile
import weakref
from functools import partial
from pathlib import Path
from typing import IO, TypeAlias

from ..exact.errors import InputError, quoted
from .binary import read_sheet

MAX_LINE = 1 << 20  # bytes; a longer line may be refused, so that memory stays flat

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"%PDF")
_WITH_SHEET = re.compile(r"(.*?\.xls[xm])#(.+)", re.I)
_SAVE_AS = "save it as CSV in UTF-8"


class TextFile:
    """A file whose encoding has been checked from end to end. `-` is standard input.

    A workbook or an array is turned into tab-separated text. `book.xlsx#name` chooses a sheet.
    """

    separator: str | None = None  # if it is known
    is_single_precision = False

    def __init__(self, path: FilePath, max_bytes: int | None = None) -> None:
        text = os.fspath(path)
        self._path, sheet = Path(text), None
        if (named := _WITH_SHEET.fullmatch(text)) and not os.path.lexists(text):
            self._path, sheet = Path(named[1]), named[2]
        self.name = "standard input" if text == "-" else quoted(text if len(text) <= 60 else self._path.name)
        try:
            if text == "-":
                self._keep(sys.stdin.buffer, max_bytes)
            elif self._path.is_fifo():
                with self._path.open("rb") as pipe:
                    self._keep(pipe, max_bytes)
            elif self._path.exists() and not self._path.is_file():
                raise InputError(f"{self.name} is not a regular file; name a file to read")
            self._measure(max_bytes)
            self._convert(sheet, max_bytes)
            self.encoding, self.lines, self.has_long_line = self._survey()
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}; check the path") from None

    def open(self) -> IO[str]:
        return self._path.open(encoding=self.encoding, newline="")

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def _measure(self, max_bytes: int | None) -> None:
        self.size = self._path.stat().st_size
        if max_bytes is not None and self.size > max_bytes:
            raise InputError(f"{self.name} is past the limit of {max_bytes >> 20} MiB; give a smaller table")

    def _convert(self, name: str | None, max_bytes: int | None) -> None:
        if sheet := read_sheet(self._path, self.name, name):
            self.separator, self.is_single_precision = "\t", sheet.is_single_precision
            with os.fdopen(self._private_file(), "w", encoding="utf-8", errors="replace", newline="") as copy:
                writer = csv.writer(copy, delimiter="\t")
                for line, row in enumerate(sheet.rows):
                    writer.writerow(row)
                    if line % 1000 == 0:
                        self._measure(max_bytes)
            self._measure(max_bytes)

    def _private_file(self) -> int:
        """It stands in for the user's file, and lasts as long as this object."""
        handle, name = tempfile.mkstemp(prefix="llrcheck-")
        self._path = Path(name)
        weakref.finalize(self, self._path.unlink, missing_ok=True)
        return handle

    def _keep(self, pipe: IO[bytes], max_bytes: int | None) -> None:
        """A pipe can be read only once."""
        with os.fdopen(self._private_file(), "wb") as copy:
            while (max_bytes is None or copy.tell() <= max_bytes) and (chunk := pipe.read(MAX_LINE)):
                copy.write(chunk)

    def _survey(self) -> tuple[str, int, bool]:
        with self._path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(_NOT_TEXT):
            raise InputError(
                f"{self.name} is an archive, an older workbook or another binary file; {_SAVE_AS}"
            )
        encodings = [name for mark, name in _MARKS.items() if start.startswith(mark)][:1]
        if not encodings and 4 * start.count(0) > len(start):  # UTF-16 without a mark
            encodings = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
        for encoding in encodings or ["utf-8", "cp1252"]:
            lines, has_long_line, decoded = self._count_lines(encoding)
            if decoded:
                return encoding, lines, has_long_line
        raise self.error(lines + 1, f"this is not text in UTF-8, UTF-16 or Windows-1252; {_SAVE_AS}")

    def _count_lines(self, encoding: str) -> tuple[int, bool, bool]:
        """The lines up to any fault, whether one of them is too long, and whether there was no fault."""
        decoder = codecs.getincrementaldecoder(encoding)()
        feeds = returns = 0
        has_long_line, text = False, "\n"
        with self._path.open("rb") as file:
            try:
                for chunk in iter(partial(file.read, MAX_LINE), b""):
                    text, null, _ = decoder.decode(chunk).partition("\0")
                    feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
                    if null:
                        return max(feeds, returns), has_long_line, False
                    has_long_line |= len(chunk) == MAX_LINE and "\n" not in text and "\r" not in text
                decoder.decode(b"", final=True)
            except UnicodeDecodeError as error:
                return feeds + error.object[: error.start].count(b"\n"), has_long_line, False
        return max(feeds, returns) + (not text.endswith(("\n", "\r"))), has_long_line, True
