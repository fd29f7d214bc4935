"""Derivatives along the budget and the optimum, and answers that say what was held fixed."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import DELAY_SPREAD, POINT

from fillrate import InputError, Model, System, check, derive, kernel, reference
from fillrate.proofs._decide._question import read_question

ONE, HOLDS, SPREAD = System.problem(1), ("proved", "certified"), Model.read(DELAY_SPREAD)
JUMPY = System(5, 0.5, 0.05, 2, 20, 40)  # its optimum jumps between the budgets −47.10 and −47.06


def re_solved(system, budget, quantity, by, step=1e-3):
    """A central difference of optima, and a bound on its error: its change as the step doubles."""

    def value(change):
        moved = system if by == "S" else replace(system, **{by: getattr(system, by) * (1 + change)})
        best = moved.optimize(budget + (change if by == "S" else 0))
        return {"F_R": best.fill_rate, "S_w": best.S_w, "S_R": best.S_R}[quantity]

    scale = 1 if by == "S" else getattr(system, by)
    near, far = ((value(h) - value(-h)) / (2 * h * scale) for h in (step, 2 * step))
    return near, abs(near - far) + 1e-11 * (1 + abs(value(0))) / (step * scale)


def test_the_best_fill_rate_falls_with_retailers_though_its_partial_rises(fillrate):
    where = "--at", "optimum", "--problem", 1, "--over", "S=10", "--json"
    partial = fillrate("check", "diff(F_R, N) > 0", *where).json
    assert (partial["verdict"], partial["meant"]) == (
        "certified",
        "diff(F_R, N, along=optimum) > 0",
    )
    assert "it holds S_w, S_R, lam, L_R, L_w, Q_R and Q_w fixed" in partial["evidence"]
    assert fillrate("check", partial["meant"], *where).json["verdict"] == "refuted"
    rate = "-0.00378 < diff(F_R, N, along=optimum) < -0.00377"
    assert fillrate("check", rate, *where).json["verdict"] == "certified"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "options", "meant"),
    [
        ("diff(S_w, lam) == 0", {"at": "optimum"}, "diff(S_w, lam, along=optimum) == 0"),
        (
            "diff(F_R, S_w) > 0",
            {"system": ONE, "over": {"S": 0, "S_w": (-40, 10)}},
            "diff(F_R, S_w, along=budget) > 0",
        ),
        (
            "diff(F_R, S_w) > 0",
            {"system": ONE, "over": {"S_w": (-40, 10)}, "given": "S == 0"},
            "diff(F_R, S_w, along=budget) > 0",
        ),
        (
            "diff(s, S_w) == 0",
            {"over": {"s": (-math.inf, math.inf)}, "given": "s == mu_w + S_w"},
            "diff(mu_w + S_w, S_w) == 0",
        ),
        (
            "diff(T_w, Q_R) == 0",
            {"given": "4*Q_R == Q_w"},
            "(diff(T_w, Q_R) + diff(T_w, Q_w)*diff(4*Q_R, Q_R)) == 0",
        ),
    ],
)
def test_a_true_claim_whose_likely_meaning_is_false(claim, options, meant):
    found = check(claim, **options, limit=200)
    assert (found.verdict in HOLDS, found.meant) == (True, meant)
    assert f"You may have meant: {meant}" in found.evidence
    other = check(meant, **options, limit=200)
    assert other.verdict == "refuted"
    assert "fixed" in other.evidence


@pytest.mark.parametrize(
    ("claim", "over"),
    [
        ("diff(F_R, S_w) > 0", {"S_w": -20, "S_R": 10}),
        ("diff(T_w, S_w) < 0", {"S_w": -20, "S": 0}),
        ("diff(F_R, L_R) < 0", {"S_w": -20, "S": 0}),
    ],
)
def test_nothing_else_is_offered_where_nothing_else_is_meant(claim, over):
    found = check(claim, ONE, over=over)
    assert (found.verdict, found.meant, "is partial" in found.evidence) == ("certified", None, True)


@pytest.mark.parametrize(
    ("claim", "given", "at", "meant"),
    [
        ("diff(F_R, S_w) >= diff(F_R, S_R)/N", [], "optimum", None),
        ("diff(diff(F_R, N), N) < 0", [], "optimum", None),
        ("diff(F_R, N, along=optimum) == diff(F_R, N)", [], "optimum", None),
        ("diff(F_R, lam) > 0", ["Q_w == 4*Q_R", "Q_R == lam/20"], None, None),
        (
            "diff(Q_w - Q_R, lam) == 0",
            ["Q_w == lam/5", "Q_R == lam/5"],
            None,
            "(diff(Q_w - Q_R, lam) + diff(Q_w - Q_R, Q_w)*diff(lam/5, lam)"
            " + diff(Q_w - Q_R, Q_R)*diff(lam/5, lam)) == 0",
        ),
    ],
)
def test_another_claim_is_offered_whole_or_not_at_all(claim, given, at, meant):
    question = read_question(claim, None, {}, given, at, None)
    assert question.meant == meant
    assert any("does not stay" in x or "only picks out" in x for x in question.notes)


def test_where_the_optimum_leaves_the_boundary_both_sides_count():
    model = Model("base: none\nc = 1\nF_R = 0.9 - (r_w + Q_w - c)**2/100")
    verdicts = [
        check(
            "diff(S_w, c, along=optimum) < 0.5",
            ONE,
            over={"S": 0, "c": (-1, high)},
            given="r_w == -Q_w",
            model=model,
            limit=200,
        ).verdict
        for high in (-0.5, 1)
    ]
    assert verdicts == ["certified", "undecided"]


@pytest.mark.slow
def test_a_jump_just_outside_the_box_counts():
    rival = "where(S >= 0, 0.1, 0.9) - (S_w - 10)**2/100"
    model = Model(f"base: none\nF_R = where(S_w < 5, 0.5 - S_w**2/100, {rival})")
    claim = "abs(diff(F_R, S, along=optimum)) < 1"
    verdicts = [check(claim, ONE, over={"S": S}, model=model, limit=400).verdict for S in (1, 0)]
    assert verdicts == ["certified", "undecided"]


def test_a_witness_on_our_own_boundary_says_so():
    found = check("F_R > 1/2", model="untruncated", at="optimum", given="S > S_c")
    assert (found.verdict, reference("r_w + Q_w", **{x: found.witness[x] for x in POINT})) == (
        "refuted",
        0,
    )
    assert "a boundary that is ours" in found.evidence
    assert "boundary" not in check("F_R > 0.99", ONE, over={"S": 0}, at="optimum").evidence


def test_on_the_boundary_the_optimum_moves_with_it():
    rate, error = re_solved(ONE, -20, "F_R", "lam")
    claims = (
        "diff(S_w, lam, along=optimum) == -N*L_w",
        f"abs(diff(F_R, lam, along=optimum) - {rate}) < {error}",
        f"abs(diff(F_R, lam, along=budget) - {rate}) > {error}",
    )
    for claim in claims:
        assert check(claim, ONE, over={"S": -20}, at="optimum", limit=400).verdict == "certified"


def test_a_second_derivative_is_refuted_in_its_fifth_digit():
    system = System(2, 1, 1, 1, 1, 1, model="untruncated")
    claim = "diff(S_w, L_R, 2, along=optimum) > 0.18704"  # mpmath's re-solved optima give 0.187023
    assert check(claim, system, over={"S": -1}, limit=400).verdict == "refuted"


@pytest.mark.slow
def test_where_the_optimum_jumps_nothing_is_claimed():
    claim = "diff(F_R, S, along=optimum) > 0"
    assert JUMPY.optimize(-47.1).S_w - JUMPY.optimize(-47.06).S_w > 30
    across, beside = (check(claim, JUMPY, over={"S": x}, limit=300) for x in ((-47.2, -47), -47.2))
    assert (across.verdict, beside.verdict) == ("undecided", "certified")
    assert "the optimum may jump" in across.evidence


@pytest.mark.slow
def test_only_a_model_with_one_peak_has_statics_for_all_parameters():
    claim = "diff(F_R, S, along=optimum) > 0"
    verdicts = [
        check(claim, model=model, limit=100).verdict for model in ("untruncated", "printed")
    ]
    assert verdicts == ["proved", "undecided"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "over", "model"),
    [
        ("diff(F_R, S, 2, along=optimum) < 0", {"S": (0, 5)}, "printed"),
        ("diff(S_R, S_w, along=optimum) > 0", {"S": (0, 2)}, "untruncated"),
        ("diff(F_R, cv, along=optimum) < 0", {"S": 0, "cv": (0.9, 1)}, SPREAD),
        ("0.298 < diff(S_w, S, along=optimum) < 0.299", {"S": 10}, "repaired"),
    ],
)
def test_higher_orders_the_policy_line_and_other_models(claim, over, model):
    assert check(claim, ONE, over=over, model=model).verdict == "certified"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("condition", "claim", "verdict"),
    [
        ("S_w <= -10", "-17 < S_w < -16.9", "certified"),
        ("S_w <= -20", "S_w < -20.5", "undecided"),  # F_R is still rising at that edge
    ],
)
def test_an_optimum_at_a_models_edge_is_not_missed(condition, claim, verdict):
    found = check(claim, ONE, over={"S": 0}, at="optimum", model=Model(condition), limit=200)
    assert found.verdict == verdict


def test_a_policy_outside_a_models_conditions_is_no_rival():
    system = replace(JUMPY, model=Model("S_w >= -20"))  # which rules out the higher peak
    assert check("S_w < -5", system, over={"S": -47}, at="optimum").verdict == "refuted"


@pytest.mark.slow
@settings(max_examples=max(settings().max_examples // 8, 3))
@given(
    st.sampled_from(["printed", "untruncated", SPREAD]),
    st.sampled_from([1, 2, 5]),
    st.integers(-8, 25),
    st.sampled_from(["F_R", "S_w", "S_R"]),
    st.sampled_from(["S", "lam", "L_R", "L_w", "Q_R", "Q_w"]),
    st.sampled_from([0, 0.5]),
    st.sampled_from([-1, 1]),
)
def test_no_verdict_contradicts_re_solved_optima(model, number, surplus, quantity, by, width, side):
    system = System.problem(number, model=model)
    budget = system.critical_budget + surplus + 0.5
    rate, error = re_solved(system, budget, quantity, by)
    gap = f"{side}*(diff({quantity}, {by}, along=optimum) - {rate})"
    false = check(f"{gap} > {10 * error}", system, over={"S": (budget, budget + width)}, limit=200)
    assert false.verdict not in HOLDS
    true = check(f"{gap} < {10 * error}", system, over={"S": budget}, limit=200)
    assert true.verdict != "refuted"
    assert "undecided" not in (false.verdict, true.verdict) or model is SPREAD or surplus < 1


@pytest.mark.parametrize("model", ["printed", SPREAD])
@pytest.mark.parametrize("line", ["budget", "optimum"])
def test_the_text_means_what_derive_does(line, model):
    text, derived = (
        f"diff(S_R*F_R, S, along={line})",
        derive("S_R*F_R", "S", along=line, model=model),
    )
    assert reference(text, model=model, **POINT) == reference(derived, **POINT)
    if model == "printed":
        assert kernel(text)(**POINT) == kernel(derived)(**POINT)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("diff(F_R, S) > 0", "go along 'budget' or 'optimum'"),
        ("diff(F_R, S_R, along=budget) > 0", "S_R is no input"),
        ("diff(F_R, N, along=optimal) > 0", "did you mean optimum"),
        ("diff(F_R, N, held=S) > 0", "the only option of diff"),
        ("diff(diff(F_R, N, along=optimum), S_w) > 0", "needs along=optimum too"),
    ],
)
def test_bad_derivatives(claim, message):
    with pytest.raises(InputError, match=message):
        check(claim, ONE)


def test_a_model_cannot_follow_its_own_optimum():
    with pytest.raises(InputError, match=r"line 1.*cannot go along"):
        Model("x = diff(T_w, lam, along=budget)")
