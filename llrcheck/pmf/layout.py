"""Where distributions must be listed outcome by outcome, and where one formula serves a long stretch."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .exp_polynomial import End
from .finite_weights import require_room
from .noise_mixture import Parts

_SHORT = 500  # a stretch up to this long is quicker to list


class Layout(NamedTuple):
    """Windows and stretches take turns, with an infinite stretch at each end.

    The rule of a stretch also holds for the outcome next to it in each window.
    """

    windows: list[tuple[int, int]]

    @staticmethod
    def of(distributions: Sequence[Parts]) -> Layout:
        """They have period 1. Without a closed form, there is one window."""
        cuts = sorted(set().union(*(parts.cuts() for parts in distributions)))
        terms = sum(len(t.of) for parts in distributions for t in parts.tables.values())
        has_formulas = all(parts.has_closed_form for parts in distributions)
        gaps = [(a, b) for a, b in pairwise(cuts) if has_formulas and b - a > _SHORT + 4 * terms]
        require_room(len(gaps) * terms)
        starts, ends = [cuts[0], *(b for _, b in gaps)], [*(a for a, _ in gaps), cuts[-1]]
        windows = [(start - 1, end) for start, end in zip(starts, ends, strict=True)]
        require_room(sum(high - low + 1 for low, high in windows))
        return Layout(windows)

    @property
    def stretches(self) -> list[tuple[End, End]]:
        ends = [(-math.inf, -math.inf), *self.windows, (math.inf, math.inf)]
        return [(before + 1, after - 1) for (_, before), (after, _) in pairwise(ends)]
