"""The index of the reports."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from ...claims.runner import Result
from ...claims.statement import STATUSES, Statement
from ..catalogue import Catalogue, link
from ..document import Block, Heading, Inline, Link, Page, Strong, Table, Text, bullets, joined, phrases, say
from .errata import Fault
from .graph import Graph
from .numbers import counted
from .statement import family_table

_MEANINGS = {
    "proved": "Holds for all parameters, by a proof that the kernel checked.",
    "certified": "Holds on the instances checked, in exact or ball arithmetic.",
    "refuted": "False, by a counterexample that was evaluated.",
    "cited": "Taken from other literature and not checked.",
    "undecided": "A limit was reached or a proof failed. Never a pass.",
}
_VERDICTS = {
    "proved": "Proved for all parameters",
    "certified": "Certified on instances only",
    "cited": "Cited, and not checked",
}
_MARKS = {
    "under assumptions": "its proof takes the facts that its page lists on trust",
    "as repaired": "what was checked differs from the printed statement, and its page says how",
    "improved": "it is stronger than the printed statement",
    "loose check": "its instances do not pin down every constant",
    "partly false in the source": "the printed statement covers a case that has a counterexample",
    "false step in the source": "a step of the printed proof has a counterexample",
    "gap in the source": "the printed proof omits or does not justify a step",
}


def index_page(
    results: Sequence[Result],
    catalogue: Catalogue,
    ranked: Sequence[Fault],
    graph: Graph,
    others: Sequence[Page],
) -> Page:
    suite, checked = catalogue.suite, [result.statement for result in results]
    main = [statement for statement in checked if statement.parent == statement.id]
    steps = [statement for statement in checked if statement not in main]
    blocks: list[Block] = [say(*joined((Link(p.title, p.name) for p in others), " · "))] if others else []
    blocks += [Heading("Conclusion"), say(*_gate(results, catalogue))]
    blocks += _conclusion(main, checked, catalogue, ranked)
    blocks += [Heading("Statements"), *([say(suite.about)] if suite.about else [])]
    if main:
        rows: list[list[Text]] = [
            [
                [link(s, s.number or s.id)],
                "False: " * (catalogue.status(s) == "refuted") + s.title,
                catalogue.standing(s),
            ]
            for s in main
        ]
        blocks.append(Table(["Statement", "What it says", "Status"], rows))
    blocks += [Heading("What the statuses mean"), *_key(main, steps, catalogue)]
    blocks += graph.blocks()
    blocks += [Heading("Steps, repairs and related statements")] if steps else []
    for name in dict.fromkeys(step.parent for step in steps):
        title = catalogue.heading(catalogue.by_id[name]) if name in catalogue.by_id else name
        blocks += [Heading(title, 3), family_table([s for s in steps if s.parent == name], catalogue)]
    return Page("index", suite.title, blocks)


def _gate(results: Sequence[Result], catalogue: Catalogue) -> list[Inline]:
    unexpected = [catalogue.mention(result.statement) for result in results if not result.as_expected]
    gate: list[Inline] = (
        [Strong("Not as expected:"), " ", *phrases(unexpected), "."]
        if unexpected
        else ["Every status is as expected."]
    )
    if len(results) < (total := len(catalogue.suite.statements)):
        gate.append(f" This run covers {len(results)} of {counted(total, 'statement')}.")
    return gate


def _conclusion(
    main: Sequence[Statement], checked: Sequence[Statement], catalogue: Catalogue, ranked: Sequence[Fault]
) -> list[Block]:
    """What stands, what is false and what was improved. All of it is read off the results."""

    def kind(statement: Statement) -> str:
        return ", ".join([_VERDICTS[catalogue.status(statement)], *catalogue.qualifiers(statement)])

    standing = sorted(
        (s for s in main if catalogue.status(s) in _VERDICTS),
        key=lambda s: (STATUSES.index(catalogue.status(s)), kind(s)),
    )
    lines: list[Text] = [
        [Strong(f"{name}:"), " ", *joined(link(s, s.number or s.id) for s in group), "."]
        for name, group in groupby(standing, kind)
    ]
    blocks: list[Block] = [Heading("What stands", 3), bullets(lines)] if lines else []

    grave = [fault for fault in ranked if fault.erratum.affects == "result" and fault.result.counterexample]
    listed = [fault.result.statement for fault in grave]
    false: list[Text] = [_falsehood(fault, catalogue) for fault in grave]
    false += [catalogue.mention(s) for s in main if catalogue.status(s) == "refuted" and s not in listed]
    blocks += [Heading("What is false", 3)] if false or ranked else []
    blocks += [bullets(false)] if false else []
    if rest := Counter(fault.erratum.kind for fault in ranked if fault not in grave):
        *some, last = (counted(number, kind) for kind, number in rest.items())
        counts = f"{', '.join(some)} and {last}" if some else last
        blocks.append(say("The ", Link("errata", "errata"), f"{' also' * bool(false)} list {counts}."))

    better = [s for s in checked if s.improves and catalogue.status(s) in ("proved", "certified")]
    gains = bullets(_gain(statement, catalogue) for statement in better)
    return [*blocks, Heading("What was improved", 3), gains] if better else blocks


def _gain(statement: Statement, catalogue: Catalogue) -> Text:
    parent = catalogue.by_id.get(statement.parent, statement)
    place: list[Inline] = [Strong(f"{parent.number}."), " "] if parent.number else []
    return [*place, *catalogue.mention(statement, statement.title), ". ", statement.improves]


def _falsehood(fault: Fault, catalogue: Catalogue) -> Text:
    statement, repair = fault.result.statement, catalogue.by_id.get(fault.erratum.repair)
    where, lead = {
        "false step": (f"A step in the proof of {fault.place}.", " False: "),
        "gap": (f"A gap in the proof of {fault.place}.", " The proof needs what follows. False: "),
    }.get(fault.erratum.kind, (f"{fault.place}.", " False: "))
    parts: list[Inline] = [
        Strong(where),
        lead,
        link(statement, f"“{statement.title}”"),
        " (",
        fault.link,
        ").",
    ]
    return [*parts, " Instead: ", *catalogue.mention(repair, repair.title), "."] if repair else parts


def _key(main: Sequence[Statement], steps: Sequence[Statement], catalogue: Catalogue) -> list[Block]:
    counts = [Counter(map(catalogue.status, group)) for group in (main, steps)]
    totals: list[list[Text]] = [
        [[Strong(name, name)], *(str(count[name]) for count in counts), _MEANINGS[name]]
        for name in STATUSES
        if name != "undecided" or any(count[name] for count in counts)
    ]
    used = {mark for statement in (*main, *steps) for mark in catalogue.marks(statement)}
    marks: list[Text] = [
        [Strong(f"{mark.capitalize()}:"), f" {_MARKS[mark]}."] for mark in _MARKS if mark in used
    ]
    return [Table(["Status", "Main", "Steps", "Meaning"], totals), *([bullets(marks)] if marks else [])]
