"""Statements and results that must not pass."""

import copy
import json
import os
import pickle
import pty
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction

import pytest

import llrcheck as lc
from llrcheck import protocols
from llrcheck.claims import Statement, verify
from llrcheck.logic import assumption, exp, function, implies, integer, lemma, real

x, n = real("x"), integer("n")


def outcome(**fields):
    return verify([Statement(id="s", title="", expected="proved", **fields)])[0]


def test_a_result_is_true_only_if_certified():
    assert lc.check(3, t=5, lam="ln(2)", p="1/10", bound=5)
    assert not lc.check(3, t=5, lam="ln(2)", p="1/10", bound=1)
    assert not lc.compare([0.5, 0.5], [0.1, 0.9]).check(1)
    assert not outcome(conclusion=x > 0, instances=[{x: -1}])
    assert protocols.analyze_sum(100, eps=1, q="1/100")


def test_an_assumption_that_is_false_on_a_sample_proves_nothing():
    found = outcome(conclusion=x < 1, proof=lemma("", [], x < 1, [assumption("small", [], x <= 0)]))
    assert found.status == "undecided"
    assert "“small” is false at x = " in found.doubt


def test_an_assumption_that_is_false_on_an_instance_proves_nothing():
    proof = lemma("", [], x < 10**9, [assumption("small", [], x < 10**6)])
    assert outcome(conclusion=x < 10**9, proof=proof, instances=[{x: 1}]).status == "proved"
    assert outcome(conclusion=x < 10**9, proof=proof, instances=[{x: 10**7}]).status != "proved"


@pytest.mark.parametrize("wrong", [0, 1, 1000])
def test_a_wrong_shortcut_decides_nothing(wrong):
    grown = function("grown", "g(#n)", [n], exp(n) * exp(n))
    shortcuts = {grown.symbol: lambda n: lc.Exact.of(wrong)}
    for conclusion, truth in ((grown(n) <= exp(2 * n), "certified"), (grown(n) < exp(2 * n), "refuted")):
        assert outcome(conclusion=conclusion, instances=[{n: 1}], shortcuts=shortcuts).status in (
            truth,
            "undecided",
        )


def test_a_clause_that_no_instance_reaches_is_reported(cli, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "claim.py").write_text(
        "from llrcheck.claims import Statement\nfrom llrcheck.logic import implies, real\nx = real('x')\n"
        "s = Statement(id='s', title='t', expected='certified', instances=[{x: 3}],\n"
        "    conclusion=(x > 0) & implies(x < 1, x > 9))\n"
    )
    cli("verify", tmp_path / "mine", "--out", tmp_path / "out")
    (entry,) = json.loads((tmp_path / "out" / "summary.json").read_text())["statements"]
    assert len(entry["untested_clauses"]) == 1
    assert not outcome(conclusion=implies(x < 1, x < 9), instances=[{x: 0}]).untested


def test_a_value_too_large_to_compare_is_undecided_with_a_reason():
    found = outcome(conclusion=exp(exp(x)) > exp(exp(x - 1)) + 1, instances=[{x: Fraction(10**400)}])
    assert (found.status, bool(found.doubt)) == ("undecided", True)


def test_the_result_of_a_statement_pickles_and_copies():
    proof = lemma("", [x > 1], x * x > 1)
    proved = outcome(hypotheses=[x > 1], conclusion=x * x > 1, proof=proof, instances=lambda: [{x: 2}])
    for result, status in ((proved, "proved"), (outcome(conclusion=x > 0, instances=[{x: -1}]), "refuted")):
        assert pickle.loads(pickle.dumps(result)).status == copy.deepcopy(result).status == status


def test_many_jobs_that_print_end_on_a_terminal(tmp_path):
    (tmp_path / "noisy").mkdir()
    (tmp_path / "noisy" / "claims.py").write_text(
        "from llrcheck.claims import Computation, Statement, at_most\n"
        "def run():\n    for i in range(50):\n        print(i)\n        yield at_most(0, 1, i=i)\n"
        + "".join(
            f"s{k} = Statement(id='s{k}', title='t', expected='certified', "
            "computations=[Computation('c', run)])\n"
            for k in range(32)
        )
    )
    screen, terminal = pty.openpty()
    command = ["timeout", "120", sys.executable, "-m", "llrcheck", "verify", "noisy", "--jobs", "16"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        with suppress(OSError):  # the other end has closed
            while os.read(screen, 1 << 16):
                pass
    os.close(screen)
    assert process.returncode == 0
