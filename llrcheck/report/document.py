"""A page, apart from its format. Every `str` in it is plain text, which each format escapes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from posixpath import dirname, relpath
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from .plots.chart import Chart

MARK = "Written by llrcheck. Changes here are lost when it runs again."
STATUS_COLOURS = {
    "proved": "#17713a",
    "certified": "#1260b8",
    "refuted": "#b3261e",
    "cited": "#5f6672",
    "undecided": "#8a5a00",
}


@dataclass(frozen=True)
class Math:
    """LaTeX: inline within a `Text`, and displayed as a block of its own."""

    latex: str


@dataclass(frozen=True)
class Code:
    """Inline within a `Text`, and displayed as a block of its own."""

    text: str


@dataclass(frozen=True)
class Strong:
    text: str
    status: str = ""  # colours it, where a format has colours


@dataclass(frozen=True)
class Link:
    text: str
    page: str  # the `name` of a page; if empty, the page that the link is on
    anchor: str = ""


@dataclass(frozen=True)
class Anchor:
    """A place that a link can lead to. Its name is unique on its page; `slug` makes one."""

    name: str


Inline: TypeAlias = str | Math | Code | Strong | Link | Anchor
Text: TypeAlias = Sequence[Inline]  # a bare str is a Text too


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Items:
    items: Sequence[Sequence["Block"]]
    numbered: bool = False


@dataclass(frozen=True)
class Table:
    head: Sequence[Text]
    rows: Sequence[Sequence[Text]]


@dataclass(frozen=True)
class Figure:
    path: str  # from the root of the reports
    description: str
    charts: Sequence["Chart"] = ()  # to draw there, as SVG; none if something else writes the file


@dataclass(frozen=True)
class Drawing:
    """SVG with links in it, for HTML. Markdown shows other blocks instead, and LaTeX nothing."""

    svg: str
    caption: str
    instead: Sequence["Block"]


@dataclass(frozen=True)
class Line:
    """One link of a calculation. The relation and the term are LaTeX."""

    relation: str
    term: str
    reason: Text = ""


@dataclass(frozen=True)
class Calculation:
    """A term, and below it each next term with its relation and its reason."""

    first: str
    lines: Sequence[Line]


Block: TypeAlias = Heading | Paragraph | Items | Table | Figure | Drawing | Calculation | Math | Code


@dataclass(frozen=True)
class Page:
    name: str  # its path from the root of the reports, without a suffix
    title: str
    blocks: Sequence[Block]

    def path_to(self, target: str) -> str:
        return relpath(f"/{target}", f"/{dirname(self.name)}")

    def address(self, link: Link, suffix: str) -> str:
        path = self.path_to(link.page + suffix) if link.page else ""
        return f"{path}#{link.anchor}" if link.anchor else path


def slug(text: str) -> str:
    """A name for an anchor. GitHub puts anchors in lower case, so this does too."""
    return re.sub("[^a-z0-9]+", "-", text.lower()).strip("-") or "x"


def say(*parts: Inline) -> Paragraph:
    return Paragraph(parts)


def bullets(lines: Iterable[Text]) -> Items:
    return Items([[Paragraph(line)] for line in lines])


def inlines(text: Text) -> Sequence[Inline]:
    return [text] if isinstance(text, str) else text


def joined(parts: Iterable[Inline], separator: str = ", ") -> list[Inline]:
    return [piece for part in parts for piece in (separator, part)][1:]


def phrases(parts: Iterable[Sequence[Inline]], separator: str = ", ") -> list[Inline]:
    return [piece for part in parts for piece in (separator, *part)][1:]


def sentence(words: str) -> str:
    """With a full stop, and a capital unless it opens with a letter of the mathematics."""
    words = words.strip()
    is_word = re.match("(?!exp|ln|mod|min|max)[a-z]{2,}[ ,:]|a [a-z]{3}", words)
    return (words[0].upper() + words[1:] if is_word else words) + "." * (words[-1:] not in ".?!")


def one_line(text: str) -> str:
    """Control characters are shown and not obeyed."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else repr(c)[1:-1] for c in text)
