"""The command in other people's terminals."""

import os
import subprocess
import sys
from importlib.metadata import version

import pytest

COMMAND = [sys.executable, "-m", "llrcheck"]
CHECK = [*COMMAND, "check", "-m", "3", "--lam", "1/2", "-p", "1/10"]
PLAIN = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}


def on_a_terminal(**variables):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    subprocess.run(CHECK, stdout=terminal, env=PLAIN | variables, check=True)
    shown = os.read(screen, 4096)
    os.close(terminal), os.close(screen)
    return shown


def test_the_verdict_is_coloured_only_where_that_is_wanted():
    assert on_a_terminal().startswith(b"\x1b[32m")
    assert on_a_terminal(NO_COLOR="1").startswith(b"certified:")
    assert subprocess.check_output(CHECK, env=PLAIN).startswith(b"certified:")


def test_a_locale_without_the_users_letters(tmp_path):
    (tmp_path / "claims.py").write_text(
        "from llrcheck.claims import Statement\n"
        "s = Statement(id='a', number='λ漢', title='', expected='cited', cited='é')",
        "utf-8",
    )
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    run = subprocess.run(
        [*COMMAND, "verify", tmp_path, "--out", tmp_path / "out"], env=PLAIN | ascii_only, capture_output=True
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert "λ漢" in (tmp_path / "out/index.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("typed", "offered"), [("ver", "verify"), ("analyze un", "uniformity"), ("check --bo", "--bound")]
)
def test_shell_completion(typed, offered):
    asked = {"_LLRCHECK_COMPLETE": "bash_complete", "COMP_WORDS": f"llrcheck {typed}"}
    asked["COMP_CWORD"] = str(len(typed.split()))
    assert subprocess.check_output(COMMAND, env=PLAIN | asked, text=True).split() == [f"plain,{offered}"]


def test_version(cli):
    assert cli("--version").out.split()[-1] == version("llrcheck")
