"""Both masses at a manageable number of outcomes, for plots."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ..exact.balls import precision
from ..exact.lazy import Real, Value, start_bits
from ..pmf.finite_weights import Outcome
from ..pmf.noise_mixture import Parts
from .pair import Pair

_TAIL_BITS = 8  # a tail is shown until less than 2^-8 of it is left
_WHOLE_WINDOW = 20_000  # up to here it is quicker to compute every mass than a few


class MassRow(NamedTuple):
    outcome: Outcome
    first: Real
    second: Real


def mass_rows(pair: Pair, limit: int, wanted: list[Outcome]) -> list[MassRow]:
    sides = [pmf._parts for pmf in pair.pmfs]
    known: list[dict[int, Value]] = [{}, {}]
    if all(parts.table for parts in sides) or not all(parts.is_on_integers for parts in sides):
        outcomes = list(dict.fromkeys(z for pmf in pair.pmfs for z in pmf.outcomes))
        if all(isinstance(z, numbers.Real | Decimal) for z in outcomes):
            outcomes.sort()
        kept = {*(outcomes[index] for index in _spread(len(outcomes), limit)), *wanted}
        shown: Sequence[Outcome] = [z for z in outcomes if z in kept]
    else:
        with precision(start_bits()):
            low = -max(_end(parts.mirror) for parts in sides)
            high = max(_end(parts) for parts in sides)
        if high - low < _WHOLE_WINDOW:
            known = [parts.window(low, high) for parts in sides]
        spread = (low + index for index in _spread(high - low + 1, limit))
        shown = sorted({*spread, *(z for z in wanted if isinstance(z, int))})
    columns = (
        [Real.of(window.get(z) or parts.mass(z)) for z in shown]
        for parts, window in zip(sides, known, strict=True)
    )
    return list(map(MassRow, shown, *columns))


def _end(parts: Parts) -> int:
    return int(parts.bounds[1]) if parts.is_finite else parts.reach(_TAIL_BITS)


def _spread(count: int, limit: int) -> Sequence[int]:
    return range(count) if count <= limit else [i * (count - 1) // (limit - 1) for i in range(limit)]
