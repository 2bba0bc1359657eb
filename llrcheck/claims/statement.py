"""What a file of proofs declares. It may say which status it expects, and never which it has."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any, Literal, get_args

from ..exact.errors import InputError, quoted
from ..logic.kernel.evaluation import Shortcuts
from ..logic.kernel.terms import Operand, Sort, Term, all_of, implies, substitute, subterms
from ..logic.latex import lookalike
from ..logic.tactics import Lemma, assumption
from .findings import Finding
from .supplied import Quantity, Supplied

Status = Literal["proved", "certified", "refuted", "cited", "undecided"]
STATUSES: tuple[Status, ...] = get_args(Status)
Instance = Mapping[Term, Any]
Kind = Literal["false statement", "false step", "gap", "typo"]
Reach = Literal["result", "proof", "wording"]  # from the gravest down

_USUAL_REACH: dict[Kind, Reach] = {
    "false statement": "result",
    "false step": "proof",
    "gap": "proof",
    "typo": "wording",
}

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9:._/-]{0,99}")
_LISTS = ("hypotheses", "instances", "supplied", "computations", "aliases", "display", "rests_on", "errata")

PACKAGE_PREFIX = "llrcheck_statements_"  # of the folders that `load` runs
DECLARED: dict[str, list[str]] = {}  # the ids made while each of their modules ran, so that none is lost
STATED: dict[Term, Statement] = {}  # those that are assumed, by their formulas


@dataclass(frozen=True)
class Computation:
    """A check that makes its own comparisons: `run` yields a finding for each.

    Nothing ties it to the text that the report prints, and the report says so. Prefer `Supplied`.
    """

    method: str  # a sentence for the report: what is computed, and how
    run: Callable[..., Iterable[Finding]]
    false_variant: Mapping[str, Any] = field(default_factory=dict)  # arguments that make `run` refute


@dataclass(frozen=True)
class Erratum:
    """A fault in the source. A false statement or step is listed only if this run refutes it.

    A gap is a step that the source omits or does not justify, though nothing that it says is false.
    """

    kind: Kind
    text: str
    repair: str = ""  # the id of the statement that takes its place, or fills the gap
    affects: Reach | None = None  # what must change; by default, what is usual for its kind

    def __post_init__(self) -> None:
        if self.kind not in _USUAL_REACH:
            raise InputError(f"{quoted(self.kind)} is no kind of erratum; use {', '.join(_USUAL_REACH)}")
        object.__setattr__(self, "affects", self.affects or _USUAL_REACH[self.kind])
        if self.affects not in get_args(Reach):
            raise InputError(f"an erratum affects one of {', '.join(get_args(Reach))}; choose one")

    @property
    def needs_counterexample(self) -> bool:
        return self.kind.startswith("false")


@dataclass(frozen=True, kw_only=True, eq=False)
class Statement:
    """One claim. All text is plain text, apart from `display` and the values of `notation`."""

    id: str  # a step of `x` is `x/name`
    title: str
    expected: Status
    number: str = ""
    aliases: Sequence[str] = ()

    # The formula. It is printed, evaluated and proved as it stands here.
    hypotheses: Sequence[Term] = ()
    conclusion: Term | None = None
    proof: Lemma | None = None
    instances: Iterable[Instance] | Callable[[], Iterable[Instance]] = ()
    # Integers that run from low to high in every instance that does not fix them. Put the longest last.
    ranges: Mapping[Term, tuple[Operand, Operand]] = field(default_factory=dict)
    false_variant: Mapping[Term, Operand] = field(default_factory=dict)  # replacements that make it false
    notation: Mapping[Term, str] = field(default_factory=dict)  # LaTeX names for long subterms
    shortcuts: Shortcuts = field(default_factory=dict)  # exact values, to settle ties quickly
    supplied: Sequence[Supplied] = ()  # computations that give the values of functions in the formula

    # A claim that is typed apart from its check.
    display: Sequence[str] = ()  # lines of LaTeX
    computations: Sequence[Computation] = ()

    cited: str = ""  # the source, for a statement that is taken on trust; instances may still refute it
    words: str = ""  # what the letters stand for
    idea: str = ""  # of the proof, in a few sentences
    repair: str = ""  # what was changed, if this is not the statement that the source prints
    improves: str = ""  # what it gains, if it is stronger than the source's
    loose: str = ""  # which constants the instances do not pin down, and by how much
    note: str = ""
    rests_on: Sequence[str] = ()  # ids; those that the proof uses are found without this
    errata: Sequence[Erratum] = ()

    def __post_init__(self) -> None:
        name = quoted(self.id)
        for many in _LISTS:
            if isinstance(value := getattr(self, many), str | Term | Mapping | Supplied):
                raise InputError(f"the {many} of {name} must be a list; put brackets around it")
            if not callable(value):  # a generator would be spent by its first use
                object.__setattr__(self, many, tuple(value))
        if not _ID.fullmatch(self.id):
            raise InputError(f"the id {name} is not valid; use up to 100 letters, digits and : . _ / -")
        if self.expected not in STATUSES[:-1]:
            raise InputError(f"{name} must expect one of {', '.join(STATUSES[:-1])}")
        if self.conclusion is None and not (self.computations or self.cited):
            raise InputError(f"{name} needs a conclusion, computations or a citation")
        if self.cited and (self.proof or self.computations):
            raise InputError(f"{name} is cited, and has a proof or computations too; keep one of them")
        if self.conclusion is None and (self.proof or self.hypotheses or self.instances):
            raise InputError(f"{name} has a proof, hypotheses or instances; give it a conclusion too")
        for variable in self.ranges:
            if variable.op != "var" or variable.sort is not Sort.INT:
                raise InputError(
                    f"the range of {variable} in {name} needs an integer variable; list instances instead"
                )
        if self.conclusion is not None:
            formula = all_of(
                all_of(), *self.hypotheses, self.conclusion
            )  # this checks that each is a formula
            if (twice := lookalike(formula, self.notation)) is not None:
                raise InputError(f"{quoted(twice)} stands for two things in {name}; use one, or rename one")
            if self.proof and any(isinstance(part.data, Quantity) for part in subterms(formula)):
                raise InputError(f"{name} has a proof, which cannot use a quantity; define it as a function")
        if (module := _running_module()).startswith(PACKAGE_PREFIX):
            DECLARED.setdefault(module, []).append(self.id)

    @property
    def parent(self) -> str:
        """The id of the statement that this is a step of, or else its own."""
        return self.id.partition("/")[0]

    @property
    def formula(self) -> Term:
        """The hypotheses imply the conclusion."""
        assert self.conclusion is not None
        return implies(all_of(*self.hypotheses), self.conclusion) if self.hypotheses else self.conclusion

    @property
    def typed_apart(self) -> bool:
        """Whether its report prints a claim that is not the object that was checked."""
        return bool(self.display or self.computations)

    def false_variants(self) -> list[Statement]:
        """One statement for each of its checks, changed so that this check must refute it."""
        bare = replace(self, expected="refuted")
        variants = []
        if self.conclusion is not None and self.false_variant:
            *hypotheses, conclusion = (
                substitute(formula, self.false_variant) for formula in (*self.hypotheses, self.conclusion)
            )
            variants.append(
                replace(bare, hypotheses=hypotheses, conclusion=conclusion, proof=None, computations=())
            )
        for check in self.computations:
            if check.false_variant:
                changed = Computation(check.method, partial(check.run, **check.false_variant))
                no_formula: dict[str, Any] = {"hypotheses": (), "conclusion": None, "proof": None}
                variants.append(replace(bare, **no_formula, instances=(), computations=[changed]))
        return variants


def assumed(statement: Statement) -> Lemma:
    """The statement as an assumption, for a proof to cite. Its instances are checked wherever it is used."""
    if statement.conclusion is None:
        raise InputError(f"{quoted(statement.id)} has no formula to assume; give it a conclusion")
    STATED[statement.formula] = statement
    return assumption(statement.number or statement.title, statement.hypotheses, statement.conclusion)


def _running_module() -> str:
    frame = sys._getframe()
    while frame.f_code.co_name != "<module>" and frame.f_back:
        frame = frame.f_back
    return str(frame.f_globals.get("__name__"))


def grid(axes: Mapping[Term, Iterable[Any]]) -> list[Instance]:
    """An instance for each way to choose one value on each axis."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
