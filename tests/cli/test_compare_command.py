import json
import math
from contextlib import suppress
from fractions import Fraction
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import llrcheck as lc
from llrcheck.report.plots.comparison import comparison_charts

FAIR = "outcome,mass\n0,0.5\n1,0.5\n"
LN_5_4 = "0.2231435513142097557662950903"


@pytest.fixture
def compare(cli, tmp_path):
    def run(*contents, options=""):
        paths = [tmp_path / name for name in "ab"[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cli(f"compare {options}", *paths)

    return run


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("0,0.6\n1,0.4", ""),
        ("1.0\t2/5\n0\t3/5\n2\t0\n", ""),
        ("0 0.6\n1  0.4\n", ""),
        ("Coin toss;\r\n;\r\nSide;Share\r\n0;60,0 %\r\n1;40%\r\n".encode("utf-16"), ""),
        ("Mass,Outcome\n0.6,0\n0.4,1\n", ""),
        (",side,p\n5,0,6e-1\n6,1,.4\n", ""),
        ("side,label,mass\n0,x,0.6\n1,y,0.4\n", ""),
        ("0,1200\n1,800\n", "--normalize"),
        ("other,0\n0,0.6\n1,0.4\n", ""),
        ("count,p\n0,0.6\n1,0.4\n", ""),
        ("weight,frequency\n0,6\n1,4\n", "--normalize"),
        ("probability,count\n0.6,0\n0.4,1\n", ""),
        ('{"0": 0.6, "1": "2/5"}', ""),
        ("\ufeff[\n0.6,\n0.4]", ""),
        ("[[1, 0.4], [0, 0.6]]", ""),
        ('[{"outcome": 0, "mass": 0.6}, {"mass": 0.4, "outcome": 1}]', ""),
        ('{"outcomes": [0, 1], "masses": [0.6, 0.4]}', ""),
    ],
)
def test_two_files(compare, content, options):
    fields = compare(FAIR, content, options=f"{options} --json").json
    assert fields["llr"]["lower"].startswith(LN_5_4)
    assert (fields["witness"]["outcome"], fields["statistical_distance"]["upper"]) == (1, "0.1")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("outcome,0,1\n[0-9),0.5,0.6\n[9-99),0.5,0.4\n", ""),
        ("[0-9);0,5;0,6\n[9-99);0,5;0,4\n", ""),
        ("x,a,b,c\n0,0.5,0.1,0.6\n1,0.5,0.9,0.4\n", "--column A --column 4"),
        ("01,ln(1/2),ln(3/5)\n1,ln(1/2),ln(2/5)\n2,-inf,-Infinity\n", "--log"),
        ('{"first": [0.5, 0.5], "second": {"0": 0.6, "1": 0.4}}', ""),
        ("count,d1,d2\n1,50,60\n2,50,40\n", "--normalize"),
        (",a,b,c\n0,0.5,0.6,0.5\n1,0.5,0.4,0.5\n", "--column a --column b"),
        ("x,p,q\nh,ln(1/2),ln(3/5)\nt,ln(1/2),-1*ln(5/2)\n", "--log"),
        ('[["h", 0.5, 0.6], ["t", 0.5, 0.4]]', ""),
    ],
)
def test_one_file(compare, content, options):
    assert compare(content, options=f"{options} --json").json["llr"]["lower"].startswith(LN_5_4)


def test_what_is_read_is_what_was_meant(compare):
    """Each of these could be misread as two equal distributions."""
    for content, options in [
        ("count,d1,d2\n1,10,10\n2,21,20\n3,30,30\n", "--normalize"),
        ("count,d1,d2\n1,11,10\n2,20,20\n3,30,30\n", "--normalize"),
        ("a,ln(1/2),ln(1/2000)\nb,-1,-1\nc,-2,-2\n", "--log --normalize"),
        ("a,−∞,ln(2)\nb,-1,-1\nc,-2,-2\n", "--log --normalize"),
    ]:
        assert compare(content, options=f"{options} --bound 0").code == 1
    records = '[{"outcome": 0, "P": 0.5, "p": 0.9}, {"outcome": 1, "P": 0.5, "p": 0.1}]'
    assert compare(records, options="--bound 0").refused("repeated name")


