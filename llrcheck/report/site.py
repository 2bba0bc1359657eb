"""The folder of reports: which files it holds, whether they are current, and replacing them."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..claims.runner import Result
from ..claims.suite import Suite, blaming
from ..exact.errors import InputError, quoted
from ..logic.kernel.terms import Term
from ..logic.tactics import reached
from .document import MARK, Figure, Page
from .files import remove_abandoned, write_files
from .formats.html import html
from .formats.latex import latex
from .formats.markdown import markdown
from .pages.errata import errata_page
from .pages.formulas import definitions_page
from .pages.graph import GRAPH, graph_svg
from .pages.overview import index_page
from .pages.proof import Proofs, link
from .pages.statement import rests_on, statement_page
from .plots.chart import drawn
from .stamps import is_current, stamped
from .summary import summary

_SUFFIXES = {"markdown": ".md", "html": ".html"}
_MARKED = (".md", ".html", ".tex", ".smt2")


@dataclass(frozen=True)
class Folder:
    """The files that a folder should hold, and the patterns under which no other file of ours belongs."""

    root: Path
    files: Mapping[str, str]
    patterns: Sequence[str] = ()
    earlier: Sequence[str] = ()  # files that an earlier run wrote, and that carry no mark

    def stale(self) -> list[str]:
        differ = list(self._changed())
        return differ + [path.relative_to(self.root).as_posix() for path in self._leftovers()]

    def write(self) -> None:
        for path in (self.root / name for name in self.files):
            if path.suffix in _MARKED and _read(path) and not _is_ours(path):
                raise InputError(
                    f"{quoted(path)} was not written by llrcheck; move it, or choose another folder"
                )
        changed = {self.root / name: self.files[name] for name in self._changed()}
        remove_abandoned({(self.root / name).parent for name in self.files})
        write_files(changed, remove=list(self._leftovers()))

    def _changed(self) -> Iterator[str]:
        return (name for name, text in self.files.items() if not is_current(_read(self.root / name), text))

    def _leftovers(self) -> Iterator[Path]:
        for pattern in self.patterns:
            for path in sorted(self.root.glob(pattern)):
                if path.relative_to(self.root).as_posix() not in self.files and _is_ours(path):
                    yield path
        yield from (self.root / n for n in self.earlier if n not in self.files and (self.root / n).is_file())


def holds_all(root: Path, suite: Suite) -> bool:
    """Whether the folder has a full run's reports. It must not be the home of other statements."""
    if root.exists() and not root.is_dir():
        raise InputError(f"{quoted(root)} is not a folder; name a folder with --out")
    if not (text := _read(root / "summary.json")):
        return False
    try:
        stored = json.loads(text)
        title, complete = stored["title"], stored["complete"]
    except (ValueError, TypeError, KeyError, RecursionError):
        if any(_is_ours(root / f"index{suffix}") for suffix in _SUFFIXES.values()):
            return False  # damaged, as by a merge; it is written again
        title, complete = None, False
    if title != suite.title:
        raise InputError(
            f"{quoted(root)} holds another summary.json; move it, or choose another folder with --out"
        )
    return complete is True


