"""The `llrcheck` command: a thin file for each command, and a folder for each group of them.

Start at `dispatch.py`. This file imports nothing slow, so that Ctrl-C is quiet from the first moment.
"""

import sys
from typing import NoReturn


def main() -> NoReturn:
    try:
        from .dispatch import start

        code = start()
    except KeyboardInterrupt:
        code = 130
    sys.exit(code)


def run(arguments: list[str]) -> int:
    """Run one command in this process, and give its exit code."""
    from . import dispatch

    return dispatch.run(arguments)


def __getattr__(name: str) -> object:
    """`llrcheck` is the click group, for programs that mount it in their own."""
    if name != "llrcheck":
        raise AttributeError(name)
    from .dispatch import llrcheck

    return llrcheck