def test_choices_of_columns_are_noted(compare, tmp_path):
    notes = compare("id,label,mass\n0,x,0.5\n1,y,0.5\n", FAIR, options="--json").json["notes"]
    assert notes[-1].endswith("outcomes read from column 'id', and masses from 'mass'")
    assert "'x' and 'y' read as the two" in compare('{"x": [1, 0], "y": [0, 1]}').out
    assert (
        compare('{"second": [0.6, 0.4], "first": [0.5, 0.5]}', options="--json").json["witness"]
        == (compare("0,0.5,0.6\n1,0.5,0.4", options="--json").json["witness"])
    )
    for content, column in [
        ("count,colour\n3,red\n1,blue\n", None),
        (",a,b\nred,1,3\nblue,2,1\n", 3),
        (",colour,n\n0,red,3\n1,blue,1\n", "n"),
        ("[0;9[,0\nred,3\nblue,1\n", None),
    ]:
        (path := tmp_path / "table.csv").write_text(content)
        assert lc.read_pmf(path, column, normalize=True).mass("red").rational() == 0.75


def test_an_endless_pipe_is_refused(cli, monkeypatch):
    monkeypatch.setattr("llrcheck.pmf.files.source.MAX_BYTES", 1 << 20)
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=SimpleNamespace(read=lambda size: b"\n" * size)))
    assert cli("compare -").refused("limit")


def test_the_gate(compare):
    table = "yes,3/4,1/4\nnö,1/4,3/4\n"
    assert compare(table).code == 0
    tie = compare(table, options="--bound ln(3)")
    assert (tie.code, tie.out.splitlines()[0]) == (0, "certified: the LLR distance is at most ln(3)")
    broken = compare(table, options="--bound ln(26) --times 3 --eps ln(3) --delta 3/8 --json")
    assert (broken.code, broken.json["verdict"], broken.json["delta"]["upper"]) == (1, "refuted", "0.375")
    assert broken.json["eps"]["lower"].startswith("1.0986122886")
    codes = [compare(table, options=f"--bound ln(2) --bound-delta {d}").code for d in ("1/4", "0.249")]
    assert codes == [0, 1]
    assert "outcome 'é\\x1b[2J'" in compare("é\x1b[2J,1,0\nb,0,1\n").out


def test_undecided_is_exit_code_3(compare, monkeypatch):
    monkeypatch.setattr("llrcheck.exact.factored.MAX_STEPS", 0)
    result = compare("a,-1,-2\nb,-2,-1\n", options="--log --normalize --bound 1")
    assert (result.code, result.out[:9]) == (3, "undecided")


