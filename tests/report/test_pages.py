"""What the pages say, on a small folder of statements."""

import re
from pathlib import Path

import pytest

from .markdown_checks import dead_links, unrenderable

SHARED = """
"Facts on squares."
from llrcheck.logic import function, given, have, integer, real

x, y, n = real("x"), real("y"), integer("n")
square = function("square", "S(#x)", [x], x * x)
twice = function("twice", "", [x], 2 * x)
not_negative = have("A square is not negative", square(x) >= 0, square)
"""
CLAIMS = """
from llrcheck.claims import Erratum, Statement
from llrcheck.logic import assumption, by_induction, chain, exp, given, have, lemma, sum_over, integer
from llrcheck.logic.algebra import exp_monotone, quotient
from .shared import n, not_negative, square, twice, x, y

with given(x >= 1):
    _plumbing = have("", square(x) + 1 >= 1, not_negative)
    with given(y >= 0):
        _grows = have("Adding y helps", exp(x + y) >= exp(x), exp_monotone(a=x, b=x + y))
    _main = (
        chain(exp(x + 2) + square(x), "Drop both")
        .at_least(exp(x + 2), "the square can go", _plumbing)
        .at_least(exp(x), by=_grows(y=2))
    )
first = Statement(
    id="first", number="Lemma 1", title="First", expected="proved", idea="Drop what is positive.",
    hypotheses=[x >= 1], conclusion=_main.claim, proof=_main, repair="It needs x ≥ 1.",
    errata=[Erratum("typo", "A comma. It is missing."), Erratum("gap", "The sign is not shown.")],
)
_old = lemma("An old step", [], twice(square(x)) >= 0, [not_negative, twice.unfolded])
second = Statement(
    id="second", number="Lemma 2", title="Second", expected="proved", improves="It gains a 2.",
    conclusion=twice(square(x)) >= 0, proof=lemma("", [], twice(square(x)) >= 0, [_old]), rests_on=["false"],
)
_again = have("Use the square again", square(y) >= -1, not_negative)
with given(n >= 0):
    _ones = by_induction("Count", n, sum_over(integer("i"), 1, n, 1) >= n, step=[])
counted = Statement(id="first/count", title="Ones", expected="proved", hypotheses=[n >= 0],
    conclusion=_ones.claim, proof=_ones)
third = Statement(id="third", title="Third", expected="proved", conclusion=_again.claim, proof=_again,
    rests_on=["second"])
trusted = Statement(id="trusted", title="Trusted", expected="proved", conclusion=exp(x) > x,
    proof=assumption("folklore", [], exp(x) > x))
rough = Statement(id="rough", title="Rough", expected="certified", conclusion=quotient(n, 2) < 9,
    instances=[{n: 1}], loose="9 could be 1.")
false = Statement(id="false", number="Lemma 3", title="All is small", expected="refuted", conclusion=x < 1,
    instances=[{x: 2}], errata=[Erratum("false statement", "It is not.", "first")])
step = Statement(id="second/step", title="All is tiny", expected="refuted", conclusion=x < 0,
    instances=[{x: 2}], errata=[Erratum("false step", "Nor this.", affects="wording")])
"""


@pytest.fixture
def read(cli, tmp_path, monkeypatch):
    """Gives a page's Markdown, without the addresses of its links and its anchors."""
    monkeypatch.chdir(tmp_path)
    Path("mine").mkdir()
    Path("mine/shared.py").write_text(SHARED, "utf-8")
    Path("mine/claims.py").write_text(CLAIMS, "utf-8")
    assert cli("verify mine --jobs 1").code == 0
    return lambda name: re.sub(
        r"(?<=\])\([^ )]*\)|<a .*?</a>", "", Path(f"reports/{name}.md").read_text("utf-8")
    )


def in_order(text, *parts):
    return re.search(".*".join(map(re.escape, parts)), text, re.S)


def test_a_proof_is_its_idea_and_then_steps_with_their_reasons(read):
    page = read("statements/first")
    assert in_order(
        page,
        "**Idea.** Drop what is positive.",
        "Symbols: $`S(x)`$ ([square])",
        "### Step 1. Adding y helps\n\nSuppose $`y \\ge 0`$.",
        "By [“exp is increasing”].",
        "### Step 2. Drop both",
        "| $`\\ge`$ | $`\\displaystyle e^{x + 2}`$ | the square can go ([“A square is not negative”]) |",
        "| $`\\ge`$ | $`\\displaystyle e^{x}`$ | by [step 1] at $`y = 2`$ |",
    )
    assert (page.count("x \\ge 1"), page.count("### Step")) == (1, 2)
    assert "By induction on $`n`$. The case $`n = 0`$" in read("statements/first--count")
    assert in_order(
        read("statements/second"), "Step 1. An old step", "[“A square is not negative”]", "By [step 1]"
    )