def reports(
    root: Path, results: Sequence[Result], suite: Suite, formats: Collection[str], *, refresh: bool
) -> Folder:
    """With `refresh`, only the pages of these results, to go among the reports of a full run."""
    proofs, whole = Proofs.of(suite.statements), len(results) == len(suite.statements)
    pages = [statement_page(result, suite, proofs, _command(root, suite)) for result in results]
    files = {
        name: text for result in results for tally in result.tallies for name, text in tally.files.items()
    }
    extras = [errata_page(results, suite)] if any(result.statement.errata for result in results) else []
    if whole:
        own = _own_pages(suite)
        extras, files = [*extras, *own], files | dict(_plots(own))
    if bad := [name for name in [*files, *(page.name for page in extras)] if not _is_inside(root, name)]:
        raise InputError(f"the file {quoted(bad[0])} would lie outside the reports; give it a relative name")
    if formulas := list(_formulas(results)):
        extras.append(definitions_page(formulas))
    front = [index_page(results, suite, extras), *extras]
    if refresh:
        linkable = {"index", "definitions", *(link(statement).page for statement in suite.statements)}
    else:
        linkable = {page.name for page in (*front, *pages)}
        main = [result for result in results if result.statement.parent == result.statement.id]
        edges = {r.statement.id: _grounds(r, suite, proofs) for r in main}
        files[GRAPH] = graph_svg(main, edges)
        files["summary.json"] = json.dumps(summary(results, suite), indent=2) + "\n"
    suffixes = [_SUFFIXES[name] for name in formats if name in _SUFFIXES]
    for page in pages if refresh else [*front, *pages]:
        files |= {
            page.name + s: (markdown if s == ".md" else _stamped_html)(page, linkable) for s in suffixes
        }
    if "latex" in formats or (not refresh and _is_ours(root / "appendix.tex")):
        files["appendix.tex"] = latex([page for page in (*front, *pages) if page.name != "figures"])
    patterns = [f"{folder}*{suffix}" for suffix in suffixes for folder in ("", "statements/")]
    return Folder(root, files, patterns, _listed_evidence(root)) if whole else Folder(root, files)


def _own_pages(suite: Suite) -> list[Page]:
    with blaming("PAGES"):
        pages = list(suite.pages())
        names = ["index", "errata", "definitions", *(page.name for page in pages)]
    if len(set(names)) < len(names) or any(name.startswith("statements/") for name in names):
        raise InputError("a page in PAGES has the name of another page; rename it")
    return pages


def _plots(pages: Sequence[Page]) -> Iterator[tuple[str, str]]:
    for block in (block for page in pages for block in page.blocks):
        if isinstance(block, Figure) and block.charts:
            yield block.path, stamped(drawn(block.charts, "svg").decode(), repr(block.charts))


def _stamped_html(page: Page, linkable: Collection[str]) -> str:
    text = html(page, linkable)
    return stamped(text, re.sub("<math.*?</math>", "", text, flags=re.S) + markdown(page, linkable))


def _listed_evidence(root: Path) -> list[str]:
    try:
        stored = json.loads(_read(root / "summary.json") or "")
        return [name for entry in stored["statements"] for name in entry["files"] if _is_inside(root, name)]
    except (ValueError, TypeError, KeyError, RecursionError):  # absent or damaged
        return []


def _is_inside(root: Path, name: str) -> bool:
    path = PurePosixPath(name)
    plain = not path.is_absolute() and ".." not in path.parts
    return plain and (root / name).resolve().is_relative_to(root.resolve())


def _command(root: Path, suite: Suite) -> list[str]:
    """As typed in the folder that holds the reports. It names no path that is peculiar to one machine."""
    home = root.resolve().parent
    folder = suite.folder.relative_to(home) if suite.folder.is_relative_to(home) else Path(suite.folder.name)
    return ["llrcheck", "verify", *([] if suite.is_paper else [folder.as_posix()])]


def _grounds(result: Result, suite: Suite, proofs: Proofs) -> list[str]:
    parents = dict.fromkeys(statement.parent for statement in rests_on(result, suite, proofs))
    return [parent for parent in parents if parent != result.statement.id]


def _formulas(results: Sequence[Result]) -> Iterator[Term]:
    for statement in (result.statement for result in results):
        yield from () if statement.conclusion is None else (*statement.hypotheses, statement.conclusion)
    for theorem in filter(None, (result.theorem for result in results)):
        yield from (step.formula for step in reached(theorem) if step.title)


def _read(path: Path) -> str | None:
    """Git may have given the file Windows line ends, which reading undoes."""
    return path.read_text("utf-8", errors="replace") if path.is_file() else None


def _is_ours(path: Path) -> bool:
    return MARK in (_read(path) or "")[:200]
