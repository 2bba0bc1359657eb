"""The rows of a sweep. The columns are a stored format: every later release must open these files."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from ..aggregator.two_users import check
from ..exact.errors import InputError, Undecided, quoted
from ..exact.reading import read_exponent
from .grid import Point

COLUMNS = (
    *("sweep", "point", "m", "t", "lam", "p", "verdict", "llr_lower", "llr_upper", "bound"),
    *("inputs", "against", "outcome", "hypotheses_met", "error"),
)
VERDICTS = ("certified", "refuted", "undecided", "error")


def compute_rows(name: str, first: int, points: Sequence[Point], bound: str, digits: int) -> str:
    """One line of CSV for each point. This is what a worker runs."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    for number, point in enumerate(points, first):
        writer.writerow({"sweep": name, "point": number, **_cells(point, bound, digits)})
    return text.getvalue()


def first_error(path: Path) -> str:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(row["error"] for row in csv.DictReader(file) if row["verdict"] == "error")


def _cells(point: Point, bound: str, digits: int) -> dict[str, object]:
    try:
        result = check(point.m, point.t or None, lam=point.lam, p=point.p, bound=bound, digits=digits)
        parameters, witness = result.distance.parameters, result.distance.witness
        hypotheses_met = all(parameters.hypotheses().values())
    except (InputError, Undecided) as error:
        verdict = "error" if isinstance(error, InputError) else "undecided"
        given = {name: _inert(text) for name, text in point._asdict().items()}
        return {**given, "verdict": verdict, "error": error}
    llr = result.distance.llr.to_json()
    return {
        **point._asdict(),
        "t": parameters.t,
        "verdict": result.verdict,
        "llr_lower": llr["lower"],
        "llr_upper": llr["upper"],
        "bound": result.bound,
        "inputs": " ".join(map(str, witness.inputs)),
        "against": " ".join(map(str, witness.against)),
        "outcome": witness.outcome,
        "hypotheses_met": str(hypotheses_met).lower(),
    }


def _inert(text: str) -> str:
    """Quote what is no number, so that a spreadsheet does not run it and it stays on one line."""
    try:
        is_our_spelling = not text or str(read_exponent(text, "")) == text
    except InputError:
        is_our_spelling = False
    return text if is_our_spelling else quoted(text)
