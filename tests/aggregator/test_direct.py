"""Both bounds on the distance of many users, held against full tables and the theorem level by level."""

import json
import math
import random
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement

import pytest
from flint import arb, arb_poly

import llrcheck as lc
from llrcheck import recheck_direct
from llrcheck.aggregator.direct import distance, plan
from llrcheck.aggregator.direct.lower import least_length
from llrcheck.aggregator.direct.plan import Constants, Entry, Plan, Table
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.aggregator.targets import read_target
from llrcheck.exact.balls import ball, ends, precision
from llrcheck.protocols import analyze_sum, run_aggregator, run_sum

# n, m, t, λ, p and the true distance, computed apart from llrcheck
KNOWN = [
    (3, 2, 13, "217/200", "67/10000", "0.986106449134347871577881163519"),
    (6, 2, 37, "7/15", "1/300", "0.960903637483841258052265901313"),
    (10, 2, 59, "9/26", "1/500", "0.985720405882381614658308440478"),
    (20, 2, 115, "5/22", "1/1000", "0.994170785439499608888434983988"),
    (10, 2, 109, "27/100", "1/50000", "0.982389365138788859325534364361"),
    (3, 3, 29, "21/40", "1/200", "0.985248005427582066268848644452"),
    (6, 3, 53, "17/50", "1/400", "0.980579452882585385265864457511"),
    (5, 4, 41, "2/5", "1/100", "0.830191632538193389923871657665"),
    (6, 5, 57, "1/3", "1/480", "1.15255517908589437225003253907"),
    (4, 7, 45, "2/5", "1/350", "1.25410360794027675897161063444"),
    (5, 3, 7, "1/10", "1/2", "5.85071693272657242824449017183"),
]
# n, m, ε, q, and a t that was certified apart from llrcheck, for exactly n users
TARGETS = [
    (100, 2, "1", "1/100", 763),
    (1000, 1001, "1/2", "1/100", 38_583),
    (10**6, 2, "1", "1e-6", 23_749_389),
    (10**6, 2**32, "1/10", "1e-6", 488_350_509),
    (10**9, 2**64, "1/10", "1e-9", 757_129_049_759),
]


def analyzed(n, m, t, lam, p, **options):
    return lc.analyze_aggregator(n, m, t=t, lam=lam, p=p, direct=True, **options)


def hybrid_bound(n, m, t, lam, p):
    return lc.analyze_aggregator(n, m, t=t, lam=lam, p=p).eps.upper


@cache
def tuned(n, m, eps, q, **options):
    return lc.tune(n, m, eps=eps, q=q, direct=True, **options)


