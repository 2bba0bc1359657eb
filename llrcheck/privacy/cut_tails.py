"""A warning for two tables that look like the first masses of longer distributions."""

from contextlib import suppress
from itertools import pairwise

from ..exact.errors import Undecided
from ..exact.lazy import sign_of
from .pair import Pair
from .regions.base import SIDES

_RISING = 5  # outcomes; in a shorter table, the worst one is at an end by chance


def cut_tail_notes(pair: Pair) -> list[str]:
    """If the largest ratio is at an end of the tables and still rising, it may rise on beyond them."""
    if not (pair.pmfs and all(pmf.is_finite and pmf._parts.is_on_integers for pmf in pair.pmfs)):
        return []
    first = pair.pmfs[0]
    (low, high), notes = first._parts.bounds, []
    if high - low < _RISING - 1 or any(map(pair.infinite_peak, SIDES)):
        return []
    for end, inwards in ((high, -1), (low, 1)):
        outcomes = [end + inwards * step for step in range(_RISING)]
        with suppress(Undecided):
            if not all(sign_of(first._parts.mass(outcome)) for outcome in outcomes):
                continue
            for side in SIDES:
                ratios = [
                    pair.pmfs[side]._parts.mass(z) / pair.pmfs[1 - side]._parts.mass(z) for z in outcomes
                ]
                is_rising = all(sign_of(outer - inner) > 0 for outer, inner in pairwise(ratios))
                if is_rising and all(sign_of(ratios[0] - pair.peak_ratio(s)) >= 0 for s in SIDES):
                    notes.append(
                        f"the ratio is largest at {end}, where the tables end, and is still rising; if they "
                        "were cut from longer distributions, the true LLR may be larger or infinite"
                    )
    return notes
