"""The checks of Appendix B, against slower and more literal computations."""

from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
import pytest

from llrcheck.logic import equal, holds
from proofs.appendix_b import definitions, literal
from proofs.appendix_b.instances import least_samples, root_above, root_below
from proofs.appendix_b.literal import Noise, Source

HALF, SIMPLE = Fraction(1, 2), Noise(Fraction(1, 2), 3)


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
    found = {
        (source.d, sum(count * abs(mass - Fraction(1, d)) for count, mass in source.runs) / 2)
        for source in sources
    }
    assert found == {(d, distance)}


@pytest.mark.parametrize(("value", "degree"), list(product((2, Fraction(1, 500000), 10**45 + 1), (2, 3, 4))))
def test_roots_are_rounded_outward(value, degree):
    below, above = root_below(value, degree), root_above(value, degree)
    assert below**degree < value < above**degree
    assert above - below == Fraction(1, 10**30)


def test_the_least_sample_size_is_exact_at_a_tie():
    assert least_samples(1000, 4, HALF) == 8000
    assert least_samples(1000, 2, HALF) == 5657
