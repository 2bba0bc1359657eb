"""Formulas, laid out in lines that fit a page."""

from collections.abc import Container, Sequence
from itertools import groupby

from ...claims.instances import clauses
from ...claims.supplied import Quantity
from ...logic.kernel.terms import Sort, Symbol, Term
from ...logic.latex import Printer
from ...logic.precedence import RELATION, SUM, binding
from ..catalogue import symbol_link
from ..document import Block, Inline, Math, joined, phrases, say, sentence

_SHORT_LINE = 70  # characters of LaTeX
_RISING = {"<": r"\lt", "<=": r"\le", ">": r"\lt", ">=": r"\le"}


def conditions(formulas: Sequence[Term], printer: Printer) -> list[Inline]:
    written = _compactly(conjuncts(*formulas), printer)
    return joined(map(Math, written), ", " if all(map(_is_closed, written[:-1])) else "; ")


def _is_closed(claim: str) -> bool:
    """After a comma, the next claim could be read as part of an implication or of a "for all"."""
    return binding(claim, Sort.BOOL) >= RELATION


def _compactly(formulas: Sequence[Term], printer: Printer) -> list[str]:
    """x > 0 and then x < 1 are written 0 < x < 1."""
    written, rest = [], list(formulas)
    while rest:
        one = rest.pop(0)
        if rest and one.op in (">", ">=") and rest[0].op in ("<", "<=") and one.args[0] is rest[0].args[0]:
            other = rest.pop(0)
            low, value, high = (printer(term, SUM) for term in (one.args[1], *other.args))
            written.append(f"{low} {_RISING[one.op]} {value} {_RISING[other.op]} {high}")
        else:
            written.append(printer(one))
    return written


def conclusion(formula: Term, printer: Printer) -> list[Block]:
    """Each thing that it asserts, under the conditions on which it does."""
    blocks: list[Block] = []
    for guards, group in groupby(clauses(formula), key=lambda clause: clause.guards):
        if guards:
            blocks.append(say("If ", *conditions(guards, printer), ":"))
        elif blocks:
            blocks.append(say("In every case:"))
        lines: list[str] = []
        for claim in _compactly([clause.atom for clause in group], printer):
            shares = lines and len(lines[-1] + claim) <= _SHORT_LINE and _is_closed(lines[-1])
            lines.append(rf"{lines.pop()}, \quad {claim}" if shares else claim)
        blocks += map(Math, lines)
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
    if defined := [_signed(symbol, printer) for symbol in symbols if not isinstance(symbol, Quantity)]:
        blocks.append(say("Symbols: ", *phrases(defined), "."))
    quantities = (symbol for symbol in symbols if isinstance(symbol, Quantity))
    return blocks + [say(*_signed(q, printer), ": ", sentence(q.meaning)) for q in quantities]


def _signed(symbol: Symbol, page: Printer) -> list[Inline]:
    """A dot stands for a parameter whose letter names something else on the page."""
    taken = [name for name in symbol.parameters if Printer()(name) in page.used.values()]
    sign = Printer(letters=dict.fromkeys(taken, r"\bullet"))(symbol(*symbol.parameters))
    if sign in (symbol.name, rf"\mathbf{{{symbol.name}}}"):
        return [symbol_link(symbol)]
    return [Math(sign), " (", symbol_link(symbol), ")"]
