"""Statuses are computed from what the checks find."""

import math
import random
import re
from fractions import Fraction

import pytest

import llrcheck as lc
from llrcheck.claims import Computation, Statement, at_most, equals, grid, less_than, llr_at_most, verify
from llrcheck.exact.exponent import Exponent
from llrcheck.logic import (
    Sort,
    as_term,
    equal,
    exp,
    function,
    holds,
    implies,
    integer,
    ln,
    real,
    recursive,
    sequence,
    variable,
    within,
)
from llrcheck.logic.latex import Printer
from llrcheck.logic.sums import F, G, below, total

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
        (abs(exp(x) * exp(x) - exp(2 * x)) <= 0, 1, "certified"),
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


def test_hypotheses_and_computations_may_be_generators():
    given = (formula for formula in [x > 0])
    assert checked(hypotheses=given, conclusion=x >= 0, instances=[{x: -1}, {x: 1}]).status == "certified"
    checks = (Computation("", lambda: [at_most(2, 1)]) for _ in range(1))
    statement = Statement(id="s", title="", expected="certified", computations=checks)
    assert [verify([statement])[0].status for _ in range(2)] == ["refuted", "refuted"]


def test_a_real_variable_has_no_range():
    with pytest.raises(lc.InputError, match="integer variable"):  # it holds at 0 and 1, and nowhere between
        checked(conclusion=x * x >= x, instances=[{}], ranges={x: (0, 1)})


@pytest.mark.parametrize(
    ("sort", "value"),
    [
        *((Sort.INT, value) for value in (Fraction(1, 2), 1.0, True, (1,))),
        *((Sort.REAL, value) for value in (0.5, "1", True)),
        *((Sort.BOOL, value) for value in (2, Fraction(1, 2))),
        *((Sort.INTS, value) for value in (1, (), (Fraction(1, 2),), ((1,),))),
    ],
)
def test_a_value_must_be_of_its_variables_sort(sort, value):
    name = variable("v", sort)
    with pytest.raises(lc.InputError, match=r"not exact|not of the sort"):
        checked(conclusion=equal(name, name), instances=[{name: value}])


@pytest.mark.parametrize(
    "fields",
    [
        {"hypotheses": [real("x") > 0], "conclusion": x > 0},
        {"hypotheses": [real("x", "y") > 0], "conclusion": x > 0},
        {"conclusion": real("x1") < real("x_1")},
        {"conclusion": real("ε") < real("δ")},
        {"conclusion": function("f", "f(#x)", [x], x)(n) < function("g", "f(#x)", [x], x + 1)(n)},
        {"conclusion": x < x + 1, "notation": {x + 1: "x"}},
    ],
)
def test_two_things_cannot_share_a_name(fields):
    with pytest.raises(lc.InputError, match="stands for two things"):
        checked(**fields)


@pytest.mark.parametrize("ends", [(5, 1), (0.1 + 0.2, 1), (0, 0.5), (math.nan, 1), (math.inf, 1)])
def test_a_malformed_enclosure_is_no_evidence(ends):
    with pytest.raises(TypeError, match="Enclosure"):
        at_most(lc.Enclosure(*ends), 2)


def test_no_finding_is_dropped():
    def joined():
        yield at_most(2, 1) and at_most(1, 2)

    def returned():
        yield at_most(1, 2)
        return at_most(2, 1)

    for run in (joined, returned):
        with pytest.raises(lc.InputError, match="yield"):
            checked(computations=[Computation("", run)])


GROWTH = function("growth", "g(#x)", [x], exp(x))


@pytest.mark.parametrize(
    ("conclusion", "factor", "status"),
    [
        (equal(GROWTH(x), exp(x)), 1, "certified"),
        (equal(GROWTH(x), exp(x)), 2, "undecided"),
        (GROWTH(x) > exp(x), 1, "refuted"),
        (GROWTH(x) > exp(x), 2, "undecided"),
        (within(exp(x), GROWTH(x), 3), 2, "undecided"),
        (implies(GROWTH(x) > exp(x), x < 0), 2, "undecided"),
    ],
)
def test_a_wrong_shortcut_gives_no_verdict(conclusion, factor, status):
    e = lc.Exact.exp(Exponent.of(1))
    shortcuts = {GROWTH.symbol: lambda _: factor * e}
    assert checked(conclusion=conclusion, instances=[{x: 1}], shortcuts=shortcuts).status == status


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (below(F, G, x + 1, n), r"F \;\preceq_{n}\; (x + 1) \cdot G"),
        (~below(F, G, x, n), r"\neg (F \;\preceq_{n}\; x \cdot G)"),
        (total(F, n + 1) ** 2, r"(\sum_{\ell \lt n + 1} F[\ell])^{2}"),
        (function("f", "{#x}^{#n}", [x, n], x)(1 - x, n + 1), "{(1 - x)}^{n + 1}"),
        (2 * function("f", "{#x}^{#n}", [x, n], x)(3, n), r"2 \cdot {3}^{n}"),
        (function("f", "2^#n", [n], n)(n + 1), "2^{n + 1}"),
        (function("f", "f(#x)", [x], x)(x + 1) ** 2, "f(x + 1)^{2}"),
        (function("f", "W", [x], x)(2 * x), r"\left(W\right)_{x = 2 x}"),
        (sequence("s", "", [x], n, n * x)(2)[3], "s(2)[3]"),
        (recursive("T", "", [n], Sort.INT, 0, lambda before: before + n)(4), "T(4)"),
        (n % 2 + 1, r"(n \bmod 2) + 1"),
        (as_term(Fraction(1, 2)) ** 2, r"\left(\frac{1}{2}\right)^{2}"),
        (2 * real("gap", "b - a") + real("up", r"\eta^+"), r"2 (b - a) + \eta^+"),
    ],
)
def test_brackets(term, text):
    assert Printer()(term) == text


TEMPLATES = [
    function("f", latex, [k, n], body)
    for latex, body in [
        ("#k - #n", k - n),
        (r"#k \cdot #n", k * n),
        ("-#k + #n", -k + n),
        ("{#k}^{2} + #n", k * k + n),
        (r"\left(#n\right) \cdot #k^{2}", n * k * k),
    ]
]


@pytest.mark.parametrize("seed", range(10))
def test_printed_terms_read_back_to_their_values(seed):
    rng = random.Random(seed)

    def build(depth):
        if depth == 0:
            return rng.choice([n, k, as_term(rng.randint(-3, 3))])
        a, b = build(depth - 1), build(rng.randrange(depth))
        return rng.choice([a + b, a - b, a * b, -a, a**2, a % 7, rng.choice(TEMPLATES)(a, b)])

    for _ in range(50):
        term = build(3)
        text = re.sub(r"\\left|\\right|[{}]", "", Printer()(term))
        text = text.replace(r"\cdot", "*").replace(r"\bmod", "%").replace("^", "**")
        value = eval(re.sub(r"(?<=[0-9]) (?=[nk(])", "*", text), {"n": 5, "k": -11})
        assert holds(equal(term, value), {n: 5, k: -11}), text
