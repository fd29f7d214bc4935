"""Usable policies meet their goal, and the model's promise is set against the real system."""

import numpy as np
import pytest
from domain import cases, system_of

from fillrate.numeric import InputError, RealSystem, System, solve
from fillrate.numeric._planning._solve import PREFIXES
from fillrate.proofs._studies._reality import near_vertical

rng = np.random.default_rng(0)
BATCH = rng.integers(1, 41, 400)
ITEMS = System(
    rng.integers(1, 9, 400),
    rng.uniform(1, 300, 400).round(),
    0.3,
    0.7,
    BATCH,
    BATCH * rng.integers(1, 9, 400),
)
MU_W, LEAD = ITEMS.N * ITEMS.lam * ITEMS.L_w, ITEMS.lam * ITEMS.L_R


@pytest.mark.parametrize("prefix", PREFIXES)
def test_usable_points_spend_as_much_of_the_budget_as_whole_units_allow(prefix):
    found = solve(ITEMS, 10, real=False)
    r_w, r_R = found[prefix + "usable_r_w"], found[prefix + "usable_r_R"]
    used = r_w - MU_W + ITEMS.N * (r_R - LEAD)
    assert ((r_w % BATCH == 0) & (r_R % 1 == 0) & (r_w >= -ITEMS.Q_w)).all()
    assert ((used <= 10 + 1e-9) & (used + ITEMS.N > 10 + 1e-9)).all()
    assert (np.abs(r_w - MU_W - found[prefix + "S_w"]) <= BATCH).all()


@pytest.mark.parametrize("prefix", PREFIXES)
def test_usable_points_are_the_least_that_promise_the_target(prefix):
    found = solve(ITEMS, target=0.9, real=False)
    S_w, S_R = found[prefix + "usable_r_w"] - MU_W, found[prefix + "usable_r_R"] - LEAD
    assert (found[prefix + "usable_fill_rate"] >= 0.9).all()
    assert (ITEMS.fill_rate(S_w, S_R - 1) < 0.9).all()


@pytest.mark.parametrize("case", cases("real_fill_rates.csv"))
def test_the_models_promise_and_the_real_delivery_on_table_1(case):
    found = near_vertical(system_of(case))
    assert (found.r_w, found.r_R) == (case["r_w"], case["r_R"])
    assert found.promised == pytest.approx(case["model_fill_rate"], abs=5e-7)
    assert found.delivered == pytest.approx(case["real_fill_rate"], abs=1e-8)
    assert 0 <= found.best - found.delivered < 0.003


def test_each_item_has_its_own_goal_and_note():
    items = System.problem(3, Q_w=[400, 410.5, 400, 400], lam=[100, 100, 1e9, 100])
    found = solve(items, [np.nan, 0, 0, -1e5], target=[0.95, np.nan, np.nan, np.nan])
    for note, words in zip(
        found["note"],
        ("off by 25.4 points", "Q_w was taken as 411, not 410.5", "too large", "No finite"),
        strict=True,
    ):
        assert words in note
    assert np.isnan(found["best_r_w"]).tolist() == [False, False, True, False]
    assert np.isfinite(found["fill_rate"]).all()
    best = RealSystem(**System.problem(3).parameters).optimize(target=0.95)
    assert (found["best_r_w"][0], found["best_r_R"][0]) == (best.r_w, best.r_R)


def test_many_items_on_all_cores_keep_their_order():
    items = System.problem(1, lam=np.arange(20, 260))
    found = solve(items, 5)
    for k in (0, 117, 239):
        assert (
            found["best_real_fill_rate"][k]
            == RealSystem(2, 20 + k, 0.1, 0.1, 5, 20).optimize(5).fill_rate
        )


@pytest.mark.parametrize("goals", [{}, {"budget": 0, "target": 0.9}, {"target": [0.9, 95]}])
def test_bad_goals(goals):
    with pytest.raises(InputError, match="target"):
        solve(System.problem(1), **goals)
