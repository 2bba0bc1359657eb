"""The reports as readers meet them: in a browser, through pdflatex, and byte for byte."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import pytest

from llrcheck.claims.suite import file_stem

from .markdown_checks import dead_links, unrenderable

REPORTS = Path(__file__).parents[2] / "reports"
HOSTILE = r"<script>alert(1)</script> \input{x} =1+1 [red](x) $y$ 100% _a_ & | # é λ̂ 漢 " + "\x1b[31m"
HOSTILE_SOURCE = f"""
from llrcheck.claims import Computation, Erratum, Statement, at_most
from llrcheck.logic import lemma, real

TEXT = {HOSTILE!r}
x = real(TEXT)
odd = real("odd", "λ̂ ≺ 漢")
proved = Statement(
    id="a", number=TEXT, title=TEXT, expected="proved", note=TEXT, words=TEXT,
    conclusion=x * x >= 0, proof=lemma(TEXT, [], x * x >= 0), instances=[{{x: 1}}],
    display=[r"\\text{{<script>alert(2)</script>}}"],
)
refuted = Statement(
    id="b", title=TEXT, expected="refuted", errata=[Erratum("false statement", TEXT, "a")],
    computations=[Computation(TEXT, lambda: [at_most(2, 1, **{{TEXT: TEXT}})])],
)
foreign = Statement(id="d", title=TEXT, expected="certified", conclusion=odd >= 0, instances=[{{odd: 1}}])
cited = Statement(id="c", title=TEXT, expected="cited", cited=TEXT)
"""


def tool(name):
    if path := shutil.which(name):
        return path
    (pytest.fail if os.environ.get("LLRCHECK_REQUIRE_TOOLS") else pytest.skip)(f"{name} is not installed")
    return None


def verify(out, *arguments):
    formats = [f"--format={name}" for name in ("markdown", "html", "latex")]
    command = [sys.executable, "-m", "llrcheck", "verify", "--out", out, *formats, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    verify(out := tmp_path_factory.mktemp("fresh"))
    return out


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    root = tmp_path_factory.mktemp("hostile")
    (root / "mine").mkdir()
    (root / "mine/__init__.py").write_text(f"TITLE = ABOUT = {HOSTILE!r}", "utf-8")
    (root / "mine/claims.py").write_text(HOSTILE_SOURCE, "utf-8")
    (root / "terminal.txt").write_text(verify(root, root / "mine", "--junit", root / "junit.xml"), "utf-8")
    return root


@pytest.fixture(scope="module")
def browser():
    chromium = tool("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


def files(root):
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_a_fresh_run_gives_the_committed_bytes(fresh):
    new, committed = files(fresh), files(REPORTS)
    del new[Path("appendix.tex")]
    assert [name for name in {*new, *committed} if new.get(name) != committed.get(name)] == []
    assert sum(map(len, committed.values())) < 5_000_000


def test_section_3_is_proved(fresh):
    statements = {s["id"]: s for s in json.loads((fresh / "summary.json").read_text("utf-8"))["statements"]}
    core = ["thm:llr-simulation", "eq:llr-sim-4", "fact:mod-math", "clm:easy-case", "clm:bounding-alpha"]
    core += ["clm:extra-alpha-term-1", "clm:extra-alpha-term-2", "coro:alpha", "clm:bounding-beta"]
    assert {statements[name]["status"] for name in [*core, "eq:llr-sim-4/sharpened"]} == {"proved"}


def test_the_stored_certificates_are_accepted(cli):
    assert [cli("recheck", path).code for path in (REPORTS / "certificates").iterdir()] == [0, 0, 0]


def test_every_markdown_link_leads_somewhere():
    assert dead_links(REPORTS) == []


def test_github_can_render_every_formula():
    assert [
        (page, fault) for page in REPORTS.rglob("*.md") for fault in unrenderable(page.read_text("utf-8"))
    ] == []


def test_no_false_statement_is_linked_without_its_status():
    statements = json.loads((REPORTS / "summary.json").read_text("utf-8"))["statements"]
    false = "|".join(file_stem(s["id"]) for s in statements if s["status"] == "refuted")
    lines = [line for page in REPORTS.rglob("*.md") for line in page.read_text("utf-8").splitlines()]
    linking = [line for line in lines if re.search(rf"[(/](?:{false})\.md\)", line)]
    assert len(linking) > 20
    assert [line for line in linking if not re.search(r"\*\*refuted\*\*|False: \[", line)] == []


INSPECT = """() => ({
    overflow: document.documentElement.scrollWidth - window.innerWidth,
    text: document.body.innerText,
    maths: [...document.querySelectorAll('math')].map(node => node.textContent).join(' '),
    links: [...document.querySelectorAll('a')].map(link => new URL(link.getAttribute('href'), location).href),
    anchors: [...document.querySelectorAll('[id]')].map(node => node.id),
    nodes: document.querySelectorAll('svg a').length,
    styled: getComputedStyle(document.querySelector('main')).maxWidth != 'none',
    unmarked: [...document.querySelectorAll('main *')].filter(node =>
        getComputedStyle(node).overflowX == 'auto' && node.scrollWidth > node.clientWidth
        && getComputedStyle(node).backgroundImage == 'none').length,
    images: [...document.images].every(image => image.naturalWidth > 0),
    scripts: document.scripts.length,
})"""


def opened(browser, paths):
    """Each page at a phone's width, with nothing loaded from the network."""
    page, requests = browser.new_page(viewport={"width": 390, "height": 800}, offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    for path in paths:
        page.goto(path.as_uri())
        seen = page.evaluate(INSPECT)
        assert (seen["overflow"], seen["images"], seen["scripts"]) == (0, True, 0), path
        assert (seen["styled"], seen["unmarked"]) == (True, 0), path  # whatever scrolls has a shadow
        assert len(set(seen["anchors"])) == len(seen["anchors"]), path
        assert all(url.startswith("file:") for url in [*requests, *seen["links"]]), path
        assert all(Path(unquote(urlsplit(url).path)).is_file() for url in seen["links"]), path
        yield path, seen


def test_the_pages_work_in_a_browser(browser):
    pages = dict(opened(browser, sorted(REPORTS.rglob("*.html"))))
    assert len(pages) > 40
    for path, seen in pages.items():
        assert not re.search(r"\\[A-Za-z]|\$|[_^]\{", seen["text"]), path
        assert not re.search(r"[\\&#]", seen["maths"]), path
    places = [urlsplit(url) for seen in pages.values() for url in seen["links"] if "#" in url]
    assert len(places) > 500
    assert [to for to in places if to.fragment not in pages[Path(unquote(to.path))]["anchors"]] == []
    statements = json.loads((REPORTS / "summary.json").read_text("utf-8"))["statements"]
    assert pages[REPORTS / "index.html"]["nodes"] == sum("/" not in s["id"] for s in statements)


def test_users_text_stays_text_in_a_browser(browser, hostile):
    for path, seen in opened(browser, [hostile / "index.html", *hostile.glob("statements/*.html")]):
        assert HOSTILE.replace("\x1b", r"\x1b") in seen["text"], path


def test_users_text_stays_text_elsewhere(hostile):
    from markdown_it import MarkdownIt

    shown = HOSTILE.replace("\x1b", r"\x1b")
    for page in hostile.glob("statements/*.md"):
        title = MarkdownIt().parse(page.read_text("utf-8"))[2]
        assert [token.type for token in title.children] == ["text"]
        assert title.children[0].content.endswith(shown)
    assert "\x1b" not in (hostile / "terminal.txt").read_text("utf-8")
    assert ElementTree.parse(hostile / "junit.xml").find("testsuite").get("name") == shown
    assert ElementTree.parse(hostile / "figures/dependencies.svg").find(".//{*}script") is None
    assert r"\input" not in (hostile / "appendix.tex").read_text("ascii")


def compiles(fragment, folder):
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}\appendix"
    (folder / "paper.tex").write_text(preamble + r"\input{fragment}\end{document}")
    shutil.copy(fragment, folder / "fragment.tex")
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace", check=False)
    assert run.returncode == 0, run.stdout[-1500:]
    return (folder / "paper.pdf").stat().st_size > 0


