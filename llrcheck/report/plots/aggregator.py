"""Charts of the aggregator's distributions and log-ratios. Past a few hundred outcomes they are sampled."""

import math
from collections.abc import Mapping, Sequence

from ...aggregator.distributions import Distribution, users
from ...aggregator.search import working_bits
from ...aggregator.two_users import Check
from ...exact.balls import precision
from ...exact.real import Exact
from .chart import Chart, Series

_SAMPLES = 300


def spaced(last: int, count: int = _SAMPLES) -> list[int]:
    """Up to about `count` integers from 0 to `last`, both included."""
    return sorted({last * k // count for k in range(count + 1)})


def mass_chart(title: str, tables: Mapping[str, Distribution]) -> Chart:
    logs = {name: _log_masses(table) for name, table in tables.items()}
    heights = [height for points in logs.values() for _, height in points]
    if max(heights) - min(heights) > 3 or min(heights) < -300:
        return Chart(title, "outcome", "log₁₀ of the mass", [Series(n, p, "dots") for n, p in logs.items()])
    series = [
        Series(name, [(z, 10**height) for z, height in points], "dots") for name, points in logs.items()
    ]
    return Chart(title, "outcome", "mass", series)


def ratio_chart(result: Check) -> Chart:
    parameters, witness = result.distance.parameters, result.distance.witness
    one, other = users(parameters, witness.inputs), users(parameters, witness.against)
    m, last = parameters.m, one.size - 1
    own = {z for v in spaced(last // m) if (z := witness.outcome % m + v * m) <= last} | {witness.outcome}
    rest = set(range(last + 1)) if last <= 2 * _SAMPLES else {z + 1 for z in own if z < last}
    with precision(working_bits(parameters, 40)):
        ratios = {z: _log_ratio(one.mass(z), other.mass(z)) for z in sorted(own | rest)}
        bound = float(result.bound.ball())

    def points(outcomes: set[int]) -> list[tuple[float, float]]:
        return [(float(z), ratios[z]) for z in sorted(outcomes) if math.isfinite(ratios[z])]

    finite = math.isfinite(ratios[witness.outcome])
    series = [
        Series("the witness's residue mod m", points(own), "dots"),
        Series(
            "the bound",
            [(0, bound), (float(last), bound), (math.nan, 0), (0, -bound), (float(last), -bound)],
            "dashed",
        ),
        Series("other outcomes", points(rest - own), "dots"),
        Series(
            "the witness" if finite else "the witness, where it is infinite",
            points({witness.outcome}) or [(float(witness.outcome), bound)],
            "mark",
        ),
    ]
    title = f"{result.verdict}: inputs {witness.inputs} against {witness.against}; {parameters}"
    return Chart(title, "outcome", "log-ratio", series)


def _log_ratio(top: Exact, bottom: Exact) -> float:
    if not (top.sign() and bottom.sign()):
        return math.nan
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
