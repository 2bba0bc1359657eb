"""Whole numbers that stand for likelihood ratios: where keys add up equally, ratios multiply equally.

Each ratio is written over a basis (e, pairwise coprime integers, and sums that do not factor), and its
powers are packed into one integer. A relation that the basis misses costs time and never accuracy.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import gcd, mpq, mpz, remove

from ..exact.balls import precision
from ..exact.errors import InputError, Undecided
from ..exact.factored import Factored, metered
from ..exact.lazy import Value, ball_of, factored, start_bits, total
from .pair import Pair
from .regions.stretch import Stretch

MAX_CLASSES = 25_001
MAX_BASIS_WORK = 10**6  # distinct ratios times the size of their basis

_Powers = dict[Hashable, mpq]


class RatioClass(NamedTuple):
    """The outcomes of a pair that share a ratio, as one. The ratio is known up to the pair's own constant."""

    masses: tuple[Value, Value]
    ratio: Factored | None


def too_large(cause: str) -> InputError:
    return InputError(f"this composition is too large to list: {cause}; compose fewer times or outcomes")


def ratio_classes(pair: Pair) -> list[RatioClass]:
    if any(isinstance(region, Stretch) and region.last > 2 * MAX_CLASSES for region in pair.regions):
        raise Undecided("the likelihood ratio takes too many values to list")
    first, second = pair.weights
    ratios = [p / q for p, q in zip(first, second, strict=True)]
    classes = []
    with metered():
        groups = _equal_groups(ratios, pair.is_rational)
        if len(groups) > MAX_CLASSES:
            raise too_large(f"a pair has {len(groups)} distinct likelihood ratios, over {MAX_CLASSES}")
        for group in groups:
            p, q = (total(weights[i] for i in group) for weights in (first, second))
            ratio = None
            with suppress(Undecided):
                ratio = factored(ratios[group[0]])
            classes.append(RatioClass((p / pair.divisors[0], q / pair.divisors[1]), ratio))
    return classes


def ratio_keys(parts: Sequence[tuple[list[RatioClass], int]]) -> list[list[int]]:
    """A key for each class of each part, given how many times the part is composed."""
    ratios = [entry.ratio for classes, _ in parts for entry in classes]
    room = MAX_BASIS_WORK // len(ratios)
    basis = _coprime_basis(
        (n for r in ratios if r for q, _ in _rationals(r) for n in q.as_integer_ratio()), room
    )
    vectors = [[_powers(entry.ratio, basis) for entry in classes] for classes, _ in parts]
    axes = dict.fromkeys(axis for part in vectors for vector in part for axis in vector)
    _require_basis(len(axes), room)
    keys, place = [[0] * len(part) for part in vectors], 1
    for axis in axes:
        columns = [[vector.get(axis, 0) for vector in part] for part in vectors]
        columns = [[power - least for power in column] for column in columns for least in [min(column)]]
        unit = _rational_gcd([power for column in columns for power in column if power])
        steps = [[int(power / unit) if power else 0 for power in column] for column in columns]
        keys = [
            [key + place * step for key, step in zip(*both, strict=True)]
            for both in zip(keys, steps, strict=True)
        ]
        place *= 1 + sum(times * max(column) for (_, times), column in zip(parts, steps, strict=True))
    return keys


def _equal_groups(ratios: list[Value], is_rational: bool) -> list[list[int]]:
    by_value = defaultdict(list)
    for index, ratio in enumerate(ratios):
        by_value[ratio].append(index)
    if is_rational:
        return list(by_value.values())
    groups: list[tuple[Value, list[int]]] = []
    with precision(start_bits()):
        for ratio in sorted(by_value, key=lambda ratio: ball_of(ratio).mid()):
            if groups and _are_equal(groups[-1][0], ratio):
                groups[-1][1].extend(by_value[ratio])
            else:
                groups.append((ratio, by_value[ratio]))
    return [indices for _, indices in groups]


def _are_equal(one: Value, other: Value) -> bool:
    """True only if they are seen to be."""
    with suppress(Undecided):
        return ball_of(one).overlaps(ball_of(other)) and not factored(one - other).coefficient
    return False


def _rationals(ratio: Factored) -> list[tuple[mpq, mpq]]:
    """The rational bases in a ratio, with their powers. Signs cancel, since the ratio is positive."""
    return [
        (abs(ratio.coefficient), mpq(1)),
        *(log for log in ratio.exponent.logs if isinstance(log[0], mpq)),
    ]


def _coprime_basis(numbers: Iterable[mpz], room: int) -> list[mpz]:
    """Pairwise coprime integers of which each number is a product."""
    basis: list[mpz] = []
    for number in dict.fromkeys(numbers):
        pending = [number]
        while pending:
            if (rest := pending.pop()) == 1:
                continue
            known = next((element for element in basis if gcd(element, rest) > 1), None)
            if known is None:
                basis.append(rest)
            elif (common := gcd(known, rest)) == known:
                pending.append(remove(rest, known)[0])
            else:
                basis.remove(known)
                pending += [remove(known, common)[0], remove(rest, common)[0], common]
        _require_basis(len(basis), room)
    return basis


def _powers(ratio: Factored | None, basis: list[mpz]) -> _Powers:
    if ratio is None:
        return {object(): mpq(1)}  # related to nothing else
    powers: _Powers = defaultdict(mpq, {"e": ratio.exponent.rational})
    powers.update(ratio.powers.items())
    powers.update(log for log in ratio.exponent.logs if not isinstance(log[0], mpq))
    for base, multiple in _rationals(ratio):
        for number, sign in ((base.numerator, multiple), (base.denominator, -multiple)):
            for element in basis:
                if number % element == 0:
                    powers[element] += sign * remove(number, element)[1]
    return powers


def _rational_gcd(values: list[mpq]) -> mpq:
    return mpq(math.gcd(*(v.numerator for v in values)), math.lcm(*{v.denominator for v in values}))


def _require_basis(size: int, room: int) -> None:
    if size > room:
        raise too_large(
            f"its distinct likelihood ratios times their unrelated factors exceed {MAX_BASIS_WORK}"
        )
