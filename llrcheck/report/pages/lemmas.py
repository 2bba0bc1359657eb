"""The lemmas of the library, and those that several statements share. Each is proved here, once."""

from collections.abc import Sequence

from ...claims.runner import Result
from ...logic.calculation import Step
from ...logic.kernel.rules import LEDGER, Theorem
from ...logic.latex import Printer
from ..catalogue import LEMMAS_PAGE, Catalogue, page_of, step_anchor
from ..document import Block, Heading, Link, Math, Page, Table, Text, say
from ..origins import Origin
from ..outline import Node, root_of
from .formulas import conditions, glossary
from .letters import page_printer
from .proof import Proof


def lemma_pages(results: Sequence[Result], catalogue: Catalogue) -> list[Page]:
    """The list of modules, and then a page for each one that these proofs use."""
    roots = [root_of(result.statement) for result in results if result.status == "proved"]
    modules: dict[Origin, list[Node]] = {}
    for cited in catalogue.outline.reached(roots, lambda _: True):
        if not isinstance(cited, Step | Theorem) or cited in LEDGER:
            continue
        if isinstance(home := catalogue.outline.home(cited), Origin):
            modules.setdefault(home, []).append(cited)
    order = sorted(modules, key=lambda module: (module.is_library, module.path))
    pages = [_module_page(module, modules[module], catalogue) for module in order]
    rows: list[list[Text]] = [
        [[Link(page.title, page.name)], module.summary] for page, module in zip(pages, order, strict=True)
    ]
    blocks: list[Block] = [
        say("A lemma of the library, or one that several statements share, is proved once, here."),
        *([Table(["Lemmas", "Subject"], rows)] if rows else []),
        Heading("Axioms"),
        say("Beside arithmetic, induction and definitions, the kernel takes only these on trust."),
    ]
    for axiom in LEDGER:
        blocks += [Heading(axiom.title, 3, step_anchor(axiom)), Math(Printer()(axiom.formula))]
    return [Page(LEMMAS_PAGE, "Lemmas", blocks), *pages] if roots else []


def _module_page(module: Origin, lemmas: Sequence[Node], catalogue: Catalogue) -> Page:
    proof, user = Proof(catalogue, module, lemmas), catalogue.outline.first_user.get(module)
    shared = proof.shared_hypotheses()
    printer = page_printer([shared, *proof.terms()], user.notation if user else {})
    blocks: list[Block] = [say(module.summary)] if module.summary else []
    blocks.append(
        say("The kernel checked each lemma, for all values of its letters that meet what it supposes.")
    )
    blocks += [say("All suppose ", *conditions(shared, printer), ".")] if shared else []
    steps = proof.blocks(printer, shared)
    title = f"{module.group}: {module.name}" if module.name else module.group
    return Page(page_of(module), title, [*blocks, *glossary(printer), *steps])
