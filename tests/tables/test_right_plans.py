"""Tables that once gave a confident wrong plan. Each gives its right answer, or a clear refusal.

The figures for single locations come from negative binomial sums that share nothing with us.
"""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

from fillrate import InputError, Network, Retailer, tables
from fillrate.numeric._real._exact import _limits
from fillrate.numeric._real._search import _observed

CASES = Path(__file__).parents[1] / "cases" / "plans"
STOCK = Path(__file__).parents[2] / "examples" / "stock.csv"
ALONE = "--N 1 --L-w 0 --Q-w 1 --target 0.95"
HEADER = "SKU,Demand,Lead time,Order qty"


@pytest.fixture
def run(fillrate):
    def run(command, name, options=ALONE, json=True):
        return fillrate(command, CASES / name, *shlex.split(options), *["--json"] * json)

    return run


def column(run, name):
    return [item[name] for item in run.json["items"]]


@pytest.mark.parametrize(
    ("name", "options", "r_R", "said"),
    [
        ("history_long.csv", ALONE, [61], "4 periods of a day"),
        ("history_months.csv", ALONE, [16, 64], "in place of column H ('Total demand')"),
        ("history_wide.csv", ALONE, [102, 122], "4 periods of a week"),
        (
            "nine_months.csv",
            f"{ALONE} --column lam=sales_9_month --unit L_R=weeks",
            [20],
            "9 months",
        ),
        ("group_monthly.xlsx", ALONE, [157], "lam is per month"),
        ("lead_time_sd.csv", ALONE, [519], "read as L_R_sd"),
        ("review.csv", ALONE, [75], "as review"),
        ("fractional_lot.csv", ALONE, [239], "Q_R was taken as 150, not 150.4"),
        ("wordy_headers.csv", "", [29], "'Desired fill rate for the item' as target"),
    ],
)
def test_the_right_reorder_points(run, name, options, r_R, said):
    found = run("solve", name, options)
    assert (found.code, column(found, "best_r_R")) == (0, r_R)
    assert said in found.err


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("lead_time_demand.csv", ALONE, "is demand over the lead time"),
        ("lead_time_demand.csv", f"{ALONE} --column lam=B", "is demand over the lead time"),
        ("nine_months.csv", f"{ALONE} --column lam=sales_9_month", "Add --unit L_R=UNIT"),
        ("min_max.csv", ALONE, "look like a min/max policy"),
        ("min_max.csv", ALONE, "order quantity (Q_R) with --Q-R"),
        ("nine_months.csv", f"{ALONE} --unit 'L_R=1/30 weeks'", "takes a unit of time"),
        ("password.xlsx", "", "it has a password"),
    ],
)
def test_refusals(run, name, options, said):
    found = run("solve", name, options)
    assert (found.code, said in found.err) == (2, True)


def test_all_the_stock_counts(run):
    big, _ = run("evaluate", "set_aside.csv", "").json["items"]
    assert big["total_on_hand"] == pytest.approx(64.80, abs=0.005)
    assert big["total_on_hand"] - big["warehouse_set_aside"] == pytest.approx(40.33, abs=0.005)
    plan = run("allocate", "set_aside.csv", "--target .95 --floor .95").json
    assert [plan["investment"], plan["bound"]] == pytest.approx([58.92] * 2, abs=0.005)
    assert plan["today"]["investment"] == big["total_on_hand"]


def test_an_item_with_no_service_is_not_said_to_hold_nothing(fillrate, table_file):
    path = table_file("item,N,lam,L_R,L_w,Q_R,Q_w\nA,2,3,2,21,48,50\n")
    found = fillrate("allocate", path, "--target", 0)
    assert re.search(r"2\d\.\d units on average wait at the warehouse", found.err)
    assert "no stock" not in found.out


