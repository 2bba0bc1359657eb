"""The chart of a sweep's file: the distance against the parameter that takes the most values."""

import csv
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from random import Random

from ...exact.reading import read_exponent
from .chart import Chart, Series

_MAX_POINTS = 5000
_MAX_LINES = 7  # past this many, the points are told apart by verdict


def sweep_chart(path: Path, rows: int, axes: Sequence[str]) -> Chart:
    """`axes` are the parameters that the sweep was given."""
    chance = Random(0)  # a fixed stride could fall in step with the grid
    with path.open(encoding="utf-8-sig", newline="") as file:
        sample = [row for row in csv.DictReader(file) if chance.random() * rows < _MAX_POINTS]
    shown = [row for row in sample if row["llr_upper"] and math.isfinite(float(row["llr_upper"]))]
    counts = {name: len({row[name] for row in shown}) for name in axes}
    across = max(axes, key=counts.__getitem__)
    others = [name for name in axes if name != across and counts[name] > 1]
    as_lines = math.prod(counts[name] for name in others) <= _MAX_LINES

    groups = defaultdict(list)
    for row in shown:
        label = ", ".join(f"{name} = {row[name]}" for name in others) if as_lines else row["verdict"]
        groups[label].append((float(read_exponent(row[across], across).ball()), float(row["llr_upper"])))
    series = [
        Series(label, sorted(points), "line" if as_lines else "dots") for label, points in groups.items()
    ]
    xs, ys = ([point[k] for points in groups.values() for point in points] for k in (0, 1))
    title = f"{path.name}: {len(shown)} of {rows} points"
    if len(shown) < len(sample):
        title += "; errors and infinite distances are left out"
    return Chart(title, across, "LLR distance", series, log_x=_is_wide(xs), log_y=_is_wide(ys))


def _is_wide(values: Sequence[float]) -> bool:
    return bool(values) and 0 < 50 * min(values) < max(values)
