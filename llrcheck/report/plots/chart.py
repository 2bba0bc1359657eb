"""Charts as plain data, and their drawing. Every label is plain text."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any, Literal

from ...exact.errors import InputError, quoted
from ..document import one_line
from ..files import write_file

FORMATS = ("svg", "png", "pdf")
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#444444",
)  # safe for colour blindness
_MARKERS = "oxs^+dv"
# No date and no version, so that two runs give the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "png": {"Software": None},
    "pdf": dict.fromkeys(("CreationDate", "Creator", "Producer")),
}


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    style: Literal["line", "dots", "dashed", "mark", "infinite"] = "line"  # see `beyond`


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    x_names: Sequence[str] = ()  # of the places 0, 1, ..., where outcomes are not numbers


def beyond(largest: float) -> float:
    """The height at which to draw an infinite value, past every finite one. The axis reads ∞ there."""
    return 1.3 * largest or 1.0


def plot_format(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"{quoted(path)} names no plot format; end it in .svg, .png or .pdf")
    return suffix


def write_plot(path: Path, *charts: Chart) -> None:
    write_file(path, drawn(charts, plot_format(path)))


def drawn(charts: Sequence[Chart], file_format: str) -> bytes:
    """The charts, one above the other."""
    # No backend is needed, and the one that a notebook names may not be installed here.
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        from matplotlib import style
        from matplotlib.figure import Figure
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend

    settings = {
        "svg.hashsalt": "llrcheck",
        "font.size": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph missing from a user's label is drawn as a box
        figure = Figure(figsize=(7, 3.8 * len(charts)), layout="constrained")
        for axes, chart in zip(figure.subplots(len(charts), squeeze=False)[:, 0], charts, strict=True):
            _draw(axes, chart)
        for _ in range(2):  # the ticks depend on the layout, and the layout on the ticks
            figure.draw_without_rendering()
        # The layout engine's last bits vary from run to run, and would show in the file.
        figure.set_layout_engine("none")
        for axes in figure.axes:
            axes.set_position(tuple(round(float(edge), 3) for edge in axes.get_position().bounds))  # type: ignore[arg-type]
        figure.savefig(output := BytesIO(), format=file_format, dpi=150, metadata=_METADATA[file_format])
    return output.getvalue()


def _draw(axes: Any, chart: Chart) -> None:
    lines = []
    for index, series in enumerate(chart.series):
        colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
        looks: dict[str, dict[str, Any]] = {
            "line": {"marker": "o" if len(series.points) <= 30 else "", "markersize": 4},
            "dots": {"linestyle": "", "marker": marker, "markersize": 4 if len(series.points) < 150 else 2},
            "infinite": {"linestyle": "", "marker": "*", "markersize": 7},
            "dashed": {"linestyle": "--", "linewidth": 1},
            "mark": {
                "linestyle": "",
                "marker": "o",
                "markersize": 10,
                "fillstyle": "none",
                "markeredgewidth": 2,
            },
        }
        look = looks[series.style]
        lines += axes.plot([x for x, _ in series.points], [y for _, y in series.points], color=colour, **look)
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    axes.set(xlabel=_plain(chart.x_label), ylabel=_plain(chart.y_label))
    axes.set_title(_plain(chart.title), loc="left", fontsize=10, wrap=True)
    if chart.x_names:
        axes.set_xticks(range(len(chart.x_names)), list(map(_plain, chart.x_names)), rotation=30, ha="right")
    axes.grid(alpha=0.25)
    _label_infinity(
        axes, {y for series in chart.series if series.style == "infinite" for _, y in series.points}
    )
    if len(lines) > 1:
        labels = [_plain(series.label) for series in chart.series]
        below = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, -0.2),
            "ncols": 3 if max(map(len, labels)) < 22 else 2,
        }
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}  # names on the axis take the room below
        axes.legend(lines, labels, frameon=False, fontsize=9, **(beside if chart.x_names else below))


def _label_infinity(axes: Any, edges: set[float]) -> None:
    if edges:
        low, high = axes.get_ylim()
        finite = [
            tick for tick in axes.get_yticks() if low <= tick <= high and abs(tick) < 0.85 * abs(max(edges))
        ]
        labels = [*(f"{tick:g}" for tick in finite), *("∞" if edge > 0 else "-∞" for edge in sorted(edges))]
        axes.set_yticks([*finite, *sorted(edges)], [label.replace("-", "−") for label in labels])
        for edge in sorted(edges):  # the scale ends here
            axes.axhline(0.88 * edge, color="#888", linestyle=":", linewidth=1)


def _plain(text: str) -> str:
    return one_line(text).replace("$", r"\$")  # or matplotlib reads it as maths
