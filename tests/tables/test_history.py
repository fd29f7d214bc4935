"""A demand history, in either shape and however it is saved, against plain statistics."""

import statistics
from datetime import date, timedelta

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate import InputError, tables

GIVEN = {"N": 1, "L_w": 0, "Q_w": 1, "L_R": 2, "Q_R": 10, "target": 0.9}
OPTIONS = ["--N", 1, "--L-w", 0, "--Q-w", 1, "--target", 0.9]
AMOUNTS = [4, 0, 19, 9]
START = date(2024, 12, 30)


def found(path, given=GIVEN, **options):
    """Each row's period, mean and deviation, as the results show them."""
    items = tables.read_items(path, given, **options)
    assert not any(items.errors), items.errors
    return [
        (x["period"], x["lam"], x["sd"]) for x in tables.solve_items(items, real=False).records()
    ]


def expected(period, *series):
    return [
        (period, *map(pytest.approx, (statistics.mean(x), statistics.stdev(x)))) for x in series
    ]


def long(dates, header="Date,SKU,Demand"):
    return header + "".join(f'\n"{day}",A,{x}' for day, x in zip(dates, AMOUNTS, strict=True) if x)


def wide(titles):
    return "SKU," + ",".join(f'"{x}"' for x in titles) + "\nA," + ",".join(map(str, AMOUNTS))


DAYS = [START + timedelta(k) for k in range(4)]
SPELLINGS = [
    *(
        ("day", [f"{day:{shape}}" for day in DAYS])
        for shape in (
            *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y"),
            *(
                "%d %b %Y",
                "%d-%b-%y",
                "%B %d, %Y",
                "%A, %d %B %Y",
                "%Y-%m-%dT%H:%M:%SZ",
                "%m/%d/%Y 1:05 PM",
            ),
        )
    ),
    ("day", [45656, 45657, 45658, 45659]),
    ("week", [START + timedelta(7 * k) for k in range(4)]),
    ("week", ["2024-W51", "2024-W52", "2025-W01", "2025-W02"]),
    ("week", ["KW 51/2024", "KW 52/2024", "KW 1/2025", "KW 2/2025"]),
    ("week", ["202451", "202452", "202501", "202502"]),
    ("week", ["Wk 7", "Wk 8", "Wk 9", "Wk 10"]),
    ("2 weeks", [START + timedelta(14 * k) for k in range(4)]),
    ("month", ["2024-11-01", "2024-12-01", "2025-01-01", "2025-02-01"]),
    ("month", ["2024-11-30", "2024-12-31", "2025-01-31", "2025-02-28"]),
    ("month", ["2024-11", "2024-12", "2025-01", "2025-02"]),
    ("month", ["Nov-24", "Dec-24", "Jan-25", "Feb-25"]),
    ("month", ["MÄRZ 2025", "APRIL 2025", "MAI 2025", "JUNI 2025"]),
    ("month", ["January", "February", "March", "April"]),
    ("quarter", ["2024 Q3", "2024 Q4", "2025 Q1", "2025 Q2"]),
]


@pytest.mark.parametrize("shape", [long, wide])
@pytest.mark.parametrize(("period", "dates"), SPELLINGS, ids=lambda x: str(x)[:32])
def test_every_spelling_of_the_periods(table_file, shape, period, dates):
    path = table_file(shape(dates))
    assert found(path, units={"L_R": "days"}) == expected(period, AMOUNTS)


