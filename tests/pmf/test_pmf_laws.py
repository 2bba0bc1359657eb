"""Seeded property tests: the laws of the distances, and every fast path against a literal computation."""

import math
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.exact.balls import precision
from llrcheck.exact.floats import printed_decimals
from llrcheck.exact.reading import read_exponent, read_rational
from llrcheck.pmf.given_masses import read_mass
from oracle import encloses, is_tight, real


def normalised(counts):
    return {z: Fraction(count, sum(counts)) for z, count in enumerate(counts) if count}


def tables(least=0, size=4):
    return st.lists(st.integers(least, 12), min_size=size, max_size=size).filter(any).map(normalised)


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


# Infinite tails, against tables so long that what they leave out is below 10^-45.
REACH, BLUR = 130, mpmath.mpf(10) ** -40


def polya_table(shape, rate):
    r, rho = real(Fraction(shape)), mpmath.exp(-real(Fraction(rate)))
    return {k: mpmath.binomial(k + r - 1, k) * rho**k * (1 - rho) ** r for k in range(REACH)}


def gathered(entries):
    table = defaultdict(mpmath.mpf)
    for z, mass in entries:
        table[z] += mass
    return dict(table)


@st.composite
def noises(draw, shapes=(1, 1, 2)):
    """A distribution with infinite tails, and its long table."""
    counts = draw(tables(size=2))
    pmf, table = lc.Pmf(counts), {z: real(mass) for z, mass in counts.items()}
    for sign in draw(st.sampled_from([(1, -1), (1, -1), (1,), (-1,), (1, 1)])):
        shape, rate = draw(st.sampled_from(shapes)), draw(st.sampled_from([1, 1, "3/2"]))
        pmf = pmf.convolve(lc.polya(shape, rate) if sign > 0 else lc.polya(shape, rate).negate())
        pairs = product(table.items(), polya_table(shape, rate).items())
        table = gathered((y + sign * z, u * v) for (y, u), (z, v) in pairs)
    return pmf, table


def near(enclosure, value):
    return real(enclosure.lower) - BLUR <= value <= real(enclosure.upper) + BLUR and is_tight(enclosure, 25)


@settings(max_examples=25)
@given(noises((1, 2, "1/2", "5/2")), st.integers(1, 5), st.integers(-4, 1))
def test_the_algebra_of_tails(noise, m, low):
    pmf, table = noise
    assert all(near(pmf.mass(z).enclosure(), table.get(z, 0)) for z in range(-3, 4))
    kept = {z: mass for z, mass in table.items() if low <= z <= low + 5}
    results = [
        (pmf.mod(m), gathered((z % m, mass) for z, mass in table.items())),
        (pmf.clamp(low, low + m), gathered((min(max(z, low), low + m), mass) for z, mass in table.items())),
    ]
    if kept:
        results.append(
            (pmf.truncate(low, low + 5), {z: mass / sum(kept.values()) for z, mass in kept.items()})
        )
    for result, truth in results:
        assert result.outcomes == sorted(truth)
        for bits, z in product((8, 36, 50), truth):  # a mistake in an error bound shows at low precision
            with precision(bits):
                mass = result.mass(z).ball()
            with precision(400):
                assert mass.overlaps(arb(str(truth[z]), "1e-40"))
        assert all(near(mass, truth[z]) for z, mass in result.enclosures().items())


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


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.floats(0, 1), min_size=1))
def test_floats_are_read_in_bulk_as_they_print(values):
    digits, places = printed_decimals(values)
    assert [Fraction(n, 10**places) for n in digits] == [Fraction(repr(x)) for x in values]


def test_many_floats_are_read_as_they_print():
    generator = np.random.default_rng(0)
    powers = [2.0**k for k in range(-1074, 1024)] + [float(f"1e{k}") for k in range(-323, 309)]
    edges = [np.nextafter(power, to) for power in powers for to in (0, power, np.inf)]
    ties = 2.0**50 + np.arange(100) / 4  # some lie midway between two shortest decimals
    values = np.concatenate(
        [10 ** generator.uniform(-40, 20, 20000), generator.random(5000).round(7), edges, ties]
    ).tolist()
    digits, places = printed_decimals(values)
    assert [Fraction(n, 10**places) for n in digits] == [Fraction(repr(x)) for x in values]


@pytest.mark.parametrize("size", [2, 6000])
def test_a_double_is_read_in_full_at_any_size_and_with_any_print_options(size):
    doubles = list(np.random.default_rng(0).random(size))
    printed = [Fraction(repr(float(x))) for x in doubles]
    with np.printoptions(legacy="1.13"):  # str then keeps 12 digits
        pmf, logs = lc.Pmf(doubles, normalize=True), lc.Pmf(doubles[:2], log=True, normalize=True)
        assert read_rational(doubles[0], "x") == printed[0]
    assert pmf.mass(size - 1).rational() == printed[-1] / sum(printed)
    assert (logs.mass(0) - lc.Pmf(printed[:2], log=True, normalize=True).mass(0)).sign() == 0


@settings(max_examples=500)
@given(st.text() | st.text("0129./-+eE^*%ln() ,_") | st.floats())
def test_any_text_gives_a_number_or_an_input_error(text):
    with suppress(lc.InputError):
        value = read_rational(text, "x")
        assert read_mass(text) == read_exponent(text, "x").rational == value
    for options in ({}, {"normalize": True}, {"log": True}):
        with suppress(lc.InputError):
            assert lc.Pmf([text, "0.5"], **options).mass(1).sign() == 1
