"""The tester's moments and certified bounds, against enumeration and simulation."""

from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from math import comb, exp, prod

import numpy as np
import pytest

from llrcheck.exact.balls import ball, precision
from llrcheck.exact.exponent import Exponent
from llrcheck.protocols import analyze_uniformity, statistic_mean, statistic_variance, truncated_moments
from llrcheck.protocols.uniformity import tester as design
from llrcheck.protocols.uniformity.statistic import chi, noise_mean, polya_moments, statistic

HALF = Fraction(1, 2)


def truncated(ratio, tau):
    total = sum(ratio ** abs(k) for k in range(-tau, tau + 1))
    return {k: ratio ** abs(k) / total for k in range(-tau, tau + 1)}


def convolve(first, second):
    result = Counter()
    for (a, p), (b, q) in product(first.items(), second.items()):
        result[a + b] += p * q
    return result


def mean_and_variance(weighted):
    weighted = list(weighted)
    mean = sum(p * z for z, p in weighted)
    return mean, sum(p * (z - mean) ** 2 for z, p in weighted)


def design_for(d, groups, alpha=Fraction(1, 4)):
    return design.Tester(d, alpha, Exponent.of(HALF), Fraction(1, 3), groups)


def binned(masses, tester):
    """The binned distribution, for every partition of the padded domain."""
    padded = [p * tester.d / tester.padded for p in masses]
    padded += [Fraction(1, tester.padded)] * (tester.padded - tester.d)
    for bins in set(permutations(j % tester.groups for j in range(tester.padded))):
        yield [sum(p for p, b in zip(padded, bins, strict=True) if b == i) for i in range(tester.groups)]


@pytest.mark.parametrize(("ratio", "tau"), [(HALF, 3), (Fraction(9, 10), 0), (Fraction(1, 7), 11)])
def test_truncated_moments(ratio, tau):
    masses = truncated(ratio, tau)
    assert truncated_moments(ratio, tau) == tuple(sum(k**i * p for k, p in masses.items()) for i in (2, 4))


def test_known_moments():
    assert truncated_moments(HALF, 3) == (Fraction(21, 11), Fraction(117, 11))
    assert statistic_mean([HALF, HALF], 3, Fraction(21, 11)) == Fraction(56, 11)
    assert statistic_variance([Fraction(1, 5)] * 5, 7) == 10


@pytest.mark.parametrize("shape", [0.3, 1.0])
def test_polya_moments(shape):
    polya = {k: prod((shape + j) / (j + 1) for j in range(k)) * 0.5 ** (k + shape) for k in range(80)}
    noise = convolve(polya, {-k: p for k, p in polya.items()})
    literal = tuple(sum(k**i * p for k, p in noise.items()) for i in (2, 4))
    assert polya_moments(0.5, shape) == pytest.approx(literal)


def test_the_statistics_moments_for_poisson_samples():
    masses, samples, term = [HALF, Fraction(1, 3), Fraction(1, 6)], 4, truncated(HALF, 2)
    mean = variance = 0
    for p in masses:  # the counts are independent
        rate = float(samples * p)
        poisson = {c: exp(-rate) * prod(rate / j for j in range(1, c + 1)) for c in range(50)}
        noisy = convolve(poisson, convolve(term, term))
        one = mean_and_variance((3 / samples * ((c - samples / 3) ** 2 - c), w) for c, w in noisy.items())
        mean, variance = mean + one[0], variance + one[1]
    second, fourth = truncated_moments(HALF, 2)
    assert float(statistic_mean(masses, samples, second)) == pytest.approx(mean, rel=1e-12)
    assert float(statistic_variance(masses, samples, second, fourth)) == pytest.approx(variance, rel=1e-12)


@pytest.mark.parametrize("p", [HALF, Fraction(1, 5), Fraction(1)])
@pytest.mark.parametrize("n", [1, 6])
def test_a_fixed_number_of_samples_has_a_lower_mean_and_no_more_variance(p, n):
    term = truncated(HALF, 1)
    noise, (second, fourth) = convolve(term, term), truncated_moments(HALF, 1)
    mean, variance = mean_and_variance(
        (statistic([c + a, n - c + b], n), comb(n, c) * p**c * (1 - p) ** (n - c) * noise[a] * noise[b])
        for c, a, b in product(range(n + 1), noise, noise)
    )
    assert mean == (n - 1) * chi([p, 1 - p]) - 1 + noise_mean(2, n, second)
    assert variance <= statistic_variance([p, 1 - p], n, second, fourth)


@pytest.mark.parametrize(("d", "groups"), [(3, 2), (4, 2), (6, 2), (5, 3), (6, 3), (4, 4)])
def test_the_worst_case_moments_cover_every_partition(d, groups):
    second, fourth = truncated_moments(HALF, 3)
    for weights in [1] + [0] * (d - 1), [1, 3] * d, [0, 2] + [1] * d, range(d):
        masses = [Fraction(w, sum(weights[:d])) for w in weights[:d]]
        tester = design_for(d, groups, sum(abs(p - Fraction(1, d)) for p in masses) / 2)
        tables = list(binned(masses, tester))
        mean, variance = mean_and_variance((chi(table), Fraction(1, len(tables))) for table in tables)
        assert mean >= tester.separation
        assert variance <= tester.spread * mean**2
        for n in 30, 3000:
            worst = tester.moments(n, (second, fourth), float)
            total = n**2 * variance + sum(statistic_variance(t, n, second, fourth) for t in tables) / len(
                tables
            )
            assert total / mean**2 <= worst.far_variance / tester.separation**2


