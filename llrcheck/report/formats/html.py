"""Pages as HTML: maths is MathML, and nothing is loaded from the network."""

from collections.abc import Callable, Container, Sequence
from html import escape
from pathlib import Path

from ..document import (
    MARK,
    STATUS_COLOURS,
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
from .mathml import mathml

_STYLE = " ".join(Path(__file__).with_name("style.css").read_text("utf-8").split()) + "".join(
    f" .{status} {{ background: {colour}; }}" for status, colour in STATUS_COLOURS.items()
)
STYLE_SHEET = "style.css"


def style_sheet() -> str:
    return f"/* {MARK} */\n{_STYLE}\n"


def html(page: Page, linkable: Container[str] = (), typeset: Callable[[str, str], str] = mathml) -> str:
    """A link to a page that is not `linkable` is left as its text."""

    def inline(part: Inline) -> str:
        match part:
            case Math(latex):
                return typeset(latex, "inline")
            case Code(code):
                return f"<code>{_escaped(code)}</code>"
            case Strong(words, status):
                badge = f' class="status {status}"' if status else ""
                return f"<strong{badge}>{_escaped(words)}</strong>"
            case Link(words, target) if target in linkable or not target:
                return f'<a href="{escape(page.address(part, ".html"))}">{_escaped(words)}</a>'
            case Anchor(name):
                return f'<span id="{escape(name)}"></span>'
        return _escaped(part if isinstance(part, str) else part.text)

    def text(parts: Text) -> str:
        return "".join(map(inline, inlines(parts)))

    def row(cells: Sequence[Text], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    def link(relation: str, term: str, reason: Text) -> str:
        sign = inline(Math(relation)) if relation else ""
        why = f"<small>{text(reason)}</small>" if reason else ""
        return f"<div>{sign}</div><div>{block(Math(term))}{why}</div>\n"

    def block(item: Block) -> str:
        match item:
            case Heading(words, level, anchor):
                name = f' id="{escape(anchor)}"' if anchor else ""
                return f"<h{level}{name}>{_escaped(words)}</h{level}>"
            case Drawing(svg, caption):
                return f'<div class="wide">{svg}</div><p>{_escaped(caption)}</p>'
            case Calculation(first, lines):
                rows = [("", first, ""), *((line.relation, line.term, line.reason) for line in lines)]
                return '<div class="calculation">\n' + "".join(link(*row) for row in rows) + "</div>"
            case Paragraph(parts):
                return f"<p>{text(parts)}</p>"
            case Math(latex):
                return f'<div class="wide">{typeset(latex, "block")}</div>'
            case Code(code):
                return f"<pre>{_escaped(code)}</pre>"
            case Figure(path, description):
                return f'<img src="{escape(page.path_to(path))}" alt="{_escaped(description)}">'
            case Table(head, rows):
                body = "".join(row(cells, "td") for cells in rows)
                return f'<div class="wide"><table>\n{row(head, "th")}{body}</table></div>'
            case Items(items, numbered):
                tag = "ol" if numbered else "ul"
                return f"<{tag}>\n" + "".join(f"<li>{blocks(body)}</li>\n" for body in items) + f"</{tag}>"

    def blocks(items: Sequence[Block]) -> str:
        return "\n".join(map(block, items))

    home = page.name != "index" and "index" in linkable
    # A page at the top may be sent on alone. The many in folders share one style sheet.
    style = (
        f'<link rel="stylesheet" href="{page.path_to(STYLE_SHEET)}">'
        if "/" in page.name
        else f"<style>{_STYLE}</style>"
    )
    return f"""<!doctype html>
<!-- {MARK} -->
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{_escaped(page.title)}</title>
{style}
<main>
{f"<nav>{inline(Link('All statements', 'index'))}</nav>" if home else ""}
{blocks([Heading(page.title, 1), *page.blocks])}
</main>
</html>
"""


def _escaped(text: str) -> str:
    return escape(one_line(text))
