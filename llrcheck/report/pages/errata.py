"""The errata, fit to send to the authors."""

from collections.abc import Mapping, Sequence

from ...claims.runner import Result
from ...claims.statement import Erratum
from ...claims.suite import Suite
from ...logic.latex import Printer
from ..document import Block, Heading, Inline, Page, Strong, say
from . import evidence
from .proof import link
from .statement import claim, glossary, heading, status

_FAULTS = {
    "false statement": ("False statements", "Each heading restates what is false as printed."),
    "false step": (
        "False steps of true statements",
        "Each heading restates a false step. A false step does not make its statement false.",
    ),
    "gap": ("Gaps", "Nothing here is false, but the argument needs more than it gives."),
    "typo": ("Typos", "None of these affects a result."),
}


def errata_page(results: Sequence[Result], suite: Suite) -> Page:
    blocks: list[Block] = [
        say(
            f"These are the faults found in “{suite.title}”. Each counterexample was evaluated in exact or "
            "ball arithmetic in the run that wrote this page, and each repair is shown with its own status."
        )
    ]
    by_id, names = {r.statement.id: r for r in results}, {s.id: s.number or s.id for s in suite.statements}
    for kind, (title, preface) in _FAULTS.items():
        entries = [
            block
            for result in results
            for erratum in result.statement.errata
            if erratum.kind == kind and (not erratum.needs_counterexample or result.status == "refuted")
            for block in _entry(erratum, result, names, by_id)
        ]
        blocks += [Heading(title), say(preface if entries else "None was found."), *entries]
    return Page("errata", "Errata", blocks)


def _entry(
    erratum: Erratum, result: Result, names: Mapping[str, str], by_id: Mapping[str, Result]
) -> list[Block]:
    statement, printer = result.statement, Printer(result.statement.notation)
    name = names.get(statement.parent, statement.parent)
    details: list[Inline] = ["Details: ", link(statement, statement.id), "."]
    if not erratum.needs_counterexample or result.counterexample is None:
        return [Heading(name, 3), say(erratum.text, " ", *details)]
    if repair := by_id.get(erratum.repair):
        fixed = link(repair.statement, heading(repair.statement))
        details = [Strong("Repair."), " ", fixed, " (", status(repair), "). ", *details]
    return [
        Heading(f"{name}: {statement.title}", 3),
        say(erratum.text),
        *claim(statement, printer),
        say(Strong("Counterexample."), f" {statement.note}".rstrip()),
        *evidence.finding(result.counterexample, statement, printer),
        *glossary(printer),
        say(*details),
    ]
