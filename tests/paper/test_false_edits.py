"""False edits that a weaker gate lets through. Each must fail this one."""

from dataclasses import replace
from fractions import Fraction

import pytest

from llrcheck.claims import Statement, verify
from llrcheck.logic import Sort, as_term, assumption, integer, lemma, substitute, sum_over, variable
from llrcheck.protocols.uniformity import tester as library_tester
from proofs.appendix_b import claim_b_5
from proofs.section_4 import accuracy, rounding
from proofs.section_4.lemmas.rounding import distance
from proofs.section_5 import library, tester, theorem_5_4


def edited(statement, edit, **changes):
    *hypotheses, conclusion = (
        substitute(each, edit) for each in (*statement.hypotheses, statement.conclusion)
    )
    assert (*hypotheses, conclusion) != (*statement.hypotheses, statement.conclusion)
    return verify([replace(statement, hypotheses=hypotheses, conclusion=conclusion, **changes)])[0]


@pytest.mark.parametrize(
    ("statement", "edit"),
    [
        (claim_b_5.claim, {as_term(40): Fraction(1, 1000)}),
        (claim_b_5.bound, {as_term(40): Fraction(159, 10)}),
        (theorem_5_4.theorem, {348 * tester.sample_terms(tester.eps)[1]: 0}),
    ],
)
def test_the_instances_refute_it(statement, edit):
    assert edited(statement, edit, proof=None).status == "refuted"


@pytest.mark.parametrize(
    ("statement", "edit"),
    [
        (claim_b_5.claim, {as_term(40): Fraction(159, 10)}),
        (accuracy.relaxed, {3 * accuracy.q: accuracy.q / 5}),
        (rounding.hoeffding, {-2 * distance**2: Fraction(-202, 100) * distance**2}),
    ],
)
def test_no_small_instance_notices_it_but_the_proof_no_longer_fits(statement, edit):
    assert verify([statement])[0].status == "proved"
    assert not edited(statement, edit).as_expected


def test_a_library_that_understates_its_variances(monkeypatch):
    true_moments = library_tester.Tester.moments

    def understated(*arguments):
        found = true_moments(*arguments)
        return found._replace(variance=found.variance / 1000, far_variance=found.far_variance / 1000)

    monkeypatch.setattr(library_tester.Tester, "moments", understated)
    monkeypatch.setattr(library, "_analysis", library._analysis.__wrapped__)
    assert verify([library.errors])[0].status == "refuted"


def test_an_assumed_bound_on_a_sum_that_lacks_its_hypothesis():
    """As a union bound does, it needs masses that are not negative."""
    G, i = variable("G", Sort.REALS, samples=((1,), (1, -1))), integer("i")
    claim = G[0] <= sum_over(i, 0, 1, G[i])
    proof = lemma("", [], claim, [assumption("the union bound", [], claim)])
    result = verify([Statement(id="a", title="A", expected="proved", conclusion=claim, proof=proof)])[0]
    assert result.status == "undecided"
    assert "the union bound" in result.doubt
