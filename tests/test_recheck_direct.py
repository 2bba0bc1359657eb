"""The checker of version 2 certificates, against mpmath and against polynomials expanded term by term."""

import json
import random
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import cache
from math import ceil, comb, floor
from pathlib import Path

import pytest
from mpmath import mp

from llrcheck import recheck_direct as checker
from llrcheck.recheck_direct import Ball, Point, Protocol, Refused, Rejected, enclose

SPECIFICATION = Path(__file__).parents[1] / "docs" / "reference" / "direct-certificates.md"


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(300):
        yield


def real(x):
    x = Fraction(x)
    return mp.mpf(x.numerator) / x.denominator


def centre(ball):
    return mp.mpc(ball.re, ball.im) * mp.ldexp(1, ball.scale)


def radius(ball):
    return mp.ldexp(ball.rad, ball.scale)


def holds(ball, value):
    return abs(value - centre(ball)) <= radius(ball) + abs(value) * mp.mpf("1e-280")  # mpmath rounds too


# Arithmetic


def ball_and_member(rng, spread):
    """Few bits, and a member on the rim, so that a lost unit shows."""
    re_, im = rng.randint(-4000, 4000), rng.choice([0, rng.randint(-4000, 4000)])
    rad, scale = rng.choice([0, 1, 7, 900]), rng.randint(-spread, spread) - 12
    member = (mp.mpc(re_, im) + rad * mp.expjpi(mp.mpf(rng.randrange(16)) / 8)) * mp.ldexp(1, scale)
    return Ball(re_, im, rad, scale, rng.choice([8, 12, 30])), member


def test_every_operation_holds_its_result():
    rng = random.Random(1)
    for _ in range(1200):
        (x, a), (y, b) = ball_and_member(rng, 6), ball_and_member(rng, rng.choice([3, 40]))
        f, k = Fraction(rng.randint(-99, 99), rng.randint(1, 99)), rng.randrange(9)
        results = [(x, a), (x + y, a + b), (x - y, a - b), (x * y, a * b), (x * f, a * real(f))]
        results += [(x**k, a**k), (abs(x), abs(a)), (x.real(), a.real), (x.exp(), mp.exp(a))]
        results += [(x.give_or_take(y), a - abs(b)), (x * 0 + y, b)]
        if abs(centre(x)) > 2 * radius(x):
            results.append((x.inverse(), 1 / a))
        assert [holds(*result) for result in results] == [True] * len(results)
        assert centre(x.upper()).real + radius(x.upper()) >= a.real
        assert not x.is_positive() or a.real > 0
        assert not x.is_at_most(y) or a.real <= b.real


@pytest.mark.parametrize("ball", [Ball(0, 0, 0, 0, 30), Ball(3, 4, 5, 0, 30), Ball(1, 0, 2, 9, 30)])
def test_a_divisor_that_may_be_zero_rejects(ball):
    with pytest.raises(Rejected, match="divisor"):
        ball.inverse()


@pytest.mark.parametrize("bits", [40, 400, 800])
def test_the_functions_are_right_and_tight(bits):
    results = [(checker.two_pi_i(bits), 2j * mp.pi)]
    for x in Fraction(1, 2**16), Fraction(-7, 3), Fraction(1001, 1000):
        results += [(enclose(x, bits).exp(), mp.exp(real(x)))]
        results += [(checker.ln(abs(x), bits), mp.log(real(abs(x))))]
    turn = (checker.two_pi_i(bits) * Fraction(3, 1001)).exp()
    results += [(turn, mp.expjpi(mp.mpf(6) / 1001))]
    for ball, value in results:
        assert holds(ball, value)
        assert radius(ball) < abs(value) * mp.ldexp(1, 30 - bits)


def test_exponents_are_held_apart():
    huge, tiny = enclose(10**30, 400).exp(), enclose(-(10**30), 400).exp()
    assert holds(huge + tiny, mp.exp(10**30))
    assert holds(huge * tiny, 1)
    assert (huge * 0 + tiny).is_positive()


