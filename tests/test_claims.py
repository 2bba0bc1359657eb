"""Statuses are computed from what the checks find."""

from fractions import Fraction

import pytest

import llrcheck as lc
from llrcheck.claims import Computation, Statement, at_most, equals, grid, less_than, llr_at_most, verify
from llrcheck.logic import equal, exp, implies, integer, ln, real, within
from llrcheck.logic.latex import Printer

x, n, k = real("x"), integer("n"), integer("k")
TINY = Fraction(1, 10**100)
AROUND_ONE = lc.Enclosure(Fraction(9, 10), Fraction(11, 10))


def checked(**fields):
    return verify([Statement(id="s", title="", expected="certified", **fields)])[0]


def computed(*findings):
    return checked(computations=[Computation("", lambda: findings)])


@pytest.mark.parametrize(
    ("conclusion", "value", "status"),
    [
        (exp(x) >= 1 + x, TINY, "certified"),
        (exp(x) <= 1 + x, TINY, "refuted"),
        (exp(x) * exp(x) <= exp(2 * x), 1, "certified"),
        (exp(x) * exp(x) < exp(2 * x), 1, "refuted"),
        (equal(exp(x) * exp(x), exp(2 * x)), 1, "certified"),
        (equal(exp(x), 1), TINY, "refuted"),
        (within(exp(x), 1, 1 + x), TINY, "refuted"),
        (equal(ln(x * x), 2 * ln(x)), 3, "undecided"),
        (1 / x > 0, 0, "undecided"),
    ],
)
def test_ties_and_near_ties(conclusion, value, status):
    assert checked(conclusion=conclusion, instances=[{x: value}]).status == status


def test_every_point_of_a_range_is_checked():
    fields = {"instances": grid({n: range(1, 9)}), "ranges": {k: (0, n)}}
    tally = checked(conclusion=k * k <= n * k, **fields).formula
    assert (tally.instances, tally.points, tally.equalities) == (8, 44, 8)
    assert tally.tightest.at == {"n": 8, "k": 7}
    assert checked(conclusion=implies(n > 7, k < n), **fields).counterexample.at == {"n": 8, "k": 8}


def test_a_check_that_meets_no_point_is_no_pass():
    assert checked(hypotheses=[x > 5], conclusion=x > 0, instances=[{x: 1}]).status == "undecided"
    assert checked(conclusion=x > 0).status == "undecided"
    assert computed().status == "undecided"


def test_a_counterexample_outranks_a_doubt():
    assert checked(conclusion=1 / x > 0, instances=[{x: 0}, {x: -1}]).status == "refuted"
    assert computed(at_most(AROUND_ONE, 1), at_most(2, 1)).status == "refuted"


def test_a_range_past_the_limit_is_undecided():
    assert checked(conclusion=k <= n, instances=[{n: 10**12}], ranges={k: (0, n)}).status == "undecided"


@pytest.mark.parametrize(
    ("finding", "status"),
    [
        (at_most(1, 1), "certified"),
        (less_than(1, 1), "refuted"),
        (equals(Fraction(1, 3), Fraction(2, 6)), "certified"),
        (equals(AROUND_ONE, AROUND_ONE), "undecided"),
        (equals(AROUND_ONE, 2), "refuted"),
        (at_most(AROUND_ONE, 1), "undecided"),
        (at_most(AROUND_ONE, 2), "certified"),
        (at_most(3, 2).sufficient(), "undecided"),
        (at_most(lc.worst_case(2, 1, lam=1, p=0).llr, 10**9), "refuted"),
    ],
)
def test_findings(finding, status):
    assert computed(finding).status == status


def test_a_float_is_no_evidence():
    with pytest.raises(TypeError, match="not exact"):
        at_most(0.1, 1)


def test_a_variable_without_a_value_is_bad_input():
    with pytest.raises(lc.InputError, match="no value for n"):
        checked(conclusion=x < n, instances=[{x: 1}])


def test_llr_at_most_decides_a_tie_and_names_the_witness():
    pair = lc.compare(lc.Pmf({"yes": "3/4", "no": "1/4"}), lc.Pmf({"yes": "1/2", "no": "1/2"}))
    assert computed(llr_at_most(pair, "ln(2)")).status == "certified"
    assert computed(llr_at_most(pair, "0.693", run=1)).counterexample.at == {"run": 1, "outcome": "no"}
    assert computed(llr_at_most(lc.compare({0: 1}, {1: 1}), 100)).status == "refuted"


def test_powers_print_as_powers():
    printed = [Printer()(term) for term in (x**4, (x + 1) ** 2, n * x * x, (x**2) ** 3, 1 - -2 * x)]
    assert printed == ["x^{4}", "(x + 1)^{2}", r"n \cdot x \cdot x", "{(x^{2})}^{3}", "1 - (-2 x)"]
