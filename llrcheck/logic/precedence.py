"""Where brackets belong in and around LaTeX that an author wrote. In doubt, they are put in."""

import re
from functools import cache

from .kernel.terms import Sort

IMPLIES, OR, AND, RELATION, SUM, PRODUCT, POWER, ATOM = range(8)

_SPACE = r"\\[,;:! ]|\\q?quad|\s"
_OPENS = r"\\left(?![a-z])(?:\\[a-zA-Z]+|\\?.)|\\(?:\{|langle|lfloor|lceil)"
_CLOSES = r"\\right(?![a-z])(?:\\[a-zA-Z]+|\\?.)|\\(?:\}|rangle|rfloor|rceil)"
_RELATION = r"[=<>]|\\(?:[lg][et]q?|neq?|in|notin|succ(?:eq)?|prec(?:eq)?)(?![a-zA-Z])"
_CONNECTIVE = r"\\(?:vee|wedge|lor|land|forall|exists|implies|iff|[A-Za-z]*arrow)"
_ATOM = r"(?:(?:\\[a-zA-Z]+\{*|[A-Za-z])(?:_.|['(\[])*|[0-9]+|[({\[](?:_.|['\[])*)"


@cache
def binding(text: str, sort: Sort) -> int:
    """How tightly the text holds together: the level of its loosest operator outside all brackets."""
    outside, depth = "", 0
    for character in re.sub(r"\|[^|]*\|", "()", _plain(text)):
        outside += character if depth == 0 else ""
        depth += (character in "([{") - (character in ")]}")
    if re.search(_CONNECTIVE, outside):
        return IMPLIES
    if re.search(_RELATION, outside):
        return RELATION
    if re.search(r"[+-]|\\(?:bmod|pm)", outside):
        return SUM
    if re.fullmatch(_ATOM, outside) and not outside.startswith(r"\frac"):
        return ATOM
    if re.fullmatch(rf"{_ATOM}(?:\^.|!)*(?:_.|[(\[])*", outside):
        return ATOM if sort in (Sort.INTS, Sort.REALS) else POWER
    return PRODUCT


@cache
def needed_between(before: str, after: str) -> int:
    """The level that an argument must have to stand between these two texts without brackets."""
    before, after = _plain(before), _plain(after)
    if re.search(r"(?<![\^_}\]a-zA-Z])\{$", before) and after.startswith("}"):  # braces that do not show
        before, after = before[:-1], after[1:]
    if re.match(r"[\^_!'(\[]", after) or before.endswith("/"):
        return ATOM
    left = IMPLIES if re.search(r"(?:^|[(\[{,;:])$", before) else PRODUCT
    right = IMPLIES if re.match(r"$|[)\]},;:]", after) else PRODUCT
    if re.search(rf"(?:\+|{_RELATION}) ?$", before):
        left = SUM
    if re.match(rf"[+-]|{_RELATION}", after):
        right = SUM
    return max(left, right)


def _plain(text: str) -> str:
    """With round brackets for the fancy ones, and no spaces but the one that ends a command."""
    text = re.sub(_CLOSES, ")", re.sub(_OPENS, "(", text))
    text = re.sub(r"\^[+*-]", "'", text)  # a mark on a name, and no operator
    return re.sub(rf"(\\[a-zA-Z]+ (?=[a-zA-Z]))|{_SPACE}", lambda match: match[1] or "", text)
