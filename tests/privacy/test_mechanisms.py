"""Known answers for general mechanisms, and the library around them."""

import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import llrcheck as lc
from llrcheck.testing import assert_private
from oracle import encloses, is_tight


def shifted(noise, by=1):
    return lc.compare(noise, noise.shift(by))


def laplace(rate, by=1):
    return shifted(lc.discrete_laplace(rate), by)


def starts(enclosure, text):
    """Both ends agree with the printed value to its last digit."""
    unit = Fraction(1, 10 ** len(text.partition(".")[2]))
    return all(abs(end - Fraction(text)) <= unit for end in (enclosure.lower, enclosure.upper))


def test_two_coins():
    pair = lc.compare([0.5, 0.5], [0.6, 0.4])
    assert encloses(pair.llr, mpmath.log("1.25"))
    assert encloses(pair.backward.llr, mpmath.log("1.2"))
    assert (pair.witness.outcome, pair.witness.likelier) == (1, "first")
    assert (str(pair.delta(0)), str(pair.delta("ln(1.1)"))) == ("0.1", "0.06")
    assert pair.epsilon("0.1").upper == 0
    assert encloses(pair.epsilon("0.06"), mpmath.log("1.1"))


def test_different_supports():
    pair = lc.compare({1: 0.2, 2: 0.2, 3: 0.6}, {1: 0.5, 2: 0.4, 4: 0.1})
    assert (pair.llr.lower, pair.witness.outcome, str(pair.delta(0))) == (math.inf, 3, "0.6")
    assert (pair.epsilon("0.59").lower, pair.epsilon("0.6").upper) == (math.inf, 0)
    apart = lc.compare({"a": 1}, {"b": 1}).compose(3)
    assert str(apart.delta(9)) == "1"
    assert 1 in apart.compose(50).delta(9)


def test_an_exact_tie_is_certified():
    pair = lc.compare(["3/4", "1/4"], ["1/4", "3/4"])
    assert pair.check("ln(3)")
    assert pair.compose(10**6).check("1000000*ln(3)")
    assert pair.check(f"ln(2.{'9' * 500})").verdict == "refuted"
    assert pair.check("ln(2)", "1/4")
    assert pair.compose(3).check("ln(3)", "3/8")
    assert pair.compose(3).check("ln(3)", Fraction(3, 8) - Fraction(1, 10**200)).verdict == "refuted"


def test_masses_must_sum_to_one_up_to_their_rounding():
    with pytest.raises(lc.InputError, match=r"sum to 0\.6.*normalize"):
        lc.Pmf([0.3, 0.3])
    thirds = lc.Pmf([0.3333333333333333] * 3)
    assert thirds.mass(0).rational() == Fraction(1, 3)
    assert "normalised" in thirds.notes[0]
    assert lc.Pmf([0.25, 0.75]).notes == ()
    for masses in (
        [0.5, 0.4],
        [0.5, 0.25, 0.2],
        ["33/100"] * 3,
        [0.333, 0.333, 0.332],
        [1, 1],
        [0.5, 0.5 + 1e-11],
    ):
        with pytest.raises(lc.InputError, match="sum to"):
            lc.Pmf(masses)
    weights = np.random.default_rng(0).random(6000)
    for masses in (["33%"] * 3, weights / weights.sum(), (weights / weights.sum()).astype(np.float32)):
        assert lc.Pmf(masses).notes


def test_log_masses_do_not_underflow():
    assert lc.compare(lc.Pmf([0, -990], log=True), lc.Pmf([0, -math.inf], log=True)).llr.lower == math.inf
    first, second = (lc.Pmf(logs, log=True, normalize=True) for logs in ([-1000, -1001], [-1001, -1000]))
    assert str(lc.compare(first, second).llr) == "1"
    far = lc.compare(lc.Pmf([0, -100000], log=True), lc.Pmf([0, -100001], log=True))
    assert 0 < far.backward.llr.lower < far.statistical_distance.upper * 2 < Fraction(1, 10**40000)