def test_many_powers_stay_tight():
    last = checker.powers((checker.two_pi_i(200) * Fraction(1, 8)).exp(), 8000)[-1]
    assert holds(last, 1)
    assert radius(last) < mp.ldexp(1, -150)


# Coefficients


@cache
def expanded(t, lam, k, j):
    """The coefficients of D^(k-j)·Λ^j, by power."""
    if k == 0:
        return {0: mp.mpf(1)}
    h, r = (t + 1) // 2, mp.exp(-real(lam))
    factor = {u: r ** (h - 1 - min(u, t - u)) for u in range(2, t - 1)}
    if j:
        factor = {u: r ** (u + 2) for u in range(1, h - 2)}
    product = {}
    for u, a in expanded(t, lam, k - 1, max(j - 1, 0)).items():
        for v, b in factor.items():
            product[u + v] = product.get(u + v, 0) + a * b
    return product


def literal(t, lam, k, j, v):
    F, Phi = expanded(t, lam, k, 0), expanded(t, lam, k, j)
    return F.get(v, 0), F.get(v + 1, 0), Phi.get(v, 0)


def test_coefficients_are_enclosed_even_with_few_nodes_and_short_periods():
    rng, informative = random.Random(2), 0
    for _ in range(400):
        t, lam, k = rng.choice([7, 11, 21]), rng.choice([Fraction(1, 7), Fraction(9, 7)]), rng.randint(1, 6)
        j, v, N = rng.randint(1, k), rng.randrange(k * t * 2 // 3), 2 * rng.randrange(25) + 1
        x, y = Fraction(rng.randint(1, 500), 101), Fraction(rng.randint(1, 500), 103)
        nodes = rng.choice([(N + 1) // 2, rng.randint(1, (N + 1) // 2)])
        balls = Protocol(t, lam).coefficients(k, j, Point(v, x, y, N, nodes))
        assert all(map(holds, balls, literal(t, lam, k, j, v)))
        informative += balls[0].is_positive() and nodes < (N + 1) // 2
    assert informative > 20


def test_the_radius_is_the_sum_of_the_three_errors():
    t, lam, k, j, v, N, nodes, h, H = 21, Fraction(1, 7), 5, 2, 40, 31, 4, 11, 9
    r, s, d = mp.exp(-real(lam)), real("-2/11"), real("3/11")
    R, w = mp.exp(s), mp.exp(s + 2j * mp.pi * nodes / N)
    D = R**h * (1 - r) * abs(1 + w) / abs((w - r) * (1 - r * w))
    D += R**2 * r**H / abs(w - r) + R**h * (r * R) ** H / abs(1 - r * w)
    Lambda = r**2 * (r * R + (r * R) ** H) / abs(1 - r * w)
    balls = Protocol(t, lam).coefficients(k, j, Point(v, Fraction(2), Fraction(3), N, nodes))
    for ball, u, i in zip(balls, [v, v + 1, v], [0, 0, j], strict=True):
        terms = expanded(t, lam, k, i).items()
        error = sum(a * mp.exp(z * (e - u) - d * N) for e, a in terms for z in (s + d, s - d))
        assert abs(radius(ball) / (error + D ** (k - i) * Lambda**i * mp.exp(-s * u)) - 1) < 1e-80


# The tests of the specification


def example():
    return json.loads(re.search(r"```json\n(.*?)```", SPECIFICATION.read_text("utf-8"), re.DOTALL)[1])


def parse(document):
    return checker.parse(json.dumps(document).encode())


def objection(document):
    return checker.objection(parse(document))


def table(k, j, *places):
    """The long period makes every error negligible."""
    return {
        "k": k,
        "j": j,
        "points": [{"v": v, "x": "1", "y": "40", "period": 81, "nodes": 41} for v in places],
    }


def small(n, blocks, counts, p="1/100", lam="1/2", m=3):
    """Each entry is (low, table, slope). The target is slack."""
    plan = {"tables": [table(1, 1, 4, 8), table(3, 1, 20, 26, 30), table(3, 2, 18, 22, 30)]}
    for name, rows in ("blocks", blocks), ("counts", counts):
        plan[name] = [dict(zip(["low", "table", "slope"], row, strict=True)) for row in rows]
    claim = {"m": m, "t": 21, "lam": lam, "p": p, "distance_at_most": "1e6"}
    target = {"n": n, "dimension": 1, "eps": "1000000", "q": "99/100"}
    return example() | {"claim": claim, "target": target, "plan": plan}


def reference(document):
    """The values of each test, from the literal polynomials and with ranges as sets."""
    claim, plan, n = document["claim"], document["plan"], document["target"]["n"]
    m, t, lam, p = claim["m"], claim["t"], Fraction(claim["lam"]), real(claim["p"])
    h, r, o, share = (t + 1) // 2, mp.exp(-real(lam)), (1 - p) / p, Fraction(m - 1, m)
    e0, ell = r ** (h - 6), mp.log(1 + m * o * r ** (h - 3))

    def entries(rows, end):
        for row, following in zip(rows, [*(row["low"] for row in rows[1:]), end + 1], strict=True):
            c, prime, J, sigma = 1 / r - 1, 0, 1, 1 / r - 1
            if row["table"] is not None:
                chosen = plan["tables"][row["table"]]
                c, J = real(row["slope"]) / h, chosen["j"]
                for point in chosen["points"]:
                    F, F_next, Phi = literal(t, lam, chosen["k"], J, point["v"])
                    prime, sigma = max(prime, (sigma - c) * F / Phi), F_next / F - 1
            yield row["low"], following - 1, c, prime, J

    blocks, values = list(entries(plan["blocks"], n - 1)), {test: [] for test in "12345"}
    above = [[block[3]] for block in blocks[1:]] + [[]]
    for (a, b, c, prime, _), up in zip(blocks, above, strict=True):
        for c_up in up:
            step = ell + (c_up + e0) * o * ceil((b + 1) * share) / (b + 1)
            values["1"].append(ceil(b * share) * c + (n - b) * step)
        for k in [a, b - 1] * (a < b):
            step = ell + (prime + e0) * o * real(min(1, share * (a + 2) / (a + 1)))
            values["2"].append((k + 1) * c * real(share) + (n - k) * step)
    for A, B, c0, prime0, J in entries(plan["counts"], n):
        X = m * floor(B * share) * prime0 * o**J / comb(A, J)
        values["3"].append(floor(B * share) * c0)
        for (a, b, c, prime, _), up in zip(blocks, above, strict=True):
            if both := set(range(a, b + 1)) & set(range(A - 1, B)):
                values["4"].append(ceil(max(both) * share) * c + ell + (m - 1) * e0 * o + X * (J == 1))
            if J >= 2 and (both := set(range(a, b + 1)) & set(range(A - J, B - J + 1))):
                for choice in up + [prime] * (a < b):
                    values["5"].append(ceil(max(both) * share) * c + J * (ell + (choice + e0) * o) + X)
    return values


PLAIN_BLOCKS, PLAIN_COUNTS = [(0, None, None)], [(1, None, None)]
MIXED_BLOCKS = [(0, None, None), (1, 0, "7.2"), (2, 0, "8"), (4, 1, "3"), (7, 1, "2.5")]
MIXED_COUNTS = [(1, None, None), (2, 0, "7.5"), (3, 2, "5"), (6, 1, "3"), (8, 2, "6")]


@pytest.mark.parametrize("m", [2, 3, 10])
def test_every_value_is_that_of_the_specification(m):
    document = small(10, MIXED_BLOCKS, MIXED_COUNTS, m=m)
    values = list(checker.tested(parse(document)))
    for test, expected in reference(document).items():
        found = [centre(ball).real for ball, name in values if name.startswith(f"test {test}")]
        assert expected
        assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-13)


@pytest.mark.parametrize(
    ("test", "document"),
    [
        ("1", small(4, [*PLAIN_BLOCKS, (3, 1, "3")], PLAIN_COUNTS)),
        ("2", small(8, PLAIN_BLOCKS, PLAIN_COUNTS)),
        ("3", small(8, PLAIN_BLOCKS, [*PLAIN_COUNTS, (3, 1, "1000")])),
        ("4", small(8, PLAIN_BLOCKS, [*PLAIN_COUNTS, (3, 1, "3")])),
        ("5", small(8, PLAIN_BLOCKS, [*PLAIN_COUNTS, (3, 2, "5")], p="1/10")),
    ],
)
def test_each_test_alone_decides_a_verdict(test, document):
    largest = {name: max(values, default=0) for name, values in reference(document).items()}
    edge = largest.pop(test)
    assert max(largest.values()) < 0.999 * edge
    document["claim"]["distance_at_most"] = mp.nstr(edge * (1 + mp.mpf("1e-30")), 40)
    assert objection(document) is None
    document["claim"]["distance_at_most"] = mp.nstr(edge * (1 - mp.mpf("1e-30")), 40)
    assert objection(document).startswith(f"test {test},")


def changed(document, path, value):
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    place = document
    for key in parents:
        place = place[key]
    place[last] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("version", "2", None),
        ("claim.distance_at_most", "0.2563", "test 3"),
        ("claim.distance_at_most", "0", "test 2"),
        ("target.eps", "2564/10000", None),
        ("target.eps", "2563/10000", "eps"),
        ("target.eps", "2*ln(1137/1000)", None),
        ("target.eps", "2*ln(1136/1000)", "eps"),
        ("target.dimension", 2, "eps"),
        ("target.q", "4978/1000000", None),
        ("target.q", "4977/1000000", "target's q"),
    ],
)
def test_the_example_and_its_target(path, value, reason):
    found = objection(changed(example(), path, value))
    assert found is None if reason is None else reason in found


