import json
import math
import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path

import pytest

import llrcheck as lc
from llrcheck.testing import assert_private

from . import known
from .known import KNOWN

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", KNOWN)
def test_the_tight_eps_and_the_verdict(name):
    function, domain, eps, claimed, holds = KNOWN[name]
    program = lc.Program(function, domain)
    found, check = program.worst_pair().value, program.check(claimed)
    if eps == "inf":
        assert found.lower == math.inf
    else:
        assert all(abs(end - Fraction(eps)) < Fraction(1, 10**24) for end in (found.lower, found.upper))
    assert (check.verdict, check.notes) == ("certified" if holds else "refuted", (f"this covers {domain}",))
    if not holds:
        first, second = check.witness.probabilities
        assert check.inputs in set(domain) or check.inputs[::-1] in set(domain)
        assert second == 0 or math.log(first.lower / second.upper) > float(check.eps.ball())


def test_a_tie_is_certified_and_a_hair_less_is_refuted():
    program = lc.Program(known.histogram, lc.vectors([0, 1], 3, "one"))
    assert (program.worst_pair().value, program.check(1).verdict) == (1, "certified")
    assert program.check(1 - Fraction(1, 10**40)).verdict == "refuted"


def test_a_limit_is_refuted_by_a_real_output():
    program = lc.Program(*KNOWN["gap"][:2])
    assert program.worst_pair().witness.outcome == (False, False, math.inf)
    assert 15 < program.check("0.66115672").witness.outcome[2] < 200


@pytest.mark.parametrize("differ", ["each", "one", "any"])
@pytest.mark.parametrize("values", [[0, 1], [3, 0, 1, 2], [-1, 0, 4, 7, 8]])
def test_the_groups_hold_exactly_the_neighbours(values, differ):
    domain = lc.vectors(values, 3, differ)

    def are_neighbours(one, other):
        gaps = [abs(a - b) for a, b in zip(one, other, strict=True)]
        return {"each": max(gaps) == 1, "one": sum(gaps) == 1, "any": True}[differ]

    literal = sorted(pair for pair in combinations(domain.inputs, 2) if are_neighbours(*pair))
    assert sorted(domain) == literal
    assert sorted({pair for group in domain.groups() for pair in combinations(group, 2)}) == literal


def test_a_program_is_a_mechanism():
    program = lc.Program(known.clamped, [((3,), (4,))], times=5)
    noise = lc.discrete_laplace("1/2")
    by_hand = lc.compare(*(noise.shift(count).clamp(0, 10) for count in (3, 4))).compose(5)
    assert isinstance(program, lc.Mechanism)
    assert (program.worst_pair().value, program.pairs) == (Fraction(5, 2), [((3,), (4,))])
    for question in (lambda pair: pair.delta(1), lambda pair: pair.renyi(3)):
        assert program.worst_pair(question).value.text(20) == question(by_hand).text(20)
    assert [program.check(1, delta).verdict for delta in ("0.1", "0.5")] == ["refuted", "certified"]
    with pytest.raises(
        AssertionError, match=r"output .*, of probability .* against .* this covers the 1 listed"
    ):
        assert_private(program, eps=2)
    assert pickle.loads(pickle.dumps(program.check(2))) == program.check(2)


STATEMENTS = """
import llrcheck as lc
from llrcheck.claims import Computation, Statement, llr_at_most

def counts(random, q):
    return {"noisy": [count + random.discrete_laplace(1) for count in q]}

def claim(eps, expected):
    check = Computation("", lambda: [llr_at_most(lc.Program(counts, lc.vectors([0, 1], 2)), eps)])
    return Statement(id=expected, title="", expected=expected, computations=[check])

tie, less = claim(2, "certified"), claim(1, "refuted")
"""


