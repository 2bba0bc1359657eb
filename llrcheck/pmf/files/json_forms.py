"""Distributions in JSON. Numbers are read from their text, never through floats."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...exact.errors import InputError, quoted
from ...tables.decoding import TextFile
from ...tables.spelling import INPUTS, OUTCOMES, folded
from ..finite_weights import MAX_OUTCOMES, Outcome, require_room
from .entries import Listed, read_outcome_text

MAX_JSON_BYTES = 1 << 26

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[^\s,:\[\]{}"]+|\n')
_FORMS = (
    'write {"outcome": mass, ...}, [mass, ...] or [[outcome, mass], ...], or {"first": ..., "second": ...}'
)


class _Scalar(NamedTuple):
    line: int
    text: str


class _Members:
    """An object's members in order, repeated names included."""

    def __init__(self, pairs: list[tuple[Any, Any]]) -> None:
        self.pairs = pairs

    def get(self, name: str) -> Any:
        """None unless exactly one member has this name, in any letter case."""
        values = [value for key, value in self.pairs if folded(key.text) == name]
        return values[0] if len(values) == 1 else None


def json_listings(file: TextFile) -> list[Listed]:
    """The one or two distributions in a file."""
    document = _as_records(_parse(file))
    members = document.pairs if isinstance(document, _Members) and document.get("outcomes") is None else []
    if (
        len(members) > 2
        and not any(isinstance(v, _Scalar) or _is_enclosure(v) for _, v in members)
        and document.get("masses") is None
    ):
        raise InputError(
            f"{file.name} has {len(members)} lists or objects; read them all with --matrix columns"
        )
    if len(members) != 2 or any(isinstance(value, _Scalar) for _, value in members):
        return _listings(file, file.name, document)
    members.sort(key=lambda member: folded(member[0].text) != "first")
    names = [quoted(key.text) for key, _ in members]
    listings = [
        listed
        for name, (_, value) in zip(names, members, strict=True)
        for listed in _listings(file, f"{name} in {file.name}", value)
    ]
    if document.get("first") is None:  # they might have been meant as two outcomes
        listings[0].notes.append(f"{file.name}: {' and '.join(names)} read as the two distributions")
    return listings


def _is_enclosure(value: Any) -> bool:
    return isinstance(value, _Members) and value.get("lower") is not None


def json_cells(file: TextFile) -> tuple[list[str] | None, list[tuple[int, list[str]]]]:
    """A whole mechanism as a header, and rows with their lines. An object's members are the columns."""
    document, header = _as_records(_parse(file)), None
    if isinstance(document, _Members) and document.pairs:
        header = ["", *(key.text for key, _ in document.pairs)]
        columns = [_listings(file, f"{quoted(k.text)} in {file.name}", value) for k, value in document.pairs]
        require_room(len(columns) * max(len(column[0].outcomes) for column in columns), 4 * MAX_OUTCOMES)
        rows: dict[Outcome, tuple[int, list[str]]] = {}
        for index, (listed, *others) in enumerate(columns, 1):
            if others or len(set(listed.outcomes)) < len(listed.outcomes):
                raise InputError(f"{listed.name} is not one distribution; give each outcome one mass")
            for line, outcome, mass in zip(listed.lines, listed.outcomes, listed.masses, strict=True):
                rows.setdefault(outcome, (line, [str(outcome)] + [""] * len(columns)))[1][index] = mass
        return header, list(rows.values())
    items = document if isinstance(document, list) else []
    if items and all(isinstance(item, _Members) and len(item.pairs) == len(items[0].pairs) for item in items):
        header = [key.text for key, _ in items[0].pairs]
        items = [[item.get(folded(name)) for name in header] for item in items]
    if not items or not all(
        isinstance(row, list) and 0 < len(row) == len(items[0]) and all(isinstance(c, _Scalar) for c in row)
        for row in items
    ):
        raise InputError(f"{file.name} is not a matrix; write a list of equally long rows, or of records")
    return header, [(row[0].line, [cell.text for cell in row]) for row in items]


def _as_records(document: Any) -> Any:
    """pandas writes {column: {row: cell}}. If a column holds the outcomes or inputs, the rows are records."""
    if not isinstance(document, _Members) or not all(isinstance(c, _Members) for _, c in document.pairs):
        return document
    row_names = {tuple(key.text for key, _ in column.pairs) for _, column in document.pairs}
    if len(row_names) != 1 or not any(folded(key.text) in OUTCOMES + INPUTS for key, _ in document.pairs):
        return document
    return [
        _Members([(key, column.pairs[index][1]) for key, column in document.pairs])
        for index in range(len(row_names.pop()))
    ]


