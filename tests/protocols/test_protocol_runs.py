"""Whole runs: their outputs against exact distributions, their guarantees, and their files."""

import io
import json
import random
import sys
import tracemalloc
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import llrcheck as lc
from goodness import fits
from llrcheck.aggregator.analysis import analyze_aggregator
from llrcheck.protocols import (
    Randomness,
    analyze_sum,
    analyze_uniformity,
    execution,
    intermediaries,
    run_aggregator,
    run_sum,
    run_uniformity,
    samplers,
)
from llrcheck.protocols.rows import FileRows
from llrcheck.protocols.uniformity import run as uniformity_run
from llrcheck.protocols.uniformity.domain import pad, random_partition
from llrcheck.protocols.uniformity.statistic import statistic

INPUTS = [Fraction(1, 3), Fraction(0), Fraction(9, 10), Fraction(1, 20)]
TARGET = {"eps": "3/2", "q": "9/10"}  # so small a modulus that the sum often wraps around
SMALL = {"t": 7, "lam": "1/2", "p": "1/5"}
SUM = "run sum --eps 1 -q 1/100"
TEST = "run uniformity --alpha 1/4 --eps 1/2"


@pytest.fixture
def file(tmp_path):
    def write(content, name="data.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def sum_errors(count):
    return [run_sum(INPUTS, **TARGET, seed=seed).estimate - sum(INPUTS) for seed in range(count)]


def exact_errors():
    return {e: mass.lower for e, mass in analyze_sum(4, inputs=INPUTS, **TARGET).error.table().items()}


def test_the_sum_protocols_output_has_the_exact_distribution():
    assert fits(sum_errors(3000), exact_errors())


def test_the_same_test_sees_too_little_noise(monkeypatch):
    def thinner(shape, *others):
        return samplers.polya_differences(shape / 2, *others)

    monkeypatch.setattr(execution, "polya_differences", thinner)
    assert not fits(sum_errors(1000), exact_errors())


def test_the_same_test_sees_biased_rounding(monkeypatch):
    monkeypatch.setattr(Randomness, "bernoulli", lambda self, numerator, denominator: True)
    assert not fits(sum_errors(1000), exact_errors())


@pytest.mark.parametrize("kind", [intermediaries.CountingShuffler, intermediaries.BitShuffler])
def test_the_shufflers_sum_is_wrong_as_often_as_the_analysis_says(kind):
    analysis, randomness = analyze_aggregator(2, 3, **SMALL), Randomness(1)

    def output():
        shuffler = kind(analysis.parameters, 2, randomness)
        shuffler.send({0: 2, 1: 1})
        shuffler.send({0: 2})
        return tuple(shuffler.output())

    wrong = analysis.failure_exact
    one = {0: wrong / 2, 1: 1 - wrong, 2: wrong / 2}
    assert fits([output() for _ in range(1500)], {(a, b): one[a] * one[b] for a, b in product(one, one)})


def test_real_bits_are_all_sent_and_shuffled():
    shuffler = intermediaries.BitShuffler(analyze_aggregator(2, 3, **SMALL).parameters, 2, Randomness(2))
    shuffler.send({0: 2})
    shuffler.forge([1, 2])
    sent = list(shuffler.bits)
    shuffler.output()
    assert Counter(labelled >> 1 for labelled in sent) == {0: 2 * 23, 1: 2 * 23}
    assert shuffler.bits != sent
    assert sorted(shuffler.bits) == sorted(sent)


def test_counting_gives_what_real_bits_give(monkeypatch):
    def runs():
        return [run_aggregator([[1, 2], [2, 0], [2, 2]], 3, **SMALL, corrupt=1, seed=s) for s in range(10)]

    with_bits = runs()
    monkeypatch.setattr(intermediaries, "MAX_REAL_BITS", 0)
    for real, counted in zip(with_bits, runs(), strict=True):
        assert (real.estimate, real.real_bits, counted.real_bits) == (counted.estimate, True, False)


def test_the_aggregator_adds_vectors_and_reports_the_analysis():
    result = run_aggregator(np.array([[5, 100], [7, 100], [0, 3]]), 101, eps="1/2", q="1e-9")
    p = result.shuffler.parameters
    analysis = analyze_aggregator(3, 101, t=p.t, lam=p.lam, p=p.p, dimension=2)
    assert result.estimate == (12, 1)
    assert analysis.eps.lower <= result.guarantee.eps.upper <= Fraction(1, 2)
    assert analysis.failure.lower <= result.guarantee.failure.upper <= Fraction(1, 10**9)
    assert run_aggregator([4], 5, eps=1, q="1e-9").estimate == 4
    assert run_aggregator([4, 3], 5, intermediary="ideal").estimate == 2
    assert run_aggregator([1, 1], 2, t=3, lam=1, p=0).guarantee.eps.upper == float("inf")


def test_dropouts_are_chosen_at_random_and_corrupt_users_send_their_message():
    def total(seed, **attack):
        return run_aggregator([1, 2, 4], 100, intermediary="ideal", seed=seed, **attack).estimate

    assert fits([total(seed, dropouts=1) for seed in range(300)], dict.fromkeys([3, 5, 6], 1 / 3))
    assert {total(seed, dropouts=1, corrupt=1, corrupt_message=-90) for seed in range(30)} == {11, 12, 14}
    assert len({total(seed, corrupt=1) for seed in range(30)}) > 20


@pytest.mark.parametrize(("dropouts", "corrupt", "honest"), [(0, 0, 5), (4, 0, 5), (5, 0, 4), (3, 4, 2)])
@pytest.mark.parametrize("intermediary", ["ideal", "shuffler"])
def test_the_privacy_guarantee_is_that_of_the_users_who_were_honest(dropouts, corrupt, honest, intermediary):
    attack = {"dropouts": dropouts, "corrupt": corrupt, "intermediary": intermediary}
    summed = run_sum([0] * 9, eps="1/2", q="1/10", **attack)
    tested = run_uniformity([1] * 9, 2, alpha="1/4", eps="1/2", **attack)
    for result, q, g, changed in (summed, "1/10", None, 1), (tested, "1/968", 1, 2):
        analysis, leak = analyze_sum(9, eps="1/2", q=q, g=g, honest=honest, digits=40), 0
        if result.shuffler:
            p = result.shuffler.parameters
            assert p.m == analysis.m
            # The guarantee is for `honest` or more users, and the shuffler leaks most with all of them.
            leak = analyze_aggregator(9, p.m, t=p.t, lam=p.lam, p=p.p).eps.lower
        true_llr = analysis.llr.lower if honest < 5 else Fraction(1, 2)
        assert (result.guarantee.private, result.guarantee.honest) == (True, honest)
        assert analysis.llr.upper <= true_llr + Fraction(1, 10**35)
        assert 0 <= result.guarantee.eps.upper - changed * (true_llr + 2 * leak) < 1e-28
    assert (summed.guarantee.error_bound is None) == (tested.guarantee.miss is None) == bool(corrupt)


def test_the_accuracy_guarantee_covers_the_exact_chance_and_the_shuffler():
    ideal = run_sum([0] * 10, eps="1/2", q="1/20", value_range=(0, 3)).guarantee
    for value in 0, "1/3", 1:
        analysis = analyze_sum(10, eps="1/2", q="1/20", value=value)
        assert analysis.exceeds_bound.upper < ideal.failure.upper < Fraction(1, 100)
        assert abs(3 * analysis.error_bound.upper - ideal.error_bound.upper) < 1e-28
    shuffled = run_sum([0] * 10, eps="1/2", q="1/20", intermediary="shuffler")
    assert (
        abs(shuffled.guarantee.failure.upper - ideal.failure.upper - shuffled.shuffler.failure.upper) < 1e-30
    )


def test_range_clipping_and_dropouts():
    def estimate(values, **settings):
        return run_sum(values, eps=100, q="1e-9", value_range=("-10.5", 30), seed=1, **settings).estimate

    assert abs(estimate([-10, "7/3", 30]) - Fraction(67, 3)) < 3
    assert estimate([-99, 0, 1e9], clip=True) == estimate([-10.5, 0, 30])
    assert abs(estimate([20] * 10, dropouts=4) - 120) < 3
    assert abs(estimate([20] * 10, intermediary="shuffler") - 200) < 3


@pytest.mark.parametrize(
    "settings", [{}, {"groups": 3}, {"repetitions": 3}, {"dropouts": 700}, {"intermediary": "shuffler"}]
)
def test_the_tester_tells_sorted_files_apart(settings):
    rng, decisions = random.Random(1), Counter()
    for seed, (truth, weights) in product(
        range(4), {"uniform": [1] * 5, "not uniform": [9, 9, 1, 1, 0]}.items()
    ):
        rows = sorted(rng.choices("abcde", weights, k=1500))
        result = run_uniformity(rows, list("abcde"), alpha="2/5", eps="1/2", seed=seed, **settings)
        assert result.guarantee.meets_level
        decisions[result.decision == truth] += 1
    assert decisions[True] >= 7


def test_the_statistic_of_a_run_has_the_mean_that_its_guarantee_assumes():
    rng, settings = random.Random(2), {"alpha": "1/4", "eps": "1/2", "repetitions": 20, "dropouts": 200}
    rows = ([rng.randint(1, 10) for _ in range(400)] for _ in range(30))
    values = [
        z for s, data in enumerate(rows) for z in run_uniformity(data, 10, seed=s, **settings).statistics
    ]
    tester = analyze_uniformity(10, alpha="1/4", eps="1/2").tester
    moments = tester.moments(10, tuple(map(float, tester.noise(Fraction(1, 2)))), float)
    # Noise from one batch alone, in place of all users, would give a twentieth of this mean.
    assert (
        abs(sum(values) / 600 - (moments.centre - 1))
        < 4 * (moments.variance / 600) ** 0.5
        < moments.centre / 5
    )


def test_padding_and_partitions_are_uniform():
    tester, randomness = analyze_uniformity(3, alpha="1/4", eps="1/2", groups=2).tester, Randomness(3)
    assert fits([pad(i % 3, tester, randomness) for i in range(6000)], dict.fromkeys(range(4), 1 / 4))
    halves = [bins for bins in product((0, 1), repeat=4) if sum(bins) == 2]
    assert fits(
        [tuple(random_partition(tester, randomness)) for _ in range(3000)], dict.fromkeys(halves, 1 / 6)
    )


def test_the_testers_guarantee_follows_the_rows_that_it_got(monkeypatch):
    def guarantee(n, **settings):
        return run_uniformity([1] * n, 100, alpha="1/4", eps="1/2", **settings).guarantee

    enough, few = guarantee(810), guarantee(100)
    assert (enough.meets_level, enough.miss) == (True, analyze_uniformity(100, alpha="1/4", eps="1/2").miss)
    assert (few.meets_level, few.miss.upper, few.samples_needed) == (False, 1, 810)
    assert few.false_alarm.upper <= Fraction(1, 3)
    assert not guarantee(810, dropouts=500).meets_level
    assert not guarantee(810, corrupt=1).meets_level
    monkeypatch.setattr(uniformity_run, "execute", lambda *arguments: [0] * 100)
    assert guarantee(5000, intermediary="shuffler", aggregator_q="1/4").miss.lower > Fraction(1, 5)


@pytest.mark.parametrize("extra", [0, 1, 4, 5])
def test_more_rows_than_are_enough_are_enough(extra):
    settings = {"alpha": "49/100", "eps": "1/2", "level": "49/100", "groups": 167, "repetitions": 5}
    plan = analyze_uniformity(1000, **settings)
    guarantee = run_uniformity([1] * (plan.samples + extra), 1000, **settings, seed=1).guarantee
    assert guarantee.meets_level
    assert (guarantee.miss == plan.miss) == (extra < 5)


def test_users_who_are_left_over_add_noise_and_no_datum(monkeypatch, cli, file):
    monkeypatch.setattr(execution, "polya_differences", lambda *_: lambda: {1: 1})
    result = run_uniformity([1] * 8, 2, alpha="1/4", eps="1/2", repetitions=3)
    assert result.statistics == (statistic([2, 8], 2), statistic([2, 0], 2), statistic([2, 0], 2))
    assert "3, with 2 users each; 2 more" in cli(f"{TEST} -d 2 --repetitions 3", file("1\n" * 8)).out


def test_rows_that_change_during_a_run_are_refused(file):
    for content in "0\n1\n", "0\n1\n0\n1\n":
        rows = FileRows(file("0\n1\n1\n"))
        file(content)
        with pytest.raises(lc.InputError, match="changed during the run"):
            run_sum(rows, eps=1, q=0.1)


def test_memory_is_flat_and_progress_is_reported(file):
    def peak(n):
        rows, steps = FileRows(file("0.25\n" * n)), Counter()
        tracemalloc.start()
        run_sum(rows, eps=1, q=0.1, seed=1, progress=lambda done, total: steps.update([done == total == n]))
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert steps[True] == 1
        assert steps[False] > 100
        return size

    assert peak(40_000) < peak(2000) + 100_000


def test_a_seed_repeats_and_says_that_the_run_is_not_private(cli, file):
    data = file("1\n2\n2\n1\n")
    for command in f"{SUM} --range 0 2", f"{TEST} -d 2", "run aggregator -m 3 --eps 1 -q 1/10":
        seeded = cli(f"{command} --seed 7", data)
        assert seeded == cli(f"{command} --seed 7", data)
        assert "not private" in seeded.out
        assert "not private" in seeded.err
        key = "secure" if "run aggregator" in command else "private"
        assert cli(f"{command} --seed 0 --json", data).json["guarantee"][key] is False
        assert cli(f"{command} --json", data).json["guarantee"][key] is True
        assert "not private" not in cli(command, data).out
    assert len({cli(f"{SUM} --range 0 2", data).out for _ in range(12)}) > 1


@pytest.mark.parametrize(
    ("command", "outputs"),
    [(f"{SUM} --clip", {"estimate"}), (f"{TEST} -d 9 --groups 9 --dropouts 1", {"decision", "statistics"})],
)
def test_only_the_output_depends_on_the_data(cli, file, command, outputs):
    def public(content):
        result = cli(f"{command} --column x --json", file(content))
        return {key: value for key, value in result.json.items() if key not in outputs}, result.err

    assert public("x,y\n1,a\n1,a\n1,a\n") == public("x,y\n9,é\n1,b\n\n5,c\n".encode("cp1252"))


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffName,SCORE\r\nAna,0.5\r\n\r\nBo,0.25\r\nCy,1\r\n",
        "name\tscore\nAna\t0.5\nBo\t0.25\nCy\t1\n".encode("utf-16"),
        "Survey of 2026\n\nname;score\nAná;0,5\nBo;0,25\nCy;1\n".encode("cp1252"),
        "score\n1/2\n25%\n1\n",
    ],
)
def test_files_as_people_save_them(cli, file, content):
    clean = cli(f"{SUM} --seed 1", file("0.5\n0.25\n1\n", "clean.txt"))
    assert (clean.code, cli(f"{SUM} --seed 1 --column score", file(content)).out) == (0, clean.out)


