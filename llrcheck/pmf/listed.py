"""A distribution as a file lists it, with the line of every entry."""

import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal

from gmpy2 import mpq

from ..exact.errors import InputError, quoted
from .decoding import TextFile
from .distribution import Pmf
from .masses import Source, read_mass, read_weights
from .weights import Outcome

# Not 007, which is a label, and may well stand beside 07 and 7.
_NUMERAL = re.compile(
    r"[+-]?(?:(?:0|[1-9][0-9]{0,99})(\.[0-9]{0,99})?|(\.[0-9]{1,99}))([eE][+-]?[0-9]{1,2})?"
)


class Numeral(Decimal):
    """An outcome that is a number but not a whole one. It prints as a plain decimal."""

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
        source = Source(self.name, self._error, flag, mpq(0) if log else self._slack())
        table, notes = read_weights(self.outcomes, self.masses, source, normalize=normalize, log=log)
        return Pmf._of(table, [*self.notes, *notes])

    def _error(self, index: int, cause: str) -> InputError:
        return self.file.error(self.lines[index], cause)

    def _slack(self) -> mpq:
        slack = mpq(0)
        for index, (lower, upper) in enumerate(self.ends):
            try:
                slack += read_mass(upper) - read_mass(lower)
            except InputError as error:
                raise self._error(index, str(error)) from None
        return slack


def read_outcome_text(text: str) -> Outcome:
    """Numbers match by value, so that 1 and 1.0 are one outcome. Any other text matches letter for letter."""
    numeral = _NUMERAL.fullmatch(text.replace("−", "-"))
    if numeral is None:
        return unicodedata.normalize("NFC", text)
    if numeral.lastindex is None:
        return int(numeral[0])
    value = Numeral(numeral[0])
    return int(value) if value == int(value) else value
