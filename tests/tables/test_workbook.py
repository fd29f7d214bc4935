"""Reading xlsx workbooks."""

import re
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from fillrate._messages import InputError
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


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#GETTING_DATA"])
def test_a_newer_kind_of_error_spoils_only_its_cell(save, error):
    rows = [["item", "budget"], ["a", "#N/A"], ["b", 2]]
    table = read_table(edit(save(Data=rows), "#N/A", error), WANTED)
    assert table.number(1, "budget") == 2
    with pytest.raises(CellError, match=f"row 2, column budget: '{error}' is a spreadsheet error"):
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
    assert "'Data'" in str(table.notes[0])

    path = save(May=[["lam"], [5]], June=[["lam"], [6]])
    with pytest.raises(InputError, match=r"'May', 'June'.*sheet="):
        read_table(path, WANTED)
    assert read_table(path, WANTED, sheet="june").rows == [(6,)]
    assert read_table(path, WANTED, sheet="1").rows == [(5,)]
    with pytest.raises(InputError, match="no sheet 'July'"):
        read_table(path, WANTED, sheet="July")


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        ("</sheetData>", "", "not a readable workbook"),
        ("</sheetData>", " " * 25_000_000 + "</sheetData>", "unpacks to 25 MB"),
        ('<c r="A2"', '<c r="A2000000000"', "more than 1,048,576 rows"),
        ('<c r="A2"', '<c r="XFD1000000"', "more than 50,000,000 cells"),
    ],
    ids=["damaged", "inflating", "endless", "far corner"],
)
def test_unusable_workbooks(save, pattern, replacement, cause):
    path = edit(save(Data=[["lam"], [1]]), pattern, replacement)
    with pytest.raises(InputError, match=cause):
        read_table(path, WANTED, sheet="Data")


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r' r="[A-Z]*[0-9]+"', ""),
        (r'<c (r="\w+") (s="\d+")', r"<c \2 \1"),
        (r"<(/?)(?=\w)|xmlns=", lambda m: "xmlns:x=" if m[0] == "xmlns=" else f"<{m[1]}x:"),
    ],
    ids=["no places", "another order", "a prefix"],
)
def test_other_spellings_of_the_same_sheet(save, pattern, replacement):
    rows = [["item", "lam", "target", "budget"], [7, "=1+1", 0.95, "#REF!"], [2**60 + 1, 3, 0.9, 1]]
    path = edit(save({"A2": "000", "C2": "0%"}, Data=rows), r"1\.152\d+e\+18", str(2**60 + 1))
    plain = read_table(path, WANTED).rows
    assert plain == [("007", "=1+1", 0.95, "#REF!"), (2**60 + 1, 3, 0.9, 1)]
    other = read_table(edit(path, pattern, replacement), WANTED).rows
    assert [list(map(type, row)) for row in other] == [list(map(type, row)) for row in plain]
    assert other == plain


@pytest.mark.parametrize(
    ("shape", "shown"),
    [("0.0_%", 95), ("[$%-409]0", 95), ("0*%", 95), ("0\\%", "95%"), ('0" %"', "95%")],
)
def test_only_a_real_percent_sign_scales(save, shape, shown):
    assert read_table(save({"A2": shape}, Data=[["lam"], [95]]), WANTED).rows == [(shown,)]


def ods(path, rows):
    kinds = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{k}:1.0"' for k in kinds)
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


LAM = '<table:table-cell office:value-type="string"><text:p>lam</text:p></table:table-cell>'
FIVE = '<table:table-cell office:value-type="float" office:value="5"{}/>'


def test_other_formats_are_read_with_a_note(tmp_path):
    rows = "".join(f"<table:table-row>{cell}</table:table-row>" for cell in (LAM, FIVE.format("")))
    table = read_table(ods(tmp_path / "book.ods", rows), WANTED)
    assert table.rows == [(5,)]
    assert "number formats are not read" in str(table.notes[0])
    old = read_table(Path(__file__).parents[1] / "cases" / "tables" / "old.xls", WANTED)
    assert old.rows == [("007", 100, 0.95), ("b", 12.5, 0.9)]


def test_a_small_file_that_spans_a_huge_sheet_is_refused(tmp_path):
    cell = FIVE.format(' table:number-columns-repeated="16000"')
    rows = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with pytest.raises(InputError, match=r"too many cells|not a readable workbook"):
        read_table(ods(tmp_path / "book.ods", rows), WANTED)
