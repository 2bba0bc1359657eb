"""What every kind of workers offers: calls go in, and their results come out in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
Call = Callable[[], Any]

_QUEUED = 4  # calls for each worker


@dataclass(frozen=True)
class Workers:
    start: Callable[[Call], Call]  # gives a function that waits for the result
    count: Callable[[], int]  # a cluster may grow; 0 means that calls run in this process

    def room(self) -> int:
        """How many calls may be under way at once."""
        return max(1, _QUEUED * self.count())

    def in_order(self, calls: Iterable[Callable[[], T]]) -> Iterator[T]:
        """The result of each call. A call must pickle, and is taken only when there is room for it."""
        waiting: deque[Callable[[], T]] = deque()
        for call in calls:
            waiting.append(self.start(call))
            while len(waiting) >= self.room():
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()
