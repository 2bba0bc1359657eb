"""What GitHub asks of Markdown, checked on the parsed text."""

import re

from markdown_it import MarkdownIt


def parsed(text):
    return MarkdownIt().enable("table").parse(text)


def unrenderable(text):
    """Displayed maths in a list, maths that a table's bar cuts or that touches a word, and barred macros."""
    for token in parsed(text):
        if token.type == "fence" and token.info == "math" and token.level:
            yield f"displayed in a list: {token.content}"
        if token.type == "inline":
            rest = re.sub(r"(?<![^ (])\$`[^`]+`\$", "", token.content)
            if re.search(r"(?<!\\)\$", rest):
                yield f"broken: {token.content}"
    for formula in re.findall(r"\$`([^`]+)`\$|```math\n(.*)", text):
        if re.search(r"\||\\\\vert|\\operatorname|\\(?:def|newcommand)\b", "".join(formula)):
            yield f"barred: {formula}"


def dead_links(root):
    pages = {path.resolve(): path.read_text("utf-8") for path in root.rglob("*.md")}
    dead = []
    for path, text in pages.items():
        for name, anchor in re.findall(r"(?<!\\)\]\(([\w./-]*)(?:#([\w-]+))?\)", re.sub("`[^`]*`", "", text)):
            target = (path.parent / name).resolve() if name else path
            if not target.is_file() or (anchor and f'id="{anchor}"' not in pages[target]):
                dead.append((path.name, name, anchor))
    return dead