def test_standard_input_and_several_columns(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a,b,c\n1,2,3\n4,5,6\n")))
    result = cli("run aggregator - --column C --column 1 -m 7 --eps 1 -q 1e-9 --json")
    assert json.loads(result.out)["estimate"] == [2, 5]
    assert result.err == "note: line 1 was read as the header\n"


def test_a_year_can_name_a_column(cli, file):
    command, data = "run aggregator -m 9 --intermediary ideal --json", file("2024,2025\n1,2\n3,4\n")
    assert cli(f"{command} --column 2025", data).json["estimate"] == 6
    assert cli(f"{command} --column 2025 --column 2024", data).json["estimate"] == [6, 4]
    assert cli(f"{command} --column 2026", file("2024;2025\n1;2\n")).refused("no column '2026'")
    assert cli(f"{command} --column 3", file("3,1\n1,1\n")).refused("no column '3'")


def test_a_domain_file_as_a_spreadsheet_saves_it(cli, file):
    def run(symbols):
        data = file('id,city\n1,"Paris, TX"\n2,Oslo\n')
        return cli(f"{TEST} --json --column 2", data, "--domain-file", file(symbols, "names.csv"))

    assert run('"Paris, TX"\r\nOslo\r\n').json["d"] == run("Paris, TX\n\nOslo\n").json["d"] == 2
    assert run("\nCity\nParis, TX\nOslo\n").refused("names.csv", "line 2", "header")
    assert run('Oslo\n"Paris, TX\n').refused("names.csv", "line 2", "quotes")


def test_a_named_header_may_be_a_symbol(cli, file):
    result = cli(f"{TEST} --json --domain low,1,2 --column LOW", file("Survey\n\nlow\n1\nlow\n"))
    assert result.json["users"]["n"] == 2


def test_the_ways_to_give_a_domain_agree(cli, file):
    expected = cli(f"{TEST} --seed 1 -d 3", file("1\n3\n3\n2\n")).out
    assert expected.startswith("decision: uniform")
    assert cli(f"{TEST} --seed 1 --range -1 1", file("-1\n1\n1.0\n0\n")).out == expected
    data = file("a\né\ne\u0301\n b\n")
    assert cli(f"{TEST} --seed 1 --domain a,b,é", data).out == expected
    assert (
        cli(f"{TEST} --seed 1", data, "--domain-file", file("a\r\nb\r\n\r\né\r\n", "names.txt")).out
        == expected
    )


@pytest.mark.parametrize(
    ("command", "content", "words"),
    [
        (SUM, "x\n0.5\n\n73125\n", ["line 4", "--clip"]),
        (f"{SUM} --dropouts 1", "0.5\n-73125\n", ["line 2", "outside [0, 1]"]),
        (f"{SUM} --clip --column y", "x,y\n1,0\n1,\n", ["line 3", "empty"]),
        (f"{SUM} --clip", "0.5\nnan\n1\n", ["line 2", "not a number"]),
        (SUM, "", ["empty"]),
        (SUM, "x,y\n1,0\n", ["--column"]),
        (f"{SUM} --range 1 1", "1\n", ["range is empty"]),
        (f"{SUM} --dropouts 1 --corrupt 1", "1\n1\n", ["none of the 2"]),
        (f"{SUM} --corrupt-message 1", "1\n1\n", ["--corrupt"]),
        (f"{SUM} --seed -1", "1\n", ["seed"]),
        (TEST, "1\n2\n", ["never taken from the data"]),
        (f"{TEST} -d 3", "1\n73125\n", ["line 2", "1..3"]),
        (f"{TEST} -d 3", "1\n1.5\n", ["line 2", "whole number"]),
        (f"{TEST} --domain a,b", "a\nx73125\n", ["line 2", "not in the domain"]),
        (f"{TEST} --domain a,b,a", "a\n", ["repeated"]),
        (f"{TEST} --domain low,1,2", "low\n1\n2\n", ["line 1", "header or a symbol"]),
        (f"{TEST} --domain low,1,2 --column 2", "a,low\nb,1\nc,2\n", ["line 1", "header or a symbol"]),
        (f"{TEST} --domain é,1,2", "e\u0301\n1\n2\n", ["line 1", "header or a symbol"]),
        (f"{TEST} --domain low,1,2", "low\n\nscore\n1\n2\n", ["line 1", "title"]),
        (f"{TEST} --domain a,b --column day", "1,a\nid,day\n2,b\n", ["line 1", "title"]),
        (f"{TEST} --range 3 3", "3\n", ["two symbols"]),
        (f"{TEST} -d 3 --repetitions 3", "1\n2\n", ["3 repetitions"]),
        (f"{TEST} -d 1e7", "1\n", ["--groups"]),
        (f"{TEST} -d 1e8 --groups 100", "1\n", ["10^7"]),
        ("run aggregator -m 3 --eps 1 -q 0.1", "1\n73125\n", ["line 2", "0..2"]),
        ("run aggregator -m 3 --eps 1", "1\n", ["either a target"]),
        ("run aggregator -m 3 --eps 1 --intermediary ideal", "1\n", ["has no eps"]),
    ],
)
def test_bad_input_names_the_line_and_not_the_value(cli, file, command, content, words):
    result = cli(command, file(content))
    assert result.refused(*words)
    assert "73125" not in result.err


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "no rows"),
        (iter([0]), "a list"),
        ("01", "a list"),
        ({0: 1, 1: 1}, "not dict"),
        ({0, 1}, "not set"),
        (np.array(1), "a list"),
        ([{0: 1}], "row 1"),
        ([b"\x01"], "row 1"),
        ([0, None], "row 2"),
        ([[0, 1], [0]], "row 2"),
    ],
)
def test_bad_rows_in_python(rows, words):
    with pytest.raises(lc.InputError, match=words):
        run_aggregator(rows, 2, intermediary="ideal")


@pytest.mark.parametrize("first", ["$0.5", "<0.5", "~ 1"])
def test_a_marked_number_in_the_first_line_is_no_header(cli, file, first):
    assert cli(SUM, file(f"{first}\n0.2\n0.3\n")).refused("line 1")
