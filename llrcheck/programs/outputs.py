"""An output as a shape and its whole numbers. Shapes keep types apart, so False is not 0."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from ..exact.literals import MAX_DIGITS
from .noisy import Noisy
from .values import SCALARS, FrozenDict, FrozenList, Refusal, not_plain

Shape: TypeAlias = Any

NUMBER = "number"  # the shape of one whole number

_TOO_LONG = 10**MAX_DIGITS
_SEQUENCES: dict[type, str] = {tuple: "tuple", list: "list", FrozenList: "list"}


def shape_of(value: Any, numbers: list[Any]) -> Shape:
    """Its whole numbers are appended to `numbers`."""
    kind = type(value)
    if kind is bool or value is None:
        return value
    if kind is int or kind is Noisy:
        numbers.append(_short(value))
        return NUMBER
    if kind in _SEQUENCES:
        return _SEQUENCES[kind], *[shape_of(item, numbers) for item in value]
    if kind in SCALARS:
        return "scalar", _short(value)
    if kind is dict or kind is FrozenDict:
        return "dict", *[shape_of(item, numbers) for item in value.items()]
    return not_plain(value)


def _short(value: Any) -> Any:
    parts = [value.constant, *(c for _, c in value.terms)] if type(value) is Noisy else [value]
    for part in parts if type(value) is not str else ():
        if max(abs(part.numerator), part.denominator) >= _TOO_LONG:
            raise Refusal(f"an output has more than {MAX_DIGITS} digits; return smaller numbers")
    return value


def typed(value: Any) -> tuple[Shape, tuple[Any, ...]]:
    """Equal only for equal values of the same types."""
    numbers: list[Any] = []
    return shape_of(value, numbers), tuple(numbers)


def filled(shape: Shape, numbers: Iterable[Any], *, hashable: bool = True) -> Any:
    """The output again. If it is to be hashable, lists become tuples and dicts are frozen."""

    def value(part: Shape, rest: Iterator[Any]) -> Any:
        if not isinstance(part, tuple):
            return next(rest) if part == NUMBER else part
        kind, *items = part
        if kind == "scalar":
            return items[0]
        types = {
            "dict": FrozenDict if hashable else dict,
            "list": tuple if hashable else list,
            "tuple": tuple,
        }
        return types[kind]([value(item, rest) for item in items])

    return value(shape, iter(numbers))
