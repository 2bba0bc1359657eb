"""Telling whether a file is current, when a library's version decides how it is spelt.

Matplotlib spells the plots and latex2mathml the formulas. Such a file ends in a comment with two digests:
one of what it shows, and one of its own text, so that an edit by hand is still seen.
"""

import re
from collections.abc import Callable
from hashlib import sha256

_STAMP = re.compile(r"<!-- shows ([0-9a-f]{16}), spelt ([0-9a-f]{16}) -->\n\Z")


def restamped(stored: str | None, shows: str, spell: Callable[[], str]) -> str:
    """The stored text if it is current, since spelling is slow, and else a fresh one."""
    stamp = _STAMP.search(stored or "")
    if stored and stamp and stamp.groups() == (_digest(shows), _digest(stored[: stamp.start()])):
        return stored
    text = spell()
    return f"{text}<!-- shows {_digest(shows)}, spelt {_digest(text)} -->\n"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]
