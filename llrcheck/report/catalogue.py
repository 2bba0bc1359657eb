"""Where each statement, step and symbol is found, and how a statement is named wherever it appears."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256

from ..claims.runner import Result
from ..claims.statement import Erratum, Statement
from ..claims.suite import Suite, file_stem
from ..logic.kernel.evaluation import DEFINITIONS
from ..logic.kernel.terms import Symbol
from .document import Inline, Link, Strong, slug
from .origins import Origin, origins
from .outline import Home, Node, Outline, claim_of, root_of

DEFINITIONS_PAGE, LEMMAS_PAGE = "definitions", "lemmas"


@dataclass(frozen=True)
class Standing:
    status: str
    has_assumptions: bool = False


class Catalogue:
    def __init__(self, suite: Suite, results: Sequence[Result], earlier: Mapping[str, Standing]) -> None:
        """`earlier` is what the folder's other pages say, when only some are written again."""
        self.suite, self.origins = suite, origins(suite)
        self.by_id = {statement.id: statement for statement in suite.statements}
        self._standings = {
            **earlier,
            **{r.statement.id: Standing(r.status, bool(r.assumptions)) for r in results},
        }
        self.outline = Outline([s for s in suite.statements if self.status(s) == "proved"], self.origins)
        # A number such as "3" alone would be found in every sentence.
        self._numbered = {s.number.lower(): s for s in suite.statements if re.match(r"[^\W\d].* ", s.number)}
        names = "|".join(map(re.escape, sorted(self._numbered, key=len, reverse=True))) or "(?!)"
        self._number = re.compile(rf"\b({names})(?!\.?\w)", re.IGNORECASE)

    def status(self, statement: Statement) -> str:
        """Empty if it was not checked."""
        return self._standings.get(statement.id, Standing("")).status

    def family(self, statement: Statement) -> list[Statement]:
        return [s for s in self.suite.statements if s.parent == statement.id != s.id]

    def errata(self, statement: Statement) -> list[Erratum]:
        """Nothing is called false without a counterexample."""
        refuted = self.status(statement) == "refuted"
        return [erratum for erratum in statement.errata if refuted or not erratum.needs_counterexample]

    def grounds(self, statement: Statement) -> list[Statement]:
        """Those that its proof cites, and those that it says it rests on."""
        proved = statement.proof and statement.proof.checked and self.status(statement) == "proved"
        used = self.outline.reached([root_of(statement)], lambda _: True) if proved else []
        return [
            s for s in self.suite.statements if s in used or s.id in statement.rests_on if s is not statement
        ]

    def marks(self, statement: Statement) -> list[str]:
        """What a reader must know beside its status."""
        status = self.status(statement)
        kinds = {e.kind for s in (statement, *self.family(statement)) for e in self.errata(s)}
        marks = {
            "under assumptions": bool(status) and self._standings[statement.id].has_assumptions,
            "as repaired": bool(statement.repair),
            "improved": bool(statement.improves),
            "loose check": bool(statement.loose) and status == "certified",
            "partly false in the source": "false statement" in kinds and status != "refuted",
            "false step in the source": "false step" in kinds and status != "refuted",
            "gap in the source": "gap" in kinds and status != "refuted",
        }
        return [mark for mark, applies in marks.items() if applies]

    def qualifiers(self, statement: Statement) -> list[str]:
        """The marks that change what its status asserts."""
        return [mark for mark in self.marks(statement) if mark in ("under assumptions", "as repaired")]

    def standing(self, statement: Statement) -> list[Inline]:
        if not (status := self.status(statement)):
            return [
                "not checked in this run" + ", but expected to be false" * (statement.expected == "refuted")
            ]
        return [Strong(status, status), *(f", {mark}" for mark in self.marks(statement))]

    def mention(self, statement: Statement, text: str = "") -> list[Inline]:
        return [link(statement, text), " (", *self.standing(statement), ")"]

    def citation(self, statement: Statement, text: str = "") -> list[Inline]:
        """Its status is left out only if it is proved as it stands."""
        is_plain = self.status(statement) == "proved" and not self.qualifiers(statement)
        return [link(statement, text)] if is_plain else self.mention(statement, text)

    def prose(self, text: str, *, on: Home | None = None) -> list[Inline]:
        """An author's words, in which the first mention of another statement's number is a citation."""
        parts: list[Inline] = []
        known = [on]
        for piece in self._number.split(text):
            statement = self._numbered.get(piece.lower())
            parts += self.citation(statement, piece) if statement and statement not in known else [piece]
            known.append(statement)
        return parts

    def heading(self, statement: Statement) -> str:
        """A title asserts, so that of a statement that may be false says so first."""
        warning = {"refuted": "False: ", "undecided": "Undecided: "}.get(self.status(statement), "")
        if not self.status(statement) and statement.expected == "refuted":
            warning = "Expected to be false: "
        if not statement.number:
            return warning + statement.title
        return f"{statement.number}{f' ({warning[:-2].lower()})' if warning else ''}: {statement.title}"


def page_of(home: Home) -> str:
    if isinstance(home, Origin):
        return f"{LEMMAS_PAGE}/{'library--' * home.is_library}{'--'.join(map(slug, home.path))}"
    return f"statements/{file_stem(home.id)}"


def link(statement: Statement, text: str = "") -> Link:
    """Use `Catalogue.mention`, unless the status stands beside it."""
    return Link(text or statement.number or statement.title or statement.id, page_of(statement))


def step_anchor(node: Node) -> str:
    return "s" + _digest(node.title, node.hypotheses, claim_of(node))


@cache
def symbol_link(symbol: Symbol) -> Link:
    body = DEFINITIONS[symbol].body if symbol in DEFINITIONS else None
    anchor = f"{slug(symbol.name)}-{_digest(symbol.name, symbol.latex, symbol.parameters, body)[:4]}"
    return Link(symbol.name, DEFINITIONS_PAGE, anchor)


def _digest(*parts: object) -> str:
    """An anchor comes from what it marks, so that a page can lead to it without knowing its neighbours."""
    return sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:7]
