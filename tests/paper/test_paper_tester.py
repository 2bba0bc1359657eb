"""The definitions under Section 5's theorems against brute force, and false edits that must fail."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb, exp, factorial, prod

import pytest

from llrcheck.claims import load, verify
from llrcheck.logic import equal, holds, within
from llrcheck.protocols import analyze_uniformity
from proofs.appendix_b.definitions import N, alpha, d, tau
from proofs.appendix_b.executions import K, p
from proofs.section_5 import enclosures, partitions, sample_size, tester, theorem_5_6, votes

STATEMENTS = {statement.id: statement for statement in load().statements}
HALF = Fraction(1, 2)


def counterexample(name):
    return verify([STATEMENTS[name]])[0].counterexample


def is_near(term, value, at):
    return holds(within(term, Fraction(value * (1 - 1e-9)), Fraction(value * (1 + 1e-9))), at)


def test_the_chances_of_the_answers_are_those_of_running_the_algorithms():
    """It lists every user's symbol and every Pólya draw, up to the same cuts."""
    masses, ratio, length, bar = (0.25, 0.75), exp(-0.5), 1, 2

    def errors(users, count):
        if not users:
            one = {k: ratio ** abs(k) / (1 + 2 * ratio) for k in (-1, 0, 1)}
            return {e: sum(one[k] * one.get(e - k, 0) for k in one) for e in range(-2, 3)}
        shape, modulus, found = 2 / users, users + 4 * length + 1, Counter()
        polya = [
            prod(shape + i for i in range(k)) / factorial(k) * ratio**k * (1 - ratio) ** shape
            for k in range(5)
        ]
        for draws in product(range(5), repeat=2 * users):
            residue = (count + sum(draws[:users]) - sum(draws[users:])) % modulus
            estimate = residue - modulus * (residue > users + 2 * length)
            found[estimate - count] += prod(polya[k] for k in draws)
        return found

    said = Counter()
    for data in [(), (0,), (1,), (0, 1), (1, 0)]:
        sampled = exp(-1) / factorial(len(data)) * prod(masses[symbol] for symbol in data)
        laws = [errors(len(data), data.count(symbol)) for symbol in (0, 1)]
        for added in product(range(-2, 3), repeat=2):
            estimates = [data.count(symbol) + added[symbol] for symbol in (0, 1)]
            statistic = 2 * sum((c - HALF) ** 2 - c for c in estimates)
            said[statistic > bar] += sampled * laws[0][added[0]] * laws[1][added[1]]
    at = {p: tuple(map(Fraction, masses)), d: 2, N: 1, tester.eps: HALF, tau: length, K: 1}
    at |= {tester.others: 0, tester.limit: bar}
    assert is_near(tester.accepts.at(), said[False], at)
    assert is_near(tester.rejects.at(), said[True], at)


@pytest.mark.parametrize(("runs", "share"), list(product((1, 4, 6), (Fraction(1, 3), HALF))))
def test_the_vote_counts_every_outcome(runs, share):
    chance = Fraction(2, 7)
    counts = [sum(said) for said in product((0, 1), repeat=runs)]
    above = sum(chance**k * (1 - chance) ** (runs - k) for k in counts if k > share * runs)
    assert holds(equal(votes.vote(runs, share, chance), above), {})
    assert above in enclosures.VOTE.value(runs, share, chance)


@pytest.mark.parametrize("chance", [Fraction(2, 5), Fraction(3, 5)])
def test_the_enclosure_of_a_long_vote_holds_the_exact_tail(chance):
    exact = sum(comb(201, k) * chance**k * (1 - chance) ** (201 - k) for k in range(101, 202))
    enclosure = enclosures.VOTE.value(201, HALF, chance)
    assert exact in enclosure
    assert HALF not in enclosure


@pytest.mark.parametrize(
    ("symbols", "groups", "count"), [(4, 2, 6), (6, 2, 20), (6, 3, 90), (3, 3, 6), (3, 2, 0)]
)
def test_each_partition_into_named_groups_is_counted_once(symbols, groups, count):
    assert holds(equal(partitions.over_partitions(1), count), {d: symbols, partitions.groups: groups})


@pytest.mark.parametrize("symbols", [2, 100, 10**4])
def test_the_papers_parameters_are_the_librarys(symbols):
    printed = analyze_uniformity(symbols, alpha=Fraction(1, 4), eps=HALF, as_printed=True)
    at = {d: symbols, alpha: Fraction(1, 4), tester.eps: HALF, N: printed.paper_samples, tau: printed.tau}
    assert holds(equal(tester.least_tau, tau), at)
    assert holds(within(tester.least_samples((1000, 174, 261), 1 - tester.ratio), N - 1, N), at)
    assert is_near(tester.threshold_with(4), float(printed.threshold.lower), at)


def test_the_counterexamples_have_the_values_that_their_notes_give():
    assert Fraction(56, 11) in counterexample("thm:ut-prelim/noise-mean").left
    assert Fraction(1, 121) in counterexample("thm:ut-prelim/union").left
    assert Fraction(7, 24) in counterexample("thm:ut-final/padding").left
    assert Fraction(5, 9) in counterexample("thm:ut-final/one-run").right
    assert counterexample("lem:compression/one-group").right.upper == 0
    assert counterexample("thm:ut-prelim/threshold").right.upper < Fraction(1, 200)
    assert round(counterexample("thm:ut-prelim/gap").right.upper, 5) == Fraction("0.00527")
    assert round(counterexample("rem:ut/privacy").left.lower, 8) == Fraction("1.71262871")


def test_the_instances_reach_each_case_of_the_rule():
    cases = STATEMENTS["thm:ut-final/cases"]
    parts = [replace(cases, conclusion=case, proof=None) for case in cases.conclusion.args]
    assert [result.status for result in verify(parts, jobs=1)] == ["certified"] * 3


def test_theorem_5_6_is_evaluated_where_the_papers_rule_compresses():
    theorem = theorem_5_6.theorem
    compresses = equal(partitions.groups, sample_size.rule.at()) & (partitions.groups < d)
    assert all(holds(compresses, instance) for instance in theorem.instances)
    result = verify([replace(theorem, proof=None)])[0]
    assert (result.status, result.untested) == ("certified", [])
