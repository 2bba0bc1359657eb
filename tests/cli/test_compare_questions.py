import json
import os
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import pytest

import llrcheck as lc
from llrcheck.report.plots.privacy_curves import profile_chart, tradeoff_chart

TABLE = "outcome,first,second\n0,0.5,0.9\n1,0.5,0.1\n"
MATRIX = "input,a,b\nx,0.5,0.5\ny,0.6,0.4\nz,0.9,0.1\n"


@pytest.fixture
def compare(cli, tmp_path):
    def run(options, content=TABLE):
        (tmp_path / "table.csv").write_text(content)
        return cli(f"compare {options}", tmp_path / "table.csv")

    return run


@pytest.mark.parametrize(
    ("options", "key", "value"),
    [
        ("--eps ln(2) --direction forward", "delta", "0.3"),
        ("--eps ln(2) --direction backward", "delta", "0"),
        ("--delta 0.1 --direction backward", "eps", "0.470003629"),  # ln(1.6)
        ("--renyi 2", "renyi", "1.021651248"),  # ln(25/9)
        ("--renyi inf --direction backward", "renyi", "0.587786665"),  # ln(1.8)
        ("--tradeoff 0.1", "tradeoff", "0.5"),
        ("--tradeoff 0.1 --direction backward", "tradeoff", "0.82"),
        ("--at-least 1", "second_at_least", "0.1"),
    ],
)
def test_each_question(compare, options, key, value):
    found = json.loads(compare(f"{options} --json").out)[key]
    assert all(abs(Fraction(end) - Fraction(value)) < 1e-9 for end in found.values())


def test_zcdp_with_and_without_a_delta(compare):
    table = "outcome,first,second\n0,0.495,0.9\n1,0.495,0.1\n2,0.01,0\n"
    assert json.loads(compare("--zcdp --json", table).out)["rho"]["lower"] == "inf"
    found, plain = (
        json.loads(compare("--zcdp-delta 0.01 --json", table).out),
        lc.compare([0.5, 0.5], [0.9, 0.1]),
    )
    assert Fraction(found["rho"]["lower"]) <= plain.zcdp().upper
    assert Fraction(found["rho"]["upper"]) >= plain.zcdp().lower


def test_a_mechanism_has_the_trade_off_of_its_worst_inputs(compare):
    found = json.loads(compare("--matrix rows --tradeoff 0.1 --json", MATRIX).out)["tradeoff"]
    assert Fraction(found["lower"]) <= Fraction(1, 2) <= Fraction(found["upper"])


@pytest.mark.parametrize(
    "options",
    [
        "--renyi 0.5",
        "--tradeoff 2",
        "--at-least 1.5",
        "--zcdp-delta x",
        "--matrix columns --direction forward",
        "--plot a.svg --plot-profile a.svg",
        "--plot-tradeoff a.txt",
    ],
)
def test_bad_questions(compare, options):
    result = compare(options)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)


def test_both_curves_are_written(compare, tmp_path):
    assert compare(f"--times 3 --plot-profile {tmp_path}/a.svg --plot-tradeoff {tmp_path}/b.svg").code == 0
    assert "The privacy profile of 3 runs" in (tmp_path / "a.svg").read_text()
    assert "The trade-off curve of 3 runs" in (tmp_path / "b.svg").read_text()


@pytest.mark.parametrize("second", [[0.9, 0.1], [1, 0], [0.5, 0.5], [0, 0, 1]])
def test_no_line_of_a_curve_flatters(second):
    mechanism = lc.Mechanism({0: [0.5, 0.5], 1: second}, times=2, digits=2)
    pair = lc.compare([0.5, 0.5], second).compose(2)
    for (left, height), (right, _) in pairwise(profile_chart(mechanism, None, "").series[1].points):
        assert pair.delta((left + right) / 2).lower <= height + 1e-12
    for (left, _), (right, height) in pairwise(tradeoff_chart(mechanism, None, "").series[1].points):
        assert pair.tradeoff((left + right) / 2).upper >= height - 1e-12


def test_long_work_says_what_it_is_doing_on_a_terminal(tmp_path):
    screen, terminal = pytest.importorskip("pty").openpty()
    (tmp_path / "noise.csv").write_text("".join(f"{k},{1 + k * (60 - k)}\n" for k in range(61)))
    command = [
        sys.executable,
        "-m",
        "llrcheck",
        "compare",
        tmp_path / "noise.csv",
        "--normalize",
        "--shift=1",
    ]
    options = {"stdout": subprocess.PIPE, "env": os.environ | {"TERM": "xterm"}, "check": True}
    subprocess.run([*command, "--times=40"], stderr=terminal, **options)
    shown = os.read(screen, 4096)
    os.close(terminal), os.close(screen)
    assert b"lattice 1" in shown
    assert shown.endswith(b"\r\x1b[K")
    assert subprocess.run([*command, "--times=40"], stderr=subprocess.PIPE, **options).stderr == b""
