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
from ..logic.kernel.terms import Operand, Sort, Term, all_of, substitute
from ..logic.latex import lookalike
from ..logic.tactics import Lemma
from .findings import Finding

Status = Literal["proved", "certified", "refuted", "cited", "undecided"]
STATUSES: tuple[Status, ...] = get_args(Status)
Instance = Mapping[Term, Any]

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9:._/-]{0,99}")

PACKAGE_PREFIX = "llrcheck_statements_"  # of the folders that `load` runs
DECLARED: dict[str, list[str]] = {}  # the ids made while each of their modules ran, so that none is lost


@dataclass(frozen=True)
class Computation:
    """A check by the library, where a formula cannot be evaluated. `run` yields a finding per instance."""

    method: str  # a sentence for the report: what is computed, and how
    run: Callable[..., Iterable[Finding]]
    false_variant: Mapping[str, Any] = field(default_factory=dict)  # arguments that make `run` refute


@dataclass(frozen=True)
class Erratum:
    """A fault in the source. A false statement or step is listed only if this run refutes it."""

    kind: Literal["false statement", "false step", "typo"]
    text: str
    repair: str = ""  # the id of the statement that takes its place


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

    # For what no formula can say, or can evaluate at scale.
    words: str = ""
    display: Sequence[str] = ()  # lines of LaTeX
    computations: Sequence[Computation] = ()
    cited: str = ""  # the source, for a statement that is not checked

    note: str = ""
    rests_on: Sequence[str] = ()  # ids; those that the proof uses are found without this
    errata: Sequence[Erratum] = ()

    def __post_init__(self) -> None:
        name = quoted(self.id)
        for many in ("hypotheses", "computations", "aliases", "display", "rests_on", "errata", "instances"):
            if isinstance(value := getattr(self, many), str | Term | Mapping):
                raise InputError(f"the {many} of {name} must be a list; put brackets around it")
            if not callable(value):  # a generator would be spent by its first use
                object.__setattr__(self, many, tuple(value))
        if not _ID.fullmatch(self.id):
            raise InputError(f"the id {name} is not valid; use up to 100 letters, digits and : . _ / -")
        if self.expected not in STATUSES[:-1]:
            raise InputError(f"{name} must expect one of {', '.join(STATUSES[:-1])}")
        if (self.conclusion is not None or bool(self.computations)) == bool(self.cited):
            raise InputError(f"{name} needs a conclusion or computations, or else a citation alone")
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
        if (module := _running_module()).startswith(PACKAGE_PREFIX):
            DECLARED.setdefault(module, []).append(self.id)

    @property
    def parent(self) -> str:
        """The id of the statement that this is a step of, or else its own."""
        return self.id.partition("/")[0]

    def false_variants(self) -> list[Statement]:
        """One statement for each of its checks, changed so that this check must refute it."""
        bare = replace(self, expected="refuted") if not self.cited else self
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


def _running_module() -> str:
    frame = sys._getframe()
    while frame.f_code.co_name != "<module>" and frame.f_back:
        frame = frame.f_back
    return str(frame.f_globals.get("__name__"))


def grid(axes: Mapping[Term, Iterable[Any]]) -> list[Instance]:
    """An instance for each way to choose one value on each axis."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
