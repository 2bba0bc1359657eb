import ast
import copy
import decimal
import itertools
import json
import operator
import os
import random
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck import recheck
from llrcheck.cli import run
from oracle import Paper, real
from reference import TUNED, TWO_USERS

# Never edit these four: files of version 1 must stay accepted.
VERSION_1 = """{"format": "llrcheck-certificate", "version": 1,
 "claim": {"m": 11, "t": 471, "lam": "1359/25000", "p": "221/200000",
           "llr_at_most": "0.0555389839988440169900123845665462"},
 "target": {"n": 10, "dimension": 1, "eps": "1/2", "q": "1/100"},
 "hints": {"digits": 119, "ranges": [
  {"split": 139, "valley": 148}, {"split": 470, "valley": null}, {"split": 234, "valley": null},
  {"split": 462, "valley": null}, {"split": 139, "valley": 148}, {"split": 470, "valley": null},
  {"split": 234, "valley": null}, {"split": 462, "valley": null}, {"split": 234, "valley": null},
  {"split": 470, "valley": null}, {"split": 234, "valley": null}, {"split": 470, "valley": null},
  {"split": 234, "valley": null}, {"split": 470, "valley": null}, {"split": 234, "valley": null},
  {"split": 470, "valley": null}, {"split": 234, "valley": null}, {"split": 470, "valley": null},
  {"split": 234, "valley": null}, {"split": 470, "valley": null}, {"split": 234, "valley": null},
  {"split": 470, "valley": null}, {"split": 234, "valley": null}, {"split": 470, "valley": null}]}}"""
WITHOUT_TARGET = """{"format": "llrcheck-certificate", "version": 1,
 "claim": {"m": 2, "t": "20940007690571585", "lam": "1/100000000000000", "p": "1/1000000000000000",
           "llr_at_most": "1.001e-14"},
 "hints": {"digits": 132, "ranges": [
  {"split": "10470003845285791", "valley": null}, {"split": "20940007690571584", "valley": null},
  {"split": "10470003845285791", "valley": null}, {"split": "20890032678077832", "valley": null},
  {"split": "10470003845285791", "valley": null}, {"split": "20940007690571584", "valley": null},
  {"split": "10470003845285791", "valley": null}, {"split": "20890032678077832", "valley": null}]}}"""
WITH_LOGARITHMS = """{"format": "llrcheck-certificate", "version": 1,
 "claim": {"m": 2, "t": 11, "lam": "ln(2)", "p": "1/2", "llr_at_most": "0.6384"},
 "target": {"n": 3, "dimension": 2, "eps": "4*ln(2)", "q": "7/10"},
 "hints": {"digits": 66, "ranges": [
  {"split": 4, "valley": null}, {"split": 10, "valley": null}, {"split": 4, "valley": null},
  {"split": 10, "valley": null}, {"split": 4, "valley": null}, {"split": 10, "valley": null},
  {"split": 4, "valley": null}, {"split": 10, "valley": null}]}}"""
WITH_A_TIE = """{"format": "llrcheck-certificate", "version": 1,
 "claim": {"m": 3, "t": 1, "lam": "1", "p": "1", "llr_at_most": "0"},
 "target": {"n": 2, "dimension": 1, "eps": "1", "q": "2/3"}, "hints": {"digits": 60, "ranges": []}}"""
ROWS = [f"check -m {m} -t {t} --lam {lam} -p {p}" for m, t, lam, p, *_ in TWO_USERS]
SMALL = [(2, 1), (2, 3), (3, 3), (3, 5), (2, 9), (4, 7), (5, 13), (7, 5), (3, 21)]
RATIOS_AND_WEIGHTS = list(
    itertools.product(map(Fraction, ("1/7", "2/3", "19/20")), map(Fraction, ("1/50", "4/5")))
)


@cache
def written(command):
    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        assert run([*command.split(), "--certificate", str(path)]) in (0, 1)
        return path.read_text()


def edited(text=VERSION_1, **changes):
    document = json.loads(text)
    for name, value in changes.items():
        parts = (document.get(part, {}) for part in ("claim", "target", "hints"))
        next((part for part in parts if name in part), document)[name] = value
    return json.dumps(document)


def objection(text):
    try:
        return recheck.objection(recheck.parse(text.encode()))
    except recheck.Refused as error:
        return f"refused: {error}"