def _parse(file: TextFile) -> Any:
    if file.size > MAX_JSON_BYTES:
        raise InputError(
            f"{file.name} is past the limit of {MAX_JSON_BYTES >> 20} MiB for JSON; save it as CSV"
        )
    with file.open() as stream:
        text = stream.read()
    if text.count(",") > 6 * MAX_OUTCOMES or text.count("[") + text.count("{") > 4 * MAX_OUTCOMES:
        raise InputError(f"{file.name} is past the limit of {MAX_OUTCOMES} outcomes; give a smaller table")
    try:
        document = json.loads(
            text, object_pairs_hook=_Members, parse_float=str, parse_int=str, parse_constant=str
        )
        return _located(document, _token_lines(text))
    except json.JSONDecodeError as error:
        raise file.error(error.lineno, f"this is not JSON ({error.msg}); correct it") from None
    except RecursionError:
        raise InputError(f"{file.name} is nested too deeply; {_FORMS}") from None


def _token_lines(text: str) -> Iterator[int]:
    line = 1
    for token in _TOKEN.finditer(text):
        if token[0] == "\n":
            line += 1
        else:
            yield line


def _located(value: Any, lines: Iterator[int]) -> Any:
    """The json module keeps no positions, but scalars come in the same order as their tokens."""
    if isinstance(value, _Members | list):
        require_room(len(value if isinstance(value, list) else value.pairs), MAX_OUTCOMES)
    if isinstance(value, _Members):
        return _Members([(_located(key, lines), _located(item, lines)) for key, item in value.pairs])
    if isinstance(value, list):
        return [_located(item, lines) for item in value]
    return _Scalar(next(lines), value if isinstance(value, str) else json.dumps(value))


def _listings(file: TextFile, name: str, value: Any) -> list[Listed]:
    rows = _rows(value)
    if not rows or {len(row) for row in rows} not in ({2}, {3}):
        raise InputError(f"{name} does not hold outcomes and masses; {_FORMS}")
    names = (
        [name] if len(rows[0]) == 2 else [f"the {nth} distribution in {name}" for nth in ("first", "second")]
    )
    listings = [Listed(file, own) for own in names]
    if len(names) == 2 and isinstance(value, list) and isinstance(value[0], list):
        listings[0].heading = ""
        listings[0].notes.append(f"{name}: each row read as an outcome and its two masses")
    for outcome, *masses in rows:
        for listed, mass in zip(listings, masses, strict=True):
            if isinstance(mass, _Members):  # an enclosure, as llrcheck prints one
                mass, upper = mass.get("lower"), mass.get("upper")
                if not (isinstance(mass, _Scalar) and isinstance(upper, _Scalar)):
                    raise InputError(f"{name} has an object in place of a mass; {_FORMS}")
                listed.ends.append((mass.text, upper.text))
            if outcome is None or mass is None:
                raise InputError(f"{name} has a record with a missing or repeated name; {_FORMS}")
            if not (isinstance(outcome, _Scalar) and isinstance(mass, _Scalar)):
                raise InputError(f"{name} has a list or an object in place of an outcome or a mass; {_FORMS}")
            listed.lines.append(mass.line)
            listed.outcomes.append(read_outcome_text(outcome.text))
            listed.masses.append(mass.text)
    return listings


def _rows(value: Any) -> list[list[Any]]:
    """Each outcome with its masses."""
    if isinstance(value, _Members):
        outcomes, exact = value.get("outcomes"), value.get("exact")
        masses = exact if isinstance(exact, list) else value.get("masses")
        if not (isinstance(outcomes, list) and isinstance(masses, list)):
            return list(map(list, value.pairs))
        return list(map(list, zip(outcomes, masses, strict=True))) if len(outcomes) == len(masses) else []
    if not isinstance(value, list):
        return []
    if all(isinstance(item, _Scalar) for item in value):
        return [[_Scalar(item.line, str(index)), item] for index, item in enumerate(value)]
    if all(isinstance(item, _Members) for item in value):
        keys = [key.text for key, _ in value[0].pairs]
        label = "outcome" if "outcome" in map(folded, keys) else "output"
        names = [key for key in keys if folded(key) != label]
        if len(names) > 2 or any(len(item.pairs) != len(names) + 1 for item in value):
            return []
        return [[item.get(folded(name)) for name in (label, *names)] for item in value]
    return value if all(isinstance(item, list) for item in value) else []
