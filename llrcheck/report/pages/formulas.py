"""Formulas, laid out in lines that fit a page."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ...claims.instances import clauses
from ...logic.kernel.evaluation import DEFINITIONS
from ...logic.kernel.terms import Sort, Symbol, Term, substitute, subterms
from ...logic.latex import Printer
from ..document import Block, Heading, Inline, Math, Page, Paragraph, joined, say


def conditions(formulas: Sequence[Term], printer: Printer) -> list[Inline]:
    return joined(Math(printer(part)) for formula in formulas for part in _conjuncts(formula))


def conclusion(formula: Term, printer: Printer) -> list[Block]:
    """A line for each thing that it asserts, under the conditions on which it does."""
    blocks: list[Block] = []
    for guards, group in groupby(clauses(formula), key=lambda clause: clause.guards):
        if guards:
            blocks.append(say("If ", *conditions(guards, printer), ":"))
        elif blocks:
            blocks.append(say("In every case:"))
        blocks += [Math(printer(clause.atom)) for clause in group]
    return blocks


def notation(printer: Printer) -> list[Inline]:
    """What the names that the printer has used stand for. Spelling one out may use another."""
    meanings: dict[Term, Math] = {}
    while new := [term for term in printer.used if term not in meanings]:
        meanings |= {term: Math(f"{printer.used[term]} = {printer.spelled_out(term)}") for term in new}
    return joined(meanings.values(), "; ")


def definitions_page(formulas: Iterable[Term]) -> Page:
    """Every symbol in the formulas, after those that it is defined from."""
    symbols: dict[Symbol, None] = {}

    def visit(term: Term) -> None:
        for part in subterms(term):
            if part.op == "apply" and part.data not in symbols and part.data in DEFINITIONS:
                definition = DEFINITIONS[part.data]
                for body in (definition.body, definition.base):
                    if body is not None:
                        visit(body)
                symbols[part.data] = None

    for formula in formulas:
        visit(formula)
    blocks: list[Block] = [
        Paragraph(
            "These are printed from the definitions that the kernel reasons from and the instances evaluate. "
            "A sequence has an entry at every integer."
        )
    ]
    for symbol in symbols:
        if symbol.latex:
            blocks += _definition(symbol)
    return Page("definitions", "Definitions", blocks)


def _definition(symbol: Symbol) -> list[Block]:
    printer, definition, head = Printer(), DEFINITIONS[symbol], symbol(*symbol.parameters)
    sign = r"\;\iff\;" if symbol.sort is Sort.BOOL else "="
    parameters = joined(Math(printer(parameter)) for parameter in symbol.parameters)
    blocks: list[Block] = [Heading(symbol.name, 3), say("For each ", *parameters, ":")]
    n, base, previous = definition.counter, definition.base, definition.previous
    if n is None or base is None or previous is None:
        left = head if definition.index is None else head[definition.index]
        return [*blocks, Math(f"{printer(left)} {sign} {printer(definition.body)}")]
    step = substitute(definition.body, {previous: substitute(head, {n: n - 1})})
    for value, where in ((base, n <= 0), (step, n > 0)):
        blocks.append(Math(rf"{printer(head)} {sign} {printer(value)} \qquad ({printer(where)})"))
    return blocks


def _conjuncts(formula: Term) -> list[Term]:
    return [part for arg in formula.args for part in _conjuncts(arg)] if formula.op == "and" else [formula]
