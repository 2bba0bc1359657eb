"""Every symbol that the other pages use, grouped by where it is defined."""

from collections.abc import Iterable, Iterator, Sequence

from ...claims.runner import Result
from ...claims.supplied import Quantity
from ...logic.binders import LIFTED
from ...logic.kernel.evaluation import DEFINITIONS
from ...logic.kernel.terms import Sort, Symbol, Term, substitute, subterms
from ...logic.latex import Printer, name_latex, shown_parameters
from ..catalogue import DEFINITIONS_PAGE, Catalogue, symbol_link
from ..document import Block, Heading, Inline, Link, Math, Page, joined, say, sentence, slug
from ..origins import ELSEWHERE, Origin
from ..outline import root_of, terms_of
from .letters import page_printer

_PREFACE = (
    "These are printed from the definitions that the kernel reasons from and the instances evaluate. "
    "A sequence has an entry at every integer. A sum over an empty range is 0, and "
)


def definitions_page(results: Sequence[Result], catalogue: Catalogue) -> list[Page]:
    """One page, or none if no symbol is used."""
    groups: dict[str, list[Symbol]] = {}

    for symbol, origin in sorted(_closure(_used(results, catalogue), catalogue).items(), key=_library_last):
        groups.setdefault(origin.group, []).append(symbol)
    blocks: list[Block] = [
        say(
            _PREFACE,
            Math(r"\mathbf{1}[P]"),
            " is 1 if P holds and 0 if not. A symbol may leave out parameters that have their usual letters. "
            "Where one has another value, a subscript says so.",
        ),
        say(*joined((Link(name, "", slug(name)) for name in groups), " · ")),
    ]
    for name, symbols in groups.items():
        blocks += [Heading(name, 2, slug(name))]
        for symbol in {symbol_link(symbol): symbol for symbol in symbols}.values():
            blocks += [Heading(symbol.name, 3, symbol_link(symbol).anchor), *_definition(symbol)]
    return [Page(DEFINITIONS_PAGE, "Definitions", blocks)] if groups else []


def _used(results: Sequence[Result], catalogue: Catalogue) -> Iterator[Term]:
    for statement in (result.statement for result in results):
        yield from () if statement.conclusion is None else (statement.formula,)
        yield from (each.symbol(*each.symbol.parameters) for each in statement.supplied)
        yield from (end for ends in statement.ranges.values() for end in ends if isinstance(end, Term))
    roots = [root_of(result.statement) for result in results if result.status == "proved"]
    for cited in catalogue.outline.reached(roots, lambda _: True):
        yield from [cited(*cited.parameters)] if isinstance(cited, Symbol) else terms_of(cited)


def _closure(terms: Iterable[Term], catalogue: Catalogue) -> dict[Symbol, Origin]:
    """Each symbol comes after those that it is defined from. One without a name goes with its user."""
    symbols: dict[Symbol, Origin] = {}

    def visit(some: Iterable[Term], user: Origin) -> None:
        for part in subterms(*some):
            if part.op == "apply" and part.data not in symbols:
                origin = catalogue.origins.get(part.data, user)
                if definition := DEFINITIONS.get(part.data):
                    visit((body for body in (definition.body, definition.base) if body is not None), origin)
                symbols[part.data] = origin

    visit(terms, ELSEWHERE)
    return {symbol: origin for symbol, origin in symbols.items() if symbol not in LIFTED}


def _library_last(entry: tuple[Symbol, Origin]) -> tuple[bool, bool]:
    return entry[1].is_library, entry[1] is ELSEWHERE


def _definition(symbol: Symbol) -> list[Block]:
    if isinstance(symbol, Quantity):
        meaning = say(
            sentence(symbol.meaning), " It is defined in words, and a computation gives its values."
        )
        return [Math(Printer()(symbol(*symbol.parameters))), meaning]
    lines, printer = equations(symbol)
    if not lines:
        head = Math(printer(symbol(*symbol.parameters)))
        return [say(head, " has its usual meaning. Proofs give it a name to keep it from the solver.")]
    unseen = [Math(printer(name)) for name in symbol.parameters if name not in shown_parameters(symbol)]
    notes: list[Inline] = [] if symbol.latex else ["Other pages write it out."]
    if symbol.latex and unseen:
        notes += ["It also depends on ", *joined(unseen), "."]
    if others := [symbol_link(other) for other in printer.symbols if other is not symbol]:
        notes += [" It uses ", *joined(others), "."]
    return [*lines, say(*notes)] if notes else [*lines]


def equations(symbol: Symbol) -> tuple[list[Math], Printer]:
    """Its definition, and the printer that wrote it. There are no lines if it prints as its own body."""
    definition, head = DEFINITIONS.get(symbol), symbol(*symbol.parameters)
    if definition is None:
        return [], Printer()
    n, base, previous = definition.counter, definition.base, definition.previous
    cases: list[tuple[Term, Term | None]] = [(definition.body, None)]
    if n is not None and base is not None and previous is not None:
        step = substitute(definition.body, {previous: substitute(head, {n: n - 1})})
        cases = [(base, n <= 0), (step, n > 0)]
    head = head if definition.index is None else head[definition.index]
    printer = page_printer([[head], [head, *(value for value, _ in cases)]], {})
    letters = ", ".join(map(printer, symbol.parameters))
    left = printer(head) if symbol.latex else f"{name_latex(symbol.name)}({letters})"
    sign = r"\;\iff\;" if symbol.sort is Sort.BOOL else "="
    lines = [
        Math(
            f"{left} {sign} {printer(value)}"
            + ("" if where is None else rf" \qquad \text{{if }} {printer(where)}")
        )
        for value, where in cases
    ]
    return [] if left == printer(cases[0][0]) else lines, printer
