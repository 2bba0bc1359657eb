"""The command and its gate, on small folders of statements."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from llrcheck.logic.kernel import smt

SOURCE = """
from llrcheck.claims import Statement, grid
from llrcheck.logic import lemma, real

x = real("x")
square = Statement(
    id="square", number="Lemma 1.1", title="Squares", expected="proved",
    conclusion=x * x >= 0, proof=lemma("", [], x * x >= 0), instances=grid({x: range(-3, 4)}),
)
small = Statement(
    id="small", number="Lemma 1.2", title="Small", expected="certified",
    conclusion=x < 4, instances=grid({x: range(4)}), rests_on=["square"],
)
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Gives a function that rewrites the folder `mine` with one replacement."""
    monkeypatch.chdir(tmp_path)
    Path("mine").mkdir()

    def write(old="", new=""):
        Path("mine/claims.py").write_text(SOURCE.replace(old, new), "utf-8")

    write()
    return write


def contents(folder="reports"):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_the_gate_passes_on_current_reports_and_writes_nothing(cli, project):
    assert cli("verify mine --check").code == 1
    assert not Path("reports").exists()
    written = cli("verify mine --json")
    assert written.code == 0
    assert written.json == json.loads(Path("reports/summary.json").read_text("utf-8"))
    assert [(s["id"], s["status"], s["instances"]) for s in written.json["statements"]] == [
        ("square", "proved", 7),
        ("small", "certified", 4),
    ]
    assert cli("verify mine --check").code == 0


def test_the_gate_fails_on_an_unexpected_status(cli, project):
    project("x < 4", "x < 3")
    assert cli("verify mine").code == 1  # the reports are current now, and the status is still wrong
    result = cli("verify mine --check --json --junit out/junit.xml")
    assert (result.code, result.json["stale"]) == (1, [])
    assert result.json["statements"][1]["counterexample"]["at"] == {"x": 3}
    failed = ElementTree.parse("out/junit.xml").findall(".//testcase[failure]")
    assert [case.get("name") for case in failed] == ["small"]


@pytest.mark.parametrize("name", ["index.md", "summary.json", "statements/small.html"])
def test_the_gate_fails_on_a_stale_report(cli, project, name):
    cli("verify mine")
    with Path("reports", name).open("a") as file:
        file.write("edited")
    before = contents()
    result = cli("verify mine --check --json")
    assert (result.code, result.json["stale"]) == (1, [name])
    assert contents() == before
    assert cli("verify mine").code == cli("verify mine --check").code == 0


def test_a_failed_proof_is_undecided(cli, project):
    project('lemma("", [], x * x >= 0)', 'lemma("", [], x * x >= 1)')
    assert (cli("verify mine").code, cli("verify mine --check").code) == (3, 1)


def test_a_dropped_statements_report_goes_and_the_users_files_stay(cli, project):
    cli("verify mine")
    Path("reports/statements/notes.md").write_text("mine")
    project('id="small"', 'id="little"')
    assert "statements/small.md" in cli("verify mine --check --json").json["stale"]
    cli("verify mine")
    assert {path.stem for path in contents("reports/statements")} == {"square", "little", "notes"}


@pytest.mark.parametrize("name", ["index.md", "summary.json"])
def test_a_file_of_the_users_is_never_replaced(cli, project, name):
    Path("reports").mkdir()
    Path("reports", name).write_text("mine")
    assert cli("verify mine").refused("move it")
    assert contents() == {Path("reports", name): b"mine"}


def test_only_leaves_a_full_set_of_reports_current(cli, project):
    cli("verify mine")
    before = contents()
    for name in ("small", "Lemma 1.2", "1.2"):
        assert [s["id"] for s in cli("verify mine --json --only", name).json["statements"]] == ["small"]
    assert contents() == before
    assert cli("verify mine --only small --check").code == 0


def test_only_in_a_new_folder_writes_a_summary_and_no_dead_link(cli, project):
    cli("verify mine --only small --out one")
    assert json.loads(Path("one/summary.json").read_text("utf-8"))["complete"] is False
    assert "square.md" not in Path("one/statements/small.md").read_text("utf-8")


def test_theorem_1_is_theorem_3_1():
    from llrcheck.claims import load

    assert [s.id for s in load().select(["Theorem 1", "theorem 3.1"])] == ["thm:llr-simulation"]


@pytest.mark.parametrize("stage", ["fsync", "replace"])
def test_an_interrupt_leaves_the_old_reports_or_the_new(cli, project, monkeypatch, stage):
    cli("verify mine")
    old, calls, real = contents(), [], getattr(os, stage)
    project("Squares", "Renamed")

    def interrupted(*arguments):
        calls.append(real(*arguments))
        if len(calls) == 2:
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(os, stage, interrupted)
        assert cli("verify mine").code == 130
    assert contents() == old if stage == "fsync" else cli("verify mine --check").code == 0


def test_every_exported_step_is_unsatisfiable(cli, project):
    cli("verify --only fact:mod-math --export-smt smt")
    scripts = [text.decode() for text in contents("smt").values()]
    assert len(scripts) >= 3
    assert {smt.solve(script) for script in scripts} == {"unsat"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("x = real", "x == = real", ["SyntaxError"]),
        ('x = real("x")', "raise SystemExit(0)", ["SystemExit"]),
        ("x < 4", "x < 0.5", ["not exact", "line 12"]),
        ("grid({x: range(4)})", "lambda: 1 / 0", ["ZeroDivisionError", "small"]),
        ('id="small"', 'id="Square"', ["too alike"]),
        ('id="small"', 'id="../small"', ["not valid"]),
        ('["square"]', '["circle"]', ["circle"]),
        ('expected="certified"', 'expected="undecided"', ["must expect"]),
        (SOURCE, "", ["no statement"]),
        ("small = Statement", "square = Statement", ["square", "would not be checked"]),
        ("small = Statement", "Statement", ["small", "would not be checked"]),
        ("small = Statement", "many = {}\nmany[1] = Statement", ["small", "would not be checked"]),
    ],
)
def test_a_broken_folder_is_bad_input(cli, project, old, new, words):
    project(old, new)
    assert cli("verify mine").refused(*words)
    assert not Path("reports").exists()


def test_bad_arguments(cli, project):
    assert cli("verify nowhere").refused("not a folder")
    assert cli("verify mine --only smal").refused("smal", "small")
    assert cli("verify mine --out mine/claims.py").refused("not a folder")


def test_the_worked_example_catches_its_planted_bug(cli, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    result = cli("verify examples/counting --json")
    clamped, redrawn = result.json["statements"]
    assert (result.code, clamped["status"], redrawn["status"]) == (1, "certified", "refuted")
    # At outcome 0 the ratio is e^(1/2) times that of the two chances of landing in 0..10.
    inside = [sum(math.exp(-abs(k - count) / 2) for k in range(11)) for count in (0, 1)]
    assert float(redrawn["counterexample"]["left"]["lower"]) == pytest.approx(
        0.5 + math.log(inside[1] / inside[0])
    )
    page = Path("reports/statements/redrawn.md").read_text("utf-8")
    assert "llrcheck verify examples/counting --only redrawn" in page


@pytest.mark.parametrize(
    ("name", "words"),
    [("more.v2.py", "dots"), ("v1.2/more.py", "dots"), ("claims/__init__.py", "same name")],
)
def test_no_file_is_passed_over(cli, project, name, words):
    Path("mine", name).parent.mkdir(exist_ok=True)
    Path("mine", name).write_text("")
    assert cli("verify mine").refused(words)


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges there")
def test_a_linked_folder_is_checked_and_a_hidden_one_is_not(cli, project):
    for folder in (Path("elsewhere"), Path("mine/.hidden")):
        folder.mkdir()
        (folder / "more.py").write_text(SOURCE.replace('id="', 'id="more-'))
    Path("mine/linked").symlink_to("../elsewhere")
    Path("mine/loop").symlink_to(".")
    assert len(cli("verify mine --json").json["statements"]) == 4


def test_an_edit_within_the_second_is_seen(cli, project, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", False)
    before = Path("mine/claims.py").stat()
    cli("verify mine")
    project("x < 4", "x < 3")
    os.utime("mine/claims.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cli("verify mine --check").code == 1


def test_only_refuses_a_name_that_two_statements_share(cli, project):
    project("Lemma 1.2", "Claim 1.1")
    assert cli("verify mine --only 1.1").refused("square", "small")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has workers")
def test_a_worker_that_dies_is_undecided(project):
    """In a process of its own: beside another thread, `verify` would not fork, and the tests would die."""
    project("grid({x: range(4)})", "lambda: __import__('os')._exit(0)")
    command = [sys.executable, "-m", "llrcheck", "verify", "mine", "--jobs", "2"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, "worker process died" in result.stderr) == (3, True)
    assert not Path("reports").exists()


WITH_EVIDENCE = """
from llrcheck.claims import Computation, Finding
evidence = Statement(id="e", title="", expected="certified", computations=[
    Computation("", lambda: [Finding({}, "certified", files={"data/%s.json": "1"})])])