def alone(*arguments, **options):
    command = [sys.executable, "-I", "-S", recheck.__file__, *map(str, arguments)]
    return subprocess.run(command, **{"capture_output": True, **options}, text=True, timeout=60, check=False)


# What it accepts


@pytest.mark.parametrize(("command", "llr"), [(c, row[4]) for c, row in zip(ROWS, TWO_USERS, strict=True)])
def test_reference_rows_are_accepted_and_no_lower_bound_is(command, llr):
    text = written(command)
    assert objection(text) is None
    for loss in ("1e-40", "1e-20", "1e-3", "0.9"):
        with decimal.localcontext(prec=60):
            lower = f"{decimal.Decimal(llr) * (1 - decimal.Decimal(loss)):f}"
        assert "entry" in objection(edited(text, llr_at_most=lower))


@pytest.mark.parametrize("row", TUNED)
def test_tuned_targets_are_accepted(row):
    n, m, eps, q, *_ = row
    text = written(f"tune -n {n} -m {m} --eps {eps} -q {q}")
    assert objection(text) is None
    target = json.loads(text)["target"]
    assert (target["n"], Fraction(target["eps"]), Fraction(target["q"])) == (n, Fraction(eps), Fraction(q))


@pytest.mark.parametrize(
    "command",
    [
        "check -m 5 -t 9 --lam 1/2 -p 1",
        "check -m 1e100 --lam 1e-90 -p 1e-100",
        "check -m 4 -t 3 --lam 3*ln(3/2) -p 0.99",
        "check -m 3 -t 101 --lam 1000 -p 1/3",
        "tune -n 10 -m 7 --eps ln(3) -q 1/7 --dimension 1000",
    ],
)
def test_unusual_parameters_are_accepted(command):
    assert objection(written(command)) is None


@pytest.mark.parametrize("text", [VERSION_1, WITHOUT_TARGET, WITH_LOGARITHMS, WITH_A_TIE], ids=range(4))
def test_version_1_stays_accepted_whatever_the_threads_context(text):
    assert objection(text) is None
    with decimal.localcontext(prec=1, Emax=1, Emin=-1, traps=[decimal.Inexact, decimal.Rounded]):
        assert objection(text) is None


def test_the_spellings_that_the_specification_allows():
    assert objection("\ufeff" + VERSION_1.replace("\n", "\r\n")) is None
    assert (
        objection(edited(version="1", m="11", t="0471", p="0442/0400000", llr_at_most="05.554e-02")) is None
    )
    assert "not JSON" in objection(VERSION_1.replace("471", "0471"))


def test_the_specifications_example_is_accepted():
    page = Path(__file__).parents[1].joinpath("docs/reference/certificates.md").read_text("utf-8")
    assert objection(page.partition("```json\n")[2].partition("```")[0]) is None


# It never accepts a false claim


def change_a_parameter(claim, rng):
    name = rng.choice(["m", "t", "lam", "p", "llr_at_most"])
    scale = 1 + Fraction(rng.choice([-1, 1]), 2 * 10 ** rng.randrange(32))
    if name in ("m", "t"):
        claim[name] += rng.choice([-2, -1, 1, 2, 10])
    elif name == "llr_at_most":
        claim[name] = f"{int(Fraction(claim[name]) * scale * 10**60)}e-60"
    else:
        claim[name] = f"{scale}*{claim[name]}" if "ln" in claim[name] else str(Fraction(claim[name]) * scale)


def damage_hints(hints, t, rng):
    ranges = hints["ranges"]
    entry = rng.choice(ranges)
    match rng.randrange(6):
        case 0:
            del ranges[rng.randrange(len(ranges)) :]
        case 1:
            rng.shuffle(ranges)
        case 2:
            entry["split"] = rng.choice([entry["split"] - 1, entry["split"] + 1, rng.randrange(t + 2)])
        case 3:
            entry["valley"] = rng.choice([None, entry["split"], rng.randrange(t + 2)])
        case 4:
            hints["ranges"] = [{**each, "valley": None} for each in ranges]
        case 5:
            hints["digits"] = rng.randrange(30, 45)


