"""Loading a folder of statements. Its files are Python, and loading runs them."""

import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from ..exact.errors import InputError, quoted
from ..logic.prover import hints
from .statement import DECLARED, PACKAGE_PREFIX, Statement

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the paper inside the package, and a checkout has it beside it.
_PAPER = _PACKAGE / "_paper" if (_PACKAGE / "_paper").is_dir() else _PACKAGE.parent / "proofs"
_serial = count()

HINTS = "hints.txt"
_MOST_HINT_BYTES = 1 << 24


@dataclass(frozen=True)
class Suite:
    """The statements of one folder.

    Its `__init__.py` may set `TITLE`, `ABOUT`, `ORDER` (a list of ids) and `PAGES` (a function).
    """

    title: str
    about: str
    folder: Path
    statements: tuple[Statement, ...]
    is_paper: bool = False  # the folder that `load` takes by default
    pages: Callable[[], Iterable[Any]] = list  # gives the folder's own pages, for a full run's reports

    def select(self, names: Iterable[str]) -> list[Statement]:
        """By id, number ("Claim 3.4" or "3.4") or alias."""
        known: dict[str, list[Statement]] = {}
        for s in self.statements:
            for name in dict.fromkeys(
                n.lower() for n in (s.number.rpartition(" ")[2], s.number, *s.aliases) if n
            ):
                known.setdefault(name, []).append(s)
        known |= {s.id.lower(): [s] for s in self.statements}
        chosen = []
        for name in names:
            if (key := " ".join(name.lower().split())) not in known:
                close = [known[match][0].id for match in get_close_matches(key[:200], known, n=1, cutoff=0)]
                raise InputError(f"no statement is called {quoted(name)}; the nearest id is {close[0]}")
            first, *others = known[key]
            if others:
                raise InputError(f"{quoted(name)} names both {first.id} and {others[0].id}; give an id")
            chosen.append(first)
        return [statement for statement in self.statements if statement in chosen]


def load(folder: str | Path | None = None) -> Suite:
    """Every `Statement` that a file in the folder binds to a name. By default, those of the paper."""
    root = _PAPER if folder is None else Path(folder)
    if not root.is_dir():
        raise InputError(f"{quoted(root)} is not a folder; name a folder of Python files of statements")
    if (root / HINTS).is_file():
        with suppress(OSError), (root / HINTS).open("rb") as file:  # without them, proofs only take longer
            hints.read(file.read(_MOST_HINT_BYTES).decode("ascii", "replace"))
    with _bytecode_unwritten():
        package = _package(root)
        modules = dict(_modules(root, package))
    found = {
        value: None
        for module in modules.values()
        for value in vars(module).values()
        if isinstance(value, Statement)
    }
    ids = {statement.id for statement in found}
    for path, module in modules.items():
        if lost := [name for name in DECLARED.pop(module.__name__, ()) if name not in ids]:
            raise InputError(
                f"{lost[0]} in {quoted(path)} would not be checked; bind it to a name of its own"
            )
    if not found:
        raise InputError(f"{quoted(root)} holds no statement; bind an llrcheck.claims.Statement to a name")
    _require_sound_ids(list(found))
    order = [*getattr(package, "ORDER", ()), *(statement.parent for statement in found)]
    statements = sorted(found, key=lambda s: (order.index(s.parent), s.id != s.parent))
    title, about = getattr(package, "TITLE", root.resolve().name), getattr(package, "ABOUT", "")
    place, pages = root.resolve(), getattr(package, "PAGES", list)
    return Suite(str(title), str(about), place, tuple(statements), place == _PAPER, pages)


def file_stem(statement_id: str) -> str:
    """The name of a statement's report, safe on every file system."""
    return re.sub(r"[:._]", "-", statement_id.lower()).replace("/", "--")


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """An error in the folder's own code is bad input, and is told in one line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if _is_outside(f.filename)]
        where = f" (line {frames[0].lineno} of {Path(frames[0].filename).name})" if frames else ""
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{place} failed{where}: {cause[:400]}; correct it and run again") from error


def _is_outside(filename: str) -> bool:
    path = Path(filename)
    ours = path.is_relative_to(_PACKAGE) and not path.is_relative_to(_PACKAGE / "_paper")
    return not (ours or filename.startswith("<") or path.is_relative_to(Path(traceback.__file__).parent))


@contextmanager
def _bytecode_unwritten() -> Iterator[None]:
    """Python takes cached bytecode for current after an edit of the same length within the same second."""
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


def _modules(root: Path, package: ModuleType) -> Iterator[tuple[Path, ModuleType]]:
    """Every file that is not hidden. To skip one that cannot be imported would be to pass it."""
    for path in _files(root):
        parts = path.relative_to(root).with_suffix("").parts
        if any("." in part for part in parts):
            raise InputError(f"{quoted(path)} cannot be imported; take the dots out of its name and folders")
        with blaming(str(path)):
            module = import_module(".".join([package.__name__, *parts]).removesuffix(".__init__"))
        if Path(module.__file__ or "").resolve() != path.resolve():
            raise InputError(f"{quoted(path)} is hidden by a module of the same name; rename one")
        yield path, module


def _files(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Unlike `rglob`, it follows links to folders, and fails on a folder that it cannot read."""
    if folder.resolve() not in above:
        for path in sorted(path for path in folder.iterdir() if not path.name.startswith(".")):
            if path.is_dir():
                yield from _files(path, (*above, folder.resolve()))
            elif path.suffix == ".py":
                yield path


def _package(root: Path) -> ModuleType:
    """Under a new name each time, so that its files may import one another and nothing is stale."""
    name, start = f"{PACKAGE_PREFIX}{next(_serial)}", root.resolve() / "__init__.py"
    spec = spec_from_file_location(name, start) if start.exists() else ModuleSpec(name, None)
    assert spec is not None
    spec.submodule_search_locations = [str(root.resolve())]
    sys.modules[name] = package = module_from_spec(spec)
    invalidate_caches()
    if start.exists() and spec.loader:
        with blaming(str(root / "__init__.py")):
            spec.loader.exec_module(package)
    return package


def _require_sound_ids(statements: list[Statement]) -> None:
    stems: dict[str, Statement] = {}
    for statement in statements:
        if (other := stems.setdefault(file_stem(statement.id), statement)) is not statement:
            raise InputError(f"the ids {other.id} and {statement.id} are too alike; rename one")
    ids = {statement.id for statement in statements}
    for statement in statements:
        for name in (
            *statement.rests_on,
            *(erratum.repair for erratum in statement.errata if erratum.repair),
        ):
            if name not in ids:
                raise InputError(f"{statement.id} refers to {quoted(name)}, which is no id here; correct it")
