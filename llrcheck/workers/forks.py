"""Work in a fork of this process, for tasks that hold closures and so cannot be sent to a new one."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from .local import start_worker

T = TypeVar("T")


def can_fork() -> bool:
    """Only Linux forks safely. Even there, a fork would keep for ever any lock that another thread holds."""
    return sys.platform == "linux" and threading.active_count() == 1


def start_fork() -> None:
    """It gives way to its parent, whose own work takes longest."""
    start_worker()
    os.nice(10)


@contextmanager
def ahead_of_time(task: Callable[[], T], *, wanted: bool) -> Iterator[Callable[[], T]]:
    """Gives the task back, to call once. If the fork failed, the call does the work and meets the error."""
    if not (wanted and can_fork()):
        yield task
        return
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)

    def work() -> None:
        start_fork()
        with suppress(BaseException):
            writer.send(task())

    def result() -> T:
        with suppress(Exception):
            answer: T = reader.recv()
            return answer
        return task()

    fork = context.Process(target=work)
    with reader:
        with writer:
            fork.start()
        try:
            yield result
        finally:
            fork.kill()
            fork.join()
