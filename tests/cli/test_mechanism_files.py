"""What pandas, NumPy, R and spreadsheets write by default, and whole mechanisms in one file."""

import json
import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest

import llrcheck as lc
from llrcheck.cli.dispatch import run

COLUMNS = np.array([[0.5, 0.125], [0.25, 0.5], [0.25, 0.375]])  # the largest ratio is 4
FRAME = pd.DataFrame({"outcome": ["u", "v", "w"], "a": COLUMNS[:, 0], "b": COLUMNS[:, 1]})
LONG = FRAME.melt("outcome", var_name="input", value_name="mass")


@pytest.fixture
def compare(capsys, tmp_path, monkeypatch):
    """The JSON of a run that succeeds, or else its one line of error."""
    monkeypatch.chdir(tmp_path)

    def call(text, options="", name="table.csv"):
        if text is not None:
            (tmp_path / name).write_text(text)
        code = run(["compare", name, "--json", *options.split()])
        out, err = capsys.readouterr()
        assert code in (0, 1) or (code == 2 and err.count("\n") == 1), err
        return err if code == 2 else json.loads(out)

    return call


def ratio(found):
    assert isinstance(found, dict), found
    return pytest.approx(math.exp(float(found["llr"]["upper"])))


BOTH = "--column 1 --column 2"