def test_each_lemma_is_proved_once_and_every_link_arrives(read):
    pages = {path.as_posix(): path.read_text("utf-8") for path in Path("reports").rglob("*.md")}
    for title, home in [("A square is not negative", "shared"), ("exp is increasing", "library--algebra")]:
        headed = [name for name, text in pages.items() if re.search(f"^### .*{title}", text, re.M)]
        assert headed == [f"reports/lemmas/{home}.md"]
    assert dead_links(Path("reports")) == []
    assert [fault for text in pages.values() for fault in unrenderable(text)] == []


@pytest.mark.parametrize("name", ["first", "second", "third"])
def test_a_page_written_alone_is_the_same(read, cli, name):
    assert cli("verify mine --check --only", name).code == 0


def test_a_failed_proof_leaves_no_dead_link(read, cli):
    Path("mine/claims.py").write_text(CLAIMS.replace("square(y) >= -1", "square(y) >= 1"), "utf-8")
    assert cli("verify mine --jobs 1").code == 3
    assert "# Undecided: Third" in read("statements/third")
    assert dead_links(Path("reports")) == []


def test_the_definitions_are_grouped_and_complete(read):
    page = read("definitions")
    assert in_order(page, "## Shared", "### square", "S(x) = x^{2}", "### twice", "\\text{twice}(x) = 2 x")
    assert in_order(page, "## The library: algebra", "### quotient", "has its usual meaning")


def test_the_index_opens_with_the_conclusion_and_marks_each_status(read):
    assert in_order(
        read("index"),
        "**Proved for all parameters:** [Lemma 2], [third].",
        "**Proved for all parameters, as repaired:** [Lemma 1].",
        "**Proved for all parameters, under assumptions:** [trusted].",
        "**Certified on instances only:** [rough].",
        "**Lemma 3.** False: [“All is small”]",
        "also list 1 gap, 1 false step and 1 typo.",
        "It gains a 2.",
        "| First | **proved**, as repaired, gap in the source |",
        "| Second | **proved**, improved, false step in the source |",
        "| Rough | **certified**, loose check |",
        "| False: All is small | **refuted** |",
        "| 1 | [Third] (**proved**) | [Lemma 2] (",
        "| 2 | [Lemma 2] (",
    )


def test_the_errata_are_ranked_by_what_they_affect(read):
    assert in_order(
        read("errata"),
        "| [1. Lemma 3] | the result | **False statement:** “All is small” |",
        "| [2. Lemma 1] | the proof | **Gap:** The sign is not shown. |",
        "| [3. Lemma 2] | the wording | **False step:**",
        "| [4. Lemma 1] | the wording | **Typo:** A comma. |",
        "### 1. Lemma 3, false statement: “All is small”",
        "### 2. Lemma 1, gap",
    )


def test_a_false_statement_is_never_named_without_its_status(read, cli):
    assert "# Lemma 3 (false): All is small" in read("statements/false")
    assert in_order(
        read("statements/second"), "[Lemma 3] (**refuted**)", "[False: All is tiny] | **refuted**"
    )
    cli("verify mine --only second --out one")
    alone = Path("one/statements/second.md").read_text("utf-8")
    assert "Lemma 3 (not checked in this run, but expected to be false)" in alone


def test_programs_see_the_marks_too(read, cli):
    entries = {s["id"]: s for s in cli("verify mine --jobs 1 --json --junit junit.xml").json["statements"]}
    assert (entries["first"]["repair"], entries["first"]["improves"]) == ("It needs x ≥ 1.", None)
    remarks = re.findall("<system-out>(.*)</", Path("junit.xml").read_text("utf-8"))
    assert remarks == ["as repaired", "improved", "assumes: folklore", "loose check"]


def test_a_claim_that_is_typed_apart_from_its_check_says_so(cli, tmp_path):
    cli("verify --out", tmp_path, Path(__file__).parents[2] / "examples" / "counting")
    assert "typed apart from its check" in (tmp_path / "statements" / "clamped.md").read_text("utf-8")
