"""Workers on a Dask cluster. Each way in which it can fail ends with `InputError` or `Undecided`."""

import logging
import pickle
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..exact.errors import InputError, Undecided, quoted
from .queue import Call, Workers
from .source import OtherSource, fingerprint, sealed

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 30
SILENT_SECONDS = 20  # without a worker, or without an answer from the scheduler

_SAME_EVERYWHERE = "install the same llrcheck, Dask and Python on every machine"


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'llrcheck[dask]'") from None
    with _quiet():
        link = _Link(distributed, address)
        try:
            link.inspect()
            yield Workers(link.start, lambda: max(1, sum(link.threads.values())))
        finally:
            link.close()


class _Link:
    def __init__(self, dask: Any, address: str) -> None:
        self._dask, self._name = dask, f"the cluster at {quoted(address)}"
        self.threads: dict[str, int] = {}  # of each worker, when we last asked
        self._asked = self._last_worker_seen = time.monotonic()
        try:
            self._client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(
                f"no Dask scheduler answers at {quoted(address)}; start one, and give it as tcp://HOST:PORT"
            ) from None
        except Exception:  # it answered, but not in the protocol of this version
            raise InputError(f"{self._name} runs another version of Dask; {_SAME_EVERYWHERE}") from None

    def inspect(self) -> None:
        """Refuse the cluster before any work if a machine differs from this one."""
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
            versions = self._client.get_versions()
            for machine in (versions["scheduler"], *versions["workers"].values()):
                for package in ("python", "distributed"):
                    self._require_same(package, machine["packages"], versions["client"]["packages"])
            self._client.run_on_scheduler(pickle.loads, sealed(fingerprint))
        except TimeoutError:
            raise InputError(f"{self._name} has no workers; start some") from None
        except ImportError as error:
            raise self._differs("scheduler", error) from None
        except InputError:
            raise
        except (OSError, CancelledError):
            raise self._lost("lost its scheduler") from None
        except Exception:
            raise InputError(f"{self._name} runs another version of Dask; {_SAME_EVERYWHERE}") from None
        self._count_workers()
        for wait in [self.start(fingerprint, workers=[w], allow_other_workers=True) for w in self.threads]:
            wait()

    def start(self, call: Call, **placement: Any) -> Call:
        task = sealed(call)
        if self._client.status != "running":
            raise self._lost("lost its scheduler")
        return partial(self._wait, self._client.submit(pickle.loads, task, pure=False, **placement))

    def close(self) -> None:
        with suppress(Exception):  # the work is over, and a lost scheduler cannot say goodbye
            self._client.close(timeout=CONNECT_SECONDS)

    def _wait(self, future: Any) -> Any:
        while True:
            if time.monotonic() - self._asked >= 1:
                self._count_workers()
            try:
                return future.result(timeout=1)
            except TimeoutError:
                continue
            except ImportError as error:
                raise self._differs("worker", error) from None
            except self._dask.KilledWorker:
                raise self._lost("lost every worker that tried one task") from None
            except (CancelledError, self._dask.comm.CommClosedError):
                raise self._lost("lost its scheduler") from None

    def _count_workers(self) -> None:
        try:
            self.threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=SILENT_SECONDS)
        except Exception:  # Dask has many names for a broken link
            raise self._lost("lost its scheduler") from None
        now = time.monotonic()
        # Time spent elsewhere is not time spent waiting for a worker.
        if self.threads or now - self._asked > SILENT_SECONDS:
            self._last_worker_seen = now
        self._asked = now
        if now - self._last_worker_seen > SILENT_SECONDS:
            raise self._lost(f"has had no worker for {SILENT_SECONDS} seconds")

    def _require_same(self, package: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
        parts = 2 if package == "python" else None
        if str(theirs.get(package)).split(".")[:parts] != ours[package].split(".")[:parts]:
            raise InputError(
                f"{self._name} has {package} {quoted(theirs.get(package))}, "
                f"and this machine has version {ours[package]}; {_SAME_EVERYWHERE}"
            )

    def _differs(self, role: str, error: ImportError) -> InputError:
        if isinstance(error, OtherSource) or (error.name or "").startswith("llrcheck."):
            fault = "whose llrcheck is another version or was edited: its source differs from this one"
        else:
            fault = f"that cannot import {quoted(error.name or 'llrcheck')}"
        return InputError(f"{self._name} has a {role} {fault}; {_SAME_EVERYWHERE}")

    def _lost(self, what: str) -> Undecided:
        return Undecided(f"{self._name} {what}")


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs pages about a failure for which we give one line."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado", "asyncio")
    ]
    levels = [logger.level for logger in loggers]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="distributed")
        try:
            for logger in loggers:
                logger.setLevel(logging.CRITICAL + 1)
            yield
        finally:
            for logger, level in zip(loggers, levels, strict=True):
                logger.setLevel(level)
