"""Items: options that supply columns, and bad rows."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fillrate._messages import InputError
from fillrate.tables import read_items

HEADER = "item,N,lam,L_R,L_w,Q_R,Q_w,budget,target\n"
GOOD = "good,2,100,0.1,0.1,5,20,-99,\n"
SYSTEM = {"N": 2, "lam": 100, "L_R": 0.1, "L_w": 0.2, "Q_R": 5, "Q_w": 20}


@pytest.fixture
def read(tmp_path):
    def read(text, **defaults):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return read_items(tmp_path / "items.csv", defaults)

    return read


def test_the_example():
    items = read_items(Path(__file__).parents[2] / "examples" / "items.csv", {})
    assert items.names[0] == "007"
    assert items.errors == [None] * 8
    assert items.notes == ()
    assert_array_equal([x[0] for x in items.values.values()], [2, 100, 0.1, 0.1, 5, 20, 0, np.nan])
    assert not (items.values["Q_w"] % items.values["Q_R"]).any()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,2,100,,0.1,5,20,0,", "column L_R: is blank"),
        ("a,2,-1,0.1,0.1,5,20,0,", "column lam: must be a positive number"),
        ("a,2,100,0.1,#DIV/0!,5,20,0,", "column L_w: '#DIV/0!' is a spreadsheet error"),
        ("a,2,100,0.1,0.1,−99,20,0,", "column Q_R: must be a positive number"),
        ("a,2.5,100,0.1,0.1,5,20,0,", "column N: must be a whole number"),
        ("a,2,100,0.1,0.1,5,20,,95", "not 95; for a percentage write 95%"),
        ("a,2,100,0.1,0.1,5,20,95%,", "column budget: 95% is a percentage"),
        ("a,2,100,0.1,0.1,5,20,0,0.9", "both a budget and a target are filled in"),
        ("a,2,100,0.1,0.1,5,20,,", "a budget or a target"),
        ("Total,4,300,0.2,0.2,10,40,0,", "row of totals"),
    ],
)
def test_a_bad_row_is_named_and_spares_the_others(read, row, message):
    items = read(f"{HEADER}{GOOD}\n{row}\n{GOOD}")
    assert items.errors[0] is items.errors[2] is None
    assert items.errors[1].startswith("row 4, column")
    assert message in items.errors[1]
    assert items._table.rows[1] == tuple(row.split(","))
    assert_array_equal(items.values["budget"][::2], [-99, -99])


def test_names_are_tidied_but_cells_are_not(read):
    items = read("item,N\n cafe\u0301\u00a0pot ,2\n,3\n", **SYSTEM, budget=0)
    assert items.names == ["café pot", "3"]
    assert items._table.rows[0][0] == " cafe\u0301\u00a0pot "


def test_a_row_of_units_is_recognised(read):
    items = read(f"{HEADER},-,1/wk,wk,wk,pcs,pcs,pcs,%\n{GOOD}")
    assert (items.errors, items.values["lam"].tolist()) == ([None], [100])
    assert items.notes == ("row 2 gives units, and was joined to the header",)


def test_options_supply_missing_columns_but_not_blank_cells(read):
    items = read("lam,budget\n7,3\n8,\n,\n,1\n9,oops\n", **SYSTEM, target=0.9, budget=None)
    assert items.names == ["2", "3", "5", "6"]
    assert [error is None for error in items.errors] == [True, True, False, False]
    assert_array_equal(items.values["lam"], [7, 8, np.nan, 9])
    assert_array_equal(items.values["L_w"], [0.2] * 4)
    assert_array_equal(items.values["budget"], [3, np.nan, 1, np.nan])
    assert_array_equal(items.values["target"], [np.nan, 0.9, np.nan, np.nan])
    assert items.notes[1:] == ("the given lam was not used, because the table gives lam",)
    assert "each goes by its row's number" in items.notes[0]


def test_options_settle_an_unclear_column(read):
    items = read("item,lead time\na,3\n", **SYSTEM, budget=0)
    assert items.values["L_R"][0] == 0.1
    assert "was not used" in items.notes[0]


def test_the_header_can_supply_the_percent_sign(read):
    items = read("Service level (%)\n99.9\n95%\n0.9\n", **SYSTEM)
    assert_array_equal(items.values["target"], [0.999, 0.95, 0.9])


@pytest.mark.parametrize(
    ("defaults", "cause"),
    [
        (
            {**SYSTEM, "L_w": None, "budget": 0},
            "no column for L_w: give .* defaults={'L_w': VALUE}, or columns={'L_w': 'HEADER'}",
        ),
        (SYSTEM, "defaults={'budget': VALUE} or defaults={'target': VALUE}"),
        ({**SYSTEM, "budget": 0, "target": 0.9}, "not both"),
        ({**SYSTEM, "target": 95}, "target must be"),
    ],
)
def test_unusable_options(read, defaults, cause):
    with pytest.raises(InputError, match=cause):
        read("item\na\n", **defaults)
