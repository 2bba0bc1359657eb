import math
from fractions import Fraction
from itertools import combinations_with_replacement, permutations

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.aggregator.cases import all_pairs
from llrcheck.aggregator.closed_forms import Side, TwoUserMasses
from llrcheck.aggregator.curves import Curve, negative_point, shape
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.aggregator.search import is_within
from llrcheck.exact.exponent import Exponent
from llrcheck.exact.real import Exact
from oracle import Paper, encloses, is_tight, largest_ratio, real
from reference import TWO_USERS

moduli = st.integers(2, 6)
lengths = st.integers(0, 8).map(lambda k: 2 * k + 1)
ratios = st.sampled_from(["1/1000", "1/9", "1/3", "1/2", "2/3", "9/10", "999/1000"]).map(Fraction)
weights = st.sampled_from(["1/100000", "1/100", "1/7", "1/2", "9/10", "9999/10000"]).map(Fraction)


@pytest.mark.parametrize(("m", "t", "lam", "p", "llr", "within", "ratio"), TWO_USERS)
def test_reference_values(m, t, lam, p, llr, within, ratio):
    result = lc.check(m, t, lam=lam, p=p)
    assert Fraction(llr) in result.distance.llr
    assert is_tight(result.distance.llr, 30)
    assert result.verdict == ("certified" if within else "refuted")
    assert result.distance.ratio == (ratio and Fraction(ratio))


@given(moduli, lengths, ratios, weights, st.integers(1, 40))
def test_worst_case_matches_every_pair_at_every_outcome(m, t, r, p, digits):
    paper = Paper(m, t, r, p)
    truth = paper.worst_ratio()
    result = lc.worst_case(m, t, lam=f"ln({1 / r})", p=p, digits=digits)
    assert encloses(result.llr, mpmath.log(real(truth)))
    assert is_tight(result.llr, digits)
    witness = result.witness
    assert (sum(witness.inputs) - sum(witness.against)) % m == 0
    seen = paper.G(witness.inputs)[witness.outcome] / paper.G(witness.against)[witness.outcome]
    assert encloses(result.llr, mpmath.log(real(seen)))


@settings(max_examples=40)
@given(moduli, lengths, ratios, weights)
def test_a_tie_holds_and_anything_less_is_refuted(m, t, r, p):
    paper = Paper(m, t, r, p)
    truth, lam = paper.worst_ratio(), f"ln({1 / r})"
    tie = lc.check(m, t, lam=lam, p=p, bound=f"ln({truth})")
    assert (tie.verdict, tie.slack.lower, tie.slack.upper) == ("certified", 0, 0)
    less = truth * (1 - Fraction(1, 10**400))
    below = lc.check(m, t, lam=lam, p=p, bound=f"ln({less})")
    witness = below.distance.witness
    assert below.verdict == "refuted"
    assert is_tight(below.slack, 30)
    assert paper.G(witness.inputs)[witness.outcome] > less * paper.G(witness.against)[witness.outcome]
    cases, parameters = all_pairs(m), below.distance.parameters
    assert is_within(parameters, cases, Exponent.ln(truth))
    assert not is_within(parameters, cases, Exponent.ln(less))


@settings(max_examples=25)
@given(st.integers(2, 4), st.integers(10, 25), st.fractions("1/20", 3, max_denominator=20), weights)
def test_rational_rates(m, half, lam, p):
    truth = Paper(m, 2 * half + 1, mpmath.exp(-real(lam)), real(p)).worst_ratio()
    assert encloses(lc.worst_case(m, 2 * half + 1, lam=lam, p=p).llr, mpmath.log(truth))


@settings(max_examples=200)
@given(st.integers(2, 9), lengths, ratios, weights, st.lists(st.integers(0, 99), min_size=4, max_size=4))
def test_a_chosen_pair_matches_every_outcome(m, t, r, p, draws):
    paper, values = Paper(m, t, r, p), [x % m for x in draws]
    truth = largest_ratio(paper.G(values[:2]), paper.G(values[2:]))
    result = lc.worst_case(m, t, lam=f"ln({1 / r})", p=p, inputs=values[:2], against=values[2:])
    witness = result.witness
    assert encloses(result.llr, mpmath.log(real(truth)))
    assert sorted([witness.inputs, witness.against]) == sorted([tuple(values[:2]), tuple(values[2:])])
    seen = paper.G(witness.inputs)[witness.outcome] / paper.G(witness.against)[witness.outcome]
    assert encloses(result.llr, mpmath.log(real(seen)))


@pytest.mark.parametrize("m", range(2, 14))
def test_the_cases_are_feasible_and_cover_every_family(m):
    pairs = list(combinations_with_replacement(range(m), 2))
    feasible = {}
    for one, other in permutations(pairs, 2):
        for a in range(m) if (sum(one) - sum(other)) % m == 0 else ():
            sides = Side.of(one, a, m), Side.of(other, a, m)
            if sides[0] != sides[1]:
                feasible.setdefault(sides, set()).add(a)
    listed = {}
    for case in all_pairs(m):
        assert (sum(case.inputs) - sum(case.against)) % m == 0
        assert case.a in feasible[case.sides(m)]
        listed.setdefault(case.sides(m), set()).add(case.a)
    for (one, other), residues in feasible.items():
        if 1 in (one.above, other.above):  # dominated wherever neither against both is feasible
            residues = residues - feasible.get((Side(0, False), Side(2, False)), set())
        assert {min(residues), max(residues)} <= listed[one, other]


