"""Whole `sweep` processes: two jobs beside one, and many points beside few. It needs two idle cores."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from .processes import LLRCHECK, peak_megabytes, run
from .timing import Ratio, Timed, in_turns, timed


def measure() -> Iterator[Ratio]:
    with TemporaryDirectory() as folder:
        out = Path(folder, "sweep.csv")

        def fresh(hundreds: int, jobs: int) -> list[str]:
            out.unlink(missing_ok=True)
            grid = f"-m 11:{10 + hundreds} -t 1901:2099 --lam 1/40 -p 1/1000 --jobs {jobs}"
            return [LLRCHECK, "sweep", *grid.split(), "--out", str(out)]

        def speed(jobs: int) -> Timed:
            seconds = timed(lambda: run(*fresh(100, jobs)), budget=0, least=1).seconds
            return Timed(seconds, f"{len(out.read_text().splitlines()) - 1} rows")

        gain, shown = in_turns({"one": lambda: speed(1), "two": lambda: speed(2)})
        yield Ratio("speed-up of two jobs", gain, shown, at_least=1.7)

        few, many = peak_megabytes(*fresh(10, 2)), peak_megabytes(*fresh(300, 2))
        sides: dict[str, object] = {"1,000 points": f"{few:.1f} MB", "30,000 points": f"{many:.1f} MB"}
        yield Ratio("peak memory with 30 times the points", many / few, sides, at_most=1.05)
