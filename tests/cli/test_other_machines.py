"""The command under other people's shells, notebooks, libraries and file modes."""

import os
import stat
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from llrcheck.report.stamps import restamped

CHECK = "check -m 3 -t 5 --lam ln(2) -p 1/10 --bound 5"
STATEMENTS = Path(__file__).parents[1] / "released" / "statements"


def start(command, **settings):
    return subprocess.run(
        [sys.executable, "-m", "llrcheck", *command.split()], stderr=subprocess.PIPE, check=False, **settings
    )


def test_a_misspelt_command_gets_a_suggestion(cli):
    assert cli("comprae").refused("Did you mean 'compare'")


def test_spellings_that_people_use(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain = cli("check -m 11 --lam 1/4 -p 1/100 --bound 4*lam").out
    assert cli("check -m 11 --lam 25e−2 -p 1% --bound 4λ").out == plain
    for command in (CHECK, "tune -n 10 -m 11 --epsilon 1 -q 1/100"):
        assert "claim" in cli(command, "--certificate", "-").json
    assert not list(tmp_path.iterdir())


def test_a_closed_output_still_gives_the_verdict():
    done = start(CHECK.replace("bound 5", "bound 1"), preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_plot_under_the_backend_of_a_notebook(tmp_path):
    backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    assert start(f"{CHECK} --plot {tmp_path}/plot.svg", env=os.environ | backend).returncode == 0
    assert "<svg" in (tmp_path / "plot.svg").read_text()


def test_a_replaced_file_keeps_its_mode_and_old_temporary_files_go(cli, tmp_path):
    path = tmp_path / "bound.json"
    path.touch(0o600)
    (tmp_path / ".llrcheck-0123456789abcdef.tmp").touch()
    assert cli(CHECK, "--certificate", path).code == 0
    assert (stat.S_IMODE(path.stat().st_mode), list(tmp_path.iterdir())) == (0o600, [path])


def test_junit_has_times_and_the_reason_as_text(cli, tmp_path):
    cli("verify", STATEMENTS, "--out", tmp_path, "--junit", tmp_path / "junit.xml")
    root = ElementTree.parse(tmp_path / "junit.xml")
    assert all(float(case.get("time")) >= 0 for case in root.iter("testcase"))
    assert "refuted" in root.find(".//failure").text


def test_the_gate_sees_what_a_plot_shows_and_not_how_it_is_spelt():
    stored = restamped(None, "a line", lambda: "<svg id='a'/>")
    assert restamped(stored, "a line", lambda: "<svg id='b'/>") == stored
    assert restamped(stored, "another line", lambda: "<svg id='a'/>") != stored
    assert restamped(stored.replace("id='a'", "id='edited'"), "a line", lambda: "<svg id='a'/>") == stored
