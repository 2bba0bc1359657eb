"""Pages as GitHub's Markdown."""

import re
from collections.abc import Container, Sequence
from html import escape
from textwrap import indent

from ..document import (
    MARK,
    Anchor,
    Block,
    Calculation,
    Code,
    Drawing,
    Figure,
    Heading,
    Inline,
    Items,
    Link,
    Math,
    Page,
    Paragraph,
    Strong,
    Table,
    Text,
    inlines,
    one_line,
)
from .mathml import require_known_commands

_RESPELT = {
    "|": r"\vert ", r"\|": r"\Vert ", "<": r"\lt ", ">": r"\gt ", "`": "",
    r"\operatorname": r"\mathrm", r"\operatorname*": r"\mathrm",
}  # fmt: skip


def markdown(page: Page, linkable: Container[str] = ()) -> str:
    """A link to a page that is not `linkable` is left as its text."""

    def inline(part: Inline) -> str:
        match part:
            case Math(latex):
                return f"$`{_formula(latex)}`$"
            case Code(code):
                return _code(one_line(code))
            case Strong(words):
                return f"**{_escaped(words)}**"
            case Link(words, target) if target in linkable or not target:
                return f"[{_escaped(words)}]({page.address(part, '.md')})"
            case Anchor(name):
                return f'<a id="{escape(name)}"></a>'
        return _escaped(part if isinstance(part, str) else part.text)

    def text(parts: Text) -> str:
        written = ""
        for part in inlines(parts):  # GitHub sees no maths that follows a letter or a quotation mark
            touches = isinstance(part, Math) and written[-1:] not in " ("
            written += " " * touches + inline(part)
        return written

    def block(item: Block) -> str:
        match item:
            case Heading(words, level, anchor):
                return f"{'#' * level} {inline(Anchor(anchor)) if anchor else ''}{_escaped(words)}"
            case Calculation(first, steps):
                table: list[list[Text]] = [
                    [[Math(step.relation)], [_large(step.term)], step.reason] for step in steps
                ]
                return block(Table(["", "Calculation", "Reason"], [["", [_large(first)], ""], *table]))
            case Paragraph(parts):  # it must not open like a list or a rule
                return re.sub(r"^([0-9]*)([-+=.)])(?![0-9])", r"\1\\\2", text(parts).strip())
            case Math(latex):
                return f"```math\n{_formula(latex)}\n```"
            case Drawing(_, _, instead):
                return blocks(instead)
            case Code(code):
                return f"````text\n{one_line(code).replace('````', '```')}\n````"
            case Figure(path, description):
                return f"![{_escaped(description)}]({page.path_to(path)})"
            case Table(head, rows):
                lines = [map(text, head), ["---"] * len(head), *(map(text, row) for row in rows)]
                return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
            case Items(items, numbered):
                marks = [f"{k + 1}. " if numbered else "- " for k in range(len(items))]
                bodies = (
                    m + indent(blocks(_for_a_list(b)), " " * len(m)).lstrip()
                    for m, b in zip(marks, items, strict=True)
                )
                return ("\n\n" if any(len(body) > 1 for body in items) else "\n").join(bodies)

    def blocks(items: Sequence[Block]) -> str:
        return "\n\n".join(map(block, items))

    return f"<!-- {MARK} -->\n\n{blocks([Heading(page.title, 1), *page.blocks])}\n"


def _formula(latex: str) -> str:
    """With no bar, which would end a table's cell, and none of what GitHub reads as markup or forbids."""
    require_known_commands(latex)
    tokens = r"\\operatorname\*?|\\.|[|`<>]"
    return re.sub(tokens, lambda token: _RESPELT.get(token[0], token[0]), one_line(latex)).strip()


def _large(latex: str) -> Math:
    return Math(rf"\displaystyle {latex}")


def _for_a_list(blocks: Sequence[Block]) -> list[Block]:
    """GitHub does not render displayed maths in a list item, so there it is a paragraph of inline maths."""
    return [Paragraph([_large(item.latex)]) if isinstance(item, Math) else item for item in blocks]


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", escape(one_line(text), quote=False))


def _code(text: str) -> str:
    return _escaped(text) if re.search("[`|]", text) else f"`{text}`"
