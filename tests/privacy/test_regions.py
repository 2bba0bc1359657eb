"""Tails, long stretches, large moduli and clones, held against plain tables."""

import pickle
import random
from fractions import Fraction
from math import comb

import pytest
from gmpy2 import mpq

import llrcheck as lc
from llrcheck.exact.balls import ball, ends, precision
from llrcheck.pmf import layout, ranges
from llrcheck.privacy import shuffling
from llrcheck.privacy.regions import clones, stretch

from . import literal
from .literal import holds, mp, real

DIRECTIONS = ("forward", "backward")


@pytest.fixture(params=["listed", "wide"])
def widths(request, monkeypatch):
    """The code for wide ranges, on ranges that a table can check."""
    if request.param == "wide":
        monkeypatch.setattr(stretch, "WIDE", 6)
        monkeypatch.setattr(layout, "_SHORT", 4)
        monkeypatch.setattr(ranges, "NARROW", 10)
        monkeypatch.setattr("llrcheck.pmf.families.NARROW", 10)


def check_one_run(pair, p, q, draw):
    eps, alpha = Fraction(draw.randint(0, 150), 100), Fraction(draw.randint(1, 99), 100)
    for direction, (one, other) in zip(DIRECTIONS, [(p, q), (q, p)], strict=True):
        delta = pair.delta(eps, direction)
        assert holds(delta, literal.delta(one, other, real(eps)))
        assert holds(pair.tradeoff(alpha, direction), literal.tradeoff(one, other, alpha))
        assert delta.upper - delta.lower <= delta.lower / 10**30
        if delta.lower > Fraction(1, 10**20):
            target = delta.lower * Fraction(9, 10)
            found = pair.epsilon(target, direction)
            if found.lower == float("inf"):
                assert literal.delta(one, other, mp.mpf(10**4)) > real(target)
            else:
                low, high = (literal.delta(one, other, real(end)) for end in (found.upper, found.lower))
                assert low - real("1e-55") <= real(target) <= high + real("1e-55")


@pytest.mark.parametrize("seed", range(30))
def test_one_run(seed, widths):
    draw = random.Random(seed)
    first, second, p, q = literal.random_pair(draw)
    check_one_run(lc.compare(first, second), p, q, draw)
    k = draw.randint(-9, 25)
    assert holds(first.at_least(k).enclosure(), sum(mass for z, mass in p.items() if z >= k))


@pytest.mark.parametrize("seed", range(16))
def test_two_runs_on_the_lattice(seed, widths, monkeypatch):
    monkeypatch.setattr("llrcheck.privacy.composition.Composition.can_be_listed", False)
    draw = random.Random(100 + seed)
    first, second, p, q = literal.random_pair(draw)
    coin, other = {0: real("0.6"), 1: real("0.4")}, {0: real("0.5"), 1: real("0.5")}
    pair = lc.compose([lc.compare(first, second, digits=3), lc.compare(["0.6", "0.4"], ["0.5", "0.5"], 3)])
    tables = literal.product(p, coin), literal.product(q, other)
    eps, alpha = Fraction(draw.randint(0, 20), 100), Fraction(draw.randint(1, 60), 100)
    for direction, sides in zip(DIRECTIONS, (tables, tables[::-1]), strict=True):
        delta, miss = pair.delta(eps, direction), pair.tradeoff(alpha, direction)
        assert holds(delta, literal.delta(*sides, real(eps)))
        assert holds(miss, literal.tradeoff(*sides, alpha))
        assert min(delta.digits, miss.digits) >= 3


def bracketed_delta(rows, eps):
    return sum(((p - ball(eps).exp() * q).max(0 * p) for p, q, _ in rows), ball(0))


