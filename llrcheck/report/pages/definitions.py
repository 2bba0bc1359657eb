"""Every symbol that the other pages use, grouped by where it is defined."""

from collections.abc import Iterable, Iterator, Sequence

from ...claims.runner import Result
from ...claims.supplied import Quantity
from ...logic.binders import LIFTED, SUM, sum_over
from ...logic.convolution import products
from ...logic.kernel.evaluation import DEFINITIONS
from ...logic.kernel.terms import Sort, Symbol, Term, as_term, substitute, subterms
from ...logic.latex import Printer, name_latex, shown_parameters
from ...logic.sums import total
from ..catalogue import DEFINITIONS_PAGE, Catalogue, symbol_link
from ..document import Block, Heading, Inline, Link, Math, Page, joined, say, sentence, slug
from ..origins import ELSEWHERE, Origin
from ..outline import Cited, root_of, terms_of
from .letters import page_printer

_PREFACE = (
    "These are printed from the definitions that the kernel reasons from and the instances evaluate. "
    "A sequence has an entry at every integer. A sum over an empty range is 0, and "
)


def definitions_page(results: Sequence[Result], catalogue: Catalogue) -> list[Page]:
    """One page, or none if no symbol is used."""
    found = _closure(_used(results, catalogue), catalogue)
    # In the order in which they were run, so that a file comes after those that it builds on.
    files = sorted(dict.fromkeys([*catalogue.origins.values(), ELSEWHERE]), key=lambda file: file.is_library)
    groups: dict[str, dict[Origin, list[Symbol]]] = {
        catalogue.origins.get(result.statement, ELSEWHERE).group: {} for result in results
    }
    for file in files:
        if symbols := {symbol_link(symbol): symbol for symbol, home in found.items() if home == file}:
            groups.setdefault(file.group, {})[file] = list(symbols.values())
    groups = {name: group for name, group in groups.items() if group}
    blocks: list[Block] = [
        say(
            _PREFACE,
            Math(r"\mathbf{1}[P]"),
            " is 1 if P holds and 0 if not. ",
            Math(r"\lfloor x \rfloor"),
            " is the greatest integer that is at most x, and ",
            Math(r"z \bmod m = z - m \lfloor z/m \rfloor"),
            " for a positive m. A symbol may leave out parameters that have their usual letters. "
            "Where one has another value, a subscript says so.",
        ),
        say(*joined((Link(name, "", slug(name)) for name in groups), " · ")),
    ]
    for name, group in groups.items():
        blocks += [Heading(name, 2, slug(name))]
        for file, own in group.items():
            blocks += [Heading(file.name[0].upper() + file.name[1:], 3)] if file.name else []
            blocks += [say(*catalogue.prose(file.summary))] if file.summary else []
            for symbol in own:
                heading = Heading(symbol.name, 4 if file.name else 3, symbol_link(symbol).anchor)
                blocks += [heading, *_definition(symbol)]
    return [Page(DEFINITIONS_PAGE, "Definitions", blocks)] if groups else []


def _used(results: Sequence[Result], catalogue: Catalogue) -> Iterator[tuple[list[Term], Origin]]:
    """Terms, each time with the file of the statement that uses them."""
    for result in results:
        statement = result.statement
        terms = [] if statement.conclusion is None else [statement.formula]
        terms += [each.symbol(*each.symbol.parameters) for each in statement.supplied]
        terms += [end for ends in statement.ranges.values() for end in ends if isinstance(end, Term)]
        yield terms, catalogue.origins.get(statement, ELSEWHERE)
    seen: set[Cited] = set()
    for statement in (result.statement for result in results if result.status == "proved"):
        for cited in catalogue.outline.reached([root_of(statement)], lambda node: node not in seen):
            if cited not in seen:
                seen.add(cited)
                terms = [cited(*cited.parameters)] if isinstance(cited, Symbol) else terms_of(cited)
                yield terms, catalogue.origins.get(cited) or catalogue.origins.get(statement, ELSEWHERE)


def _closure(uses: Iterable[tuple[list[Term], Origin]], catalogue: Catalogue) -> dict[Symbol, Origin]:
    """Each symbol comes after those that it is defined from. One without a name goes with its user."""
    symbols: dict[Symbol, Origin] = {}

    def visit(some: Iterable[Term], user: Origin) -> None:
        for part in subterms(*some):
            if part.op == "apply" and part.data not in symbols:
                origin = catalogue.origins.get(part.data, user)
                if definition := DEFINITIONS.get(part.data):
                    visit((body for body in (definition.body, definition.base) if body is not None), origin)
                symbols[part.data] = origin

    for terms, user in uses:
        visit(terms, user)
    return {symbol: origin for symbol, origin in symbols.items() if symbol not in LIFTED}


def _definition(symbol: Symbol) -> list[Block]:
    if isinstance(symbol, Quantity):
        meaning = say(
            sentence(symbol.meaning), " It is defined in words, and a computation gives its values."
        )
        return [Math(Printer()(symbol(*symbol.parameters))), meaning]
    lines, printer = equations(symbol)
    if not lines:
        head = Math(printer(symbol(*symbol.parameters)))
        return [say(head, " has its usual meaning. Its name only keeps the solver from opening it.")]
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
    cases: list[tuple[Term, Term | None]] = [(_as_a_sum(definition.body), None)]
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


def _as_a_sum(body: Term) -> Term:
    """A `total` is written as the sum that it is, and a convolution's terms are written out."""
    if body.data is not total.symbol:
        return body
    terms, count = body.args
    last = count.args[0] if count.op == "+" and count.args[1] is as_term(1) else count - 1
    if terms.data is not products.symbol:
        return SUM(terms, 0, last)
    inner = DEFINITIONS[products.symbol]
    assert inner.index is not None
    values = dict(zip(products.symbol.parameters, terms.args, strict=True))
    return sum_over(inner.index, 0, last, substitute(inner.body, values))
