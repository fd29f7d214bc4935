"""Planners' own tables: each gives its right answer, a note, or a refusal that mends it."""

import shlex
from pathlib import Path

import openpyxl
import pytest

from fillrate import InputError, Network, RealSystem, Retailer, tables

CASES = Path(__file__).parents[1] / "cases" / "tables"
EXAMPLES = Path(__file__).parents[2] / "examples"
PLAIN = {"N": 2, "lam": 10, "L_R": 2, "L_w": 7, "Q_R": 20, "Q_w": 100, "target": 0.95}


def policies(run):
    return [(item["best_r_w"], item["best_r_R"]) for item in run.json["items"]]


def best(*parameters, target=0.95):
    found = RealSystem(*parameters).optimize(target=target)
    return found.r_w, found.r_R


@pytest.fixture
def read(table_file):
    """The plain item, with some columns under other headers: name=(header, cell)."""

    def read(options=None, **changes):
        cells = {name: (name, value) for name, value in PLAIN.items()} | changes
        header, row = (",".join(f'"{x}"' for x in xs) for xs in zip(*cells.values(), strict=True))
        return tables.read_items(table_file(f"{header}\n{row}\n"), **options or {})

    return read


TWO = [(45, 45), (10, 19)]


@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("unit_d.csv", [(100, 29)], "lam divided by 7"),
        ("units_row.csv", [(100, 29)], "lam divided by 7"),
        ("avg_daily_demand.csv", [(100, 29)], "same unit of time was assumed"),
        ("total_demand.csv", [(220, 30)], "divided by N"),
        ("zero_demand.csv", [(-20, -5)], "No demand, so nothing to hold"),
        ("zero_lead.csv", lambda: [best(2, 5, 0, 2, 5, 20), best(2, 5, 1, 0, 5, 20)], ""),
        ("not_multiple.csv", lambda: [best(13, 0.1, 8, 58, 4, 29, target=0.98)], ""),
        ("fractional_lot.csv", lambda: [best(2, 1, 1, 2, 1, 3)], "Q_w was taken as 3, not 2.5"),
        ("padded_format.xlsx", lambda: [best(2, 100, 0.1, 0.1, 5, 20)] * 2, ""),
        *(
            (f"{n}.xlsx", TWO, "")
            for n in ("merged_N", "strict", "empty_fill", "no_shared_strings")
        ),
    ],
)
def test_tables_that_are_solved(fillrate, name, expected, said):
    run = fillrate("solve", CASES / name, "--json")
    assert (run.code, policies(run)) == (0, expected() if callable(expected) else expected)
    assert said in run.err
    assert name != "padded_format.xlsx" or run.json["items"][1]["price"] == 12.5


@pytest.mark.parametrize(
    ("name", "code", "said"),
    [
        ("cycle_service.csv", 2, "is a cycle service level"),
        ("current_policy.csv", 2, "use `fillrate evaluate`"),
        ("html.xls", 2, "a web page (HTML), whatever its name says: open it in a spreadsheet"),
        ("stale_formula.xlsx", 1, "'=-50*2' is a formula with no saved result"),
    ],
)
def test_tables_that_are_refused(fillrate, name, code, said):
    run = fillrate("solve", CASES / name)
    assert run.code == code
    assert said in run.err


def test_a_deviation_is_used(fillrate):
    found = Network([Retailer(1, 5, 10, sd=3.16)] * 2, 10, 40).optimize(target=0.95)
    assert policies(fillrate("solve", CASES / "lumpy.csv", "--json")) == [(found.r_w, found.r_R[0])]
    words = shlex.split("--N 2 --lam 1 --sd 3.16 --L-R 5 --L-w 10 --Q-R 10 --Q-w 40 --target 0.95")
    assert policies(fillrate("solve", *words, "--json")) == [(found.r_w, found.r_R[0])]
    run = fillrate("simulate", *words, "--demands", "1e5", "--json").json
    assert run["exact"]["fill_rate"] == pytest.approx(found.fill_rate, abs=1e-9)
    assert "sd is not used" in fillrate("solve", CASES / "lumpy.csv", "--model-only").err


