"""Writing files so that a reader sees the old contents or the new, and never a part."""

import os
import re
import secrets
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..exact.errors import InputError, quoted

_TEMPORARY = re.compile(r"\.llrcheck-(?:([0-9]{1,9})-)?[0-9a-f]{16}\.tmp")
_LONGEST_WRITE = 3600  # seconds


def write_file(path: Path, content: str | bytes) -> None:
    write_files({path: content})


def write_files(files: Mapping[Path, str | bytes], remove: Iterable[Path] = ()) -> None:
    """Nothing is replaced until everything is on disk, and then Ctrl-C waits for the last rename."""
    staged: dict[Path, Path] = {}
    remove_abandoned({path.resolve().parent for path in files})
    try:
        for path, content in files.items():
            if path.exists() and not path.is_file():
                raise InputError(f"{quoted(path)} is not a regular file; name a file to write")
            target = path.resolve()  # write through a symbolic link, and keep the link
            if blocker := next((folder for folder in target.parents if folder.is_file()), None):
                raise InputError(f"{quoted(blocker.name)} is a file, not a folder; choose another path")
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".llrcheck-{os.getpid()}-{secrets.token_hex(8)}.tmp")
            with staged[target].open("xb") as file:
                if target.exists():  # before the contents, which may be private
                    shutil.copymode(target, staged[target])
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        with _signals_deferred():
            for target, temporary in staged.items():
                temporary.replace(target)
            for path in remove:
                path.unlink(missing_ok=True)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def remove_abandoned(folders: Iterable[Path]) -> None:
    """Remove the temporary files that a killed run left behind."""
    for path in (path for folder in folders for path in folder.glob(".llrcheck-*.tmp")):
        with suppress(OSError):
            if (name := _TEMPORARY.fullmatch(path.name)) and not _is_being_written(path, name[1]):
                path.unlink()


def _is_being_written(path: Path, writer: str | None) -> bool:
    if writer is None or time.time() - path.stat().st_mtime > _LONGEST_WRITE:
        return False
    try:
        if sys.platform != "win32":  # where this would end the process, so age alone must tell
            os.kill(int(writer), 0)
    except ProcessLookupError:
        return False
    return True


@contextmanager
def _signals_deferred() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # only that one sees signals
        yield
        return
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(number, lambda number, _: caught.append(number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
