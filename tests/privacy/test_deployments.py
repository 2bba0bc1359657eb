"""Problems from public deployments and bug reports, with values that were computed apart from llrcheck."""

import math
from fractions import Fraction

import pytest

import llrcheck as lc

laplace, gaussian = lc.discrete_laplace, lc.discrete_gaussian


def pair(noise, shift=1):
    return lc.compare(noise, noise.shift(shift))


def census():
    shares = (20, 274, 85, 131, 131, 238, 118, 3)
    return lc.compose(pair(gaussian(variance=f"10000/(7.3*{a})")).compose(10) for a in shares)


def sampled(noise, share, shift=1):
    return lc.compare(lc.mixture([(1 - Fraction(share), noise), (share, noise.shift(shift))]), noise)


def multi_scale():
    noise = laplace(2).convolve(laplace(2).scale(2)).convolve(laplace(2).scale(3))
    return lc.Mechanism(noise.shift, [(0, shift) for shift in (1, 2, 3)])


def wide_laplace(scale=2**40):
    return laplace(Fraction(1, scale))


ROWS = {
    "census": (lambda: census().epsilon("1e-10"), "20.3246897507897", 4),
    "mixed": (
        lambda: lc.compose(pair(laplace(f"1/{s}")) for s in range(10, 60)).epsilon("1e-6"),
        "1.180687",
        4,
    ),
    "subsampling": (lambda: sampled(gaussian(4), "0.01").compose(1000).epsilon("1e-6"), "0.319142", 4),
    "binomial": (lambda: pair(lc.binomial(1483, "1/2")).compose(32).epsilon("1e-6"), "1.262908", 4),
    "DAP": (lambda: pair(gaussian("23.3903")).compose(2).delta("0.317"), "1.00162220046602e-9", 4),
    "shuffling": (lambda: lc.shuffled(100_000, 4).epsilon("1e-6"), "0.169769747", 30),
    "attribution": (
        lambda: pair(lc.truncated_discrete_laplace("10/65536", 186257), 65536).delta(10),
        "4.99998151001483e-9",
        30,
    ),
    "adding": (lambda: sampled(laplace("1/2"), "0.7", 4).delta("1/2", "forward"), "0.352383850522457", 30),
    "removing": (lambda: sampled(laplace("1/2"), "0.7", 4).delta("1/2", "backward"), "0.229362834874776", 30),
    "permute-and-flip": (
        lambda: lc.compare(["1/2", "1/2"], ["1-exp(-2)/2", "exp(-2)/2"]).zcdp(),
        "0.727530332105898",
        4,
    ),
    "trade-off": (lambda: pair(laplace("1/2")).compose(10).tradeoff("0.01"), "0.780642992569576", 30),
    "multi-scale": (lambda: multi_scale().worst_pair().value, "2.000000000000000", 30),
    "counts": (lambda: lc.compare(lc.poisson("0.1"), lc.poisson("1.1")).delta(3), "0.206993707433732", 30),
    # Noise this wide is all but continuous, where δ(1/2) is 1 - e^(-1/4).
    "a shift of 2^40": (lambda: pair(wide_laplace(), 2**40).delta("1/2"), "0.221199216928595", 30),
    "a 64-bit modulus": (
        lambda: lc.compare(wide_laplace().mod(2**64), wide_laplace().shift(2**40).mod(2**64)).delta("1/2"),
        "0.221199216928595",
        30,
    ),
    "2^32 choices": (
        lambda: lc.compare(*(lc.randomized_response(v, "ln(3)", 2**32) for v in (0, 1))).delta(0),
        "4.65661287090899e-10",  # 2/(2^32 + 2)
        30,
    ),
}


@pytest.mark.parametrize("name", ROWS)
def test_a_real_workload(name):
    answer, value, digits = ROWS[name]
    found, mantissa, exponent = answer(), *[*value.split("e"), "0"][:2]
    last_place = Fraction(10) ** (int(exponent) - len(mantissa.partition(".")[2]))
    assert found.lower - last_place <= Fraction(value) <= found.upper + last_place
    assert found.upper - found.lower <= found.lower / 10**digits


@pytest.mark.parametrize("noise", [gaussian(3), lc.skellam(5), lc.poisson(4)])
def test_light_tails_have_no_pure_eps(noise):
    assert pair(noise).llr.lower == math.inf
    assert pair(noise).check(50).verdict == "refuted"


def test_a_refutation_says_what_delta_is_at_least():
    runs = sampled(gaussian(1), "0.01").compose(1000)
    bound = Fraction(runs.check(1, "1e-6").reason.removeprefix("delta is at least "))
    assert Fraction(1, 10**6) < bound <= runs.delta(1).upper


def test_eps_is_found_where_delta_is_flat_for_long():
    """It is about s²/2 + 4.75·s, for a shift of s standard deviations."""
    found = pair(gaussian(1), 2**40).epsilon("1e-6")
    assert 2**79 + 4 * 2**40 < found.lower <= found.upper < 2**79 + 6 * 2**40


def test_the_worst_trade_off_is_the_least():
    mechanism = lc.Mechanism({0: [0.5, 0.5], 1: [0.6, 0.4], 2: [0.9, 0.1]}, "adjacent")
    worst = mechanism.worst_pair(lambda one: one.tradeoff("0.1"), least=True)
    assert (worst.inputs, Fraction("0.6") in worst.value) == ((1, 2), True)


def test_sampling_bounds_the_backward_ratio_whatever_the_noise():
    noise = gaussian(2).scale(2).convolve(gaussian(1))
    assert sampled(noise, "1/10").delta("ln(10/9)", "backward") == 0
    assert sampled(noise, "1/10").delta("ln(11/10)", "backward") > 0