@pytest.mark.parametrize(
    ("name", "write", "options"),
    [
        ("a.csv", FRAME.to_csv, ""),
        ("a.json", FRAME.to_json, ""),
        ("a.json", FRAME.set_index("outcome").to_json, ""),
        ("a.json", FRAME.set_index("outcome").to_json, "--matrix columns"),
        ("a.json", FRAME.to_json, "--matrix columns"),
        ("a.xlsx", FRAME.to_excel, ""),
        ("a.csv", FRAME.to_csv, "--matrix columns"),
        ("a.csv", FRAME.assign(spare=7).to_csv, "--column a --column b"),
        ("a.csv", pd.DataFrame(COLUMNS).to_csv, ""),
        ("a.csv", pd.DataFrame(COLUMNS.T).to_csv, "--matrix rows"),
        ("a.xlsx", pd.DataFrame(COLUMNS.T).to_excel, "--matrix rows"),
        ("a.csv", lambda f: pd.DataFrame(COLUMNS).to_csv(f, index=False), "--matrix columns"),
        ("a.csv", lambda f: pd.DataFrame(COLUMNS).to_csv(f, index=False), "--column 0 --column 1"),
        ("a.csv", lambda f: pd.DataFrame(COLUMNS.T).to_csv(f, index=False), "--matrix rows"),
        ("a.csv", LONG.to_csv, ""),
        ("a.json", LONG.to_json, ""),
        ("a.csv", LONG.assign(spare=7).to_csv, ""),
        ("a.json", lambda f: LONG.to_json(f, orient="records"), ""),
        ("a.xlsx", LONG.to_excel, ""),
        (
            "a.csv",
            LONG.set_axis(list("yxp"), axis=1).to_csv,
            "--matrix long --column x --column y --column p",
        ),
        ("a.txt", lambda f: np.savetxt(f, COLUMNS), BOTH),
        ("a.txt", lambda f: np.savetxt(f, COLUMNS, header="a b"), "--column a --column b"),
        ("a.txt", lambda f: np.savetxt(f, np.c_[0:3, COLUMNS], header="outcome a b"), ""),
        ("a.txt", lambda f: np.savetxt(f, np.c_[0:3, COLUMNS], header="k,a,b", delimiter=","), ""),
        ("a.npy", lambda f: np.save(f, COLUMNS), BOTH),
        ("a.npy", lambda f: np.save(f, COLUMNS.T.astype("float32")), "--matrix rows"),
        ("a.npy", lambda f: np.save(f, np.log(COLUMNS)), "--matrix columns --log"),
    ],
)
def test_default_output_of_pandas_and_numpy(compare, name, write, options):
    write(name)
    assert ratio(compare(None, options, name)) == 4


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('"p" "q"\n"u" 0.5 0.125\n"v" 0.5 0.875\n', "", 4),
        ('"p","q"\n"u",0.5,0.125\n"v",0.5,0.875\n', "--column p --column q", 4),
        ('"V1" "V2"\n"1" 0.5 0.5\n"2" 0.125 0.875\n', "--matrix rows", 4),
        ("p q\nu 0.5 0.125\nv 0.5 0.875\n", "", 4),
        ("output,0,1\nno,5,25\nyes,95,75\n", "--normalize", 5),
        ("input,no,yes\n0,5,95\n1,25,75\n", "--normalize --matrix rows", 5),
        ("no,yes,input\n5,95,7\n25,75,3\n", "--normalize --matrix rows", 5),
        ("x,0,1\n0,5,95\n1,50,150\n", "--normalize --matrix rows", 5),
        ("x,no,yes\n0,5,95\n1,25,75\n", "--normalize --matrix rows", 5),
        ("age,no,yes\n20,0.05,0.95\n30,0.25,0.75\n", "--matrix rows", 5),
        ("age,no,yes\n20,5,95\n30,50,150\n", "--normalize --matrix rows --labels both", 5),
        ("70,20,10\n10,50,40\n", "--normalize --matrix rows", 7),
        ("heads,75,25\ntails,25,75\n", "--normalize", 3),
        ("0,u,0.5\n0,v,0.5\n1,u,0.1\n1,v,0.9\n", "--matrix long", 5),
    ],
)
def test_tables_as_r_and_people_write_them(compare, text, options, expected):
    assert ratio(compare(text, options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "cure"),
    [
        ("70,20,10\n10,50,40\n", "--normalize", "--matrix rows or --matrix columns"),
        ("[[70,20,10],[10,50,40]]", "--normalize", "--matrix rows or --matrix columns"),
        ("0.5,0.3,0.2\n0.2,0.5,0.3\n0.3,0.2,0.5\n", "", "--matrix rows or --matrix columns"),
        ("input,no,yes\n0,5,95\n1,50,150\n", "--normalize", "--matrix rows or --matrix columns"),
        ("Input value,no,yes\n0,5,95\n1,50,150\n", "--normalize", "--matrix rows or --matrix columns"),
        ("true_answer,no,yes\nno,75,25\nyes,50,150\n", "--normalize", "--matrix rows or --matrix columns"),
        ("who,no,yes\nA,5,95\nB,25,75\n", "--normalize", "--matrix rows or --matrix columns"),
        ("answer,0,1\nno,5,25\nyes,95,70\n", "--normalize", "header of numbers"),
        ("age,no,yes\n20,5,95\n30,50,150\n", "--normalize --matrix rows", "--labels top or --labels both"),
        ("0,1\n0.5,0.5\n0.25,0.75\n", "--matrix rows", "--labels none or --labels top"),
        ("input,no,yes,All\n0,5,95,100\n1,25,75,100\n", "--normalize --matrix rows", "a total"),
        ("input,no,yes\n0,5,95\n0,25,75\n", "--normalize --matrix rows", "repeats a label"),
        ("0.5,0.5\n", "--matrix rows", "fewer than two inputs"),
        ("outcome,a,b\n1,0.3,0.3\n2,0.3,0.3\n3,0.3,0.3\n", "", "sum to 0.9"),
        ("u,0.5,0.25\nv,0.5,0.75\n", "--neighbours adjacent", "--matrix"),
        ("0.5\n0.5\n", "--shift 0", "other than 0"),
    ],
)
def test_a_doubt_is_refused_with_its_cure(compare, text, options, cure):
    assert cure in compare(text, options, "table")


def test_without_a_sign_of_doubt_a_note_names_the_cells(compare):
    found = compare("70,20,10\n10,50,45\n", "--normalize")
    assert "outcomes read from column '1', and masses from '2' and '3'" in found["notes"][0]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("neighbours", ["all", "adjacent"])