@pytest.mark.parametrize("seed", range(25))
def test_coarse_bins_hold_the_pair_between_them(seed, widths):
    draw = random.Random(200 + seed)
    first, second, *tables = literal.random_pair(draw)
    composition, side = lc.compare(first, second)._composition, seed % 2
    ((pair, _),) = composition.parts
    with precision(128):
        rows = pair.bracket(side, draw.choice([0.03, 0.5, 4]), draw.choice([None, 0.1, 3]))
        lost = lc.Real.of(pair.lost[side]).ball()
        for eps in (Fraction(draw.randint(-200, 200), 100) for _ in range(8)):
            true = literal.delta(tables[side], tables[1 - side], real(eps))
            low = ends(bracketed_delta(rows.below, eps) + lost)[0]
            high = ends(bracketed_delta(rows.above, eps) + lost + rows.rest)[1]
            assert real(low) - real("1e-55") <= true <= real(high) + real("1e-55")


@pytest.mark.parametrize("seed", range(20))
def test_renyi_and_zcdp(seed, widths):
    draw = random.Random(300 + seed)
    size, shift = Fraction(draw.randint(8, 60), 4), draw.choice([1, 2])
    noise, table = [
        (lc.discrete_gaussian(variance=size), literal.gaussian(size)),
        (lc.skellam(size), literal.skellam(size)),
        (lc.discrete_laplace(4 / size), literal.laplace(4 / size, 700)),
    ][seed % 3]
    share = draw.choice([1, Fraction(1, 5)])
    pair = lc.compare(lc.mixture([(share, noise.shift(shift)), (1 - share, noise)]), noise)
    p = {z: real(share) * table.get(z - shift, 0) + real(1 - share) * mass for z, mass in table.items()}
    p = {z: mass for z, mass in p.items() if z - shift in table}
    rho = pair.zcdp()
    for order in (1, Fraction(draw.randint(11, 60), 10)):
        true = literal.renyi(p, table, order), literal.renyi(table, p, order)
        assert all(holds(pair.renyi(order, way), value) for way, value in zip(DIRECTIONS, true, strict=True))
        assert max(true) / real(order) <= real(rho.upper) + real("1e-45")
    assert rho.digits >= 4


@pytest.mark.parametrize("seed", range(12))
def test_zcdp_is_the_largest_ratio_over_all_orders(seed):
    draw = random.Random(seed)
    weights = [[draw.choice([1, 30, 1000]) * draw.randint(1, 9) for _ in range(4)] for _ in DIRECTIONS]
    p, q = (literal.normalised(dict(enumerate(map(mp.mpf, own)))) for own in weights)
    # With a δ, an outcome that only the first can give changes nothing.
    spare = Fraction(sum(weights[0]), 999) * (seed % 2)
    pair = lc.compare(lc.Pmf([*weights[0], spare], normalize=True), lc.Pmf(weights[1], normalize=True))
    orders = [1 + Fraction(k, 100) for k in range(500)]
    best = max(literal.renyi(*sides, a) / real(a) for a in orders for sides in ((p, q), (q, p)))
    rho = pair.zcdp(Fraction(seed % 2, 1000))
    assert real(rho.lower) * 0.9999 <= best <= real(rho.upper)
    assert (pair.zcdp("0.0009").lower == float("inf")) == bool(spare)


@pytest.mark.parametrize("seed", range(8))
def test_a_modulus_too_large_to_list(seed, widths, monkeypatch):
    monkeypatch.setattr(ranges, "MAX_COMPUTED", 100)
    draw = random.Random(seed)
    size, m, start = Fraction(draw.randint(4, 24), 4), draw.randint(190, 230), draw.randint(-300, 300)
    noise, table = [
        (lc.discrete_gaussian(variance=size), literal.gaussian(size)),
        (lc.skellam(size), literal.skellam(size)),
    ][seed % 2]
    first = noise.shift(start).mod(m)
    p, q = (literal.mapped(table, lambda z, by=by: (z + by) % m) for by in (start, start + 2))
    pair = lc.compare(first, first.shift(2).mod(m))
    assert pair.check(5).verdict == "undecided"  # so this is no table
    check_one_run(pair, p, q, draw)
    assert holds(pair.renyi(2), literal.renyi(p, q, 2))
    for k in (1, (start + 1) % m, (start - 3) % m, m - 1):
        assert holds(first.at_least(k).enclosure(5), sum(mass for z, mass in p.items() if z >= k))
        assert holds(first.negate().at_least(-k).enclosure(5), sum(mass for z, mass in p.items() if z <= k))


