"""Numbers and names as spreadsheets write them: decimal commas, grouped digits and percentages."""

import re
import unicodedata
from collections.abc import Sequence

from ..exact.errors import InputError
from ..exact.literals import read_literal

# 1,234 and 1.234 each mean two things, and only the rest of the file can tell which.
TWO_WAYS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,])[0-9]{3}\s*%?")

TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
INPUTS = ("input", "inputs", "truth", "true value", "secret", "dataset", "database")
OUTCOMES = ("outcome", "outcomes", "output", "outputs")

_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]*))?")
_ONE_MARK = re.compile(r"[+-]?[0-9]*([.,])[0-9]+(?:[eE][+-]?[0-9]+)?")
_DAMAGED = re.compile(
    r"[+\-−]?([<>≤≥~≈$€£]? ?[.,]?\d\S*|nan|inf|infinity|∞)"
    r"|(.*\* ?)?[+\-−]?ln ?\( ?[.\d].*|n/?a|null|none|#\S*[!?a]|[-?.]+",
    re.I,
)


def standard(text: str, mark: str | None = None) -> tuple[str, str | None]:
    """`text` as `read_literal` reads it, and the decimal mark that it shows, if it shows one.

    `mark` settles a text that matches `TWO_WAYS`.
    """
    text = " ".join(text.replace("−", "-").split())
    shown = None
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    if two_ways := TWO_WAYS.fullmatch(text):
        text = text.replace(two_ways[1], "." if two_ways[1] == (mark or ".") else "")
    elif grouped := _GROUPED.fullmatch(text):
        text = grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[3] else "")
        shown = grouped[3] or {".": ",", ",": "."}.get(grouped[2])
    elif one_mark := _ONE_MARK.fullmatch(text):
        text, shown = text.replace(",", "."), one_mark[1]
    return text + "/100" * percent, shown


def is_number(text: str) -> bool:
    try:
        read_literal(standard(text)[0], "a cell")
    except InputError:
        return False
    return True


def is_value(text: str) -> bool:
    """A number, its logarithm, or what stands for a missing or damaged one. It is never a heading."""
    return bool(_DAMAGED.fullmatch(text)) or is_number(text)


def folded(name: str) -> str:
    """Equal for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def counts_up(cells: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..., as programs number rows and columns."""
    return bool(cells) and any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))
