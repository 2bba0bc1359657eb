"""The largest log-ratio on one side of a composition, its witness, and its exact test against a bound."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Literal

from flint import arb, ctx

from ..exact.balls import Ambiguous, ball, ends, precision, refine
from ..exact.enclosure import INFINITY, ZERO, Enclosure, enclose, outward
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.lazy import MAX_LAZY_BITS, Real, Value, ball_of, exp, index_of_max, power, sign_of, start_bits
from ..exact.maxima import contenders, witnessed_maximum
from ..pmf.finite_weights import Outcome
from .composition import Composition
from .pair import Pair
from .regions.base import SIDES, Peak

_FEW_PEAKS = 200
_MANY_BITS = 5000
_FARTHEST = 2**256  # how far into a tail to look for an outcome that breaks a bound


@dataclass(frozen=True)
class LogRatio:
    """An outcome, which distribution makes it `likelier`, and the logarithm of by how much.

    For a pair composed with itself, the outcome occurs every time. For several pairs it is a tuple with
    one outcome for each. The outcome `math.inf` or `-math.inf` stands for the limit along a tail.
    """

    llr: Enclosure
    outcome: Outcome
    likelier: Literal["first", "second"]

    def __str__(self) -> str:
        return f"outcome {self.outcome!r}, likelier under the {self.likelier}"


def is_infinite(composition: Composition, side: int) -> bool:
    return any(pair.infinite_peak(side) for pair, _ in composition.parts)


def is_identical(composition: Composition) -> bool:
    """If no ratio on one side exceeds 1, then all equal 1, since both sides sum to 1."""
    return not is_infinite(composition, 0) and all(
        sign_of(pair.peak_ratio(0) - 1) == 0 for pair, _ in composition.parts
    )


def is_identical_where_shared(composition: Composition) -> bool:
    """Whether each pair has one ratio on all the outcomes that are possible on both sides."""
    return all(
        not any(map(pair.unbounded_tail, SIDES)) and not sign_of(pair.peak_ratio(0) * pair.peak_ratio(1) - 1)
        for pair, _ in composition.parts
    )


def finite_log(composition: Composition, side: int) -> tuple[arb, list[Peak]]:
    """A ball around the largest log-ratio of the outcomes possible on both sides, and each part's witness."""
    log, witnesses = arb(0), []
    for pair, times in composition.parts:
        peaks = pair.peaks(side)
        value, index = witnessed_maximum([_log(peak.ratio) for peak in peaks])
        log += value * times
        witnesses.append(peaks[index])
    return log, witnesses


def contending_sides(composition: Composition) -> list[int]:
    """Those that may be the worse. The other is left alone, since it may be too small to write down."""
    if infinite := [side for side in SIDES if is_infinite(composition, side)]:
        return infinite[:1]
    with suppress(Ambiguous), precision(start_bits()):
        return sorted(contenders([finite_log(composition, side)[0] for side in SIDES]))
    return list(SIDES)


def largest_log(composition: Composition, side: int, digits: int) -> LogRatio:
    if is_infinite(composition, side):
        peaks = [pair.infinite_peak(side) or pair.any_peak(side) for pair, _ in composition.parts]
        return _witness(INFINITY, peaks, side)

    def attempt() -> LogRatio:
        log, peaks = finite_log(composition, side)
        if log.contains(0) and is_identical(composition):
            return _witness(ZERO, peaks, side)
        llr = enclose(log, digits)
        if (value := _rational_log(composition, side, log)) is not None:
            llr = outward(value, value, digits)
        return _witness(llr, peaks, side)

    return refine(attempt, start_bits(digits), MAX_LAZY_BITS)


def _peak_exceeds(composition: Composition, side: int, level: Value, with_regions: bool = True) -> bool:
    """Whether the largest ratio, which must be finite, exceeds `level`."""
    ratios = [pair.peak_ratio(side, with_regions) for pair, _ in composition.parts]
    return sign_of(_product(composition, ratios) / level - 1) > 0


