"""The tester's public domain, and the padding and random partition that shrink it (Algorithm 6)."""

import csv
import unicodedata
from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ...exact.errors import InputError, quoted
from ...exact.reading import Number, read_integer
from ...sampling.randomness import Randomness
from ...tables.decoding import FilePath, TextFile
from ...tables.layout import NO_SEPARATOR, split
from ...tables.spelling import folded
from ...tables.table_file import Cell
from ..rows import BadValue, FileRows, number
from .analysis import MAX_DOMAIN
from .tester import Tester


class Domain(NamedTuple):
    size: int
    position: Callable[[Any], int]  # of a user's value, from 0


def read_domain(domain: Number | range | Iterable[object]) -> Domain:
    """A number d for 1..d, a range of whole numbers, or the symbols themselves."""
    if isinstance(domain, range) and domain.step == 1:
        return _numbered(domain.start, read_integer(domain.stop - domain.start, "d", 2, MAX_DOMAIN))
    if isinstance(domain, str) or not isinstance(domain, Iterable):
        return _numbered(1, read_integer(domain, "d", 2, MAX_DOMAIN))
    indices: dict[str, int] = {}
    for name in map(_name, domain):
        if not name or name in indices:
            raise InputError(
                f"the domain has an empty or repeated symbol, {quoted(name)}; list each one once"
            )
        indices[name] = len(indices)

    def position(value: Any) -> int:
        if (found := indices.get(_name(value))) is None:
            raise BadValue(
                "the value is not in the domain; correct it or the domain, or name a header with --column"
            )
        return found

    return Domain(len(indices), position)


def read_symbols(path: FilePath, heading: str | None) -> list[str]:
    """A symbol for each line, quoted or not. `heading` is that of the data, which the file may repeat."""
    file = TextFile(path)
    with file.open() as text:
        reader = split(text, NO_SEPARATOR)
        try:
            lines = [(reader.line_num, cells[0].strip()) for cells in reader if cells and cells[0].strip()]
        except csv.Error as error:
            raise file.error(reader.line_num, f"this is not a symbol ({error}); check its quotes") from None
    if lines and heading and folded(lines[0][1]) == folded(heading):
        raise file.error(lines[0][0], "this may be a header; remove it, or move it down if it is a symbol")
    return [symbol for _, symbol in lines]


def refuse_lost_rows(rows: FileRows, symbols: Iterable[str]) -> None:
    """The reader does not know the domain, so it can take a row of data for a title or a header."""
    names = set(map(_name, symbols))
    for line, text in rows.passed_over():
        if _name(text) in names:
            raise rows.table.file.error(
                line,
                "this may be a title, a header or a symbol; "
                "put a header above all the data, and name it with --column",
            )


def random_partition(tester: Tester, randomness: Randomness) -> Sequence[int]:
    """The bin of each symbol of the padded domain. All bins are of one size."""
    if tester.groups == tester.d:
        return range(tester.d)
    bins = array("i", range(tester.groups)) * (tester.padded // tester.groups)
    randomness.shuffle(bins)
    return bins


def pad(symbol: int, tester: Tester, randomness: Randomness) -> int:
    """Keep the symbol with chance d/padded, or else draw a new one. Uniform data then stay uniform."""
    if tester.padded == tester.d:
        return symbol
    drawn = randomness.below(tester.padded)
    return symbol if drawn < tester.d else drawn


def _numbered(first: int, size: int) -> Domain:
    def position(value: Any) -> int:
        x = number(value)
        if x.denominator != 1 or not 0 <= x.numerator - first < size:
            raise BadValue(
                f"the value is not a whole number in {first}..{first + size - 1}; "
                "correct it, or give the domain with --range LO HI"
            )
        return x.numerator - first

    return Domain(size, position)


def _name(value: object) -> str:
    return unicodedata.normalize("NFC", value.text if isinstance(value, Cell) else str(value).strip())
