"""Each sampler against its exact masses, and the same test against samplers that are biased on purpose."""

import os
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import permutations, product
from math import exp, expm1, factorial, lgamma, log

import pytest
from flint import arb

import llrcheck as lc
from goodness import fits
from llrcheck.exact.balls import precision
from llrcheck.exact.exponent import Exponent
from llrcheck.protocols import Randomness, samplers
from llrcheck.sampling.inversion import inversion

DRAWS = 40_000
SHAPE = {"m": 3, "t": 7, "lam": "ln(3/2)", "p": "1/5"}
PARAMETERS = lc.distribution("D", **SHAPE).parameters


def rate(text):
    return Exponent.of(Fraction(text))


def normalized(weights):
    total = sum(weights.values())
    return {k: weight / total for k, weight in weights.items()}


def laplace(a, tau):
    return normalized({k: exp(-a * abs(k)) for k in range(-tau, tau + 1)})


def polya(b, a):
    scale = b * log(-expm1(-a)) - lgamma(b)
    return {k: exp(lgamma(k + b) - lgamma(k + 1) - a * k + scale) for k in range(int(40 / a))}


def paper(name, *inputs):
    return lc.distribution(name, **SHAPE, inputs=inputs).rationals()


def randomizer(randomness):
    ones = samplers.paper_r(PARAMETERS, randomness)
    return lambda: ones(2)


CASES = {
    "bernoulli": (lambda r: samplers.bernoulli("1/3", r), {0: 2 / 3, 1: 1 / 3}),
    "geometric": (lambda r: samplers.geometric(rate("1/2"), r), polya(1, 1 / 2)),
    "wide geometric": (lambda r: samplers.geometric(rate("1/300"), r), polya(1, 1 / 300)),
    "laplace": (lambda r: samplers.discrete_laplace("ln(2)", r), laplace(log(2), 60)),
    "wide laplace": (lambda r: samplers.discrete_laplace("1/100", r), laplace(1 / 100, 4000)),
    "truncated": (lambda r: samplers.truncated_discrete_laplace("1/3", 4, r), laplace(1 / 3, 4)),
    "flat truncated": (lambda r: samplers.truncated_discrete_laplace("1e-7", 2, r), laplace(1e-7, 2)),
    "poisson": (
        lambda r: samplers.poisson(lambda: arb(40), r),
        {k: 40**k / factorial(k) * exp(-40) for k in range(120)},
    ),
    "logarithmic": (
        lambda r: samplers.logarithmic(rate("1/7"), r),
        normalized({k: exp(-k / 7) / k for k in range(1, 300)}),
    ),
    "polya": (lambda r: samplers.polya("1/2", "1/4", r), polya(1 / 2, 1 / 4)),
    "thin polya": (lambda r: samplers.polya("1/20", "1/100", r), polya(1 / 20, 1 / 100)),
    "steep polya": (lambda r: samplers.polya("5/2", "2", r), polya(5 / 2, 2)),
    "D": (lambda r: samplers.paper_d(PARAMETERS, r), paper("D")),
    "L": (lambda r: samplers.paper_l(PARAMETERS, r), paper("L")),
    "B": (lambda r: samplers.paper_b(PARAMETERS, r), paper("B")),
    "R": (randomizer, paper("R", 2)),
}


class Narrow(Randomness):
    """Words of a few bits, so that what is rare with 64 bits happens all the time."""

    def __init__(self, span, word):
        self.span, self.word = span, word


def draws(sampler, count=DRAWS):
    return [sampler() for _ in range(count)]


@pytest.mark.parametrize("name", CASES)
def test_a_sampler_fits_its_masses_and_a_biased_one_does_not(name):
    make, masses = CASES[name]
    sampler = make(Randomness(1))
    assert fits(draws(sampler), masses)
    biased = [max(sampler(), sampler()) if i % 8 == 0 else sampler() for i in range(DRAWS)]
    assert not fits(biased, masses)


