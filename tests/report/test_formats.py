"""Formulas in each format."""

import pytest

import llrcheck as lc
from llrcheck.logic import exp, if_else, integer, real, sum_over
from llrcheck.logic.latex import Printer
from llrcheck.logic.series import product_over
from llrcheck.report.document import Items, Math, Page, Table, say
from llrcheck.report.formats.html import html
from llrcheck.report.formats.latex import latex
from llrcheck.report.formats.markdown import markdown
from llrcheck.report.pages.letters import page_printer

from .markdown_checks import parsed, unrenderable

i, n, x = integer("i"), integer("n"), real("x")


def page(*blocks):
    return Page("a", "A", blocks)


@pytest.mark.parametrize(
    "text",
    [
        "- $`a`$\n\n  ```math\n  b\n  ```",
        "| a |\n| --- |\n| $`|x|`$ |",
        r"$`\|x\|`$",
        "the“$`x`$”",
        r"$`\operatorname{Var}`$",
    ],
)
def test_the_check_sees_what_github_cannot_render(text):
    assert list(unrenderable(text))


def test_maths_in_a_list_item_is_inline():
    text = markdown(page(Items([[say("if“", Math("a")), Math("b^2")]], numbered=True)))
    assert list(unrenderable(text)) == []
    assert r"$`\displaystyle b^2`$" in text


def test_bars_in_a_cell_keep_their_meaning():
    text = markdown(page(Table(["a", "b"], [[[Math(r"\|x\| < |y|")], [Math(r"\operatorname{Var}")]]])))
    cells = [token.content for token in parsed(text) if token.type == "inline"][-2:]
    assert cells == [r"$`\Vert x\Vert  \lt  \vert y\vert`$", r"$`\mathrm{Var}`$"]


@pytest.mark.parametrize("write", [markdown, html, lambda one: latex([one])])
@pytest.mark.parametrize("block", [Math(r"x + \eps"), say(Math(r"\frac{\Var}{2}"))])
def test_an_unknown_macro_is_refused(write, block):
    with pytest.raises(lc.InputError, match="unknown"):
        write(page(block))


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (1 - x * sum_over(i, 0, n, i * x), r"1 - x \sum_{i = 0}^{n} i \cdot x"),
        (x * sum_over(i, 0, n, i) * x, r"\left(x \sum_{i = 0}^{n} i\right) \cdot x"),
        (1 - -x * sum_over(i, 0, n, i), r"1 - \left(-\left(x \sum_{i = 0}^{n} i\right)\right)"),
        (product_over(i, 1, n, x + i), r"\prod_{i = 1}^{n} (x + i)"),
        (exp(-x * n), r"e^{-x \cdot n}"),
        (if_else(x > 0, 1, 0), r"\mathbf{1}[x \gt 0]"),
    ],
)
def test_printing(term, text):
    assert Printer()(term) == text


def test_a_name_does_not_hide_a_bound_index():
    total = sum_over(i, 0, n, exp(i * x))
    assert Printer({exp(i * x): "w"})(total) == r"\sum_{i = 0}^{n} e^{i \cdot x}"
    assert Printer({exp(i * x): "w_i"})(total) == r"\sum_{i = 0}^{n} w_i"


def test_a_letter_has_one_meaning():
    whole_x, twin, a = integer("x"), real("x"), real("a")
    printer = page_printer([[exp(x)], [whole_x, a]], {exp(x): "a"})
    assert [printer(term) for term in (x, exp(x), whole_x, a)] == ["x", "a", r"\tilde{x}", r"\tilde{a}"]
    assert page_printer([[x], [twin]], {})(twin) == "x"
    assert page_printer([[x], [x + twin]], {})(x + twin) == r"x + \tilde{x}"
