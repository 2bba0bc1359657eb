"""The largest ratio of two neighbours' probabilities, over every output."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..exact.balls import precision
from ..exact.errors import Undecided
from ..exact.lazy import Value, ball_of, start_bits
from ..exact.maxima import contenders
from ..privacy.mechanism import MAX_PAIRS
from ..progress import report
from .joint import Alignments, Reached, searched
from .laws import Family, Joint, Law, Line

_SEARCHED = 24  # pairs of neighbours among whose outputs a lower end is sought


class Candidate(NamedTuple):
    """The ratio of the first input's chance of an output to the second's, or a limit of such ratios."""

    reached: Reached
    inputs: tuple[int, int]
    family: Family


class Ratios(NamedTuple):
    """No ratio exceeds all of the candidates and the ceilings. A ceiling of None bounds nothing."""

    candidates: list[Candidate]
    ceilings: list[Value | None]


def ratios(laws: Sequence[Law], groups: Iterable[Sequence[int]]) -> Ratios:
    """Every two inputs of a group are neighbours."""
    masses: dict[tuple[Value, Value], tuple[tuple[int, int], Family]] = {}
    wide: dict[tuple[Any, Any], tuple[tuple[int, int], Family]] = {}
    first: list[Candidate] = []
    with precision(start_bits()):
        for group in groups:
            holders: dict[Family, dict[Any, int]] = defaultdict(dict)  # an input for each distinct part
            for index in group:
                for family, part in laws[index].items():
                    holders[family].setdefault(part, index)
            if lone := _lone_output(laws, group, holders):
                return Ratios([lone], [])
            for family, own in holders.items():
                parts = list(own)
                is_wide = isinstance(parts[0], Line | Joint)
                for top, bottom in permutations(parts, 2) if is_wide else _extremes(parts):
                    (wide if is_wide else masses).setdefault((top, bottom), ((own[top], own[bottom]), family))
                    if len(wide) > 2 * MAX_PAIRS:
                        raise Undecided(
                            f"noisy outputs allow {MAX_PAIRS} pairs of neighbours; check fewer inputs"
                        )
            if not first and len(group) > 1:
                first = [_equal(laws, (group[0], group[1]))]
    candidates = [Candidate(Reached.at((), top / bottom), *where) for (top, bottom), where in masses.items()]
    more, ceilings = _of_noisy_outputs(wide)
    return Ratios(candidates + more or first, ceilings)


def _extremes(masses: list[Value]) -> Iterable[tuple[Value, Value]]:
    """Each that may be the largest, with each other that may be the least."""
    balls = list(map(ball_of, masses))
    lows = contenders([-ball for ball in balls])
    return ((masses[i], masses[j]) for i in contenders(balls) for j in lows if i != j)


def _lone_output(
    laws: Sequence[Law], group: Sequence[int], families: dict[Family, dict[Any, int]]
) -> Candidate | None:
    """An output that one input of the group gives and another cannot."""
    for index in group:
        if len(laws[index]) < len(families):
            family = next(family for family in families if family not in laws[index])
            part, holder = next(iter(families[family].items()))
            return Candidate(Reached.at(_example(part), None), (holder, index), family)
    return None


def _equal(laws: Sequence[Law], inputs: tuple[int, int]) -> Candidate:
    """Any output, for when no two neighbours differ."""
    family, part = next(iter(laws[inputs[0]].items()))
    return Candidate(Reached.at(_example(part), mpq(1)), inputs, family)


def _example(part: Any) -> tuple[int, ...]:
    return part.example() if isinstance(part, Line | Joint) else ()


def _of_noisy_outputs(
    pairs: dict[tuple[Any, Any], tuple[tuple[int, int], Family]],
) -> tuple[list[Candidate], list[Value | None]]:
    candidates, alignments = [], Alignments()
    loose: list[tuple[Value | None, Any, Any, list[Callable[[int], tuple[int, ...]]]]] = []
    for done, ((top, bottom), where) in enumerate(pairs.items()):
        report(f"comparing noisy outputs, {done} of {len(pairs)}")
        if isinstance(top, Line):
            try:
                found = alignments.peaks(top, bottom)
            except Undecided:
                found, loose = [], [*loose, (None, top, bottom, [])]
        else:
            ceiling, found, is_exact = alignments.bound(top, bottom)
            if not is_exact:
                loose.append((ceiling, top, bottom, [reached.along for reached in found]))
                found = []
        candidates += [Candidate(reached, *where) for reached in found]
        if any(reached.ratio is None and reached.is_attained for reached in found):
            return candidates, []
    with precision(start_bits()):
        loose.sort(key=lambda entry: -math.inf if entry[0] is None else -float(ball_of(entry[0]).log()))
        for _, top, bottom, hints in loose[:_SEARCHED]:
            candidates.append(Candidate(searched(top, bottom, hints), *pairs[top, bottom]))
    return candidates, [ceiling for ceiling, *_ in loose]