def test_a_history_of_two_stores_is_one_network(run):
    found = run("solve", "history_stores.csv", "--target .95")
    best = Network([Retailer(5, 2, 10), Retailer(2, 2, 10)], 10, 100).optimize(target=0.95)
    assert (column(found, "best_r_w"), column(found, "best_r_R")) == ([best.r_w] * 2, [*best.r_R])
    assert [(x["period"], x["lam"], x["sd"]) for x in found.json["items"]] == [
        ("day", 5, 1),
        ("day", 2, 1),
    ]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_group_headers_count(fillrate, tmp_path, suffix):
    path = CASES / "group_headers.xlsx"
    if suffix == ".csv":
        rows = openpyxl.load_workbook(path).active.values
        path = tmp_path / "groups.csv"
        path.write_text("\n".join(",".join(str(x or "") for x in row) for row in rows))
    ours, plain = (fillrate("evaluate", x, "--json") for x in (path, STOCK))
    for name in ("real_fill_rate", "total_on_hand"):
        assert column(ours, name) == column(plain, name)[:3]


@pytest.mark.parametrize(
    ("name", "today"), [("lead_time_sd.csv", 0.969052), ("review.csv", 0.740024)]
)
def test_what_todays_policy_delivers(run, name, today):
    assert column(run("evaluate", name), "real_fill_rate") == pytest.approx([today], abs=5e-7)


def test_variation_from_options_and_in_other_units(fillrate, table_file):
    words = ["--problem", 3, "--r-w", 280, "--r-R", 106, "--L-w-sd", 0.6, "--json"]
    rates = [*column(fillrate("evaluate", *words), "real_fill_rate")]
    rates.append(fillrate("simulate", *words).json["exact"]["fill_rate"])
    for text in (
        "N,weekly demand,L_R (weeks),L_w (days),Warehouse lead time std dev,Q_R,Q_w,r_w,r_R\n"
        "2,100,0.8,14,4.2,40,400,280,106",
        "site,demand,lead time,lead time sd,order qty,reorder point\n"
        "Warehouse,,2,0.6,400,280\nA,100,0.8,,40,106\nB,100,0.8,0,40,106",
    ):
        rates.append(column(fillrate("evaluate", table_file(text), "--json"), "real_fill_rate")[-1])
    assert rates == pytest.approx([0.866928] * 4, abs=5e-7)


@pytest.mark.parametrize(
    "text",
    [
        "item,N,lam,L_R,L_w,Q_R,Q_w,review\nA,2,1,1,1,1,1,7",
        "item,site,lam,L_R,L_w,Q_R,Q_w,review\nA,x,1,1,1,1,1,\nA,Warehouse,,,,,,7",
    ],
)
def test_a_network_with_a_review_period_is_refused(fillrate, table_file, text):
    found = fillrate("solve", table_file(text), "--target", 0.9)
    assert (found.code, "only for a single location" in found.err) == (1, True)


def test_a_rows_number_never_poses_as_an_item(run, fillrate, table_file):
    assert "1 of 4 rows: 3." in run("evaluate", "sku_nr.csv", json=False).out
    path = table_file((CASES / "sku_nr.csv").read_text().replace("SKU nr", "Thing"))
    assert "1 of 4 rows: row 4." in fillrate("evaluate", path, *ALONE.split()).out


def test_subtotals_and_footnotes_are_not_items(run):
    assert column(run("allocate", "subtotal.csv"), "item") == ["Bolt", "Nut"]
    found = run("solve", "footnote.csv", "")
    assert (found.code, column(found, "item")) == (0, ["Pump seal"] * 4 + ["Gasket"] * 3)


@pytest.mark.parametrize(
    ("rows", "names", "warns"),
    [
        (
            "a,1,5,9\nb,2,5,9\nTools subtotal,3,,\nc,4,5,9\nPaint total,4,5,9\nGrand Total,7,,",
            "abc",
            False,
        ),
        ("All items (total),3,5,9\na,1,5,9\nb,2,5,9", "ab", False),
        (
            f"a,1,5,9\n---,---,---,---\n{HEADER}\nb,2,5,9\n* estimated,,,\n\nJ. Smith,,,",
            "ab",
            False,
        ),
        ("a,1,5,9\nb,2,5,9\nColgate Total,2,5,9", ["a", "b", "Colgate Total"], True),
        ("a,1,5,9\nb,,,\n\nc,2,5,9\nd,,,", "abcd", False),
    ],
)
def test_which_rows_are_items(table_file, rows, names, warns):
    given = {"N": 1, "L_w": 0, "Q_w": 1, "target": 0.9}
    items = tables.read_items(table_file(f"{HEADER}\n{rows}\n"), given)
    assert items.names == list(names)
    assert any("may be a total" in note for note in items.notes) == warns