@pytest.mark.parametrize("command", ROWS)
def test_a_changed_certificate_is_accepted_only_if_its_claim_is_true(command):
    rng, original, truths = random.Random(command), json.loads(written(command)), []
    for _ in range(40):
        document = copy.deepcopy(original)
        claim = document["claim"]
        change_a_parameter(claim, rng)
        if rng.random() < 0.5:
            damage_hints(document["hints"], original["claim"]["t"], rng)
        try:
            result = lc.check(
                claim["m"], claim["t"], lam=claim["lam"], p=claim["p"], bound=claim["llr_at_most"]
            )
            truths.append(result.verdict == "certified")
        except lc.InputError:
            truths.append(False)
        assert truths[-1] or objection(json.dumps(document)) is not None, document
    assert set(truths) == {True, False}


def test_hints_that_are_dropped_added_or_moved_are_rejected():
    ranges = json.loads(VERSION_1)["hints"]["ranges"]
    for wrong in [], ranges[:8], ranges[:16], ranges[:-1], ranges + ranges[:1], ranges[::-1]:
        assert "ranges" in objection(edited(ranges=wrong))
    for index, key in itertools.product(range(len(ranges)), ("split", "valley")):
        for value in 0, 472, "9" * 1010:
            wrong = [*ranges[:index], {**ranges[index], key: value}, *ranges[index + 1 :]]
            assert f"entry {index + 1} " in objection(edited(ranges=wrong))
    assert "empty" in objection(edited(p="1", q="99/100"))


def passing_hints(protocol, curve, low, high):
    """Tries every hint that a forger could give, in range or just outside."""
    places = range(max(low - 1, 0), high + 2)
    for hints in itertools.product(places, [None, *places]):
        try:
            protocol.show_positive(curve, low, high, *hints)
        except recheck.Rejected:
            continue
        yield hints


def protocol_of(m, t, r, p):
    return recheck.Protocol(m, t, recheck.Precision(60).enclose(1 / r).apply(decimal.Context.ln), p)


def test_some_hints_pass_exactly_when_a_curve_is_positive():
    rng, protocol, interior = random.Random(1), protocol_of(2, 1, Fraction(5, 6), 1), 0
    s, enclose = Fraction(36, 25), protocol.s.precision.enclose
    for _ in range(400):
        # The bend and the slope each have a zero near the range, so that it holds hills and valleys.
        low, high = rng.randrange(2), rng.randrange(1, 9)
        turn, size = Fraction(rng.randrange(-200, 1400), 101), rng.choice([-1, 1])
        C, E = -size * (turn + 2 * s / (s - 1)), Fraction(size)
        v = rng.randrange(low, high + 1)
        B = -(C * (s - 1) + E * s + E * (s - 1) * (v + Fraction(rng.randrange(1, 97), 97))) * s**v
        values = [B * v + (C + E * v) * s**v for v in range(low, high + 1)]
        interior += min(values) < min(values[0], values[-1])
        for margin in Fraction(1, 10**30), 0, Fraction(-1, 10**30):
            curve = recheck.Curve(*map(enclose, (margin - min(values), B, C, E)))
            assert any(passing_hints(protocol, curve, low, high)) == (margin > 0)
    assert interior > 40


@pytest.mark.parametrize(("m", "t"), SMALL)
def test_some_hints_pass_exactly_when_the_bound_is_above_the_papers_distance(m, t):
    for r, p in RATIOS_AND_WEIGHTS:
        protocol, worst = protocol_of(m, t, r, p), Paper(m, t, r, p).worst_ratio()
        for margin in Fraction(1, 10**25), 0, Fraction(-1, 10**25):
            ratio = Fraction(int(worst.numerator), int(worst.denominator)) * (1 + margin)
            curves = protocol.curves(protocol.s.precision.enclose(ratio))
            passes = all(any(passing_hints(protocol, f, piece.low, piece.high)) for f, piece in curves)
            assert passes == (margin > 0)