def test_a_direction_too_small_to_write_does_not_hide_the_other():
    pair = lc.compare(lc.Pmf([0, -1e9], log=True), lc.Pmf([0, -1e9 - 1], log=True))
    assert 1 in pair.llr
    assert (pair.witness.outcome, pair.witness.likelier) == (1, "first")
    with pytest.raises(lc.Undecided):
        _ = pair.backward


def test_a_pure_bound_settles_any_delta():
    noise = lc.discrete_laplace(1)
    endless = shifted(noise.convolve(noise)).compose(5)
    assert (endless.check(5, "1e-9").verdict, endless.check(4, "1e-9").verdict) == ("certified", "refuted")
    assert endless.check(0, 1)


def test_a_verdict_carries_the_notes():
    mechanism = lc.Mechanism({0: [0.33, 0.33, 0.33], 1: ["1/3"] * 3, 2: ["1/3"] * 3}, [(0, 1), (1, 2)])
    assert str(mechanism.check(0)).startswith(
        "certified: eps = 0; note: the masses of this table sum to 0.99"
    )


def test_numpy_scalars_and_outcomes_from_files(tmp_path):
    assert lc.Pmf(np.ones(3, np.longdouble) / 3).mass(0).rational() == Fraction(1, 3)
    assert lc.randomized_response(np.int8(0), "ln(2)", np.arange(3)).shift(1).mass(1).rational() == 0.5
    assert lc.Pmf({np.float64("inf"): 1}).outcomes == [math.inf]
    (path := tmp_path / "tenths.csv").write_text("0.10,0.5\n0.3,0.5\n")
    assert lc.compare(lc.read_pmf(path), {0.1: 0.5, 0.3: 0.5}).check(0)
    assert not lc.compare(lc.read_pmf(path), {0.1: 0.5, 0.1 + 0.2: 0.5}).check(9)


def test_discrete_laplace():
    assert laplace("1/3").check(0.3333333333333333).verdict == "refuted"
    assert laplace("1/3").check("1/3")
    assert str(laplace(800).llr) == "800"
    assert starts(laplace(800).epsilon(1e-5), "799.99998999994999966666")
    assert str(laplace("1/10").compose(10).llr) == "1"
    assert starts(laplace("1/10").compose(100).epsilon("1.1e-18"), "8.2957619985723754120779")
    assert starts(laplace("1/2", 4).delta("1/2"), "0.54202001817102402351460")
    assert laplace("1/10").compose(100).delta(10).upper == 0
    noise = lc.discrete_laplace(1)
    assert starts(lc.compare(noise.mod(5), noise.shift(1).mod(5)).llr, "0.95812799691537600985749")


def test_truncated_discrete_gaussian():
    pair = shifted(lc.truncated_discrete_gaussian(1, 2))
    assert pair.llr.lower == math.inf
    assert starts(pair.delta(1), "0.15057442548494474169760")
    assert is_tight(pair.delta(1), 30)


def test_a_supremum_that_no_outcome_reaches():
    noise = lc.discrete_laplace("1/10")
    pair = shifted(noise.convolve(noise))
    assert (str(pair.llr), abs(pair.witness.outcome)) == ("0.1", math.inf)
    assert pair.check("1/10")
    witness = pair.check("0.0999").witness
    assert isinstance(witness.outcome, int)
    assert witness.llr.lower > Fraction("0.0999")
    unlike = lc.compare(noise, lc.discrete_laplace("1/9"))
    assert unlike.llr.lower == unlike.renyi(10).lower == math.inf
    assert 50 < unlike.check(50).witness.llr.lower < math.inf


def test_identities_are_exact():
    half, noise = lc.polya("1/2", "1/4"), lc.discrete_laplace("1/4")
    share = half.convolve(half.negate())
    for first, second in [
        (half.convolve(half), lc.geometric("1/4")),
        (share.convolve(share), noise),
        (noise.truncate(-9, 9), lc.truncated_discrete_laplace("1/4", 9)),
        (lc.binomial(60, "1/3").convolve(lc.binomial(1200, "1/3")).mod(3), lc.binomial(1260, "1/3").mod(3)),
        (lc.geometric("ln(2)").clamp(0, 2), ["1/2", "1/4", "1/4"]),
        (lc.mixture([("1/2", {0: 1}), ("1/2", lc.geometric("ln(2)").shift(1))]), lc.geometric("ln(2)")),
    ]:
        pair = lc.compare(first, second)
        assert pair.llr.upper == pair.statistical_distance.upper == pair.renyi(2).upper == 0