def test_the_partitions_bounds_are_reached():
    tester, masses = design_for(4, 2, HALF), [HALF, HALF, Fraction(0), Fraction(0)]
    mean, variance = mean_and_variance((chi(table), Fraction(1, 6)) for table in binned(masses, tester))
    assert (mean, variance) == (tester.separation, tester.spread * mean**2)


def test_padding_keeps_uniform_data_uniform():
    assert all(chi(table) == 0 for table in binned([Fraction(1, 5)] * 5, design_for(5, 3)))


def test_the_certified_sample_size_is_far_below_the_papers(cli):
    result = cli("analyze uniformity -d 100 --alpha 1/4 --eps 1/2 --json").json
    assert (result["samples"], result["paper_samples"], result["certified"]) == (810, 282431, True)
    assert all(Fraction(result[key]["upper"]) <= Fraction(1, 3) for key in ("false_alarm", "miss"))
    printed = cli("analyze uniformity -d 100 --alpha 1/4 --eps 1/2 --as-printed --json").json
    assert (printed["samples"], printed["certified"]) == (282431, True)
    second, scale, n = float(truncated_moments(exp(-0.5), 23)[0]), 1 / (1 - exp(-0.5)), 282431
    deviations = n / 16 / 500000**0.5 + 700 * scale / n**0.5 + 25000 * scale**2 / n
    assert float(printed["threshold"]["lower"]) == pytest.approx(n / 8000 + 4e4 * second / n + 9 * deviations)


def test_the_printed_threshold_is_not_certified_for_a_large_domain(cli):
    result = cli("analyze uniformity -d 1e10 --alpha 1/4 --eps 1/2 --as-printed")
    assert (result.code, result.out.partition(":")[0]) == (3, "undecided")
    assert cli("analyze uniformity -d 1e10 --alpha 1/4 --eps 1/2").out.startswith("certified")


@pytest.mark.parametrize(
    "settings",
    [{}, {"level": "1/20"}, {"final": True}, {"groups": 2}, {"level": "1/100", "repetitions": "auto"}],
)
def test_simulated_errors_stay_within_the_bounds(settings):
    result, rng = analyze_uniformity(20, alpha="1/4", eps="1/4", **settings), np.random.default_rng(1)
    tester, batch, trials = result.tester, result.samples // result.repetitions, 1000
    k, shape = tester.groups, (trials, result.repetitions)

    def alarms(masses):
        padded = np.append(np.array(masses) * 20, [1] * (tester.padded - 20)) / tester.padded
        bins = rng.permuted(np.tile(padded, (*shape, 1)), axis=2).reshape(*shape, k, -1).sum(axis=3)
        plus, minus = rng.negative_binomial(2, 1 - exp(-1 / 4), (2, *shape, k))
        counts = rng.poisson(batch * bins) + plus - minus
        z = k / batch * ((counts - batch / k) ** 2 - counts).sum(axis=2)
        return ((z > float(result.threshold.upper)).sum(axis=1) >= result.votes).mean()

    assert alarms([0.05] * 20) <= result.false_alarm.upper <= result.level
    for far in [0.025, 0.075] * 10, [0.3] + [0.7 / 19] * 19, [0] * 5 + [1 / 15] * 15:
        assert 1 - alarms(far) <= result.miss.upper <= result.level


def test_the_bounds_fail_where_they_should():
    result = analyze_uniformity(100, alpha="1/4", eps="1/2")

    def worst(batch=810, shift=0, failure=Fraction(0)):
        with precision(128):
            errors = result.tester.errors([batch], ball(result.threshold.upper + shift), Fraction(1), failure)
            return tuple(error > ball(result.level) for error in errors)

    assert worst() == (False, False)
    assert worst(shift=-1) == worst(batch=800) == (True, False)
    assert worst(shift=1) == (False, True)
    assert worst(shift=-200) == worst(failure=Fraction(1, 100)) == (True, True)


def test_binomial_tails():
    assert design.at_least(2, 3, Fraction(1, 3)) == Fraction(7, 27)


def test_partitions_and_repetitions_save_samples():
    def samples(d, **settings):
        return analyze_uniformity(d, alpha="1/4", eps="1/100", **settings).samples

    assert 10 * samples(10**9, final=True) < samples(10**9)
    assert 10 * samples(100, level="1e-6", repetitions="auto") < samples(100, level="1e-6")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-d 1", "at least 2"),
        ("--alpha 0", "between 0 and 1"),
        ("--alpha 1e-9", "limit"),
        ("--level 1/2", "below 1/2"),
        ("--groups 5", "at most 4"),
        ("--groups 2 --repetitions 1", "more repetitions"),
        ("--repetitions 1000", "at most 200"),
        ("--repetitions 2 --as-printed", "prints no number"),
        ("--failure 1/3", "below the level"),
    ],
)
def test_bad_input(cli, options, words):
    assert cli(f"analyze uniformity -d 4 --alpha 1/4 --eps 1/2 {options}").refused(words)


def test_the_threshold_is_printed_in_full(cli):
    command = "analyze uniformity -d 1e15 --alpha 1/4 --eps 1/2"
    threshold = cli(f"{command} --json").json["threshold"]
    assert threshold["lower"] == threshold["upper"]
    assert f" {threshold['lower']}; not uniform" in cli(command).out