def test_rounded_and_logarithmic_masses(compare):
    thirds = "".join(f"{z},0.3333333333333333,1/3\n" for z in "abc")
    fields = compare(thirds, options="--bound 0 --json").json
    assert (fields["verdict"], len(fields["notes"])) == ("certified", 2)
    half = "-0.6931471805599453"
    assert (
        compare(f"a,{half},{half}\nb,{half},{half}\nc,-990,-inf", options="--log --json").json["llr"]["lower"]
        == "inf"
    )
    assert compare("a,-1000,-1001\nb,-1001,-1000", options="--log --normalize --bound 1").code == 0
    far = compare("a,0,0\n0.5,-1e9,-1000000001", options="--log --bound 1 --json").json
    assert (far["verdict"], far["backward"], far["witness"]["outcome"]) == ("certified", None, "0.5")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("0,0.3\n1,0.3\n", "", ["sum to 0.6", "--normalize"]),
        ("outcome,mass\n0,1.5\n\n1,-0.5\n", "", ["line 4", "negative"]),
        ("0,nan\n1,0.5\n", "", ["line 1", "nan"]),
        ("0,inf\n1,0.5\n", "--log", ["line 1", "inf"]),
        ("0,0.5\n1,0.25\n0.0,0.25\n", "", ["line 3", "line 1"]),
        ("0,0.5\n1,\n", "", ["line 2", "empty"]),
        ("0,0\n1,0\n", "--normalize", ["positive"]),
        ("0,6\n1,4\nTotal,10\n", "--normalize", ["line 3", "total"]),
        ("0,6\nAll,10\n1,4\n", "--normalize", ["line 2", "total"]),
        ("value,2024\n0,6\n1,4\n", "--normalize", ["line 1", "header", "'outcome'"]),
        ("count,value\n6,0\n4,1\n", "--normalize", ["line 1", "'value'", "'outcome'"]),
        (",a,b\n0,0.7,0.6\n1,0.3,0.4\n", "", ["2 columns", "--column"]),
        (",a,b\n0,0.7,0.6\n1,0.3,0.4\n", "--column b --column mass", ["line 1", "'a'", "'outcome'"]),
        ("outcome,mass,lower,upper\n0,0.4,0.2,0.6\n1,0.4,0.2,0.6\n", "", ["sum to 0.8"]),
        ('{"outcomes": [0], "masses": [1], "masses": [2]}', "", ["in place of"]),
        ("0,0.5,0.5\n1,0.5,0.5\n", "", ["2 columns", "--column"]),
        ('{"a": 0.5,\n"a": 0.5}', "", ["line 2", "line 1"]),
        ('{"a\\"": 0.5,\n"b":\nNaN}', "", ["line 3", "NaN"]),
        ('{"a": 0.5,\n"b": }', "", ["line 2", "JSON"]),
        pytest.param("[" * 10**5, "", ["deep"], id="nested"),
        pytest.param("0,0\n" * (10**6 + 200), "", ["limit"], id="long"),
        (FAIR, "--times 10^9", ["times", "at most"]),
        (FAIR, "--bound -1", ["at least 0"]),
        (FAIR, "--bound-delta 0.1", ["--bound"]),
        (FAIR, "--delta 2", ["[0, 1]"]),
    ],
)
def test_refusals(compare, content, options, words):
    assert compare(content, FAIR, options=options).refused(*words)


def test_a_composition_too_large_to_list(compare):
    table = "".join(f"{z},{z + 1},{z + 100}\n" for z in range(50))
    fields = compare(table, options="--normalize --times 1000 --delta 1e-6 --json").json
    lower, upper = Fraction(fields["eps"]["lower"]), Fraction(fields["eps"]["upper"])
    assert 100 < lower < upper <= lower * Fraction(10001, 10000) < 1000
    assert 1 - Fraction(fields["statistical_distance"]["lower"]) < Fraction(1, 10000)
    assert Fraction(fields["llr"]["lower"]) > 1000


@pytest.mark.parametrize("form", ["--csv", "--csv --digits 8", "--json", "--json --digits 8"])
@pytest.mark.parametrize("lam", ["1/2", "ln(2)"])
def test_pmf_output_reads_back(cli, compare, lam, form):
    tables = [cli(f"pmf G -m 3 -t 9 --lam {lam} -p 1/10 --inputs {x} {form}").out for x in ("0,0", "1,2")]
    llr = Fraction(compare(*tables, options="--json").json["llr"]["lower"])
    truth = lc.llr(*(lc.distribution("G", 3, 9, lam=lam, p="1/10", inputs=x) for x in ("0,0", "1,2"))).llr
    assert abs(llr - truth.lower) < Fraction(1, 10 ** (7 if "8" in form else 29))
    assert compare(tables[0]).refused("one distribution")


@pytest.mark.parametrize("lam", ["900", "ln(10^400)"])
def test_very_small_masses_read_back(cli, compare, lam):
    tables = [cli(f"pmf {name} -t 9 --lam {lam} --csv").out for name in "DL"]
    assert 3599 < Fraction(compare(*tables, options="--json").json["llr"]["lower"]) < 3700


def drawn(first, second, eps=None, delta=0, times=1, **options):
    """Both charts, each as its y label and its points by series."""
    pair = lc.compare(lc.Pmf(first, **options), lc.Pmf(second, **options)).compose(times)
    charts = comparison_charts(pair, times, pair.witness, None if eps is None else pair.check(eps, delta))
    return [(chart.y_label, {series.label: series.points for series in chart.series}) for chart in charts]