@pytest.mark.parametrize(("m", "t"), [size for size in SMALL if size[0] < 7])
def test_curves_give_the_papers_masses(m, t):
    r, p = Fraction(2, 3), Fraction(2, 7)
    protocol, paper = protocol_of(m, t, r, p), Paper(m, t, r, p)
    scale = (1 - r**2) * (2 * sum(r**u for u in range((t + 1) // 2))) ** 2
    for inputs in itertools.combinations_with_replacement(range(m), 2):
        masses = paper.G(inputs)
        assert masses == paper.G([m - 1 - x for x in inputs])[::-1]
        for piece, a in itertools.product(protocol.pieces(), range(m)):
            f = protocol.M(piece, a, sum(x > a for x in inputs), sum(inputs) % m == a)
            for v in range(piece.low, piece.high + 1):
                value, mass = f.A + f.B * v + (f.C + f.E * v) * protocol.s**v, masses[a + v * m]
                expected = scale * Fraction(int(mass.numerator), int(mass.denominator)) / r**v
                assert expected - Fraction(1, 10**40) < value.lower <= expected <= value.upper


@pytest.mark.parametrize("m", range(2, 10))
def test_cases_span_every_comparison_of_inputs(m):
    cases = protocol_of(m, 1, Fraction(1, 2), 1).cases()
    pairs, needed = list(itertools.product(range(m), repeat=2)), set()
    for one, other, a in itertools.product(pairs, pairs, range(m)):
        k, other_k = sum(x > a for x in one), sum(x > a for x in other)
        if k < other_k and (sum(one) - sum(other)) % m == 0:
            needed.add((a, k, other_k, sum(one) % m == a))
    assert set(cases) <= needed
    for a, _, _, on in needed - set(cases):
        ends = [case[0] for case in cases if case[1:] == (0, 2, on)]
        assert min(ends) <= a <= max(ends)


@given(st.integers(2, 12), st.integers(1, 4), st.sampled_from([-1, 1]))
def test_a_target_is_met_only_on_the_right_side_of_each_threshold(n, d, side):
    claim = json.loads(VERSION_1)["claim"]
    failure = 1 - (1 - (1 - (1 - Fraction(claim["p"])) ** n) * (1 - Fraction(1, claim["m"]))) ** d
    loss, nudge = d * (n - 1) * Fraction(claim["llr_at_most"]), 1 + Fraction(side, 10**80)
    ratio = Fraction(int(mpmath.exp(real(loss * nudge) / 3) * 10**100), 10**100)
    for eps, q, word in (
        (loss * nudge, "1/2", "eps"),
        (f"3*ln({ratio})", "1/2", "eps"),
        (9, failure * nudge, "q"),
    ):
        reason = objection(edited(n=n, dimension=d, eps=str(eps), q=str(q)))
        assert reason is None if side > 0 else reason.endswith(f"target's {word}")


@pytest.mark.parametrize("d", [1, 2, 900])
def test_the_target_is_tested_exactly_when_p_is_1(d):
    tie, guessing = 1 - Fraction(1, 11**d), edited(p="1", ranges=[], llr_at_most="0", digits=30)
    assert objection(edited(guessing, dimension=d, q=str(tie))) is None
    assert "target's q" in objection(edited(guessing, dimension=d, q=str(1 - Fraction(1, 11**d - 1))))
    assert "target's q" in objection(edited(guessing, m=2, dimension=10**12, q=f"{'9' * 1009}8/{'9' * 1010}"))


spans = st.lists(st.fractions(-20, 20, max_denominator=999), min_size=2, max_size=2).map(sorted)


@given(spans, spans, st.integers(1, 5), st.integers(0, 9))
def test_intervals_hold_the_true_value(first, second, digits, exponent):
    at = recheck.Precision(digits)
    x, y = (recheck.Interval(at.enclose(a).lower, at.enclose(b).upper, at) for a, b in (first, second))
    for a, b in itertools.product(*([Fraction(z.lower), Fraction(z.upper)] for z in (x, y))):
        results = [(f(x, y), f(a, b)) for f in (operator.add, operator.sub, operator.mul)]
        for result, value in [*results, (x**exponent, a**exponent), (x, first[0]), (x, first[1])]:
            assert result.lower <= value <= result.upper
        for name in ("exp", "ln") if x.lower > 0 else ("exp",):
            result, value = x.apply(getattr(decimal.Context, name)), getattr(mpmath, name)(real(a))
            assert mpmath.mpf(str(result.lower)) <= value <= mpmath.mpf(str(result.upper))


def test_overflow_rejects_and_underflow_stays_enclosed():
    text = edited(t=10**100 - 1, lam=f"1/{10**90}", digits=30)
    assert "digits is too small" in objection(text)
    tiny = recheck.Precision(30).enclose(Fraction(1, 2)) ** 10**30
    assert tiny.lower == 0 < tiny.upper


# Files and exit codes

BAD_VALUES = {
    "format": ["other", None],
    "version": [0, True, 1.0, None],
    "m": [1, -3, 11.0, True, None, "1_1", " 11", "11\n", "١١", [11], 10**100 + 1, "1" * 5000],
    "t": [0, 470, 10**100 + 1],
    "lam": ["0", "1/0", "0.05", 1, "ln(1)", "ln(1/2)", "0*ln(2)", "ln(2)*3", "-1", "", str(10**16)],
    "p": ["0", "3/2", "1/00", "1e-3", 1, "1/2/3"],
    "llr_at_most": ["-1", "inf", "NaN", "1e9999", "1e-99999", "1000000.1", "1E0", ".5", "1/2", 1, "0" * 301],
    "n": [1, 10**30 + 1],
    "dimension": [0, 10**12 + 1],
    "eps": ["0", "ln(1)", None],
    "q": ["0", "1", 0.5],
    "digits": [29, 1501, 10**18],
    "ranges": [None, {}, [1], [{"split": 1}], [{"split": 1, "valley": None, "more": 1}]],
    "claim": [None, [], {}],
    "target": [None, {}],
    "hints": ["", {}],
}


@pytest.mark.parametrize("name", BAD_VALUES)
def test_a_value_outside_its_form_is_refused_by_name(cli, save, name):
    for value in BAD_VALUES[name]:
        result = cli("recheck", save(edited(**{name: value})))
        assert result.refused(" must be "), value
        assert name in result.err.partition("': ")[2], value


BAD_FILES = {
    "empty": (b"", "not JSON"),
    "list": (b"[]", "JSON object"),
    "newer": (edited(version=3, more=[1.5]), "newer llrcheck"),
    "oversized": (VERSION_1 + " " * 50_000, "50000 bytes"),
    "nested": ("[" * 50_000, "nested"),
    "nested behind strings": ('["]\\"]",' * 5000, "nested"),
    "open string": ('"' + '\\"' * 24_000, "truncated"),
    "long number": (VERSION_1.replace("471", "4" * 9000), "t must be"),
    "signed zero": (VERSION_1.replace("null", "-0"), "valley must be"),
    "NaN": (VERSION_1.replace("null", "NaN"), "valley must be"),
    "repeated key": (VERSION_1.replace('"m":', '"m": 2, "m":'), "repeated"),
    "other key": (edited(**{"\x1b[2J": 1}), "just the keys"),
    "UTF-16": (VERSION_1.encode("utf-16-le"), "UTF-8"),
    "not text": (b"\xff\xfe{", "UTF-8"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_is_refused_in_one_line(cli, save, name):
    content, cause = BAD_FILES[name]
    assert cli("recheck", save(content)).refused(cause)


def test_every_truncation_is_refused():
    assert all(objection(VERSION_1[:end]).startswith("refused") for end in range(len(VERSION_1)))


def test_only_a_regular_file_is_read(cli, tmp_path):
    assert cli("recheck", tmp_path / "absent.json").refused("absent.json")
    assert cli("recheck", tmp_path).refused("regular file")
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        assert alone(tmp_path / "pipe").returncode == 2


@pytest.mark.parametrize(
    ("bound", "code", "verdict"), [("0.05554", 0, "accepted"), ("0.05553", 1, "rejected")]
)
def test_both_commands_print_the_claim_that_was_checked(cli, save, bound, code, verdict):
    path = save(edited(llr_at_most=bound))
    result, script, report = cli("recheck", path), alone(path), cli("recheck --json", path)
    assert (result.code, script.returncode, report.code) == (code, code, code)
    assert result.out == script.stdout
    assert result.out.startswith(verdict)
    assert ("may still be true" in result.out) == (verdict == "rejected")
    assert all(words in result.out for words in (f"at most {bound}", "m = 11, t = 471", "n = 10"))
    assert report.json["verdict"] == verdict
    assert report.json["claim"] == json.loads(path.read_text())["claim"]


def test_the_script_exits_with_0_for_nothing_else(save):
    path = save(VERSION_1)
    for arguments in (
        [],
        ["--help"],
        ["-h"],
        ["--version"],
        [path, path],
        [path, "--help"],
        [path.parent / "no"],
    ):
        result = alone(*arguments)
        assert (result.returncode, result.stdout) == (2, "")
        assert "Traceback" not in result.stderr


def test_a_crash_is_neither_0_nor_1(cli, save, monkeypatch):
    monkeypatch.setattr(recheck, "establish", lambda certificate: 1 / 0)
    path = save(VERSION_1)
    assert cli("recheck", path).code == recheck.main([str(path)]) == 4


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(recheck.__file__).read_text(encoding="utf-8"))))
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert "decimal" in names
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names
