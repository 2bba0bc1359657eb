"""The checks of Section 5 and Appendix B, against slower and more literal computations."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod

import mpmath
import pytest

from llrcheck.claims import load, verify
from llrcheck.logic import equal, holds
from llrcheck.protocols import analyze_uniformity
from proofs.appendix_b import definitions, literal
from proofs.appendix_b.instances import least_samples, root_above, root_below
from proofs.appendix_b.literal import Moments, Noise, Source
from proofs.section_5 import lemma_5_5, privacy, remark_5_2, tester, theorem_5_4_faults

STATEMENTS = {statement.id: statement for statement in load().statements}
HALF, SIMPLE = Fraction(1, 2), Noise(Fraction(1, 2), 3)


def counterexample(name):
    return verify([STATEMENTS[name]])[0].counterexample


@pytest.mark.parametrize(
    "masses", [(HALF, HALF), (Fraction(3, 4), Fraction(1, 4)), (Fraction(1), Fraction(0))]
)
def test_the_moments_are_those_of_a_poisson_number_of_users(masses):
    """This sums over the number of users, so it assumes neither Fact B.7 nor any moment of a count."""
    samples, noise = 3, Noise(HALF, 1)
    draws = {-1: Fraction(1, 4), 0: HALF, 1: Fraction(1, 4)}
    errors = Counter()
    for one, other in product(draws, repeat=2):
        errors[one + other] += draws[one] * draws[other]
    first = second = Fraction(0)
    chances, weight = {(0, 0): Fraction(1)}, Fraction(1)
    for users in range(1, 36):
        for (counts, chance), added in product(chances.items(), product(errors, repeat=2)):
            estimates = [count + error for count, error in zip(counts, added, strict=True)]
            value = Fraction(sum((2 * c - samples) ** 2 - 4 * c for c in estimates), 2 * samples)
            share = weight * chance * errors[added[0]] * errors[added[1]] * value
            first, second = first + share, second + share * value
        before, chances, weight = chances, Counter(), weight * samples / users
        for (a, b), chance in before.items():
            chances[a + 1, b] += chance * masses[0]
            chances[a, b + 1] += chance * masses[1]
    mean, square = (float(total * mpmath.exp(-samples)) for total in (first, second))
    found = literal.moments(literal.noisy, Source(tuple((1, mass) for mass in masses)), samples, noise)
    assert found == pytest.approx((mean, square - mean**2), rel=1e-12)


def test_the_kernel_and_the_literal_sums_agree_on_the_noise():
    assert literal.noise_moments(SIMPLE) == [1, 0, Fraction(21, 11), 0, Fraction(117, 11)]
    at = {definitions.lam: HALF, definitions.tau: 3}
    assert holds(equal(11 * definitions.sigma2, 21) & equal(11 * definitions.mu4, 117), at)


@pytest.mark.parametrize(("d", "distance"), list(product((2, 3, 10), (Fraction(1, 100), HALF))))
def test_far_sources_are_as_far_as_asked(d, distance):
    sources = literal.at_distance(d, distance)
    assert {(source.d, lemma_5_5.from_uniform(source.masses)) for source in sources} == {(d, distance)}


@pytest.mark.parametrize(("value", "degree"), list(product((2, Fraction(1, 500000), 10**45 + 1), (2, 3, 4))))
def test_roots_are_rounded_outward(value, degree):
    below, above = root_below(value, degree), root_above(value, degree)
    assert below**degree < value < above**degree
    assert above - below == Fraction(1, 10**30)


def test_the_least_sample_size_is_exact_at_a_tie():
    assert least_samples(1000, 4, HALF) == 8000
    assert least_samples(1000, 2, HALF) == 5657


@pytest.mark.parametrize("d", [2, 100, 10**10])
def test_the_papers_parameters_are_the_librarys(d):
    alpha = Fraction(1, 4)
    printed = analyze_uniformity(d, alpha=alpha, eps="ln(2)", as_printed=True)
    noise, samples = tester.paper_noise(d, HALF), tester.paper_samples(d, alpha, HALF)
    assert (noise.tau, samples) == (printed.tau, printed.paper_samples)
    # One standard deviation to either side of ℓ, Cantelli's bound is 1/2.
    for offset, ends in [(1, (0.5, 1)), (-1, (0, 0.5))]:
        found = Moments(printed.threshold.lower + offset, Fraction(1))
        chance = tester.chance_above_threshold(found, d, alpha, samples, noise, factor=4)
        assert (chance.lower, chance.upper) == pytest.approx(ends)


def test_the_vote_counts_every_outcome():
    chance = Fraction(2, 7)
    for runs, share in product((1, 4, 6), (Fraction(1, 3), HALF)):
        votes = [sum(said) for said in product((0, 1), repeat=runs)]
        above = sum(chance**k * (1 - chance) ** (runs - k) for k in votes if k > share * runs)
        assert remark_5_2.share_above(share, runs, chance) == above


@pytest.mark.parametrize(("d", "size", "count"), [(4, 2, 3), (6, 2, 15), (6, 3, 10), (9, 3, 280), (3, 3, 1)])
def test_each_partition_is_listed_once(d, size, count):
    listed = list(lemma_5_5.partitions(range(d), size))
    assert len(listed) == len({frozenset(map(frozenset, groups)) for groups in listed}) == count
    assert all(sorted(j for group in groups for j in group) == list(range(d)) for groups in listed)


def test_the_sign_of_the_cross_term_counts_every_draw():
    counts, samples, weights, signs = (0, 4), 3, SIMPLE.weights(), Counter()
    for draws in product(weights, repeat=4):
        terms = zip(counts, draws[:2], draws[2:], strict=True)
        value = sum(literal.cross(*term, Fraction(samples, 2)) for term in terms)
        signs[(value > 0) - (value < 0)] += prod(weights[draw] for draw in draws)
    expected = Fraction(signs[1], signs.total()), Fraction(signs[1] + signs[0], signs.total())
    assert theorem_5_4_faults.sign_chances(counts, samples, SIMPLE) == expected


def test_the_counterexamples_have_the_values_that_their_notes_give():
    assert Fraction(56, 11) in counterexample("thm:ut-prelim/noise-mean").left
    assert Fraction(1, 121) in counterexample("thm:ut-prelim/union").left
    assert Fraction(7, 24) in counterexample("thm:ut-final/padding").left
    assert counterexample("thm:ut-final/one-run").right.upper == Fraction(5, 9)
    assert counterexample("lem:compression/one-group").right.upper == 0
    assert counterexample("thm:ut-prelim/threshold").right.upper < Fraction(1, 10**6)
    assert round(counterexample("thm:ut-prelim/gap").right.upper, 5) == Fraction("0.00527")


def test_two_ways_to_the_loss_of_a_short_run_agree():
    tables, closed = counterexample("rem:ut/privacy").left, privacy.two_counts(3, 1, 2, HALF)
    assert round(tables.lower, 8) == round(closed.lower, 8) == Fraction("1.71262871")


def test_the_instances_reach_each_case_of_the_rule():
    cases = STATEMENTS["thm:ut-final/cases"]
    parts = [replace(cases, conclusion=case, proof=None) for case in cases.conclusion.args]
    assert [result.status for result in verify(parts, jobs=1)] == ["certified"] * 3