def test_every_result_is_that_of_the_worst_neighbours(compare, seed, neighbours):
    draw = random.Random(seed)
    counts = [[draw.randint(3, 40) for _ in range(4)] for _ in range(5)]
    masses = [[Fraction(count, sum(row)) for count in row] for row in counts]
    pairs = list(pairwise(range(5)) if neighbours == "adjacent" else combinations(range(5), 2))
    ratios = {
        (i, j): max(max(p / q, q / p) for p, q in zip(masses[i], masses[j], strict=True)) for i, j in pairs
    }
    distance = max(sum(abs(p - q) for p, q in zip(masses[i], masses[j], strict=True)) / 2 for i, j in pairs)
    text = "".join(",".join(map(str, row)) + "\n" for row in counts)
    options, worst = f"--normalize --matrix rows --neighbours {neighbours}", max(ratios.values())

    found = compare(text, f"{options} --eps 0 --bound ln({worst})")
    assert (found["verdict"], ratios[tuple(found["witness"]["inputs"])]) == ("certified", worst)
    for key in ("delta", "statistical_distance"):
        assert Fraction(found[key]["lower"]) <= distance <= Fraction(found[key]["upper"])
    assert compare(text, f"{options} --bound ln({worst - Fraction(1, 10**9)})")["verdict"] == "refuted"
    in_python = lc.Mechanism(np.array(counts), neighbours, matrix="rows", normalize=True)
    assert ratios[in_python.worst_pair().inputs] == worst


def test_adjacent_numbers_go_by_size(compare):
    text = "input,u,v\n1,0.1,0.9\n10,0.4,0.6\n2,0.2,0.8\n"
    assert ratio(compare(text, "--matrix rows --neighbours adjacent")) == 2


def test_a_table_of_noise_against_its_shift(compare):
    found = compare("-1,0.25\n0,0.5\n1,0.25\n", "--shift 1 --eps ln(2)")
    assert (found["llr"]["lower"], found["delta"]["upper"]) == ("inf", "0.25")


def test_one_distribution_from_pandas_and_numpy(tmp_path):
    masses = [0.5, 0.375, 0.125]
    pd.Series(masses).to_csv(tmp_path / "a.csv")
    np.savetxt(tmp_path / "a.txt", masses)
    np.save(tmp_path / "a.npy", masses)
    for path in tmp_path.iterdir():
        assert [lc.read_pmf(path).mass(k).rational() for k in range(3)] == masses


def test_a_workbook_with_two_sheets_needs_one_named(compare):
    with pd.ExcelWriter("book.xlsx") as book:
        FRAME.assign(b=FRAME.a).to_excel(book, sheet_name="old")
        FRAME.to_excel(book, sheet_name="new", startrow=2, startcol=3, index=False)
    assert "'old', 'new'; choose one" in compare(None, "", "book.xlsx")
    assert ratio(compare(None, "", "book.xlsx#new")) == 4


def test_a_formula_is_never_evaluated_or_skipped(compare):
    book = openpyxl.Workbook()
    for row in (["u", 1, 2], ["v", 3, 4], ["=A1", "=B1", "=C1"]):
        book.active.append(row)
    book.save("book.xlsx")
    assert "line 3: a formula has no saved value" in compare(None, "--normalize", "book.xlsx")


def test_damaged_and_pickled_files_are_refused(compare, tmp_path):
    np.save("objects.npy", np.array([{}, {}]), allow_pickle=True)
    np.save("cut.npy", COLUMNS)
    (tmp_path / "cut.npy").write_bytes((tmp_path / "cut.npy").read_bytes()[:-8])
    np.save("cube.npy", np.ones((2, 2, 2)))
    for name in ("objects.npy", "cut.npy", "cube.npy"):
        assert "; save" in compare(None, "--matrix rows", name)


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        COLUMNS.T,
        COLUMNS.T.tolist(),
        FRAME,
        FRAME.set_index("outcome").T,
        LONG,
        COLUMNS.astype("float32"),
    ],
)
def test_a_mechanism_from_a_matrix_in_python(table):
    mechanism = lc.Mechanism(table)
    assert mechanism.check("ln(4)")
    assert not mechanism.check("ln(3.999)")


@pytest.mark.parametrize("counts", [[[5, 95], [25, 75]], [[5, 5], [0, 0], [1, 9]]])
def test_a_matrix_that_reads_both_ways_is_refused_in_python(counts):
    with pytest.raises(lc.InputError, match="matrix='rows' or matrix='columns'"):
        lc.Mechanism(counts, normalize=True)
