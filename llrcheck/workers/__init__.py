"""Spreading calls over this machine's cores or a Dask cluster. Start at `open_workers`."""

from contextlib import AbstractContextManager

from ..exact.errors import InputError
from ..exact.reading import Number, read_integer
from .dask_cluster import cluster
from .local import core_count, processes
from .queue import Workers

__all__ = ["Workers", "core_count", "open_workers"]

MAX_JOBS = 1024


def open_workers(
    jobs: Number | None = None, scheduler: str | None = None, *, most: int = MAX_JOBS
) -> AbstractContextManager[Workers]:
    """`jobs` processes, by default one for each core, but no more than `most`; or the cluster at `scheduler`.

    Nothing starts until the `with` block does. With more than one process, a script must call this under
    `if __name__ == "__main__"`. If the workers are lost, the block ends with `Undecided`.
    """
    if scheduler is None:
        return processes(min(most, core_count() if jobs is None else read_integer(jobs, "jobs", 1, MAX_JOBS)))
    if jobs is not None:
        raise InputError("--jobs and --scheduler exclude each other, as a cluster has its own workers")
    return cluster(scheduler)
