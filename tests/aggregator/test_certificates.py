"""The writer, held against the tests of docs/reference/certificates.md, on tables from the definitions."""

import json
from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from llrcheck import InputError
from llrcheck.aggregator.certificates import certificate
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.aggregator.targets import read_target
from oracle import Paper, real
from reference import TWO_USERS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


@pytest.mark.parametrize("row", TWO_USERS)
def test_every_reference_row_gets_a_tight_claim_whatever_its_verdict(cli, path, row):
    m, t, lam, p, llr, holds, _ = row
    result = cli(f"check -m {m} -t {t} --lam {lam} -p {p} --json --certificate", path)
    document = json.loads(path.read_text())
    claim = document["claim"]["llr_at_most"]
    assert (result.code, result.json["certificate"]["llr_at_most"]) == (0 if holds else 1, claim)
    assert 1 < Fraction(claim) / Fraction(llr) < 1 + Fraction(1, 10**30)
    assert document["claim"] == result.json["parameters"] | {"llr_at_most": claim}
    assert len(document["hints"]["ranges"]) == 8 * min(m - 1, 3)


@given(st.integers(2, 6), st.integers(0, 14), st.integers(1, 30), st.integers(1, 99))
def test_each_hint_describes_its_curve(m, half, tenths, percent):
    t, lam, p = 2 * half + 1, Fraction(tenths, 10), Fraction(percent, 100)
    proof = certificate(read_parameters(m, t, lam, p))
    r, level = mpmath.exp(-real(lam)), mpmath.exp(proof.claim.llr_at_most)
    paper, hints = Paper(m, t, r, real(p)), iter(proof.ranges)
    cases = [(0, (0, 0), (1, m - 1)), (m - 2, (0, m - 2), (m - 1, m - 1))]
    cases += [(m - 2, (1, m - 2), (0, m - 1)), (0, (0, 2), (1, 1))] * (m >= 3)
    cases += [(a, (1, a), (a + 2, m - 1)) for a in (1, m - 3)] * (m >= 4)
    for a, *pairs in cases:
        tables = [paper.G(pair) for pair in pairs]
        for top, bottom in (tables, tables[::-1]):
            for low, high in ((0, half), (half + 1, t)):
                f = [(level * bottom[a + v * m] - top[a + v * m]) / r**v for v in range(low, high + 1)]
                slopes = [after - before for before, after in pairwise(f)]
                convex = [after > before for before, after in pairwise(slopes)]
                valleys = [v for v, (one, other) in enumerate(pairwise(slopes), low + 1) if one < 0 < other]
                split, valley = next(hints)
                assert min(f) > 0
                assert valleys == [valley] * (valley is not None)
                assert convex == [convex[0] == (v < split) for v in range(low, high - 1)]
    assert next(hints, None) is None


def test_the_claim_stays_below_a_bound_that_was_certified(cli, path):
    bound = "0.002500000000833116724560180149607173546"
    result = cli(f"check -m 101 --lam 1/400 -p 1/10000 --digits 3 --bound {bound} --certificate", path)
    assert result.code == 0
    assert Fraction(json.loads(path.read_text())["claim"]["llr_at_most"]) < Fraction(bound)


def test_the_largest_parameters_give_a_small_file_with_integers_as_strings(cli, path):
    assert cli("check -m 1e100 --lam 1e-90 -p 1e-900 --certificate", path).code == 0
    document = json.loads(path.read_text())
    assert path.stat().st_size < 10_000
    assert {type(document["claim"]["t"]), type(document["hints"]["ranges"][1]["split"])} == {str}


def test_p_equal_to_one_needs_no_hints():
    proof = certificate(read_parameters(3, 5, 1, 1))
    assert (proof.claim.llr_at_most, proof.ranges) == ("0", ())


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("-t 5 --lam 1 -p 0", "infinite"),
        ("--lam 1/2 -p 1/2 --inputs 0,0 --against 1,2", "--inputs"),
        ("-t 100000000000000001 --lam 1/2 -p 1/2", "10^16"),
        ("-t 33 --lam 10000 -p 1/2", "1500 digits"),
    ],
)
def test_a_refusal_leaves_the_old_file(cli, path, options, word):
    path.write_text("old")
    assert cli(f"check -m 3 {options} --certificate", path).refused(word)
    assert path.read_text() == "old"


@pytest.mark.parametrize(("eps", "q"), [("1", "1/5"), ("2", "1/6"), ("2", "271/1500")])
def test_a_target_that_is_missed_or_only_tied_is_not_written(eps, q):
    parameters = read_parameters(3, 41, "1/2", "1/10")
    assert certificate(parameters, target=read_target(3, 1, 2, "1/5")).target.n == 3
    with pytest.raises(InputError, match="room to spare"):
        certificate(parameters, target=read_target(3, 1, eps, q))


@pytest.mark.parametrize(
    "options",
    [
        "-n 2 -m 3 --eps 1 -q 2/3",
        "-n 2 -m 3 --eps 1 -q 8/9 --dimension 2",
        "-n 2 -m 2 --eps 1 -q 1/2",
        f"-n 1e30 -m 2 --eps 1 -q {2**3321 - 1}/2^3321 --dimension 3321",
        f"-n 1e30 -m 3 --eps 1 -q {3**2000 - 2}/{3**2000 - 1} --dimension 2000",
        f"-n 9 -m 2 --eps 1 -q {10**999 // 2 - 1}/1e999",
        f"-n 9 -m 5 --eps 1e990*ln({10**990 + 1}/1e990) -q 1e-300",
        f"-n 9 -m 5 --eps {10**999 + 7}/{10**999 + 1} -q 1/9 --digits 1",
        "-n 2 -m 2 --eps 10000 -q 1e-300",
        "-n 1e30 -m 1e100 --eps 1e-30 -q 1e-300 --dimension 1e12",
    ],
    ids=lambda options: options[:45],
)
def test_whatever_tune_finds_has_a_certificate_that_is_accepted(cli, path, options):
    assert cli(f"tune {options} --certificate", path).code == 0
    assert cli("recheck", path).code == 0


def test_a_long_lam_costs_a_checker_no_digits(cli, path):
    assert cli(f"check -m 3 --lam {10**999 + 1}/{2 * 10**999 + 1} -p 1/10 --certificate", path).code == 0
    assert json.loads(path.read_text())["hints"]["digits"] < 200
    assert cli("recheck", path).code == 0
