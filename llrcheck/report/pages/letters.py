"""One meaning for each letter on a page."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from ...logic.kernel.terms import Term, subterms
from ...logic.latex import Printer


def page_printer(groups: Sequence[Sequence[Term]], notation: Mapping[Term, str]) -> Printer:
    """A printer for terms that are read in these groups, of which the first keeps its spelling.

    A variable is respelt if its letter also names a term, a function, a variable of another name or sort,
    or another variable of its own group. A name for a term is dropped if the first group needs its letter.
    """
    plain, parts = Printer(), [list(subterms(*group)) for group in groups]
    variables = [[term for term in group if term.op == "var"] for group in parts]
    first = {plain(name) for name in variables[0] if name not in notation} if groups else set()
    names = {term: name for term, name in notation.items() if name not in first}
    everything = [term for group in parts for term in group]
    reserved = {names[term] for term in everything if term in names}
    reserved |= {_head(term.data.latex) for term in everything if term.op == "apply"} - first
    company: dict[Term, set[Term]] = defaultdict(set)
    for group in variables:
        for name in group:
            company[name].update(group)

    letters: dict[Term, str] = {}
    holders: dict[str, list[Term]] = defaultdict(list)
    for name in (name for name in company if name not in names):
        letters[name] = next(
            letter
            for letter in _spellings(plain(name))
            if letter not in reserved
            and all(_is_same(name, other) and other not in company[name] for other in holders[letter])
        )
        holders[letters[name]].append(name)
    return Printer(names, letters)


def _is_same(one: Term, other: Term) -> bool:
    """Two files may each declare the integer i."""
    return (one.data.name, one.sort) == (other.data.name, other.sort)


def _head(latex: str) -> str:
    """The letter of a function that is written Z or R(x)."""
    return re.split(r"\(|\\left\(", latex)[0].strip()


def _spellings(letter: str) -> Iterator[str]:
    yield letter
    yield from (rf"\{accent}{{{letter}}}" for accent in ("tilde", "check"))
    yield from (f"{{{letter}}}^{{({number})}}" for number in count(3))
