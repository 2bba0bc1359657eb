"""Which module a step or a symbol was written in. The reports group them by it."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from ..claims.statement import PACKAGE_PREFIX, Statement
from ..claims.suite import Suite
from ..logic import binders
from ..logic.kernel.terms import Symbol
from ..logic.tactics import Function, Lemma

_LIBRARY = binders.__name__.rpartition(".")[0] + "."


@dataclass(frozen=True)
class Origin:
    path: tuple[str, ...]  # its name, within the library or the folder of statements
    summary: str  # the first line of its docstring
    is_library: bool = False

    @property
    def group(self) -> str:
        """The name of its topmost folder or file, as a heading."""
        words = self.path[0].replace("_", " ")
        return f"The library: {words}" if self.is_library else words.title()

    @property
    def name(self) -> str:
        """Its place within its group, in words: `lemmas/claim_b_3.py` is "claim B.3"."""
        words = ", ".join(part for part in self.path[1:] if part != "lemmas")
        numbered = re.sub(r"(?<=_)([a-z]|[0-9]+)_(?=[0-9])", lambda match: f"{match[1].upper()}.", words)
        return numbered.replace("_", " ")


ELSEWHERE = Origin(("others",), "")


def origins(suite: Suite) -> dict[object, Origin]:
    """Of each statement, lemma and symbol that a module binds to a name.

    Python lists a module once it has run, so the one that made a thing comes before those that import it.
    """
    found: dict[object, Origin] = {}
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if name.startswith(PACKAGE_PREFIX) else None
        is_library = name.startswith(_LIBRARY)
        if not (is_library or (file and Path(file).is_relative_to(suite.folder))):
            continue
        path = tuple(name.split(".")[2 if is_library else 1 :]) or ELSEWHERE.path
        origin = Origin(path, (module.__doc__ or "").strip().partition("\n")[0], is_library)
        for value in vars(module).values():
            if isinstance(value, Function | Symbol | Lemma | Statement):
                found.setdefault(value.symbol if isinstance(value, Function) else value, origin)
    return found


def python_name(step: object, module: Origin) -> str:
    """How to import a lemma of the library, if it is public."""
    name = _LIBRARY + ".".join(module.path)
    for key, value in vars(sys.modules[name]).items() if module.is_library else ():
        if isinstance(value, Lemma) and key[0] != "_" and value.checked and step in (value, value.theorem):
            return f"{name}.{key}"
    return ""
