"""A verdict from another machine counts only if the same source computed it."""

import hashlib
import pickle
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from .queue import Call


class OtherSource(ImportError):
    """This machine's llrcheck is not the one that sent the call."""


@cache
def fingerprint() -> str:
    """Of the package's source, whatever its line endings, and without the paper that a wheel carries."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith("_paper/"):
            digest.update(f"{name}\0".encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def sealed(call: Call) -> bytes:
    """Bytes on which `pickle.loads` makes the call, if the source is the same.

    So a task names the standard library alone. A worker without llrcheck then reports an `ImportError`,
    where a task that it could not unpickle would make it drop out in silence.
    """
    return pickle.dumps(_Sealed(pickle.dumps(call)))


@dataclass(frozen=True)
class _Sealed:
    call: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (fingerprint(), self.call)


def _run(sender: str, call: bytes) -> Any:
    if sender != fingerprint():
        raise OtherSource
    return pickle.loads(call)()
