"""Hints and threads save time, and must change nothing else."""

import sys
import threading

import pytest

from llrcheck.logic import Refused, equal, given, have, integer, real, sum_over
from llrcheck.logic.prover import hints, products
from llrcheck.logic.turns import in_turns

x, y, z = map(real, "xyz")
STATEMENTS = """
from llrcheck.claims import Statement
from llrcheck.logic import given, have, real

x, y = real("x"), real("y")
with given(x >= 1, y >= 1):
    step = have("A product of large numbers is large", x * y >= {least})
formula = dict(hypotheses=step.hypotheses, conclusion=step.claim, proof=step)
claim = Statement(id="large", title="Large", expected="proved", **formula)
"""


@pytest.fixture(autouse=True)
def no_hints(monkeypatch):
    monkeypatch.setattr(hints, "KNOWN", {})
    monkeypatch.setattr(hints, "USED", {})


@pytest.fixture
def verify(cli, tmp_path):
    def run(*options, least=1):
        (tmp_path / "claim.py").write_text(STATEMENTS.format(least=least))
        return cli("verify", tmp_path, "--out", tmp_path / "reports", *options)

    return run


def product_step():
    with given(x >= 0, y <= z):
        return have("", x * y <= x * z)


def test_saved_hints_replace_the_search(verify, tmp_path, monkeypatch):
    assert verify("--save-hints").code == 0
    assert len((tmp_path / "hints.txt").read_text().splitlines()) > 1
    monkeypatch.setattr(products, "_Search", None)
    assert verify("--check").code == 0


@pytest.mark.parametrize("picks", [None, (), (0,), (999_999,)])
def test_a_wrong_hint_proves_nothing_false_and_loses_nothing_true(picks, monkeypatch):
    monkeypatch.setattr(hints, "key", lambda terms: "any")
    hints.KNOWN["any"] = picks
    assert product_step().theorem.conclusion.args[1] is (x * y <= x * z)
    with given(y <= z), pytest.raises(Refused, match="is false"):
        _ = have("", x * y <= x * z).theorem


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\xfe\x00junk", b"0123456789ab " + b"9" * 5000, b"<<<<<<< HEAD\r\n0123456789ab 1\r\n"],
)
def test_a_damaged_file_of_hints_changes_no_status(verify, tmp_path, content):
    (tmp_path / "hints.txt").write_bytes(content)
    assert (verify().code, verify(least=2).code) == (0, 3)


def test_hints_are_saved_only_by_a_full_run(verify):
    assert verify("--save-hints", "--only", "large").refused("--only")


def test_two_threads_prove_a_shared_step_once():
    steps, interval = [product_step() for _ in range(20)], sys.getswitchinterval()
    tasks = [lambda step=step: step.theorem for step in steps]
    threads = threading.active_count()
    with in_turns(tasks, tasks) as queues:
        one, other = ([future.result() for future in queue] for queue in queues)
    assert all(first is second for first, second in zip(one, other, strict=True))
    assert (threading.active_count(), sys.getswitchinterval()) == (threads, interval)


def test_the_search_for_values_that_break_a_step_is_limited():
    i, n = integer("i"), integer("n", samples=(10**15,))
    with pytest.raises(Refused, match="no values were found"):
        _ = have("", equal(sum_over(i, 0, n, i * i), 0)).theorem


def test_one_threads_hypotheses_do_not_reach_anothers_steps():
    with given(x > 0), in_turns([lambda: have("", y >= y)]) as [[step]]:
        assert step.result().hypotheses == ()
