"""Pages as HTML that stands alone: maths is MathML, and nothing is loaded from anywhere."""

import re
from collections.abc import Container, Sequence
from functools import cache
from html import escape
from pathlib import Path
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

from ...exact.errors import InputError, quoted
from ..document import (
    MARK,
    STATUS_COLOURS,
    Anchor,
    Block,
    Calculation,
    Code,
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

_STYLE = " ".join(Path(__file__).with_name("style.css").read_text("utf-8").split())
_FENCES = set("()[]|{}⌊⌋⌈⌉")


def html(page: Page, linkable: Container[str] = ()) -> str:
    """A link to a page that is not `linkable` is left as its text."""

    def inline(part: Inline) -> str:
        match part:
            case Math(latex):
                return _mathml(latex, "inline")
            case Code(code):
                return f"<code>{_escaped(code)}</code>"
            case Strong(words, status):
                badge = f' class="status" style="background: {STATUS_COLOURS[status]}"' if status else ""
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
                return f"<h{level}>{inline(Anchor(anchor)) if anchor else ''}{_escaped(words)}</h{level}>"
            case Calculation(first, lines):
                rows = [("", first, ""), *((line.relation, line.term, line.reason) for line in lines)]
                return '<div class="calculation">\n' + "".join(link(*row) for row in rows) + "</div>"
            case Paragraph(parts):
                return f"<p>{text(parts)}</p>"
            case Math(latex):
                return f'<div class="wide">{_mathml(latex, "block")}</div>'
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
    return f"""<!doctype html>
<!-- {MARK} -->
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{_escaped(page.title)}</title>
<style>{_STYLE}</style>
<main>
{f"<nav>{inline(Link('All statements', 'index'))}</nav>" if home else ""}
{blocks([Heading(page.title, 1), *page.blocks])}
</main>
</html>
"""


def _escaped(text: str) -> str:
    return escape(one_line(text))


@cache
def _mathml(latex: str, display: str) -> str:
    try:
        root = convert_to_element(latex, display=display)
    except Exception as error:  # the converter's errors share no narrower class
        raise InputError(f"the LaTeX {quoted(latex)} cannot be typeset; correct it") from error
    root.attrib = {"display": "block"} if display == "block" else {}
    for node in root.iter():
        # The converter's own serialiser unescapes all text, which would let markup through.
        node.text = node.text and re.sub("&#x([0-9A-Fa-f]{1,5});", lambda m: chr(int(m[1], 16)), node.text)
        node.attrib.pop("href", None)
        if node.tag == "mo" and node.text in _FENCES and "fence" not in node.attrib:
            node.set("stretchy", "false")  # only \left and \right stretch
        if node.tag == "mo" and node.text == "/":
            node.attrib |= {"lspace": "0", "rspace": "0"}
    return tostring(root, encoding="unicode", short_empty_elements=False)
