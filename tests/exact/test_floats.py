from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from llrcheck.exact.floats import printed_decimals


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.floats(0, 1), min_size=1))
def test_floats_are_read_in_bulk_as_they_print(values):
    digits, places = printed_decimals(values)
    assert [Fraction(n, 10**places) for n in digits] == [Fraction(repr(x)) for x in values]


def test_many_floats_are_read_as_they_print():
    generator = np.random.default_rng(0)
    powers = [2.0**k for k in range(-1074, 1024)] + [float(f"1e{k}") for k in range(-323, 309)]
    edges = [np.nextafter(power, to) for power in powers for to in (0, power, np.inf)]
    ties = 2.0**50 + np.arange(100) / 4  # some lie midway between two shortest decimals
    values = np.concatenate(
        [10 ** generator.uniform(-40, 20, 20000), generator.random(5000).round(7), edges, ties]
    ).tolist()
    digits, places = printed_decimals(values)
    assert [Fraction(n, 10**places) for n in digits] == [Fraction(repr(x)) for x in values]