@pytest.mark.parametrize(
    ("text", "period"),
    [
        (wide(["Nov", "Dec", "Jan", "Feb"]), "month"),
        (wide(["2025-04-07", "2025-04-14", "2025-04-22", "2025-04-28"]), "week"),  # a holiday
        (wide(["2025-01-25", "2025-02-22", "2025-03-29", "2025-04-26"]), "month"),  # 4-4-5
        (wide(["Sales_Apr", "Sales_Mar", "Sales_Feb", "Sales_Jan"]), "month"),
        (wide(["d_1", "d_2", "d_3", "d_4"]), "day"),
        (wide(["W51", "W52", "W1", "W2"]), "week"),
        ("SKU,Jan,Mar,Apr,Q1,Stock Jan\nA,4,19,9,23,70", "month"),
        ("SKU,Forecast,,Actual,,,\n,Jan,Feb,Jan,Feb,Mar,Apr\nA,70,70,4,,19,9", "month"),
        (",2024,,2025,\nSKU,Nov,Dec,Jan,Feb\nA,4,-,19,9", "month"),
        ("SKU,Weekly demand,,,\n,1,2,3,4\nA,4,0,19,9", "week"),
        ("Year,Month,SKU,Qty\n2024,11,A,4\n2025,1,A,19\n2025,2,A,9", "month"),
        ("Year,Week,SKU,Units sold\n2024,51,A,4\n2025,1,A,19\n2025,2,A,9", "week"),
        ("year,month,day,sales\n2024,12,30,4\n2025,1,1,19\n2025,1,2,9", "day"),
        (long([1, 2, 3, 4], "Week,SKU,Demand"), "week"),
        (
            "Order date,SKU,Sales,Quantity\n2025-01-04,A,9.5,9\n2025-01-01,A,1.5,4\n"
            "2025-01-03,A,2,19",
            "day",
        ),
        (
            "Sales report\n\nDATE;sku;QTY\n01.01.2025;A;4,0\n;;\n"
            "03.01.2025;A;19\n04.01.2025;A;9\nTotal;;32",
            "day",
        ),
        ("Month,Demand forecast,Units ordered,Units sold\n1,7,7,4\n3,7,7,19\n4,7,7,9", "month"),
        ("Month,SKU,Buyer,Qty\n1,A,x,3\n1,A,y,1\n1,A,Total,4\n3,A,x,19\n4,A,y,9", "month"),
        ("Month,SKU,Season,Qty\n1,A,All,4\n3,A,Spring,19\n4,A,All,9", "month"),
        ("Month,SKU,Demand\n2025-01,Ab,4\n2025-03,AB.,19\n2025-04,Ａb,9", "month"),
        ("SKU,Month,Demand\nA,2025-01,4\n,2025-03,19\n,2025-04,9\nA Total,,32", "month"),
    ],
    ids=lambda x: x[:30],
)
def test_other_layouts(table_file, text, period):
    assert found(table_file(text)) == expected(period, AMOUNTS)


def test_a_workbooks_dates(tmp_path):
    for rows in (
        [("Date", "Demand"), *zip(DAYS, AMOUNTS, strict=True)],
        [("SKU", *DAYS), ("A", *AMOUNTS)],
    ):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "book.xlsx")
        assert found(tmp_path / "book.xlsx") == expected("day", AMOUNTS)


@given(st.lists(st.tuples(st.integers(0, 20), st.sampled_from("AB"), st.integers(-9, 30))))
def test_order_lines_are_summed_over_the_whole_table(tmp_path_factory, lines):
    lines = [(0, "A", 1), (1, "B", 1), (1, "A", 0), *lines]
    path = tmp_path_factory.getbasetemp() / "lines.csv"
    path.write_text(
        "Date,SKU,Qty" + "".join(f"\n{START + timedelta(k)},{x},{n}" for k, x, n in lines)
    )
    days = range(max(k for k, *_ in lines) + 1)
    sums = [[sum(n for k, x, n in lines if (k, x) == (day, item)) for day in days] for item in "AB"]
    assert found(path) == expected("day", *([max(x, 0) for x in one] for one in sums))
    notes = " ".join(tables.read_items(path, GIVEN).notes)
    assert ("negative sum" in notes) == (min(map(min, sums)) < 0)


def test_order_lines_with_no_repeated_item(table_file):
    path = table_file("Date,SKU,Qty\n2025-01-01,A,4\n2025-01-02,B,2")
    assert found(path) == expected("day", [4, 0], [0, 2])
    assert tables.read_items(path, GIVEN | {"lam": 7}).values["lam"].tolist() == [7, 7]


def test_days_can_be_gathered_into_weeks(table_file):
    days = [START + timedelta(k) for k in (0, 8, 15, 27)]
    assert found(table_file(long(days)), units={"lam": "week"}) == expected("week", AMOUNTS)


