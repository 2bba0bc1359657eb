"""Telling whether a file is current, when a library's version decides how it is spelt.

Matplotlib spells the plots and latex2mathml the formulas. Such a file ends in a comment with two digests:
one of what it shows, and one of its own text, so that an edit by hand is still seen.
"""

import re
from hashlib import sha256

_STAMP = re.compile(r"<!-- shows ([0-9a-f]{16}), spelt ([0-9a-f]{16}) -->\n\Z")


def stamped(text: str, shows: str) -> str:
    return f"{text}<!-- shows {_digest(shows)}, spelt {_digest(text)} -->\n"


def is_current(stored: str | None, fresh: str) -> bool:
    old, new = _STAMP.search(stored or ""), _STAMP.search(fresh)
    if stored and old and new:
        return old[1] == new[1] and old[2] == _digest(stored[: old.start()])
    return stored == fresh


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]
