"""The gate, beside that of the first release, which proved 64 statements. It needs two idle cores and git."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from .timing import Ratio, Timed, timed

ROOT, FIRST_RELEASE = Path(__file__).parents[1], "048d62b"


def gate(tree: Path) -> Timed:
    """What `make gate` runs. Each tree brings its own package and its own proofs."""
    options = ["--check", "--junit", "build/verify.xml", "--export-smt", "build/smt"]
    command = [sys.executable, "-m", "llrcheck", "verify", *options]
    environment = os.environ | {"PYTHONPATH": str(tree)}

    def headline() -> str:
        done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True, check=False)
        return done.stdout.partition("\n")[0]

    return timed(headline, budget=0, least=1)


def measure() -> Iterator[Ratio]:
    with TemporaryDirectory() as folder:
        old, new = Path(folder, "old"), Path(folder, "new")
        subprocess.run(["git", "clone", "--quiet", ROOT, old], check=True)
        subprocess.run(["git", "-C", old, "checkout", "--quiet", FIRST_RELEASE], check=True)
        for name in ("llrcheck", "proofs", "reports"):
            shutil.copytree(ROOT / name, new / name)

        rounds = [(gate(new), gate(old)) for _ in range(3)]
        now, before = sorted(rounds, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
        (new / "proofs" / "hints.txt").unlink()
        sides: dict[str, object] = {"now": now, FIRST_RELEASE: before, "now, without hints": gate(new)}
        yield Ratio("time of the gate, median of 3 rounds", now.seconds / before.seconds, sides, at_most=1)
