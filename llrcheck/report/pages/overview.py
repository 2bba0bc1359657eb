"""The index of the reports."""

from collections import Counter
from collections.abc import Sequence

from ...claims.runner import Result
from ...claims.statement import STATUSES
from ...claims.suite import Suite
from ..document import Block, Figure, Heading, Inline, Link, Page, Strong, Table, Text, joined, say
from .graph import GRAPH
from .numbers import counted
from .proof import link
from .statement import heading, status

_MEANINGS = {
    "proved": "Holds for all parameters, by a proof that the kernel checked.",
    "certified": "Holds on the instances checked, in exact or ball arithmetic.",
    "refuted": "False, by a counterexample that was evaluated.",
    "cited": "Taken from other literature and not checked.",
    "undecided": "A limit was reached or a proof failed. Never a pass.",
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
