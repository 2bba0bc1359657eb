from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck import InputError, Undecided
from llrcheck.exact.balls import Ambiguous, ball_sign, refine
from llrcheck.exact.enclosure import INFINITY, ZERO, decimal, enclose, outward, weighted_sum
from llrcheck.exact.exponent import Exponent
from llrcheck.exact.reading import read_exponent, read_open_probability, read_positive, read_rational
from llrcheck.exact.real import Exact
from oracle import encloses, is_tight, real


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, Fraction(1, 400)) for text in ("1/400", "0.0025", "2.5e-3", " 1 / 400 ", ".25E-2", 0.0025)],
        *[(text, 2**32) for text in ("2^32", "2**32", "+4294967296")],
        ("-2^2", -4),
        ("1/2^3", Fraction(1, 8)),
        ("10^-2", Fraction(1, 100)),
    ],
)
def test_numbers_are_read_exactly(text, value):
    assert read_rational(text, "x") == value


@pytest.mark.parametrize(
    "text",
    ["nan", "inf", "0,5", "1/0", "1e-999999999", "9^9^9", "9^99999999", "", "1_0", "0^-1", "٣", None, True],
)
def test_bad_numbers_are_refused(text):
    with pytest.raises(InputError, match=r"^x "):
        read_rational(text, "x")


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from([*"0129./*^e-+() ", "ln(", "lam"]), max_size=9).map("".join))
def test_any_text_gives_a_value_that_reads_back_or_one_line(text):
    try:
        value = read_exponent(text, "x", Exponent.ln(Fraction(3, 2)))
    except InputError as error:
        value = str(error)
    assert value.isprintable() if isinstance(value, str) else read_exponent(str(value), "x") == value


@given(st.fractions(), st.integers(-60, 60), st.integers(1, 40))
def test_printing_rounds_outward(mantissa, power, digits):
    value = mantissa * Fraction(10) ** power
    assert Fraction(decimal(value, digits, up=False)) <= value <= Fraction(decimal(value, digits, up=True))
    enclosure = outward(value, value, digits)
    assert value in enclosure
    assert is_tight(enclosure, digits)
    assert [Fraction(end) for end in enclosure.to_json().values()] == [enclosure.lower, enclosure.upper]


small = st.fractions(-5, 5, max_denominator=6)


@given(st.lists(st.tuples(small, small), max_size=4), small, st.integers(1, 60))
def test_exact_reals_agree_with_mpmath(terms, shift, digits):
    value = sum((c * Exact.exp(Exponent.of(a)) for a, c in terms), Exact.of(0))
    value /= 1 + Exact.exp(Exponent.of(shift))
    truth = mpmath.chop(sum(real(c) * mpmath.exp(real(a)) for a, c in terms), 1e-100) / (
        1 + mpmath.exp(real(shift))
    )
    assert value.sign() == mpmath.sign(truth)
    assert encloses(value.enclosure(digits), truth)
    assert is_tight(value.enclosure(digits), digits)


def test_ties_are_exact_and_near_ties_are_not_ties():
    r = Exact.exp(Exponent.of(Fraction(-1, 3)))
    assert ((1 - r * r) / (1 - r) - (1 + r)).sign() == 0
    assert (r + Exact.exp(Exponent.of(-(10**30))) - r).sign() == 1
    assert (Exact.exp(Exponent.ln(4) * Fraction(1, 2)) - 2).sign() == 0
    assert (Exact.exp(Exponent.ln(2) + Exponent.ln(3)) - Exact.exp(Exponent.ln(6))).sign() == 0
    assert (
        Exact.exp(Exponent.ln(2) * Fraction(3, 2)) - 2 * Exact.exp(Exponent.ln(2) * Fraction(1, 2))
    ).sign() == 0
    tiny, tinier = (Exact.exp(Exponent.ln(3) * -k) for k in (10**12, 10**12 + 1))
    assert [(tiny - 3 * tinier + k * tiny * tiny).sign() for k in (-1, 0, 1)] == [-1, 0, 1]
    with pytest.raises(ZeroDivisionError):
        r / (2 * Exact.exp(-Exponent.ln(2)) - 1)


def test_a_wide_ball_settles_nothing_and_precision_is_restored():
    for wide in (arb(0, 1), arb("nan"), arb(1) / arb(0, 1)):
        with pytest.raises(Ambiguous):
            ball_sign(wide)
        with pytest.raises(Ambiguous):
            enclose(wide, 1)
    before = ctx.prec
    with pytest.raises(Undecided):
        refine(lambda: ball_sign(arb(1) / 3 - arb(1) / 3))
    assert ctx.prec == before


def test_a_weighted_sum_rounds_outward_and_drops_what_is_not_counted():
    third = outward(Fraction(1, 3), Fraction(1, 3), 5)
    assert weighted_sum(2, (3, third), (1, ZERO), (0, INFINITY)).text() == "[0.99999, 1.0001]"
    assert weighted_sum(2, (3, third), (1, INFINITY)) == INFINITY


def test_a_limit_is_itself_allowed():
    assert read_positive("1e-6", "x", "1e-6", 2) == Exponent.of(Fraction(1, 10**6))
    assert read_positive(2, "x", "1e-6", 2) == Exponent.of(2)
    assert read_open_probability("1e-6", "x", "1e-6") == Fraction(1, 10**6)
    for value in (0, "0.99e-6", "2.01"):
        with pytest.raises(InputError, match="above 0" if value == 0 else "between 1e-6 and 2"):
            read_positive(value, "x", "1e-6", 2)
    for value in (0, "0.99e-6", 1):
        with pytest.raises(InputError):
            read_open_probability(value, "x", "1e-6")