def test_a_statement_takes_a_program(cli, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/claims.py").write_text(STATEMENTS)
    assert cli("verify", tmp_path / "mine", "--out", tmp_path / "out").code == 0
    assert "against" in (tmp_path / "out/statements/refuted.md").read_text("utf-8")


def counted(random, q, scale):
    return q[0] + random.discrete_laplace(1 / scale)


def test_calibrate_and_one_unbounded_output():
    def build(scale):
        return lc.Program(partial(counted, scale=scale), lc.vectors([0, 1], 1))

    assert lc.calibrate(build, "1/4", step="1/2").noise == 4
    assert lc.compare(build(Fraction(4)).distribution((1,)), lc.discrete_laplace("1/4").shift(1)).llr == 0


def inward(random, rate, half):
    steps = random.geometric(rate)
    return steps if steps < half else None


def randomizer(random, x, m, t, lam, p):
    half = (t + 1) // 2
    steps, is_left = random.retry(inward, lam, half), random.coin("1/2")
    if random.coin(p):
        return random.below(m) + m * (steps if is_left else t - steps)
    return x + m * (half - 1 - steps if is_left else half + steps)


def two_users(random, inputs, **parameters):
    return sum(randomizer(random, x, **parameters) for x in inputs)


@pytest.mark.parametrize("t", [9, 4001])
def test_the_papers_randomizer(t):
    parameters = {"m": 3, "t": t, "lam": Fraction(4, t - 1), "p": "1/10"}
    one = lc.Program(partial(randomizer, **parameters), "all", inputs=range(3)).distribution(2)
    paper = lc.distribution("R", **parameters, inputs=[2])
    assert all(
        (one.mass(z) - lc.Real.of(paper.mass(z))).sign() == 0 for z in range(-1, 3 * t + 4, 1 + t // 20)
    )
    inputs = [(a, b) for a in range(3) for b in range(3)]
    both = lc.Program(
        partial(two_users, **parameters), lambda x, y: (sum(x) - sum(y)) % 3 == 0, inputs=inputs
    )
    assert both.worst_pair().value.text(25) == lc.check(**parameters).distance.llr.text(25)


@pytest.mark.parametrize("name", ["noisy max", "exponential", "redrawn", "modulo bias"])
def test_run_agrees_with_the_distribution(name):
    program = lc.Program(*KNOWN[name][:2])
    value, runs = program.inputs[len(program.inputs) // 3], 1500
    pmf, counts = program.distribution(value), Counter(program.run(value, seed) for seed in range(runs))
    assert counts.keys() <= set(pmf.outcomes)
    for outcome in pmf.outcomes:
        expected = runs * float(pmf.mass(outcome))
        assert abs(counts[outcome] - expected) < 4 * math.sqrt(expected) + 1


def test_run_says_when_no_verdict_covers_the_input(recwarn):
    program = lc.Program(known.noisy_max, lc.vectors([0, 1], 2))
    assert program.run([0, 1], seed=3) == program.run((0, 1), seed=3)
    assert not recwarn
    with pytest.warns(UserWarning, match="no verdict covers the input"):
        assert program.run((0, 10**6, 0)) == 1


def test_workers_give_the_same_answer():
    alone, spread = (lc.Program(known.exponential, lc.vectors([0, 1], 9), jobs=jobs) for jobs in (1, 2))
    assert spread.worst_pair().value == alone.worst_pair().value


ON_A_CLUSTER = """
import distributed, llrcheck as lc
from tests.programs.known import exponential

with distributed.LocalCluster(1, host="127.0.0.1", scheduler_port=0, dashboard_address=None) as cluster:
    program = lc.Program(exponential, lc.vectors([0, 1], 9), scheduler=cluster.scheduler_address)
    print(program.worst_pair().value)
"""


def test_a_cluster_gives_the_same_answer():
    """In a process of its own, since Dask leaves threads behind."""
    printed = subprocess.check_output([sys.executable, "-c", ON_A_CLUSTER], cwd=EXAMPLES.parent, text=True)
    assert printed.strip() == str(lc.Program(known.exponential, lc.vectors([0, 1], 9)).worst_pair().value)


@pytest.mark.parametrize(
    ("target", "code"),
    [
        ("sparse_vector.py:above_threshold", 0),
        ("sparse_vector.py:all_above_threshold", 1),
        ("sparse_vector.py:value_above_threshold", 1),
        ("noisy_max.py:noisy_max", 0),
        ("noisy_max.py:noisy_max_value", 1),
        ("noisy_max.py:noisy_max_with_gap", 1),
    ],
)
def test_the_examples_on_the_command_line(cli, target, code):
    length = 5 if "sparse" in target else 4
    result = cli(f"program --values 0,1 --length {length} --bound 1 --json", f"{EXAMPLES}/{target}")
    found = json.loads(result.out)
    assert (result.code, found["verdict"]) == (code, "refuted" if code else "certified")
    assert found["inputs"] == {"values": [0, 1], "length": length, "differ": "each", "count": 2**length}
    assert (Fraction(found["llr"]["lower"]) > 1, len(found["witness"]["inputs"])) == (bool(code), 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("noisy_max.py --values 0,1 --length 2", "names no function"),
        ("noisy_max.py:nothing --values 0,1 --length 2", "defines no"),
        ("fair-coin.csv:f --values 0,1 --length 2", "cannot be imported"),
        ("noisy_max.py:noisy_max --values 0,1 --length 40", "more than 100000 inputs"),
        ("noisy_max.py:noisy_max --values 0:10^50 --length 1", "at most 100000 values"),
        ("noisy_max.py:noisy_max --values 0,2 --length 2", "no two inputs"),
        ("noisy_max.py:noisy_max --values 0,1/2 --length 2", "whole"),
        ("noisy_max.py:noisy_max --values 0,1 --length 2 --bound-delta 0.1", "--bound too"),
    ],
)
def test_bad_commands(cli, monkeypatch, arguments, cause):
    monkeypatch.chdir(EXAMPLES)
    assert cli(f"program {arguments}").refused(cause)
