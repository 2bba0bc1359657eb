import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from oracle import Paper, convolve, encloses, is_tight, largest_ratio, real

M, T, R, P = 3, 5, Fraction(2, 3), Fraction(1, 7)
PAPER = Paper(M, T, R, P)
D1, D2 = PAPER.strided(PAPER.D, 1), PAPER.strided(PAPER.D, 2)
TABLES = [
    ("D", (), PAPER.D),
    ("L", (), PAPER.L),
    ("B", (), PAPER.B),
    ("D_x", (1,), D1),
    ("L_x", (2,), PAPER.strided(PAPER.L, 2)),
    ("R", (1,), PAPER.R(1)),
    ("alpha", (1, 2), convolve(D1, D2)),
    ("beta", (1, 2), convolve(D1, PAPER.B)),
    ("γ", (1, 2), convolve(D2, PAPER.B)),
    ("delta", (), convolve(PAPER.B, PAPER.B)),
    ("G", (1, 2), PAPER.G((1, 2))),
    ("G", (0, 2, 2), PAPER.G((0, 2, 2))),
]


def build(name, inputs=(), m=M, t=T, lam="ln(3/2)", p=P):
    return lc.distribution(name, m, t, lam=lam, p=p, inputs=inputs)


@pytest.mark.parametrize(("name", "inputs", "table"), TABLES)
def test_all_three_views_match_the_definitions(name, inputs, table):
    truth = {z: Fraction(str(mass)) for z, mass in enumerate(table) if mass}
    built = build(name, inputs)
    assert sum(truth.values()) == 1
    assert built.rationals() == truth
    assert [built.mass(z).rational() for z in range(-1, len(table) + 1)] == [0, *table, 0]
    enclosures = built.enclosures(50)
    assert enclosures.keys() == truth.keys()
    assert all(truth[z] in mass and is_tight(mass, 50) for z, mass in enclosures.items())
    values = {sympy.Symbol("lam"): sympy.log(sympy.Rational(3, 2)), sympy.Symbol("p"): sympy.Rational(1, 7)}
    assert {z: formula.xreplace(values) for z, formula in built.symbolic().items()} == truth


@settings(max_examples=40)
@given(st.lists(st.integers(0, 2), min_size=6, max_size=6), st.sampled_from([1, 3, 4]), st.integers(1, 40))
def test_table_distance_matches_the_oracle(values, users, digits):
    one, other = values[:users], values[-users:]
    first, second = PAPER.G(one), PAPER.G(other)
    result = lc.llr(build("G", one), build("G", other), digits)
    assert encloses(result.llr, mpmath.log(real(largest_ratio(first, second))))
    assert is_tight(result.llr, digits)
    assert encloses(result.llr, abs(mpmath.log(real(first[result.outcome] / second[result.outcome]))))


@settings(max_examples=25)
@given(st.lists(st.integers(0, 2), min_size=6, max_size=6), st.integers(1, 3), st.sampled_from([0, P, 1]))
def test_llr_and_compare_agree(values, users, p):
    first, second = build("G", values[:users], p=p), build("G", values[-users:], p=p)
    assert lc.llr(first, second).llr.text(25) == lc.compare(first, second).llr.text(25)


def test_zeros_and_infinities_are_exact():
    assert lc.llr(build("alpha", (0, 2)), build("alpha", (1, 1))).llr.upper == 0
    assert lc.llr(build("D", t=1, lam="1/3"), build("L", t=1, lam=2)).llr.upper == 0  # both are fair coins
    assert lc.llr(build("G", (0, 1, 2), p=1), build("G", (0, 0, 0), p=1)).llr.upper == 0
    apart = lc.llr(build("alpha", (0, 0)), build("alpha", (1, 2)))
    assert (apart.llr.lower, apart.outcome) == (math.inf, 0)
    tiny = lc.llr(build("R", (0,), p=1 - Fraction(1, 10**200)), build("B")).llr
    assert 0 < tiny.lower < Fraction(1, 10**198)


def test_convolve_joins_distributions():
    assert build("D_x", (1,)).convolve(build("B")).rationals() == build("beta", (1,)).rationals()
    with pytest.raises(lc.InputError, match="same m"):
        build("B").convolve(build("B", m=4))


def test_hybrids_match_the_reference():
    result = lc.hybrids(3, 41, lam="1/2", p="1/10", inputs=[1, 2, 2, 2])
    step = Fraction("0.298013645954740051173247033873213741382585631")
    assert [s.against for s in result.steps] == [(0, 0, 2, 2), (2, 0, 0, 2), (1, 0, 0, 0)]
    assert all(value in s.llr for value, s in zip([step, 0, step], result.steps, strict=True))
    assert result.steps[1].llr.upper == 0
    assert 2 * step in result.total
    assert is_tight(result.total, 30)
    assert Fraction("0.592687445995774949069960838768629583988722902") in result.direct


def test_two_user_hybrids_need_no_table():
    result = lc.hybrids(2**32, lam="1/40000000", p="1e-12", inputs=[1, 2**32 - 1])
    assert Fraction("2.50000000000000000000000000000196938747014546e-08") in result.direct
