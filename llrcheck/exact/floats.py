"""The decimals that many floats print as, found for all at once, since `repr` would take most of a run.

orjson prints the same shortest decimal as `repr`, about ten times as fast. From its text on, all is integers.
"""

from collections.abc import Sequence

import numpy as np
import orjson
from numpy.typing import NDArray

_BLOCK = 4096  # so that the working arrays stay in the cache
_FIELDS = bytes.maketrans(b"e", b",")


def printed_decimals(values: Sequence[float]) -> tuple[list[int], int]:
    """(digits, places) such that each finite float prints as exactly digits[i] / 10^places."""
    blocks = [_decimals(values[start : start + _BLOCK]) for start in range(0, len(values), _BLOCK)]
    most = max(0, *(int(places.max()) for _, places in blocks))
    least = min(int(places.min()) for _, places in blocks)
    scales = np.array([10**k for k in range(most - least + 1)], dtype=object)
    scaled: list[int] = []
    for digits, places in blocks:
        scaled += (digits.astype(object) * scales[most - places]).tolist()
    return scaled, most


def _decimals(values: Sequence[float]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The digits of each float, at most 18 of them, and its own number of places."""
    text = orjson.dumps(np.array(values, dtype=np.float64), option=orjson.OPT_SERIALIZE_NUMPY)
    # [0.25,1.5e-7] has the fields 025, 15 and -7. Each ends at a comma, an e or the bracket.
    fields = np.fromstring(text.translate(_FIELDS, b"[.]"), dtype=np.int64, sep=",")
    letters = np.frombuffer(text, dtype=np.uint8)
    ends = np.flatnonzero((letters == ord(",")) | (letters == ord("e")) | (letters == ord("]")))
    points = np.flatnonzero(letters == ord("."))
    pointed, exponents = np.searchsorted(ends, points), np.flatnonzero(letters[ends] == ord("e")) + 1
    places = np.zeros_like(fields)
    places[pointed] = ends[pointed] - points - 1
    places[exponents - 1] -= fields[exponents]
    return np.delete(fields, exponents), np.delete(places, exponents)
