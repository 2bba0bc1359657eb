import linecache
from itertools import count
from textwrap import dedent

import pytest

_CELLS = count()


@pytest.fixture
def written():
    """The function `f` of some source, as a notebook's cell would define it."""

    def define(source):
        name, text = f"<cell {next(_CELLS)}>", dedent(source).lstrip("\n")
        linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
        exec(compile(text, name, "exec"), scope := {"__name__": "__main__"})
        return scope["f"]

    return define