@pytest.mark.parametrize(("whose", "own"), [("own", 0.55), ("total", 0.55 - 0.4)])
def test_a_warehouse_with_customers_and_a_cost_of_its_own(run, whose, own):
    refused = run("solve", "warehouse_demand.csv", "")
    assert (refused.code, f"--warehouse-demand {whose}" in refused.err) == (1, True)
    network = Network([Retailer(0.3, 5, 4), Retailer(0.1, 8, 2), Retailer(own, 0, 1)], 40, 20)
    best, found = (
        network.optimize(target=[0.97, 0.95, 0.97]),
        run("solve", "warehouse_demand.csv", f"--warehouse-demand {whose}"),
    )
    assert (found.code, column(found, "best_r_R")) == (0, [*best.r_R])

    plan = run("allocate", "warehouse_demand.csv", f"--warehouse-demand {whose} --target .95")

    def investment(r_w, r_R):
        held = network.evaluate(r_w, r_R)
        north, south, reserve = (one.on_hand for one in held.retailers)
        central = reserve + held.warehouse_on_hand + held.warehouse_set_aside
        return 120 * (north + south) + 90 * central if held.fill_rate >= 0.95 else float("inf")

    r_w, r_R = column(plan, "best_r_w")[0], column(plan, "best_r_R")
    assert plan.json["investment"] == pytest.approx(investment(r_w, r_R), rel=1e-9, abs=0)
    rivals = (
        investment(r_w + 2 * k, [r - k * (i == j) for j, r in enumerate(r_R)])
        for k in (-1, 1)
        for i in range(3)
    )
    assert plan.json["investment"] < min(rivals)


def test_a_warehouses_own_customers_are_served_from_its_stock(fillrate, table_file):
    path = table_file("site,demand,lead time,order qty,reorder point\nNorth,2,1,1,5\nDC,1,3,9,11\n")
    found = fillrate("evaluate", path, "--warehouse-demand", "own", "--json")
    alone = Network([Retailer(3, 3, 9)], 0, 1).evaluate(-1, 11)  # the warehouse, with all demand
    assert column(found, "real_fill_rate")[1] == pytest.approx(alone.fill_rate, abs=1e-9)


def test_an_item_with_no_warehouse_row_takes_the_defaults(run):
    best = Network([Retailer(0.2, 5, 4), Retailer(0.1, 8, 2)], 30, 20).optimize(target=0.95)
    for options in ("--default L_w=30 --default Q_w=20", "--L-w 30 --Q-w 20"):
        found = run("solve", "no_warehouse_row.csv", f"--target .95 {options}")
        assert (found.code, column(found, "best_r_R")[2:]) == (0, [*best.r_R])


def test_merges_that_cannot_be_seen_are_warned_of(run):
    found = run("solve", "merged.ods", "--target 0.9")
    assert "warning: merged cells are not seen" in found.err
    assert "merged cells are not seen" in column(found, "note")[1]


@pytest.mark.slow
def test_a_grocery_item_in_ten_stores(run):
    found = run("solve", "ten_stores.csv", "")
    assert (found.code, {*column(found, "best_r_w")}) == (0, {8292})
    assert "best_method" not in found.json["items"][0]