def test_a_tail_without_a_bound_is_undecided():
    half = lc.polya("1/2", "1/4")
    noise = half.convolve(half.negate()).convolve(["1/2", "1/2"])
    with pytest.raises(lc.Undecided, match="clamp"):
        _ = shifted(noise).llr
    assert (shifted(noise).check(5).verdict, shifted(noise).check("1/100").verdict) == (
        "undecided",
        "refuted",
    )
    with pytest.raises(AssertionError, match="undecided"):
        assert_private(shifted(noise), eps=5)
    with pytest.raises(lc.Undecided, match="infinite tail"):
        half.post_process(abs)


def test_the_aggregators_distributions_compare():
    def tables(lam):
        return [lc.distribution("G", 3, 5, lam=lam, p="1/10", inputs=inputs) for inputs in ((0, 0), (1, 2))]

    assert lc.compare(*tables("1/2")).llr.text(25) == lc.llr(*tables("1/2")).llr.text(25)
    pair = lc.compare(*tables("ln(2)"))
    assert (pair.check("ln(961/16)").verdict, pair.check("ln(960/16)").verdict) == ("certified", "refuted")


def test_the_worst_pair_of_a_mechanism():
    outputs = {0: ["1/2", "1/2"], 1: ["2/5", "3/5"], 2: ["1/10", "9/10"]}
    chain = lc.Mechanism(outputs, lambda x, y: x == y + 1)
    assert chain.worst_pair().inputs == (1, 2)
    assert encloses(chain.worst_pair().value, mpmath.log(4))
    assert str(chain.worst_pair(lambda pair: pair.statistical_distance).value) == "0.3"
    assert lc.Mechanism(outputs).worst_pair().inputs == (0, 2)
    assert chain.check("ln(4)")
    assert lc.Mechanism(outputs.get, [(0, 1), (1, 2)], times=2).check("ln(15)").inputs == (1, 2)


def test_the_assertion_shows_its_witness():
    noise = lc.discrete_laplace("1/2")
    assert_private(noise, noise.shift(1), eps="1/2")
    assert_private(lc.Mechanism(lambda x: noise.shift(x).clamp(-3, 7), [(0, 1), (1, 2)]), eps="1/2")
    cut = lc.Mechanism(lambda x: noise.truncate(-5, 5).shift(x), [(0, 1)])
    with pytest.raises(AssertionError, match=r"inputs 0 and 1; outcome -5, likelier under the first.* inf"):
        assert_private(cut, eps="1/2")
    with pytest.raises(AssertionError, match=r"delta is \[0\.02"):
        assert_private(cut, eps="1/2", delta="1/100")


def test_calibrate_finds_the_least_level():
    assert lc.calibrate(lambda scale: laplace(1 / scale, 3), "1/2").noise == 6
    found = lc.calibrate(lambda scale: laplace(1 / scale).compose(100), 1, "1e-6", step="1/100")
    less, enough = (
        laplace(1 / scale).compose(100) for scale in (found.noise - Fraction(1, 100), found.noise)
    )
    assert less.epsilon("1e-6").lower > 1 > enough.epsilon("1e-6").upper
    assert found.below.verdict == "refuted"
    with pytest.raises(lc.InputError, match="up to 5,"):
        lc.calibrate(lambda scale: laplace(1 / scale, 3), "1/2", high=5)


