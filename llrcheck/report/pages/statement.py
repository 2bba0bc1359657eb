"""The report on one statement."""

import shlex
from collections.abc import Sequence

from ...claims.runner import Result
from ...claims.statement import Erratum, Statement
from ...logic.kernel.terms import Symbol
from ...logic.latex import Printer
from ...logic.tactics import reached
from ..catalogue import Catalogue, link, page_of, symbol_link
from ..document import Block, Code, Heading, Inline, Math, Page, Strong, Table, Text, joined, phrases, say
from ..origins import ELSEWHERE
from ..outline import root_of, terms_of
from . import evidence
from .definitions import equations
from .formulas import conclusion, conditions, glossary
from .letters import page_printer
from .numbers import counted
from .proof import STATEMENT_ANCHOR, Proof


def paragraphs(text: str, statement: Statement, catalogue: Catalogue) -> list[Block]:
    parts = (" ".join(part.split()) for part in text.split("\n\n"))
    return [say(*catalogue.prose(part, on=statement)) for part in parts if part]


def claim(statement: Statement, printer: Printer, catalogue: Catalogue) -> list[Block]:
    """The statement itself: its words, hypotheses and conclusion."""
    blocks = paragraphs(statement.words, statement, catalogue)
    if statement.hypotheses:
        blocks.append(say(Strong("Hypotheses."), " ", *conditions(statement.hypotheses, printer), "."))
    if statement.conclusion is not None:
        blocks += [say(Strong("Conclusion.")), *conclusion(statement.conclusion, printer)]
    return [*blocks, *map(Math, statement.display)]


def statement_page(result: Result, catalogue: Catalogue, command: Sequence[str]) -> Page:
    statement = result.statement
    proof = Proof(catalogue, statement, [root_of(statement)]) if result.status == "proved" else None
    printer = page_printer([terms_of(statement), *(proof.terms() if proof else [])], statement.notation)
    blocks: list[Block] = [say(*catalogue.standing(statement), ". ", *_verdict(result))]
    remarks = {"Repaired.": statement.repair, "Improved.": statement.improves, "Idea.": statement.idea}
    blocks += [
        say(Strong(label), " ", *catalogue.prose(text, on=statement))
        for label, text in remarks.items()
        if text
    ]
    if said := claim(statement, printer, catalogue):
        blocks += [Heading("Statement", 2, STATEMENT_ANCHOR), *said, *glossary(printer)]
    blocks += paragraphs(statement.note, statement, catalogue)
    if statement.typed_apart and result.tallies:
        blocks.append(say("Part of this claim is typed apart from its check. Nothing ties the two."))
    if result.counterexample:
        blocks += [Heading("Counterexample"), *evidence.finding(result.counterexample, statement, printer)]
    blocks += [_erratum(erratum, statement, catalogue) for erratum in catalogue.errata(statement)]
    blocks += _proof(result, proof, printer) if proof else []
    blocks += _symbols(statement, printer, catalogue) if statement.parent == statement.id else []
    if result.tallies:
        blocks += [Heading("What was checked" + " besides" * bool(proof)), *evidence.checks(result, printer)]
    blocks += _relatives(statement, catalogue)
    blocks += [Heading("Reproduce"), Code(shlex.join([*command, "--only", statement.id]))]
    return Page(page_of(statement), catalogue.heading(statement), blocks)


def family_table(family: Sequence[Statement], catalogue: Catalogue) -> Table:
    rows: list[list[Text]] = [[[link(s, catalogue.heading(s))], catalogue.standing(s)] for s in family]
    return Table(["Statement", "Status"], rows)


def _erratum(erratum: Erratum, statement: Statement, catalogue: Catalogue) -> Block:
    repair = catalogue.by_id.get(erratum.repair, statement)
    see: list[Inline] = [] if repair is statement else [" See ", *catalogue.mention(repair), "."]
    text = catalogue.prose(erratum.text, on=statement)
    return say(Strong(f"{erratum.kind.capitalize()} in the source."), " ", *text, *see)


def _proof(result: Result, proof: Proof, printer: Printer) -> list[Block]:
    assert result.theorem is not None
    blocks: list[Block] = []
    for assumed in sorted(result.theorem.assumptions, key=lambda assumption: assumption.name):
        blocks += [Heading(f"Assumed: {assumed.name}"), *conclusion(assumed.formula, Printer())]
    explained = {*printer.used, *printer.symbols}
    steps = proof.blocks(printer, result.statement.hypotheses)
    calls = sum(t.rule == "solver" for t in [result.theorem, *reached(result.theorem)])
    preface = "A step may use the hypotheses above, and holds for all values of its letters that meet them."
    return [
        *blocks,
        Heading("Proof"),
        *([say(preface)] if result.statement.hypotheses and len(proof.terms()) > 1 else []),
        *glossary(printer, explained),
        *steps,
        say(f"The kernel checked {counted(calls, 'solver step')}, counting routine and cited ones."),
    ]


def _symbols(statement: Statement, printer: Printer, catalogue: Catalogue) -> list[Block]:
    """So that a main statement can be read without leaving its page. Other sections have other letters."""
    group = catalogue.origins.get(statement, ELSEWHERE).group
    symbols, lines, beyond = list(printer.symbols), list[Block](), list[Symbol]()
    for symbol in symbols:  # which grows
        own, used = equations(symbol)
        lines += own
        is_local = symbol not in catalogue.origins or catalogue.origins[symbol].group == group
        (symbols if is_local else beyond).extend(other for other in used.symbols if other not in symbols)
    preface = say("Each definition holds for all values of its own letters.")
    if links := dict.fromkeys(symbol_link(symbol) for symbol in beyond if symbol not in symbols):
        lines.append(say("These use ", *joined(links), "."))
    return [Heading("The symbols on this page"), preface, *lines] if lines else []


def _relatives(statement: Statement, catalogue: Catalogue) -> list[Block]:
    place: list[Inline] = []
    if (parent := catalogue.by_id.get(statement.parent, statement)) is not statement:
        place += ["It belongs to ", *catalogue.mention(parent), ". "]
    family = catalogue.family(statement)
    if grounds := catalogue.grounds(statement):
        place += ["It rests on ", *phrases(map(catalogue.mention, grounds), "; "), "."]
    blocks: list[Block] = [say(*place)] if place else []
    blocks += [family_table(family, catalogue)] if family else []
    return [Heading("Related statements"), *blocks] if blocks else []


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
