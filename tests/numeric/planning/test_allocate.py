"""One investment over many items, against enumeration."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache, reduce
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate import InputError, Network, RealSystem, Retailer, allocate
from fillrate.numeric._knapsack import _choose
from fillrate.numeric._real._search import _frontier

STOCK = Path(__file__).parents[3] / "examples" / "stock.csv"
# Small enough that r_w ≤ 14 and r_R ≤ 14 hold every policy that the goals below can call for.
ITEMS = [
    RealSystem(2, 1.5, 0.5, 1, 3, 6),
    RealSystem(1, 4, 1, 0, 2, 1),
    RealSystem(3, 0.2, 2, 3, 1, 4),
    RealSystem(2, 0.5, 0, 1, 2, 3),
    Network([Retailer(0.5, 1, 2, {1: 0.8, 3: 0.2}), Retailer(1, 0.5, 2)], 1, 4, "partial"),
]


def demand(item):
    return item.N * item.lam if isinstance(item, RealSystem) else sum(x.lam for x in item.retailers)


def stored(found):
    return found.warehouse_on_hand + found.warehouse_set_aside


@cache
def every_policy(item):
    """Rows of stock on hand, units met, and the lowest of the retailers' fill rates."""
    rows = []
    for r_w in range(-item.Q_w, 15, item._layout.step):
        if isinstance(item, RealSystem):
            each = (item.evaluate(r_w, r) for r in range(-item.Q_R, 15))
            rows += [(item.N * x.on_hand + stored(x), x.fill_rate, x.fill_rate) for x in each]
        else:
            for x in (item.evaluate(r_w, r) for r in product(range(-2, 15), repeat=2)):
                least = min(one.fill_rate for one in x.retailers)
                rows.append((x.on_hand + stored(x), x.fill_rate, least))
    return np.array(rows) * (1, demand(item), 1)


def every_plan(items, costs, floor):
    each = []
    for item, cost in zip(items, costs, strict=True):
        rows = every_policy(item)
        rows = rows[rows[:, 2] >= floor]
        unbeaten = [
            row for row in rows if not ((rows[:, 0] < row[0]) & (rows[:, 1] >= row[1])).any()
        ]
        each.append(np.array(unbeaten) * (cost, 1 / sum(map(demand, items)), 1))
    return (reduce(np.add.outer, [rows[:, k] for rows in each]) for k in (0, 1))


TABLES = st.lists(st.tuples(st.sampled_from(ITEMS), st.floats(0.5, 5)), min_size=1, max_size=3)


@pytest.mark.slow
@pytest.mark.parametrize("cut_short", [False, True])
@given(TABLES, st.floats(0.02, 0.97), st.sampled_from([0, 0, 0.6]), st.floats(0, 1))
def test_plans_match_enumeration_and_no_plan_beats_the_bound(
    cut_short, table, target, floor, share
):
    items, costs = zip(*table, strict=True)
    invested, filled = every_plan(items, costs, floor)
    least = invested[filled >= target].min()
    money = invested.min() + share * (least - invested.min()) + 1e-9
    with pytest.MonkeyPatch.context() as patch:
        if cut_short:
            patch.setattr(_choose, "MOST_AT_ONCE", 1)
            patch.setattr(_frontier, "_MOST_IN_ALL", 0)
        cheap = allocate(items, target=target, cost=costs, floor=floor)
        full = allocate(items, money, cost=costs, floor=floor)
    most = filled[invested <= money].max()
    assert cheap.fill_rate >= target - 1e-12
    assert full.investment <= money + 1e-12
    assert cheap.bound <= least + 1e-9
    assert full.bound >= most - 1e-9
    assert min(one.fill_rate for one in (*cheap.items, *full.items)) >= floor
    if not cut_short:
        assert (cheap.investment, cheap.bound) == pytest.approx((least, least), abs=1e-9, rel=1e-9)
        assert (full.fill_rate, full.bound) == pytest.approx((most, most), abs=1e-9)


