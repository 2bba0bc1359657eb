"""The steps that a reader sees: what each cites, and the one page on which each is proved.

A `Step` is read as it was written, since each of its links is a theorem of the kernel. Any other lemma is
read off its theorem. A step's page depends on no proof being checked, so one page can be written alone.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from ..claims.statement import STATED, Statement
from ..logic.algebra import exp_positive, exp_zero
from ..logic.binders import FOR_ALL, SUM
from ..logic.calculation import Chain, Step
from ..logic.kernel.rules import Theorem
from ..logic.kernel.terms import Symbol, Term
from ..logic.prover.step import Method
from ..logic.tactics import Everywhere, Fact, Function, Lemma
from .origins import ELSEWHERE, Origin

Node: TypeAlias = Step | Theorem
Cited: TypeAlias = Node | Statement | Symbol  # a symbol stands for its definition
Home: TypeAlias = Statement | Origin  # the page of a statement, or that of a module's lemmas

_TACIT = (exp_positive, exp_zero)  # every step knows these, and no reader needs to be told


class Outline:
    def __init__(self, statements: Sequence[Statement], origins: Mapping[object, Origin]) -> None:
        """`statements` are those whose pages show a proof."""
        self._stated: dict[Lemma, Statement] = {}
        for statement in statements:
            if statement.proof:
                self._stated.setdefault(statement.proof, statement)
        self._homes: dict[Node, Home] = {}
        self.first_user: dict[Origin, Statement] = {}  # whose notation a page of lemmas takes
        self._place(statements, origins)
        steps = [step for step in self._homes if isinstance(step, Step)]
        self._written = {each.theorem: each for each in (*steps, *self._stated) if each.checked}
        for lemma, origin in origins.items():
            if origin.is_library and isinstance(lemma, Lemma) and lemma.checked:
                self._homes.setdefault(lemma.theorem, origin)
        self._grounds: dict[Node, list[Cited]] = {}
        self._backgrounds: dict[Node, list[Cited]] = {}

    def _place(self, statements: Sequence[Statement], origins: Mapping[object, Origin]) -> None:
        """A step belongs to the first statement that uses it, unless the library or strangers share it.

        A statement keeps the steps of its own file, whoever else uses them: they are its argument.
        """
        modules: dict[Step, Origin] = {}
        users: dict[Step, list[Statement]] = {}

        def visit(step: Step, module: Origin, user: Statement | None) -> None:
            if step in users and (user is None or user in users[step]):
                return
            module = modules.setdefault(step, origins.get(step, module))
            users.setdefault(step, []).extend([user] if user else [])
            for lemma in _lemmas([*step.facts, *step.context.background]):
                if isinstance(lemma.general, Step) and not self._statement_of(lemma):
                    visit(lemma.general, module, user)

        for lemma, origin in origins.items():
            if origin.is_library and isinstance(lemma, Step):
                visit(lemma, origin, None)
        for proof, statement in self._stated.items():
            if isinstance(proof.general, Step):
                visit(proof.general, origins.get(statement, ELSEWHERE), statement)
        for step, module in modules.items():
            is_shared = module.is_library or len({user.parent for user in users[step]}) > 1
            self._homes[step] = module if is_shared else users[step][0]
        for proof, statement in self._stated.items():
            if isinstance(proof.general, Step) and (file := origins.get(statement)):
                self._keep(proof.general, statement, file)
        for step in modules:
            if isinstance(home := self._homes[step], Origin) and not home.is_library:
                self.first_user.setdefault(home, users[step][0])

    def _keep(self, root: Step, statement: Statement, file: Origin) -> None:
        """Only those that the statement's page leads to by itself, or no page would print them."""
        pending, seen = [root], {root}
        while pending:
            step = pending.pop()
            for lemma in _lemmas([*step.facts, *step.context.background]):
                below = lemma.general
                if isinstance(below, Step) and below not in seen and not self._statement_of(lemma):
                    seen.add(below)
                    if self._homes[below] == file:
                        self._homes[below] = statement
                    if self._homes[below] is statement or not _is_shown(below):
                        pending.append(below)

    def _statement_of(self, lemma: Lemma) -> Statement | None:
        return self._stated.get(lemma) or self._stated.get(lemma.general)

    def home(self, node: Node) -> Home | None:
        """None for a step that is printed wherever it is used."""
        return self._homes.get(node)

    def cited(self, facts: Iterable[Fact]) -> list[Cited]:
        """Plumbing is not shown, and what it cites takes its place."""
        return list(dict.fromkeys(found for lemma in _lemmas(facts) for found in self._as_cited(lemma)))

    def grounds(self, node: Node) -> list[Cited]:
        if node not in self._grounds:
            if isinstance(node, Step):
                self._grounds[node] = self.cited(node.facts)
            else:
                found = (cited for premise in node.premises for cited in self._premise(premise))
                self._grounds[node] = list(dict.fromkeys(found))
        return self._grounds[node]

    def background(self, node: Node) -> list[Cited]:
        """What the step, and the plumbing under it, may use without citing it."""
        if node not in self._backgrounds:
            facts = (fact for step in self._with_plumbing(node) for fact in step.context.background)
            self._backgrounds[node] = self.cited(dict.fromkeys(facts))
        return self._backgrounds[node]

    def applied(self, node: Node) -> Iterator[tuple[Statement, Lemma]]:
        """The statements that the step and its plumbing cite, each with the instance that is used."""
        for lemma in _lemmas(fact for step in self._with_plumbing(node) for fact in step.facts):
            if lemma.checked and (statement := self._statement_of(lemma)):
                yield statement, lemma

    def _with_plumbing(self, node: Node) -> Iterator[Step]:
        pending, seen = [node], {node}
        while pending:
            if isinstance(step := pending.pop(), Step):
                yield step
                for below in (each.general for each in _lemmas(step.facts) if not self._statement_of(each)):
                    if isinstance(below, Step) and not _is_shown(below) and below not in seen:
                        seen.add(below)
                        pending.append(below)

    def reached(self, roots: Iterable[Cited], enters: Callable[[Cited], bool]) -> list[Cited]:
        """The roots and what they rest on, each after its own grounds. It opens only what it `enters`."""
        found: dict[Cited, None] = {}

        def visit(cited: Cited) -> None:
            if cited not in found:
                if isinstance(cited, Step | Theorem) and enters(cited):
                    for ground in (*self.background(cited), *self.grounds(cited)):
                        visit(ground)
                found[cited] = None

        for root in roots:
            visit(root)
        return list(found)

    def _as_cited(self, lemma: Lemma) -> list[Cited]:
        if statement := self._statement_of(lemma):
            return [statement]
        general = lemma.general
        if general in _TACIT or not general.checked:  # nothing rests on what was not checked
            return []
        if isinstance(general, Step):
            return [general] if _is_shown(general) else self.grounds(general)
        return self._premise(general.theorem)

    def _premise(self, theorem: Theorem) -> list[Cited]:
        if theorem.rule == "definition":
            symbol = _defined_by(theorem.formula)
            return [symbol] if symbol.latex and not _is_built_in(symbol) else []
        if any(each.checked and theorem is each.theorem for each in _TACIT):
            return []
        if theorem in self._written:
            return self._as_cited(self._written[theorem])
        if theorem.rule == "assumption" and theorem.formula in STATED:
            return [STATED[theorem.formula]]
        return [theorem] if theorem.title else self.grounds(theorem)


