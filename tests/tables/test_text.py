"""Reading CSV and TSV: encodings, layouts, headers and the spelling of numbers."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate._messages import InputError
from fillrate.tables import _cells
from fillrate.tables._cells import CellError
from fillrate.tables._read import _file, _meaning, _names, read_table

WANTED = ("item", "N", "lam", "L_R", "L_w", "Q_R", "Q_w", "budget", "target")
PLAIN = "item,lam,L_R\n007,100,0.1\nTürangel,12.5,0.25\n"


@pytest.fixture
def read(tmp_path):
    def read(content, wanted=WANTED, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, wanted, **options)

    return read


def column(table, name):
    return [table.number(index, name) for index in range(len(table.rows))]


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\n") + "\x1a",
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", "|"),
        PLAIN.replace(",", ";").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Stock; plan, 2024\nbudget,5\n\n" + PLAIN + ",,\n  \n",
        "```csv\n" + PLAIN + "```\n",
        ',item,,lam,L_R,\n,007,,1e2,.1,\n\n,"Türangel",, 12.5 ,"0.25"',
        'item, lam, L_R\n007, "100", 0.1\nTürangel, 12.5, 0.25\n',
        'item,lam,L_R\n"007" ,100,"0,1"\nTürangel,"12,5","0,25"\n',
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_the_same_table_however_it_is_saved(read, content):
    table = read(content)
    assert [row[table.columns["item"]].strip() for row in table.rows] == ["007", "Türangel"]
    assert column(table, "lam") == [100, 12.5]
    assert column(table, "L_R") == [0.1, 0.25]


def test_a_code_page_is_announced_or_asked_for(read):
    assert read(PLAIN).notes == ()
    (note,) = map(str, read(PLAIN.encode("cp1252")).notes)
    assert all(part in note for part in ("line 3", "cp1252", "'Türangel'", "encoding="))
    russian = "item,lam\nБолт,1\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2 .*encoding="):
        read(russian)
    assert read(russian, encoding="cp1251").rows == [("Болт", "1")]
    assert read("item,λ\nü,1\n".encode() + b"\xe9,2\n").rows == [("ü", "1"), ("é", "2")]


def test_rows_keep_every_cell_and_their_spreadsheet_numbers(read):
    table = read('Plan\n\nitem,lam,,note\n"two\nlines",1,x\n\nb\nc,3,,,,late remark\n')
    assert table.header == ("item", "lam", "", "note", "", "")
    assert table.rows == [
        ("two\nlines", "1", "x", "", "", ""),
        ("b", "", "", "", "", ""),
        ("c", "3", "", "", "", "late remark"),
    ]
    assert table.row_numbers == [4, 6, 7]
    assert column(table, "lam") == [1, None, 3]


@pytest.mark.parametrize("content", ["lam,L_R\n1,234,0.5\n", "lam,L_R,note\n1,234,0.5,x\n"])
def test_an_unquoted_comma_does_not_shift_a_row_silently(read, content):
    with pytest.raises(CellError, match="row 2 has more cells"):
        read(content).number(0, "lam")


def test_a_lone_column_keeps_its_decimal_commas(read):
    assert column(read("lam\n12,5\n3\n"), "lam") == [12.5, 3]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SKU", "item"),
        ("n", "N"),
        ("Retailers", "N"),
        ("λ", "lam"),
        ("Lambda", "lam"),
        (" Demand\u00a0Rate [units/week] ", "lam"),
        ("weekly demand", "lam"),
        ("L R", "L_R"),
        ("Lead time (L_R)", "L_R"),
        ("Lead time (warehouse)", "L_w"),
        ("WarehouseLeadTime", "L_w"),
        ("retailer_order_quantity", "Q_R"),
        ("Service level (%)", "target"),
        ("Result", "value"),
        ("NS_R^U", "NS_R_U"),
        ("t_w + H", "T_w+h"),
    ],
)
def test_headers_in_plain_words(read, text, name):
    wanted = (*WANTED, "value", "NS_R_U", "T_w+h")
    table = read(f"T_w-h,fill_rate,{text}\n1,2,3\n", wanted)
    assert table.columns == {name: 2}
    assert table.header[2] == text


def test_no_alias_means_two_things():
    for name, aliases in (*_names.ALIASES.items(), *_names.LOOSE_ALIASES.items()):
        for alias in filter(None, [name, *aliases.split(", ")]):
            assert _meaning.meaning_of(alias).name == name


def test_an_interpreted_header_is_announced(read):
    (note,) = read("Item,L R,Demand (total)\na,1,2\n").notes
    assert str(note) == "read 'Demand (total)' as lam"


def test_an_exact_name_wins_and_settles_an_unclear_one(read):
    table = read("demand,lam,lead time,L_R,L_w\n1,2,3,4,5\n").without_bare_names(())
    assert table.columns == {"lam": 1, "L_R": 3, "L_w": 4}
    assert "B ('lam') was used" in str(table.notes[0])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("9.0", 9),
        ("0.30000000000000004", 0.1 + 0.2),
        ("99.9%", 0.999),
        ("95\u00a0%", 0.95),
        ("−5", -5),
        ("(5.5)", -5.5),
        ("5-", -5),
        ("+1.5E-3", 0.0015),
        ("1.0D+02", 100),
        ("１２．５", 12.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234", 1234),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("\u00a0", None),
    ],
)
def test_spellings_of_a_number(read, text, value):
    assert read(f'item,target\na,"{text}"\n').number(0, "target") == value


@pytest.mark.parametrize(
    "text", ["ca. 5", "5 kg", "1_0", "10²", "1 2", "1,23,4", "--5", "-", ".", "1e999", "nan", "5%"]
)
def test_what_is_no_number_is_refused_with_its_place(read, text):
    with pytest.raises(CellError, match=r"^row 2, column 'Demand' \(lam\): ") as caught:
        read(f'item,Demand\na,"{text}"\n').number(0, "lam")
    assert text in str(caught.value)


@pytest.mark.parametrize(
    ("delimiter", "text", "beside", "value"),
    [
        (";", "1.234", "0,5", 1234),
        (";", "1,234", "0,5", 1.234),
        (";", "1.234", "0.5", 1.234),
        (",", "1,234", "0.5", 1234),
        (",", "1,234", "0,5", 1.234),
        ("\t", "1,234", "1.234.567", 1.234),
        (";", "1.234", "5", None),
        (";", "1,234", "5", None),
        ("\t", "1.234", "5", None),
        (",", "1,234", "5", None),
        (",", "1.234", "0,5", None),
    ],
)
def test_thousands_or_decimals_go_by_the_evidence(read, delimiter, text, beside, value):
    content = f'lam{delimiter}L_R\n"{text}"{delimiter}"{beside}"\n'
    if value is not None:
        assert read(content).number(0, "lam") == value
        return
    with pytest.raises(CellError, match=rf"row 2, column lam: '{text}' could be .*decimal="):
        read(content).number(0, "lam")
    for mark in ".,":
        assert read(content, decimal=mark).number(0, "lam") == (1.234 if mark in text else 1234)


def test_non_finite_results_on_request(read):
    table = read("N,value\n1,-nan(ind)\n1,#NUM!\n1,-Inf\n1,1e999\n1,oops\n", ("N", "value"))
    results = [table.number(index, "value", non_finite=True) for index in range(4)]
    assert list(map(str, results)) == ["nan", "nan", "-inf", "inf"]
    for index in range(5):
        with pytest.raises(CellError):
            table.number(index, "value", non_finite=index == 4)


@given(st.text("0123456789.,-+e%() '#−", max_size=10))
def test_any_cell_is_a_finite_number_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(f'item;target\na;"{text}"\n', encoding="utf-8")
    try:
        value = read_table(path, WANTED).number(0, "target")
    except CellError:
        return
    assert math.isfinite(value) if text.strip() else value is None


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "is empty"),
        ("item,lam\n", {}, "no rows"),
        ("a,b\n1,2\n", {}, "no row names any"),
        ("lam,lam\n1,2\n", {}, "both mean lam"),
        ("demand rate,lambda\n1,2\n", {}, "both mean lam"),
        ('item,lam\n"a,1\nb,2\n', {}, "row 2 has a quote"),
        ('item,lam\n"a,1\n"b",2\n', {}, "row 2 has a quote"),
        (bytes(range(256)) * 4, {}, "binary file"),
        (bytes(1000), {}, "binary file"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), {}, "not a readable workbook"),
        (b"PK\x03\x04 cut short", {}, "not a readable workbook"),
        (PLAIN.encode("utf-16")[:-1], {}, "not valid utf-16"),
        (PLAIN, {"encoding": "klingon"}, "unknown encoding"),
        (PLAIN, {"decimal": ";"}, "decimal=... must be"),
        (PLAIN, {"sheet": "Data"}, "sheet=... is for workbooks"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_unusable_files_get_one_line(read, content, options, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(content, **options)
    assert "\n" not in str(caught.value)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match=r"'gone\.csv': there is no such file"):
        read_table(tmp_path / "gone.csv", WANTED)
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path, WANTED)


@pytest.mark.parametrize(
    ("module", "limit"), [(_file, "MAX_BYTES"), (_cells, "MAX_ROWS"), (_cells, "MAX_CELLS")]
)
def test_size_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="split it"):
        read(PLAIN)