def test_the_failure_probability_counts_every_coordinate():
    document = example()
    document["target"] |= {"dimension": 3, "eps": "1", "q": "1486/100000"}
    assert objection(document) is None
    assert "target's q" in objection(changed(document, "target.q", "1485/100000"))


POINT = "plan.tables.1.points.2"


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("plan.blocks.3.slope", "0.1", "slope of the block from 4"),
        ("plan.counts.2.slope", "0", "slope of the count from 3"),
        (f"{POINT}.x", "5.5", "table 1, point 2: a divisor"),  # w_0 = r
        (f"{POINT}.v", 50, "above 0"),  # past the degree of Φ alone
        (f"{POINT}.v", str(10**120), "table 1, point 2"),
        (f"{POINT}.period", str(10**120 - 1), "table 1, point 2"),
        (f"{POINT}.nodes", 1, "above 0"),
        (f"{POINT}.x", "1e6", "table 1, point 2"),
        (f"{POINT}.y", "1e-9999", "table 1, point 2"),
        ("claim.p", f"1/{10**1009}", "test 1"),
        ("claim.lam", "100", "table"),
        ("target.n", str(10**30), "test 1"),
    ],
)
def test_bad_plans_and_extreme_numbers_are_rejected(path, value, reason):
    assert reason in objection(changed(small(10, MIXED_BLOCKS, MIXED_COUNTS), path, value))


