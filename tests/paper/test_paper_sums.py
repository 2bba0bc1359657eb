"""The definitions behind Sections 2 and 4 are the paper's, and the counterexamples are the ones described."""

import math
from fractions import Fraction
from itertools import product

import mpmath
import pytest

from llrcheck.claims import load, verify
from llrcheck.exact.balls import precision
from llrcheck.exact.enclosure import Enclosure, enclose
from llrcheck.logic import equal, holds
from llrcheck.logic.kernel.evaluation import Evaluator, scope_of
from llrcheck.protocols.sums.parameters import sum_parameters
from oracle import encloses, real
from proofs.section_2 import definitions as laplace
from proofs.section_2 import polya
from proofs.section_4 import definitions as sums
from proofs.section_4 import rounding

STATEMENTS = {statement.id: statement for statement in load().statements}


@pytest.mark.parametrize("b", laplace.fractions("1/7 2 5/2"))
@pytest.mark.parametrize("rho", laplace.fractions("1/3 99/100"))
def test_the_kernels_polya_is_the_gamma_formula(b, rho):
    with precision(192), mpmath.workdps(80):
        masses = Evaluator(exact=False).stage(polya.P(b), scope_of({laplace.rho: rho}))
        for k in range(12):
            ways = mpmath.gamma(k + real(b)) / mpmath.factorial(k) / mpmath.gamma(real(b))
            assert encloses(enclose(masses[k], 40), ways * real(rho) ** k * real(1 - rho) ** real(b))
        assert masses[-1] == 0


def test_the_kernels_discrete_laplace_halves_at_each_step():
    for v in range(-4, 5):
        assert holds(equal(laplace.DLap[v], Fraction(1, 3 * 2 ** abs(v))), {laplace.rho: Fraction(1, 2)})


@pytest.mark.parametrize("as_printed", [True, False])
def test_the_kernels_analyzer_is_the_one_that_runs(as_printed):
    chosen = sum_parameters(5, "9/10", "1/2", as_printed=as_printed)
    for y in range(chosen.m):
        assert holds(equal(sums.analyzer(5, chosen.g, chosen.tau, chosen.m, y), chosen.decode(y)), {})


def test_the_kernels_count_of_heads_is_that_of_every_toss():
    chances = tuple(laplace.fractions("1/3 1/2 0 1 3/5"))
    for heads in range(-1, 7):
        tosses = (toss for toss in product((0, 1), repeat=5) if sum(toss) == heads)
        mass = sum(math.prod(p if up else 1 - p for p, up in zip(chances, t, strict=True)) for t in tosses)
        assert holds(equal(rounding.heads(rounding.p, 5)[heads], mass), {rounding.p: chances})


@pytest.mark.parametrize(
    ("name", "left", "right"),
    [
        ("clm:binary-reduction/digits", 2, 1),
        ("clm:binary-reduction/base", 0, 2),
        ("clm:binary-reduction/length", 43, 36),
        ("clm:binary-reduction/order", Fraction(1, 2), 0),
        ("clm:perfect-lower-bound", Fraction(1, 2), Fraction(1, 2)),
        ("thm:bounded-sum/decoding", 6, -4),
        ("thm:bounded-sum/chernoff", Fraction(1, 50), Fraction(1, 100)),
    ],
)
def test_each_counterexample_has_the_values_that_its_note_gives(name, left, right):
    found = verify([STATEMENTS[name]], jobs=1)[0].counterexample
    assert (found.left, found.right) == (Enclosure(left, left), Enclosure(right, right))


def test_claim_4_2_fails_where_both_draws_are_minus_two():
    found = verify([STATEMENTS["clm:binary-sum-noise"]], jobs=1)[0].counterexample
    assert (found.at["m"], found.at["s"], found.at["e"], found.right.upper) == (10, 0, -4, 0)
    with mpmath.workdps(80):
        rho = mpmath.exp(-real(Fraction(9, 10)))
        assert encloses(found.left, (rho**2 / (1 + 2 * rho + 2 * rho**2)) ** 2 / 5)
