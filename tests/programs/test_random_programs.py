"""Seeded programs, held against running them on every plain draw."""

import math
import random
from fractions import Fraction

import pytest

import llrcheck as lc
from llrcheck.programs import laws
from llrcheck.programs.outputs import filled, typed

from .brute_force import masses

TANGLED = (13, 30)  # these seeds give a draw that is bounded from both sides by others, and are undecided
DRAWS = [
    "random.discrete_laplace(3)",
    "random.discrete_laplace(4)",
    "random.geometric(2)",
    "random.below(5)",
    "random.retry(small, 2)",
]
NUMBERS = [
    *("{a} + {b}", "{a} - {b}", "2 * {a} + q[1]", "{a} - 3 * {b}", "({a} + {b}) % 3", "{a} // 2", "{a} % -4"),
    *("max({a}, {b})", "min({a}, {b}, {c})", "abs({a})", "sorted([{a}, {b}, {c}])[1]", "-{a}", "{a}", "{a}"),
    *("min(max({a}, -1), 2)", "[5, 0, 7][{a} % 3]", "{a} if {test} else q[0]", "{a} * ({b} % 2)", "{a} & 3"),
]
TESTS = [
    *("{a} >= {b}", "{a} == {b}", "{a} + {b} > q[0]", "2 * {a} < {b} + 1", "{a} > Fraction(1, 2)", "not {a}"),
    *("{a} <= {b} <= {c}", "{a} in (0, 2)", "random.coin('1/3')", "random.coin_exp(1)", "abs({a} - {b}) < 2"),
]
SOURCE = """
from fractions import Fraction

def small(random, most):
    k = random.discrete_laplace(5) + random.below(2)
    return k if abs(k) <= most else None

def f(random, q):
    x, y, z = q[0] + {}, q[1] + {}, {}
    if {}:
        return {}
    return {}
"""


def random_source(draw):
    def piece(forms):
        a, b, c = draw.sample("xyz", 3)
        return draw.choice(forms).format(a=a, b=b, c=c, test=draw.choice(TESTS).format(a=b, b=c, c=a))

    def output():
        kinds = draw.choice([[NUMBERS], [NUMBERS], [TESTS], [TESTS, NUMBERS], [NUMBERS, NUMBERS]])
        return ", ".join(f"({piece(kind)})" for kind in kinds)

    return SOURCE.format(
        *draw.choices(DRAWS[:4], k=2), draw.choice(DRAWS[2:]), piece(TESTS), output(), output()
    )


def derived(law, text):
    shape, numbers = typed(eval(text))
    for family, part in law.items():
        noisy = [z for z, fixed in zip(numbers, family.numbers, strict=False) if fixed is None]
        if family.shape == shape and family.completed(noisy) == numbers:
            return float(lc.Real.of(part.mass(noisy) if noisy else part))
    return 0


@pytest.mark.parametrize("seed", [seed for seed in range(42) if seed not in TANGLED])
def test_a_random_program(seed, written, monkeypatch):
    draw = random.Random(seed)
    monkeypatch.setattr(laws, "MAX_LISTED", draw.choice([0, 4096]))
    function, inputs = written(random_source(draw)), [(0, 1), draw.choice([(1, 1), (1, 0), (0, 2)])]
    program = lc.Program(function, [inputs])
    worst, tables = program.worst_pair(), [masses(function, value) for value in inputs]
    for law, table in zip(program._laws, tables, strict=True):
        likely = sorted(table, key=table.get)[-25:]
        assert [derived(law, text) for text in likely] == pytest.approx([table[t] for t in likely], abs=1e-9)
        assert all(repr(filled(*family)) in table for family in law if None not in family.numbers)
    for own, other in (tables, tables[::-1]):
        seen = max(math.log(chance / (other.get(text, 0) + 1e-10)) for text, chance in own.items())
        assert worst.value.upper >= seen - 1e-9
    if worst.witness.probabilities:
        found = [tables[inputs.index(value)].get(repr(worst.witness.outcome), 0) for value in worst.inputs]
        assert list(map(float, worst.witness.probabilities)) == pytest.approx(found, abs=1e-9)


