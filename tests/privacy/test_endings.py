"""Questions that once hung, crashed or were needlessly undecided, and results that travel."""

import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import llrcheck as lc
from llrcheck import discrete_laplace as laplace
from llrcheck import polya, protocols


def shifted(noise):
    return lc.compare(noise, noise.shift(1))


def test_noise_that_holds_a_laplace_variable_keeps_its_bound():
    pair = shifted(polya("1/2", "1/5").convolve(laplace("1/10")))
    assert pair.delta("1/2").upper == 0
    assert pair.check("1/10")
    assert pair.compose(3).check("3/10")
    assert pair.check("0.0999").verdict == "refuted"


def test_shared_noise_does_not_certify_what_is_false():
    pair = shifted(polya("3/2", 1).convolve(polya("1/2", 2)))  # it has no mass below 0
    assert pair.check(50).verdict == "refuted"


def test_a_delta_that_no_precision_settles_ends():
    noise = polya("1/2", 1).convolve(polya("3/4", "1/2"))
    with pytest.raises(lc.Undecided, match="did not settle"):
        shifted(noise.convolve(noise.negate())).delta(3)


def test_a_light_polya_tail_beside_a_heavier_one():
    half = polya("1/2", 1)
    pair = lc.compare(half.convolve(half.negate()), laplace("1/2"))
    assert float(pair.epsilon("1e-6")) == pytest.approx(14.3079544495, abs=1e-10)
    pair = lc.compare(laplace(1).convolve(polya("3/2", 1)), laplace("1/2"))
    assert float(pair.epsilon("1e-6")) == pytest.approx(12.2506549458, abs=1e-10)
    assert float(pair.renyi(1)) == pytest.approx(0.261149126543, abs=1e-12)


def test_a_level_past_a_limit_is_too_little_noise():
    found = lc.calibrate(lambda scale: shifted(laplace(1 / scale)), "1/2", step="1e-6")
    assert (found.noise, found.below.verdict) == (2, "refuted")
    with pytest.raises(lc.InputError, match="sum to"):
        lc.calibrate(lambda scale: lc.compare([1, 1], [1]), 1)


@pytest.mark.needs_extras
def test_the_export_errs_upwards_even_at_a_tiny_delta():
    pair = shifted(laplace("1/10")).compose(100)
    exported = pair.to_dp_accounting()
    assert 0 <= exported.get_epsilon_for_delta(1e-16) - float(pair.epsilon("1e-16")) + 1e-9 < 1e-3
    assert exported.get_delta_for_epsilon(8) == pytest.approx(float(pair.delta(8)), rel=1e-3)
    tiny = Fraction(1, 10**30)
    assert (
        lc.compare([1 - tiny, tiny, 0], [0, tiny, 1 - tiny])
        .compose(3)
        .to_dp_accounting()
        .get_delta_for_epsilon(1)
        > 0.999
    )


def test_tables_cut_where_the_ratio_still_rises_get_a_note():
    def poisson(mean):
        return [math.exp(-mean) * mean**k / math.factorial(k) for k in range(40)]

    check = lc.compare(poisson(0.1), poisson(1.1)).check(100)
    assert check
    assert "largest at 39, where the tables end" in check.notes[-1]
    assert not shifted(laplace(1)).notes
    assert not lc.compare(laplace(1).clamp(-9, 9), laplace(1).shift(1).clamp(-9, 9)).notes


def test_a_sum_that_lost_a_row_is_not_rounding():
    for masses in ([0.1] * 7, [0.3] * 3, [0.2] * 6):
        with pytest.raises(lc.InputError, match="not 1"):
            lc.Pmf(masses)
    assert lc.Pmf([0.33] * 3).mass(0).rational() == Fraction(1, 3)


def test_print_options_do_not_move_a_mass():
    masses = np.array([0.1234567, 0.8765433], dtype="float32")
    with np.printoptions(legacy="1.13"):
        assert lc.Pmf(masses).mass(0).rational() == Fraction(1234567, 10**7)


def test_an_irrational_rate_composes():
    pair = shifted(laplace("sqrt(2)")).compose(3)
    assert pair.check("3*sqrt(2)")
    assert float(pair.delta(3)) == pytest.approx(
        (1 - math.exp(3 - 3 * 2**0.5)) / (1 + math.exp(-(2**0.5))) ** 3
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: laplace(1),
        lambda: polya("1/2", 1).mass(3),
        lambda: shifted(laplace(1)).compose(3),
        lambda: shifted(laplace(1)).check("1/2"),
        lambda: lc.Mechanism({0: laplace(1), 1: laplace(1).shift(1)}),
        lambda: lc.Mechanism(laplace(1).shift, inputs=range(3)).worst_pair(),
        lambda: lc.calibrate(lambda scale: shifted(laplace(1 / scale)), 1),
        lambda: lc.check(3, t=5, lam="ln(2)", p="1/10", bound=1),
        lambda: protocols.run_sum([0, 1, 1], eps=1, q="1/100", seed=1),
        lambda: protocols.run_aggregator([1, 2], 7, eps=1, q="1/100", seed=1),
    ],
)
def test_every_result_pickles_and_copies(make):
    result = make()
    shown = repr(result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(copy.deepcopy(result)) == shown


@pytest.mark.parametrize(
    ("n", "eps", "g"), [(8, "sqrt(2)", 4), (9, "sqrt(2)", 5), (7, "sqrt(2)", 4), (100, "ln(3)", 11)]
)
def test_the_grid_of_a_sum_rounds_up_even_at_a_tie(n, eps, g):
    assert protocols.analyze_sum(n, eps=eps, q="1/100").g == g
