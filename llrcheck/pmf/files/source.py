"""Opening a file of distributions, as a table or as JSON."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...exact.errors import InputError
from ...tables.decoding import FilePath, TextFile
from ...tables.table_file import TableFile
from ..finite_weights import MAX_OUTCOMES

MAX_BYTES = 1 << 28
MAX_LINES = MAX_OUTCOMES + 100

# The first line of JSON. A table may start with a bracket too, as in `[0-10),0.5`.
_JSON = re.compile(r'\{\s*(".*)?|\[\s*[\[{].*|\[[^\])]*\]?')


def open_source(path: FilePath, columns: Sequence[str]) -> TableFile | TextFile:
    """A table, or else the text of JSON. `columns` are those that the user chose."""
    file = TextFile(path, MAX_BYTES)
    with file.open() as text:
        start = text.read(1 << 16).lstrip().partition("\n")[0].rstrip()
    suffix = Path(path).suffix.lower()
    if not file.separator and (
        suffix == ".json" or (suffix not in (".csv", ".tsv") and _JSON.fullmatch(start))
    ):
        if columns:
            raise InputError(f"{file.name} is JSON, which has no columns; leave out --column")
        return file
    if file.lines > MAX_LINES:
        raise InputError(
            f"{file.name} has {file.lines} lines, past the limit of {MAX_OUTCOMES} outcomes; give fewer"
        )
    names = [column for column in columns if not column.isdecimal() or column == "0"]  # positions start at 1
    return TableFile(file, names[0] if names else "outcome", 2)