def test_the_plot_shows_masses_ratios_bound_and_witness():
    (_, masses), (_, ratios) = drawn([0.5, 0.25, 0.25], [0.25, 0.125, 0.625], 3, times=2)
    assert masses == {
        "first": [(0, 0.5), (1, 0.25), (2, 0.25)],
        "second": [(0, 0.25), (1, 0.125), (2, 0.625)],
    }
    assert [y for _, y in ratios["log-ratio"]] == pytest.approx([math.log(r) for r in (2, 2, 0.4)])
    assert {y for _, y in ratios["the bound / 2"]} >= {1.5, -1.5}
    assert ratios["the witness: 2"] == ratios["log-ratio"][2:]
    _, (_, ratios) = drawn({"a": 0.5, "b": 0.5}, {"b": 0.25, "c": 0.75}, 1, "0.9", times=2)
    assert list(ratios) == ["log-ratio", "infinite, drawn at the edge", "the witness: a"]
    (_, up), (_, down) = ratios["infinite, drawn at the edge"]
    assert up == -down > math.log(2)


def test_the_plot_holds_at_any_scale():
    _, (label, ratios) = drawn([10**500, 10**500], [10**500 + 4, 10**500 - 4], 1, normalize=True)
    assert (label, ratios["the bound, far off the scale"]) == ("log-ratio, in units of 1e-500", [])
    assert [y for _, y in ratios["log-ratio"]] == pytest.approx([-4, 4])
    (_, masses), (_, ratios) = drawn([0, -1, -1e15], [-1, 0, 2 - 1e15], log=True, normalize=True)
    assert masses["first"][2][1] == pytest.approx(-1e15 / math.log(10))
    assert ratios["the witness: 2"] == [(2, pytest.approx(-2))]
    _, (_, ratios) = drawn([1] * 5000, [1] * 1234 + [2] + [1] * 3765, normalize=True)
    assert (len(ratios["log-ratio"]), ratios["the witness: 1234"][0][0]) == (401, 1234)
    (_, masses), _ = drawn(*[{10**40 + k: 1 for k in range(3)}] * 2, 0, normalize=True)
    assert [x for x, _ in masses["first"]] == [0, 1, 2]


@pytest.mark.parametrize(("suffix", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_names_in_a_plot_stay_text(compare, tmp_path, suffix, start):
    table = "<script>,1,1\n\\input{x},1,2\n$x^$,1,9\n[red],1,1\n--></svg>,1,1\n\x1b\\$,1,1\n"
    result = compare(table, options=f"--normalize --bound 0.5 --json --plot {tmp_path}/plot.{suffix}")
    assert (result.code, result.err) == (1, "")
    content = (tmp_path / f"plot.{suffix}").read_bytes()
    assert content.startswith(start)
    if suffix == "svg":
        assert not [node for node in ElementTree.fromstring(content).iter() if "script" in node.tag]
        assert all(name in content for name in (b"&lt;script&gt;", b"\\input{x}", b"x^", b"[red]"))


def test_a_plot_needs_its_own_file_and_a_known_suffix(cli, tmp_path):
    (path := tmp_path / "table.svg").write_text("a,1,1\n")
    assert cli("compare", path, "--plot", path).refused("its own")
    assert cli("compare", path, "--plot", tmp_path / "plot.gif").refused(".svg")
    assert cli("compare", path, "--plot", tmp_path / "plot.svg").code == 0


JSON = st.recursive(
    st.none() | st.floats() | st.integers(0, 1) | st.sampled_from(["1/2", "x"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["outcome", "outcomes", "masses", "lower", "upper"]), inner)
    ),
    max_leaves=8,
)


@settings(max_examples=400)
@given(st.text() | st.text('01,.;"\n\t x%-e/[') | JSON.map(json.dumps), st.booleans())
def test_any_file_gives_a_distribution_or_an_input_error(tmp_path_factory, content, log):
    path = tmp_path_factory.getbasetemp() / "any-pmf"
    path.write_text(content, "utf-8")
    with suppress(lc.InputError):
        pmf = lc.read_pmf(path, normalize=True, log=log)
        assert 1 in sum(map(pmf.mass, pmf.outcomes)).enclosure(5)
