"""Charts of the aggregator's distributions and log-ratios. Past a few hundred outcomes they are sampled."""

import math
from collections.abc import Mapping, Sequence

from ...aggregator.distributions import Distribution, users
from ...aggregator.search import working_bits
from ...aggregator.two_users import Check
from ...exact.balls import precision
from ...exact.real import Exact
from .chart import Chart, Series, beyond

_SAMPLES = 300


def spaced(last: int, count: int = _SAMPLES) -> list[int]:
    """Up to about `count` integers from 0 to `last`, both included."""
    return sorted({last * k // count for k in range(count + 1)})


def mass_chart(title: str, tables: Mapping[str, Distribution]) -> Chart:
    logs = {name: _log_masses(table) for name, table in tables.items()}
    heights = [height for points in logs.values() for _, height in points]
    across = _outcomes_label(max(table.size for table in tables.values()) - 1)
    if max(heights) - min(heights) > 3 or min(heights) < -300:
        return Chart(
            title,
            across,
            "log₁₀ of the mass; 0 is not drawn",
            [Series(n, p, "dots") for n, p in logs.items()],
        )
    series = [
        Series(name, [(z, 10**height) for z, height in points], "dots") for name, points in logs.items()
    ]
    return Chart(title, across, "mass; 0 is not drawn", series)


def ratio_chart(result: Check) -> Chart:
    parameters, witness = result.distance.parameters, result.distance.witness
    one, other = users(parameters, witness.inputs), users(parameters, witness.against)
    m, last = parameters.m, one.size - 1
    own = {z for v in spaced(last // m) if (z := witness.outcome % m + v * m) <= last} | {witness.outcome}
    rest = set(range(last + 1)) if last <= 2 * _SAMPLES else {z + 1 for z in own if z < last}
    with precision(working_bits(parameters, 40)):
        ratios = {z: _log_ratio(one.mass(z), other.mass(z)) for z in sorted(own | rest)}
        bound = float(result.bound.ball())

    edge = beyond(max([bound, *(abs(ratio) for ratio in ratios.values() if math.isfinite(ratio))]))
    infinite = {z for z, ratio in ratios.items() if math.isinf(ratio)}

    def points(outcomes: set[int]) -> list[tuple[float, float]]:
        return [
            (float(z), min(max(ratios[z], -edge), edge))
            for z in sorted(outcomes)
            if not math.isnan(ratios[z])
        ]

    walls = [(0, bound), (float(last), bound), (math.nan, 0), (0, -bound), (float(last), -bound)]
    series = [
        Series("the witness's residue mod m", points(own - infinite), "dots"),
        Series("the bound", walls, "dashed"),
        Series("other outcomes", points(rest - own - infinite), "dots"),
        Series("the witness", points({witness.outcome}), "mark"),
        Series("infinite, drawn at the edge", points(infinite), "infinite"),
    ]
    title = f"{result.verdict}: inputs {witness.inputs} against {witness.against}; {parameters}"
    return Chart(title, _outcomes_label(last), "log-ratio", [each for each in series if each.points])


def _outcomes_label(last: int) -> str:
    return "outcome" + "; a sample, from two residues mod m" * (last > 2 * _SAMPLES)


def _log_ratio(top: Exact, bottom: Exact) -> float:
    """Not a number where neither input can give the outcome."""
    if not (top.sign() and bottom.sign()):
        return math.inf if top.sign() else -math.inf if bottom.sign() else math.nan
    return float((top.ball() / bottom.ball()).log())


def _log_masses(table: Distribution) -> Sequence[tuple[float, float]]:
    """A sample covers the residue mod m where the inputs put their mass, and its neighbour."""
    m, last = table._factors[0].stride, table.size - 1
    residue = sum(factor.x for factor in table._factors)
    outcomes: Sequence[int] = range(last + 1)
    if last > 2 * _SAMPLES:
        outcomes = [z for v in spaced(last // m) for k in (0, 1) if (z := (residue + k) % m + v * m) <= last]
    with precision(working_bits(table.parameters, 20)):
        if len(table._factors) <= 2:  # these need no table
            balls = [table.mass(z).ball() for z in outcomes]
        else:
            every = table._balls()
            balls = [every[z] for z in outcomes if z < len(every)]
        return [
            (float(z), float(mass.log()) / math.log(10))
            for z, mass in zip(outcomes, balls, strict=False)
            if mass > 0
        ]
