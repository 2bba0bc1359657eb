"""Running a sweep: a bounded queue of batches, written in order as they finish."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

from ..exact.enclosure import DEFAULT_DIGITS
from ..exact.errors import InputError
from ..exact.reading import Number, read_integer
from .grid import Grid, Values, read_grid
from .rows import VERDICTS, compute_rows
from .store import open_store
from .workers import Workers, cluster, core_count, processes

MAX_JOBS = 1024
_BATCH_DIGITS = 2000  # points in a batch times their digits, so that a batch takes a fraction of a second
_QUEUED = 4  # batches for each worker


@dataclass(frozen=True)
class Sweep:
    """A finished sweep. The counts cover the whole file."""

    file: str
    points: int
    resumed: int  # rows that the file already had
    verdicts: dict[str, int]


def sweep(
    m: Values,
    t: Values = None,
    *,
    lam: Values,
    p: Values,
    out: str | Path,
    bound: Number = "4*lam",
    digits: Number = DEFAULT_DIGITS,
    jobs: Number | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    """Run `check` on every combination of the values, and write a row for each to `out`, or finish it.

    With more than one job, a script must call this under `if __name__ == "__main__"`.
    """
    grid = read_grid(m, t, lam, p, bound, digits)
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs and --scheduler exclude each other, as a cluster has its own workers")
    count = core_count() if jobs is None else read_integer(jobs, "jobs", 1, MAX_JOBS)
    with open_store(Path(out), grid) as store:
        resumed = store.rows
        progress(resumed, grid.size)
        if left := grid.size - resumed:
            with processes(min(count, left)) if scheduler is None else cluster(scheduler) as workers:
                for lines in _batches(grid, resumed, workers):
                    store.append(lines)
                    progress(store.rows, grid.size)
        return Sweep(str(out), grid.size, resumed, {name: store.verdicts[name] for name in VERDICTS})


def _batches(grid: Grid, start: int, workers: Workers) -> Iterator[str]:
    queue: deque[Future[str]] = deque()
    name, most = grid.name, _BATCH_DIGITS // max(grid.digits, DEFAULT_DIGITS)
    while queue or start < grid.size:
        room = max(1, _QUEUED * workers.size())
        while len(queue) < room and start < grid.size:
            stop = start + max(1, min(most, (grid.size - start) // room))  # the last batches are small
            points = [grid[index] for index in range(start, stop)]
            queue.append(workers.submit(compute_rows, name, start + 1, points, grid.bound, grid.digits))
            start = stop
        yield queue.popleft().result()
