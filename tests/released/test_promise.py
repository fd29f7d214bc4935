"""Programs written against a release keep working, and the files that it wrote still open.

`solved.csv` and `solved.xlsx` came from `fillrate solve examples/items.csv --output`, and
`points.csv` from `fillrate audit F_R --write-inputs`, all with version 0.1.0.
`points_of_an_expression.csv` came from `audit "100*F_R" --write-inputs`, with version 0.2.0, and
`solved_network.xlsx`, `evaluated.csv` and `plan.xlsx` from the commands that read them here.
`tables_3/` came from the same commands on the files of `examples/`, with version 0.3.0.
`models/` holds model files, whose values `symbolic/modelling/test_stored_models.py` tests.
"""

import csv
from pathlib import Path

import pandas
import pytest
from released.surface import recorded, surface

from fillrate import Model, System

HERE = Path(__file__).parent
ONE_LOCATION = "--N", "1", "--L-w", "0", "--Q-w", "1"


def rows(name):
    return list(csv.DictReader((HERE / name).read_text("utf-8-sig").splitlines()))


def test_every_released_name_argument_flag_and_key_is_still_there():
    then, now = recorded(), surface()
    required = {line for line in now if " requires " in line}
    # An argument may become optional, but nothing that was released may require a new one.
    assert not {line for line in then - now if " requires " not in line}
    assert not {line for line in required - then if line.split()[0] in then}


@pytest.mark.parametrize("name", ["solved.csv", "solved.xlsx"])
def test_a_solved_table_is_solved_again_with_its_results_replaced(fillrate, name):
    run = fillrate("solve", HERE / name, "--json")
    assert run.code == 0
    for stored, item in zip(rows("solved.csv"), run.json["items"], strict=True):
        assert not any(key.endswith("(input)") for key in item)
        for key in ("item", "supplier", "status"):
            assert item[key] == stored[key]
        for key in ("N", "lam", "L_R", "L_w", "Q_R", "Q_w", "best_r_w", "best_r_R"):
            assert item[key] == float(stored[key])
        # Each of the two evaluations is exact to 1e-9.
        delivered = float(stored["best_real_fill_rate"])
        assert item["best_real_fill_rate"] == pytest.approx(delivered, abs=2e-9)


@pytest.mark.parametrize(
    ("command", "name", "options"),
    [
        ("evaluate", "evaluated.csv", ("--target", "0.95")),
        ("allocate", "plan.xlsx", ("--target", "0.95", "--floor", "0.5")),
        ("evaluate", "tables_3/evaluated.csv", ("--target", "0.95")),
        ("allocate", "tables_3/plan.xlsx", ("--target", "0.95", "--floor", "0.5")),
        ("solve", "tables_3/solved_network.xlsx", ()),
        ("solve", "tables_3/solved_history.xlsx", (*ONE_LOCATION, "--target", "0.95")),
    ],
)
def test_a_table_of_version_2_or_3_gives_its_policies_again(fillrate, command, name, options):
    path = HERE / name
    if path.suffix == ".csv":
        stored = pandas.read_csv(path)
    else:
        stored = pandas.read_excel(path, "items", engine="openpyxl")
    run = fillrate(command, path, *options, "--json")
    assert run.code == 0
    again = pandas.DataFrame(run.json["items"])
    assert not any(key.endswith("(input)") for key in again)
    for key in ("best_r_w", "best_r_R", "best_real_fill_rate"):
        assert stored[key].notna().any()
        # Each of the two evaluations is exact to 1e-9.
        assert list(again[key]) == pytest.approx(list(stored[key]), abs=2e-9, nan_ok=True)


def test_a_network_of_version_2_gives_its_budgets_again_with_less_stock(fillrate):
    """Among equal budgets, 0.2.0 chose without counting the units that wait for their batch."""
    path = HERE / "solved_network.xlsx"
    stored = pandas.read_excel(path, "items", engine="openpyxl")
    again = pandas.DataFrame(fillrate("solve", path, "--json").json["items"])
    assert list(again["best_budget"]) == list(stored["best_budget"])
    then = fillrate(
        "evaluate", path, "--column", "r_w=best_r_w", "--column", "r_R=best_r_R", "--json"
    )
    judged = pandas.DataFrame(then.json["items"])
    for key, old in (("real_fill_rate", stored), ("best_real_fill_rate", again)):
        expected = pytest.approx(list(old["best_real_fill_rate"]), abs=2e-9, nan_ok=True)
        assert list(judged[key]) == expected
    assert list(judged["stock_saved"].dropna() > 0) == [True, True]


MINE = HERE.parents[1] / "examples" / "mine.txt"


@pytest.mark.parametrize(
    ("name", "model"), [("points.csv", None), ("tables_3/points_of_a_model.csv", MINE)]
)
def test_written_inputs_are_audited_once_filled_in(fillrate, tmp_path, name, model):
    header, *lines = (HERE / name).read_text("utf-8").splitlines()
    filled = [header]
    for line in lines:
        S_w, S_R, *parameters = map(float, line.split(",")[:8])
        system = System(*parameters, model=Model.read(model) if model else "printed")
        filled.append(line + repr(system.fill_rate(S_w, S_R)))
    (tmp_path / "points.csv").write_text("\n".join(filled))
    options = ("--model", model) if model else ()
    run = fillrate("audit", "--values", tmp_path / "points.csv", "--json", *options)
    assert (run.code, run.json["audits"][0]["overall"]["samples"]) == (0, len(lines))