def is_within(composition: Composition, side: int, level: Value) -> bool:
    """True only if no ratio on this side exceeds `level`."""
    with suppress(Undecided):
        return not is_infinite(composition, side) and not _peak_exceeds(composition, side, level)
    return _is_within_before_noise(composition, side, level)


def _is_within_before_noise(composition: Composition, side: int, level: Value) -> bool:
    if all(pair.before_noise is pair for pair, _ in composition.parts):
        return False
    return is_within(Composition([(pair.before_noise, k) for pair, k in composition.parts]), side, level)


def violation(composition: Composition, side: int, level: Value, digits: int) -> LogRatio | None:
    """An outcome whose ratio exceeds `level`, or None if there is certainly none."""
    pairs = [pair for pair, _ in composition.parts]
    if any(peak and not peak.along for pair in pairs for peak in [pair.infinite_peak(side)]):
        return largest_log(composition, side, digits)
    with_regions = True
    if not is_infinite(composition, side):
        try:
            if not _peak_exceeds(composition, side, level):
                return None
        except Undecided:  # the tails cannot certify, but the tables may still refute
            if _is_within_before_noise(composition, side, level):
                return None
            if not _peak_exceeds(composition, side, level, with_regions := False):
                raise
    with suppress(Undecided):
        best = [pair.unbounded_tail(side) or _best(pair, side, with_regions) for pair in pairs]
        distance = 1
        while distance < _FARTHEST:
            peaks = [peak.along(distance - 1) if peak.along else peak for peak in best]
            ratio = _product(composition, [peak.ratio for peak in peaks])
            if sign_of(ratio / level - 1) > 0:
                return _witness(_log_enclosure(ratio, digits), peaks, side)
            distance *= 2
    return largest_log(composition, side, digits)


def _rational_log(composition: Composition, side: int, log: arb) -> Fraction | None:
    if sum(len(pair.peaks(side)) for pair, _ in composition.parts) > _FEW_PEAKS:
        return None
    return short_log(
        log, lambda: _product(composition, [pair.peak_ratio(side) for pair, _ in composition.parts])
    )


def short_log(log: arb, ratio: Callable[[], Value]) -> Fraction | None:
    """The logarithm of the ratio, if it is a short fraction and that can be confirmed: 1 then prints as 1."""
    lower, upper = ends(log)
    if lower <= (guess := ((lower + upper) / 2).limit_denominator(10**12)) <= upper:
        with suppress(Undecided):
            return guess if sign_of(ratio() / exp(Exponent.of(guess)) - 1) == 0 else None
    return None


def _best(pair: Pair, side: int, with_regions: bool) -> Peak:
    peaks = pair.peaks(side, with_regions)
    with suppress(Undecided):
        return peaks[index_of_max([peak.ratio for peak in peaks])]
    return peaks[0]


def _product(composition: Composition, ratios: list[Value]) -> Value:
    return prod(power(ratio, times) for ratio, (_, times) in zip(ratios, composition.parts, strict=True))


def _log(ratio: Value) -> arb:
    if not isinstance(ratio, Real) and ratio >= 1:
        return ball(ratio - 1).log1p()
    log = ball_of(ratio).log()
    if not log.is_finite():
        raise Ambiguous
    if ctx.prec > _MANY_BITS and log.contains(0):  # digits that cancel in balls may cancel exactly
        with suppress(Undecided):
            return Real.of(ratio - 1).exact().ball().log1p()
    return log


def _log_enclosure(ratio: Value, digits: int) -> Enclosure:
    return refine(lambda: enclose(_log(ratio), digits), start_bits(digits), MAX_LAZY_BITS)


def _witness(llr: Enclosure, peaks: list[Peak], side: int) -> LogRatio:
    outcome = peaks[0].outcome if len(peaks) == 1 else tuple(peak.outcome for peak in peaks)
    return LogRatio(llr, outcome, "second" if side else "first")
