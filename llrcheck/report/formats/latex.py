"""Pages as LaTeX to `\\input` into a paper. It needs amsmath and amssymb, and defines no macro."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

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

_TEXT = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]`"},  # or \item would read an option, and ?` would be a ligature
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "…": r"\dots{}", "ß": r"\ss{}",
    '"': "''", "–": "--", "—": "---", "’": "'", "‘": "`", "“": "``", "”": "''",
}  # fmt: skip
_SYMBOLS = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "≡": r"\equiv", "∝": r"\propto",
    "−": "-", "±": r"\pm", "·": r"\cdot", "×": r"\times", "∘": r"\circ", "√": r"\surd", "∑": r"\Sigma",
    "′": "{}'", "⁺": "{}^{+}", "⁻": "{}^{-}", "→": r"\to", "⇒": r"\Rightarrow", "∈": r"\in", "∉": r"\notin",
    "⌈": r"\lceil", "⌉": r"\rceil", "⌊": r"\lfloor", "⌋": r"\rfloor", "‖": r"\|", "∞": r"\infty",
    "½": r"\tfrac12", "¼": r"\tfrac14", "¾": r"\tfrac34", "ℓ": r"\ell", "ε": r"\varepsilon",
    "∗": "*", "⋅": r"\cdot", "⋯": r"\cdots", "÷": r"\div", "∏": r"\Pi", "∫": r"\int", "∂": r"\partial",
    "∀": r"\forall", "∃": r"\exists", "¬": r"\neg", "∧": r"\wedge", "∨": r"\vee", "⇔": r"\Leftrightarrow",
    "↦": r"\mapsto", "←": r"\leftarrow", "↔": r"\leftrightarrow", "∼": r"\sim", "≪": r"\ll", "≫": r"\gg",
    "⊂": r"\subset", "⊆": r"\subseteq", "∪": r"\cup", "∩": r"\cap", "∅": r"\emptyset", "⊕": r"\oplus",
    "⊗": r"\otimes", "⟨": r"\langle", "⟩": r"\rangle", "″": "{}''", "₊": "{}_{+}", "₋": "{}_{-}",
    "⁽": "{}^{(}", "⁾": "{}^{)}", "₍": "{}_{(}", "₎": "{}_{)}", "⅓": r"\tfrac13", "⅔": r"\tfrac23",
    "ℕ": r"\mathbb{N}", "ℤ": r"\mathbb{Z}", "ℝ": r"\mathbb{R}", "𝔼": r"\mathbb{E}", "ϵ": r"\epsilon",
    "µ": r"\mu", "⪯": r"\preceq", "⪰": r"\succeq", "∓": r"\mp", "†": r"\dagger", "§": r"\S",
    # Unicode has LaTeX's names for these, but for one spelling.
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυφχψω"},
    **{c: "\\" + unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    "λ": r"\lambda", "Λ": r"\Lambda",
}  # fmt: skip
# Each combining mark: as a text accent, and as a maths accent.
_ACCENTS = {
    "\u0300": ("`", "grave"), "\u0301": ("'", "acute"), "\u0302": ("^", "hat"), "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"), "\u0308": ('"', "ddot"), "\u030c": ("v", "check"),
}  # fmt: skip


def latex(pages: Sequence[Page]) -> str:
    """The first page is a section, and the others are its subsections. Figures are left out."""
    first, *others = pages
    parts = [
        f"% {MARK}\n% It needs the packages amsmath and amssymb.",
        rf"\section{{{_escaped(first.title)}}}",
    ]
    parts += [r"\begingroup\sloppy\parindent=0pt\parskip=0.5ex", _blocks(first.blocks)]
    for page in others:
        parts += [rf"\subsection{{{_escaped(page.title)}}}", _blocks(page.blocks)]
    return "\n\n".join([*parts, "\\par\\endgroup\n"])


def _blocks(blocks: Sequence[Block]) -> str:
    kept = (item for item, after in pairwise([*blocks, None]) if item and not _is_for_screens(item, after))
    return "\n\n".join(filter(None, map(_block, kept)))


def _is_for_screens(item: Block, after: Block | None) -> bool:
    """The heading of a figure, or a row of links."""
    if isinstance(item, Paragraph):
        return all(isinstance(part, Link) or part == " · " for part in inlines(item.text))
    return isinstance(item, Heading) and isinstance(after, Figure | Drawing)


def _block(item: Block) -> str:
    match item:
        case Heading(words):
            return rf"\subsubsection*{{{_escaped(words)}}}"
        case Paragraph(parts):
            return _text(parts)
        case Math(formula):  # inline maths may break across lines, and a display may not
            return rf"{{\raggedright\hangindent=3em\quad$\displaystyle {_formula(formula)}$\par}}"
        case Code():
            return rf"{{\raggedright {_inline(item)}\par}}"
        case Calculation(first, lines):
            rows = [("", first, ""), *((line.relation, line.term, line.reason) for line in lines)]
            return "\n".join(_link(*row) for row in rows)
        case Figure() | Drawing():
            return ""
        case Items(items, numbered):
            name = "enumerate" if numbered else "itemize"
            return "\n".join(
                [rf"\begin{{{name}}}", *(rf"\item {_blocks(b)}" for b in items), rf"\end{{{name}}}"]
            )
        case Table(head, rows):
            return _table([head, *rows])


def _link(relation: str, term: str, reason: Text) -> str:
    sign = rf"\makebox[2.5em][r]{{\({_formula(relation)}\;\)}}"
    why = rf"\quad{{\small ({_text(reason)})}}" if reason else ""
    return rf"{{\raggedright\hangindent=4em{sign}$\displaystyle {_formula(term)}${why}\par}}"


def _table(rows: Sequence[Sequence[Text]]) -> str:
    """Rows of boxes, which break across pages with no package."""
    cells = [[_text(cell) for cell in row] for row in rows]
    sizes = [min(max(map(len, column)), 50) + 10 for column in zip(*cells, strict=True)]
    widths = [rf"0.{96 * size // sum(sizes):02}\linewidth" for size in sizes]
    boxes = (
        (rf"\parbox[t]{{{w}}}{{\raggedright\strut {c}\strut}}" for w, c in zip(widths, row, strict=True))
        for row in cells
    )
    head, *body = (r"\hfill".join(row) + r"\par" for row in boxes)
    return "\n".join([r"{\small", head, r"\nobreak\hrule\nobreak", *body, "}"])


def _text(parts: Text) -> str:
    return "".join(map(_inline, inlines(parts)))


def _inline(part: Inline) -> str:
    match part:
        case Math(formula):
            return rf"\({_formula(formula)}\)"
        case Code(code):
            return rf"\texttt{{{_escaped(code).replace('-', '-{}')}}}"
        case Strong(words):
            return rf"\textbf{{{_escaped(words)}}}"
        case Anchor():
            return ""
    return _escaped(part if isinstance(part, str) else part.text)


def _formula(formula: str) -> str:
    require_known_commands(formula)
    formula = re.sub(r"\\([lg])t(?![A-Za-z])", lambda match: "<" if match[1] == "l" else ">", formula)
    # \text works both in maths and inside another \text.
    return re.sub(
        "[A-Za-z]?[\u0300-\u036f]+|[^\0-\x7f][\u0300-\u036f]*",
        lambda m: rf"\text{{{_escaped(m[0])}}}",
        formula,
    )


def _escaped(text: str) -> str:
    letters = re.findall(".[\u0300-\u036f]*", unicodedata.normalize("NFC", one_line(text)))
    return "".join(map(_letter, letters))


def _letter(letter: str) -> str:
    if letter in _TEXT or letter.isascii():
        return _TEXT.get(letter, letter)
    if letter in _SYMBOLS:
        return rf"\({_SYMBOLS[letter]}\)"
    base, *marks = list(unicodedata.normalize("NFKD", letter))
    if base.isascii() and base.isalnum() and not marks:
        place = {"<sub>": "_", "<super>": "^"}.get(unicodedata.decomposition(letter).partition(" ")[0])
        return rf"\({{}}{place}{{{base}}}\)" if place else base
    if len(marks) == 1 and marks[0] in _ACCENTS:
        if base in _SYMBOLS:
            return rf"\(\{_ACCENTS[marks[0]][1]}{{{_SYMBOLS[base]}}}\)"
        if base.isascii() and base.isalpha():
            return rf"\{_ACCENTS[marks[0]][0]}{{{base}}}"
    return "".join(f"(U+{ord(c):04X})" for c in letter)  # pdflatex may have no glyph for it