def test_the_appendix_compiles(fresh, tmp_path):
    text = (fresh / "appendix.tex").read_text("ascii")
    assert re.findall(r"\(U\+\w+\)|What rests on what|\{Figures\}", text) == []
    assert compiles(fresh / "appendix.tex", tmp_path)


def test_users_text_compiles(hostile, tmp_path):
    assert compiles(hostile / "appendix.tex", tmp_path)


CHECKS = [
    "-m 3 -t 5 --lam ln(2) -p 1/10",
    "-m 3 -t 5 --lam 1/2 -p 0 --inputs 0,0 --against 1,2",
    "-m 1000000001 --lam 1/4000000000 -p 1e-11 --digits 100",
]


@pytest.mark.parametrize("arguments", CHECKS)
def test_a_report_on_one_instance_reproduces_itself(cli, tmp_path, arguments):
    first = cli(f"check {arguments} --json --report", tmp_path / "a.md")
    text = (tmp_path / "a.md").read_text("utf-8")
    assert f"**{first.json['verdict']}**" in text
    assert cli(re.search("llrcheck (check .*)", text)[1].replace("'", ""), "--json").json == first.json


@pytest.mark.parametrize("arguments", CHECKS)
def test_a_report_on_one_instance_opens_and_compiles(cli, browser, tmp_path, arguments):
    for name in ("a.html", "a.tex"):
        cli(f"check {arguments} --report", tmp_path / name)
    assert "\\" not in dict(opened(browser, [tmp_path / "a.html"]))[tmp_path / "a.html"]["text"]
    assert compiles(tmp_path / "a.tex", tmp_path)
