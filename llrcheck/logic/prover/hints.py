"""What the search of `products.py` chose at each step, so that a later run need not search again.

A hint only picks among theorems, and the kernel checks the step anew. So one that is stale or damaged costs
time, and can change no status. In a file, each is a line: the step's key, then the numbers of its picks,
or `-` if the search found none.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

from ..kernel.terms import Term

Picks = tuple[int, ...] | None

KNOWN: dict[str, Picks] = {}
USED: dict[str, Picks] = {}  # by the steps that this process has tried

_LINE = re.compile(r"^([0-9a-f]{12})( -|(?: [0-9]{1,6})*)\r?$", re.MULTILINE)


def key(terms: Iterable[Term]) -> str:
    return blake2b(b"".join(map(_digest, terms)), digest_size=6).hexdigest()


def read(text: str) -> None:
    """Lines that are no hint are passed over."""
    for name, picks in _LINE.findall(text):
        KNOWN[name] = None if picks == " -" else tuple(map(int, picks.split()))


def written() -> str:
    lines = (
        " ".join([name, *(["-"] if picks is None else map(str, picks))])
        for name, picks in sorted(USED.items())
    )
    return "\n".join(
        ["# Written by llrcheck verify --save-hints. It saves time, and is not trusted.", *lines, ""]
    )


@lru_cache(maxsize=1 << 16)
def _digest(term: Term) -> bytes:
    """The same in every run, unlike `hash`."""
    head = f"{term.op} {term.sort.value} {getattr(term.data, 'name', term.data)}"
    return blake2b(
        b"".join([head.encode(errors="replace"), *map(_digest, term.args)]), digest_size=8
    ).digest()
