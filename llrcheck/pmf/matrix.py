"""A distribution for each input, from an array, a DataFrame or a list of rows."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..exact.errors import InputError, quoted
from ..tables.frames import columns_of, is_frame
from ..tables.spelling import INPUTS, OUTCOMES, folded
from .distribution import Pmf, plain_outcome
from .finite_weights import MAX_OUTCOMES, require_room

_WAYS = ("rows", "columns", "long")
_BOTH_WAYS = "each row may be a distribution, or each column; choose with matrix='rows' or matrix='columns'"

_Entry = tuple[Any, Any, Any]  # an input, an outcome and its mass


def matrix_outputs(table: Any, way: str | None, normalize: bool) -> dict[Any, Pmf]:
    """Without `way`, a heading or the sums must show which way round the table is."""
    if way not in (None, *_WAYS):
        raise InputError(f"matrix must be 'rows', 'columns' or 'long'; got {quoted(way)}")
    if is_frame(table):
        require_room(table.size, 4 * MAX_OUTCOMES)
        found = [[c for c in table.columns if folded(str(c)) in names][:1] for names in (INPUTS, OUTCOMES)]
        if all(found) and way in (None, "long"):
            table, way = table[found[0] + found[1] + list(table.columns.drop(found[0] + found[1]))], "long"
        elif any(found) and way != "long":
            table, way = table.set_index(found[0] or found[1]), way or ("rows" if found[0] else "columns")
        down, across, rows = (
            list(table.index),
            list(table.columns),
            list(zip(*columns_of(table), strict=True)),
        )
    else:
        rows = _rows(table)
        down, across = list(range(len(rows))), list(range(len(rows[0])))
    if way == "long":
        if len(across) != 3:
            raise InputError("a long table has three columns; give the input, the outcome and the mass")
        return _outputs(rows, normalize)

    def read(by_rows: bool) -> dict[Any, Pmf]:
        entries = (
            (beside, above, mass) if by_rows else (above, beside, mass)
            for beside, row in zip(down, rows, strict=True)
            for above, mass in zip(across, row, strict=True)
        )
        return _outputs(entries, normalize)

    if way or rows == list(zip(*rows, strict=True)):
        return read(way != "columns")
    if normalize:  # any counts fit either way, so a reading that fails is no sign for the other
        raise InputError(_BOTH_WAYS)
    readings, errors = [], []
    for by_rows in (True, False):
        try:
            readings.append(read(by_rows))
        except InputError as error:
            errors.append(error)
    if len(readings) == 2:
        raise InputError(_BOTH_WAYS)
    if not readings:
        raise errors[0]
    return readings[0]


def _rows(table: Any) -> list[tuple[Any, ...]]:
    if hasattr(table, "__array__") and getattr(table, "ndim", 0) == 2:
        import numpy

        require_room(table.size, 4 * MAX_OUTCOMES)
        table = list(numpy.asarray(table))  # a row of numpy.matrix is still a matrix
    is_listed = isinstance(table, list | tuple) and len(table) > 0
    if not is_listed or not all(isinstance(r, list | tuple) or getattr(r, "ndim", 0) == 1 for r in table):
        raise InputError("a mechanism is a mapping or a function from inputs to distributions, or a matrix")
    if len(set(map(len, table))) > 1:
        raise InputError("the rows of the matrix differ in length; give every row a mass for each outcome")
    return list(map(tuple, table))


def _outputs(entries: Iterable[_Entry], normalize: bool) -> dict[Any, Pmf]:
    masses: dict[Any, dict[Any, Any]] = defaultdict(dict)
    for value, outcome, mass in entries:
        own = masses[plain_outcome(value)]
        if plain_outcome(outcome) in own:
            raise InputError(f"input {quoted(value)} has the outcome {quoted(outcome)} twice; give it once")
        own[plain_outcome(outcome)] = mass
    outputs = {}
    for value, own in masses.items():
        try:
            outputs[value] = Pmf(own, normalize=normalize)
        except InputError as error:
            raise InputError(f"input {quoted(value)}: {error}") from None
    return outputs
