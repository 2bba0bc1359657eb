"""Workers on this machine: this process alone, or a pool of new ones."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager

from ..exact.errors import Undecided
from .queue import Call, Workers

_MOST_ON_WINDOWS = 61  # a limit of its pools


def core_count() -> int:
    """How many cores this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return _allowed(cores)


@contextmanager
def processes(jobs: int) -> Iterator[Workers]:
    if (jobs := _allowed(jobs)) <= 1:
        yield Workers(lambda call: call, lambda: 0)
        return
    # Not fork: a progress bar runs a thread, and a forked worker would keep the locks that we hold.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), start_worker)

    def start(call: Call) -> Call:
        with _interrupts_blocked():  # a worker starts here, and inherits the block
            return pool.submit(call).result

    try:
        yield Workers(start, lambda: jobs)
    except BrokenExecutor:
        raise Undecided("a worker process died") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _allowed(jobs: int) -> int:
    return min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def start_worker() -> None:
    """Ctrl-C is for the parent to handle, and a worker must not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
