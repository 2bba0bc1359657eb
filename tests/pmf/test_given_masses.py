from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.exact.reading import read_exponent, read_rational
from llrcheck.pmf.given_masses import read_mass


@pytest.mark.parametrize("size", [2, 6000])
def test_a_double_is_read_in_full_at_any_size_and_with_any_print_options(size):
    doubles = list(np.random.default_rng(0).random(size))
    printed = [Fraction(repr(float(x))) for x in doubles]
    with np.printoptions(legacy="1.13"):  # str then keeps 12 digits
        pmf, logs = lc.Pmf(doubles, normalize=True), lc.Pmf(doubles[:2], log=True, normalize=True)
        assert read_rational(doubles[0], "x") == printed[0]
    assert pmf.mass(size - 1).rational() == printed[-1] / sum(printed)
    assert (logs.mass(0) - lc.Pmf(printed[:2], log=True, normalize=True).mass(0)).sign() == 0


@settings(max_examples=500)
@given(st.text() | st.text("0129./-+eE^*%ln() ,_") | st.floats())
def test_any_text_gives_a_number_or_an_input_error(text):
    with suppress(lc.InputError):
        value = read_rational(text, "x")
        assert read_mass(text) == read_exponent(text, "x").rational == value
    for options in ({}, {"normalize": True}, {"log": True}):
        with suppress(lc.InputError):
            assert lc.Pmf([text, "0.5"], **options).mass(1).sign() == 1
