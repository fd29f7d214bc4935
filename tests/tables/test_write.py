"""Writing tables, and reading them again."""

import csv
import io
import math
import os
from datetime import datetime, time

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from openpyxl import load_workbook

from fillrate._messages import InputError, MachineError
from fillrate.tables._cells import Dialect
from fillrate.tables._read import read_table
from fillrate.tables._write import check_output, json_records, write_atomically, write_table
from fillrate.tables._write._formats import _lines

RISKY = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\tx", "\r=x", " =x"]


def table_text(header, rows, dialect=None):
    return "".join(line + "\n" for line in _lines(header, rows, dialect, tabs=False))


@pytest.mark.parametrize(
    ("suffix", "dialect"),
    [(".csv", None), (".CSV", Dialect(";", ",")), (".tsv", None), (".xlsx", None)],
)
@given(st.lists(st.floats(allow_nan=False) | st.just(1.234), min_size=1, max_size=4))
def test_numbers_come_back_exactly(tmp_path_factory, suffix, dialect, values):
    path = tmp_path_factory.getbasetemp() / f"numbers{suffix}"
    write_table(path, ["item", "value"], [["007", np.float64(x)] for x in values], dialect=dialect)
    table = read_table(path, ("item", "value"))
    assert [table.number(i, "value", non_finite=True) for i in range(len(values))] == values
    assert table.rows[0][0] == "007"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_text_comes_back_exactly(tmp_path, suffix):
    texts = ["Tür 螺栓", 'a "b", c; d', "x\r\ny\rz", " padded ", "<&>", "bell\x07", "_x000D_"]
    write_table(tmp_path / f"out{suffix}", ["item", "N"], [[text, 1] for text in texts])
    assert [row[0] for row in read_table(tmp_path / f"out{suffix}", ["item"]).rows] == texts


@given(
    st.lists(st.sampled_from(["_", "x0041", "_x0041", "\x01", "\uffff"]), min_size=1).map("".join)
)
@example("_x0041\x01")
def test_text_that_looks_like_xlsxs_escapes_comes_back_exactly(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "escapes.xlsx"
    write_table(path, ["item", "N"], [[text, 1]])
    assert read_table(path, ["item"]).rows[0][0] == text


def test_excel_gets_a_byte_order_mark_when_it_needs_one(tmp_path):
    for name, expected in [("a", b"item\r\na\r\n"), ("ü", b"\xef\xbb\xbfitem\r\n\xc3\xbc\r\n")]:
        write_table(tmp_path / "out.csv", ["item"], [[name]])
        assert (tmp_path / "out.csv").read_bytes() == expected


def test_formulas_stay_text_in_csv():
    text = table_text(RISKY, [RISKY, ["-5", "+1,5", "-2%", -1.5, None, 3, True]])
    header, risky, numbers = csv.reader(io.StringIO(text, newline=""))
    assert header == risky == ["'" + text for text in RISKY]
    assert numbers == ["-5", "+1,5", "-2%", "-1.5", "", "3", "TRUE"]


def test_xlsx_keeps_each_type_and_holds_no_formula(tmp_path):
    mixed = ["007", "#N/A", True, 3, datetime(2024, 5, 1, 12), time(6), None]
    write_table(tmp_path / "out.xlsx", RISKY, [RISKY, mixed])
    sheet = load_workbook(tmp_path / "out.xlsx").active
    assert [list(row) for row in sheet.values] == [RISKY, RISKY, mixed]
    assert {cell.data_type for cell in (*sheet[1], *sheet[2], *sheet[3][:2])} == {"s"}


def test_our_numbers_join_the_users_in_their_dialect(tmp_path):
    (tmp_path / "in.csv").write_text("item;lam;target\n007;1.200;97,5%\nb;?;\n")
    table = read_table(tmp_path / "in.csv", ("item", "lam", "target"))
    rows = [[*row, 1.234] for row in table.rows]
    assert table_text([*table.header, "S_w"], rows, dialect=table.dialect) == (
        "item;lam;target;S_w\n007;1.200;97,5%;1,2340\nb;?;;1,2340\n"
    )
    assert table.typed_rows() == [("007", 1200, 0.975), ("b", "?", None)]


def test_json_is_strict_and_keeps_columns_apart():
    header = ["a", "a", "a (2)", "", "", "when"]
    rows = [[math.nan, np.int64(2), "=x", "", 0.1 + 0.2, datetime(2024, 5, 1)]]
    expected = {"a": None, "a (3)": 2, "a (2)": "=x", "column E": 0.1 + 0.2, "when": "2024-05-01"}
    assert json_records(header, rows) == [expected]


def test_the_input_is_refused_under_any_name(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("mine")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    (tmp_path / "sub").mkdir()
    for name in ("in.csv", "soft.csv", "hard.csv", "sub/../in.csv"):
        with pytest.raises(InputError, match="it is the input"):
            write_table(tmp_path / name, ["a"], [], never_over=[source])
    assert source.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("out.xls", "must end in"), ("no/out.csv", "does not exist"), (".", "it is a folder")],
)
def test_a_bad_path_is_refused_beforehand(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(28, "No space left"), MachineError),
        (PermissionError(13, "Denied"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_the_old_file_survives_a_failure(tmp_path, failure, raised):
    def write(file):
        file.write(b"half")
        raise failure

    (tmp_path / "out.html").write_text("old")
    with pytest.raises(raised):
        write_atomically(tmp_path / "out.html", write)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.html": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes")
def test_modes_and_links_are_kept(tmp_path):
    usual, out, link = (tmp_path / name for name in ("usual", "out.csv", "link.csv"))
    usual.touch()
    write_table(out, ["a"], [])
    assert out.stat().st_mode == usual.stat().st_mode
    out.chmod(0o600)
    link.symlink_to(out)
    write_table(link, ["b"], [])
    assert link.is_symlink()
    assert (out.read_text(), out.stat().st_mode & 0o777) == ("b\n", 0o600)
