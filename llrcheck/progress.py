"""Word of long work, for whoever listens.

Work of known length takes a `Progress`. Other work calls `report`, which is heard inside `listening`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int], None]  # is given the steps done, and the steps in all

_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)


def no_progress(done: int, total: int) -> None:
    """For callers who want no progress bar."""


def report(activity: str) -> None:
    if listener := _listener.get():
        listener(activity)


@contextmanager
def listening(listener: Callable[[str], object]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
