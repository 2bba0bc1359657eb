"""Running a sweep: batches of points, written in order as they finish."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..exact.enclosure import DEFAULT_DIGITS
from ..exact.errors import Undecided
from ..exact.reading import Number
from ..progress import Progress, no_progress
from ..workers import Workers, open_workers
from .grid import Grid, Values, read_grid
from .rows import VERDICTS, compute_rows
from .store import open_store

_BATCH_DIGITS = 2000  # points in a batch times their digits, so that a batch takes a fraction of a second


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
    progress: Progress = no_progress,
) -> Sweep:
    """Run `check` on every combination of the values, and write a row for each to `out`, or finish it.

    With more than one job, a script must call this under `if __name__ == "__main__"`.
    """
    grid = read_grid(m, t, lam, p, bound, digits)
    pool = open_workers(jobs, scheduler, most=grid.size)
    with open_store(Path(out), grid) as store:
        resumed = store.rows
        progress(resumed, grid.size)
        if resumed < grid.size:
            try:
                with pool as workers:
                    for lines in workers.in_order(_batches(grid, resumed, workers)):
                        store.append(lines)
                        progress(store.rows, grid.size)
            except Undecided as loss:
                raise Undecided(
                    f"{loss}; the finished rows are kept, so run the same command again"
                ) from None
        return Sweep(str(out), grid.size, resumed, {name: store.verdicts[name] for name in VERDICTS})


def _batches(grid: Grid, start: int, workers: Workers) -> Iterator[Callable[[], str]]:
    name, most = grid.name, _BATCH_DIGITS // max(grid.digits, DEFAULT_DIGITS)
    while start < grid.size:
        stop = start + max(1, min(most, (grid.size - start) // workers.room()))  # the last batches are small
        points = [grid[index] for index in range(start, stop)]
        yield partial(compute_rows, name, start + 1, points, grid.bound, grid.digits)
        start = stop
