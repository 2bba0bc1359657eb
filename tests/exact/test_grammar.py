"""Numbers as people write them."""

import copy
import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.exact.balls import precision
from llrcheck.exact.exponent import Exponent
from llrcheck.exact.lazy import Real, exp, sign_of
from llrcheck.exact.literals import read_literal
from llrcheck.exact.reading import read_exponent, read_rational, read_real
from oracle import encloses


def value(text):
    return Real.of(read_real(text, "x"))


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("ln(3)/30", lambda: mpmath.log(3) / 30),
        ("1/(1+exp(5))", lambda: 1 / (1 + mpmath.exp(5))),
        ("sqrt(5/2)", lambda: mpmath.sqrt(2.5)),
        ("ln(2)-3/2", lambda: mpmath.log(2) - 1.5),
        ("1 - e^-2/2", lambda: 1 - mpmath.exp(-2) / 2),
        ("-2ln(3)^2", lambda: -2 * mpmath.log(3) ** 2),
        ("sqrt(2*ln(1.25/1e-6))/0.5", lambda: 2 * mpmath.sqrt(2 * mpmath.log(1250000))),
        ("(1-e)^3", lambda: (1 - mpmath.e) ** 3),
        ("2^sqrt(2)", lambda: 2 ** mpmath.sqrt(2)),
    ],
)
def test_expressions_have_their_value(text, truth):
    assert encloses(value(text).enclosure(), truth())


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e−4", Fraction(1, 10**4)),
        ("1%", Fraction(1, 100)),
        ("2^32-1", 2**32 - 1),
        ("2^3^2", 512),
        ("3×10^-2", Fraction(3, 100)),
        ("sqrt(9/4)", Fraction(3, 2)),
        ("sqrt(2)^2", 2),
        ("exp(2*ln(3))", 9),
        ("ln(exp(5))", 5),
        ("ln(9)/ln(3)", 2),
        ("sqrt(8) - 2*sqrt(2)", 0),
    ],
)
def test_what_is_rational_is_seen_to_be(text, number):
    assert read_rational(text, "x") == number


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "not a number"),
        ("1 234", "not a number"),
        ("2e", "not a number"),
        ("ln 3", "not a number"),
        ("log(3)", "base"),
        ("1/2lam", "may mean"),
        ("2^-3ln(2)", "may mean"),
        ("lam^2", "multiple"),
        ("lam+1", "multiple"),
        ("exp(lam)", "multiple"),
        ("sqrt(-1)", "no real value"),
        ("ln(1-1)", "positive"),
        ("1/(e-exp(1))", "by zero"),
        ("1/(ln(6)-ln(2)-ln(3))", "too near 0"),
        ("exp(exp(exp(9)))", "limit"),
        ("(1+e)^99999", "limit"),
        ("10^999*10^999", "limit"),
        ("(" * 1000 + "1" + ")" * 1000, "limit"),
        ("-" * 2000 + "1", "limit"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(lc.InputError, match=cause):
        read_exponent(text, "x", Exponent.of(1))


@pytest.mark.parametrize("text", ["4λ", "4 lam", "4*lambda", "lam*8/2", "2*lam+2*lam"])
def test_multiples_of_lam(text):
    assert read_exponent(text, "x", Exponent.ln(3)) == Exponent.ln(81)


@pytest.mark.parametrize("text", ["10-19", "2020-01-02", "1+", "e", "(5)"])
def test_a_cell_does_no_arithmetic(text):
    with pytest.raises(lc.InputError):
        read_literal(text, "x")


def combined(parts):
    binary = {
        "+": lambda a, b: a + b,
        "-": lambda a, b: a - b,
        "*": lambda a, b: a * b,
        "/": lambda a, b: a / b,
    }
    unary = {"sqrt": mpmath.sqrt, "ln": mpmath.log, "exp": mpmath.exp}
    return st.builds(
        lambda sign, a, b: (f"({a[0]}){sign}({b[0]})", lambda: binary[sign](a[1](), b[1]())),
        st.sampled_from(list(binary)),
        parts,
        parts,
    ) | st.builds(
        lambda f, a: (f"{f}({a[0]})", lambda: unary[f](a[1]())), st.sampled_from(list(unary)), parts
    )


@settings(max_examples=200)
@given(st.recursive(st.integers(1, 9).map(lambda k: (str(k), lambda: mpmath.mpf(k))), combined, max_leaves=5))
def test_random_expressions_agree_with_mpmath_and_read_back(expression):
    text, truth = expression
    try:
        number = read_exponent(text, "x")
    except lc.InputError:
        return
    for form in (number, read_exponent(str(number), "x")):
        with precision(300):
            middle = mpmath.mpf(form.ball().mid().str(80, radius=False))
        assert mpmath.almosteq(middle, truth(), 1e-50, 1e-50)


def test_a_tie_with_a_logarithm_of_a_sum_is_seen():
    level = exp(read_exponent("ln(1+(exp(1)-1)/100)", "eps"))
    assert sign_of(level - value("0.99 + e/100")) == 0


def test_a_real_goes_where_a_number_goes():
    root = value("1/(1+sqrt(2))")
    assert read_exponent(root, "x") == read_exponent(root, "y") != read_exponent(root + 1, "x")
    assert read_rational(value("e") / value("exp(1)/3"), "x") == 3
    assert (value("e") * 0.1 * 10 - "e").sign() == 0
    assert 0.41 < root < "5/12"


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_deep_real_pickles(clone):
    total = value("e")
    for k in range(1, 3000):
        total = total * Fraction(k + 1, k) + 1
    assert clone(total).enclosure() == total.enclosure()
    assert (clone(value("e") + 1) - value("1+e")).sign() == 0


def test_a_ball_that_is_pickled_still_holds_its_value():
    with precision(500):
        third = arb(1) / 3
    clone = copy.deepcopy(Real(lambda: third, None)).ball()
    assert clone.contains(third)
    assert clone.rel_accuracy_bits() > 490
