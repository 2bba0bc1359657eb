"""Whole processes: how long they take, and the most memory that they hold."""

import subprocess
import sys
from pathlib import Path

LLRCHECK = str(Path(sys.executable).with_name("llrcheck"))

# A child starts with its parent's peak, so a small fresh process does the measuring.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def run(*command: str) -> str:
    """The first line that the command prints."""
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.partition("\n")[0]


def peak_megabytes(*command: str) -> float:
    """Of the command or of one of its children, whichever is largest."""
    return int(run(sys.executable, "-c", _MEASURE, *command)) / 10**6
