"""A checked proof as numbered steps, with its chains as calculations."""

from collections.abc import Iterable, Sequence

from ...claims.statement import Statement
from ...logic.calculation import Chain, Induction, Step
from ...logic.kernel.rules import Theorem
from ...logic.kernel.terms import Symbol, Term, variables_of
from ...logic.latex import Printer
from ...logic.precedence import SUM
from ...logic.prover.step import Method
from ...logic.tactics import Fact, Lemma, match
from ...logic.termwise import exchange
from ..catalogue import LEMMAS_PAGE, Catalogue, page_of, step_anchor, symbol_link
from ..document import (
    Block,
    Calculation,
    Heading,
    Inline,
    Line,
    Link,
    Math,
    Paragraph,
    Strong,
    joined,
    phrases,
    say,
    sentence,
)
from ..origins import Origin, python_name
from ..outline import Cited, Home, Node, claim_of, terms_of
from .formulas import conclusion, conditions, conjuncts

STATEMENT_ANCHOR = "the-statement"

_SIGNS = {"=": "=", "<=": r"\le", "<": r"\lt", ">=": r"\ge", ">": r"\gt"}
_LONGEST_CHOICE = 70  # characters of LaTeX; longer values for a cited step's letters would bury the reason


class Proof:
    """The steps that one page prints. A step that is proved on another page is a link to it."""

    def __init__(self, catalogue: Catalogue, home: Home, roots: Sequence[Node]) -> None:
        self._catalogue, self._outline, self._home, self._roots = catalogue, catalogue.outline, home, roots
        self._noun = "Step" if isinstance(home, Statement) else "Lemma"
        self._numbers: dict[str, int] = {}
        self._steps: list[Node | Statement] = []
        self._recast: set[Statement] = set()
        self._recast = self._recast_statements()
        for cited in self._outline.reached(roots, self._is_here):
            # A helper may make one step twice, and then both have one anchor.
            if not isinstance(cited, Symbol) and self._is_here(cited) and _anchor(cited) not in self._numbers:
                self._numbers[_anchor(cited)] = len(self._numbers) + 1
                self._steps.append(cited)

    def _recast_statements(self) -> set[Statement]:
        """Those used with a formula put for a letter. To restate one would give that letter two meanings."""
        if not isinstance(self._home, Statement):
            return set()
        letters = {name.data.name for term in terms_of(self._home) for name in variables_of(term)}
        return {
            statement
            for step in self._outline.reached(self._roots, self._is_here)
            if isinstance(step, Step) and self._is_here(step)
            for statement, used in self._outline.applied(step)
            for name, value in _values(used.general.theorem.formula, used.theorem.formula).items()
            if name.data.name in letters and value.op != "var"
        }

    def _is_here(self, cited: Cited) -> bool:
        if isinstance(cited, Statement):  # a step with a page of its own is restated, but not proved again
            is_kin = isinstance(self._home, Statement) and cited.parent == self._home.parent != cited.id
            return is_kin and cited not in self._recast
        if isinstance(cited, Symbol) or (isinstance(cited, Theorem) and cited.rule == "axiom"):
            return False
        return cited in self._roots or self._outline.home(cited) in (None, self._home)

    def terms(self) -> list[list[Term]]:
        """Those of each step."""
        return [terms_of(step) for step in self._steps]

    def shared_hypotheses(self) -> list[Term]:
        first, *others = (conjuncts(*step.hypotheses) for step in self._steps)
        return [hypothesis for hypothesis in first if others and all(hypothesis in own for own in others)]

    def blocks(self, printer: Printer, stated: Sequence[Term]) -> list[Block]:
        """`stated` are the hypotheses that the page has given already."""
        nodes = [step for step in self._steps if not isinstance(step, Statement)]
        known = list(dict.fromkeys(cited for node in nodes for cited in self._outline.background(node)))
        blocks: list[Block] = [say("Used without mention: ", *self._citations(known), ".")] if known else []
        before: tuple[list[Term], Node | Statement | None] = [], None
        for number, step in enumerate(self._steps, 1):
            own = [each for each in conjuncts(*step.hypotheses) if each not in conjuncts(*stated)]
            is_last = isinstance(self._home, Statement) and step in self._roots
            title = step.title or "The statement" * is_last
            blocks.append(Heading(f"{self._noun} {number}. {title}".removesuffix(". "), 3, _anchor(step)))
            if isinstance(self._home, Origin) and (name := python_name(step, self._home)):
                blocks.append(say(f"In Python: {name}"))
            earlier, source = before
            if source and len(earlier) > 1 and all(each in own for each in earlier):
                more = conditions([each for each in own if each not in earlier], printer)
                same = self._local_link(source)
                blocks.append(say("Suppose the same as in ", same, *([", and ", *more] if more else []), "."))
            elif own:
                blocks.append(say("Suppose ", *conditions(own, printer), "."))
                before = own, step
            blocks += self._argument(step, printer)
            if not isinstance(self._home, Statement) and (assumed := _assumptions(step)):
                blocks.append(say(Strong("Under assumptions:"), f" {'; '.join(assumed)}."))
        return blocks

    def _argument(self, step: Node | Statement, printer: Printer) -> list[Block]:
        if isinstance(step, Chain) and step.links:
            lines = [
                Line(
                    _SIGNS[each.relation],
                    printer(each.term, SUM),
                    self._reason(each.why, each.facts, printer),
                )
                for each in step.links
            ]
            return [Calculation(printer(step.start, SUM), lines)]
        how = self._justification(step, printer)
        if (
            isinstance(self._home, Statement)
            and step in self._roots
            and _claim(step) is self._home.conclusion
        ):
            return [say("This is ", Link("the conclusion", "", STATEMENT_ANCHOR), ". ", *how)]
        return [*conclusion(_claim(step), printer), Paragraph(how)]

    def _justification(self, step: Node | Statement, printer: Printer) -> list[Inline]:
        if isinstance(step, Statement):
            details = ["The proof has ", *self._catalogue.mention(step, "a page of its own"), "."]
            return [*self._prose(step.idea), " ", *details] if step.idea else details
        if isinstance(step, Theorem):
            if step.rule == "assumption":
                return [Strong("Assumed, and not proved.")]
            cited = self._citations(self._outline.grounds(step))
            if _uses_induction(step):
                cited += ["; induction" if cited else "induction"]
            return ["By ", *(cited or ["arithmetic"]), "."]
        words: list[Inline] = [*self._prose(sentence(step.why)), " "] if step.why else []
        if isinstance(step, Induction):
            base, onward = (self._by(facts, printer) or ["arithmetic"] for facts in (step.base, step.step))
            counter, start = printer(step.counter), printer(step.start)
            how: list[Inline] = ["By induction on ", Math(counter), ". ", *words, "The case "]
            first = Math(f"{counter} = {start}")
            return [*how, first, " is by ", *base, ". Each case gives the next by ", *onward, "."]
        if by := self._by(step.facts, printer):
            return [*words, "By ", *by, "."]
        return words[:-1] or ["By arithmetic."]

    def _reason(self, why: str, facts: Sequence[Fact], printer: Printer) -> list[Inline]:
        if not why:
            by = self._by(facts, printer)
            return ["by ", *by] if by else []
        cited = self._citations(self._outline.cited(facts), self._choices(facts, printer))
        return [why, " (", *cited, ")"] if cited else self._prose(why)

    def _prose(self, text: str) -> list[Inline]:
        return self._catalogue.prose(text, on=self._home)

    def _by(self, facts: Sequence[Fact], printer: Printer) -> list[Inline]:
        methods = dict.fromkeys(
            "exchanging the sums" if fact is exchange else "comparing terms"
            for fact in facts
            if isinstance(fact, Method)
        )
        cited = self._citations(self._outline.cited(facts), self._choices(facts, printer))
        return phrases(filter(None, [*([method] for method in methods), cited]), "; ")

    def _citations(self, cited: Iterable[Cited], choices: dict[Cited, str] | None = None) -> list[Inline]:
        named: dict[object, list[Inline]] = {}
        symbols = []
        for each in cited:
            if isinstance(each, Symbol):
                symbols.append(symbol_link(each))
            else:
                choice = (choices or {}).get(each)
                values: list[Inline] = [" at ", Math(choice)] if choice else []
                named.setdefault(_anchor(each), [*self._citation(each), *values])
        defined: list[Inline] = [f"the definition{'s' * (len(symbols) > 1)} of ", *joined(symbols)]
        return phrases([*named.values(), *[defined] * bool(symbols)], "; ")

    def _citation(self, cited: Node | Statement) -> list[Inline]:
        if self._is_here(cited):
            return [self._local_link(cited)]
        if isinstance(cited, Statement):
            return self._catalogue.citation(cited)
        home = self._outline.home(cited)
        page = (
            page_of(home)
            if home and not (isinstance(cited, Theorem) and cited.rule == "axiom")
            else LEMMAS_PAGE
        )
        return [Link(f"“{cited.title}”" if cited.title else "an unnamed step", page, step_anchor(cited))]

    def _local_link(self, step: Node | Statement) -> Link:
        return Link(f"{self._noun.lower()} {self._numbers[_anchor(step)]}", "", _anchor(step))

    def _choices(self, facts: Sequence[Fact], printer: Printer) -> dict[Cited, str]:
        """The values that the author gave to the letters of steps on this page."""
        ways: dict[Cited, list[str]] = {}
        for fact in facts:
            if isinstance(fact, Lemma) and isinstance(step := fact.general, Step) and step in self._steps:
                values = _values(step.theorem.formula, fact.theorem.formula)
                shown = r",\; ".join(
                    f"{printer(name)} = {printer(value, SUM)}" for name, value in values.items()
                )
                ways.setdefault(step, []).append(shown)
        return {
            step: own[0] for step, own in ways.items() if len(own) == 1 and len(own[0]) <= _LONGEST_CHOICE
        }


def _values(general: Term, instance: Term) -> dict[Term, Term]:
    """What was put for its variables. An instance may be guarded by its values being defined."""
    while not match(general, instance, found := dict[Term, Term]()):
        if instance.op != "=>":
            return {}
        instance = instance.args[1]
    return {name: value for name, value in found.items() if name is not value}


def _uses_induction(theorem: Theorem) -> bool:
    pending, seen = [theorem], {theorem}
    while pending:
        if (step := pending.pop()).rule == "induction":
            return True
        below = [premise for premise in step.premises if not premise.title and premise not in seen]
        seen.update(below)
        pending += below
    return False


def _assumptions(step: Node | Statement) -> list[str]:
    theorem = step.theorem if isinstance(step, Step) else step
    return sorted({each.name for each in theorem.assumptions}) if isinstance(theorem, Theorem) else []


def _claim(step: Node | Statement) -> Term:
    claim = step.conclusion if isinstance(step, Statement) else claim_of(step)
    assert claim is not None
    return claim


def _anchor(step: Node | Statement) -> str:
    return page_of(step).replace("statements/", "s-") if isinstance(step, Statement) else step_anchor(step)