def test_dates_in_an_open_order_are_asked_about(fillrate, table_file):
    path = table_file(long([f"0{k}/03/2025" for k in range(1, 5)]))
    words = ["solve", path, *OPTIONS, "--L-R", 2, "--Q-R", 10, "--json"]
    assert "--date-order dmy or --date-order mdy" in fillrate(*words).err
    for order, period in (("dmy", "day"), ("mdy", "month")):
        assert fillrate(*words, "--date-order", order).json["items"][0]["period"] == period


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (long(["Nov", "Dec", "Jan", "Feb"], "Month,SKU,Demand"), "name no year"),
        (long(["Mar 10", "Mar 11", "Mar 12", "Mar 13"]), "too far apart"),
        (wide(["Mar 10", "Mar 11", "Mar 12", "Mar 13"]), "too far apart"),
        (wide(["Jan 15", "Jan 22", "Jan 29", "Feb 12"]), "too far apart"),
        (long(DAYS, "Date,SKU,Amount"), "no column is surely the units"),
        ("Date,SKU,Sales\n2025-01-01,A,9.95\n2025-01-02,A,4.5", "no column is surely the units"),
        (
            long(["2025-01", "2025-02", "2025-03", "2025-04"], "Date,SKU,Daily demand"),
            "said to be per day",
        ),
        ("Week,SKU,Type,Qty\n1,A,Issue,4\n2,A,Receipt,99", "'Issue' and 'Receipt' for one item"),
        ("Week,SKU,x,Qty\n1,A,Actual,4\n1,A,Forecast,9", "cannot be added up"),
        ("Week,SKU,UoM,Qty\n1,A,EA,4\n2,A,Case,9", "cannot be added up"),
        ("Week,SKU,Qty\n1,A,-4\n2,A,9-", "all negative"),
        ("Week,SKU,Demand (cumulative)\n1,A,4\n2,A,9", "not the units demanded at each row"),
        ("Period,SKU,Qty,L_R (days)\n1,A,4,2\n2,A,9,2", "how long the demand's period is"),
        ("Week,Qty ordered,Qty shipped\n1,9,4\n2,9,9", "no column is surely the units"),
        (long(["x", "y", "z", "w"]), "holds no dates"),
        (wide(["Jan (cases)", "Feb (cases)", "Mar (cases)", "Apr (cases)"]), "no column for lam"),
    ],
    ids=lambda x: x[:30],
)
def test_what_is_unclear_is_refused(table_file, text, said):
    with pytest.raises(InputError, match=said):
        tables.read_items(table_file(text), GIVEN)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2025-02-30,A,1,5", "row 5, column 'Date': '2025-02-30' is not a date"),
        (",A,1,5", "is not a date"),
        ("2025-01-02,A,many,5", "row 5, column 'Demand': 'many' is not a number"),
        ("2025-01-02,A,1,6", "is '6', but row 2 has '5'"),
    ],
)
def test_a_bad_entry_costs_its_item_and_no_other(table_file, row, said):
    text = f"Date,SKU,Demand,L_R\n2025-01-01,A,1,5\n2025-01-01,B,1,5\n2025-01-02,B,3,5.0\n{row}"
    bad, good = tables.read_items(table_file(text), GIVEN).errors
    assert (said in bad, good) == (True, None)


@pytest.mark.parametrize(
    ("text", "lam", "said"),
    [
        ("Month,SKU,Demand\n2025-01,A,4\n2025-01,B,9", [4, 9], "one period"),
        ("Date,SKU,Demand\n2025-01-01,A,4\n2025-01-09,B,9", [4, 9], "no item has several rows"),
        ("Date,SKU,Avg demand\n2025-01-01,A,4\n2025-01-09,A,9", [4, 9], "an average or a forecast"),
        ("SKU,Daily demand,Jan,Feb\nA,4,100,140", [4], "look like a history"),
        ("SKU,Jan,Feb,Mar\nA,3,6,", [3], "is empty, and counted as a period"),
        ("Date,SKU,Demand\n2025-01-01,a,4\n2025-01-02,A,2", [3], "'a' and 'A' were taken as one"),
        ("Week,SKU,Qty\n1,A,-4\n2,A,6", [3], "40% of the history's units are negative"),
        ("Week,SKU,Qty\n1,A,4\n2,A,4\n8,A,8", [2], "no entry between 2 and 8"),
        ("Week,Thing,Qty\n1,a,4\n1,b,4\n2,a,8", [8], "column B ('Thing') tells them apart"),
        ("Week,N,Qty\n1,2,4\n2,2,4", [4], "at each of the N retailers"),
        ("Week,N,Qty all stores\n1,2,4\n2,2,4", [2], "treated as Poisson"),
        ("Date,Weekly demand\n2025-01-01,4\n2025-01-02,4\n2025-01-09,2", [5], "only part of"),
        ("SKU,Demand,Per\nA,4,week\nB,9,month", [4, 9], "units of time row by row"),
        ("When,SKU,Demand\n2025-01-01,A,4\n2025-01-02,A,9", [4, 9], "For a history, give"),
    ],
)
def test_what_may_mislead_is_said_beside_the_answer(table_file, text, lam, said):
    items = tables.read_items(table_file(text), GIVEN)
    assert items.values["lam"].tolist() == lam
    assert said in tables.solve_items(items).results["note"][0]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("shape", [long, wide])
def test_what_was_written_from_a_history_runs_again(fillrate, table_file, tmp_path, shape, suffix):
    path = table_file(shape(["2025-01", "2025-02", "2025-03", "2025-04"]))
    words = [*OPTIONS, "--L-R", 40, "--Q-R", 10, "--unit", "L_R=days", "--json"]
    (first,) = fillrate("solve", path, *words, "-o", tmp_path / f"out{suffix}").json["items"]
    (again,) = fillrate("solve", tmp_path / f"out{suffix}", *words).json["items"]
    assert (again["best_real_fill_rate"], len(again)) == (first["best_real_fill_rate"], len(first))