@pytest.mark.parametrize(
    ("body", "eps"),
    [
        ("return (q[0] + random.discrete_laplace(1)) % 2**64", "1"),
        ("return 2 * (q[0] + random.discrete_laplace(1)) + random.below(2)", "1"),
        ("return q[0] + 2 * random.discrete_laplace(1)", "inf"),
        ("return (random.below(2**64) + q[0]) % 8", "0"),
        ("return random.below(2**64) < 2**62 * (1 + q[0])", "ln(2)"),
        ("return [(q[0] + random.discrete_laplace(1)) % 2**32 for _ in range(2)]", "2"),
        ("return [max(q[0] + random.discrete_laplace(1), 0) for _ in range(3)]", "3"),
        ("return [min(max(q[0] + random.discrete_laplace(1), 0), 3) for _ in range(2)]", "2"),
        ("t = random.discrete_laplace(1); return [q[0] + t + random.geometric(2) for _ in range(2)]", "1"),
        ("return {'a': q[0] + random.discrete_laplace(1), 'b': random.discrete_laplace(1)}", "1"),
        ("return 7", "0"),
        ("return 2000 * (q[0] + random.discrete_laplace(1)) - 1", "1"),
        ("return (q[0] + random.discrete_laplace(1)) % 4096", "1"),
        ("return q[0] + random.discrete_laplace(1) in range(600, 0, -1)", "1"),
        ("return q[0] + random.discrete_laplace(1) not in {5, 6}", "1"),
        ("return q[0] + sum(random.discrete_laplace(1) for _ in range(12))", "1"),
    ],
)
def test_noise_that_no_table_could_hold(body, eps, written):
    program = lc.Program(written(f"def f(random, q):\n    {body}"), lc.vectors([0, 1], 1))
    if eps == "inf":
        assert program.worst_pair().value.lower == math.inf
    else:
        assert program.check(eps).verdict == "certified"
        assert eps == "0" or program.check(f"{eps} - 1/1000").verdict == "refuted"


def test_what_is_known_only_roughly_is_undecided_between_its_ends(written):
    source = """
    def f(random, q):
        shared = random.discrete_laplace(1)
        return [count + shared + random.discrete_laplace("1/3") for count in q]
    """
    program = lc.Program(written(source), [((0, 0, 0), (1, 1, -1))])
    found = program.worst_pair().value
    middle = (found.lower + found.upper) / 2
    assert 0 < found.lower < found.upper <= 1
    assert [program.check(eps).verdict for eps in (found.lower - Fraction(1, 100), middle, 1)] == [
        "refuted",
        "undecided",
        "certified",
    ]


def test_a_tangle_is_undecided(written, monkeypatch):
    monkeypatch.setattr("llrcheck.programs.summation.MAX_CASES", 300)
    draw = random.Random(TANGLED[0])
    draw.choice([0, 4096])
    assert "tied together" in lc.Program(written(random_source(draw)), [((0, 1), (1, 1))]).check(9).reason


@pytest.mark.parametrize(
    "among", ["range(7, -9, -3)", "range(-4, 5, 2)", "range(0)", "{1: 0, 'a': 0}", "{-1, 2}"]
)
def test_membership(among, written):
    function = written(f"def f(random, q):\n    return q + random.discrete_laplace(2) in {among}")
    found = lc.Program(function, [(0, 1)]).distribution(1).mass(False)
    assert float(found) == pytest.approx(masses(function, 1)["False"], abs=1e-9)


def test_delta_for_a_count_that_is_shown_only_above_a_threshold(written):
    source = """
    def f(random, count):
        noisy = count + random.discrete_laplace(1)
        return ("seen", noisy) if count and noisy >= 15 else None
    """
    program = lc.Program(written(source), [(0, 1), (1, 2)])
    shown = lc.discrete_laplace(1).at_least(14).enclosure()
    assert program.worst_pair(lambda pair: pair.delta(1)).value.text(20) == shown.text(20)
    assert [program.check(1, delta).verdict for delta in ("1e-6", "1e-7")] == ["certified", "refuted"]


@pytest.mark.parametrize(
    "output",
    ["max(ys) - min(ys) > 2", "sorted(range(3), key=lambda i: -ys[i])", "ys[0] <= ys[1] <= ys[2] <= ys[0]"],
)
def test_comparisons_that_form_a_cycle(output, written):
    function = written(
        f"def f(random, q):\n    ys = [c + random.discrete_laplace(2) for c in q]\n    return {output}"
    )
    pmf = lc.Program(function, lc.vectors([0, 1], 3)).distribution((0, 1, 0))
    found = sorted(float(pmf.mass(outcome)) for outcome in pmf.outcomes)
    assert found == pytest.approx(sorted(masses(function, (0, 1, 0)).values()), abs=1e-9)