small ="""


def test_evidence_that_is_no_longer_written_goes(cli, project):
    for name in ("old", "new"):
        project("\nsmall =", WITH_EVIDENCE % name)
        assert cli("verify mine").code == 0
    assert [path.name for path in Path("reports/data").iterdir()] == ["new.json"]


def test_a_summary_cannot_have_a_file_outside_the_reports_removed(cli, project):
    cli("verify mine")
    summary = Path("reports/summary.json")
    summary.write_text(summary.read_text("utf-8").replace('"files": []', '"files": ["../mine/claims.py"]'))
    assert (cli("verify mine").code, Path("mine/claims.py").exists()) == (0, True)


def test_an_appendix_is_kept_current(cli, project):
    cli("verify mine --format latex --format markdown --format html")
    project('title="Small"', 'title="Tiny"')
    assert "appendix.tex" in cli("verify mine --check --json").json["stale"]
    cli("verify mine")
    assert "Tiny" in Path("reports/appendix.tex").read_text("ascii")


def test_the_terminal_names_assumptions(cli, project):
    project('lemma("", [], x * x >= 0)', 'assumption("folklore", [], x * x >= 0)')
    source = Path("mine/claims.py")
    source.write_text("from llrcheck.logic import assumption" + source.read_text("utf-8"), "utf-8")
    assert "Lemma 1.1 (assumes: folklore)" in cli("verify mine").out
