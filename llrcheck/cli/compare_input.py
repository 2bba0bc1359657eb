"""What `llrcheck compare` was given: two distributions, one and a shift, or a whole mechanism."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..exact.errors import InputError
from ..pmf.distribution import Pmf, read_outcome
from ..pmf.files.matrix import Grid, is_long, read_long, read_matrix
from ..pmf.files.reader import read_distributions
from ..pmf.files.source import open_source

_MOST_NOTES = 6


class Given(NamedTuple):
    outputs: dict[Any, Pmf]
    has_inputs: bool  # or else just a first and a second distribution
    notes: list[str]
    names: tuple[str, str] = ("", "")  # of a first and a second distribution, where the files give any


def read_given(
    paths: Sequence[str],
    columns: Sequence[str],
    matrix: str | None,
    labels: str | None,
    shift: str | None,
    **form: bool,
) -> Given:
    """`form` is `normalize` and `log`."""
    if (len(paths) == 2) + bool(matrix) + (shift is not None) > 1:
        raise InputError("a second file, --matrix and --shift each say what to compare; give one of them")
    is_matrix = matrix in ("rows", "columns")
    if labels and not is_matrix:
        raise InputError("--labels is for a matrix; give --matrix rows or --matrix columns too")
    if columns and is_matrix:
        raise InputError("--matrix reads every column; leave out --column")
    if shift is not None:
        step = read_outcome(shift, "the shift")
        if not step or len(columns) > 1:
            raise InputError("--shift takes a whole number other than 0, and one column of masses")
        ((name, noise),) = read_distributions(open_source(paths[0], columns), columns, 1, **form)
        return _two([(name, noise), (f"shifted by {step}", noise.shift(step))])
    if len(paths) == 2 and len(columns) <= 2:
        choices = zip(paths, (columns[:1], columns[-1:]), strict=True)
        read = [(p, *read_distributions(open_source(p, own), own, 1, **form)[0]) for p, own in choices]
        return _two([(Path(p).name + f", {label}" * bool(columns), pmf) for p, label, pmf in read])
    source = open_source(paths[0], columns)
    if is_matrix:
        found = read_matrix(Grid.of(source), matrix == "rows", labels, **form)
    elif len(paths) == 1 and (matrix or (len(columns) != 2 and is_long(source))):
        found = read_long(Grid.of(source), columns, **form)
    elif len(columns) in (0, 2):
        return _two(read_distributions(source, columns, 2, **form))
    else:
        raise InputError("give --column twice, once for each distribution, or once for two files alike")
    rounded = [note for pmf in found.of.values() for note in pmf.notes]
    if len(rounded) > _MOST_NOTES:
        rounded[1:] = [f"so were the masses of {len(rounded) - 1} more inputs"]
    return Given(found.of, True, found.notes + rounded)


def _two(named: list[tuple[str, Pmf]]) -> Given:
    (one, first), (other, second) = named
    return Given({0: first, 1: second}, False, [*first.notes, *second.notes], (one, other))
