"""One or two distributions from files that list outcomes and masses."""

from collections.abc import Sequence

from ...exact.errors import quoted
from ...tables.decoding import FilePath, TextFile
from ...tables.spelling import counts_up, folded
from ...tables.table_file import TableFile
from ..distribution import Pmf
from .columns import ENDS, choose_columns, miscounted
from .doubts import refuse_matrix, refuse_numeric_header
from .entries import Listed, mass_in, outcome_in
from .json_forms import json_listings
from .source import open_source


def read_pmf(
    path: FilePath, column: str | int | None = None, *, normalize: bool = False, log: bool = False
) -> Pmf:
    """The distribution in a file of outcomes and masses. `column` names the masses, if there is a choice."""
    columns = [] if column is None else [str(column)]
    (listed,) = _listings(open_source(path, columns), columns, 1)
    return listed.pmf("{}=True", normalize=normalize, log=log)


def read_distributions(
    source: TableFile | TextFile, columns: Sequence[str], count: int, *, normalize: bool, log: bool
) -> list[tuple[str, Pmf]]:
    """Each with its label. For the command line, where two distributions in one file may be a matrix."""
    listings = _listings(source, columns, count)
    if count == 2:
        refuse_matrix(listings, is_chosen=bool(columns), normalize=normalize, log=log)
    return [(listed.label, listed.pmf("--{}", normalize=normalize, log=log)) for listed in listings]


def _listings(source: TableFile | TextFile, columns: Sequence[str], count: int) -> list[Listed]:
    if isinstance(source, TableFile):
        return _table_listings(source, columns, count)
    listings = json_listings(source)
    if len(listings) != count:
        raise miscounted(source, len(listings), count)
    return listings


def _table_listings(table: TableFile, columns: Sequence[str], count: int) -> list[Listed]:
    file, header = table.file, [folded(name) for name in table.layout.header or ()]
    key, chosen = choose_columns(table, columns, count)
    ends = [header.index(end) for end in ENDS if end in header]
    has_ends = len(ends) == 2 and count == 1 and header[chosen[0]] == "mass"
    lines: list[int] = []
    outcomes: list[object] = []
    titles = list(map(quoted, table.layout.header or range(1, table.layout.width + 1)))
    notes = [note for note in table.notes if not (note.endswith("header") and "outcome" in header)]
    masses = " and ".join(titles[i] for i in chosen)
    is_plain = "outcome" in header if header else count == 1
    if key is None:
        notes.append(f"{file.name}: column{'s' * (count - 1)} {masses} read as the masses of 0, 1, 2, ...")
    elif table.layout.width > count + 1 + 2 * has_ends or not is_plain:
        notes.append(f"{file.name}: outcomes read from column {titles[key]}, and masses from {masses}")
    heading = "outcome" if key is None else header[key] if header else ""
    names = [file.name if count == 1 else f"column {titles[i]} of {file.name}" for i in chosen]
    listings = [Listed(file, name, lines, outcomes, notes=notes, heading=heading) for name in names]
    for listed, index in zip(listings, chosen, strict=True):
        listed.label = table.layout.header[index] if table.layout.header else ""
    for line, cells in table.rows():
        lines.append(line)
        outcomes.append(len(outcomes) if key is None else outcome_in(table.cell(line, cells, key)))
        for listed, index in zip(listings, chosen, strict=True):
            listed.masses.append(mass_in(table, line, cells, index))
        if has_ends:
            listings[0].ends.append(
                (mass_in(table, line, cells, ends[0]), mass_in(table, line, cells, ends[1]))
            )
    if not header and key is not None:
        refuse_numeric_header(listings)
    elif not header and counts_up([listed.masses[0] for listed in listings]) and listings[0].masses[0] == "0":
        notes.append(
            f"{file.name}: line {lines[0]} read as masses; if pandas wrote it as a header, remove it"
        )
    return listings
