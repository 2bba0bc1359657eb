"""An enclosure in a notebook."""

import math
from importlib.metadata import version

import pytest

import llrcheck as lc

LN_3 = lc.compare(["3/4", "1/4"], ["1/4", "3/4"]).llr


def test_it_formats_outward_and_converts_on_request():
    assert f"{LN_3:.3f}" == "[1.098, 1.099]"
    assert float(LN_3) == pytest.approx(math.log(3))


def test_it_compares_or_says_why_not():
    assert 1 < LN_3 <= 1.1
    assert LN_3 != 1
    with pytest.raises(lc.Undecided, match="use check"):
        LN_3 <= "ln(3)"  # noqa: B015


def test_the_version_is_the_installed_one():
    assert lc.__version__ == version("llrcheck")
