"""The search of any model's budget line, against fine scans and models with known answers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import DELAY_SPREAD, ONE, REPAIRED

from fillrate import InputError, Model, System, solve
from fillrate.numeric._comparison import drawn_systems

# Two bumps on a tent, with a hole and an edge. Its parameters change it, and compile nothing.
SHAPES = Model("""base: none
h1 = 0
h2 = 0
c1 = -30
c2 = 5
w1 = 2
w2 = 2
tent = 0
tilt = 0
hole = -1
edge = 1e9
S_w <= edge
bumps = h1*exp(-((S_w - c1)/w1)**2) + h2*exp(-((S_w - c2)/w2)**2)
F_R = Phi(-S/10)/2 + bumps + tent/(1 + abs(S_w + 7)) + tilt*S_w/(1 + abs(S_w)) + 0*sqrt((S_w - c1)**2 - hole)
""")  # noqa: E501
# A kernel's value is within 16(1 + κ)u of the truth, and κ is under 1,000 at these optima.
ROUNDING = 2 * 16 * 1001 * 2.0**-53


def shaped(**parameters):
    return System.problem(1, model=SHAPES.replace(**parameters))


def fine_scan(system, budget, count=20_001):
    """The highest F_R on an even grid, from r_w = −Q_w to well past any peak."""
    floor = -system.N * system.lam * system.L_w - system.Q_w
    right = 6 * np.sqrt(-floor + system.N * system.Q_R**2)
    S_w = floor + (right - floor) * np.linspace(0, 1, count)[:, None]
    return system.fill_rate(S_w, (budget - S_w) / system.N)


@given(
    st.tuples(*[st.floats(0.01, 0.2)] * 2),
    st.tuples(*[st.floats(-39, 30)] * 2),
    st.tuples(*[st.floats(0.1, 10)] * 2),
)
def test_the_higher_of_two_peaks_is_found(heights, centres, widths):
    names = ("h1", "h2", "c1", "c2", "w1", "w2")
    best = shaped(**dict(zip(names, heights + centres + widths, strict=True))).optimize(0)
    S_w = np.append(np.linspace(-40, 40, 80_001), best.S_w)
    bumps = zip(heights, centres, widths, strict=True)
    truth = 0.25 + sum(h * np.exp(-(((S_w - c) / w) ** 2)) for h, c, w in bumps)
    assert best.status == "interior"
    assert best.fill_rate == pytest.approx(truth[-1], abs=ROUNDING)
    assert best.fill_rate >= truth.max() - ROUNDING


@pytest.mark.parametrize(
    ("parameters", "status", "S_w"),
    [
        ({"h1": 0.1, "h2": 0.1 + 1e-9}, "interior", 5),
        ({"h1": 0.1 + 1e-9, "h2": 0.1}, "interior", -30),
        ({"tent": 0.1}, "corner", -7),
        ({"tilt": -0.1}, "boundary", -40),
        ({"h2": 0.1, "edge": 4}, "edge", 4),
        ({"h1": 0.1, "c1": -39.5, "hole": 1}, "edge", -38.5),
    ],
)
def test_each_kind_of_optimum_is_named(parameters, status, S_w):
    best = shaped(**parameters).optimize(0)
    assert (best.status, best.S_w) == (status, pytest.approx(S_w, abs=1e-9))
    assert best.searched.low == -40 < 1000 < best.searched.high
    assert f"scanned at {best.searched.points:,} points" in best.message


def test_a_line_with_no_best_policy_gives_none_to_use():
    solved = solve(shaped(tilt=0.1), 0, real=False)
    assert (solved["status"], np.isnan(solved["usable_r_w"])) == ("unbounded", True)


@pytest.mark.parametrize(
    ("parameters", "goal", "message"),
    [
        ({"edge": -41}, {"budget": 0}, "its conditions fail"),
        ({"h1": 0.1}, {"target": 0.9}, "all reach the target or none does"),
    ],
)
def test_where_there_is_no_optimum_it_says_why(parameters, goal, message):
    with pytest.raises(InputError, match=message):
        shaped(**parameters).optimize(**goal)


def test_a_target_that_a_constant_never_reaches():
    with pytest.raises(InputError, match="no optimum for the target"):
        System.problem(1, model=Model("base: none\nF_R = 1/2")).optimize(target=0.9)


def drawn(model, count):
    """With slow movers among them, whose lines can have several peaks."""
    rows = drawn_systems(count, seed=7)
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return System(**columns | {"lam": np.resize([100, 100, 1], count)}, model=model)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    ["repaired", Model.read(REPAIRED), Model.read(DELAY_SPREAD)],
    ids=["shipped", "file", "cv"],
)
def test_no_policy_of_a_fine_scan_does_better(model):
    systems = drawn(model, 150)
    budget = replace(systems, model="repaired").optimize(
        target=np.resize([0.55, 0.7, 0.9, 0.99], 150)
    )
    best, scan = systems.optimize(budget.budget), fine_scan(systems, budget.budget, 4001)
    assert (best.fill_rate >= scan.max(axis=0) - ROUNDING).all()
    np.testing.assert_array_equal(best.fill_rate, systems.fill_rate(best.S_w, best.S_R))


def test_the_few_cells_of_repaired_find_what_the_many_do_on_lines_with_several_peaks():
    few = drawn("repaired", 3000)
    many = replace(few, model=Model("base: repaired"))
    budget = few.optimize(target=np.resize([0.52, 0.6, 0.75, 0.9, 0.99], 3000)).budget
    scan = fine_scan(few, budget, 401)
    is_peak = (scan[1:-1] > scan[:-2] + 1e-9) & (scan[1:-1] > scan[2:] + 1e-9)
    assert (is_peak.sum(axis=0) > 1).sum() >= 10
    first, second = few.optimize(budget), many.optimize(budget)
    assert first.searched.points.mean() < second.searched.points.mean() / 10
    np.testing.assert_allclose(first.fill_rate, second.fill_rate, atol=ROUNDING, rtol=0)


def test_a_target_takes_the_least_budget():
    systems = drawn("repaired", 100)
    best = systems.optimize(target=0.95)
    assert (best.fill_rate >= 0.95).all()
    assert (systems.optimize(best.budget - 1e-6).fill_rate < 0.95).all()


def test_the_policy_line_and_the_midband_pass_where_they_should():
    system = System.problem(2, model="repaired")
    best, middle = system.optimize([-30, -10, 10]), system.midband([-30, -10, 10])
    np.testing.assert_allclose(system.policy_line(best.S_w), 2 * best.S_R, rtol=1e-9)
    np.testing.assert_allclose(np.mean(system.band(middle.S_w), axis=0), 2 * middle.S_R, rtol=1e-9)


@pytest.mark.parametrize("name", ["budget", "lam", "Q_w", "cv"])
def test_sensitivities_are_those_of_re_solved_optima(name):
    model, step = Model.read(DELAY_SPREAD), 1e-4

    def solved(change):
        values = {**ONE, "budget": 0, "cv": 1}
        values[name] += change
        budget, own = values.pop("budget"), model.replace(cv=values.pop("cv"))
        best = System(**values, model=own).optimize(budget)
        return np.array([best.S_w, best.fill_rate])

    found = System(**ONE, model=model).sensitivity(0)
    near, far = ((solved(h) - solved(-h)) / (2 * h) for h in (step, 2 * step))
    # A central difference errs by a third of its change when the step doubles, and by rounding.
    allowed = np.abs(near - far) + ROUNDING * np.abs(solved(0)) / step
    assert (np.abs([found.S_w[name], found.fill_rate[name]] - near) <= allowed).all()


def test_solve_uses_the_model(fillrate, tmp_path):
    words = "solve", "--target", 0.95, "--model", "repaired"
    (item,) = fillrate(*words, "--problem", 3, "--json").json["items"]
    assert (item["usable_r_w"], item["usable_r_R"]) == (80, 206)
    assert item["real_fill_rate"] == pytest.approx(0.9491, abs=5e-5)
    assert "was scanned at" in " ".join(fillrate(*words, "--problem", 3).out.split())
    table = tmp_path / "items.csv"
    table.write_text("item,N,lam,L_R,L_w,Q_R,Q_w\na,2,9,1,1,5,20\nb,2,9,1,1,5,4\n")
    items = fillrate(*words, table, "--model-only", "--json").json["items"]
    assert [item["status"] for item in items] == ["interior", "not modelled"]


@pytest.mark.parametrize(("command", "shown"), [("evaluate", "95.25%"), ("simulate", "0.95253")])
def test_so_do_the_commands_that_quote_a_promise(fillrate, command, shown):
    policy = "--problem", 1, "--r-w", 0, "--r-R", 20
    assert shown in fillrate(command, *policy, "--model", "repaired").out
