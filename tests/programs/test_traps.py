"""Careless programs. None may be certified, and each is told what to write."""

import runpy

import pytest

import llrcheck as lc
from llrcheck.programs import allowed, tracing
from llrcheck.programs import program as programs

BITS = lc.vectors([0, 1], 1)
NOISE = "random.discrete_laplace(1)"
# What stands above the function, its body, and part of the message
REFUSED = {
    "a counter": ("calls = 0", "global calls\ncalls += 1", "keep state"),
    "a cache": ("seen = {}", f"return seen.setdefault(q, {NOISE})", "change a copy"),
    "an outer list": ("log = []", "log.append(q)", "change a copy"),
    "an outer list, in place": ("log = [[]]", "own = log[0]\nown += [1]", "change a copy"),
    "through the type": ("log = []", "list.append(log, q)", "AttributeError"),
    "a mutable default": ("def g(own=[]):\n    own.append(1)", "return g()", "change a copy"),
    "a cached helper": ("import functools\n@functools.cache\ndef g(): ...", "return g()", "may keep state"),
    "a function attribute": ("def g(): ...", "g.count = q", ".count cannot"),
    "an iterator": ("ids = iter(range(9))", "return next(ids)", "may keep state"),
    "the real random": (
        "import random as real",
        f"return real.random() if {NOISE} > 99 else 0",
        "real.random",
    ),
    "a forgotten argument": (
        "import random\ndef g():\n    return random.randint(0, 1)",
        "return g()",
        "randint",
    ),
    "time": ("from time import time", "return time() if q[0] > 5 else 0", "time may"),
    "NumPy": ("import numpy as np", "return np.random.laplace()", "np.random"),
    "isinstance": ("", f"return 0 if isinstance({NOISE}, int) else q", "cannot tell noise"),
    "type": ("", f"return type({NOISE}) == int", "cannot tell noise"),
    "is": ("", f"x = {NOISE}\nreturn q if x is q[0] else 0", "cannot tell noise"),
    "id": ("", "return id(q)", "cannot tell noise"),
    "match": ("", f"match {NOISE}:\n    case int(): return q", "cannot tell noise"),
    "try": ("", f"try:\n    return 1 // {NOISE}\nexcept Exception:\n    return q", "test with if"),
    "with": ("", "with q:\n    pass", "test with if"),
    "a closure in retry": (
        "",
        f"x = {NOISE}\nreturn random.retry(lambda r: x if x > q[0] else None)",
        "share",
    ),
    "noise into retry": ("def g(random, x): return x", f"return random.retry(g, {NOISE})", "from outside"),
    "a list into retry": (
        "def g(random, x): return x.pop()",
        "return random.retry(g, [1, None])",
        "change a copy",
    ),
    "a float": ("", "return random.coin(0.5)", "Fraction"),
    "an outer float": ("P = 0.5", "return random.coin(P)", "Fraction"),
    "division": ("", f"return (q[0] + {NOISE}) / 2", "Fraction"),
    "a negative power": ("", "return 2 ** -q[0]", "Fraction"),
    "str": ("", f"return str({NOISE})", "clamp it"),
    "hash": ("", f"return hash({NOISE})", "cannot tell noise"),
    "indexing": ("", f"return [1, 2][{NOISE}]", "clamp it"),
    "a key": ("", f"return {{0: 1}}.get({NOISE})", "clamp it"),
    "a set": ("", "return list({'a', 'b'})", "order of a set"),
    "an exception": (
        "",
        f"return 1 // (q[0] + {NOISE} > -7)",
        r"input \'?\(0,\)\'? the draws \'?\[-7\]\'? raise Zero",
    ),
    "an assert": ("", f"assert {NOISE} < 50 + q[0]", "raise AssertionError"),
    "a bad rate": ("", "return random.geometric(0)", "the rate"),
    "a generator as output": ("", "return (x for x in q)", "type generator"),
    "a huge output": ("", "return 10**5000 * q[0]", "1000 digits"),
    "a default in retry": ("", "def g(random, own=[]): return 1\nreturn random.retry(g)", "share"),
    "print": ("", "print(q)", "printed"),
}


def source(above, body):
    return f"{above}\ndef f(random, q):\n    " + body.replace("\n", "\n    ")


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_its_line(name, written):
    above, body, cause = REFUSED[name]
    with pytest.raises(lc.InputError, match=rf"^<cell \d+>, line \d: .*{cause}.*; \w|^<cell.*; .*{cause}"):
        lc.Program(written(source(above, body)), BITS).check(100)


