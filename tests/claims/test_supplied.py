"""A computation supplies values, and the runner compares them on the statement's own formula."""

import math
from fractions import Fraction

import pytest

import llrcheck as lc
from llrcheck.claims import Erratum, Statement, Supplied, quantity, verify
from llrcheck.exact.exponent import Exponent
from llrcheck.logic import Sort, as_term, equal, exp, function, integer, lemma, real, variable

x, k = real("x"), integer("k")
f = quantity("f", "f(#x)", [x], "Whatever the test supplies.")
TINY = Fraction(1, 10**500)
E = lc.Exact.exp(Exponent.of(1))


def checked(conclusion, value, of=f, instance=None, **fields):
    fields |= {"instances": [instance or {x: 1}], "supplied": [Supplied(of, value, "")]}
    return verify([Statement(id="s", title="", expected="certified", conclusion=conclusion, **fields)])[0]


@pytest.mark.parametrize(
    ("conclusion", "value", "status"),
    [
        (f(x) <= x, 1, "certified"),
        (f(x) < x, Fraction(1), "refuted"),
        (equal(f(x), exp(x)), E, "certified"),
        (f(x) <= exp(x), E + TINY, "refuted"),
        (f(x) <= x, lc.Enclosure(Fraction(1), Fraction(1)), "certified"),
        (f(x) <= x, lc.Enclosure(Fraction(0), Fraction(2)), "undecided"),
        (f(x) < x, lc.Enclosure(1 - 2 * TINY, 1 - TINY), "certified"),
        (f(x) <= x, lc.Enclosure(1 + TINY, 1 + 2 * TINY), "refuted"),
        (~(f(x) <= x), lc.Enclosure(1 + TINY, 1 + 2 * TINY), "certified"),
        (f(x) <= x, lc.Enclosure(math.inf, math.inf), "refuted"),
        (f(x) >= x, lc.Enclosure(math.inf, math.inf), "certified"),
        (f(x) <= f(x), lc.Enclosure(math.inf, math.inf), "undecided"),
        (f(x) <= x, lc.Enclosure(Fraction(0), math.inf), "undecided"),
        (equal(f(x) * (exp(x) + 1), exp(x) - 1), lc.discrete_laplace(1).mass(0), "certified"),
    ],
)
def test_each_kind_of_value(conclusion, value, status):
    assert checked(conclusion, lambda _: value).status == status


def test_the_arguments_are_those_that_the_formula_prints():
    asked = []
    result = checked(f(x / 2 + k) <= 2, lambda at: asked.append(at) or at, ranges={k: (0, 5)})
    assert asked == [Fraction(1, 2), Fraction(3, 2), Fraction(5, 2)]
    assert result.counterexample.at == {"x": 1, "k": 2}


def test_a_false_variant_changes_the_formula_and_not_the_computation():
    result = checked(f(x) < 40, lambda _: 16, false_variant={as_term(40): 15})
    assert [r.status for r in (result, *verify(result.statement.false_variants()))] == [
        "certified",
        "refuted",
    ]


def test_sequences_go_in_and_come_out():
    given = variable("F", Sort.REALS)
    doubled = quantity("doubled", "2 #F", [given], "Twice each entry.", Sort.REALS)
    claim = equal(doubled(given)[1], 1)
    instance = {given: (3, Fraction(1, 2))}
    assert checked(claim, lambda F: lambda i: 2 * F[i], doubled, instance).status == "certified"


def test_a_defined_function_may_be_supplied_inside_another():
    inner = function("inner", "g(#x)", [x], x)
    outer = function("outer", "h(#x)", [x], inner(x) + 1)
    assert checked(equal(outer(x), 8), lambda _: 7, inner).status == "certified"


@pytest.mark.parametrize("value", [0.5, True, None, "1", lc.Enclosure(0.25, 0.5)])
def test_an_inexact_value_is_bad_input(value):
    with pytest.raises(lc.InputError, match="not exact"):
        checked(f(x) <= 1, lambda _: value)


def test_a_quantity_has_no_proof():
    with pytest.raises(lc.InputError, match="quantity"):
        checked(f(x) <= f(x), lambda _: 1, proof=lemma("", [], f(x) <= f(x)))


def test_instances_may_refute_what_is_cited():
    assert [checked(f(x) <= x, lambda _, v=v: v, cited="A book").status for v in (1, 2)] == [
        "cited",
        "refuted",
    ]


def test_an_erratum_has_a_known_kind():
    assert Erratum("gap", "").affects == "proof"
    with pytest.raises(lc.InputError, match="no kind"):
        Erratum("slip", "")
