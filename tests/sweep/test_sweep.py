import contextlib
import csv
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction

import pytest

from llrcheck import check
from llrcheck.sweep.grid import read_grid
from llrcheck.sweep.runner import sweep

SWEEP = "sweep -m 2:4 -t 9,40,41 --lam 1/2,ln(2) -p 0,1/10 --out"
LONG = "sweep -m 2:13 -t 101:299 --lam 1/4 -p 1/20 --out"

# Written by the first release, and cut after one row. Never change it.
STORED = (
    "sweep,point,m,t,lam,p,verdict,llr_lower,llr_upper,bound,inputs,against,outcome,hypotheses_met,error\n"
    "v1-2441029c0599,1,3,5,ln(2),1/10,refuted,4.09538,4.09539,4*ln(2),0 0,1 2,0,false,\n"
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "sweep.csv"


@pytest.fixture
def whole(cli, tmp_path):
    assert cli(SWEEP, tmp_path / "whole.csv", "--jobs", 1).code == 0
    return (tmp_path / "whole.csv").read_bytes()


def rows(content):
    return list(csv.DictReader(content.decode().splitlines()))


def test_rows_say_what_check_says(whole):
    assert len({(row["m"], row["t"], row["lam"], row["p"]) for row in rows(whole)}) == len(rows(whole)) == 36
    for row in rows(whole):
        if row["t"] == "40":
            assert (row["verdict"], "39 or 41" in row["error"]) == ("error", True)
        else:
            result = check(row["m"], row["t"], lam=row["lam"], p=row["p"])
            assert row["verdict"] == result.verdict
            assert {"lower": row["llr_lower"], "upper": row["llr_upper"]} == result.distance.llr.to_json()


@pytest.mark.parametrize(
    ("t", "p", "lengths", "weights"),
    [
        ("2:8", "0.1:0.35:0.1", "3 5 7", "1/10 1/5 3/10"),
        ("3..5,3,3", "1e-2:1:*10", "3 5 3", "1/100 1/10 1"),
        ("9:1:-4", "1:0.2:x1/2", "9 5 1", "1 1/2 1/4"),
        ([1, "3,5"], [Fraction(1, 2), 0.5, 0.25], "1 3 5", "1/2 1/4"),
    ],
)
def test_lists_and_ranges(t, p, lengths, weights):
    grid = read_grid(2, t, 1, p, "lam", 30)
    expected = [("2", length, "1", weight) for length in lengths.split() for weight in weights.split()]
    assert [grid[index] for index in range(grid.size)] == expected


def test_a_billion_points_are_not_stored():
    assert read_grid("2:1000001", "1:1999", 1, 1, "lam", 30)[10**9 - 1] == ("1000001", "1999", "1", "1")


def test_text_stays_text(out):
    result = sweep(3, lam=["1/2", "=1+\n1"], p="1/10", out=out, jobs=1)
    assert (result.verdicts["certified"], result.verdicts["error"]) == (1, 1)
    assert [(row["t"], row["lam"]) for row in rows(out.read_bytes())] == [("41", "1/2"), ("", "'=1+\\n1'")]


def test_a_line_break_in_a_value_does_not_break_its_row(out):
    for resumed in (0, 2):
        assert sweep([3, "ln(\n2)"], lam="1/2", p="1/10", out=out, jobs=1).resumed == resumed


def test_two_jobs_write_the_same_file(cli, out, whole):
    assert cli(SWEEP, out, "--jobs", 2, "--json").json["points"] == 36
    assert out.read_bytes() == whole


def test_resuming_from_a_cut_anywhere(cli, out, whole):
    header = whole.index(b"\n") + 1
    for size in (0, header, header + 3, header + 30, len(whole) // 2, len(whole) - 1, len(whole)):
        out.write_bytes(whole[:size] + b"\0" * (size == header + 3))
        fields = cli(SWEEP.replace("1/10", "0.1"), out, "--jobs", 1, "--json").json
        assert out.read_bytes() == whole
        assert (fields["resumed"], fields["verdicts"]["error"]) == (whole[header:size].count(b"\n"), 12)


@pytest.mark.parametrize("stored", [STORED, "\ufeff" + STORED.replace("\n", "\r\n")])
def test_a_file_of_the_first_release_resumes(out, stored):
    out.write_bytes(stored.encode())
    assert sweep("3:4", 5, lam="ln(2)", p="0.1", digits=3, out=out, jobs=1).resumed == 1
    assert out.read_bytes().startswith(stored.encode())
    assert [row["m"] for row in rows(out.read_bytes())] == ["3", "4"]


@pytest.mark.parametrize("other", ["--digits 5", "--bound lam", "--bound 4", "-m 5"])
def test_other_arguments_lose_nothing(cli, out, whole, other):
    for content in (whole, whole[:-5], b"\n".join(whole.split(b"\n")[:2])):
        out.write_bytes(content)
        assert cli(SWEEP, out, *other.split()).refused("other arguments")
        assert out.read_bytes() == content


def test_other_files_lose_nothing(cli, out, whole):
    header, first, second, *rest = whole.splitlines(keepends=True)
    for content, word in [
        (b"name,age\nAda,36\n", "not a sweep"),
        (b"\xff\xfe" * 10**6, "not a sweep"),
        (header + second + first, "line 2"),
        (header + first + first, "line 3"),
        (header + first + second[:30] + b"\n" + rest[0], "line 3"),
        (whole.replace(b",1/2,", b",2-Jan,"), "line 2"),
        (whole.replace(b",false,", b",FALSE,"), "line 2"),
        (whole + b"my note", "line 38"),
        (whole.replace(b"v1-", b"v2-"), "another format"),
    ]:
        out.write_bytes(content)
        assert cli(SWEEP, out).refused(word)
        assert out.read_bytes() == content


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("-m 9:2", "step"),
        ("-m 2:9:0", "step"),
        ("-p 0:1:*2", "step"),
        ("-p 0.1:0.5", "needs a step"),
        ("-m 2:", "not a range"),
        ("-t nan", "not a number"),
        ("-m 2:1e30", "10^9"),
        ("-p 1e-9:1:*1.0000001", "limit"),
        ("--bound x", "not a number"),
        ("--jobs 0", "at least 1"),
        ("--jobs 2 --scheduler unused", "exclude"),
    ],
)
def test_bad_input_writes_nothing(cli, out, options, word):
    assert cli(f"sweep -m 3 --lam 1/2 -p 1/10 {options} --out", out).refused(word)
    assert not out.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="uses process groups")