@pytest.mark.parametrize("shipments", ["whole", "partial"])
def test_a_row_for_each_store(fillrate, shipments):
    words = ["solve", CASES / "row_per_store.csv", "--L-w", 10, "--Q-w", 20, "--target", 0.95]
    assert "each row was taken as a system of its own" in fillrate(*words, "--N", 2).err
    network = Network([Retailer(1, 2, 2), Retailer(5, 2, 4)], 10, 20, shipments)
    found, run = network.optimize(target=0.95), fillrate(*words, "--shipments", shipments, "--json")
    assert policies(run) == [(found.r_w, r) for r in found.r_R]
    rates = [(x["best_real_fill_rate"], x["best_model_fill_rate"]) for x in run.json["items"]]
    delivered = [one.fill_rate for one in found.performance.retailers]
    assert rates == list(zip(delivered, network.promise(found.r_w, found.r_R), strict=True))


@pytest.mark.parametrize(
    "changes",
    [
        {"lam": ("Weekly demand", 70), "L_R": ("L_R [d]", 2), "L_w": ("L_w in days", 7)},
        {"lam": ("demand/wk", 70), "L_R": ("L_R_d", 2), "L_w": ("WarehouseLeadTimeWeeks", 1)},
        {"lam": ("lam (pcs/d)", 10), "L_R": ("L_R (days)", 2), "L_w": ("L_w (w)", 1)},
        {"lam": ("Annual demand", 3650), "L_R": ("L_R (Tage)", 2), "L_w": ("L_w (days)", 7)},
        {"lam": ("demand per 4 weeks", 280), "L_R": ("L_R (d)", 2), "L_w": ("L_w (d)", 7)},
        {"lam": ("avg daily demand (last 30 days)", 10), "L_R": ("L_R (d)", 2)},
        {"lam": ("Half-yearly demand", 1825), "L_R": ("L_R (d)", 2), "L_w": ("L_w (d)", 7)},
        {"lam": ("Bi-weekly demand", 140), "L_R": ("L_R (d)", 2), "L_w": ("L_w (d)", 7)},
        {"lam": ("Chain demand", 20)},
        {"lam": ("Total demand", 20)},
        {"lam": ("demand across all stores", 20)},
        {"lam": ("total demand per store", 10)},
        {"lam": ("demand (mean)", 10), "more": ("demand (max)", 99)},
    ],
    ids=lambda changes: changes["lam"][0],
)
def test_headers_that_mean_the_same_item(read, changes):
    items = read(**changes)
    assert {name: items.values[name][0] for name in PLAIN} == pytest.approx(PLAIN, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((x, 4) for x in ("SD", "Std. Dev.", "demand_std", "Demand (std dev)", "σ", "stdev/day")),
        ("weekly standard deviation of demand", 4 * 7**0.5),
        ("sd (all stores)", 4 * 2**0.5),
    ],
)
def test_spellings_of_a_deviation(read, header, cell):
    days = {"lam": ("daily demand", 10), "L_R": ("L_R (d)", 2), "L_w": ("L_w (d)", 7)}
    assert read(**days, sd=(header, cell)).values["sd"][0] == pytest.approx(4, rel=1e-15, abs=0)


