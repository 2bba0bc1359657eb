import json
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck import check
from llrcheck.aggregator import tuning
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.aggregator.tuning import tune
from oracle import Paper, real
from reference import TUNED

TUNE = "tune -n 10 -m 11 --eps 1/2 -q 1/100"


@pytest.mark.parametrize(("n", "m", "eps", "q", "paper_t", "reachable_t"), TUNED)
def test_reference_rows(n, m, eps, q, paper_t, reachable_t):
    result = tune(n, m, eps=eps, q=q)
    found = result.parameters
    assert found.t <= reachable_t
    assert (result.paper.t, result.least, result.next_t_fails) == (paper_t, False, True)
    assert result.saving.lower > Fraction(71, 10)
    assert result.eps.upper <= Fraction(eps)
    assert result.failure.upper <= Fraction(q)
    assert max(len(str(found.lam)), len(str(found.p))) <= 16


@settings(max_examples=25)
@given(st.integers(2, 4), st.integers(2, 4), st.integers(1, 2), st.integers(3, 20), st.integers(1, 45))
def test_the_target_is_met_by_the_literal_tables(n, m, d, eps, percent):
    found = tune(n, m, eps=eps, q=Fraction(percent, 100), dimension=d).parameters
    paper = Paper(m, found.t, mpmath.exp(-real(found.lam.rational)), real(found.p))
    assert d * (n - 1) * mpmath.log(paper.worst_ratio()) < eps
    assert 1 - sum(paper.G([0] * n)[::m]) ** d < mpmath.mpf(percent) / 100


@pytest.mark.parametrize(
    ("n", "m", "eps", "q"), [(10, 11, "1/2", "1/100"), (2, 2, "1/2", "0.49"), (3, 2, 1, "0.1")]
)
def test_no_lam_on_a_fine_grid_does_better(n, m, eps, q):
    found, bound = tune(n, m, eps=eps, q=q).parameters, Fraction(eps) / (n - 1)
    rates = (found.lam * Fraction(k, 200) for k in range(150, 300))
    assert {check(m, found.t - 2, lam=lam, p=found.p, bound=bound).verdict for lam in rates} == {"refuted"}


def test_least_is_claimed_only_for_t_equal_to_one(cli):
    assert "least" not in cli(TUNE).out
    assert "least possible" in cli("tune -n 2 -m 2 --eps 6 -q 0.1").out
    guessing = tune(5, 3, eps="1e-9", q="2/3")
    assert (guessing.parameters.t, guessing.parameters.p, guessing.least) == (1, 1, True)
    assert tune(5, 3, eps=1, q="2/3", dimension=2).parameters.p < 1


@pytest.mark.parametrize("wrong", [(11, 469, "1359/25000", "221/200000"), (11, 471, "1359/25000", "1/900")])
def test_a_wrong_search_is_caught(cli, monkeypatch, wrong):
    monkeypatch.setattr(tuning._Search, "run", lambda _: read_parameters(*wrong))
    result = cli(TUNE)
    assert (result.code, result.out) == (3, "")


def test_the_limits_are_within_reach():
    result = tune("1e30", "1e100", eps="1e-30", q="1e-300", dimension="1e12")
    assert result.eps.upper < Fraction(1, 10**30)
    assert result.saving.lower > 5


def test_the_command_writes_its_target(cli, tmp_path):
    fields = cli(f"{TUNE} --dimension 2 --json --certificate", tmp_path / "c.json").json
    document = json.loads((tmp_path / "c.json").read_text())
    assert document["target"] == {"n": 10, "dimension": 2, "eps": "1/2", "q": "1/100"}
    assert document["claim"]["t"] == fields["parameters"]["t"] < fields["paper"]["t"]
    assert fields["bits_per_user"] == 2 * (11 * fields["parameters"]["t"] + 10)
    assert 2 * 9 * Fraction(document["claim"]["llr_at_most"]) < Fraction(1, 2)


@pytest.mark.parametrize("command", [TUNE, TUNE.replace("tune", "analyze aggregator")])
@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("-n 1", "n must be at least 2"),
        ("-n 1e31", "10^30"),
        ("-m 1", "m must be at least 2"),
        ("--eps 0", "above 0"),
        ("--eps -1", "above 0"),
        ("--eps 1e-31", "limit"),
        ("-q 0", "between 0 and 1"),
        ("-q 1", "between 0 and 1"),
        ("-q 1e-301", "limit"),
    ],
)
def test_a_target_that_makes_no_sense(cli, command, option, words):
    assert cli(f"{command} {option}").refused(words)