def test_the_screen_shows_what_was_found(fillrate, table_file):
    out = fillrate("solve", table_file(long(DAYS)), *OPTIONS, "--L-R", 2, "--Q-R", 10).out
    assert [line.split()[:4] for line in out.splitlines()[:2]] == [
        ["item", "period", "mean", "sd"],
        ["A", "day", "8", "8.206"],
    ]


SALES = """Date,SKU,Store,Qty
2025-01-01,A,North,4
2025-01-03,A,North,2
2025-01-02,A,South,3
2025-01-02,Z,West,1
"""


@pytest.fixture
def sales(tmp_path):
    (tmp_path / "sales.csv").write_text(SALES)
    return tmp_path / "sales.csv"


def test_a_history_in_its_own_file(fillrate, table_file, sales):
    rows = "A,Warehouse,9,20,\nA,South,2,5,99\n,North,2,5,99\nA,West,2,5,99\nB,North,2,5,99\n"
    path = table_file(f"SKU,Store,Lead time,Order qty,Demand\n{rows}")
    run = fillrate("solve", path, "--history", sales, "--target", 0.9, "--json")
    *good, bad = run.json["items"]
    assert [(x["period"], x["lam"], x["sd"]) for x in good[1:]] == expected(
        "day", [0, 3, 0], [4, 0, 2], [0] * 3
    )
    assert (run.code, "'B' is not in the history" in bad["error"]) == (1, True)
    assert "such as 'Z at West', have no row" in run.err
    assert "it is the input" in fillrate("solve", path, "--history", sales, "-o", sales).err
    with pytest.raises(InputError, match="it is the input"):
        tables.solve_items(tables.read_items(path, {"target": 0.9}, history=sales)).write(sales)
    assert sales.read_text() == SALES


def test_a_pivot_table_with_its_own_header_for_the_items(table_file, sales):
    sales.write_text("Teil,Jan,Feb,Mar,Apr\nA,4,0,19,9\nB,1,1,1,1\nGrand Total,5,1,20,10")
    path = table_file("SKU,N\nA,1\nB,1")
    with pytest.raises(InputError, match="'history_item': 'HEADER'"):
        tables.read_items(path, GIVEN, history=sales)
    options = {"history": sales, "columns": {"history_item": "Teil"}}
    assert found(path, **options) == expected("month", AMOUNTS, [1] * 4)
    assert "have no row" not in " ".join(tables.read_items(path, GIVEN, **options).notes)


def test_a_history_by_store_is_shared_among_identical_retailers(table_file, sales):
    items = tables.read_items(table_file("SKU,N\nA,2"), GIVEN, history=sales)
    assert [items.values[x][0] for x in ("lam", "sd")] == pytest.approx([3 / 2, 1 / 2**0.5])


@pytest.mark.parametrize(
    ("table", "history", "said"),
    [
        ("SKU,Store\nA,North\nA,South", long(DAYS), "no column for the location"),
        ("SKU,N\nA,1\nB,1", "Date,Qty\n2025-01-01,4", "no column for the item"),
        ("N,L_R\n1,2", SALES, "the table has no column to name them"),
        (
            "SKU,N\nA,1",
            "SKU,Year,Jan,Feb\nA,2024,1,2\nA,2025,3,4",
            "'2024' and '2025' for one item",
        ),
        ("SKU,N\nA,1", "SKU,Demand\nA,4", "'sales.csv': no history was found"),
    ],
)
def test_files_that_cannot_be_joined(table_file, sales, table, history, said):
    sales.write_text(history)
    with pytest.raises(InputError, match=said):
        tables.read_items(table_file(table), GIVEN, history=sales)


@pytest.mark.parametrize("unit", ["period", "day"])
def test_a_history_whose_only_period_is_numbered_0(table_file, unit):
    items = tables.read_items(table_file(f"SKU,{unit},Demand\nA,0,4\nA,0,5"), GIVEN)
    assert items.values["lam"].tolist() == [9]


@pytest.mark.parametrize("name", ["12345678901/6/20", "6/12345678901/2025", "2025-w12345678901"])
def test_a_name_like_a_date_with_a_huge_part_is_just_a_name(table_file, name):
    items = tables.read_items(table_file(f"item,lam,{name}\n{name},5,1\n"), GIVEN)
    assert (list(items.names), any(items.errors)) == ([name], False)