def test_ctrl_c_a_kill_and_a_rival_neither_lose_nor_double_a_row(cli, out):
    command = [sys.executable, "-m", "llrcheck", *LONG.split(), out, "--jobs", "2"]
    for send, number, code in ((os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)):
        before = out.stat().st_size if out.exists() else 0
        process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
        try:
            while process.poll() is None and not (out.exists() and out.stat().st_size > before + 1000):
                time.sleep(0.002)
            process.send_signal(signal.SIGSTOP)
            assert cli(LONG, out).refused("another sweep")
            send(process.pid, number)
            process.send_signal(signal.SIGCONT)
            errors = process.communicate(timeout=60)[1]  # it returns once the workers have gone too
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        assert process.returncode == code
        assert number == signal.SIGKILL or errors == "interrupted\n"
    assert 0 < cli(LONG, out, "--jobs", 1, "--json").json["resumed"] < 1200
    points = [(int(row["m"]), int(row["t"])) for row in rows(out.read_bytes())]
    assert points == [(m, t) for m in range(2, 14) for t in range(101, 300, 2)]


def test_a_dask_cluster_writes_the_same_file(cli, out, whole):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, **settings) as cluster:
        out.write_bytes(whole[:1000])
        assert cli(SWEEP, out, "--scheduler", cluster.scheduler_address).code == 0
        assert cluster.scheduler.n_tasks > 1
    assert out.read_bytes() == whole


@pytest.mark.parametrize("bound", ["lam/2", "1+ln(3)", "sqrt(2)", "4λ"])
def test_a_formula_for_the_bound_means_the_same_as_in_check(out, bound):
    sweep(3, 41, lam="1/2,3", p="1/10", bound=bound, out=out, jobs=1)
    expected = [check(3, 41, lam=lam, p="1/10", bound=bound) for lam in ("1/2", 3)]
    found = rows(out.read_bytes())
    assert [(row["verdict"], row["bound"]) for row in found] == [(r.verdict, str(r.bound)) for r in expected]


def test_a_file_cut_inside_its_header_starts_again(cli, out, whole):
    out.write_bytes(whole[:17])
    assert cli(SWEEP, out, "--jobs", 1).code == 0
    assert out.read_bytes() == whole


def test_the_cause_of_an_error_row_is_shown(cli, tmp_path):
    some = cli("sweep -m 3 -t 4,5 --lam 1/2 -p 1/10 --jobs 1 --out", tmp_path / "some.csv")
    assert (some.code, "t must be odd" in some.out) == (0, True)
    assert cli("sweep -m 3,5 --lam 1/2 -p 2 --jobs 1 --out", tmp_path / "none.csv").refused("[0, 1]")
