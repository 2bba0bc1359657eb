"""The paper's statements can fail, and say what they should."""

import random
from dataclasses import replace
from fractions import Fraction
from importlib import import_module

import mpmath
import pytest
import sympy

from llrcheck import Parameters
from llrcheck.aggregator.closed_forms import ClosedForms
from llrcheck.claims import load, verify
from llrcheck.exact.balls import precision
from llrcheck.exact.enclosure import enclose
from llrcheck.logic import Refused
from llrcheck.logic.kernel import rules
from llrcheck.logic.kernel.evaluation import Evaluator, scope_of
from oracle import Paper, encloses, real

STATEMENTS = {statement.id: statement for statement in load().statements}
TRUE = [s for s in STATEMENTS.values() if s.expected in ("proved", "certified")]
each = lambda statements: pytest.mark.parametrize("statement", statements, ids=lambda s: s.id)  # noqa: E731


@each(TRUE)
def test_each_check_has_a_false_variant_that_it_refutes(statement):
    variants = statement.false_variants()
    assert len(variants) == (statement.conclusion is not None) + len(statement.computations)
    assert {result.status for result in verify(variants, jobs=1)} == {"refuted"}


@each([s for s in TRUE if s.proof])
def test_the_kernel_refuses_the_false_variant(statement):
    false, theorem = statement.false_variants()[0], statement.proof.theorem
    with pytest.raises(Refused, match="another formula"):
        rules.require_proof_of(theorem, false.hypotheses, false.conclusion)
    # As one implication, so that the solver refuses it, and not the search for an example.
    with pytest.raises(Refused, match="the step"):
        rules.deduce([], rules._under(false.hypotheses, false.conclusion), [theorem, *theorem.premises], {})


def test_only_theorem_5_6_assumes_anything():
    assumed = {s.id: {a.name for a in s.proof.theorem.assumptions} for s in TRUE if s.proof}
    assert {name: names for name, names in assumed.items() if names} == {
        "thm:ut-final": {"Lemma 5.5"},
        "thm:ut-final/repaired": {"Lemma 5.5"},
    }


def test_no_checked_claim_is_typed_apart_from_its_check():
    checked = [s for s in STATEMENTS.values() if s.instances or s.proof or s.computations]
    assert [s.id for s in checked if s.typed_apart] == []


@pytest.mark.parametrize("length", [1, 7, 21])
def test_claim_3_4_is_an_equality_at_t_plus_1_outcomes(length):
    claim = STATEMENTS["clm:bounding-alpha"]
    values = {"m": 2, "t": length, "lam": Fraction(2, 7)}  # with m = 2, only 0,0 against 1,1 carries
    instance = {name: values[name.data.name] for name in claim.instances()[0] if name.data.name in values}
    assert verify([replace(claim, instances=[instance])])[0].formula.equalities == length + 1


@pytest.mark.parametrize("seed", range(5))
def test_the_kernels_definitions_are_the_papers(seed):
    d, rng = import_module("proofs.section_3.definitions"), random.Random(seed)
    m, t, lam, p = rng.randint(2, 4), rng.choice([1, 3, 9]), Fraction(rng.randint(1, 9), 7), Fraction(1, 3)
    inputs = rng.randrange(m), rng.randrange(m)
    paper = Paper(m, t, mpmath.exp(-real(lam)), real(p))
    with precision(192):
        table = Evaluator(exact=False).stage(d.G(*inputs), scope_of({d.m: m, d.t: t, d.lam: lam, d.p: p}))
        assert all(encloses(enclose(table[z], 40), mass) for z, mass in enumerate(paper.G(inputs)))


def test_the_fast_paths_coefficients_are_the_proved_closed_forms():
    """As formulas in h, w and r, and so for every odd t and every λ."""
    proved = import_module("proofs.section_3.closed_forms")
    h, w = sympy.symbols("h w", integer=True)
    r = sympy.Symbol("r", positive=True)

    def translated(term):
        if term in (leaves := {proved.h: h, proved.t: 2 * h - 1, proved.w: w}):
            return leaves[term]
        if term.op == "const":
            return sympy.Rational(term.data)
        if term.op == "apply":
            assert term.data.name == "power"
            return r ** translated(term.args[1])
        a, b = map(translated, term.args)
        return {"+": a + b, "-": a - b, "*": a * b}[term.op]

    forms = ClosedForms(Parameters(2, 2 * h - 1, None, Fraction(1, 2)), sympy.Rational, lambda k: r**k)
    assert [(piece.low, piece.high) for piece in forms.pieces] == [(0, h - 1), (h, 2 * h - 1)]
    for piece, formulas in zip(forms.pieces, (proved.EARLY_FORMS, proved.LATE_FORMS), strict=True):
        for curve, name in ((piece.dd, proved.DD), (piece.dl, proved.DL), (piece.ll, proved.LL)):
            # The code's normaliser leaves out the factor r^(1/2) that every weight has.
            assert sympy.expand(curve.at(w, forms.growth) * r ** (w + 1) - translated(formulas[name])) == 0