@pytest.mark.parametrize(
    "body",
    [
        "while True:\n    pass",
        "n = 0\nwhile random.coin('1/2'):\n    n += 1\nreturn n",
        "return f(random, q)",
        "return random.retry(lambda random: None)",
        "return sum(range(10**12))",
        "return [random.coin('1/2') for _ in range(40)]",
        "return 9 ** 9**9",
        "return max(map(sum, product(range(100), repeat=6)))",
    ],
)
def test_endless_work_is_undecided(body, written, monkeypatch):
    monkeypatch.setattr(tracing, "MAX_STEPS", 10**5)
    monkeypatch.setattr(tracing, "MAX_PATHS", 2000)
    monkeypatch.setattr(allowed, "MAX_RANGE", 10**4)
    function = written(source("from itertools import product", body))
    assert lc.Program(function, BITS).check(100).verdict == "undecided"


@pytest.mark.parametrize(
    "body",
    [
        "return 0 if q[0] else False",
        "row = [q[0]]\nrows = [row]\nrow *= 1 + random.below(2)\nreturn rows[0][1:]",
        "return [1] if q[0] else (1,)",
        "return 1 if q[0] else Fraction(1)",
        "return {1: 0, 2: 0} if q[0] else {2: 0, 1: 0}",
        f"return q if {NOISE} > 10**9 else None",
        f"return q if f'{{min(abs({NOISE}), 3)}}' == '2' else None",
    ],
)
def test_a_leak_that_is_easy_to_miss_is_found(body, written):
    program = lc.Program(written(source("from fractions import Fraction", body)), BITS)
    assert program.check(100).verdict == "refuted"


@pytest.mark.parametrize(
    "body",
    [
        "return 0 if q[0] else False",
        "return Fraction(5) if q[0] else 5 + random.coin('1e-3') * random.geometric(1)",
    ],
)
def test_types_stay_apart_under_a_delta(body, written):
    program = lc.Program(written(source("from fractions import Fraction", body)), BITS)
    assert program.check(9, "0.9").verdict == "refuted"


def test_a_distribution_has_the_outputs_themselves(written):
    program = lc.Program(
        written(source("", "return [random.coin('3/4')] if q[0] else [random.below(2)]")), BITS
    )
    assert program.worst_pair(lambda pair: pair.statistical_distance).value == 1
    assert [program.distribution((x,)).mass((True,)).rational() for x in (0, 1)] == [0.5, 0.75]


def test_a_function_of_the_input_alone_is_told_what_it_lacks(written):
    with pytest.raises(lc.InputError, match=r"def f\(random, counts\)"):
        lc.Program(written("def f(q): return q"), BITS)


def test_an_impossible_path_may_raise(written):
    body = "x, y, z = (random.below(3) for _ in 'xyz')\nreturn 1 // 0 if x + y > 3 and x + y + z < 4 else 0"
    assert lc.Program(written(source("", body)), BITS).check(0).verdict == "certified"


def test_inputs_are_frozen_and_keep_their_types(written):
    with pytest.raises(lc.InputError, match="change a copy"):
        lc.Program(written(source("", "q.sort()")), [([0], [1])]).check(1)
    assert lc.Program(written(source("", "return q == [1]")), [([0], [1])]).check(1).verdict == "refuted"
    with pytest.raises(lc.InputError, match="equal but not alike"):
        lc.Program(written(source("", "return 0")), [(0, 1), (False, 2)])


def test_what_runs_is_what_was_checked(written):
    function = written(source("table = [5]", "return table[0]"))
    program = lc.Program(function, BITS)
    function.__globals__["table"][0] = 6
    assert program.run((0,)) == 5


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("return q[0] >= 1", "return q[0] >= 99"),
        ("return random.geometric(1)", "return random.discrete_laplace(1)"),
        ("return 1", "return True"),
        ("a = b = 0\nif q:\n    a = 1\n    b = 2\nreturn b", "a = b = 0\nif q:\n    a = 1\nb = 2\nreturn b"),
    ],
)
def test_a_file_that_changed_after_loading(before, after, tmp_path):
    (path := tmp_path / "edited.py").write_text(source("", before))
    loaded = runpy.run_path(str(path))["f"]
    path.write_text(source("", after))
    with pytest.raises(lc.InputError, match="has changed"):
        lc.Program(loaded, BITS)


def test_a_witness_that_does_not_replay_is_not_reported(written, monkeypatch):
    monkeypatch.setattr("llrcheck.programs.noisy.Noisy.__neg__", lambda self: self)
    found = lc.Program(written(source("", "return -random.geometric(1) + q[0] - 9 > 0")), BITS).check("1/2")
    assert (found.verdict, "did not replay" in found.reason) == ("undecided", True)


def test_too_many_paths_in_all(written, monkeypatch):
    monkeypatch.setattr(programs, "MAX_ALL_PATHS", 3)
    assert (
        "paths in all" in lc.Program(written(source("", "return random.coin('1/2')")), BITS).check(1).reason
    )
