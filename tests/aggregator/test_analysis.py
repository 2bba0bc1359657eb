from fractions import Fraction
from itertools import combinations_with_replacement, product

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck.aggregator import exhaustive
from llrcheck.aggregator.analysis import analyze_aggregator
from llrcheck.exact.enclosure import INFINITY, ZERO
from oracle import Paper, encloses, is_tight, largest_ratio, real
from reference import N_USERS, TUNED

SMALL = {"t": 41, "lam": "1/2", "p": "1/10"}
ANALYZE = "analyze aggregator -n 3 -m 3"


@pytest.mark.parametrize(("n", "m", "t", "lam", "p", "llr", "failure"), N_USERS)
def test_reference_values(n, m, t, lam, p, llr, failure):
    result = analyze_aggregator(n, m, t=t, lam=lam, p=p, exhaustive=True)
    assert Fraction(llr) in result.llr
    assert is_tight(result.llr, 30)
    assert result.failure_exact == Fraction(failure)
    assert result.failure_exact in result.failure
    assert result.llr.upper < result.eps.lower


@pytest.mark.parametrize("adding_pays", [0, 100])
@settings(max_examples=30)
@given(st.integers(2, 4), st.integers(2, 5), st.integers(0, 3), st.integers(2, 9), st.integers(1, 19))
def test_exhaustive_matches_every_input_done_literally(adding_pays, n, m, half, base, twentieths):
    t, p, steps = 2 * half + 1, Fraction(twentieths, 20), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exhaustive, "_ADDING_PAYS", adding_pays)
        result = analyze_aggregator(
            n, m, t=t, lam=f"ln({base}/{base - 1})", p=p, exhaustive=True, progress=lambda *x: steps.append(x)
        )
    paper = Paper(m, t, Fraction(base - 1, base), p)
    tables = {x: paper.G(x) for x in combinations_with_replacement(range(m), n)}
    worst = max(largest_ratio(table, tables[(*[0] * (n - 1), sum(x) % m)]) for x, table in tables.items())
    assert encloses(result.llr, mpmath.log(real(worst)))
    assert is_tight(result.llr, 30)
    one, other, z = result.witness.inputs, result.witness.against, result.witness.outcome
    assert encloses(result.llr, mpmath.log(real(paper.G(one)[z] / paper.G(other)[z])))
    assert n == 2 or steps[-1] == (len(tables), len(tables))


def test_two_users_need_no_table():
    result = analyze_aggregator(2, 2**32, eps="1/10", q="1e-6", exhaustive=True)
    assert result.llr == result.eps


def test_failure_is_the_mass_of_the_wrong_sums():
    table = Paper(3, 3, Fraction(1, 2), Fraction(1, 5)).G((1, 2, 2))
    right = sum(table[5 % 3 :: 3])
    for d in (1, 2):
        assert analyze_aggregator(3, 3, t=3, lam="ln(2)", p="1/5", dimension=d).failure_exact == 1 - right**d


def test_a_nearly_certain_failure_is_not_put_above_one():
    failure = analyze_aggregator(2, 3, **SMALL, dimension="1e12").failure
    assert failure.lower < failure.upper == 1


@pytest.mark.parametrize(("n", "m", "eps", "q", "paper_t", "_"), TUNED)
def test_the_recipe_meets_its_target(n, m, eps, q, paper_t, _):
    result = analyze_aggregator(n, m, eps=eps, q=q)
    assert (result.verdict, result.parameters.t) == ("certified", paper_t)
    assert result.bits_per_user == m * paper_t + m - 1
    assert (result.paper.eps.upper, result.paper.failure.upper) == (Fraction(eps), Fraction(q))
    assert encloses(result.failure, (1 - (1 - real(Fraction(q) / n)) ** n) * (m - 1) / m)
    assert is_tight(result.failure, 30)
    assert is_tight(result.eps, 30)