def root_of(statement: Statement) -> Node:
    assert statement.proof is not None
    return statement.proof if isinstance(statement.proof, Step) else statement.proof.theorem


def claim_of(node: Node) -> Term:
    return node.claim if isinstance(node, Step) else node.conclusion


def terms_of(step: Node | Statement) -> list[Term]:
    """All that a page prints of it."""
    claim = step.conclusion if isinstance(step, Statement) else claim_of(step)
    links = step.links if isinstance(step, Chain) else ()
    return [*step.hypotheses, *([] if claim is None else [claim]), *(link.term for link in links)]


def _lemmas(facts: Iterable[Fact]) -> Iterator[Lemma]:
    for fact in facts:
        if isinstance(fact, Method):
            yield from _lemmas(fact.facts)
        elif isinstance(fact, Function):
            yield fact.definition
        elif isinstance(fact, Everywhere):
            yield fact.lemma
        elif isinstance(fact, Lemma):
            yield fact


def _is_shown(step: Step) -> bool:
    """Its author gave it a title or a reason."""
    return bool(step.title or step.why or (isinstance(step, Chain) and any(link.why for link in step.links)))


def _defined_by(definition: Term) -> Symbol:
    head = (definition.args[1] if definition.op == "=>" else definition).args[0]
    symbol: Symbol = (head.args[0] if head.op == "at" else head).data
    return symbol


def _is_built_in(symbol: Symbol) -> bool:
    """Σ and ∀, and the recursions under them. No reader needs to be sent to their definitions."""
    return any(symbol is each or symbol.name == f"{each.name} of n terms" for each in (SUM, FOR_ALL))
