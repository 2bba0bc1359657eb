"""Cutting a distribution to a range, or wrapping it around one: in a table if it is narrow, else in runs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from flint import arb
from gmpy2 import mpq

from ..exact.balls import precision
from ..exact.errors import InputError
from ..exact.lazy import Real, Value, no_exact_form, start_bits, total
from .exp_polynomial import End, is_infinite
from .finite_weights import MAX_COMPUTED, Weights
from .layout import Layout
from .noise.base import ALL_INTEGERS, Noise
from .noise.piecewise import MAX_CLASSES, Piecewise
from .noise.polya import NO_NOISE
from .noise.wrapped import Wrapped, nearest
from .noise_mixture import Parts
from .runs import Run, Runs

NARROW = 2000  # outcomes
_NEGLIGIBLE = arb(2) ** -256  # far below the last digit of a δ of 1e-30

_Part = tuple[Noise, Weights]


def in_runs(runs: Runs, period: int = 1, offset: int = 0) -> _Part:
    """The part that gives offset + period·j the mass `runs` at j. The table bears its total."""
    whole = runs.total()
    return Piecewise(runs.times(1 / whole), period), Weights({offset: whole})


def restricted(parts: Parts, low: int, high: int) -> list[_Part]:
    """The masses of low..high, as they are."""
    low, high = max(low, parts.bounds[0]), min(high, parts.bounds[1])
    if high - low < NARROW or not parts.has_closed_form:
        _require_table(high - low + 1, MAX_COMPUTED)
        return as_part(parts.window(low, high)) if low <= high else []
    return [
        part
        for residue, (points, runs) in _pieces(parts)
        for part in _placed(points, runs, residue, parts.period, low, high)
    ]


def weight_of(parts: list[_Part]) -> Value:
    return total(total(table.of.values()) / table.divisor for _, table in parts)


def wrapped(parts: Parts, m: int) -> Parts:
    """The distribution of X mod m."""
    reduce = m.__rmod__
    found: list[_Part] = []
    for noise, table in parts.tables.items():
        if noise == NO_NOISE:
            found.append((noise, table.mapped(reduce)))
        elif noise.has_closed_form and m > NARROW:
            found += _wrapped_runs(Parts([(noise, table)]), m)
        elif m > MAX_COMPUTED // 2 and (unlisted := _wrapped_noise(noise, table, m)):
            found += unlisted
        else:
            _require_table(m, MAX_COMPUTED // 2)
            found.append((NO_NOISE, table.mapped(reduce).convolve(_wrapped_table(noise, m)).mapped(reduce)))
    return Parts(found)


def unwrapped(distributions: Sequence[Parts]) -> tuple[list[Parts], Real] | None:
    """If all are wrapped into one range: what each was before, and a bound on the chance that any of those
    falls outside one stretch of m outcomes. None if that chance is not negligible.
    """
    if not all(isinstance(noise, Wrapped) for parts in distributions for noise in parts.tables):
        return None
    rings: list[list[tuple[Any, int, Value]]] = [
        [(n, z, t.mass(z)) for n, t in parts.tables.items() for z in t.of] for parts in distributions
    ]
    if len({(n.m, n.low + z) for own in rings for n, z, _ in own}) > 1:
        return None
    ring, shift, _ = rings[0][0]
    m, centre = ring.m, ring.offset + shift
    before = [
        Parts((n.inner, Weights({nearest(n.offset + z - centre, m): mass})) for n, z, mass in own)
        for own in rings
    ]
    leak = Real(lambda: sum((_leak(parts, m) for parts in before), arb(0)), no_exact_form)
    with precision(start_bits()):
        return (before, leak) if leak.ball() < _NEGLIGIBLE else None


def _wrapped_noise(noise: Noise, table: Weights, m: int) -> list[_Part]:
    """Nothing, unless the noise all but never wraps."""
    inner, offset = (noise.inner, noise.offset) if isinstance(noise, Wrapped) and noise.m == m else (noise, 0)
    if inner.period > 1 or inner.spans != [ALL_INTEGERS] or len(table.of) > NARROW:
        return []
    with precision(start_bits()):
        if not _leak(Parts([(inner, Weights({0: mpq(1)}))]), m) < _NEGLIGIBLE:
            return []
    return [(Wrapped(inner, (offset + z) % m, m), Weights({0: table.mass(z)})) for z in table.of]


def _leak(parts: Parts, m: int) -> arb:
    return parts.tail_bound(m // 2) + parts.mirror.tail_bound(m // 2)


def _wrapped_table(noise: Noise, m: int) -> Weights:
    if not noise.has_closed_form:
        return noise.wrapped(m)
    period, classes = noise.period, Piecewise.like(noise).of
    return Weights.gathered(
        ((residue + period * j) % m, run.formula.at(j))
        for residue, runs in classes.items()
        for run in runs.wrapped(m // math.gcd(m, period))
        for j in range(run.low, run.high + 1)
    )


def _wrapped_runs(parts: Parts, m: int) -> Iterator[_Part]:
    period = parts.period
    laps = period // math.gcd(m, period)  # that a residue class makes around 0..m-1 before it repeats
    if laps > MAX_CLASSES:
        raise InputError(f"a multiple of noise may wrap {MAX_CLASSES} times around m; use m ≤ {NARROW}")
    for residue, (points, runs) in _pieces(parts):
        yield from as_part(Weights.gathered(((residue + period * j) % m, w) for j, w in points.items()).of)
        once = runs.wrapped(m * laps // period)
        for lap in range(residue // m, residue // m + laps + 1):
            yield from _placed({}, once, residue - lap * m, period, 0, m - 1)


def _pieces(parts: Parts) -> Iterator[tuple[int, tuple[dict[int, Value], Runs]]]:
    """For each residue class, the masses that are listed and the runs between them."""
    for residue, own in parts.classes(parts.period).items():
        layout = Layout.of([own])
        points = {j: mass for window in layout.windows for j, mass in own.window(*window).items()}
        yield residue, (points, Runs(_run(own, *stretch) for stretch in layout.stretches))


def _run(parts: Parts, low: End, high: End) -> Run:
    inside = high if is_infinite(low) else low
    return Run(low, high, parts.formula(inside, 1).along(-inside))


def _placed(
    points: dict[int, Value], runs: Runs, offset: int, period: int, low: int, high: int
) -> list[_Part]:
    """Of the outcomes offset + period·j, those in low..high."""
    first, last = -((offset - low) // period), (high - offset) // period
    kept = runs.restrict(first, last)
    listed = as_part({offset + period * j: mass for j, mass in points.items() if first <= j <= last})
    return [*listed, in_runs(kept, period, offset)] if kept else listed


def as_part(masses: dict[int, Value]) -> list[_Part]:
    return [(NO_NOISE, Weights(masses))] if masses else []


def _require_table(outcomes: int, limit: int) -> None:
    if outcomes > limit:
        raise InputError(
            f"this noise has no closed form, so its range may hold at most {limit} outcomes; narrow the "
            "range, or compare without mod or clamp, which can only lower every distance"
        )
