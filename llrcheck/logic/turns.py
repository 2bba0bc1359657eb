"""Threads take turns at proving: one runs Python while the others wait for the solver.

Terms are shared by identity, so two threads may never build them at once.
"""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from .kernel import smt

T = TypeVar("T")

_turn = threading.Condition(threading.Lock())
_busy: dict[object, int] = {}  # the lemmas that are being proved, and by which thread


class _Thread(threading.local):
    takes_turns = False


_thread = _Thread()


class _Stopped(BaseException):
    """Not an `Exception`, so that no proof takes it for a refusal."""


@contextmanager
def in_turns(*queues: Sequence[Callable[[], T]]) -> Iterator[list[list[Future[T]]]]:
    """One thread works through each queue. The block must build no term, and at its end they all stop."""
    over = threading.Event()

    def run(task: Callable[[], T]) -> T:
        with _turn:
            _thread.takes_turns, smt.THREAD.waiting = True, partial(_aside, over)
            return task()

    pools, interval = [ThreadPoolExecutor(1) for _ in queues], sys.getswitchinterval()
    try:
        sys.setswitchinterval(1e-4)  # between two calls of z3, a thread would wait longer than they take
        yield [[pool.submit(run, task) for task in queue] for pool, queue in zip(pools, queues, strict=True)]
    finally:
        over.set()
        for pool in pools:
            pool.shutdown(cancel_futures=True)
        sys.setswitchinterval(interval)


@contextmanager
def alone_with(lemma: object) -> Iterator[None]:
    """Waits for any other thread that is proving it."""
    if not _thread.takes_turns or _busy.get(lemma) == threading.get_ident():
        yield
        return
    _turn.wait_for(lambda: lemma not in _busy)
    _busy[lemma] = threading.get_ident()
    try:
        yield
    finally:
        del _busy[lemma]
        _turn.notify_all()


@contextmanager
def _aside(over: threading.Event) -> Iterator[None]:
    if over.is_set():
        raise _Stopped
    _turn.release()
    try:
        yield
    finally:
        _turn.acquire()