def test_corrupt_users_leave_the_honest_ones():
    attacked = analyze_aggregator(5, 3, **SMALL, corrupt=2, exhaustive=True)
    alone = analyze_aggregator(3, 3, **SMALL, exhaustive=True)
    assert (attacked.eps, attacked.llr, attacked.failure) == (alone.eps, alone.llr, alone.failure)
    single = analyze_aggregator(5, 3, t=3, lam=1, p=0, corrupt=4, exhaustive=True)
    assert (single.eps, single.llr, single.failure) == (ZERO, ZERO, ZERO)


def test_two_coordinates_match_the_product_tables():
    paper = Paper(2, 1, Fraction(1, 2), Fraction(1, 3))

    def joint(rows):
        return [a * b for a, b in product(*map(paper.G, rows))]

    inputs = product(product(range(2), repeat=3), repeat=2)
    worst = max(largest_ratio(joint(x), joint([(sum(row) % 2, 0, 0) for row in x])) for x in inputs)
    result = analyze_aggregator(3, 2, t=1, lam="ln(2)", p="1/3", dimension=2, exhaustive=True)
    assert encloses(result.llr, mpmath.log(real(worst)))
    assert encloses(result.eps, 2 * 2 * mpmath.log(25))
    assert (result.bits_per_user, result.label_bits) == (6, 1)


def test_the_recipe_shares_its_target_among_the_coordinates():
    result = analyze_aggregator(10, 11, eps="1/2", q="1/100", dimension=5)
    assert (str(result.parameters.lam), result.parameters.p) == ("1/400", Fraction(1, 5000))
    assert result.failure.upper < Fraction(1, 100) == result.paper.failure.upper


def test_a_relaxed_shuffler_counts_once():
    perfect = analyze_aggregator(3, 3, **SMALL, dimension=2)
    relaxed = analyze_aggregator(3, 3, **SMALL, dimension=2, shuffler_eps="1/4", shuffler_q="1/10")
    assert relaxed.eps.lower - perfect.eps.lower == Fraction(1, 4)
    assert 1 - relaxed.failure_exact == (1 - perfect.failure_exact) * Fraction(9, 10)
    assert (relaxed.paper.eps.upper, relaxed.paper.failure.upper) == (Fraction(49, 4), Fraction(7, 10))


@pytest.mark.parametrize(("p", "distance"), [(0, INFINITY), (1, ZERO)])
def test_the_ends_of_p(p, distance):
    result = analyze_aggregator(4, 3, t=3, lam=1, p=p, exhaustive=True)
    assert (result.eps, result.llr, result.verdict) == (distance, distance, None)
    assert result.failure_exact == p * Fraction(2, 3)


def test_the_verdict_can_fail(cli, monkeypatch):
    monkeypatch.setattr("llrcheck.aggregator.targets.least_t", lambda *_: 5)
    result = cli(f"{ANALYZE} --eps 1/2 -q 1/100")
    assert (result.code, result.out.split(":")[0]) == (1, "refuted")


def test_the_command(cli):
    fields = cli(f"{ANALYZE} --lam 1/2 -p 1/10 --exhaustive --json").json
    assert (fields["parameters"]["t"], fields["bits_per_user"]) == (41, 125)
    assert [fields[key]["lower"][:6] for key in ("eps", "llr", "failure")] == ["1.0007", "0.7610", "0.1806"]
    assert "promises nothing" in cli(f"{ANALYZE} -t 9 --lam 1/2 -p 1/10").out


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("", "either"),
        ("--eps 1", "either"),
        ("--eps 1 -q 0.1 -t 5", "either"),
        ("--eps 1 -q 0.1 --corrupt 3", "at most 2"),
        ("--eps 1 -q 0.1 --dimension 0", "at least 1"),
        ("--eps 1 -q 0.1 --shuffler-q 1", "[0, 1)"),
        ("--eps 1 -q 0.1 --shuffler-eps -1", "at least 0"),
        ("--eps 1 -q 0.1 --exhaustive -n 1e9", "work limit"),
        ("--eps 1 -q 0.1 --exhaustive -n 900 -m 1e100", "work limit"),
        ("--eps 1 -q 0.1 --exhaustive -n 12 -m 12", "work limit"),
    ],
)
def test_bad_input(cli, options, word):
    assert cli(f"{ANALYZE} {options}").refused(word)
