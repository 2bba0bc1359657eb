"""Which statement rests on which, as an arc diagram: one column, so that it fits a narrow screen."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from ...claims.runner import Result
from ..document import STATUS_COLOURS, one_line

GRAPH = "figures/dependencies.svg"
_ROW, _ARCS, _BOX = 32, 130, 240


def graph_svg(results: Sequence[Result], edges: Mapping[str, Sequence[str]]) -> str:
    """`edges` gives, for each id, the ids that it rests on."""
    middles = {result.statement.id: _ROW * (row + 1) - 8 for row, result in enumerate(results)}
    width, height = _ARCS + _BOX + 8, _ROW * len(results) + 16
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
    svg.attrib |= {"width": str(width), "height": str(height), "font-family": "sans-serif", "font-size": "14"}

    def add(tag: str, text: str = "", **attributes: object) -> None:
        SubElement(svg, tag, {k.replace("_", "-"): str(v) for k, v in attributes.items()}).text = text

    add("rect", width=width, height=height, fill="#fff")
    for result in results:
        statement, colour = result.statement, STATUS_COLOURS[result.status]
        y, label = middles[statement.id], one_line(statement.number or statement.id)
        for end in (middles[target] for target in edges[statement.id] if target in middles):
            # It leaves below the middle of one box and lands above the middle of the other.
            bulge = _ARCS - min(24 + abs(end - y) // 3, 160)
            path = f"M{_ARCS},{y + 6} C{bulge},{y + 6} {bulge},{end - 5} {_ARCS - 7},{end - 5}"
            add("path", d=path, fill="none", stroke=colour, stroke_width=1.3)
            add("path", d=f"M{_ARCS},{end - 5} l-8,-4 v8 z", fill=colour)
        add("rect", x=_ARCS, y=y - 13, width=_BOX, height=26, rx=4, fill=colour)
        add("text", label if len(label) <= 19 else label[:18] + "…", x=_ARCS + 8, y=y + 5, fill="#fff")
        add(
            "text",
            result.status,
            x=_ARCS + _BOX - 8,
            y=y + 5,
            fill="#fff",
            text_anchor="end",
            font_style="italic",
        )
    return tostring(svg, encoding="unicode") + "\n"
