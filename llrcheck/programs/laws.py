"""The output distribution of each input, from its paths.

Outputs are sorted into families. A family is a shape with those of its numbers that are never noisy. In it an
input has one mass, or a `Line` of masses for one noisy number, or a `Joint` for several.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from ..exact.lazy import Value, is_nought, total
from ..pmf.distribution import Pmf
from ..pmf.finite_weights import Weights
from ..pmf.noise.base import Noise
from ..pmf.noise_mixture import Parts
from ..pmf.ranges import in_runs
from ..pmf.runs import Runs
from .factors import Factor, remembered
from .linear import Range
from .outputs import Shape
from .summation import Path, Piece, Summer

MAX_LISTED = 4096  # outputs of one shape that are listed for one input, although they are noisy


class Family(NamedTuple):
    shape: Shape
    numbers: tuple[int | None, ...]  # None where it is noisy

    def completed(self, noisy: Iterable[Any]) -> tuple[Any, ...]:
        rest = iter(noisy)
        return tuple(next(rest) if number is None else number for number in self.numbers)


class Line:
    """Masses on the integers, which may sum to less than 1."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        classes: dict[tuple[int, int], list[Runs]] = defaultdict(list)
        for weight, stride, offset, runs in pieces:
            classes[stride, offset].append(runs.times(weight))
        self._pieces: list[Piece] = [(1, *place, Runs.sum(own)) for place, own in classes.items()]

    @cached_property
    def total(self) -> Value:
        return total(runs.total() for *_, runs in self._pieces)

    def spread(self, times: int, plus: int) -> list[tuple[Noise, Weights]]:
        """The parts of a distribution that has these masses at times·z + plus."""
        return [
            in_runs(runs, times * stride, times * offset + plus) for _, stride, offset, runs in self._pieces
        ]

    @cached_property
    def pmf(self) -> Pmf:
        """Given that the output is in this family."""
        share = 1 / self.total
        return Pmf._of(Parts((noise, table.scaled(share)) for noise, table in self.spread(1, 0)))

    def mass(self, noisy: Sequence[int]) -> Value:
        (z,) = noisy
        return total(
            runs.at((z - start) // step) for _, step, start, runs in self._pieces if (z - start) % step == 0
        )

    def example(self) -> tuple[int, ...]:
        """A possible output, near 0."""
        runs = ((stride, offset, run) for _, stride, offset, own in self._pieces for run in own)
        return (
            min((offset + stride * min(max(0, run.low), run.high) for stride, offset, run in runs), key=abs),
        )


class Joint:
    """The paths of one input that give a family with several noisy numbers. Their outputs are those alone."""

    def __init__(self, paths: Sequence[Path], summer: Summer) -> None:
        self.paths, self.summer = paths, summer

    def mass(self, noisy: Sequence[int]) -> Value:
        parts = (path.giving(tuple(noisy)) for path in self.paths)
        return total(self.summer.mass(part) for part in parts if part)

    def example(self, index: int = 0) -> tuple[int, ...]:
        """An output of one of the paths."""
        path = self.paths[index]
        values = self.summer.example(path) or []
        return tuple(
            z if type(z) is int else z[1] + sum(c * values[v] for v, c in z[0]) for z in path.outputs
        )


Law: TypeAlias = dict[Family, Any]  # a mass, a `Line` or a `Joint`; none is empty


class Laws:
    def __init__(self, summer: Summer) -> None:
        self._summer = summer
        self.known: dict[object, Any] = {}

    def of(self, paths: Sequence[Sequence[Path]]) -> Iterator[Law]:
        """From the paths of each input. The families are the same for all."""
        noisy: dict[Shape, set[int]] = defaultdict(set)
        is_wide: dict[Shape, bool] = defaultdict(bool)
        for own in paths:
            sizes: dict[Shape, Any] = defaultdict(int)
            for path in own:
                if places := [i for i, output in enumerate(path.outputs) if type(output) is not int]:
                    noisy[path.shape].update(places)
                    size = math.prod(min(Factor(*_range(z)).length, MAX_LISTED + 1) for z in path.outputs)
                    sizes[path.shape] += size
                    is_wide[path.shape] |= sizes[path.shape] > MAX_LISTED
        open_places = {shape: sorted(places) for shape, places in noisy.items() if is_wide[shape]}
        return (self._law(own, open_places) for own in paths)

    def _law(self, paths: Sequence[Path], open_places: dict[Shape, list[int]]) -> Law:
        masses: dict[Family, list[Value]] = defaultdict(list)
        grouped: dict[Family, list[Path]] = defaultdict(list)
        for path in paths:
            if open_places and (places := open_places.get(path.shape)):
                numbers = tuple(None if i in places else z for i, z in enumerate(path.outputs))
                kept = path._replace(outputs=tuple(path.outputs[i] for i in places))
                grouped[Family(path.shape, numbers)].append(kept)
                continue
            for numbers, mass in self._listed(path):
                if not is_nought(mass):
                    masses[Family(path.shape, numbers)].append(mass)
        law: Law = {family: self._summer.memo.sum(own) for family, own in masses.items()}
        return law | {family: part for family, own in grouped.items() if (part := self._wide(tuple(own)))}

    def _listed(self, path: Path) -> Iterable[tuple[tuple[int, ...], Value]]:
        places = [i for i, output in enumerate(path.outputs) if type(output) is not int]
        if not places:
            return [(path.outputs, self._summer.mass(path))]
        points = product(*(range(low, high + 1) for low, high in map(_range, path.outputs)))
        if len(places) > 1:
            return [
                (numbers, self._summer.mass(part)) for numbers in points if (part := path.giving(numbers))
            ]
        line = Line(self._summer.line(path, path.outputs[places[0]]))
        return [(numbers, line.mass([numbers[places[0]]])) for numbers in points]

    @remembered
    def _wide(self, paths: tuple[Path, ...]) -> Line | Joint | bool:
        """False if the paths are all impossible."""
        if len(paths[0].outputs) == 1:
            pieces = tuple(piece for path in paths for piece in self._summer.line(path, path.outputs[0]))
            return bool(pieces) and self._line(pieces)
        possible = [path for path in paths if not is_nought(self._summer.mass(path))]
        return bool(possible) and Joint(possible, self._summer)

    @remembered
    def _line(self, pieces: tuple[Piece, ...]) -> Line:
        return Line(pieces)


def _range(output: Any) -> Range:
    ends: Range = (output, output) if type(output) is int else output[2]
    return ends
