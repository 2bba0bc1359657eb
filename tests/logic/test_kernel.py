import dataclasses
import random
from fractions import Fraction

import pytest

from llrcheck.claims import Statement, verify
from llrcheck.exact.balls import precision
from llrcheck.logic import (
    Refused,
    Sort,
    Theorem,
    algebra,
    assumption,
    ceiling,
    equal,
    exp,
    floor,
    function,
    holds,
    if_else,
    implies,
    induction,
    integer,
    lemma,
    ln,
    maximum,
    minimum,
    real,
    recursive,
    sequence,
    variable,
)
from llrcheck.logic.convolution import BALL_SHORTCUTS, convolution
from llrcheck.logic.kernel import rules, smt
from llrcheck.logic.kernel.evaluation import Evaluator, scope_of
from llrcheck.logic.kernel.terms import Symbol, as_term
from llrcheck.logic.sums import total

x, y, n = real("x"), real("y"), integer("n")


def refused(action, reason):
    with pytest.raises(Refused, match=reason):
        action()


def test_a_true_step_is_a_theorem_and_a_false_one_is_not():
    assert lemma("", [x > 1], x * x > x).theorem.formula is implies(x > 1, x * x > x)
    refused(lambda: lemma("", [x > 0], x * x > x).theorem, "does not follow")


def test_exp_is_known_only_through_the_ledger():
    assert len(rules.LEDGER) == 3
    refused(lambda: lemma("", [], exp(x) > 0).theorem, "does not follow")
    assert algebra.exp_positive.theorem.assumptions == frozenset()


def test_contradictory_hypotheses():
    refused(lambda: lemma("", [x > 1, x < 1], equal(x, 5)).theorem, "no sample")
    refused(lambda: rules.deduce([x > 1, x < 1], equal(x, 5), [], {x: 2}), "example")
    refused(lambda: rules.assume("absurd", [x > 1, x < 1], x > 0, [x], {x: 2}), "example")


def test_contradictory_hypotheses_cannot_hide_in_the_conclusion():
    vacuous = lemma("", [], implies((x > 1) & (x < 1), equal(x, 5))).theorem
    refused(lambda: rules.require_proof_of(vacuous, [x > 1, x < 1], equal(x, 5)), "no example")


def test_circular_definitions():
    f, g = Symbol("f", (n,), Sort.INT, "f"), Symbol("g", (n,), Sort.INT, "g")
    refused(lambda: rules.define(f, f(n) + 1), "before it is defined")
    refused(lambda: rules.define(f, g(n) + 1), "before it is defined")
    refused(lambda: rules.define_recursive(f, n, 0, f(n + 1) + 1), "before it is defined")
    refused(lambda: rules.define_recursive(f, n, f(n - 1), f(n - 1) + 1), "before it is defined")


def test_other_unsound_definitions():
    f = Symbol("f", (n,), Sort.INT, "f")
    refused(lambda: rules.define(f, n + integer("free")), "not a parameter")
    refused(lambda: rules.define(f, n / 2), "wrong sort")
    refused(lambda: rules.define(Symbol("g", (n, n), Sort.INT, "g"), n), "distinct")
    rules.define(f, n + 1)
    refused(lambda: rules.define(f, n + 2), "already defined")


def test_induction_proves_a_sum_and_needs_its_base_case():
    triangle = recursive("triangle", "T", [n], Sort.INT, 0, lambda before: before + n)
    step, base = [triangle.definition(n=n + 1)], [triangle.definition(n=0)]
    claim = equal(2 * triangle(n), n * (n + 1))
    assert induction(n, [], claim, step, base).theorem.formula is implies(n >= 0, claim)
    # This one passes from n to n + 1 as well, but fails at 0.
    refused(lambda: induction(n, [], equal(2 * triangle(n), n * (n + 1) + 2), step, base).theorem, "follow")


