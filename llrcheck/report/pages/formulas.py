"""Formulas, laid out in lines that fit a page."""

from collections.abc import Container, Sequence
from itertools import groupby

from ...claims.instances import clauses
from ...claims.supplied import Quantity
from ...logic.kernel.terms import Sort, Symbol, Term
from ...logic.latex import Printer
from ..catalogue import symbol_link
from ..document import Block, Inline, Math, joined, phrases, say, sentence


def conditions(formulas: Sequence[Term], printer: Printer) -> list[Inline]:
    return joined(Math(printer(part)) for part in conjuncts(*formulas))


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


def conjuncts(*formulas: Term) -> list[Term]:
    return [part for each in formulas for part in (conjuncts(*each.args) if each.op == "and" else [each])]


def glossary(printer: Printer, explained: Container[object] = ()) -> list[Block]:
    """The names and symbols that the printer has used, apart from those already explained."""
    meanings: dict[Term, Math] = {}
    # Spelling one name out may use another.
    while new := [t for t in printer.used if t not in meanings and t not in explained]:
        for term in new:
            sign = r"\;\iff\;" if term.sort is Sort.BOOL else "="
            meanings[term] = Math(f"{printer.used[term]} {sign} {printer.spelled_out(term)}")
    symbols = [symbol for symbol in printer.symbols if symbol not in explained]
    blocks: list[Block] = [say("Here ", *joined(meanings.values(), "; "), ".")] if meanings else []
    if defined := [[_sign(s), " (", symbol_link(s), ")"] for s in symbols if not isinstance(s, Quantity)]:
        blocks.append(say("Symbols: ", *phrases(defined), "."))
    quantities = (symbol for symbol in symbols if isinstance(symbol, Quantity))
    return blocks + [say(_sign(q), " (", symbol_link(q), "): ", sentence(q.meaning)) for q in quantities]


def _sign(symbol: Symbol) -> Math:
    return Math(Printer()(symbol(*symbol.parameters)))
