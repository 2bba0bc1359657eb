"""The JSON form of every value that llrcheck prints."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from ..exact.balls import as_mpq
from ..exact.enclosure import Enclosure
from ..exact.exponent import Exponent

_LARGEST_SAFE_INTEGER = 2**53  # past this, readers that use doubles lose digits


def plain(value: Any) -> Any:
    """`value` in terms of what the json module can write."""
    if isinstance(value, Enclosure):
        return value.to_json()
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, Exponent) or (isinstance(value, int) and abs(value) > _LARGEST_SAFE_INTEGER):
        return str(value)
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value) if field.repr}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def fraction_text(value: Fraction) -> str:
    return str(as_mpq(value))  # Python's own str refuses more than 4,300 digits
