"""A plan as a certificate of version 2, which docs/reference/direct-certificates.md specifies."""

from fractions import Fraction

from ...exact.enclosure import decimal
from ...exact.errors import InputError
from ..certificates import FORMAT, require_certifiable
from ..parameters import Parameters
from ..targets import Target
from .distance import Planned
from .plan import Entry

VERSION = 2
MAX_TABLES, MAX_NODES = 64, 60_000


def document(parameters: Parameters, target: Target, found: Planned) -> dict[str, object]:
    """The file's keys; `report.json_values.plain` gives their values the right forms."""
    require_certifiable(parameters, target)
    plan = found.plan
    tables = list(dict.fromkeys(entry.table for entry in (*plan.blocks, *plan.counts) if entry.table))
    if len(tables) > MAX_TABLES or sum(point.nodes for t in tables for point in t.points) > MAX_NODES:
        raise InputError("this plan is too large for a certificate; leave out --certificate or --direct")

    def written(entry: Entry) -> dict[str, object]:
        table, slope = (tables.index(entry.table), _text(entry.slope)) if entry.table else (None, None)
        return {"low": entry.low, "table": table, "slope": slope}

    points = (
        [point._asdict() | {"x": _text(point.x), "y": _text(point.y)} for point in t.points] for t in tables
    )
    return {
        "format": FORMAT,
        "version": VERSION,
        "claim": vars(parameters) | {"distance_at_most": _text(found.at_most)},
        "target": target,
        "plan": {
            "tables": [{"k": t.k, "j": t.j, "points": own} for t, own in zip(tables, points, strict=True)],
            "blocks": list(map(written, plan.blocks)),
            "counts": list(map(written, plan.counts)),
        },
    }


def _text(value: Fraction) -> str:
    """Every number of a plan has fewer digits than this, so none is rounded."""
    return decimal(value, 20, up=True)
