"""The report on one statement."""

import shlex
from collections.abc import Sequence

from ...claims.runner import Result
from ...claims.statement import Statement
from ...claims.suite import Suite
from ...logic.latex import Printer
from ...logic.tactics import reached
from ..document import Block, Code, Heading, Inline, Link, Math, Page, Strong, bullets, joined, say
from . import evidence
from .formulas import conclusion, conditions, notation
from .numbers import counted
from .proof import Proofs, link


def status(result: Result) -> Strong:
    return Strong(result.status, result.status)


def heading(statement: Statement) -> str:
    return f"{statement.number}: {statement.title}" if statement.number else statement.title


def rests_on(result: Result, suite: Suite, proofs: Proofs) -> list[Statement]:
    used = proofs.cited(result.theorem) if result.theorem else []
    return [s for s in suite.statements if s in used or s.id in result.statement.rests_on]


def claim(statement: Statement, printer: Printer) -> list[Block]:
    """The statement itself: its words, hypotheses and conclusion."""
    blocks: list[Block] = [say(statement.words)] if statement.words else []
    if statement.hypotheses:
        blocks.append(say(Strong("Hypotheses."), " ", *conditions(statement.hypotheses, printer), "."))
    if statement.conclusion is not None:
        blocks += [say(Strong("Conclusion.")), *conclusion(statement.conclusion, printer)]
    return [*blocks, *map(Math, statement.display)]


def glossary(printer: Printer) -> list[Block]:
    meanings = notation(printer)
    return [say("Here ", *meanings, ".")] if meanings else []


def statement_page(result: Result, suite: Suite, proofs: Proofs, command: Sequence[str]) -> Page:
    statement, printer = result.statement, Printer(result.statement.notation)
    blocks: list[Block] = [say(status(result), " ", *_verdict(result)), say(*_place(result, suite, proofs))]
    remarks = {"Repaired.": statement.repair, "Improved.": statement.improves, "Idea.": statement.idea}
    blocks += [say(Strong(label), " ", text) for label, text in remarks.items() if text]
    if said := claim(statement, printer):
        blocks += [Heading("Statement"), *said, *glossary(printer)]
    if statement.conclusion is not None:
        blocks.append(say("See the ", Link("definitions", "definitions"), " for each symbol."))
    blocks += [say(" ".join(text.split())) for text in statement.note.split("\n\n") if text.strip()]
    if result.counterexample:
        blocks += [Heading("Counterexample"), *evidence.finding(result.counterexample, statement, printer)]
    for erratum in statement.errata:
        repairs: list[list[Inline]] = [
            [" See ", link(s), "."] for s in suite.statements if s.id == erratum.repair != statement.id
        ]
        if not erratum.needs_counterexample or result.status == "refuted":
            blocks.append(
                say(Strong(f"{erratum.kind.capitalize()}."), " ", erratum.text, *next(iter(repairs), []))
            )
    if result.tallies:
        blocks += [Heading("What was checked"), *evidence.checks(result, printer)]
    if result.theorem:
        steps = proofs.steps(result.theorem, statement, printer := Printer(statement.notation))
        calls = sum(t.rule == "solver" for t in [result.theorem, *reached(result.theorem)])
        preface = (
            f"The kernel checked {counted(calls, 'solver step')} for this proof, counting all that it cites. "
            "Routine steps are folded into those below. A step may use the hypotheses above, and holds for "
            "all values of its letters."
        )
        for assumed in sorted(result.theorem.assumptions, key=lambda assumption: assumption.name):
            blocks += [Heading(f"Assumed: {assumed.name}"), *conclusion(assumed.formula, Printer())]
        blocks += [Heading("Proof"), say(preface), *glossary(printer), steps]
    if family := [s for s in suite.statements if s.parent == statement.id != s.id]:
        blocks += [Heading("Steps and related statements"), bullets([link(s, s.title)] for s in family)]
    blocks += [Heading("Reproduce"), Code(shlex.join([*command, "--only", statement.id]))]
    return Page(link(statement).page, heading(statement), blocks)


def _verdict(result: Result) -> list[Inline]:
    assumed = f", given these assumptions: {'; '.join(result.assumptions)}" if result.assumptions else ""
    meaning = {
        "proved": f"It holds for all values that meet the hypotheses{assumed}. "
        "The kernel checked the proof in this run.",
        "certified": "It holds on every instance that was checked. "
        "That is not a proof, and says nothing of other instances."
        + " No instance reaches one of its clauses, which is so not checked at all."
        * bool(result.untested),
        "refuted": "It is false. The counterexample below was evaluated in this run.",
        "cited": f"It is not checked here. Its source is {result.statement.cited.rstrip('.')}.",
        "undecided": f"There is no verdict, since {result.doubt}.",
    }[result.status]
    return (
        [meaning]
        if result.as_expected
        else [meaning, " ", Strong(f"It was expected to be {result.statement.expected}.")]
    )


def _place(result: Result, suite: Suite, proofs: Proofs) -> list[Inline]:
    statement = result.statement
    parts: list[Inline] = ["Its id is ", Code(statement.id), "."]
    for parent in suite.statements:
        parts += (
            [" It belongs to ", link(parent), "."] if parent.id == statement.parent != statement.id else []
        )
    grounds = rests_on(result, suite, proofs)
    return [*parts, " It rests on ", *joined(map(link, grounds)), "."] if grounds else parts
