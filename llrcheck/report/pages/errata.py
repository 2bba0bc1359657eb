"""The errata, fit to send to the authors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from ...claims.runner import Result
from ...claims.statement import Erratum, Kind, Reach
from ..catalogue import Catalogue
from ..document import Block, Heading, Inline, Link, Page, Strong, Table, Text, say
from ..outline import terms_of
from . import evidence
from .formulas import glossary
from .letters import page_printer
from .statement import claim

_REACHES: dict[Reach, tuple[str, str]] = {
    "result": ("Faults that change a result", "A statement, a constant or a protocol must change."),
    "proof": ("Faults that change only a proof", "A fault in a proof does not make its statement false."),
    "wording": ("Faults of wording", "None of these affects a result or an argument."),
}


@dataclass(frozen=True)
class Fault:
    """An erratum, with its rank among them all."""

    rank: int
    erratum: Erratum
    result: Result
    place: str  # the name of the statement that it lies in

    @property
    def link(self) -> Link:
        return Link(f"erratum {self.rank}", "errata", f"erratum-{self.rank}")


def faults(results: Sequence[Result], catalogue: Catalogue) -> list[Fault]:
    """The gravest first."""
    found = [(erratum, result) for result in results for erratum in catalogue.errata(result.statement)]
    found.sort(key=lambda pair: (get_args(Reach).index(pair[0].affects), get_args(Kind).index(pair[0].kind)))
    names = {s.id: s.number or s.id for s in catalogue.suite.statements}
    return [
        Fault(rank, erratum, result, names.get(result.statement.parent, result.statement.parent))
        for rank, (erratum, result) in enumerate(found, 1)
    ]


def errata_page(ranked: Sequence[Fault], catalogue: Catalogue) -> Page:
    rows: list[list[Text]] = [
        [
            [Link(f"{fault.rank}. {fault.place}", "", fault.link.anchor)],
            f"the {fault.erratum.affects}",
            _summary(fault),
            _repair(fault, catalogue),
        ]
        for fault in ranked
    ]
    blocks: list[Block] = [
        say(
            f"These are the faults found in “{catalogue.suite.title}”, the gravest first. Each false "
            "statement and false step has a counterexample, evaluated in exact or ball arithmetic in the run "
            "that wrote this page. In a gap nothing is false, but the argument needs more than it gives."
        ),
        Table(["Where", "Affects", "The fault", "Repair"], rows),
    ]
    for reach, (title, preface) in _REACHES.items():
        if entries := [
            b for fault in ranked if fault.erratum.affects == reach for b in _entry(fault, catalogue)
        ]:
            blocks += [Heading(title), say(preface), *entries]
    return Page("errata", "Errata", blocks)


def _summary(fault: Fault) -> Text:
    first, stop, _ = fault.erratum.text.partition(". ")
    title = (
        f"“{fault.result.statement.title}”" if fault.erratum.needs_counterexample else first + stop.strip()
    )
    return [Strong(f"{fault.erratum.kind.capitalize()}:"), " ", title]


def _repair(fault: Fault, catalogue: Catalogue) -> list[Inline]:
    repair = catalogue.by_id.get(fault.erratum.repair)
    return catalogue.mention(repair, catalogue.heading(repair)) if repair else []


def _entry(fault: Fault, catalogue: Catalogue) -> list[Block]:
    erratum, statement, found = fault.erratum, fault.result.statement, fault.result.counterexample
    repair = _repair(fault, catalogue)
    label = "Filled by" if erratum.kind == "gap" else "Repair"
    closing: list[Inline] = [Strong(f"{label}:"), " ", *repair, ". "] if repair else []
    closing += ["See ", *catalogue.mention(statement, statement.id), "."]
    title = f"{fault.rank}. {fault.place}, {erratum.kind}"
    text = say(*catalogue.prose(erratum.text, on=catalogue.by_id.get(statement.parent)))
    if not erratum.needs_counterexample or found is None:
        return [Heading(title, 3, fault.link.anchor), text, say(*closing)]
    printer = page_printer([terms_of(statement)], statement.notation)
    return [
        Heading(f"{title}: “{statement.title}”", 3, fault.link.anchor),
        text,
        *claim(statement, printer, catalogue),
        *glossary(printer),
        say(Strong("Counterexample."), f" {statement.note}".rstrip()),
        *evidence.finding(found, statement, printer),
        say(*closing),
    ]
