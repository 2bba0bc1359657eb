"""Seeded property tests: the laws of the distances, and every fast path against a literal computation."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.exact.balls import precision
from oracle import encloses, is_tight, real
from random_pmfs import BLUR, REACH, gathered, near, noises, normalised, polya_table, tables


def agrees(enclosure, value, digits=30):
    if value in (0, math.inf):
        return enclosure.lower == enclosure.upper == value
    return encloses(enclosure, value) and is_tight(enclosure, digits)


def columns(first, second):
    return [(first.get(z, 0), second.get(z, 0)) for z in {*first, *second}]


def both_ways(function, first, second, *more):
    return max(function(columns(first, second), *more), function(columns(second, first), *more))


def ratio(pairs):
    return max(p / q if q else math.inf for p, q in pairs if p)


def delta(pairs, level):
    return sum(max(0, p - level * q) for p, q in pairs)


def least_level(pairs, target):
    """The largest (P(S) - target)/Q(S), over the sets S of the highest ratios."""
    top, bottom, level = sum(p for p, q in pairs if not q) - target, 0, type(target)(1)
    if top > 0:
        return math.inf
    for p, q in sorted((pair for pair in pairs if pair[1]), key=lambda pair: -pair[0] / pair[1]):
        top, bottom = top + p, bottom + q
        level = max(level, top / bottom)
    return level


def log(value):
    return value if value == math.inf else mpmath.log(real(value) if isinstance(value, Fraction) else value)


def joint(parts):
    return {zs: math.prod(t[z] for t, z in zip(parts, zs, strict=True)) for zs in product(*parts)}


@given(tables(), tables())
def test_symmetry(first, second):
    one, other = lc.compare(first, second), lc.compare(second, first)
    assert (one.llr, one.forward.llr, one.renyi(2)) == (other.llr, other.backward.llr, other.renyi(2))
    assert (one.statistical_distance, one.delta(1)) == (other.statistical_distance, other.delta(1))


def test_the_worst_outcome_of_a_long_table():
    first, second = np.random.default_rng(0).integers(1, 10**4, (2, 9000)).tolist()
    pair = lc.compare(lc.Pmf(first, normalize=True), lc.Pmf(second, normalize=True))
    scale = Fraction(sum(second), sum(first))
    ratios = [scale * p / q for p, q in zip(first, second, strict=True)]
    assert (ratios[pair.forward.outcome], ratios[pair.backward.outcome]) == (max(ratios), min(ratios))
    assert agrees(pair.llr, log(max(max(ratios), 1 / min(ratios))))


@given(tables(1), tables(1), tables(1))
def test_the_triangle_inequality(a, b, c):
    direct, left, right = lc.compare(a, c), lc.compare(a, b), lc.compare(b, c)
    assert direct.llr.lower <= left.llr.upper + right.llr.upper
    assert (
        direct.statistical_distance.lower
        <= left.statistical_distance.upper + right.statistical_distance.upper
    )


@settings(max_examples=50)
@given(tables(), tables(), st.lists(st.integers(0, 2) | tables(size=2).map(lc.Pmf), min_size=4, max_size=4))
def test_post_processing_increases_no_distance(first, second, images):
    before = lc.compare(first, second)
    for process in (
        lambda x: x.post_process(images.__getitem__),
        lambda x: x.convolve(lc.discrete_laplace(1)),
    ):
        after = lc.compare(process(lc.Pmf(first)), process(lc.Pmf(second)))
        for distance in (lambda x: x.llr, lambda x: x.delta("1/4"), lambda x: x.renyi(3)):
            assert distance(after).lower <= distance(before).upper


@given(tables(1), tables(1), tables(1), tables(1), st.integers(1, 10**5))
def test_additivity_under_composition(a, b, c, d, times):
    one, other = lc.compare(a, b), lc.compare(c, d)
    both = lc.compose([one.compose(times), other])
    assert agrees(both.forward.llr, times * log(ratio(columns(a, b))) + log(ratio(columns(c, d))))
    assert one.compose(times).renyi(2).lower <= times * one.renyi(2).upper
    assert one.compose(times).renyi(2).upper >= times * one.renyi(2).lower


@settings(max_examples=150)
@given(
    st.lists(st.tuples(tables(size=3), tables(size=3), st.integers(1, 3)), min_size=1, max_size=2),
    st.fractions(1, 6, max_denominator=4),
    st.fractions(0, 1, max_denominator=12),
    st.integers(1, 60),
)
def test_every_distance_contains_that_of_the_product_space(parts, level, target, digits):
    pair = lc.compose([lc.compare(p, q, digits).compose(times) for p, q, times in parts])
    first, second = (joint([part[side] for part in parts for _ in range(part[2])]) for side in (0, 1))
    worst, exact_delta = both_ways(ratio, first, second), Fraction(both_ways(delta, first, second, level))
    assert agrees(pair.llr, log(worst), digits)
    assert agrees(pair.delta(f"ln({level})"), real(exact_delta), digits)
    assert agrees(pair.epsilon(target), log(both_ways(least_level, first, second, target)), digits)
    assert bool(pair.check(f"ln({level})")) == (worst <= level)
    assert bool(pair.check(f"ln({level})", target)) == (exact_delta <= target)
    assert pair.check(f"ln({level})", exact_delta)
    if worst < math.inf:
        moment = both_ways(lambda pairs: sum(p**3 / q**2 for p, q in pairs), first, second)
        assert agrees(pair.renyi(3), log(moment) / 2, digits)


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([1, 2, 3, 4, 6, 8, 9]), min_size=5, max_size=5), st.integers(4, 12), st.data()
)
def test_merged_ratios_match_a_literal_merge(counts, times, data):
    first, second = normalised(counts), normalised(data.draw(st.permutations(counts)))
    merged = {Fraction(1): Fraction(1)}  # from a ratio to its mass under the second
    for _ in range(times):
        before, merged = merged, defaultdict(Fraction)
        for (r, mass), z in product(before.items(), first):
            merged[r * first[z] / second[z]] += mass * second[z]
    truth = max(
        sum(max(0, r - 2) * q for r, q in merged.items()),
        sum(max(0, 1 - 2 * r) * q for r, q in merged.items()),
    )
    assert agrees(lc.compare(first, second).compose(times).delta("ln(2)"), real(Fraction(truth)))


def test_each_way_to_compose_gives_the_same_delta(monkeypatch):
    def result():
        noise = lc.discrete_laplace("1/2")
        return lc.compare(noise.mod(5), noise.shift(1).mod(5)).compose(30).delta(1).text(25)

    results = {result()}
    for name, limit in (("MAX_LATTICE", 0), ("MAX_RATIOS", 4000)):
        monkeypatch.setattr(f"llrcheck.privacy.composition.{name}", limit)
        results.add(result())
    assert len(results) == 1


@settings(max_examples=25)
@given(noises(), noises(), st.integers(1, 9), st.integers(0, 3))
def test_distances_between_tails(one, other, tenths, by):
    """Two mixtures of the same two noises have a bounded ratio, unless they are shifted apart."""
    sides = []
    for share, shift in ((Fraction(tenths, 10), 0), (Fraction(1, 3), by)):
        parts = [(share, one), (1 - share, other)]
        table = gathered((z + shift, real(w) * mass) for w, noise in parts for z, mass in noise[1].items())
        sides.append((lc.mixture([(w, noise[0]) for w, noise in parts]).shift(shift), table))
    (first, p), (second, q) = sides
    pair = lc.compare(first, second)
    assert near(pair.statistical_distance, delta(columns(p, q), 1))
    assert near(pair.delta("1/5"), both_ways(delta, p, q, mpmath.exp("0.2")))
    inner = [{z: mass for z, mass in table.items() if abs(z) < 30} for table in (p, q)]
    seen = log(both_ways(ratio, *inner))
    if seen == math.inf or pair.llr.lower == math.inf:
        assert pair.llr.lower == seen
        return
    assert real(pair.llr.upper) >= seen - BLUR
    at = pair.witness.outcome
    at = at if abs(at) < math.inf else int(math.copysign(10**45, at))  # as good as the limit
    with precision(400):
        assert near(
            pair.llr, abs(mpmath.mpf((first.mass(at) / second.mass(at)).ball().log().str(60, radius=False)))
        )
    common = [{z: mass for z, mass in table.items() if abs(z) < REACH - 10} for table in (p, q)]
    assert near(pair.renyi(1), both_ways(lambda pairs: sum(u * mpmath.log(u / v) for u, v in pairs), *common))


@settings(max_examples=20)
@given(st.integers(2, 9), st.integers(10, 30), st.sampled_from([1, 2]), st.booleans())
def test_the_worst_outcome_may_lie_deep_in_a_tail(slow, fast, shape, mirrored):
    sides, masses = [], []
    for rate in (Fraction(slow, 10), Fraction(fast, 10)):
        pmf = lc.mixture([("1/1000", lc.geometric("1/10")), ("999/1000", lc.polya(shape, rate))])
        sides.append(pmf.negate() if mirrored else pmf)
        rare, usual = polya_table(1, "1/10"), polya_table(shape, rate)
        masses.append({k: (rare[k] + 999 * usual[k]) / 1000 for k in rare})
    pair = lc.compare(*sides)
    assert agrees(pair.forward.llr, log(ratio(columns(*masses))))
    assert abs(pair.forward.outcome) > 2


@settings(max_examples=30)
@given(
    st.sampled_from(["1/1000", "1/7", "1", "750", "5000"]),
    st.sampled_from([1, 10, 200]),
    st.sampled_from(["1e-3", "1.1e-18", "1e-60"]),
)
def test_composed_laplace_against_the_binomial_formula(rate, times, target):
    a, noise = real(Fraction(rate)), lc.discrete_laplace(rate)
    near_side, far_side = 1 / (1 + mpmath.exp(-a)), 1 / (1 + mpmath.exp(a))
    masses = [mpmath.binomial(times, k) * near_side**k * far_side ** (times - k) for k in range(times + 1)]
    pairs, pair = list(zip(masses, reversed(masses), strict=True)), lc.compare(noise, noise.shift(1))
    assert near(pair.compose(times).epsilon(target), log(least_level(pairs, real(Fraction(target)))))
    assert near(pair.compose(times).delta(Fraction(rate) / 2), delta(pairs, mpmath.exp(a / 2)))


@settings(max_examples=30)
@given(st.sampled_from(["1", "3/2", "4"]), st.integers(1, 6), st.integers(7, 12))
def test_shifted_wrapped_and_cut_noise_against_literal_sums(size, by, m):
    a, reach = real(Fraction(size)), range(-REACH, REACH)
    for noise, weights in [
        (lc.discrete_laplace(size), {k: mpmath.exp(-a * abs(k)) for k in reach}),
        (
            lc.truncated_discrete_gaussian(size, m),
            {k: mpmath.exp(-((k / a) ** 2) / 2) for k in range(-m, m + 1)},
        ),
    ]:
        whole = sum(weights.values())
        tables = [{k + shift: weight / whole for k, weight in weights.items()} for shift in (0, by)]
        pair = lc.compare(noise, noise.shift(by))
        assert near(pair.delta("1/2"), both_ways(delta, *tables, mpmath.exp("0.5")))
        wrapped = [gathered((k % m, mass) for k, mass in table.items()) for table in tables]
        assert near(lc.compare(noise.mod(m), noise.shift(by).mod(m)).llr, log(both_ways(ratio, *wrapped)))


def test_renyi_with_an_unbounded_ratio():
    def moment(a, b):  # of order 3, as a geometric series
        return (1 - mpmath.exp(-a)) ** 3 / (1 - mpmath.exp(-b)) ** 2 / (1 - mpmath.exp(2 * b - 3 * a))

    for digits in (1, 5, 40):
        pair = lc.compare(lc.geometric(1), lc.geometric("7/5"), digits)
        assert agrees(pair.renyi(3), mpmath.log(moment(1, mpmath.mpf(7) / 5)) / 2, digits)
