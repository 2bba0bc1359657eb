"""The folder of reports: which files it holds, whether they are current, and replacing them."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from ..claims.runner import Result
from ..claims.statement import STATUSES
from ..claims.suite import Suite, blaming
from ..exact.errors import InputError, quoted
from .catalogue import DEFINITIONS_PAGE, LEMMAS_PAGE, Catalogue, Standing, page_of
from .document import MARK, Figure, Page
from .files import remove_abandoned, write_files
from .formats.html import STYLE_SHEET, html, style_sheet
from .formats.latex import latex
from .formats.markdown import markdown
from .pages.definitions import definitions_page
from .pages.errata import errata_page, faults
from .pages.graph import GRAPH, Graph
from .pages.lemmas import lemma_pages
from .pages.overview import index_page
from .pages.statement import statement_page
from .plots.chart import drawn
from .stamps import restamped
from .summary import summary

_SUFFIXES = {"markdown": ".md", "html": ".html"}
_MARKED = (".md", ".html", ".tex", ".smt2", ".css")
_FOLDERS = ("statements/", f"{LEMMAS_PAGE}/")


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
        return (name for name, text in self.files.items() if _read(self.root / name) != text)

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
    whole, checked = len(results) == len(suite.statements), [result.statement for result in results]
    catalogue = Catalogue(suite, results, _stored_standings(root) if refresh else {})
    pages = [statement_page(result, catalogue, _command(root, suite)) for result in results]
    files = {
        name: text for result in results for tally in result.tallies for name, text in tally.files.items()
    }
    own = _own_pages(suite) if whole else []
    figures = [block for page in own for block in page.blocks if isinstance(block, Figure) and block.charts]
    names = [*files, *(page.name for page in own), *(figure.path for figure in figures)]
    if bad := [name for name in names if not _is_inside(root, name)]:
        raise InputError(f"the file {quoted(bad[0])} would lie outside the reports; give it a relative name")
    files |= {figure.path: _plot(root, figure) for figure in figures}
    ranked, lemmas, graph = (
        faults(results, catalogue),
        lemma_pages(results, catalogue),
        Graph(checked, catalogue),
    )
    has_errata = any(statement.errata for statement in checked)
    extras = [*[errata_page(ranked, catalogue)] * has_errata, *own, *definitions_page(results, catalogue)]
    front = [index_page(results, catalogue, ranked, graph, [*extras, *lemmas[:1]]), *extras]
    everything = [*front, *pages, *lemmas]
    linkable = {page.name for page in everything}
    if refresh:
        linkable |= set(map(page_of, suite.statements))
    else:
        files[GRAPH] = graph.svg()
        files["summary.json"] = json.dumps(summary(results, suite), indent=2) + "\n"
    suffixes = [_SUFFIXES[name] for name in formats if name in _SUFFIXES]
    for page in pages if refresh else everything:
        files |= {page.name + suffix: _written(root, page, suffix, linkable) for suffix in suffixes}
    if ".html" in suffixes:
        files[STYLE_SHEET] = style_sheet()
    if "latex" in formats or (not refresh and _is_ours(root / "appendix.tex")):
        files["appendix.tex"] = latex([page for page in everything if page.name != "figures"])
    patterns = [f"{folder}*{suffix}" for suffix in suffixes for folder in ("", *_FOLDERS)]
    return Folder(root, files, patterns, _listed_evidence(root)) if whole else Folder(root, files)


def _own_pages(suite: Suite) -> list[Page]:
    with blaming("PAGES"):
        pages = list(suite.pages())
        names = ["index", "errata", DEFINITIONS_PAGE, LEMMAS_PAGE, *(page.name for page in pages)]
    if len(set(names)) < len(names) or any(name.startswith(_FOLDERS) for name in names):
        raise InputError("a page in PAGES has the name of another page; rename it")
    return pages


def _plot(root: Path, figure: Figure) -> str:
    stored = _read(root / figure.path)
    return restamped(stored, repr(figure.charts), lambda: drawn(figure.charts, "svg").decode())


def _written(root: Path, page: Page, suffix: str, linkable: Collection[str]) -> str:
    if suffix == ".md":
        return markdown(page, linkable)
    shows = html(page, linkable, typeset=lambda latex, display: f"<{display}>{latex}")
    return restamped(_read(root / (page.name + suffix)), shows, partial(html, page, linkable))


def _stored_standings(root: Path) -> dict[str, Standing]:
    try:
        entries = json.loads(_read(root / "summary.json") or "")["statements"]
        return {
            e["id"]: Standing(e["status"], bool(e["assumptions"])) for e in entries if e["status"] in STATUSES
        }
    except (ValueError, TypeError, KeyError, RecursionError):  # damaged
        return {}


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


def _read(path: Path) -> str | None:
    """Git may have given the file Windows line ends, which reading undoes."""
    return path.read_text("utf-8", errors="replace") if path.is_file() else None


def _is_ours(path: Path) -> bool:
    return MARK in (_read(path) or "")[:200]
