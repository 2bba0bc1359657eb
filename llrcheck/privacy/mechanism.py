"""Mechanisms, as a distribution for each input and a relation that says which inputs are neighbours."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations, islice, pairwise
from typing import Any

from ..exact.enclosure import INFINITY, ZERO, Enclosure, extreme_enclosure
from ..exact.errors import InputError, Undecided, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_digits, read_integer
from ..pmf.display import Shown
from ..pmf.distribution import Distributed, Pmf, as_pmf
from ..pmf.matrix import matrix_outputs
from ..progress import report
from .comparison import Comparison, compare
from .composition import MAX_TIMES
from .verdict import PrivacyCheck

MAX_INPUTS = 3000  # for a relation given as a function, which is asked about every two
MAX_PAIRS = 10**5
_KEPT = 100  # comparisons that are kept for the next question


@dataclass(frozen=True, repr=False)
class WorstPair(Shown):
    """`value` encloses the largest distance over all neighbours, and these `inputs` reach it."""

    value: Enclosure
    inputs: tuple[Any, Any]
    comparison: Comparison

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        return "WorstPair", [
            ("value", self.value.text()),
            ("inputs", " against ".join(map(repr, self.inputs))),
        ]


def llr_of(pair: Comparison) -> Enclosure:
    return pair.llr


class Mechanism:
    """`outputs` maps each input to its distribution, or is a function that does, or is a matrix.

    A matrix is an array, a DataFrame or a list of rows. `matrix` says whether its "rows" or "columns" are
    the distributions, or that it is a "long" table of input, outcome and mass. With `normalize`, masses may
    be counts.

    `neighbours` is "all", "adjacent", a list of pairs of inputs, or a function of two inputs, in either
    order. With two functions, `inputs` lists the inputs. `times` is the number of independent runs on the
    same input. Results speak of the listed inputs only.
    """

    def __init__(
        self,
        outputs: Mapping[Any, Distributed] | Callable[[Any], Distributed] | Iterable[Any],
        neighbours: Iterable[tuple[Any, Any]] | Callable[[Any, Any], bool] | str | None = None,
        *,
        inputs: Iterable[Any] | None = None,
        times: Number = 1,
        digits: Number | None = None,
        matrix: str | None = None,
        normalize: bool = False,
    ) -> None:
        if not (isinstance(outputs, Mapping) or callable(outputs)):
            outputs = matrix_outputs(outputs, matrix, normalize)
        elif matrix:
            raise InputError("a mapping or a function already names its inputs; leave out matrix=")
        if inputs is None and isinstance(outputs, Mapping):
            inputs = outputs
        self.pairs = neighbouring(neighbours, inputs)
        self._times = read_integer(times, "times", 1, MAX_TIMES)
        self._digits = None if digits is None else read_digits(digits)
        self._outputs, self._normalize = outputs, normalize
        self._pmfs: dict[Any, Pmf] = {}
        self._compared: dict[tuple[Any, Any], Comparison] = {}

    def __repr__(self) -> str:
        return f"Mechanism with {len(self.pairs)} pair{'s' * (len(self.pairs) > 1)} of neighbours"

    def worst_pair(
        self, distance: Callable[[Comparison], Enclosure] = llr_of, *, least: bool = False
    ) -> WorstPair:
        """By the LLR, or by any other distance, as in `worst_pair(lambda pair: pair.delta(1))`.

        With `least`, the worst is the smallest, as it is for `tradeoff`.
        """
        found: list[WorstPair] = []
        doubt = None
        for inputs, comparison in self._comparisons():
            try:
                found.append(WorstPair(distance(comparison), inputs, comparison))
            except Undecided as error:
                doubt = error
                continue
            if not isinstance(found[-1].value, Enclosure):
                raise InputError("the distance must return an enclosure, as lambda pair: pair.delta(1) does")
            if found[-1].value == (ZERO if least else INFINITY):
                return found[-1]
            worst = (
                min(found, key=lambda p: p.value.upper) if least else max(found, key=lambda p: p.value.lower)
            )
            found = [replace(worst, value=extreme_enclosure([pair.value for pair in found], least))]
        if doubt:
            raise doubt
        return found[0]

    def check(self, eps: Number | Exponent, delta: Number = 0) -> PrivacyCheck:
        """Certified only if every pair of neighbours is. One refuted pair refutes it."""
        doubt = None
        notes: dict[str, None] = {}
        for inputs, comparison in self._comparisons():
            result = comparison.check(eps, delta)
            notes |= dict.fromkeys(result.notes)
            if result.verdict == "refuted":
                return replace(result, inputs=inputs)
            if result.verdict == "undecided":
                doubt = replace(result, inputs=inputs)
        return replace(result if doubt is None else doubt, notes=tuple(notes))

    def _comparisons(self) -> Iterator[tuple[tuple[Any, Any], Comparison]]:
        for number, inputs in enumerate(self.pairs, 1):
            report(f"pair {number} of {len(self.pairs)}")
            comparison = self._compared.get(inputs)
            if comparison is None:
                first, second = map(self._output, inputs)
                comparison = compare(first, second, self._digits).compose(self._times)
                if len(self.pairs) <= _KEPT:
                    self._compared[inputs] = comparison
            yield inputs, comparison

    def _output(self, value: Any) -> Pmf:
        if value not in self._pmfs:
            try:
                if not isinstance(self._outputs, Mapping):
                    masses = self._outputs(value)
                elif value in self._outputs:
                    masses = self._outputs[value]
                else:
                    raise InputError("it has no distribution; add one, or take it out of the neighbours")
                self._pmfs[value] = as_pmf(masses, normalize=self._normalize)
            except InputError as error:
                raise InputError(f"input {quoted(value)}: {error}") from None
        return self._pmfs[value]


def worst(mechanism: Mechanism, question: Callable[..., Enclosure], *arguments: Any) -> Enclosure:
    """What that method of `Comparison` gives for the worst neighbours."""
    least = question is Comparison.tradeoff
    return mechanism.worst_pair(lambda pair: question(pair, *arguments), least=least).value


def neighbouring(neighbours: Any, inputs: Iterable[Any] | None) -> list[tuple[Any, Any]]:
    if isinstance(neighbours, Mapping):  # its keys alone would be read, and might pass for pairs
        raise InputError("neighbours cannot be a mapping; list the pairs, as in [(0, 1), (1, 2)]")
    if isinstance(neighbours, str):
        if neighbours not in ("all", "adjacent"):
            raise InputError(
                f"neighbours must be 'all', 'adjacent' or a list of pairs; got {quoted(neighbours)}"
            )
        neighbours = None if neighbours == "all" else _adjacent(_known(inputs))
    if neighbours is None or callable(neighbours):
        values = list(islice(_known(inputs), MAX_INPUTS + 1))
        if len(values) > MAX_INPUTS:
            raise InputError(f"there are more than {MAX_INPUTS} inputs; list the pairs of neighbours instead")
        related = neighbours or (lambda one, other: True)
        neighbours = (pair for pair in combinations(values, 2) if related(*pair) or related(*pair[::-1]))
    try:
        pairs = [(one, other) for one, other in islice(neighbours, MAX_PAIRS + 1)]
        distinct = [pair for pair in dict.fromkeys(pairs) if len(set(pair)) == 2]
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"neighbours must be pairs of hashable inputs, or a function of two: {error}"
        ) from error
    if len(pairs) > MAX_PAIRS:
        raise InputError(
            f"there are more than {MAX_PAIRS} pairs of neighbours; check fewer inputs, or adjacent ones"
        )
    if not distinct:
        raise InputError("no two inputs are neighbours, so there is nothing to check; widen the relation")
    return distinct


def _known(inputs: Iterable[Any] | None) -> Iterable[Any]:
    if not isinstance(inputs, Iterable):
        raise InputError("the inputs are unknown; give inputs=..., or list the pairs of neighbours")
    return inputs


def _adjacent(inputs: Iterable[Any]) -> Iterable[tuple[Any, Any]]:
    """Numbers go by size, since a table sorted as text has 10 before 2. Others go as they were listed."""
    values = list(islice(inputs, MAX_PAIRS + 2))
    are_numbers = all(isinstance(value, numbers.Real | Decimal) for value in values)
    return pairwise(sorted(values) if are_numbers else values)
