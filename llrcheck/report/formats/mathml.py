"""LaTeX as MathML. Converting it is also how every format learns that a formula is sound."""

import re
from functools import cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from ...exact.errors import InputError, quoted

_OPENING, _CLOSING = set("([{⌊⌈"), set(")]}⌋⌉")
_FENCES = {*_OPENING, *_CLOSING, "|", "‖"}
_BEFORE_A_SIGN = {*_OPENING, *",=<>≤≥≠"}
_BREAKS = set("+−=<>≤≥≠⇒⇔⟺∧∨")
_PIECE = 12  # characters; shorter pieces would only add to the file
_OPERATORS = {":": ":", ";": ";", "*": "∗"}  # the converter gives these no room
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)")
_known_commands: set[str] = set()


def require_known_commands(latex: str) -> None:
    """GitHub would show an error in the formula's place, and pdflatex would stop."""
    if not _known_commands.issuperset(_COMMAND.findall(latex)):
        mathml(latex, "inline")


@cache
def mathml(latex: str, display: str) -> str:
    try:
        root = convert_to_element(latex, display=display)
    except Exception as error:  # the converter's errors share no narrower class
        raise InputError(f"the LaTeX {quoted(latex)} cannot be typeset; correct it") from error
    root.attrib = {"display": "block"} if display == "block" else {}
    for node in root.iter():
        if unknown := re.search(r"\\[A-Za-z]+", node.text or ""):
            raise InputError(
                f"the command {unknown[0]} in the LaTeX {quoted(latex)} is unknown; use a standard one"
            )
        # The converter's own serialiser unescapes all text, which would let markup through.
        node.text = node.text and re.sub("&#x([0-9A-Fa-f]{1,5});", lambda m: chr(int(m[1], 16)), node.text)
        node.attrib.pop("href", None)
        if node.tag == "mo" and node.text in _FENCES:
            # Only \left and \right stretch, and they stand at the ends of a row of their own.
            node.attrib = (
                {} if "fence" in node.attrib and node.get("stretchy") == "true" else {"stretchy": "false"}
            )
        if node.tag == "mo" and node.text in ("/", "|"):
            node.attrib |= {"lspace": "0", "rspace": "0"}
        if node.text in _OPERATORS and node.tag in ("mi", "mo"):
            node.tag, node.text = "mo", _OPERATORS[node.text]
        node.attrib.pop("columnalign", None)  # browsers ignore it, and the style sheet does its work
        if node.get("mathvariant") == "bold" and node.text == "1":  # browsers ignore the attribute
            node.text, node.attrib = "\N{MATHEMATICAL BOLD DIGIT ONE}", {}
    _known_commands.update(_COMMAND.findall(latex))
    _join_words(root)
    _drop_idle_rows(root)
    _tighten_signs(root)
    return "".join(tostring(piece, encoding="unicode", short_empty_elements=False) for piece in _pieces(root))


def _pieces(root: Element) -> list[Element]:
    """A browser breaks no formula across lines, so a long one is cut before its outermost operators."""
    pieces, depth = [Element("math", root.attrib)], 0
    for node in root:
        is_operator = node.tag == "mo" and node.text in _BREAKS and not node.attrib
        if is_operator and depth == 0 and len("".join(pieces[-1].itertext())) >= _PIECE:
            node.set("form", "infix")
            pieces.append(Element("math", root.attrib))
        bracket = node[0] if node.tag in ("msup", "msub", "msubsup") else node
        depth += (bracket.text in _OPENING) - (bracket.text in _CLOSING)
        pieces[-1].append(node)
    return pieces


def _join_words(root: Element) -> None:
    """The converter marks each letter of an upright word. As one name, it is upright without a mark."""
    for row in list(root.iter("mrow")):
        if len(row) > 1 and all(
            node.tag == "mi" and node.attrib == {"mathvariant": "normal"} for node in row
        ):
            row[0].text, row[0].attrib = "".join(row.itertext()), {}
            del row[1:]


def _drop_idle_rows(node: Element) -> None:
    """A row of one element, or a formula's outermost row, changes nothing but the size of the file."""
    for place, child in enumerate(node):
        _drop_idle_rows(child)
        if child.tag == "mrow" and len(child) == 1 and not child.attrib:
            node[place] = child[0]
    if node.tag in ("math", "mtd") and len(node) == 1 and node[0].tag == "mrow" and not node[0].attrib:
        node[:] = list(node[0])


def _tighten_signs(root: Element) -> None:
    """A browser spaces a minus as a subtraction unless it opens its row."""
    for row in root.iter():
        for before, sign in pairwise(row):
            if sign.text == "−" and before.tag == "mo" and before.text in _BEFORE_A_SIGN:
                sign.set("form", "prefix")
