"""The users' rows as pandas, NumPy and R hold and save them."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import llrcheck as lc
from llrcheck.cli.dispatch import run
from llrcheck.protocols import run_aggregator
from llrcheck.protocols.rows import FileRows, as_rows


def test_a_frame_gives_its_rows_and_not_its_headings():
    frame = pd.DataFrame(np.full((3, 3), 7))
    assert run_aggregator(frame, 1001, eps=1, q=1e-9, seed=1).estimate == (21, 21, 21)


def test_each_container_gives_a_row_for_each_user():
    assert list(as_rows(pd.DataFrame({"x": [4, 5]}, index=[8, 9]))) == [4, 5]
    assert list(as_rows(pd.DataFrame({"x": [2**60 + 1], "y": [0.5]}))) == [(2**60 + 1, 0.5)]
    assert list(as_rows(Counter({4: 2, 5: 1}))) == [4, 4, 5]
    with pytest.raises(lc.InputError, match="whole numbers of users"):
        as_rows(Counter({4: -1, 5: 3}))


def test_counters_series_and_frames_are_distributions():
    frame = pd.DataFrame({"outcome": ["u", "v"], "mass": [0.1, 0.9]})
    for masses in (Counter(u=1, v=9), frame, frame.set_index("outcome").mass.astype("float32")):
        assert lc.compare(masses, {"u": "1/10", "v": "9/10"}).check(0)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (",0\n0,5\n1,700\n", []),
        ("0\n5\n700\n", ["0"]),
        ('"x"\n"1" 5\n"2" 700\n', []),
        ('"x"\n"1" 5\n"2" 700\n', ["x"]),
        ("# a b\n5 100\n700 200\n", ["a"]),
        ("5.0e+00 1.0e+02\n7.0e+02 2.0e+02\n", ["1"]),
    ],
)
def test_saved_columns(tmp_path, text, columns):
    (tmp_path / "data").write_text(text)
    assert [cell.number() for cell in FileRows(tmp_path / "data", columns)] == [5, 700]


@pytest.mark.parametrize("text", ["5 100\n6 200\n", "a b\n5 100\n6 200\n"])
def test_a_space_that_may_part_columns_or_digits_is_refused(tmp_path, text):
    (tmp_path / "data").write_text(text)
    with pytest.raises(lc.InputError, match="grouped digits, or several columns"):
        FileRows(tmp_path / "data")


@pytest.mark.parametrize("ends", [["--range", "0,120"], ["--range=0..120"], ["--range", "0", "120"]])
def test_the_header_that_pandas_may_have_written_gets_a_note(tmp_path, capsys, ends):
    pd.Series([30, 110, 70]).to_csv(tmp_path / "data.csv", index=False)
    assert run(["run", "sum", str(tmp_path / "data.csv"), *ends, "--eps", "1", "-q", "1/100"]) == 0
    assert "give --column 0" in capsys.readouterr().err