def test_a_deviation_follows_the_demand_that_it_belongs_to(read):
    days = {"L_R": ("L_R (d)", 2), "L_w": ("L_w (d)", 7)}
    items = read(lam=("weekly demand (all stores)", 140), sd=("sd", 14**0.5 * 4), **days)
    assert items.values["sd"][0] == pytest.approx(4, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"lam": ("demand (2023 plan)", 10)}, "'2023 plan' was not understood"),
        ({"target": ("Service level", 0.95)}, "was read as a fill rate"),
        ({"x": ("lead time (std dev)", 1)}, "H ('lead time (std dev)') looks like a measure of"),
        ({"x": ("Demand variance", 1)}, "looks like a measure of variation"),
        ({"x": ("Std dev (days)", 1)}, "looks like a measure of variation"),
        ({"x": ("Stdev (52 weeks)", 1)}, "'52 weeks' was not understood"),
        ({"x": ("RMSE", 1)}, "looks like a measure of variation"),
        ({"x": ("MOQ", 1)}, "look relevant"),
        ({"x": ("Order cycle", 1)}, "looks like a review period"),
        ({"x": ("CSL", 0.9)}, "a cycle service level is not a fill rate"),
        ({"x": ("Store reorder point", 3)}, "purpose='evaluate'"),
    ],
)
def test_what_is_not_used_is_reported(read, changes, said):
    assert said in " ".join(read(**changes).notes)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"lam": ("lam/week", 70), "L_R": ("L_R (d)", 2)}, "Add units={'L_w': 'UNIT'}"),
        ({"lam": ("lam/week", 70), "L_R": ("L_R (shifts)", 2)}, "unit of L_R and L_w is not known"),
        (
            {"lam": ("lam/wk", 7), "L_R": ("L_R (working days)", 2), "L_w": ("L_w (wk)", 1)},
            "A working day has no fixed length",
        ),
        ({"lam": ("13 week avg demand", 7), "L_R": ("L_R (d)", 2)}, "Add units={'lam': 'UNIT'}"),
        ({"x": ("Std dev %", 40)}, "is in '%'"),
        ({"Q_R": ("Q_R (cases)", 2)}, "is in 'case'"),
        ({"lam": ("demand (thousands)", 2)}, "is in 'thousand'"),
        ({"Q_w": ("Q_w (weeks)", 2)}, "is in 'weeks'"),
        ({"target": ("budget ($)", 2)}, "is in '$'"),
        ({"target": ("Type 1 service level", 0.9)}, "is a cycle service level"),
        ({"L_R": ("Lead time", 2)}, "add columns={'L_R': 'Lead time'}"),
    ],
)
def test_what_could_mislead_is_refused_with_all_headers(read, changes, said):
    with pytest.raises(InputError) as caught:
        read(**changes)
    assert said in str(caught.value)
    assert all(repr(header) in str(caught.value) for header, _ in changes.values())


def test_the_printed_options_mend_a_table(fillrate, table_file):
    path = table_file("Nr,Sales/wk,LT (d),Q_R,Q_w,Goal\nA,70,2,20,,0.95\nB,70,2,20,100,0.95\n")
    words = ["solve", path, "--N", 2, "--L-w", 7, "--json"]
    for mend in (
        "--column 'L_R=LT (d)'",
        "--column lam=Sales/wk",
        "--column target=HEADER",
        "--unit L_w=UNIT",
        "--default Q_w=VALUE",
    ):
        assert mend in fillrate(*words).err
        words += shlex.split(
            mend.replace("HEADER", "goal").replace("UNIT", "d").replace("VALUE", "100")
        )
    assert policies(fillrate(*words, "--column", "item=A")) == [(100, 29)] * 2
    assert "is not a header; the headers are 'Nr'," in fillrate(*words, "--column", "sd=x").err


@pytest.mark.parametrize(
    ("header", "said"),
    [("Weekly sales EUR", "says 'eur'"), ("Sales plan", "'plan' was not"), ("Bedarf", "")],
)
def test_a_chosen_header_still_has_its_say(read, header, said):
    notes = read({"columns": {"lam": header}}, lam=(header, 10)).notes
    assert said in " ".join(notes) if said else not notes


def test_working_days(read):
    days = {name: (f"{name} (working days)", PLAIN[name]) for name in ("L_R", "L_w")}
    with pytest.raises(InputError, match=r"units={'lam': 'K working days'}"):
        read(lam=("Weekly demand", 50), **days)
    items = read({"units": {"lam": "5 working days"}}, lam=("Weekly demand", 50), **days)
    assert items.values["lam"][0] == 10


def test_units_from_options_are_written_with_the_results(fillrate, table_file, tmp_path):
    path = table_file("item,N,lam,L_R,L_w,Q_R,Q_w,target\nA,2,70,2,7,20,100,0.95\n")
    units = shlex.split("--unit lam=week --unit L_R=days --unit L_w=d")
    fillrate("solve", path, *units, "-o", tmp_path / "out.csv")
    assert policies(fillrate("solve", tmp_path / "out.csv", "--json")) == [(100, 29)]