def test_induction_checks_the_shape_of_its_premises():
    claim = n >= 1
    step = lemma("", [], implies((n >= 0) & claim, n + 1 >= 1)).theorem
    refused(lambda: rules.induct(n, claim, lemma("", [], as_term(1) >= 1).theorem, step), "base case")
    start = lemma("", [], as_term(0) <= 0).theorem
    refused(lambda: rules.induct(n, n <= 0, start, step), "the step")
    refused(lambda: rules.induct(x, x <= 0, start, step), "integer")


def test_a_variable_that_an_assumption_fixes():
    fixed = rules.assume("x is large", [], x > 5, [], {})
    follows = rules.deduce([], x > 4, [fixed], {})
    refused(lambda: rules.instantiate(follows, {x: 0}), "fixed by")
    refused(lambda: rules.require_proof_of(follows, [], x > 4), "fixed by")


def test_an_integer_variable_takes_no_real():
    refused(lambda: lemma("", [n > 0], n >= 1)(n=Fraction(1, 2)).theorem, "sort")


@pytest.mark.parametrize("partial", [1 / x, ln(x), n // n, n % n])
def test_a_denominator_needs_a_proof_that_it_is_not_zero(partial):
    refused(lambda: lemma("", [], equal(partial, partial)).theorem, "does not follow")
    assert lemma("", [x > 0, n > 0], equal(partial, partial)).theorem.hypotheses


def test_an_instance_at_a_quotient_is_guarded():
    assert lemma("", [], equal(x, x))(x=1 / y).theorem.formula is implies(~equal(y, 0), equal(1 / y, 1 / y))


def test_theorems_cannot_be_forged():
    true = lemma("", [], equal(x, x)).theorem
    refused(lambda: Theorem((), x < x, frozenset(), "axiom", (), "", {}, ""), "only the kernel")
    refused(lambda: dataclasses.replace(true, conclusion=x < x), "only the kernel")
    refused(lambda: rules.deduce([], x < x, [x < x], {}), "not a theorem")


def result_of(conclusion, proof, given=()):
    fields = {"hypotheses": given, "conclusion": conclusion, "proof": proof}
    return verify([Statement(id="s", title="", expected="proved", **fields)])[0]


def test_nothing_is_proved_of_the_square_root_of_a_negative_number():
    root = function("root", r"\sqrt{#x}", [x], exp(ln(x) / 2))
    above = function("above", "", [x], if_else(x > 0, root(x), 1))
    for given, claim, status in [
        ([], root(x) * root(x) >= 0, "undecided"),
        ([x < 0], root(x) * root(x) >= 0, "undecided"),
        ([x > 0], root(x) * root(x) >= 0, "proved"),
        ([], above(x) * above(x) >= 0, "proved"),
    ]:
        assert result_of(claim, lemma("", given, claim), given).status == status


INVERSE = function("inverse", "", [x], 1 / x)
NESTED = function("nested", "g(#x)", [x], INVERSE(x) + 1)
SCALED = sequence("scaled", "s(#x)", [x], n, n / x)
SERIES = recursive("series", "H(#x, #n)", [x, n], Sort.REAL, 0, lambda before: before + 1 / (n + x - 1))


@pytest.mark.parametrize("term", [INVERSE(x), NESTED(x), SCALED(x)[2], total(SCALED(x), 3), SERIES(x, 5)])
def test_a_definition_cannot_hide_a_zero_denominator(term):
    claim = equal(0 * term, 0)
    hidden = result_of(claim, lemma("", [x >= 0], claim), [x >= 0])
    assert (hidden.status, "divide by zero" in hidden.doubt) == ("undecided", True)
    assert result_of(claim, lemma("", [x > 0], claim), [x > 0]).status == "proved"


def test_the_kernel_asks_for_the_domain_itself():
    claim = equal(0 * INVERSE(x), 0)
    theorem, needed = lemma("", [], claim).theorem, rules.domain(claim)
    for offered in (None, theorem, assumption("it is defined", [], needed).theorem):
        with pytest.raises(Refused, match="not defined"):
            rules.require_proof_of(theorem, [], claim, offered)


def test_a_cited_lower_bound_shows_a_denominator_is_not_zero():
    size = function("size", "S(#x)", [x], x * x + 1)
    claim = equal(0 * INVERSE(size(x)), 0)
    assert result_of(claim, lemma("", [], claim)).status == "undecided"
    positive = lemma("", [], size(y) > 0, [size.unfolded])
    assert result_of(claim, lemma("", [], claim, [positive])).status == "proved"


def test_a_theorem_of_another_formula_is_no_proof():
    result = result_of(x * x >= x, lemma("", [], x * x >= 0))
    assert (result.status, result.doubt) == ("undecided", "the proof is of another formula")


def test_an_assumption_is_inherited_and_shown():
    assumed = assumption("a guess", [], exp(x) >= x * x)
    assert result_of(exp(2) >= 4, lemma("", [], exp(2) >= 4, [assumed(x=2)])).assumptions == ["a guess"]


def test_unknown_is_undecided(monkeypatch):
    claim = x * x * y * y + 1 >= 2 * x * y
    assert result_of(claim, lemma("", [], claim)).status == "proved"
    monkeypatch.setattr(smt, "RESOURCE_LIMIT", 1)
    result = result_of(claim, lemma("", [], claim))
    assert result.status == "undecided"
    assert "limit" in result.doubt


def test_a_proof_from_a_false_assumption_does_not_outvote_a_counterexample():
    proof = lemma("", [], x > 0, [assumption("wrong", [], x > 0)])
    claim = Statement(id="s", title="", expected="proved", conclusion=x > 0, proof=proof, instances=[{x: -1}])
    assert verify([claim])[0].status == "refuted"


def test_floats_and_python_logic_are_refused():
    for slip in (lambda: x + 0.5, lambda: 0 < x < 1, lambda: holds(x > 0, {x: 0.5}), lambda: x**-1):
        with pytest.raises(TypeError):
            slip()


def random_term(rng, depth):
    if depth == 0:
        return rng.choice([x, n, as_term(rng.randint(-3, 3)), as_term(Fraction(rng.randint(-5, 5), 3))])
    a, b, k = random_term(rng, depth - 1), random_term(rng, depth - 1), rng.randint(1, 4)
    choices = [
        a + b,
        a - b,
        a * b,
        a / k,
        -a,
        abs(a),
        floor(a),
        ceiling(a / k),
        minimum(a, b),
        maximum(a, b),
        (n - k) // k,
        (n * k - 1) % 3,
    ]
    return rng.choice([*choices, if_else(a < b, a, b + 1), if_else((a >= b) | ~equal(a, 0), b, n)])


@pytest.mark.parametrize("seed", range(40))
def test_the_solver_and_the_evaluator_give_terms_one_meaning(seed):
    rng = random.Random(seed)
    term, at = random_term(rng, 3), {x: Fraction(rng.randint(-9, 9), 4), n: rng.randint(-7, 7)}
    value = Fraction(str(Evaluator(exact=False).stage(term, scope_of(at))))
    facts = [equal(name, number) for name, number in at.items()]
    assert smt.solve(smt.query(facts, equal(term, value))) == "unsat"
    assert smt.solve(smt.query(facts, term > value)) == "sat"


@pytest.mark.parametrize("index", [-1, 0, 5, 127, 128, 300])
def test_the_quick_convolution_is_the_defined_one(index):
    F, G = variable("F", Sort.REALS), variable("G", Sort.REALS)
    scope, entry = scope_of({F: (1, -2, 3), G: (5, 0, 7, 11)}), convolution(F, G)[index]
    with precision(128):
        quick = Evaluator(exact=False, shortcuts=BALL_SHORTCUTS).stage(entry, scope)
    assert quick == Evaluator(exact=False).stage(entry, scope)


def test_ties_are_decided_exactly():
    assert holds(equal(exp(x) * exp(y), exp(x + y)), {x: Fraction(1, 3), y: Fraction(2, 7)})
    assert not holds(exp(x) <= 1, {x: Fraction(1, 10**200)})
