"""Reading xlsx workbooks."""

import re
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from fillrate.symbolic._names import InputError
from fillrate.tables._cells import CellError
from fillrate.tables._read import read_table

WANTED = ("item", "lam", "budget", "target")
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def save(tmp_path):
    def save(formats=(), **sheets):
        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for place, shape in dict(formats).items():
                sheet[place].number_format = shape
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def edit(path, pattern, replacement):
    """Change the sheet's XML, to stand in for what other programs write."""
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts[SHEET], count = re.subn(pattern, replacement, parts[SHEET])
    assert count
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def test_cells_are_read_as_they_are_shown(save):
    rows = [["Plan"], [], ["SKU", "lam", "target"], [7, "12,5", 0.95], ["b", 3, 90, None, "x"]]
    table = read_table(save({"A4": "000", "C4": "0%", "C5": '0"%"'}, Data=rows), WANTED)
    assert table.rows == [("007", "12,5", 0.95, None, None), ("b", 3, "90%", None, "x")]
    assert table.row_numbers == [4, 5]
    assert [table.number(0, "lam"), table.number(0, "target")] == [12.5, 0.95]
    assert table.number(1, "target") == 0.9


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (datetime(2024, 5, 1), "'2024-05-01' is a date"),
        (True, "'TRUE' is not a number"),
        ("#DIV/0!", "'#DIV/0!' is a spreadsheet error"),
        ("=2*3", r"'=2\*3' is a formula with no saved result"),
        ("1.234", "'1.234' could be 1.234 or 1234"),
    ],
)
def test_cells_that_are_no_numbers(save, cell, cause):
    table = read_table(save(Data=[["item", "budget"], ["a", cell]]), WANTED)
    with pytest.raises(CellError, match=f"row 2, column budget: {cause}"):
        table.number(0, "budget")


def test_a_formula_gives_its_saved_result_but_not_a_placeholder(save):
    def saved_as(result):
        path = save(Data=[["budget"], ["=2*3"]])
        return read_table(edit(path, r"<v ?/>|<v></v>", f"<v>{result}</v>"), WANTED)

    assert saved_as(6).number(0, "budget") == 6
    with pytest.raises(CellError, match="no saved result"):
        saved_as(0).number(0, "budget")


def test_wrong_stored_dimensions_are_ignored(save):
    path = edit(save(Data=[["item", "lam"], ["a", 1], ["b", 2]]), 'ref="A1:B3"', 'ref="A1"')
    assert read_table(path, WANTED).rows == [("a", 1), ("b", 2)]


def test_the_sheet_is_found_or_asked_for(save):
    table = read_table(save(Notes=[["budget"], ["ask"]], Data=[["item", "lam"], ["a", 1]]), WANTED)
    assert table.rows == [("a", 1)]
    assert "'Data'" in table.notes[0]

    path = save(May=[["lam"], [5]], June=[["lam"], [6]])
    with pytest.raises(InputError, match=r"'May', 'June'.*--sheet"):
        read_table(path, WANTED)
    assert read_table(path, WANTED, sheet="june").rows == [(6,)]
    assert read_table(path, WANTED, sheet="1").rows == [(5,)]
    with pytest.raises(InputError, match="no sheet 'July'"):
        read_table(path, WANTED, sheet="July")


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        ("</sheetData>", "", "not a readable xlsx"),
        ("</sheetData>", " " * 25_000_000 + "</sheetData>", "unpacks to 25 MB"),
        ('<row r="2"', '<row r="2000000000"', "more than 1,048,576 rows"),
    ],
    ids=["damaged", "inflating", "endless"],
)
def test_unusable_workbooks(save, pattern, replacement, cause):
    path = edit(save(Data=[["lam"], [1]]), pattern, replacement)
    with pytest.raises(InputError, match=cause):
        read_table(path, WANTED, sheet="Data")


def test_opendocument_is_named(tmp_path):
    with ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("content.xml", "<document/>")
    with pytest.raises(InputError, match=r"OpenDocument.*save it as xlsx"):
        read_table(tmp_path / "book.ods", WANTED)
