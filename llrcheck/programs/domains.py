"""The inputs of a program, and which of them are neighbours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, islice, product
from typing import Any

from ..exact.errors import InputError, quoted
from ..exact.reading import Number, read_integer

MAX_INPUTS = 100_000
MAX_GROUPED = 3 * 10**6  # the sizes of all the groups together
MAX_LENGTH = 1000

_MOVES = {"each": "every entry may move by 1", "one": "one entry moves by 1", "any": "all are neighbours"}


@dataclass(frozen=True)
class Vectors:
    """What `vectors` returns. Iterating gives each pair of neighbours once."""

    values: tuple[int, ...]
    length: int
    differ: str

    def __str__(self) -> str:
        shown = self.values if len(self.values) < 9 else (*self.values[:3], "...", self.values[-1])
        space = f"{{{', '.join(map(str, shown))}}}^{self.length}"
        return f"the {self.size} inputs in {space}, where {_MOVES[self.differ]}"

    @property
    def size(self) -> int:
        return int(len(self.values) ** self.length)

    @property
    def inputs(self) -> Iterator[tuple[int, ...]]:
        return product(self.values, repeat=self.length)

    def groups(self) -> Iterator[Iterable[tuple[int, ...]]]:
        """Two inputs are neighbours if some group holds both. There are far fewer groups than pairs."""
        if self.differ == "any":
            yield self.inputs
        elif self.differ == "each":
            yield from (product(*box) for box in product(self._windows(), repeat=self.length))
        else:
            values = set(self.values)
            for own in self.inputs:
                yield from (
                    (own, (*own[:i], x + 1, *own[i + 1 :])) for i, x in enumerate(own) if x + 1 in values
                )

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        if self.differ != "each":
            return (pair for group in self.groups() for pair in combinations(group, 2))
        values = set(self.values)
        near = {x: [y for y in (x - 1, x, x + 1) if y in values] for x in values}
        return (
            (own, other)
            for own in self.inputs
            for other in product(*map(near.__getitem__, own))
            if other > own
        )

    def _windows(self) -> list[tuple[int, ...]]:
        values = set(self.values)
        return [
            (x, x + 1) if x + 1 in values else (x,)
            for x in self.values
            if x + 1 in values or x - 1 not in values
        ]


def vectors(values: Iterable[Number], length: Number, differ: str = "each") -> Vectors:
    """The tuples of this length over some whole numbers, and their neighbours.

    With "each" every entry may move by 1, with "one" a single entry moves by 1, and with "any" all are.
    """
    if not isinstance(differ, str) or differ not in _MOVES:
        raise InputError(f"differ must be 'each', 'one' or 'any'; got {quoted(differ)}")
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list of whole numbers, such as [0, 1]; got {quoted(values)}")
    given = list(islice(values, MAX_INPUTS + 1))
    size = read_integer(length, "length", 1, MAX_LENGTH)
    too_many = InputError(f"there are more than {MAX_INPUTS} inputs; use fewer values or a shorter length")
    if len(given) > MAX_INPUTS:
        raise too_many
    entries = sorted({read_integer(x, "a value", -(10**100), 10**100) for x in given})
    found = Vectors(tuple(entries), size, differ)
    if found.size > MAX_INPUTS:
        raise too_many
    if differ == "each" and sum(map(len, found._windows())) ** size > MAX_GROUPED:
        raise InputError("these inputs have too many neighbours; use fewer values or a shorter length")
    if next(iter(found), None) is None:
        raise InputError(
            "no two inputs are neighbours, so there is nothing to check; give values that differ by 1"
        )
    return found
