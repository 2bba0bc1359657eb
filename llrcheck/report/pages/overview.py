"""The index and the errata."""

from collections import Counter
from collections.abc import Sequence

from ...claims.runner import Result
from ...claims.statement import STATUSES
from ...claims.suite import Suite
from ...logic.latex import Printer
from ..document import Block, Figure, Heading, Inline, Link, Page, Strong, Table, Text, joined, say
from . import evidence
from .graph import GRAPH
from .numbers import counted
from .proof import link
from .statement import claim, glossary, heading, status

_MEANINGS = {
    "proved": "Holds for all parameters, by a proof that the kernel checked.",
    "certified": "Holds on the instances checked, in exact or ball arithmetic.",
    "refuted": "False, by a counterexample that was evaluated.",
    "cited": "Taken from other literature and not checked.",
    "undecided": "A limit was reached or a proof failed. Never a pass.",
}
_FAULTS = {
    "false statement": ("False statements", "Each is false as printed."),
    "false step": ("False steps of true statements", "A false step does not make its statement false."),
    "typo": ("Typos", "None of these affects a result."),
}


def index_page(results: Sequence[Result], suite: Suite, others: Sequence[Page]) -> Page:
    main = [r for r in results if r.statement.parent == r.statement.id]
    steps = [r for r in results if r not in main]
    counts = [Counter(r.status for r in group) for group in (main, steps)]
    unexpected = [link(r.statement) for r in results if not r.as_expected]
    gate: list[Inline] = (
        [Strong("Not as expected:"), " ", *joined(unexpected), "."]
        if unexpected
        else ["Every status is as expected."]
    )
    if len(results) < len(suite.statements):
        gate.append(f" This run covers {len(results)} of {counted(len(suite.statements), 'statement')}.")
    totals: list[list[Text]] = [
        [[Strong(name, name)], *(str(count[name]) for count in counts), _MEANINGS[name]]
        for name in STATUSES
        if name != "undecided" or any(count[name] for count in counts)
    ]
    blocks: list[Block] = [say(suite.about)] if suite.about else []
    blocks += [say(*joined((Link(page.title, page.name) for page in others), " · "))] if others else []
    blocks += [Table(["Status", "Main", "Steps", "Meaning"], totals), say(*gate)]
    if main:
        rows: list[list[Text]] = [[[link(r.statement)], [r.statement.title], [status(r)]] for r in main]
        blocks += [Heading("Statements"), Table(["Statement", "What it says", "Status"], rows)]
        caption = "An arrow leads from each statement to those it rests on."
        blocks += [Heading("What rests on what"), Figure(GRAPH, caption)]
    blocks += [Heading("Steps, repairs and related statements")] if steps else []
    parents = {s.id: heading(s) for s in suite.statements}
    for parent in dict.fromkeys(r.statement.parent for r in steps):
        family: list[list[Text]] = [
            [[link(r.statement, r.statement.title)], [status(r)]]
            for r in steps
            if r.statement.parent == parent
        ]
        blocks += [Heading(parents.get(parent, parent), 3), Table(["Step", "Status"], family)]
    return Page("index", suite.title, blocks)


def errata_page(results: Sequence[Result], suite: Suite) -> Page:
    blocks: list[Block] = [
        say(
            f"These are the faults found in “{suite.title}”. "
            "Each counterexample was evaluated in exact or ball arithmetic "
            "in the run that wrote this page, and each repair is shown with its own status."
        )
    ]
    by_id, names = {r.statement.id: r for r in results}, {s.id: s.number or s.id for s in suite.statements}
    for kind, (title, preface) in _FAULTS.items():
        entries: list[Block] = []
        for result in results:
            statement, printer = result.statement, Printer(result.statement.notation)
            for erratum in statement.errata:
                if erratum.kind != kind or (kind != "typo" and result.status != "refuted"):
                    continue
                entries += [
                    Heading(f"{names.get(statement.parent, statement.parent)}: {statement.title}", 3),
                    say(erratum.text),
                ]
                if kind != "typo" and result.counterexample:
                    entries += [
                        *claim(statement, printer),
                        say(Strong("Counterexample."), f" {statement.note}".rstrip()),
                    ]
                    entries += [
                        *evidence.finding(result.counterexample, statement, printer),
                        *glossary(printer),
                    ]
                repair = by_id.get(erratum.repair)
                fix: list[Inline] = (
                    [
                        Strong("Repair."),
                        " ",
                        link(repair.statement, heading(repair.statement)),
                        " ",
                        status(repair),
                        " ",
                    ]
                    if repair
                    else []
                )
                entries.append(say(*fix, "Details: ", link(statement, statement.id), "."))
        blocks += [Heading(title), say(preface if entries else "None was found."), *entries]
    return Page("errata", "Errata", blocks)