@pytest.mark.parametrize("command", ["solve", "evaluate"])
def test_if_no_item_is_solved_the_exit_code_says_so(run, monkeypatch, command):
    for module, limit in (
        (_limits, "OPTIMIZE_STEPS"),
        (_limits, "EVALUATE_STEPS"),
        (_observed, "MOST_CUSTOMERS"),
    ):
        monkeypatch.setattr(module, limit, 1)
    found = run(command, "ten_stores.csv", "")
    assert (found.code, "too large" in found.err, "bad row" in found.err) == (1, True, False)


@pytest.mark.parametrize(
    ("title", "said"),
    [
        *(
            (x, "a measure of variation")
            for x in ("CV", "Forecast error", "Max lead time", "Std dev (lead time demand)")
        ),
        *(
            (x, "a review period")
            for x in ("Order frequency", "Days between orders", "Review freq")
        ),
        *(
            (x, "demand over the lead time")
            for x in ("Lead time demand", "Demand (lead time)", "DDLT")
        ),
        ("Min,Max", "a min/max policy"),
        ("Reorder point,Order-up-to level", "a min/max policy"),
        ("Std cost,Last review date", None),
    ],
)
def test_what_would_change_the_answer_is_warned_of_beside_it(
    fillrate, table_file, tmp_path, title, said
):
    path = table_file(f"{HEADER},sd,{title}\nA,5,4,20,3{',7' * len(title.split(','))}\n")
    found = fillrate("solve", path, *ALONE.split(), "--json", "-o", tmp_path / "out.xlsx")
    first, *_, notes = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets
    places = found.err, column(found, "note")[0], [*first.values][1][-1], str([*notes.values])
    if said is None:
        assert ("warning" in found.err, places[1]) == (False, None)
    else:
        assert all(said in text for text in (*places, " ".join(found.json["notes"])))


@pytest.mark.parametrize(
    ("name", "title"),
    [("L_R_sd", "Lead time variance"), ("sd", "CV"), ("review", "Reviews per month")],
)
def test_a_chosen_column_that_says_it_is_another_quantity(fillrate, table_file, name, title):
    path = table_file(f"{HEADER},{title}\nA,5,4,20,3\n")
    found = fillrate("solve", path, *ALONE.split(), "--column", f"{name}={title}")
    assert (found.code, "convert it to one" in found.err) == (2, True)


def test_poisson_for_want_of_a_deviation_is_warned_of(fillrate, table_file):
    path = table_file(f"{HEADER},sd\nA,5,4,20,3\nB,5,4,20,\n")
    found = fillrate("solve", path, *ALONE.split(), "--json")
    assert "warning: for 1 of 2 rows [B]: Demand was taken as Poisson" in found.err
    assert [note and "Poisson" in note for note in column(found, "note")] == [None, True]


HINT = re.compile(r"--column ('[^']+'|[^\s,;']+?)(?=[.,;]?(?:\s|$))")
RIGHT = {"nine_months.csv": [20], "Sales/wk": [22], "Usage last 30 days": [22], "Demand 4w": [22]}
TEMPTING = {
    "Sales/wk": 35, "Usage last 30 days": 150, "Demand 4w": 140, "Sales": 9, "Sales (EUR/week)": 9,
    "Weekly sales": 9.95, "Max daily demand": 9, "Demand in lead time": 9, "Sales YTD": 9,
    "Lost sales per day": 9, "Daily demand variance": 9, "Forecast error per week": 9, "Mean": 9,
}  # fmt: skip


@pytest.mark.parametrize("name", [*sorted(x.name for x in CASES.iterdir()), *TEMPTING])
def test_every_hint_is_safe_to_follow(fillrate, table_file, name):
    """With and without the options for a single location, to an answer or to a plain question."""
    path = CASES / name
    if name in TEMPTING:
        path = table_file(f"SKU,{name},Lead time (days),Order qty\nA,{TEMPTING[name]},4,20\n")

    def follow(words):
        found = fillrate("solve", path, *words, "--model-only", "--json")
        if found.code != 2:
            return [words]
        assert not re.search(r"--column \S*=(?:\s|$)", found.err)
        hints = [shlex.split(x)[0] for x in HINT.findall(found.err) if "HEADER" not in x]
        taken = {word.split("=")[-1] for word in words} | {word.split("=")[0] for word in words}
        fresh = [x for x in hints if taken.isdisjoint(x.split("=")[:1])]
        return [end for hint in fresh for end in follow([*words, "--column", hint])]

    answered = [*follow(ALONE.split()), *follow(["--target", "0.95"])]
    hinted = [words for words in answered if "--column" in words]
    assert all(
        column(fillrate("solve", path, *x, "--json"), "best_r_R") == RIGHT[name] for x in hinted
    )
    assert hinted or name not in ("Sales/wk", "Usage last 30 days")


