import os
import threading
import tracemalloc
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck import InputError
from llrcheck.protocols.rows import FileRows

VALUES = [Fraction(1, 2), Fraction(5, 4), Fraction(3)]
CLEAN = "name,Größe\nann,0.5\nbob,1.25\ncy,3\n"


def read_column(path, column=None):
    return FileRows(path, [] if column is None else [column])


def numbers(path, column=None):
    return [cell.number() for cell in read_column(path, column)]


@pytest.mark.parametrize("column", ["größe", "GRÖSSE", "2"])
@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,\n", ",,\n", " \n  \n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        *(CLEAN.replace(",", mark).replace(".", ",") for mark in ";\t"),
        *(title + CLEAN for title in ("Heights\n", "Heights 2024,\n,\n", "\n\n# by ann, bob\n", "sep=,\n")),
        "Heights, in metres\n\n" + CLEAN.replace(",", ";").replace(".", ","),
        '"name","Größe"\n"a\nnn","0,5"\n"b,ob","1,25"\ncy,3',
        "name,Größe\nann,50%\nbob,5/4\ncy,3E+00\n",
    ],
)
def test_files_as_people_save_them(save, content, column):
    assert numbers(save(content), column) == VALUES


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n1.25\n3",
        "0,5\n1,25\n3\n",
        "size\n0,5\n1,25\n3,0\n",
        '"0,5"\n"1,25"\n"3,0"\n',
        "Our survey, part 2\nsize\n0.5\n\n1.25\n3\n",
        "size;\n0,5;\n1,25;\n3;\n",
    ],
)
def test_one_value_a_line(save, content):
    assert numbers(save(content)) == VALUES


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("x\n1,234\n0,5", ["1.234", "0.5"]),
        ("x\n1,234\n0.5", ["1234", "0.5"]),
        ("x\n1.234\n0,5", ["1234", "0.5"]),
        ("x\n1.234\n5", ["1.234", "5"]),
        ("x;y\n1.234;0,5", ["1234"]),
        ("x\n1.234.567,5\n1\xa0234\n−0,125\n-0.5", ["1234567.5", "1234", "-0.125", "-0.5"]),
    ],
)
def test_the_file_settles_its_decimal_mark(save, content, values):
    assert numbers(save(content), "x") == list(map(Fraction, values))


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("1,25\n2,30\n", None, "line 1: .*decimal comma, or two columns"),
        ("x\n5\n1,234\n", None, "line 3: .*decimals or thousands"),
        ("x;y\n1.234;5\n", "x", "line 2: .*decimals or thousands"),
        ("x,y\n1,2\n\n3,\n", "y", "line 4: .*empty"),
        ("x,y\nann,\nbob,2\ncy,3", "2", "line 2: .*empty"),
        ("x,y\nann,oops\nbob,2\ncy,3", "2", "line 2: 'oops'"),
        ("ann,\nbob,2\ncy,3", "2", "line 1: .*empty"),
        ('x\n1\n""\n2\n', None, "line 3: .*empty"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "y", "line 3: .*3 cells"),
        ("nan\n1\n2\n", None, "line 1: 'nan'"),
        ("0.5x\n1\n2\n", None, "line 1: '0.5x'"),
        ("x\noops\n1\n2\n", None, "line 2: 'oops'"),
        ("1,2\nx,y\n3,4\n", "y", "line 1: .*data"),
        ('x,y\n1,2\n"3,4\n5,6\n', "y", "line 3: .*quotes"),
        ("x\n1\n1e99999\n", None, "line 3: .*limit"),
        ("x,X\n1,2\n", "x", "line 1: two columns"),
        ("x,y\n1,2\n", None, "2 columns.*'x', 'y'"),
        ("x,y\n1,2\n", "z", "no column 'z'.*'x', 'y'"),
        ("x,y\n1,2\n", "3", "from 1 to 2"),
        ("x,y\n", "x", "no rows"),
        ("x,y\na,1\nb,2\nTotal,3\n", "y", "line 4: .*total"),
        ("\n \n", None, "empty"),
        (b"PK\x03\x04", None, "workbook"),
        (b"1\n2\n\x81\n", None, "line 3: .*not text"),
        pytest.param("1" * (3 << 20), None, "a line of over", id="long line"),
    ],
)
def test_refusals_name_the_line(save, content, column, message):
    with pytest.raises(InputError, match=message):
        numbers(save(content), column)


def test_symbols_lines_and_notes(save):
    assert [cell.text for cell in read_column(save("red\nblue\n7\nred\n"))] == ["red", "blue", "7", "red"]
    column = read_column(save("Poll\nColour\nred\n\n blue \n"), "colour")
    assert [(cell.line, cell.text) for cell in column] == [(3, "red"), (5, "blue")]
    assert (column.table.file.lines, len(column.table.notes)) == (5, 2)


def test_pipes_folders_and_missing_files(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=(CLEAN, "utf-8"), daemon=True).start()
    assert numbers(pipe, "2") == VALUES
    for path, message in [(tmp_path, "regular file"), (tmp_path / "none", "cannot read")]:
        with pytest.raises(InputError, match=message):
            read_column(path)


def test_memory_is_flat(save):
    path = save("x,y\n" + f"{'a' * 400},0.25\n" * 40_000)
    tracemalloc.start()
    count = sum(1 for _ in read_column(path, "y"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 40_000
    assert peak < path.stat().st_size / 2


@settings(max_examples=400)
@given(st.binary() | st.text() | st.text('01,.;"\n\r\t x%-e#'), st.sampled_from([None, "x", "1", "2", ""]))
def test_any_file_gives_numbers_or_an_input_error(tmp_path_factory, content, column):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with suppress(InputError):
        assert {type(value) for value in numbers(path, column)} == {Fraction}
