"""`evaluate`: what a table's own reorder points deliver."""

from pathlib import Path

import pytest

from fillrate import InputError, Network, RealSystem, Retailer, System, tables
from fillrate.numeric._real._exact import _limits

CURRENT = Path(__file__).parents[1] / "cases" / "tables" / "current_policy.csv"
REAL = RealSystem(2, 100, 0.3, 0.45, 15, 90)


def held(found):
    return 2 * found.on_hand + found.warehouse_on_hand + found.warehouse_set_aside


def test_a_table_and_the_same_system(fillrate):
    (item,) = fillrate("evaluate", CURRENT, "--json").json["items"]
    found = REAL.evaluate(45, 45)
    assert (item["real_fill_rate"], item["on_hand"]) == (found.fill_rate, found.on_hand)
    assert (item["total_on_hand"], item["method"]) == (held(found), "exact")
    assert item["model_fill_rate"] == System.problem(2).fill_rate(-45, 15)
    assert "misses_target" not in item
    run = fillrate("evaluate", "--problem", 2, "--r-w", 45, "--r-R", 45, "--json")
    assert "taken as Poisson" in item["note"]  # which the paper's problems are
    assert run.json["items"] == [item | {"item": "problem 2", "note": None}]


@pytest.mark.parametrize(("target", "misses"), [(0.9, False), (0.99, True)])
def test_against_a_target(fillrate, target, misses):
    (item,) = fillrate("evaluate", CURRENT, "--target", target, "--json").json["items"]
    best = REAL.optimize(target=target)
    assert (item["misses_target"], item["best_r_w"], item["best_r_R"]) == (
        misses,
        best.r_w,
        best.r_R,
    )
    assert item["stock_saved"] == held(REAL.evaluate(45, 45)) - held(best.performance)
    out = fillrate("evaluate", CURRENT, "--target", target).out
    assert f"Below target: {misses:d} of 1 row" in out


def test_a_network_with_a_row_for_its_warehouse(fillrate, tmp_path):
    path = tmp_path / "network.csv"
    path.write_text(
        "item,site,demand,sd,lead time,order qty,reorder point\n"
        "A,Warehouse,,,10,20,41\nA,North,1,2,2,2,9.5\nA,South,5,,2,4,20\n"
    )
    run = fillrate("evaluate", path, "--shipments", "partial", "--json")
    sites = [Retailer(1, 2, 2, sd=2), Retailer(5, 2, 4)]
    found, (central, *rows) = (
        Network(sites, 10, 20, "partial").evaluate(40, [9, 20]),
        run.json["items"],
    )
    assert [(x["real_fill_rate"], x["on_hand"]) for x in rows] == [
        (one.fill_rate, one.on_hand) for one in found.retailers
    ]
    assert central["warehouse_on_hand"] == found.warehouse_on_hand
    assert "r_w acts as 40" in run.err
    assert "r_R acts as 9" in run.err


def test_what_solve_wrote_can_be_evaluated(fillrate, tmp_path):
    path = tmp_path / "solved.csv"
    fillrate("solve", CURRENT, "--target", 0.99, "-o", path)
    (today,) = fillrate("evaluate", path, "--json").json["items"]
    assert today["real_fill_rate"] == REAL.evaluate(45, 45).fill_rate  # not the model's r_w and r_R
    best = ("--column", "r_w=best_r_w", "--column", "r_R=best_r_R")
    (item,) = fillrate("evaluate", path, *best, "--json").json["items"]
    assert item["real_fill_rate"] == float(item["best_real_fill_rate"])


def test_a_simulated_answer_says_so(fillrate, monkeypatch):
    exact = REAL.evaluate(45, 45).fill_rate
    monkeypatch.setattr(_limits, "EVALUATE_STEPS", 1)
    run = fillrate("evaluate", CURRENT, "--json")
    (item,) = run.json["items"]
    assert item["method"] == "simulated"
    assert abs(item["real_fill_rate"] - exact) < 4 * item["half_width"]
    assert "simulated, to ±" in run.err


def test_a_table_is_read_for_its_purpose():
    with pytest.raises(InputError, match="purpose='evaluate'"):
        tables.evaluate_items(tables.read_items(CURRENT, {"target": 0.9}))
