"""A rehearsal of the exact route in floats, which spares starting it when it is sure to pass its limits.

Sums of losses count as distinct only if they are much farther apart than rounding can put them. So every
count is at most the true one, and whatever can be listed still is.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, repeat

import numpy as np
from numpy.typing import NDArray

from ...exact.balls import precision
from ..composition import MAX_LATTICE, MAX_PRODUCTS, MAX_RATIOS, multisets
from ..pair import Pair
from .losses import BITS

_MOST_SUMS = 2**17  # in one step
_MOST_STEPS = 64

_Floats = NDArray[np.float64]


def is_surely_too_large(parts: Sequence[tuple[Pair, int]]) -> bool:
    """For pairs without regions."""
    with precision(BITS):  # the lattice will want the same rows
        balls = [[loss for _, _, loss in pair.bracket(0, 1.0).below] for pair, _ in parts]
    losses = [
        np.array([float(loss) for loss in own if loss.rel_accuracy_bits() > 53] or [0.0]) for own in balls
    ]
    gap = 2.0**-40 * max(float(abs(own).max()) for own in losses)
    tables = [(_distinct(own, gap), times) for own, (_, times) in zip(losses, parts, strict=True)]
    if any(_is_one_too_large(table, times, gap) for table, times in tables):
        return True
    # Different pairs are listed apart, and each list is multiplied into the product of those before it.
    counts = list(_counts(chain.from_iterable(repeat(table, times) for table, times in tables), gap))
    products, runs = 0, 0
    for (_, times_before), (table, times) in pairwise(tables):
        runs += times_before
        products += counts[min(runs, len(counts)) - 1] * (1 + times * (len(table) - 1))
    return counts[-1] > MAX_LATTICE and products > MAX_PRODUCTS


def _is_one_too_large(table: _Floats, times: int, gap: float) -> bool:
    if multisets(len(table), times) <= MAX_RATIOS:
        return False
    counts = list(_counts(repeat(table, times), gap))
    before_each_run = sum(counts) + counts[-1] * (times - 1 - len(counts))
    return counts[-1] > MAX_LATTICE and before_each_run * len(table) > MAX_PRODUCTS


def _counts(tables: Iterator[_Floats], gap: float) -> Iterator[int]:
    """At least how many sums there are after each of the first few runs. Later runs have no fewer."""
    sums, count = np.zeros(1), 1
    for table in islice(tables, _MOST_STEPS):
        is_last = len(sums) * len(table) > _MOST_SUMS
        sums = _distinct(np.add.outer(sums[: 1 + _MOST_SUMS // len(table)], table).ravel(), gap)
        count = max(count, len(sums))
        yield count
        if is_last and count > MAX_LATTICE:
            return


def _distinct(values: _Floats, gap: float) -> _Floats:
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-np.inf) > gap]
