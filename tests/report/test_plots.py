import math
import re

import pytest

import llrcheck as lc
from llrcheck.report.plots.aggregator import ratio_chart
from llrcheck.report.plots.chart import drawn

SMALL = "-m 3 -t 5 --lam 1/2 -p 1/10"
BILLION = "-m 1000000001 --lam 1/4000000000 -p 1e-11"
MAGIC = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}


@pytest.mark.parametrize("suffix", MAGIC)
def test_each_format_is_repeatable(cli, tmp_path, suffix):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        cli(f"check {SMALL} --plot", path)
    first, second = (path.read_bytes() for path in paths)
    assert first.startswith(MAGIC[suffix])
    assert first == second


@pytest.mark.parametrize(
    "command",
    [
        f"check {BILLION}",
        "check -m 3 -t 5 --lam 1/2 -p 0 --bound 1",
        "check -m 2 -t 1 --lam 1/2 -p 1",
        f"pmf D {BILLION}",
        f"pmf G {BILLION} --inputs 1,5",
        f"pmf B {SMALL}",
        "sweep -m 3,1 -t 1,5,41 --lam 1/2,1/4 -p 0,1/10 --jobs 1 --out a.csv",
    ],
)
def test_a_plot_at_any_scale(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    result = cli(f"{command} --plot a.svg")
    assert "error:" not in result.err
    assert (tmp_path / "a.svg").stat().st_size < 1_000_000


def test_a_wrong_suffix_is_refused_before_any_work(cli, tmp_path):
    assert cli(f"sweep {SMALL} --out", tmp_path / "a.csv", "--plot", tmp_path / "a.gif").refused(".svg")
    assert list(tmp_path.iterdir()) == []


def test_the_witness_is_drawn_at_the_distance():
    chart = ratio_chart(lc.check(3, 5, lam="ln(2)", p="1/10"))
    heights = {series.label: [abs(y) for _, y in series.points] for series in chart.series}
    assert heights.pop("the witness") == [pytest.approx(math.log(961 / 16))]
    assert max(map(max, heights.values())) == pytest.approx(math.log(961 / 16))


def test_an_infinite_witness_is_drawn_past_the_bound():
    chart = ratio_chart(lc.check(3, 5, lam="1/2", p=0, bound=1))
    series = {each.label: each for each in chart.series}
    (witness,) = series["the witness"].points
    assert witness[1] > max(y for _, y in series["the bound"].points) == 1
    assert witness in series["infinite, drawn at the edge"].points
    assert "∞".encode() in drawn([chart], "svg")


def labels(cli, tmp_path, table, *options):
    """Every text in the plot of a table. Matplotlib writes each in a comment."""
    (tmp_path / "table.csv").write_text(table, "utf-8")
    cli("compare --normalize", tmp_path / "table.csv", *options, "--plot", tmp_path / "plot.svg")
    return re.findall("<!-- (.*) -->", (tmp_path / "plot.svg").read_text("utf-8"))


def test_outcomes_and_columns_keep_their_names(cli, tmp_path):
    table = "answer,with Ann,without Ann\nstrongly agree,1,5\nunsure,2,2\nstrongly disagree,3,2\n"
    names = {"strongly agree", "strongly disagree", "with Ann", "without Ann", "the witness: strongly agree"}
    assert names | {"ln(with Ann / without Ann) at each outcome"} <= set(labels(cli, tmp_path, table))


def test_names_that_are_shortened_stay_apart(cli, tmp_path):
    rows = "".join(f"{'a' * 30}{k}{'z' * 30},{k + 1},2\n" for k in range(3))
    shown = {text for text in labels(cli, tmp_path, f"answer,p,q\n{rows}") if re.match("[0-9: ]*aaa", text)}
    assert len(shown) == 3


def test_a_mechanisms_plot_names_its_worst_inputs(cli, tmp_path):
    table = "input,outcome,mass\nyes,1,3\nyes,0,1\nno,1,1\nno,0,3\n"
    assert {"input yes", "input no"} <= set(labels(cli, tmp_path, table, "--matrix", "long"))