def literal_distance(n, m, t, lam, p):
    """Over every two inputs with equal sums and every outcome, from the definitions."""
    with precision(600):
        r, h, p = (-ball(Fraction(lam))).exp(), (t + 1) // 2, ball(Fraction(p))

        def message(x):
            inward = ((min(z // m, t - z // m), z % m) for z in range(m * (t + 1)))
            return arb_poly([(1 - p) * r ** (h - 1 - u) * (a == x) + p * r**u / m for u, a in inward])

        messages, by_sum = [message(x) for x in range(m)], defaultdict(list)
        for inputs in combinations_with_replacement(range(m), n):
            by_sum[sum(inputs) % m].append(math.prod(messages[x] for x in inputs).coeffs())
        ratios = (
            max(column, key=arb.mid) / min(column, key=arb.mid)
            for group in by_sum.values()
            for column in zip(*group, strict=True)
        )
        return ends(max(ratios, key=arb.mid).log())


def random_case(seed):
    """Mostly short t and tiny n, with λh on both sides of where the bound starts to tell."""
    draw = random.Random(seed)
    m = draw.choice([2, 2, 3, 4])
    n, t = draw.randint(2, {2: 16, 3: 6, 4: 4}[m]), draw.choice([1, 3, 7, 9, 11, 15, 25, 41, 61])
    return (
        n,
        m,
        t,
        Fraction(draw.randint(2, 40), t + 1),
        draw.choice(["1/2", "9/10", "1/10", "1/100", "1/5000"]),
    )


@pytest.mark.parametrize("case", KNOWN)
def test_known_distances(case):
    found = analyzed(*case[:5]).distance
    assert found.lower <= Fraction(case[5]) + Fraction(1, 10**29)
    assert Fraction(case[5]) <= found.upper


@pytest.mark.parametrize("seed", range(70))
def test_both_ends_hold(seed):
    n, *rest = case = random_case(seed)
    (low, high), result = literal_distance(*case), analyzed(*case, exhaustive=True)
    assert max(result.distance.lower, result.llr.lower) <= high
    assert low <= result.distance.upper <= hybrid_bound(*case)
    if found := distance.planned(read_parameters(*rest), n, every_count=True):
        assert all(
            literal_distance(count, *rest)[0] <= found.at_most for count in {2, n // 2 + 1, n - 1, n} - {1}
        )
    target = read_target(n, 1, Fraction(float(high)) * Fraction(1001, 1000), "1/2")
    assert least_length(rest[0], Fraction(rest[3]), target) <= rest[1]


@pytest.mark.parametrize(
    ("forgotten", "case"),
    [("peeled", (4, 3, 7, "1/10", "1/10")), ("odds", (14, 2, 81, "1/3", "1/500"))],
)
def test_a_weakened_bound_fails(forgotten, case, monkeypatch):
    whole, nought = Constants.of, {"ends": arb(0), forgotten: arb(0)}
    monkeypatch.setattr(Constants, "of", lambda parameters: whole(parameters)._replace(**nought))
    assert distance.planned(read_parameters(*case[1:]), case[0]).at_most < literal_distance(*case)[0]


@pytest.mark.parametrize("seed", range(60))
def test_blocks_and_ranges_bound_every_level_of_every_count(seed):
    """The pairs are made up, so that each term in turn is the largest."""
    draw = random.Random(seed)
    n, m = draw.randint(3, 24), draw.choice([2, 3, 50])
    parameters = read_parameters(m, draw.choice([15, 201]), "1/2", draw.choice(["1/2", "1/50"]))
    ratios = {}

    def entry(low, j):
        if not low or draw.random() < 0.1:
            return Entry(low)
        table = Table(low, min(j, low), ((len(ratios),),))
        ratios[table] = [plan.Ratios(arb(0), arb(draw.choice([0, 0.01, 1, 300]) * draw.random()))]
        return Entry(low, table, Fraction(draw.randint(1, 30), 10))

    lows = [sorted({first, *draw.sample(range(first, n + first), draw.randint(0, 3))}) for first in (0, 1)]
    made = Plan(
        n, tuple(entry(low, 1) for low in lows[0]), tuple(entry(low, draw.randint(1, 3)) for low in lows[1])
    )
    with precision(100):
        total = float(plan.bound(parameters, made, ratios.get))
        steepest, odds, peeled, ends_cost = map(float, Constants.of(parameters))

    def pair(entries, k):
        own = [one for one in entries if one.low <= k][-1]
        if not own.table:
            return steepest, 0, 1
        c = float(own.slope) / parameters.half
        return c, max(0, steepest - c) * float(ratios[own.table][0].weight), own.table.j

    for count in range(1, n + 1):
        (c, excess, charged), carries = pair(made.counts, count), count * (m - 1) // m
        costs = [carries * c]
        for j in range(1, count + 1):
            own, above = (-(-k * (m - 1) // m) for k in (count - j, count - j + 1))
            cost = own * pair(made.blocks, count - j)[0] + j * peeled
            if j == 1:
                cost += m * carries / count * ends_cost
            else:
                cost += j * above / (count - j + 1) * (pair(made.blocks, count - j + 1)[1] * odds + ends_cost)
            costs.append(cost + (j == charged) * m * carries * excess * odds**j / math.comb(count, j))
        assert max(costs) <= total * (1 + 1e-12)


@pytest.mark.parametrize(
    ("case", "value"),
    [((5, 3, 9, 1, 0), math.inf), ((5, 3, 9, 1, 1), 0), ((2, 3, 9, 1, "1/10"), None)],
)
def test_where_the_theorem_is_not_needed(case, value):
    result = analyzed(*case)
    assert result.distance == (result.two_user_llr if value is None else value)
    assert analyzed(*case, corrupt=case[0] - 1).distance == 0


@pytest.mark.parametrize(
    "case",
    [
        (10**30, 10**100, 10**93 - 1, "1e-90", "1e-300"),
        (10**9, 2, 10**9 + 1, 1, "1/2"),
        (50, 2, 7, 100, "1e-300"),
        (10**6, 5, 10**6 + 1, "1e-30", "0.999999"),
        (1000, 3, 2001, "ln(3/2)", "1e-9"),
    ],
)
def test_extreme_parameters_get_an_enclosure(case):
    result = analyzed(*case)
    assert 0 <= result.distance.lower <= result.distance.upper <= hybrid_bound(*case)


def test_the_distance_is_not_monotone_and_each_count_has_its_own():
    ten, eleven = (literal_distance(n, 2, 59, "1/3", "1/500")[0] for n in (10, 11))
    assert ten > eleven
    result = analyzed(13, 2, 59, "1/3", "1/500", corrupt=3, dimension=4, shuffler_eps="1/8")
    assert result.distance == analyzed(10, 2, 59, "1/3", "1/500").distance
    assert abs(result.eps.upper - 4 * result.distance.upper - Fraction(1, 8)) < Fraction(1, 10**25)


@pytest.mark.parametrize(("n", "m", "eps", "q", "known"), TARGETS)
def test_the_targets(n, m, eps, q, known):
    result = tuned(n, m, eps, q)
    t, lam, p = (getattr(result.parameters, name) for name in ("t", "lam", "p"))
    assert result.t_at_least <= t <= known * Fraction(102, 100)
    assert n < 10**6 or t <= result.t_at_least * Fraction(102, 100)
    assert (result.eps <= Fraction(eps), result.failure <= Fraction(q)) == (True, True)
    assert all(analyzed(n, m, t, lam, p, corrupt=corrupt).eps <= Fraction(eps) for corrupt in (0, 1, n // 3))
    assert recheck_direct.objection(recheck_direct.parse(lc.certificate_json(result).encode())) is None


def test_a_small_tuning_holds_for_every_count():
    found = tuned(12, 2, "3/2", "1/10", dimension=2)
    t, lam, p = found.parameters.t, found.parameters.lam.rational, found.parameters.p
    assert t < found.hybrid_t
    for count in range(2, 13):
        assert (
            2 * literal_distance(count, 2, t, Fraction(str(lam)), p)[1] <= found.eps.upper <= Fraction(3, 2)
        )


def test_a_certificate_with_a_stronger_claim_is_rejected():
    text = lc.certificate_json(tuned(10**6, 2**32, "1/10", "1e-6"))
    claim = json.loads(text)["claim"]
    stronger = {
        ("claim", "t"): [claim["t"] * 98 // 100 | 1],
        ("claim", "lam"): ["1/20000000", "1/10000"],
        ("claim", "p"): ["1/10000000000000", "1/999000000000"],
        ("claim", "m"): [10**100],
        ("claim", "distance_at_most"): ["0.099", "0"],
        ("target", "n"): [1_010_000, 10**7],
        ("target", "dimension"): [2],
        ("target", "eps"): ["99/1000"],
        ("target", "q"): ["99/100000000"],
    }
    for (part, key), values in stronger.items():
        for value in values:
            changed = json.loads(text)
            changed[part][key] = value
            assert recheck_direct.objection(recheck_direct.parse(json.dumps(changed).encode())), (key, value)


def test_the_commands(cli, tmp_path):
    options = "-n 1000000 -m 2 --eps 1 -q 1e-6"
    plain, direct = (json.loads(cli(f"tune {options} {flag} --json").out) for flag in ("", "--direct"))
    assert direct.keys() - plain.keys() == {"t_at_least", "hybrid_t"}
    assert direct["hybrid_t"] == plain["parameters"]["t"]
    for command in ("tune", "analyze aggregator"):
        assert "--direct can" in cli(f"{command} {options}").out
        assert "--direct can" not in cli(f"{command} {options} --direct").out
    assert "distance" not in json.loads(cli(f"analyze aggregator {options} --json").out)
    for users, version in ((10**6, 2), (2, 1)):
        cli(f"tune -n {users} -m 2 --eps 1 -q 1e-6 --direct --certificate", tmp_path / "c.json")
        assert json.loads((tmp_path / "c.json").read_text())["version"] == version
        assert json.loads(cli("recheck --json", tmp_path / "c.json").out)["verdict"] == "accepted"
        (tmp_path / "c.json").write_text((tmp_path / "c.json").read_text()[:-9])
        assert cli("recheck", tmp_path / "c.json").refused("truncated")


def test_the_protocols_take_the_flag():
    target = {"eps": "1/2", "q": "1/100"}
    hybrid, direct = (
        [
            run_aggregator([1, 0] * 100, 7, **target, dropouts=3, seed=1, direct=flag).shuffler,
            run_sum([0.5] * 400, **target, intermediary="shuffler", seed=1, direct=flag).shuffler,
            analyze_sum(400, **target, intermediary="shuffler", direct=flag).shuffler,
        ]
        for flag in (False, True)
    )
    for long, short, eps in zip(hybrid, direct, ("1/2", "1/20", "1/20"), strict=True):
        assert 2 * short.parameters.t < long.parameters.t
        assert Fraction(eps) * Fraction(99, 100) < short.eps.upper <= Fraction(eps)
    with pytest.raises(lc.InputError, match="add --intermediary shuffler"):
        analyze_sum(400, **target, direct=True)