def test_a_plan_adds_up_and_its_curves_are_in_order():
    named, costs = (
        dict(zip("abcde", ITEMS, strict=True)),
        dict(zip("edcba", range(1, 6), strict=True)),
    )
    calls = []
    with ThreadPoolExecutor(2) as pool:
        plan = allocate(
            named, target=0.9, cost=costs, executor=pool, progress=lambda *x: calls.append(x)
        )
    assert plan == allocate(named, target=0.9, cost=costs)
    assert calls[-1] == (5, 5)
    for one in plan.items:
        assert named[one.item].evaluate(one.r_w, one.r_R).fill_rate == one.fill_rate
        assert one.investment == costs[one.item] * one.on_hand
    assert all(
        a.investment < b.investment and a.fill_rate < b.fill_rate for a, b in pairwise(plan.curve)
    )
    for point in (*plan.curve[5::9], plan.equal_targets[0.5], plan.equal_targets[0.95]):
        assert allocate(named, point.investment, cost=costs).fill_rate >= point.fill_rate - 1e-9
    assert plan.equal_targets[0.95].fill_rate >= 0.95


def test_no_money_and_endless_money():
    with pytest.raises(InputError, match=r"0\.33, counting any units that wait for their batch"):
        allocate(ITEMS, 0)
    poor, rich = allocate(ITEMS[:3], 0), allocate(ITEMS, 1e20)
    assert poor.fill_rate == pytest.approx(0, abs=1e-9) == poor.investment
    assert rich.fill_rate >= 1 - 1e-9


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either an investment or a target"),
        ({"investment": -1}, "investment must be an amount"),
        ({"target": 1 - 1e-12}, "below 1 - 1e-9"),
        ({"investment": 1, "floor": 0.9}, "the floors alone need an investment of"),
        ({"target": 0.9, "cost": [1, 2]}, "one for each of the 5 items"),
        ({"target": 0.9, "cost": [1, 1, -2, 1, 1]}, "the cost of item 2 must be a positive"),
        ({"target": 0.9, "cost": {0: 1}}, "item 1 has no cost"),
        ({"target": 0.9, "items": "items.csv"}, "for a table, use"),
        ({"target": 0.9, "items": {"x": RealSystem(2, 1e7, 1, 1, 1, 1)}}, "item 'x': too large"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        allocate(**{"items": ITEMS} | options)


def test_a_bad_row_is_named_and_counts_in_no_total(fillrate, tmp_path):
    path, rows = tmp_path / "items.csv", STOCK.read_text()
    bad = ["free,2,9,,1,1,1,1,1,1,", "debt,2,9,,1,1,1,1,1,1,-4", "half,2.5,9,,1,1,1,1,1,1,1"]
    path.write_text(rows + "\n".join([*bad, "huge,2,1e9,,9,9,1,1,1,1,1"]))
    clean = fillrate("allocate", STOCK, "--investment", 3000, "--json").json
    run = fillrate("allocate", path, "--investment", 3000, "--json", "--plot", tmp_path / "a.svg")
    assert run.code == 1
    assert run.json | {"items": run.json["items"][:6]} == clean
    causes = ("(cost): is blank", "(cost): must be a positive", "whole number", "too large")
    for item, cause in zip(run.json["items"][6:], causes, strict=True):
        assert cause in item["error"]
        assert f"[{item['item']}]" in run.err
        assert item["best_r_R"] is None
    assert sum(item["best_investment"] for item in clean["items"]) == pytest.approx(
        clean["investment"]
    )
    assert all(f"<!-- {x} -->" in (tmp_path / "a.svg").read_text() for x in ("Today", "This plan"))


def test_today_is_what_evaluate_says(fillrate):
    today = fillrate("allocate", STOCK, "--target", 0.9, "--json").json["today"]
    items = fillrate("evaluate", STOCK, "--json").json["items"][:5]
    invested = sum(float(x["Unit cost"]) * x["total_on_hand"] for x in items)
    weights = [x["Stores"] * x["Weekly demand"] for x in items]
    filled = np.average([x["real_fill_rate"] for x in items], weights=weights)
    assert today == pytest.approx({"investment": invested, "fill_rate": filled}, rel=1e-12, abs=0)


def test_floors_from_a_column_and_an_option(fillrate, tmp_path):
    path = tmp_path / "items.csv"
    path.write_text("item,lam,unit cost,min fill rate\na,100,1,\nb,1,500,99%\nc,1,500,\n")
    words = ["allocate", path, "--problem", 1, "--target", 0.5, "--json"]
    rates = [x["best_real_fill_rate"] for x in fillrate(*words).json["items"]]
    assert rates[1] >= 0.99 > 0 == rates[2]
    assert fillrate(*words, "--floor", "80%").json["items"][2]["best_real_fill_rate"] >= 0.8
