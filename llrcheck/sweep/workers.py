"""Where the rows are computed: in this process, in several, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..exact.errors import InputError, Undecided, quoted

_CONNECT_SECONDS, _FIRST_WORKER_SECONDS = 5, 60
_RESUME = "the finished rows are kept, so run the same command again"


class Workers(NamedTuple):
    submit: Callable[..., "Future[str]"]
    size: Callable[[], int]  # a cluster may grow


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def processes(jobs: int) -> Iterator[Workers]:
    if jobs == 1:
        yield Workers(_run_here, lambda: 0)
        return
    # Not fork: the progress bar runs a thread, and a forked worker would hold the file's lock.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)

    def submit(function: Callable[..., str], *arguments: Any) -> "Future[str]":
        with _interrupts_blocked():  # a worker starts here, and inherits the block
            return pool.submit(function, *arguments)

    try:
        yield Workers(submit, lambda: jobs)
    except BrokenExecutor:
        raise Undecided(f"a worker process died; {_RESUME}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _run_here(function: Callable[..., str], *arguments: Any) -> "Future[str]":
    future: Future[str] = Future()
    future.set_result(function(*arguments))
    return future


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


def _start_worker() -> None:
    """Ctrl-C is for the parent to handle, and a worker must not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'llrcheck[dask]'") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)}; start one, and give it as tcp://HOST:PORT"
        ) from None
    try:
        client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        yield Workers(
            lambda function, *arguments: client.submit(function, *arguments, pure=False),
            lambda: max(1, sum(client.nthreads().values())),
        )
    except TimeoutError:
        raise InputError(f"the cluster at {quoted(address)} has no workers; start some") from None
    except ImportError:
        raise InputError("the cluster cannot import llrcheck; install it on every machine") from None
    except (CancelledError, dask.KilledWorker, dask.comm.CommClosedError):
        raise Undecided(f"the cluster stopped working; {_RESUME}") from None
    finally:
        client.close()
