"""Which statement rests on which, in layers: each stands above all that it rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import TypeAlias
from xml.etree.ElementTree import Element, SubElement, tostring

from ...claims.statement import Statement
from ..catalogue import Catalogue, page_of
from ..document import STATUS_COLOURS, Block, Drawing, Figure, Heading, Table, Text, one_line, phrases, say

GRAPH = "figures/dependencies.svg"
_WIDTH, _HEIGHT, _LANE, _GAP, _ROW, _MARGIN = 112, 40, 4, 10, 76, 8
_LONGEST_LABEL, _LONERS_IN_A_ROW, _SWEEPS = 15, 6, 4
_CAPTION = (
    "An arrow leads down from a statement to one that it rests on, itself or through a step or repair. "
    "Arrows that others imply are left out. A star means that the table of statements qualifies the status."
)

Edges: TypeAlias = Mapping[Statement, Sequence[Statement]]


@dataclass(frozen=True)
class _Passage:
    """Where an arrow crosses a layer, so that it runs through no box."""

    source: Statement
    target: Statement
    layer: int


_Place: TypeAlias = Statement | _Passage


class Graph:
    def __init__(self, checked: Sequence[Statement], catalogue: Catalogue) -> None:
        self._catalogue, self._edges = catalogue, _edges(checked, catalogue)
        linked = {each for source, targets in self._edges.items() if targets for each in (source, *targets)}
        depths = _depths(self._edges)
        self._arrows: list[list[_Place]] = [
            [
                source,
                *(_Passage(source, target, k) for k in range(depths[source] + 1, depths[target])),
                target,
            ]
            for source, targets in self._edges.items()
            for target in targets
        ]
        self._rows: list[list[_Place]] = [[] for _ in {depths[statement] for statement in linked}]
        for place in dict.fromkeys(place for arrow in self._arrows for place in arrow):
            self._rows[place.layer if isinstance(place, _Passage) else depths[place]].append(place)
        self._untangle()
        loners: list[_Place] = [statement for statement in self._edges if statement not in linked]
        self._rows += [loners[k : k + _LONERS_IN_A_ROW] for k in range(0, len(loners), _LONERS_IN_A_ROW)]

    def blocks(self) -> list[Block]:
        """A picture in Markdown has no links, so there a table follows it."""
        mention = self._catalogue.mention
        rows: list[list[Text]] = [
            [str(layer), mention(source), phrases(map(mention, self._edges[source]), "; ")]
            for layer, row in enumerate(self._rows, 1)
            for source in row
            if isinstance(source, Statement) and self._edges[source]
        ]
        table = [Table(["Layer", "Statement", "Rests on"], rows)] if rows else []
        drawing = Drawing(
            self.svg(links=True), _CAPTION, [Figure(GRAPH, "What rests on what"), say(_CAPTION), *table]
        )
        return [Heading("What rests on what"), drawing] if self._edges else []

    def _untangle(self) -> None:
        """Move each place towards its neighbours in the layer above, and then in the layer below."""
        pairs = [pair for arrow in self._arrows for pair in pairwise(arrow)]
        for sweep in range(2 * _SWEEPS + 1):
            towards = [pair[::-1] for pair in pairs] if sweep % 2 else pairs
            for row in self._rows[:: -1 if sweep % 2 else 1]:
                at = self._centres()
                pulls = {p: [at[other][0] for other, own in towards if own == p] or [at[p][0]] for p in row}
                row.sort(key={place: fmean(pull) for place, pull in pulls.items()}.__getitem__)

    def _centres(self) -> dict[_Place, tuple[int, int]]:
        """Each row is centred on x = 0."""
        centres = {}
        for layer, row in enumerate(self._rows):
            left = -sum(map(_room, row)) // 2
            for place in row:
                centres[place] = left + _room(place) // 2, _MARGIN + _HEIGHT // 2 + layer * _ROW
                left += _room(place)
        return centres

    def svg(self, *, links: bool = False) -> str:
        width = max((sum(map(_room, row)) for row in self._rows), default=0) + 2 * _MARGIN
        height, at = max(len(self._rows) - 1, 0) * _ROW + _HEIGHT + 2 * _MARGIN, self._centres()
        svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"{-width // 2} 0 {width} {height}")
        svg.attrib |= {
            "width": str(width),
            "font-family": "sans-serif",
            "font-size": "13",
            "text-anchor": "middle",
        }
        ink, half = "#7d8590", _HEIGHT // 2  # a grey that shows on light paper and on dark
        for arrow in self._arrows:
            points = [at[place] for place in arrow]
            path = f"M{points[0][0]},{points[0][1]}"
            for (x, y), (to_x, to_y) in pairwise(points):
                middle, end = (y + to_y) // 2, to_y - half - 6
                path += f" V{y + half} C{x},{middle} {to_x},{middle - 6} {to_x},{end}"
            _add(svg, "path", d=path, fill="none", stroke=ink, stroke_width=1.4)
            _add(svg, "path", d=f"M{points[-1][0]},{points[-1][1] - half} l-4,-7 h8 z", fill=ink)
        for statement in self._edges:
            node = _add(svg, "a", href=f"{page_of(statement)}.html") if links else _add(svg, "g")
            self._box(node, statement, *at[statement])
        return tostring(svg, encoding="unicode") + "\n"

    def _box(self, node: Element, statement: Statement, x: int, y: int) -> None:
        status, label = self._catalogue.status(statement), one_line(statement.number or statement.id)
        _add(node, "title", one_line(self._catalogue.heading(statement)))
        corner = {"x": x - _WIDTH // 2, "y": y - _HEIGHT // 2}
        _add(node, "rect", width=_WIDTH, height=_HEIGHT, rx=5, fill=STATUS_COLOURS[status], **corner)
        label = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
        _add(node, "text", label, x=x, y=y - 3, fill="#fff")
        starred = status + " *" * bool(self._catalogue.marks(statement))
        _add(node, "text", starred, x=x, y=y + 13, fill="#fff", font_size=11, font_style="italic")


def _add(parent: Element, tag: str, text: str = "", /, **attributes: object) -> Element:
    element = SubElement(parent, tag, {k.replace("_", "-"): str(v) for k, v in attributes.items()})
    element.text = text
    return element


def _room(place: _Place) -> int:
    return (_LANE if isinstance(place, _Passage) else _WIDTH) + _GAP


def _edges(checked: Sequence[Statement], catalogue: Catalogue) -> Edges:
    """Between main statements. The steps of two may cite each other, and then the later arrow is dropped."""
    main = {statement.id: statement for statement in checked if statement.parent == statement.id}
    edges: dict[Statement, list[Statement]] = {statement: [] for statement in main.values()}
    for statement in sorted(checked, key=lambda statement: statement.id not in main):
        for ground in catalogue.grounds(statement):
            source, target = main.get(statement.parent), main.get(ground.parent)
            if source and target and target not in edges[source] and source not in _below(edges, [target]):
                edges[source].append(target)
    return {
        source: [t for t in targets if t not in _below(edges, [other for other in targets if other is not t])]
        for source, targets in edges.items()
    }


def _below(edges: Edges, starts: Sequence[Statement]) -> set[Statement]:
    found, pending = set(starts), list(starts)
    while pending:
        new = set(edges[pending.pop()]) - found
        found |= new
        pending += new
    return found


def _depths(edges: Edges) -> dict[Statement, int]:
    """Each lies just under all that rest on it. If none does, it lies just above its grounds."""
    depths = dict.fromkeys(edges, 0)
    for _ in edges:
        for source, targets in edges.items():
            depths |= {target: max(depths[target], depths[source] + 1) for target in targets}
    tops = [source for source, targets in edges.items() if targets and not depths[source]]
    return depths | {source: min(depths[target] for target in edges[source]) - 1 for source in tops}