def test_units_in_number_formats_and_in_a_merged_cell(fillrate, tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, None, "per day"], list(PLAIN), [2, 10, 2, 1, 20, 100, 0.95]):
        book.active.append(row)
    book.active.move_range("C1", cols=-1)
    book.active.merge_cells("B1:C1")
    book.active["D3"].number_format = '0 "weeks"'
    book.save(tmp_path / "book.xlsx")
    assert policies(fillrate("solve", tmp_path / "book.xlsx", "--json")) == [(100, 29)]


def test_costs_with_a_currency_sign(table_file):
    def costs(*cells):
        path = table_file("\n".join(["Std cost", *cells]))
        given = {name: x for name, x in PLAIN.items() if name != "target"}
        return tables.read_items(path, given, purpose="allocate").values["cost"].tolist()

    assert costs("$1.00", "$12.5") == [1, 12.5]
    with pytest.raises(InputError, match="mixes"):
        costs("$5.00", "12.5 €")


def test_a_store_called_central_is_no_warehouse(table_file):
    path = table_file("item,site,lam,lead time,order qty\nA,Central,2,3,9\nA,N,1,2,5\nA,S,1,2,5\n")
    items = tables.read_items(path, {"L_w": 5, "Q_w": 9, "target": 0.9})
    assert "taken as a retailer, since it has demand: 'Central'" in items.notes
    assert all(tables.solve_items(items).results["best_real_fill_rate"])


def test_a_single_location(fillrate, table_file):
    path = table_file("SKU,demand,sd,lead time,order quantity,reorder point\nA,3,4,2,10,20\n")
    alone = ["--N", 1, "--L-w", 0, "--Q-w", 1, "--target", 0.9, "--json"]
    network = Network([Retailer(3, 2, 10, sd=4)], 0, 1)
    assert policies(fillrate("solve", path, *alone)) == [(-1, *network.optimize(target=0.9).r_R)]
    (item,) = fillrate("evaluate", path, *alone).json["items"]
    assert item["real_fill_rate"] == network.evaluate(-1, 20).fill_rate


def test_no_demand_and_no_target_are_answers(fillrate, table_file):
    path = table_file("item,N,lam,L_R,L_w,Q_R,Q_w,target\nA,,0,,,0,,\nB,2,5,1,1,5,20,0\n")
    run = fillrate("solve", path, "--json")
    assert (run.code, policies(run)) == (0, [(-1, -1), (-20, -5)])
    assert [item["status"] for item in run.json["items"]] == ["no demand", "not stocked"]


def test_bad_rows_are_counted_by_cause(fillrate, table_file):
    rows = [f"a{k}," for k in range(30)] + [f"b{k},{-k - 1}" for k in range(12)] + ["c,x", "d,1"]
    run = fillrate(
        "solve", table_file("\n".join(["item,lam", *rows])), "--problem", 1, "--budget", 0
    )
    summary = run.err[run.err.index("43 bad rows:") :].splitlines()[1:]
    assert [line.split()[0] for line in summary] == ["30", "12", "1"]
    assert "column lam: is blank" in summary[0]
    assert "[a0, a1, a2, a3, a4 and 25 more]" in summary[0]


def test_a_workbook_leads_with_the_policy(fillrate, tmp_path):
    path = tmp_path / "out.xlsx"
    first = fillrate("solve", EXAMPLES / "network.csv", "--json", "-o", path).json["items"]
    policy, items, notes = openpyxl.load_workbook(path).worksheets
    assert notes["A2"].value == "taken as its item's warehouse: 'Warehouse'"
    assert [cell.value for cell in policy[3]][:5] == [
        *("Pump seal", "Harbour"),
        *(first[1][key] for key in ("best_r_w", "best_r_R", "best_real_fill_rate")),
    ]
    assert "midband_S_w" in [cell.value for cell in items[1]]
    assert fillrate("solve", path, "--json").json["items"] == first
