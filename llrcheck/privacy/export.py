"""A comparison as a privacy loss distribution of Google's dp_accounting."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from ..exact.balls import ball, ends, refine
from ..exact.errors import InputError, quoted
from ..exact.lazy import MAX_LAZY_BITS, ball_of, start_bits
from ..exact.reading import Number, read_rational
from .composition import Composition
from .pair import Pair
from .regions.base import SIDES, Bracket, TooLong

MAX_GRID = 25 * 10**6  # points; dp_accounting holds several complex arrays of that length
_ON_THE_GRID = 1e-20  # a loss this near a grid point, in steps, is on it as far as any float can tell
_BY_FFT = (
    "this composition is too large to export whole, so dp_accounting composes it by FFT; "
    "do not trust a delta below about 1e-10 from it"
)

_Losses: TypeAlias = tuple[dict[int, float], float]


def privacy_loss_distribution(composition: Composition, interval: Number) -> Any:
    step = read_rational(interval, "interval")
    if not Fraction(1, 10**15) <= step <= 1000:
        raise InputError(f"interval must lie between 1e-15 and 1000, as 1e-4 does; got {quoted(interval)}")
    try:
        from dp_accounting.pld.privacy_loss_distribution import PrivacyLossDistribution
    except ImportError:
        raise InputError(
            "the export needs dp_accounting; run: pip install 'llrcheck[dp-accounting]'"
        ) from None

    def losses(pair: Pair | Composition, side: int) -> _Losses:
        """Each loss rounded up to the grid, and the mass of infinite loss, which takes in any cut tail."""
        rows = (
            pair.bracket(side, float(step))
            if isinstance(pair, Pair)
            else Bracket.listing(pair.masses.ball(), side)
        )
        grid: dict[int, float] = defaultdict(float)
        for p, _, loss in rows.above:
            grid[math.ceil(ends(loss / ball(step) - _ON_THE_GRID)[1])] += max(float(p), 0)
        lost = float((ball_of(pair.lost[side]) + rows.rest).upper())
        return dict(grid) or {0: 0.0}, min(lost, math.nextafter(1, 0))  # dp_accounting takes ln(1 - lost)

    def listed(parts: Sequence[tuple[Pair | Composition, int]]) -> list[tuple[list[_Losses], int]]:
        try:
            return refine(
                lambda: [([losses(pair, side) for side in SIDES], times) for pair, times in parts],
                start_bits(),
                MAX_LAZY_BITS,
            )
        except TooLong:
            raise InputError("the losses of this pair need too many bins; give a larger interval") from None

    if not composition.can_be_listed:  # dp_accounting composes by FFT, whose rounding swamps a small delta
        warnings.warn(_BY_FFT, stacklevel=3)
    is_whole = composition.times > 1 and composition.can_be_listed
    parts = listed([(composition, 1)] if is_whole else composition.parts)
    if sum(times * max(max(grid) - min(grid) for grid, _ in sides) for sides, times in parts) > MAX_GRID:
        raise InputError(f"the losses span more than {MAX_GRID} grid points; give a larger interval")
    exported = []
    for (forward, backward), times in parts:
        single = PrivacyLossDistribution.create_from_rounded_probability(
            *forward, float(step), True, *backward, symmetric=False
        )
        exported.append(single.self_compose(times, tail_mass_truncation=0) if times > 1 else single)
    return reduce(lambda one, other: one.compose(other, tail_mass_truncation=0), exported)
