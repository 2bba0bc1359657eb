"""The values that may enter a program, frozen so that no run can leave a trace for the next."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

SCALARS = (type(None), bool, int, str, Fraction)
NO_FLOATS = "a float would be rounded; use whole numbers, Fraction(1, 2) or, for a draw, text such as '1/2'"


class Refusal(Exception):
    """Something that cannot be followed, as "cause; cure". Whoever catches it adds the line."""


def _unchangeable(*_: object, **__: object) -> NoReturn:
    raise Refusal("this changes an input, a default or an outer value, which runs would share; change a copy")


class FrozenList(list[Any]):
    append = extend = insert = pop = remove = clear = reverse = sort = _unchangeable
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _unchangeable

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenList, (list(self),)


class FrozenDict(dict[Any, Any]):
    pop = popitem = clear = update = setdefault = __setitem__ = __delitem__ = __ior__ = _unchangeable

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def not_plain(value: object) -> NoReturn:
    if isinstance(value, float):
        raise Refusal(NO_FLOATS)
    raise Refusal(
        f"a value of type {type(value).__name__} cannot be followed; use whole numbers, fractions, text, "
        "tuples, lists and dicts"
    )


def frozen(value: Any, otherwise: Callable[[Any], Any] = not_plain) -> Any:
    """A deep copy that cannot change. Types must match exactly, since a subclass may behave in any way."""
    kind = type(value)
    if kind in SCALARS or kind is range:
        return value
    if kind in (tuple, list, FrozenList):
        return (tuple if kind is tuple else FrozenList)(frozen(item, otherwise) for item in value)
    if kind in (dict, FrozenDict):
        return FrozenDict((frozen(key), frozen(item, otherwise)) for key, item in value.items())
    return otherwise(value)
