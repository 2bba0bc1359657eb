"""From the candidates for the largest ratio to an enclosure, or to a verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from flint import arb

from ..exact.balls import ball, precision, refine
from ..exact.enclosure import INFINITY, Enclosure, as_reached, enclose, outward
from ..exact.errors import Undecided
from ..exact.lazy import MAX_LAZY_BITS, Real, Value, ball_of, is_nought, largest, sign_of, start_bits
from ..exact.maxima import contenders
from ..privacy.log_ratio import short_log
from .joint import Reached
from .ratios import Candidate, Ratios

_TINY = Fraction(1, 10**10_000)
_FARTHEST = 2**200
_LOOSE = (
    "several noisy outputs depend on each other, so epsilon is known only to lie in {}; return one noisy "
    "value, or clamp them to a few values"
)


def log_of(ratio: Value | None, times: int, digits: int) -> Enclosure:
    """times·ln(ratio)."""
    if ratio is None:
        return INFINITY
    with precision(start_bits(digits)):
        log = ball_of(ratio).log()
        if log.is_finite() and (value := short_log(log, lambda: ratio)) is not None:
            return outward(value * times, value * times, digits)
    return refine(lambda: enclose(ball_of(ratio).log() * times, digits), start_bits(digits), MAX_LAZY_BITS)


def chance_of(mass: Value, digits: int) -> Enclosure:
    """One that is too small to write is only bounded."""
    with precision(start_bits(digits)):
        is_tiny = not is_nought(mass) and ball_of(mass) < ball(_TINY)
    return Enclosure(Fraction(0), _TINY, 0) if is_tiny else Real.of(mass).enclosure(digits)


def largest_log(found: Ratios, times: int, digits: int) -> tuple[Enclosure, Candidate]:
    """It is as wide as the ceilings are above the candidates."""
    infinite = [candidate for candidate in found.candidates if candidate.reached.ratio is None]
    if infinite:
        return INFINITY, max(infinite, key=lambda candidate: candidate.reached.is_attained)
    with precision(start_bits(digits)):
        places = contenders([ball_of(candidate.reached.ratio) for candidate in found.candidates])
    best = [found.candidates[place] for place in places]
    worst = max(best, key=lambda candidate: candidate.reached.is_attained)
    ratios = [candidate.reached.ratio for candidate in best]
    value = log_of(largest(ratios), times, digits)
    if not found.ceilings:
        return value, worst
    lower = max(Fraction(0), Fraction(value.lower))
    if any(ceiling is None for ceiling in found.ceilings):
        return Enclosure(lower, math.inf, 0), worst
    return as_reached(
        lower, Fraction(log_of(largest([*ratios, *found.ceilings]), times, digits).upper), digits
    ), worst


def violation(found: Ratios, level: Value, masses: Callable[[Candidate], list[Value]]) -> Candidate | None:
    """An output whose ratio exceeds the level, or None if there is certainly none."""
    doubt = None
    with precision(start_bits()):
        bar = ball_of(level)
        sizes = [
            arb("inf") if c.reached.ratio is None else ball_of(c.reached.ratio) for c in found.candidates
        ]
        near = [(size, c) for size, c in zip(sizes, found.candidates, strict=True) if not size < bar]
        near.sort(key=lambda entry: -entry[0].mid())
    for _, candidate in near:
        try:
            if candidate.reached.ratio is None or sign_of(candidate.reached.ratio / level - 1) > 0:
                return _attained(candidate, level, masses)
        except Undecided as tie:
            doubt = tie
    if doubt:
        raise doubt
    if any(ceiling is None or sign_of(ceiling / level - 1) > 0 for ceiling in dict.fromkeys(found.ceilings)):
        raise Undecided(_LOOSE.format(largest_log(found, 1, 6)[0].text(6)))
    return None


def _attained(candidate: Candidate, level: Value, masses: Callable[[Candidate], list[Value]]) -> Candidate:
    """A real output, whose two masses are worked out afresh. For a limit it is far enough along the tail."""
    far = 1
    while far < _FARTHEST:
        noisy = candidate.reached.along(far - 1)
        top, bottom = masses(real := candidate._replace(reached=Reached.at(noisy, None)))
        if not is_nought(top) and (is_nought(bottom) or sign_of(top / bottom / level - 1) > 0):
            return real._replace(reached=Reached.at(noisy, None if is_nought(bottom) else top / bottom))
        far *= 2
    raise Undecided("the ratio passes the bound only very far along a tail; move the bound a little")
