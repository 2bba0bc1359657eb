"""A distribution as a file lists it, with the line of every entry."""

import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal

from gmpy2 import mpq

from ...exact.errors import InputError, quoted
from ...tables.decoding import TextFile
from ...tables.spelling import TOTALS, folded
from ...tables.table_file import Cell, TableFile
from ..distribution import Pmf
from ..finite_weights import Outcome, Weights
from ..given_masses import Source, read_mass, read_weights

# Not 007, which is a label, and may well stand beside 07 and 7.
_NUMERAL = re.compile(
    r"[+-]?(?:(?:0|[1-9][0-9]{0,99})(\.[0-9]{0,99})?|(\.[0-9]{1,99}))([eE][+-]?[0-9]{1,2})?"
)
_AS_WRITTEN = re.compile(r"-?(0\.[0-9]+|[0-9]+(\.[0-9]{4,})?)([eE][+-]?[0-9]+)?")
_MOST_SLACK = mpq(1, 200)  # more than any enclosure that llrcheck prints; wider ends are not rounding
_SINGLE_SLACK = mpq(1, 10**6)


class Numeral(Decimal):
    """An outcome that is a number with more digits than a float has. It prints as a plain decimal."""

    def __repr__(self) -> str:
        return str(self)


@dataclass
class Listed:
    file: TextFile
    name: str  # for messages
    lines: list[int] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    masses: list[str] = field(default_factory=list)
    ends: list[tuple[str, str]] = field(default_factory=list)  # of each mass, if the file gives enclosures
    notes: list[str] = field(default_factory=list)
    heading: str = "outcome"  # of the outcomes; any other leaves room for doubt that they are outcomes
    label: str = ""  # of the masses, as the file gives it; for a plot's legend

    def pmf(self, flag: str, *, normalize: bool, log: bool) -> Pmf:
        """`flag` spells an option in a message."""
        if len(set(self.outcomes)) < len(self.outcomes):
            first: dict[Outcome, int] = {}
            for index, outcome in enumerate(self.outcomes):
                if (earlier := first.setdefault(outcome, index)) != index:
                    cause = (
                        f"the outcome {quoted(outcome)} is also on line {self.lines[earlier]}; give it once"
                    )
                    raise self._error(index, cause)
        source = Source(self.name, self._error, flag, self._slack(log))
        table, notes = read_weights(self.outcomes, self.masses, source, normalize=normalize, log=log)
        if normalize and len(table.of) > 2 and not log:
            self._refuse_total(table)
        return Pmf._of(table, [*self.notes, *notes])

    def _refuse_total(self, table: Weights) -> None:
        """Among counts, a total would pass for an outcome and halve every delta."""
        for index, outcome in enumerate(self.outcomes):
            is_named = isinstance(outcome, str) and folded(outcome).rstrip(":") in (*TOTALS, "all")
            if is_named and 2 * table.mass(outcome) == 1:
                raise self._error(index, "this row looks like a total; remove it, or rename it if it is data")

    def _error(self, index: int, cause: str) -> InputError:
        return self.file.error(self.lines[index], cause)

    def _slack(self, log: bool) -> mpq:
        slack = _SINGLE_SLACK * self.file.is_single_precision
        for index, (lower, upper) in enumerate([] if log else self.ends):
            try:
                slack += read_mass(upper) - read_mass(lower)
            except InputError as error:
                raise self._error(index, str(error)) from None
        return min(slack, _MOST_SLACK)


def read_outcome_text(text: str) -> Outcome:
    """Numbers match by value, so that 1 and 1.0 are one outcome. Any other text matches letter for letter."""
    numeral = _NUMERAL.fullmatch(text.replace("−", "-"))
    if numeral is None:
        return unicodedata.normalize("NFC", text)
    if numeral.lastindex is None:
        return int(numeral[0])
    value = Numeral(numeral[0])
    if value == int(value):
        return int(value)
    return float(value) if Decimal(repr(float(value))) == value else value  # so that it matches 0.1 in Python


def outcome_in(cell: Cell) -> Outcome:
    has_decimal_comma = "," in cell.text and cell.table.layout.separator != ","
    if has_decimal_comma and not isinstance(number := read_outcome_text(cell.standard()), str):
        return number
    return read_outcome_text(cell.text)


def mass_in(table: TableFile, line: int, cells: list[str], column: int) -> str:
    if _AS_WRITTEN.fullmatch(cells[column]):
        return cells[column]
    cell = table.cell(line, cells, column)
    if cell.text.endswith("%"):  # 33% may be rounded, and 33/100 is not
        return cell.standard().removesuffix("/100") + "%"
    return cell.standard()
