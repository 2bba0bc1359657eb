"""The lattice, held against the exact route."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from flint import arb

import llrcheck as lc
from llrcheck.exact.balls import ball, ends, precision
from llrcheck.exact.exponent import Exponent
from llrcheck.exact.lazy import ball_of, exp
from llrcheck.privacy import composition
from llrcheck.privacy.lattice import refinement, rehearsal, series
from llrcheck.privacy.lattice.bounds import Lattice
from llrcheck.privacy.lattice.losses import Losses

DIRECTIONS = ("forward", "backward")


def shifted(noise, **options):
    return lc.compare(noise, noise.shift(1), **options)


def losses(pair, side, step=1.0):
    with precision(224):
        return [Losses(one.bracket(side, step), times) for one, times in pair._composition.parts]


def random_composition(draw):
    """Some outcomes are possible on one side only, and some masses are tiny."""

    def table(size):
        weights = [draw.choice([0, 1, 10**4, 10**6, 10**6, 10**6]) * draw.randint(1, 50) for _ in range(size)]
        return lc.Pmf([10**7, *weights], normalize=True)

    sizes = [draw.randint(1, 3) for _ in range(draw.randint(1, 2))]
    return lc.compose(lc.compare(table(size), table(size)).compose(draw.randint(2, 7)) for size in sizes)


@pytest.mark.parametrize("seed", range(60))
def test_any_step_tilt_and_cut_give_certain_bounds(seed):
    draw = random.Random(seed)
    pair, side = random_composition(draw), seed % 2
    parts = losses(pair, side)
    eps = Fraction(draw.randint(0, 600), 100)
    true = pair.delta(eps, DIRECTIONS[side])
    for _ in range(4):
        with precision(draw.choice([53, 224])):
            lost = ball_of(pair._composition.lost[side])
            lattice = Lattice(
                parts,
                draw.choice([0.3, 1, 7.3, 200]),
                draw.choice([0.001, 0.5, 4]),
                draw.choice([0, 1e-6, 0.05]),
            )
            assert ends(lattice.excess_below(ball(eps)) + lost)[0] <= true.upper
            assert ends(lattice.excess_above(ball(eps)) + lost)[1] >= true.lower
            target = ends(lost)[1] + (1 - ends(lost)[1]) / draw.choice([2, 100, 10**12])
        with precision(224):
            least, allowance = (
                pair.epsilon(target, DIRECTIONS[side]),
                ball(target) - ball_of(pair._composition.lost[side]),
            )
            assert ends(lattice.eps_below(allowance))[0] <= least.upper
            above = lattice.eps_above(allowance)
            assert above is None or ends(above)[1] >= least.lower


@pytest.mark.parametrize("seed", range(25))
def test_refinement_reaches_its_width_around_the_exact_value(seed):
    draw = random.Random(seed)
    pair = random_composition(draw)
    eps = Fraction(draw.randint(0, 200), 100)
    true = pair.delta(eps)
    estimates = [refinement.DeltaEstimate(pair._composition, side, exp(Exponent.of(eps))) for side in (0, 1)]
    if true.upper:
        found = refinement.extreme_of(estimates, 4)
        assert found.lower <= true.lower <= true.upper <= found.upper <= found.lower * Fraction(10001, 10000)


def test_a_tiny_delta_after_many_runs():
    pair = shifted(lc.discrete_laplace("1/50")).compose(5000)
    estimate = refinement.EpsEstimate(pair._composition, 0, lc.Real.of(Fraction(1, 10**30)))
    found, true = refinement.extreme_of([estimate], 4), pair.epsilon("1e-30")
    assert (found.digits, found.lower <= true.lower, true.upper <= found.upper) == (4, True, True)


def subsampled(**options):
    noise = lc.truncated_discrete_gaussian(4, 60)
    return lc.compare(lc.mixture([("0.99", noise), ("0.01", noise.shift(1))]), noise, **options).compose(1000)


@pytest.mark.parametrize(
    ("make", "low", "high"),
    [
        (
            lambda: lc.compose(shifted(lc.discrete_laplace(Fraction(1, s))) for s in range(10, 60)),
            "1.180686",
            "1.180688",
        ),
        (subsampled, "0.319141", "0.319143"),
        (lambda: shifted(lc.binomial(1483, "1/2")).compose(32), "1.262908", "1.262909"),
    ],
)
def test_workloads_too_large_to_list(make, low, high):
    pair = make()
    found = pair.epsilon("1e-6")
    assert found.digits == 4
    assert found.lower <= Fraction(high)
    assert Fraction(low) <= found.upper
    assert pair.check(found.upper + Fraction(1, 10**4), "1e-6")
    assert pair.check(found.lower - Fraction(1, 10**4), "1e-6").verdict == "refuted"


def test_more_digits_on_request():
    assert subsampled(digits=5).epsilon("1e-6").digits == 5


def test_infinite_tails_against_a_clamped_pair():
    """Clamping far out moves δ by much less than the width, and it is a post-processing."""
    noise = lc.discrete_laplace(2).convolve(lc.discrete_laplace(2))
    found = shifted(noise).compose(2).delta(1)
    assert lc.compare(noise.clamp(-20, 21), noise.shift(1).clamp(-20, 21)).compose(2).delta(1).lower in found


def test_at_its_limit_it_is_wide_or_undecided(monkeypatch):
    for module in (series, refinement):
        monkeypatch.setattr(module, "MAX_POINTS", 3000)
    found = subsampled().epsilon("1e-6")
    assert found.digits < 4
    assert "0.319142" in found
    assert subsampled().check("0.319142", "1e-6").verdict == "undecided"


def test_a_series_never_holds_more_than_the_truth():
    with precision(128):
        one, total = series.Series.of({0: arb(1) / 3, 2: arb(2) / 3}, 0)
        stored = one.power(5, 0).counts.tolist()
    exact = [Fraction(count * 2**k, 3**5) for k, count in enumerate([1, 5, 10, 10, 5, 1])]
    assert all(0 <= mass * 2**64 - count < 100 for mass, count in zip(exact, stored[::2], strict=True))
    assert total > 1


def test_each_direction_apart():
    noise = lc.discrete_laplace("1/2")
    pair = lc.compare(lc.mixture([("0.3", noise), ("0.7", noise.shift(4))]), noise)
    assert [float(pair.delta("1/2", way)) for way in DIRECTIONS] == pytest.approx(
        [0.352383850522457, 0.229362834874776]
    )
    assert float(pair.epsilon("0.229362834874776", "backward")) == pytest.approx(0.5)
    assert pair.renyi("inf", "backward") == pair.backward.llr
    assert max(pair.renyi(2, way).lower for way in DIRECTIONS) in pair.renyi(2)
    with pytest.raises(lc.InputError, match="'forward' or 'backward'"):
        pair.delta(1, "both")


def test_a_tail_probability():
    assert lc.geometric("ln(2)").at_least(3).rational() == Fraction(1, 8)
    assert lc.binomial(3, "1/2").at_least(2).rational() == Fraction(1, 2)


@pytest.mark.parametrize("seed", range(40))
def test_any_step_tilt_and_cut_give_a_certain_trade_off(seed):
    draw = random.Random(seed)
    pair, side = random_composition(draw), seed % 2
    with precision(224):
        shared, other = (1 - ball_of(pair._composition.lost[one]) for one in (side, 1 - side))
        alpha = ends(other)[0] * Fraction(draw.randint(1, 99), draw.choice([100, 10**6]))
        true = pair.tradeoff(alpha, DIRECTIONS[side])
        for tilt in (-0.9, -0.2, 0.3, 3):
            lattice = Lattice(losses(pair, side), draw.choice([0.3, 7.3, 200]), tilt, draw.choice([0, 0.05]))
            assert ends(lattice.miss_below(ball(alpha), shared))[0] <= true.upper
            assert ends(lattice.miss_above(ball(alpha), shared))[1] >= true.lower


@pytest.mark.parametrize("seed", range(20))
def test_outcomes_that_are_left_out_stay_inside_the_bounds(seed):
    draw = random.Random(seed)
    pair, eps = random_composition(draw), Fraction(draw.randint(0, 300), 100)
    true = pair.delta(eps, "forward")
    with precision(224):
        lattice = Lattice([part.without(arb(0.5)) for part in losses(pair, 0)], 500, 0.5, 0)
        lost = ball_of(pair._composition.lost[0])
        assert ends(lattice.excess_below(ball(eps)) + lost)[0] <= true.upper
        assert ends(lattice.excess_above(ball(eps)) + lost)[1] >= true.lower


def test_the_rehearsal_gives_up_only_on_what_cannot_be_listed(monkeypatch):
    for module in (composition, rehearsal):
        for name, limit in (("MAX_RATIOS", 300), ("MAX_LATTICE", 40), ("MAX_PRODUCTS", 1500)):
            monkeypatch.setattr(module, name, limit)
    draw, outcomes = random.Random(0), Counter()
    for _ in range(150):
        sizes, tops = (
            [draw.randint(2, 7) for _ in range(draw.randint(1, 3))],
            draw.choice([[1, 2, 4], range(1, 30)]),
        )
        tables = [[lc.Pmf(draw.choices(tops, k=size), normalize=True) for _ in "pq"] for size in sizes]
        runs = lc.compose(lc.compare(*both).compose(draw.randint(2, 8)) for both in tables)._composition
        gives_up = rehearsal.is_surely_too_large(runs.parts)
        try:
            with precision(100):
                outcomes[gives_up, bool(runs.masses.ball())] += 1
        except lc.InputError:
            outcomes[gives_up, False] += 1
    assert not outcomes[True, True]
    assert min(outcomes[True, False], outcomes[False, True]) > 20