def clone_tables(n, eps):
    clone, bit = mp.exp(-real(eps)), 1 / (1 + mp.exp(-real(eps)))
    chances = [
        (c, a, comb(n - 1, c) * clone**c * (1 - clone) ** (n - 1 - c) * comb(c, a) / 2**c)
        for c in range(n)
        for a in range(c + 1)
    ]
    return [
        literal.gathered(
            ((c, a + d), chance * (one if d else 1 - one)) for c, a, chance in chances for d in (0, 1)
        )
        for one in (bit, 1 - bit)
    ]


@pytest.mark.parametrize(("n", "eps"), [(1, 1), (7, "1/2"), (41, 2), (90, "0.3"), (70, 5)])
def test_the_pair_of_clones(n, eps):
    p, q = clone_tables(n, eps)
    pair = lc.shuffled(n, eps)
    check_one_run(pair, p, q, random.Random(n))
    assert holds(pair.renyi(3), literal.renyi(p, q, 3))
    assert Fraction(eps) in pair.llr


def test_clones_in_coarse_blocks_and_composed(monkeypatch):
    listed = lc.shuffled(12, 1).compose(2).delta("1/2")
    monkeypatch.setattr(shuffling, "_LISTED_USERS", 0)
    found = lc.shuffled(12, 1).compose(2).delta("1/2")
    assert found.lower <= listed.lower <= listed.upper <= found.upper <= found.lower * Fraction(10001, 10000)

    monkeypatch.setattr(clones, "_MOST_OUTCOMES", 300)
    ((pair, _),) = lc.shuffled(120, "1/2")._composition.parts
    p, q = clone_tables(120, "1/2")
    with precision(128):
        rows = pair.regions[0]._binned(16)
        for eps in (0, Fraction(1, 20), Fraction(1, 5)):
            low, high = (
                ends(bracketed_delta(rows.below, eps))[0],
                ends(bracketed_delta(rows.above, eps) + rows.rest)[1],
            )
            assert real(low) < literal.delta(p, q, real(eps)) < real(high)


@pytest.mark.parametrize("seed", range(30))
def test_a_pair_that_is_called_symmetric_is(seed):
    draw = random.Random(seed)
    half = [draw.randint(1, 3) for _ in range(2)]
    noise = lc.Pmf(half + draw.choice([half[::-1], half, [1, *half[::-1]]]), normalize=True)
    for first, second in [(noise, noise.shift(1)), literal.random_pair(draw)[:2]]:
        pair = lc.compare(first, second)
        if pair._composition.parts[0][0].is_symmetric:
            forward, backward = (pair.delta(mpq(1, 9), way) for way in DIRECTIONS)
            assert forward.lower <= backward.upper
            assert backward.lower <= forward.upper


@pytest.mark.parametrize(
    "make",
    [
        lambda: lc.shuffled(1000, 2),
        lambda: lc.compare(noise := lc.discrete_gaussian(2**20), noise.shift(2**20)),
        lambda: lc.compare((noise := lc.skellam(9)).mod(2**64), noise.shift(1).mod(2**64)),
        lambda: lc.compare(noise := lc.truncated_discrete_laplace("1/1000", 10**6), noise.shift(999)),
    ],
)
def test_a_pair_pickles_after_use(make):
    pair = make()
    before = pair.delta("1/10")
    assert str(pickle.loads(pickle.dumps(pair)).delta("1/10")) == str(before)
