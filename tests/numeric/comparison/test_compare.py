"""Models against the real system, and what is promised of the repaired one."""

import numpy as np
import pytest
from models import ONE, POINT, REPAIRED

from fillrate import InputError, Model, RealSystem, System, audit, compare, kernel, reference
from fillrate.report import comparison_figure


@pytest.fixture(scope="module")
def small():
    return compare("printed", samples=120, seed=5)


def test_every_figure_can_be_worked_out_again(small):
    rows = [
        dict(zip(small.points, x, strict=True)) for x in zip(*small.points.values(), strict=True)
    ]
    errors = []
    for row in rows:
        system = {name: row[name] for name in ONE}
        real = RealSystem(**system).evaluate(row["r_w"], row["r_R"]).fill_rate
        stocks = (
            row["r_w"] - row["N"] * row["lam"] * row["L_w"],
            row["r_R"] - row["lam"] * row["L_R"],
        )
        assert 0.8 <= real <= 0.99
        errors.append(System(**system).fill_rate(*stocks) - real)
    errors, sizes = np.array(errors), np.abs(errors)
    found = small.mean_error, small.error_95, small.worst_error, small.bias
    expected = sizes.mean(), np.quantile(sizes, 0.95), sizes.max(), errors.mean()
    assert found == pytest.approx(expected, abs=1e-12)
    assert small.worst_at == rows[sizes.argmax()]
    demand = small.points["lam"] * small.points["L_R"]
    for region in (region for region in small.regions if region.by == "lam*L_R"):
        inside = errors[(region.low <= demand) & (demand < region.high)]
        assert (region.count, region.bias) == (len(inside), pytest.approx(inside.mean()))
    for by in ("real_fill_rate", "S_w/Q_w", "lam*L_R"):
        assert sum(region.count for region in small.regions if region.by == by) == 120


def test_a_seed_fixes_the_policies_for_every_model(small):
    same, other = (compare("repaired", samples=20, seed=seed).points["r_R"] for seed in (5, 6))
    assert list(same) == list(small.points["r_R"][:20]) != list(other)


def test_policies_outside_a_models_conditions_are_counted(small):
    found = compare(Model("N >= 5"), samples=120, seed=5)
    assert found.outside == (small.points["N"] < 5).sum() == 120 - len(found.points["N"])
    assert {one.status for one in found.optima} == {"not modelled"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"samples": 0}, "samples"),
        ({"target": 1.5}, "target"),
        ({"fill_rates": (0.9, 0.8)}, "a low and a high end"),
        ({"system": System.problem(1, Q_w=22.5)}, "Q_w"),
        ({"system": System.problem(1, lam=[1, 2])}, "one System"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        compare("printed", **arguments)


def test_the_command_and_its_plot(fillrate, tmp_path):
    words = "compare", "--model", "printed", "--problem", 3, "--samples", 30
    found = compare("printed", System.problem(3), 30)
    run = fillrate(*words, "--json", "--plot", tmp_path / "errors.png")
    assert (run.json["mean_error"], run.json["worst_at"]) == (found.mean_error, found.worst_at)
    assert (tmp_path / "errors.png").read_bytes().startswith(b"\x89PNG")
    assert all(x in fillrate(*words).out for x in (f"{100 * found.worst_error:.2f}", "70.12%"))
    heights = comparison_figure(found).axes[0].collections[0].get_offsets()[:, 1]
    assert np.abs(heights).max() == pytest.approx(100 * found.worst_error)


@pytest.mark.slow
def test_repaired_meets_its_floors():
    found = compare("repaired", samples=6000, seed=2026)
    assert (found.mean_error < 0.0035, found.error_95 < 0.01) == (True, True)


def test_its_optimum_delivers_on_each_of_the_ten_problems():
    optima = compare("repaired", samples=1).optima
    assert [one.real_fill_rate >= 0.94 for one in optima] == [True] * 10


def test_it_is_the_stored_file_in_other_words():
    for point in (POINT, {**POINT, "S_w": -300, "S_R": 150, "N": 7, "Q_w": 5}):
        ours, stored = (
            reference("F_R", model=model, digits=30, **point)
            for model in ("repaired", Model.read(REPAIRED))
        )
        assert abs(ours - stored) < 1e-29
    system = System.problem(1, model="repaired")
    values = system.delay(-20), system.shortfall(-20, 100), system.fill_rate(-20, -100)
    expected = 0.0405007644387, 6.30104633997e-120, 3.71128014245e-132
    assert values == pytest.approx(expected, rel=1e-11, abs=0)
    assert System.problem(1).model == "printed"


def test_it_is_a_probability_over_the_whole_domain():
    rng, count = np.random.default_rng(0), 200_000

    def between(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    lots, times = between(1, 1000), [between(0.01, 30) for _ in range(2)]
    given = between(1, 1000).round(), between(0.01, 1e5), *times, lots, lots * between(1, 100)
    system = System(*given, model="repaired")
    for largest in (1e4, 1e300):
        stocks = [rng.choice([-1, 1], count) * between(0.01, largest) for _ in range(2)]
        for share in (system.fill_rate(*stocks), system.shortfall(*stocks)):
            assert ((share >= 0) & (share <= 1)).all()


@pytest.mark.slow
def test_its_audit():
    assert audit("T_w", model="repaired", samples=60).passed
    assert audit("F_R", model="repaired", samples=60, absolute=1e-15).passed


def test_a_model_can_start_from_it():
    mine = Model("base: repaired\nhalf = F_R/2")
    assert kernel("half", mine)(**POINT) == pytest.approx(0.952530330160 / 2, abs=1e-12)
    with pytest.raises(InputError, match="Q_w >= Q_R"):
        System.problem(1, Q_w=4, model=mine)
