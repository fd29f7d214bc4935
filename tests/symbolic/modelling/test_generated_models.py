"""Generated models mean what their lines, written out, mean to an evaluator that uses no SymPy."""

import math
from fractions import Fraction

import oracle
import pytest
from agreement import assert_code_agrees, checked_reference, truth
from exports import exported
from expressions import points
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from models import edited_papers, formulas, small_models, written_out
from oracle import NoValue, Unsure, mp, real

from fillrate import Model, check, derive
from fillrate.symbolic._language import keywords_of

pytestmark = pytest.mark.filterwarnings("ignore:Unlike its base's")
SLOW = {"N": 2, "lam": 10, "L_R": 0.125, "L_w": 0.25, "Q_R": 5, "Q_w": 20}
ORDERS = ["F_R", "shortfall", "diff(F_R, S_w)", "diff(F_R, c)", "diff(F_R, S_w, S_R)"]


def agrees_with_the_reference(expression, model, text, point):
    """Whether it was judged. The reference may decline where a root or a choice just touches 0."""
    if isinstance(true := truth(text, point), Unsure):
        return False
    found = checked_reference(expression, text, point, true, model=model)
    return found is not None or isinstance(true, NoValue)


def in_code(expression, model, kind, point):
    derivation = derive(expression, model=model)
    stocks = [x for x in ("S_w", "S_R") if x in keywords_of(derivation)]
    function, names = exported(derivation, kind), (*stocks, *SLOW, *model.parameters)
    return lambda **given: function(*(float((point | given)[name]) for name in names))


@given(
    small_models(), st.sampled_from(ORDERS), st.lists(points, min_size=3, max_size=3), st.booleans()
)
def test_values_and_derivatives(text, expression, places, is_c):
    model, whole = Model(text), written_out(expression, text, kept=["c"])
    others, any_judged = SLOW | {"c": Fraction(formulas(text)["c"])}, False
    function = in_code(expression, model, "c" if is_c else "python", others)
    for point in (others | place for place in places):
        if agrees_with_the_reference(expression, model, whole, point):
            any_judged = True
            if oracle.doubles_suffice(whole, point):
                assert_code_agrees(function(**point), truth(whole, point))
    assume(any_judged)


def assert_no_false_verdict(claim, text, point, width, over):
    """`claim` is an expression, its relation and a bound."""
    expression, relation, bound = claim
    box = over | {"S_w": (point["S_w"], point["S_w"] + width)}
    found = check(" ".join(claim), model=Model(text), over=box, limit=30)
    assume(found.verdict != "undecided")
    tried = [point | {"S_w": point["S_w"] + width * Fraction(k, 3)} for k in range(4)]
    if found.verdict == "refuted":
        tried = [point | {name: Fraction(x) for name, x in found.witness.items()}]
    margins = [truth(f"{written_out(expression, text, ['c'])} - ({bound})", x) for x in tried]
    assume(not all(isinstance(margin, Unsure) for margin in margins))
    for margin in (margin for margin in margins if not isinstance(margin, Unsure)):
        try:
            holds = not isinstance(margin, NoValue) and (margin.sign() > 0) == (relation == ">")
        except Unsure:
            assume(False)
        assert holds == (found.verdict != "refuted")


relations = st.sampled_from([">", "<="])


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(small_models(), st.sampled_from(ORDERS[:4]), relations, points)
@example("base: none\nc = 0\nx1 = -S_w\nF_R = abs(x1)", "F_R", "<=", {"S_w": 1, "S_R": 0, "N": 1})
def test_no_false_verdict(text, expression, relation, place):
    point = place | {"c": Fraction(formulas(text)["c"])}
    true = truth(written_out(expression, text, ["c"]), point)
    is_usual = isinstance(true, oracle.Number) and abs(true.x) > 1e-99
    bound = mp.nstr(real(true.x), 2) if is_usual else "0"
    assert_no_false_verdict((expression, relation, bound), text, point, Fraction(3, 4), place)


NAMES = ["T_w", "h", "p", "sigma_R", "F_R", "shortfall", "diff(F_R, S_R)", "diff(F_R, S_w)"]
policies = st.fixed_dictionaries(
    {"S_w": st.sampled_from([1.5, -11, -31]), "S_R": st.sampled_from([9.5, -3, -8])}
)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(edited_papers, st.sampled_from(NAMES), policies)
def test_nothing_is_assumed_of_an_edited_paper(text, expression, policy):
    """The paper's own are all positive."""
    point = {name: Fraction(x) for name, x in (policy | SLOW).items()}
    assume(agrees_with_the_reference(expression, Model(text), written_out(expression, text), point))
    found = in_code(expression, Model(text), "python", point)()
    if isinstance(true := truth(written_out(expression, text), point), NoValue):
        assert math.isnan(found)
    else:  # the contract for derivatives, with κ under 1e3 here; or an absolute rounding
        assert found == pytest.approx(float(true.x), rel=1e-9, abs=1e-14)
    assert_no_false_verdict((expression, ">", "0"), text, point, Fraction(3, 8), point)
