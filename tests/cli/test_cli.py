import csv
import io
import os
import subprocess
import sys
from fractions import Fraction

import pytest

from llrcheck import Undecided
from llrcheck.cli.dispatch import MODULES

CHECK = "check -m 3 -t 5 --lam ln(2) -p 1/10"


def test_check_as_json(cli):
    result = cli(f"{CHECK} --json")
    fields = result.json
    assert (result.code, fields["schema"], fields["verdict"], fields["ratio"]) == (1, 1, "refuted", "961/16")
    assert fields["parameters"] == {"m": 3, "t": 5, "lam": "ln(2)", "p": "1/10"}
    assert fields["witness"] == {"inputs": [0, 0], "against": [1, 2], "outcome": 0}
    assert fields["bound"]["lower"].startswith("2.77258872223978")
    assert fields["slack"]["upper"].startswith("-1.3227969644907")
    assert list(fields["hypotheses"].values()) == [True, True, False]


def test_check_as_text(cli):
    result = cli("check -m 101 --lambda 1/400 -p 1/10000")
    assert (result.code, result.out.splitlines()[0]) == (0, "certified: the LLR distance is at most 1/100")
    assert "[0.00250000000083311, 0.00250000000083312]" in result.out
    assert "0.002500000000833116724" in cli("check -m 101 --lam 1/400 -p 1/10000 --digits 30").out
    assert "are not met: it assumes 0 < lam < 1" in cli("check -m 2 --lam 1 -p 1/2").out
    assert "equal sums" in cli(f"{CHECK} --inputs 0,0 --against 0,1").out


def test_zero_infinity_and_long_integers_in_json(cli):
    assert cli("check -m 3 -t 5 --lam 1 -p 0 --json").json["llr"] == {"lower": "inf", "upper": "inf"}
    assert cli("check -m 3 --lam 1 -p 1 --json").json["llr"] == {"lower": "0", "upper": "0"}
    fields = cli("check -m 2^64 --lam 1/400 -p 1e-9 --json").json
    assert (fields["parameters"]["m"], type(fields["witness"]["outcome"])) == (str(2**64), str)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{CHECK} -t 40", ["odd", "sum to 1", "39 or 41"]),
        (f"{CHECK} -t -3", ["t must be at least 1"]),
        (f"{CHECK} -t 1e200", ["10^100"]),
        (f"{CHECK} -m 1", ["m must be at least 2"]),
        (f"{CHECK} -m 2.5", ["whole"]),
        (f"{CHECK} --lam 0", ["above 0"]),
        (f"{CHECK} --lam ln(1/2)", ["above 0"]),
        (f"{CHECK} --lam ln(0)", ["positive"]),
        (f"{CHECK} --lam 1e9", ["limit"]),
        (f"{CHECK} --lam nan", ["not a number"]),
        (f"{CHECK} --lam __import__('os')", ["not a number"]),
        (f"{CHECK} -p 1.1", ["[0, 1]"]),
        (f"{CHECK} -p 0,5", ["decimal point"]),
        (f"{CHECK} -m 1,000", ["no grouping"]),
        (f"{CHECK} --lam log(2)", ["write ln"]),
        (f"{CHECK} --certificate folder/", ["names a folder"]),
        (f"{CHECK} --certificate table.csv/a.json", ["is a file, not a folder"]),
        ("verify --only Claim 3.6", ["quote it"]),
        ("pmf D --lam 1/2", ["give -t"]),
        (f"{CHECK} -p 1/0", ["zero"]),
        (f"{CHECK} -p 1e-999999999", ["limit"]),
        (f"{CHECK} -p \x1b[31m", ["\\x1b"]),
        (f"{CHECK} --bound -1", ["at least 0"]),
        (f"{CHECK} --digits 100000", ["1000"]),
        (f"{CHECK} --inputs 0,3 --against 1,2", ["0..2"]),
        (f"{CHECK} --inputs 0,0", ["both"]),
        (f"{CHECK} --inputs 0,0,0 --against 1,2,0", ["hybrids"]),
        ("check -m 3 --lam 1 -p 0", ["-t"]),
        ("check -m 3", ["--lam", "--help"]),
        ("nonsense", ["No such command"]),
        ("pmf Q -t 3 --lam 1", ["choose from"]),
        ("pmf R -m 3 -t 3 --lam 1 -p 1/2", ["--inputs 1"]),
        ("pmf B -t 3 --lam 1", ["-m"]),
        ("pmf G -m 2^32 --lam 1e-8 -p 1e-9 --inputs 0,0", ["limit", "`check`"]),
        ("pmf G -m 2^32 -t 3 --inputs 0,0 --symbolic", ["limit"]),
        ("pmf D -t 99999 --lam 9999", ["limit"]),
        ("hybrids -m 101 --lam 1/400 -p 1e-4 --inputs 1,2,3", ["limit", "`check`"]),
        ("hybrids -m 3 --lam 1/2 -p 1/10 --inputs 1", ["2 to"]),
    ],
)
def test_bad_input_gets_one_line(cli, command, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").touch()
    assert cli(command).refused(*words)


@pytest.mark.parametrize("name", MODULES)
def test_help_shows_an_example(cli, name):
    result = cli(f"{name} --help")
    assert result.code == 0
    assert f"  llrcheck {name}" in result.out.split("Example:")[1]


def test_pmf_formats(cli):
    command = "pmf D -t 3 --lam ln(2)"
    assert cli(command).out.split() == ["outcome", "mass", "0", "1/6", "1", "1/3", "2", "1/3", "3", "1/6"]
    fields = cli(f"{command} --json").json
    assert (fields["outcomes"], fields["exact"][0]) == ([0, 1, 2, 3], "1/6")
    assert Fraction(fields["masses"][0]["lower"]) < Fraction(1, 6) < Fraction(fields["masses"][0]["upper"])
    rows = list(csv.DictReader(io.StringIO(cli("pmf B -m 2 -t 3 --lam 1/2 --csv").out)))
    assert len(rows) == 8
    assert all(Fraction(row["lower"]) <= Fraction(row["mass"]) <= Fraction(row["upper"]) for row in rows)
    assert "exp(-lam)" in cli("pmf R -m 2 -t 3 --inputs 0 --symbolic --json").json["masses"][0]


def test_exact_masses_may_pass_pythons_digit_limit(cli):
    assert len(cli("pmf D -t 31 --lam ln(10^400) --json").json["exact"][0]) > 4300


def test_hybrids_as_json(cli):
    fields = cli("hybrids -m 3 --lam 1/2 -p 1/10 --inputs 1,2,2,2 --json").json
    assert [step["llr"]["upper"][:5] for step in fields["steps"]] == ["0.298", "0", "0.298"]
    assert (fields["total"]["lower"][:5], fields["direct"]["lower"][:5]) == ("0.596", "0.592")


@pytest.mark.parametrize(
    ("error", "code"), [(Undecided("limit"), 3), (KeyError(), 4), (KeyboardInterrupt(), 130)]
)
def test_no_failure_looks_like_a_verdict(cli, monkeypatch, error, code):
    def fail(**_):
        raise error

    monkeypatch.setattr("llrcheck.cli.check.check", fail)
    result = cli(CHECK)
    assert (result.code, result.err.count("\n")) == (code, 1)


def test_a_closed_pipe_is_not_a_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "llrcheck", *CHECK.split()], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_check_imports_nothing_heavy():
    script = f"import sys, llrcheck.cli as c; c.run({CHECK.split()}); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr.split()
    assert "flint" in loaded
    assert not {"sympy", "z3", "rich", "jinja2"} & set(loaded)
