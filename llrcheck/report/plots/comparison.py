"""Charts of a user's two distributions and their log-ratio. Past a few hundred outcomes they are sampled."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from flint import arb

from ...exact.balls import precision
from ...exact.lazy import MAX_LAZY_BITS, start_bits
from ...pmf.finite_weights import Outcome
from ...privacy.comparison import Comparison
from ...privacy.log_ratio import LogRatio
from ...privacy.plot_rows import MassRow
from ...privacy.verdict import PrivacyCheck
from .chart import Chart, Series, beyond

_SAMPLES = 400
_NAMED = 20  # up to this many outcomes have their names on the axis
_FAR = 100  # a bound this many times the largest log-ratio would flatten the picture
_LONGEST_NAME = 24


def comparison_charts(
    pair: Comparison,
    times: int,
    witness: LogRatio,
    check: PrivacyCheck | None,
    sides: tuple[str, str] = ("", ""),
) -> tuple[Chart, Chart]:
    """The masses and the log-ratios of one run, for two finite tables that are composed `times` times."""
    rows = pair.masses(_SAMPLES, include=[witness.outcome])
    outcomes = [row.outcome for row in rows]
    places, x_label, names = _axis(outcomes)
    first, second = _told_apart(
        [side or usual for side, usual in zip(sides, ("first", "second"), strict=True)]
    )
    at = outcomes.index(witness.outcome)
    if len(rows) >= _SAMPLES:
        x_label += f"; {len(rows)} are shown"
    title = f"LLR {pair.llr.text(6)}" + f" over {times} runs, of which one is drawn" * (times > 1)
    if check is not None:
        claim = f"eps = {check.eps}" + f", delta = {check.delta}" * bool(check.delta)
        title = f"{check.verdict}: {_short(claim, 60)}; {title}"
    with precision(_bits(pair)):
        mass_label, masses = _masses(rows, places, first, second)
        # Only a pure bound divides evenly among the runs.
        bound = None if check is None or (check.delta and times > 1) else check.eps.ball() / times
        ratio_label, ratios = _ratios(rows, places, at, bound, times)
    ratios[-1] = replace(
        ratios[-1], label=f"the witness: {names[at] if names else _short(str(witness.outcome))}"
    )
    return (
        Chart(title, x_label, mass_label, masses, x_names=names),
        Chart(f"ln({first} / {second}) at each outcome", x_label, ratio_label, ratios, x_names=names),
    )


def _axis(outcomes: list[Outcome]) -> tuple[list[float], str, list[str]]:
    """Where each outcome goes, the axis's label, and its names. Floats must tell numbers well apart."""
    if len(outcomes) > 2 and all(isinstance(z, int | float | Decimal) for z in outcomes):
        places = list(map(float, outcomes))
        if (places[-1] - places[0]) * 1e9 > max(map(abs, places)):
            return places, "outcome", []
    places = list(map(float, range(len(outcomes))))
    if len(outcomes) > _NAMED:
        return places, "outcome, by its place in order", []
    return places, "", _told_apart(list(map(str, outcomes)))


def _bits(pair: Comparison) -> int:
    """Enough to see the differences between the masses, however small the distance."""
    llr = pair.llr.upper
    lost = 0 if isinstance(llr, float) else llr.denominator.bit_length() - llr.numerator.bit_length()
    return min(start_bits() + max(0, lost), MAX_LAZY_BITS)


def _masses(rows: list[MassRow], places: list[float], first: str, second: str) -> tuple[str, list[Series]]:
    sides = {first: [row.first for row in rows], second: [row.second for row in rows]}
    logs = {
        name: [
            (x, float(m.ball().log()) / math.log(10)) for x, m in zip(places, side, strict=True) if m.sign()
        ]
        for name, side in sides.items()
    }
    heights = [height for points in logs.values() for _, height in points]
    if max(heights) - min(heights) > 3 or min(heights) < -100:
        label = "log₁₀ of the mass" + "; 0 is not drawn" * (len(heights) < 2 * len(rows))
        return label, [Series(name, points, "dots") for name, points in logs.items()]
    return "mass", [
        Series(name, list(zip(places, map(float, side), strict=True)), "dots") for name, side in sides.items()
    ]


def _ratios(
    rows: list[MassRow], places: list[float], witness: int, bound: arb | None, times: int
) -> tuple[str, list[Series]]:
    logs = {
        index: (row.first.ball() / row.second.ball()).log()
        for index, row in enumerate(rows)
        if row.first.sign() and row.second.sign()
    }
    logs = {index: arb(0) if log.contains(0) else log.mid() for index, log in logs.items()}
    top = max(map(abs, logs.values()), default=arb(0))
    bound_label = "the bound" + f" / {times}" * (times > 1)
    if bound is not None and 0 < _FAR * top < bound:
        bound, bound_label = None, f"{bound_label}, far off the scale"
    elif bound is None:
        bound_label = ""
    else:
        top = top.max(bound)
    power = math.floor(float(top.log()) / math.log(10)) if 0 < top < 1e-100 else 0  # floats would underflow
    unit = arb(10) ** power
    heights = {index: float(log / unit) for index, log in logs.items()}
    edge = beyond(float(top / unit))
    infinite = {i: edge if row.first.sign() else -edge for i, row in enumerate(rows) if i not in logs}

    def points(by_index: dict[int, float]) -> list[tuple[float, float]]:
        return [(places[index], height) for index, height in by_index.items()]

    series = [Series("log-ratio", points(heights), "dots")] * bool(heights)
    if bound_label:
        lines = [] if bound is None else _both_signs(places, float(bound / unit))
        series.append(Series(bound_label, lines, "dashed"))
    if infinite:
        series.append(Series("infinite, drawn at the edge", points(infinite), "infinite"))
    mark = points({witness: (heights | infinite)[witness]})
    series.append(Series("the witness", mark, "mark"))
    return "log-ratio" + f", in units of 1e{power}" * bool(power), series


def _both_signs(places: Sequence[float], height: float) -> list[tuple[float, float]]:
    left, right = (places[0], places[-1]) if len(places) > 1 else (-0.5, 0.5)
    return [(left, height), (right, height), (math.nan, 0), (left, -height), (right, -height)]


def _told_apart(names: list[str]) -> list[str]:
    """Short forms. If two would look alike, each is numbered."""
    short = [_short(name.strip()) for name in names]
    return short if len(set(short)) == len(short) else [f"{k}: {name}" for k, name in enumerate(short, 1)]


def _short(text: str, most: int = _LONGEST_NAME) -> str:
    """The middle goes, since long names and long numbers often differ only at the end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
