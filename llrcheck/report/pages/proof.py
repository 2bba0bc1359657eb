"""A checked proof as numbered steps. It is read off the theorem, so it shows what the kernel did."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...claims.statement import Statement
from ...claims.suite import file_stem
from ...logic.kernel.rules import Theorem
from ...logic.latex import Printer
from ...logic.tactics import reached
from ..document import Block, Inline, Items, Link, Strong, joined, say
from .formulas import conclusion, conditions


def link(statement: Statement, text: str = "") -> Link:
    return Link(text or statement.number or statement.id, f"statements/{file_stem(statement.id)}")


@dataclass(frozen=True)
class Proofs:
    """Which theorems are numbered statements, and so are cited and not repeated."""

    numbered: Mapping[Theorem, Statement]

    @staticmethod
    def of(statements: Iterable[Statement]) -> "Proofs":
        # A proof that has not been checked is part of no proof that has.
        return Proofs({s.proof.theorem: s for s in statements if s.number and s.proof and s.proof.checked})

    def cited(self, theorem: Theorem) -> list[Statement]:
        return [self.numbered[t] for t in reached(theorem, self.numbered.__contains__) if t in self.numbered]

    def steps(self, theorem: Theorem, statement: Statement, printer: Printer) -> Items:
        inside = [t for t in reached(theorem, self.numbered.__contains__) if t not in self.numbered]
        steps = [*(t for t in inside if t.rule == "solver" and t.title), theorem]
        numbers = {step: number for number, step in enumerate(steps, 1)}
        return Items([self._step(step, numbers, statement, printer) for step in steps], numbered=True)

    def _step(
        self, step: Theorem, numbers: Mapping[Theorem, int], statement: Statement, printer: Printer
    ) -> list[Block]:
        own = [h for h in step.hypotheses if h not in statement.hypotheses]
        suppose = [" Suppose ", *conditions(own, printer), "."] if own else []
        title = Strong(f"{step.title or 'The statement'}.")
        return [
            say(title, *suppose),
            *conclusion(step.conclusion, printer),
            say(*self._grounds(step, numbers)),
        ]

    def _grounds(self, step: Theorem, numbers: Mapping[Theorem, int]) -> list[Inline]:
        under = reached(step, lambda t: t in numbers or t in self.numbered)
        earlier = sorted(numbers[t] for t in under if t in numbers)
        defined = list(dict.fromkeys(t.title for t in under if t.rule == "definition"))
        grounds: list[Inline] = [link(self.numbered[t]) for t in under if t in self.numbered]
        if earlier:
            grounds.append(f"step{'s' * (len(earlier) > 1)} {', '.join(map(str, earlier))}")
        if defined:
            grounds.append(f"the definition{'s' * (len(defined) > 1)} of {', '.join(defined)}")
        grounds += [f"the axiom that {t.title}" for t in under if t.rule == "axiom"]
        grounds += [f"the assumption “{t.title}”" for t in under if t.rule == "assumption"]
        grounds += ["induction"] * any(t.rule == "induction" for t in [step, *under])
        return ["By ", *joined(grounds or ["arithmetic"], "; "), "."]
