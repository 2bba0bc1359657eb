"""Runs against literal tables. Rates are logarithms of rationals, so both sides are exact."""

import math
from collections import defaultdict
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck.exact.balls import ball, precision
from llrcheck.exact.exponent import Exponent
from llrcheck.exact.lazy import Real, exp, sign_of
from llrcheck.pmf.exp_polynomial import ExpPolynomial
from llrcheck.pmf.runs import Run, Runs

RATIOS = [Fraction(1), Fraction(2), Fraction(1, 2), Fraction(3), Fraction(1, 6)]
WINDOW = range(-14, 15)
ONWARD = Runs.constant(0, math.inf)  # convolving with it gives running sums


@st.composite
def bounded(draw):
    """Runs that may overlap, and their literal table."""
    runs, table = [], defaultdict(Fraction)
    for _ in range(draw(st.integers(1, 2))):
        low, length, c = draw(st.integers(-6, 1)), draw(st.integers(1, 6)), draw(st.integers(1, 3))
        ratio, degree = draw(st.sampled_from(RATIOS)), draw(st.integers(0, 2))
        formula = ExpPolynomial.term(c, Exponent.ln(ratio), degree).along(7)
        runs.append(Run(low, low + length - 1, formula))
        for k in range(low, low + length):
            table[k] += c * (k + 7) ** degree * ratio ** (k + 7)
    return Runs(runs), dict(table)


def gathered(entries):
    table = defaultdict(Fraction)
    for k, value in entries:
        table[k] += value
    return table


def assert_same(runs, table):
    """The same values, and the runs are exactly the support."""
    covered = [k for k in WINDOW if any(run.low <= k <= run.high for run in runs)]
    assert covered == [k for k in WINDOW if table.get(k)]
    with precision(200):
        for k, value in zip(WINDOW, runs.balls(WINDOW[0], WINDOW[-1]), strict=True):
            assert abs(value - ball(table.get(k, 0))) < 1e-30
    for k in covered[::4]:
        assert Real.of(runs.at(k)).rational() == table[k]


@settings(max_examples=40)
@given(bounded(), st.integers(-4, 4), st.integers(1, 5))
def test_operations_on_one(one, by, m):
    f, table = one
    assert_same(f.shift(by), {k + by: v for k, v in table.items()})
    assert_same(f.mirror(), {-k: v for k, v in table.items()})
    assert_same(f.restrict(by, m), {k: v for k, v in table.items() if by <= k <= m})
    assert_same(f.residue(by, m), {(k - by) // m: v for k, v in table.items() if (k - by) % m == 0})
    assert_same(f.wrapped(m), gathered((k % m, v) for k, v in table.items()))
    assert_same(f.convolve(ONWARD), {n: sum(v for k, v in table.items() if k <= n) for n in WINDOW})
    assert_same(f.convolve(ONWARD.mirror()), {n: sum(v for k, v in table.items() if k >= n) for n in WINDOW})
    assert Real.of(f.total()).rational() == sum(table.values())


@settings(max_examples=60)
@given(bounded(), bounded())
def test_operations_on_two(one, other):
    (f, p), (g, q) = one, other
    assert_same(f + g, gathered([*p.items(), *q.items()]))
    assert_same(f * g, {k: v * q.get(k, 0) for k, v in p.items()})
    assert_same(f.convolve(g), gathered((j + k, u * v) for j, u in p.items() for k, v in q.items()))


def halving(low, high):
    """2^-|k| on low..high."""
    rate = Exponent.ln(2)
    return Runs.exponential(low, -1, rate) + Runs.exponential(0, high, -rate)


def test_unbounded_runs():
    both, right = halving(-math.inf, math.inf), halving(0, math.inf)
    assert Real.of(both.total()).rational() == 3
    assert_same(both.convolve(both), {k: (abs(k) + Fraction(5, 3)) / 2 ** abs(k) for k in WINDOW})
    assert_same(right.convolve(right.mirror()), {k: Fraction(4, 3) / 2 ** abs(k) for k in WINDOW})
    assert_same(both.wrapped(3), {0: Fraction(9, 7), 1: Fraction(6, 7), 2: Fraction(6, 7)})
    half = Fraction(1, 2)
    assert_same(both.convolve(ONWARD), {k: 3 - half**k if k >= 0 else 2 * half**-k for k in WINDOW})
    assert_same(both.residue(1, 2), {j: half ** abs(2 * j + 1) for j in WINDOW})
    everywhere = Runs.constant(-math.inf, math.inf)
    assert_same(everywhere.convolve(both), dict.fromkeys(WINDOW, 3))
    assert_same(both.convolve(everywhere), dict.fromkeys(WINDOW, 3))
    with pytest.raises(ValueError, match="decay"):
        everywhere.total()


def test_length_costs_nothing():
    n, rate = 10**400, Exponent.of(Fraction(1, 7))
    uniform = Runs.constant(0, n - 1, mpq(1, n))
    assert uniform.convolve(uniform).at(n) == Fraction(n - 1, n * n)
    assert uniform.wrapped(7).at(0) == Fraction(n // 7 + 1, n)
    far = Runs.exponential(0, math.inf, -rate).shift(2**64)
    assert sign_of(far.total(2**64 + 7) * (1 - exp(-rate)) - exp(Exponent.of(-1))) == 0


def test_two_spellings_of_a_rate_are_one_rate():
    six = ExpPolynomial.term(1, Exponent.ln(2)) * ExpPolynomial.term(1, Exponent.ln(3))
    assert (six - ExpPolynomial.term(1, Exponent.ln(6))).leading() is None
    assert (six * ExpPolynomial.term(1, -Exponent.ln(6))).sum(1, 10) == 10