@pytest.mark.parametrize("title", TEMPTING)
def test_a_hint_is_given_only_where_it_fits(fillrate, table_file, title):
    path = table_file(f"SKU,{title},Lead time (days),Order qty\nA,{TEMPTING[title]},4,20\n")
    found = fillrate("solve", path, *ALONE.split())
    assert (found.code == 2 and "lam=HEADER" in found.err) == (title not in RIGHT)


def test_a_python_caller_is_told_of_no_flag():
    texts = []
    for path in sorted([*CASES.iterdir(), *(CASES.parent / "tables").iterdir()]):
        for given in ({}, {"target": 0.9}, {"N": 1, "L_w": 0, "Q_w": 1, "target": 0.9}):
            try:
                items = tables.read_items(path, given)
                texts += [*items.notes, *filter(None, items.errors)]
            except InputError as refusal:
                texts.append(str(refusal))
    assert {type(text) for text in texts} == {str}
    assert any("warehouse_demand='own'" in text for text in texts)
    assert [text for text in texts if re.search(r"--\w|fillrate ", text)] == []


def test_a_refusal_lists_only_the_ends_of_a_long_header(table_file):
    path = table_file("SKU," + ",".join(f"week {k}" for k in range(1, 151)) + "\nA" + ",1" * 150)
    with pytest.raises(InputError, match=r"'week 19', 1\d\d more, 'week 14\d'"):
        tables.read_items(path)


def test_a_plan_shows_the_waits_and_compares_like_with_like(fillrate):
    plan = fillrate("allocate", STOCK, "--target", 0.95, "--json")
    assert [round(x) for x in column(plan, "best_wait")[3:5]] == [46, 58]
    rival = plan.json["one_target"]
    each = fillrate("allocate", STOCK, "--target", 0, "--floor", rival["target"], "--json").json
    assert rival["fill_rate"] >= 0.95 > rival["target"]
    assert rival["investment"] == pytest.approx(each["investment"], rel=1e-9, abs=0)
    within = fillrate("allocate", STOCK, "--investment", rival["investment"], "--json").json
    assert within["one_target"] == rival
    out = " ".join(fillrate("allocate", STOCK, "--target", 0.95).out.split())
    assert "57.50 days, for Alternator" in out
    assert "whose reorder points are at least minus their order quantities reaches" in out


def test_a_single_location_is_shown_no_warehouse_and_no_rival(run):
    found = run("solve", "fractional_lot.csv", json=False)
    assert found.out.splitlines()[0].split() == ["item", "use", "r_R", "delivers"]
    assert "model" not in found.err


def test_the_workbook_keeps_todays_points_and_numbers_as_numbers(fillrate, table_file, tmp_path):
    path = table_file(f"{HEADER},ROP,Price,Bin\n007,5,4,20,40,2.5,012\n8,5,4,20,30,3,13\n")
    fillrate("evaluate", path, *ALONE.split(), "-o", tmp_path / "out.xlsx")
    first, items, _ = (list(x.values) for x in openpyxl.load_workbook(tmp_path / "out.xlsx"))
    assert [row[:2] for row in first] == [("item", "reorder point today"), ("007", 40), ("8", 30)]
    assert [row[5:7] for row in items[1:]] == [(2.5, "012"), (3, "13")]
    again = fillrate("evaluate", tmp_path / "out.xlsx", *ALONE.split(), "--json")
    assert (again.code, column(again, "item")) == (0, ["007", "8"])
