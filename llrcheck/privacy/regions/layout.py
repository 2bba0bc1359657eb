"""Two distributions on the integers, cut into a table of a few outcomes and stretches of the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...exact.lazy import Value
from ...pmf.exp_polynomial import is_infinite
from ...pmf.layout import Layout
from ...pmf.noise.base import ALL_INTEGERS, Kind
from ...pmf.noise_mixture import Parts
from .formulas import Formulas
from .stretch import Stretch
from .tails import OneNoise, Tail


class Pieces(NamedTuple):
    """A flat stretch has an outcome of the same ratio in the tables, which can be its witness."""

    tables: tuple[dict[int, Value], dict[int, Value]]
    stretches: list[Stretch]
    one_noise: OneNoise | None  # up to a common factor


def cut_up(first: Parts, second: Parts) -> Pieces:
    period = math.lcm(first.period, second.period)
    classes = first.classes(period), second.classes(period)
    residues = sorted({*classes[0], *classes[1]})
    pieces = Pieces(({}, {}), [], None)
    for residue in residues:
        both = classes[0].get(residue, Parts([])), classes[1].get(residue, Parts([]))
        layout = _layout(*both)
        for table, parts in zip(pieces.tables, both, strict=True):
            for window in layout.windows:
                table.update((residue + period * j, mass) for j, mass in parts.window(*window).items())
        pieces.stretches.extend(_stretches(*both, layout, residue, period))
    return pieces._replace(one_noise=OneNoise.of(*both)) if len(residues) == 1 else pieces


def _layout(first: Parts, second: Parts) -> Layout:
    """Light noise on all integers needs no window but a point, if the ratio is monotone throughout."""
    one_noise = OneNoise.of(first, second)
    if one_noise and one_noise.noise.bounds == ALL_INTEGERS and one_noise.is_monotone():
        noise = one_noise.noise
        if not noise.has_closed_form and Kind.EXPONENTIAL not in (
            noise.decay().kind,
            noise.mirror.decay().kind,
        ):
            middle = (sum(first.span) + sum(second.span)) // 4
            return Layout([(middle, middle)])
    return Layout.of([first, second])


def _stretches(first: Parts, second: Parts, layout: Layout, residue: int, period: int) -> Iterator[Stretch]:
    for low, high in layout.stretches:
        start, step = (high, -1) if is_infinite(low) else (low, 1)
        place = residue + period * start, period * step
        if first.has_closed_form and second.has_closed_form:
            last = math.inf if is_infinite(low) or is_infinite(high) else high - low
            yield Formulas(first.formula(start, step), second.formula(start, step), *place, last)
        elif step > 0:
            yield Tail(first, second, start, *place)
        else:
            yield Tail(first.mirror, second.mirror, -start, *place)