@pytest.mark.parametrize("name", ["bernoulli", "laplace", "truncated", "polya", "R"])
def test_narrow_words_give_the_same_distribution(name):
    make, masses = CASES[name]
    word = Randomness(2).word
    assert fits(draws(make(Narrow(8, lambda: word() % 8)), 3000), masses)


def test_a_slightly_wrong_parameter_is_seen():
    assert not fits(draws(samplers.discrete_laplace("0.0107", Randomness(3))), CASES["wide laplace"][1])
    assert not fits(draws(samplers.polya("0.54", "1/4", Randomness(3))), CASES["polya"][1])
    assert not fits(draws(samplers.truncated_discrete_laplace("1/3", 5, Randomness(3))), laplace(1 / 3, 4))


def test_every_digit_of_a_very_wide_geometric():
    sample = draws(samplers.geometric(rate("1e-9"), Randomness(4)))
    assert fits([k // 10**8 for k in sample], polya(1, 1 / 10))
    for unit in 1, 256, 256**2:
        assert fits([k // unit % 256 for k in sample], dict.fromkeys(range(256), 1 / 256))


def test_coordinates_get_independent_noise():
    noise = samplers.polya_differences(Fraction(1), rate("1"), 2, Randomness(5))
    one = laplace(1, 25)
    pairs = [(vector.get(0, 0), vector.get(1, 0)) for vector in draws(noise, 20_000)]
    assert fits(pairs, {(a, b): one[a] * one[b] for a, b in product(one, one)})


@pytest.mark.parametrize("offset", [-1, 1])
def test_a_uniform_next_to_a_boundary_falls_on_the_right_side(offset):
    with precision(400):
        boundary = int(((1 - arb(-1).exp()) * 2**256).floor().unique_fmpz()) + offset
    words = [0, 2**64 - 1, 0] + [boundary >> shift & 2**64 - 1 for shift in (192, 128, 64, 0)]
    sampler = samplers.geometric(rate("1"), Narrow(2**64, iter(words).__next__))
    assert [sampler(), sampler(), sampler()] == [0, 44, int(offset > 0)]  # 64·ln 2 is 44.4: no tail is cut


def test_inversion_gives_each_outcome_exactly_its_share():
    counts = Counter()
    for words in product(range(4), repeat=3):  # the masses are multiples of 1/64
        counts[inversion(lambda k: arb([5, 6, 39, 64][k]) / 64, Narrow(4, iter(words).__next__))()] += 1
    assert counts == {0: 5, 1: 1, 2: 33, 3: 25}


@pytest.mark.parametrize("n", [1, 3, 4, 5, 11])
def test_below_is_exactly_uniform(n):
    counts = Counter()
    for words in product(range(4), repeat=4):
        with suppress(StopIteration):
            counts[Narrow(4, iter(words).__next__).below(n)] += 1
    assert sorted(counts) == list(range(n))
    assert len(set(counts.values())) == 1


def test_shuffle_is_uniform():
    randomness, orders = Randomness(6), [[0, 1, 2, 3] for _ in range(10_000)]
    for order in orders:
        randomness.shuffle(order)
    assert fits(list(map(tuple, orders)), dict.fromkeys(permutations(range(4)), 1 / 24))


def test_bits_come_from_the_operating_system_unless_there_is_a_seed(monkeypatch):
    monkeypatch.setattr(os, "urandom", lambda size: b"\x07" * size)
    assert Randomness().word() == 0x0707070707070707
    assert Randomness(0).word() == Randomness(0).word() != Randomness().word()
    assert (Randomness().is_secret, Randomness(0).is_secret) == (True, False)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("bernoulli", [2]),
        ("discrete_laplace", [0]),
        ("truncated_discrete_laplace", [1, -1]),
        ("polya", [0, 1]),
    ],
)
def test_bad_parameters(name, arguments):
    with pytest.raises(lc.InputError):
        getattr(samplers, name)(*arguments, Randomness(0))
