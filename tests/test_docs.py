"""Every example in the README and the docs runs, and prints what the page says that it prints."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MANUAL = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md"))
PAGES = pytest.mark.parametrize(
    "page", [pytest.param(ROOT / name, id=name) for name in ["README.md", *MANUAL]]
)


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def run_console(block):
    """The commands share one shell, so that `echo $?` works."""
    commands = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)
    assert commands
    script = "".join(f"{command}\nstatus=$?; echo '<end>'; (exit $status)\n" for command, _ in commands)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True, check=False
    )
    assert not re.search("error|Traceback|not found", run.stderr), run.stderr
    for (command, shown), printed in zip(commands, run.stdout.split("<end>\n")[:-1], strict=True):
        shown = re.sub(r"^ *\.\.\.\n", "...", shown, flags=re.MULTILINE)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


@PAGES
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, block in blocks(page):
        assert language in ("console", "python", "sh", "json", "math", "text", "yaml")
        if language == "console":
            run_console(block)
        elif language == "python" and block.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "python":  # a listing: its first line names the file that later commands use
            path = Path(re.match(r"# (\S+\.py)\n", block)[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block, "utf-8")
        elif language == "sh":  # these set up or run the tests, so CI runs them and this only plans them
            for target in (re.match(r"make ([\w-]+)", line)[1] for line in block.splitlines()):
                subprocess.run(["make", "--dry-run", "-C", ROOT, target], capture_output=True, check=True)


def test_the_readmes_workflow_passes_until_a_claim_is_false(tmp_path, monkeypatch):
    [workflow] = [block for language, block in blocks(ROOT / "README.md") if language == "yaml"]
    steps = " && ".join(re.findall(r"- run: (llrcheck .*)", workflow))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    with_bug = Path("examples/counting/noisy_count.py").read_text("utf-8")
    claims = Path("claims/count.py")
    claims.parent.mkdir()

    claims.write_text(with_bug.replace(".truncate(", ".clamp("), "utf-8")
    run_console(f"$ llrcheck verify claims > /dev/null\n$ ({steps}) > /dev/null; echo $?\n0\n")
    claims.write_text(with_bug, "utf-8")
    run_console(f"$ ({steps}) > /dev/null; echo $?\n1\n")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@PAGES
def test_the_links_lead_somewhere(page):
    without_code = re.sub(r"`[^`\n]*`", "", prose(page))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", without_code):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [name for name in MANUAL if f"({name})" not in readme] == []
