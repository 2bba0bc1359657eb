"""The definitions behind Sections 2 and 4 are the paper's, and the counterexamples are the ones described."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from flint import arb

from llrcheck.claims import load, verify
from llrcheck.exact.balls import precision
from llrcheck.exact.enclosure import Enclosure, enclose
from llrcheck.logic import equal, holds
from llrcheck.logic.algebra import m
from llrcheck.logic.kernel.evaluation import Evaluator, scope_of
from llrcheck.protocols.sums.parameters import sum_parameters
from oracle import encloses, real
from proofs.section_2 import definitions as laplace
from proofs.section_2 import polya
from proofs.section_4 import accuracy, protocol
from proofs.section_4 import definitions as sums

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


def _value(term, values):
    with precision(192):
        return enclose(arb(Evaluator(exact=False).stage(term, scope_of(values))), 30)


def test_the_kernels_sum_of_rounded_inputs_is_that_of_every_toss():
    held = tuple(laplace.fractions("1/9 1/2 0 1 3/5"))
    scaled = [divmod(3 * value, 1) for value in held]
    masses = Counter()
    for toss in product((0, 1), repeat=5):
        outcomes = [(low + up, p if up else 1 - p) for (low, p), up in zip(scaled, toss, strict=True)]
        masses[sum(value for value, _ in outcomes)] += math.prod(mass for _, mass in outcomes)
    for total in range(-1, 17):
        assert holds(equal(protocol.rounded_sum(3, protocol.x, 5)[total], masses[total]), {protocol.x: held})


def test_the_kernels_chance_of_a_list_is_that_of_algorithm_1():
    # With two users each share is geometric, so every mass is a fraction.
    rho, held, modulus, steps, cut = Fraction(1, 3), (Fraction(1, 5), Fraction(1)), 4, 2, 3
    sent = [Counter(), Counter()]
    for own, value in zip(sent, held, strict=True):
        low, p = divmod(value * steps, 1)
        for coin, up, down in product((0, 1), range(cut + 1), range(cut + 1)):
            own[(low + coin + up - down) % modulus] += (
                (p if coin else 1 - p) * (1 - rho) ** 2 * rho ** (up + down)
            )
    for first, second in product(range(modulus), repeat=2):
        listed = first + modulus * second
        found = _value(
            protocol.chance(modulus, steps, 2, rho, cut, protocol.x, listed, 2), {protocol.x: held}
        )
        assert found.lower <= sent[0][first] * sent[1][second] <= found.upper
        assert holds(equal(protocol.digit_sum(modulus, listed, 2), first + second), {})


def test_the_kernels_chance_of_a_large_error_rises_to_the_librarys():
    held, level, failure = (0, Fraction(1, 10)), Fraction(99, 100), Fraction(3, 10)
    result = sums.errors(2, level, failure, inputs=held, as_printed=True)
    chosen = {sums.n: 2, laplace.eps: level, sums.g: result.g, sums.tau: result.tau, m: result.m}
    values = chosen | {sums.r: Fraction(7, 5), protocol.x: held, protocol.C: (0,)}
    true = result.error.exceeds(Fraction(2 * result.tau, result.g) + Fraction(7, 5), 30)
    short, long = (_value(accuracy.FAILURE, values | {laplace.N: cut}) for cut in (6, 30))
    assert 0 < short.lower < long.lower <= true.upper < long.upper + Fraction(1, 10**6)


@pytest.mark.parametrize(
    ("name", "left", "right"),
    [
        ("clm:binary-reduction/digits", 2, 1),
        ("clm:binary-reduction/base", 0, 2),
        ("clm:binary-reduction/length", 43, 36),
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
    assert (found.at["tau"], found.at["s"], found.at["e"], found.right.upper) == (2, 0, -4, 0)
    with mpmath.workdps(80):
        rho = mpmath.exp(-real(Fraction(9, 10)))
        assert encloses(found.left, (rho**2 / (1 + 2 * rho + 2 * rho**2)) ** 2 / 5)