@pytest.mark.needs_extras
def test_export_to_dp_accounting():
    from dp_accounting.pld import privacy_loss_distribution as pld

    theirs = pld.from_discrete_laplace_mechanism(0.1).self_compose(20).get_epsilon_for_delta(1e-4)
    ours = laplace("1/10").compose(20).to_dp_accounting()
    assert ours.get_epsilon_for_delta(1e-4) == pytest.approx(theirs, abs=1e-6)
    noise = lc.discrete_laplace(1)
    lopsided = lc.compare([0.5, 0.49, 0.01], [0.8, 0.2])
    for pair in (lopsided, lc.compare([0.8, 0.2], [0.5, 0.5]), lc.compose([lopsided, laplace(1).compose(2)])):
        assert 0 <= pair.to_dp_accounting().get_delta_for_epsilon(0.3) - pair.delta(0.3).lower + 1e-12 < 1e-3
    with pytest.raises(lc.InputError, match="larger interval"):
        laplace(1).compose(3).to_dp_accounting("1e-15")
    open_tails = shifted(noise.convolve(noise))
    with pytest.warns(UserWarning, match="by FFT"):
        open_tails.compose(2).to_dp_accounting("1e-2")
    assert 0 <= open_tails.to_dp_accounting().get_delta_for_epsilon(0.3) - open_tails.delta(0.3).lower < 1e-3


def test_display_and_listing():
    pair = lc.compare({"<b>": "3/4", "x": "1/4"}, {"<b>": "1/4", "x": "3/4"})
    assert "outcome '<b>'" in repr(pair)
    assert all("&lt;b&gt;" in shown._repr_html_() for shown in (pair, lc.Pmf({"<b>": 1})))
    assert repr(lc.geometric(1)).startswith("Pmf on the integers from 0 to inf")
    assert [(z, p.rational(), q.rational()) for z, p, q in pair.masses()] == [
        ("<b>", 0.75, 0.25),
        ("x", 0.25, 0.75),
    ]
    assert sum(float(row.first) for row in laplace("1/10").masses()) > 0.99
    assert len(laplace("1e-9").masses(50)) <= 51


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: lc.Pmf({"a": 1.5, "b": -0.5}), "outcome 'b'.*negative"),
        (lambda: lc.Pmf([math.nan, 1.0]), "outcome '0'.*not a number"),
        (lambda: lc.Pmf([]), "no outcome"),
        (lambda: lc.Pmf(np.eye(2)), "one-dimensional"),
        (lambda: lc.Pmf(range(10**9)), "limit"),
        (lambda: lc.Pmf(["1e-999999999", 1]), "limit"),
        (lambda: lc.Pmf({"a": 1}).shift(1), "whole numbers"),
        (lambda: lc.discrete_laplace(0), "rate"),
        (lambda: lc.geometric(1).truncate(-5, -1), "no outcome"),
        (lambda: lc.poisson(1).mod(10**9), "compare without mod"),
        (lambda: lc.mixture([("1/2", [1]), ("1/3", [1])]), "sum to"),
        (lambda: lc.randomized_response(2, 1), "one of them"),
        (lambda: lc.Mechanism({0: [1], 1: [1]}, lambda x, y: False), "nothing to check"),
        (lambda: lc.randomized_response(0, 1, range(0, 10**12, 2)), "choices"),
        (lambda: lc.randomized_response([], 1), "hashable"),
        (lambda: lc.Pmf(range(10**30)), "limit"),
        (lambda: lc.Mechanism(lambda x: [1], {(0, 1): [(0, 2)]}), "mapping"),
        (lambda: lc.Mechanism({0: [1], 1: [1]}, [(0, 0)]), "nothing to check"),
        (lambda: lc.Mechanism({0: [1], 1: [1]}).worst_pair(lambda pair: 1), "enclosure"),
        (lambda: lc.Mechanism({0: [1]}, [(0, 1)]).check(1), "input '1'"),
        (lambda: lc.compare(lc.poisson(1), lc.poisson(1).shift(10**9)), "limit"),
        (lambda: laplace(1).compose(1000).compose(1001), "limit"),
        (lambda: laplace(1).epsilon(2), r"\[0, 1\]"),
        (lambda: laplace(1).renyi("1/2"), "order"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(lc.InputError, match=message):
        action()


def test_the_library_is_imported_only_when_used():
    script = "import sys, llrcheck; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "llrcheck" in loaded
    assert not {"numpy", "llrcheck.privacy.comparison"} & set(loaded)
    assert all(getattr(lc, name) for name in lc.__all__)