def test_numbers_at_the_limits_end_in_a_verdict():
    rng = random.Random(3)
    for _ in range(25):
        t, k = rng.choice([7, 10**20 - 1, 10**100 - 1]), rng.choice([1, 10**9])
        lam = rng.choice([f"1/{10**1009}", f"700/{t}", str(min(100, Fraction(10**6, t)))])
        point = {name: rng.choice(["1e-9999", "1", "1e6"]) for name in "xy"}
        point |= {
            "v": rng.choice([0, k * t // 2, 10**120]),
            "period": rng.choice([5, 10**120 - 1]),
            "nodes": 3,
        }
        document = small(10**30, PLAIN_BLOCKS, PLAIN_COUNTS, f"1/{10**1009}", lam, 10**100)
        document["claim"]["t"] = t
        document["plan"]["tables"] = [{"k": k, "j": min(k, 64), "points": [point]}]
        assert objection(document) is not None


# The file


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        ("format", "other", "format"),
        ("version", 1, "recheck.py"),
        ("version", 3, "newer"),
        ("extra", 1, "just the keys"),
        ("target", None, "target"),
        ("claim.m", True, "m must"),
        ("claim.m", 2.0, "m must"),
        ("claim.m", "٣", "m must"),
        ("claim.t", 5, "t must"),
        ("claim.t", 22, "odd"),
        ("claim.t", 2_000_001, "lam*t"),
        ("claim.lam", "ln(2)", "lam must"),
        ("claim.lam", "101", "lam must"),
        ("claim.lam", "0", "lam must"),
        ("claim.p", "1", "p must"),
        ("claim.p", "1/0", "p must"),
        ("claim.distance_at_most", "1e7", "distance_at_most"),
        ("claim.distance_at_most", "1\n", "distance_at_most"),
        ("target.n", 7, "low of blocks"),
        ("target.dimension", 0, "dimension"),
        ("target.eps", "ln(1)", "eps"),
        ("target.q", "1", "q must"),
        ("plan.tables", [], "no tables"),
        ("plan.tables", [table(1, 1, 4)] * 65, "tables must"),
        ("plan.tables", [table(1, 1, *range(200))] * 8, "sum of all nodes"),
        ("plan.tables.0.j", 2, "j must"),
        ("plan.tables.0.k", 2, "a table's k"),
        ("plan.tables.0.points", [], "points"),
        (f"{POINT}.v", 26, "rising"),
        (f"{POINT}.v", -1, "v must"),
        (f"{POINT}.v", [1], "nested"),
        (f"{POINT}.x", "0", "above 0"),
        (f"{POINT}.y", 1, "y must"),
        (f"{POINT}.period", 82, "odd"),
        (f"{POINT}.nodes", 42, "nodes"),
        (f"{POINT}.nodes", 0, "nodes"),
        ("plan.blocks", MIXED_BLOCKS, "each entry of blocks"),
        ("plan.blocks", [{"low": 1, "table": None, "slope": None}], "first low"),
        ("plan.blocks.2.low", 1, "rising"),
        ("plan.blocks.3.table", 2, "j of a block"),
        ("plan.blocks.3.table", 3, "table must"),
        ("plan.blocks.3.table", None, "both null"),
        ("plan.counts", [], "counts"),
        ("plan.counts.0.low", 2, "first low"),
        ("plan.counts.4.low", 11, "low of counts"),
        ("plan.counts.4.slope", "-1", "slope"),
    ],
)
def test_a_value_outside_its_form_or_limits_is_refused(path, value, named):
    with pytest.raises(Refused, match=re.escape(named)):
        parse(changed(small(10, MIXED_BLOCKS, MIXED_COUNTS), path, value))


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"[]",
        b"\xff",
        b"{\0}",
        b'{"a": 1, "a": 1}',
        b"[" * 400_000,
        b"9" * 400_000,
        b"{}" + b" " * 500_000,
    ],
    ids=lambda data: ascii(data[:8]),
)
def test_a_malformed_file_gets_one_line(data, tmp_path, capsys):
    (path := tmp_path / "bad.json").write_bytes(data)
    assert checker.main([str(path)]) == 2
    out, err = capsys.readouterr()
    assert (out, err[:7], err.count("\n")) == ("", "error: ", 1)


def test_a_copy_runs_alone(tmp_path):
    script, path = shutil.copy(checker.__file__, tmp_path), tmp_path / "bound.json"

    def run(argument):
        done = subprocess.run([sys.executable, "-I", "-S", script, argument], capture_output=True, text=True)
        return done.returncode, (done.stdout or done.stderr).split()[0]

    assert run(path) == run(tmp_path) == (2, "error:")
    path.write_text(json.dumps(example()), "utf-8-sig")
    assert run(path) == (0, "accepted:")
    path.write_text(json.dumps(changed(example(), "target.q", "1/1000")))
    assert run(path) == (1, "rejected:")
