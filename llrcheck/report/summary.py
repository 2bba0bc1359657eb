"""Results for programs: `summary.json`, JUnit XML, and the solver's steps as SMT-LIB."""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..claims.findings import Finding
from ..claims.runner import Result
from ..claims.suite import Suite
from ..logic.tactics import reached
from .document import MARK, one_line
from .json_values import plain


def summary(results: Sequence[Result], suite: Suite) -> dict[str, Any]:
    statements = [
        {
            "id": result.statement.id,
            "number": result.statement.number or None,
            "title": result.statement.title,
            "status": result.status,
            "expected": result.statement.expected,
            "assumptions": result.assumptions,
            "repair": result.statement.repair or None,
            "improves": result.statement.improves or None,
            "loose": result.statement.loose or None,
            "untested_clauses": [number + 1 for number in result.untested],
            "instances": sum(tally.instances for tally in result.tallies),
            "comparisons": sum(tally.points for tally in result.tallies),
            "equalities": sum(tally.equalities for tally in result.tallies),
            "counterexample": result.counterexample and _counterexample(result.counterexample),
            "reason": result.doubt or None,
            "files": [name for tally in result.tallies for name in tally.files],
        }
        for result in results
    ]
    complete = len(results) == len(suite.statements)
    return {"schema": 1, "title": suite.title, "complete": complete, "statements": plain(statements)}


def _counterexample(found: Finding) -> dict[str, Any]:
    at = {name: v if isinstance(plain(v), int | str | list) else str(v) for name, v in found.at.items()}
    return {"at": at, "left": found.left, "relation": found.relation, "right": found.right}


def junit(results: Sequence[Result], suite: Suite, stale: Sequence[str] | None) -> str:
    """A test case for each statement, and one for the reports if they were compared."""
    failures = {r.statement.id: "" if r.as_expected else mismatch(r) for r in results}
    if stale is not None:
        failures["reports are current"] = "stale: " + ", ".join(stale) if stale else ""
    counts = {"tests": str(len(failures)), "failures": str(sum(map(bool, failures.values()))), "errors": "0"}
    seconds = {result.statement.id: result.seconds for result in results}
    remarks = {result.statement.id: "; ".join(caveats(result)) for result in results}
    counts["time"] = f"{sum(seconds.values()):.3f}"
    root = Element("testsuites", counts)
    cases = SubElement(root, "testsuite", counts, name=one_line(suite.title))
    for name, failure in failures.items():
        case = SubElement(cases, "testcase", classname="llrcheck.verify", name=name)
        case.set("time", f"{seconds.get(name, 0):.3f}")
        if failure:  # some readers show only the attribute, and others only the text
            SubElement(case, "failure", message=one_line(failure)).text = one_line(failure)
        if remarks.get(name):
            SubElement(case, "system-out").text = remarks[name]
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def caveats(result: Result) -> list[str]:
    """What belongs beside its status, in a terminal or a dashboard."""
    statement = result.statement
    remarks = [
        f"assumes: {'; '.join(result.assumptions)}" * bool(result.assumptions),
        "as repaired" * bool(statement.repair),
        "improved" * bool(statement.improves),
        "loose check" * bool(statement.loose and result.status == "certified"),
        untested(result),
    ]
    return [one_line(remark) for remark in remarks if remark]


def untested(result: Result) -> str:
    numbers = ", ".join(str(number + 1) for number in result.untested)
    return numbers and f"no instance reaches clause {numbers} of the conclusion"


def mismatch(result: Result) -> str:
    reason = result.doubt or result.refusal
    return f"{result.status}, but expected {result.statement.expected}" + f": {reason}" * bool(reason)


def smt_files(results: Sequence[Result]) -> dict[str, str]:
    """Every solver step of every proof, once. Each is named for its contents, and is unsatisfiable."""
    files = {}
    for theorem in filter(None, (t for result in results for t in (result.theorem, result.domain))):
        for step in [*reached(theorem), theorem]:
            if step.script:
                name = f"{sha256(step.script.encode()).hexdigest()[:16]}.smt2"
                files[name] = f"; {MARK}\n; {one_line(step.title or 'A routine step')}\n{step.script}"
    return files