@settings(max_examples=30)
@given(moduli, lengths, ratios, weights, st.integers(0, 99), st.integers(0, 99))
def test_closed_forms_give_every_mass(m, t, r, p, x1, x2):
    masses = TwoUserMasses(read_parameters(m, t, f"ln({1 / r})", p))
    inputs = (x1 % m, x2 % m)
    table = [0, *Paper(m, t, r, p).G(inputs), 0]
    assert [masses.total(inputs, z).rational() for z in range(-1, len(table) - 1)] == table


@settings(max_examples=400)
@given(st.lists(st.integers(-300, 300), min_size=4, max_size=4), st.integers(0, 5), st.integers(0, 25))
def test_a_curve_is_lowest_at_an_end_or_its_valley(coefficients, low, length):
    a, b, c, e = coefficients
    s, high = Fraction(9, 8), low + length
    values = {v: 5 * a + b * v + (c + Fraction(e, 16) * v) * s**v for v in range(low, high + 1)}
    curve = Curve(*map(Exact.of, (5 * a, b, c, Fraction(e, 16))))
    valley = shape(curve, low, high, lambda v: Exact.of(s**v)).valley
    assert min(values[v] for v in (low, high, valley) if v is not None) == min(values.values())
    found = negative_point(curve, low, high, lambda v: Exact.of(s**v))
    assert (found is None) == (min(values.values()) >= 0)


def test_a_billion_users_exceed_lam_by_three_parts_in_1e31():
    arguments = {"m": 1000000001, "lam": "1/4000000000", "p": "1e-11"}
    assert lc.check(**arguments).verdict == "certified"
    result = lc.check(**arguments, bound="lam")
    assert (result.verdict, result.distance.parameters.t) == ("refuted", 929703711363)
    assert 3 < -result.slack.upper * 4000000000 * 10**31 < 4


@pytest.mark.parametrize("lam", ["1/400", "ln(3/2)", "500"])
def test_a_very_long_t_is_still_decided(lam):
    """The distance misses λ by an amount far too small to write down, on a side that depends on p."""
    for p, verdict in [("1e-900", "refuted"), ("1/2", "certified")]:
        result = lc.check(101, 10**12 + 1, lam=lam, p=p, bound="lam")
        assert result.verdict == verdict
        assert is_tight(result.distance.llr, 30)


@pytest.mark.parametrize(("p", "verdict"), [(Fraction(1, 10**40), "refuted"), (Fraction(1, 2), "certified")])
def test_the_distance_falls_on_either_side_of_lam(p, verdict):
    assert (Paper(2, 41, Fraction(1, 10**20), p).worst_ratio() > 10**20) == (verdict == "refuted")
    assert lc.check(2, 41, lam="ln(10^20)", p=p, bound="lam").verdict == verdict


def test_the_ends_of_p():
    first_attempt = lc.check(3, 5, lam="1/2", p=0)
    assert (first_attempt.distance.llr.lower, first_attempt.verdict) == (math.inf, "refuted")
    assert first_attempt.distance.witness == lc.Witness((0, 0), (1, 2), 0)
    assert lc.worst_case(5, 5, lam=1, p=0, inputs=(1, 3), against=(2, 2)).llr.upper == 0
    only_noise = lc.check(3, 5, lam="1/2", p=1, bound=0)
    assert (only_noise.distance.llr.upper, only_noise.distance.ratio, only_noise.verdict) == (
        0,
        1,
        "certified",
    )
    nearly = lc.worst_case(3, 5, lam="1/2", p=1 - Fraction(1, 10**500)).llr
    assert 0 < nearly.upper < Fraction(1, 10**498)
    assert is_tight(nearly, 30)


def test_t_equal_to_one_has_a_rational_ratio_for_every_rate():
    assert lc.worst_case(2, 1, lam="1/3", p="1/2").ratio == 9


@pytest.mark.parametrize(
    ("m", "lam", "p", "t"), [(2, "1/2", "1/10", 39), (11, "1/40", "1/1000", 1949), (2, 4, 1, 5)]
)
def test_default_t_is_the_least_admissible(m, lam, p, t):
    assert read_parameters(m, None, lam, p).t == t
    assert list(read_parameters(m, t, lam, p).hypotheses().values())[2]
    assert not list(read_parameters(m, t - 2, lam, p).hypotheses().values())[2]


@pytest.mark.parametrize(("t", "verdict"), [(101, "refuted"), (141, "certified")])
def test_a_slack_that_vanishes_with_t_also_changes_sign(t, verdict):
    paper = Paper(2, t, mpmath.exp(-1), mpmath.mpf(1) / 10)
    truth = 1 - max(abs(mpmath.log(a / b)) for a, b in zip(paper.G((1, 1)), paper.G((0, 0)), strict=True))
    result = lc.check(2, t, lam=1, p="1/10", inputs=(1, 1), against=(0, 0), bound="lam")
    assert result.verdict == verdict
    assert encloses(result.slack, truth)


def test_rational_powers_too_long_to_write_still_cancel():
    result = lc.check(2, 10**9 + 1, lam="ln(3)", p="1/1000", inputs=(1, 1), against=(0, 0), bound="lam")
    assert result.verdict == "certified"
