"""A model's text: what it may hold, how it may be saved, and what is said of a bad one."""

import copy
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
from expressions import malformed
from hypothesis import given
from hypothesis import strategies as st
from models import DELAY_SPREAD, ONE, POINT, REPAIRED

from fillrate import InputError, Model, System, derive, reference

TEXT = DELAY_SPREAD.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = b + 1\n\nb = 2*c\nc = a", "line 1: .* in a circle: a -> b -> c -> a"),
        ("# mine\nT_w = 2*T_w", "line 2: .* in a circle: T_w -> T_w"),
        ("\nT_w = F_R", "line 2: .* in a circle: T_w -> F_R -> .* -> T_w"),
        ("x = S_w\ny = 2*sigma_r", "line 2: unknown name 'sigma_r': did you mean sigma_R"),
        ("x = S_w\nQ_w >= z", "line 2: unknown name 'z'"),
        ("base: none\nx = T_w", "line 2: unknown name 'T_w'"),
        ("x = 1\n\nx = 2", "line 3: x is defined twice, here and on line 1"),
        ("base: printed\nbase: none", "line 2: the base is given twice"),
        ("base: untruncate", "line 1: unknown base 'untruncate': did you mean untruncated"),
        ("mu_w = 2*N*lam*L_w", "line 1: mu_w is a fixed name"),
        ("shortfall = 0", "line 1: shortfall is a fixed name"),
        ("S = S_w", "line 1: S is a fixed name"),
        ("r_w = S_w + mu_w + 0*log(S_w)", "line 1: r_w is a fixed name"),
        ("lambda = 3", "line 1: lam is a fixed name: it is an input"),
        ("model = 1", "line 1: model is a keyword"),
        ("digits = S_w", "line 1: digits is a keyword"),
        ("alpha = 0.05", "line 1: alpha is a keyword or a function"),
        ("class = 1", "line 1: class is a keyword"),
        ("2x = 1", "line 1: '2x' cannot be a name"),
        ("f(x) = x", r"line 1: 'f\(x\)' cannot be a name"),
        ("a__b = 1", "line 1: 'a__b' cannot be a name"),
        ("x = 1\ny = (S_w + 1", "line 2: cannot read .* never closed"),
        ("x =", "line 1: cannot read"),
        ("x = S_w +\n  S_R", "line 2: cannot read 'S_R'.* each on one line"),
        ("x = S_w = 2", "line 1: cannot read"),
        ("x = S_w > 0", "line 1: 'S_w > 0' is not allowed here"),
        ("x = ｙ + 1\ny = S_w", r"line 1: the character '\\uff59' is not allowed"),
        ("x = __import__('os').getcwd()", "line 1: .* is not allowed here"),
        ("c = 1/0", "line 1: the constant has no real value"),
        ("c = sqrt(-1)", "line 1: the constant has no real value"),
        ("c = 10**400", "line 1: the constant does not fit in a double"),
        ("N > 1 and N < 5", "line 1: .* with no 'and' or 'or'"),
    ],
)
def test_a_bad_text_is_refused_with_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^custom, {message}"):
        Model(text)


def chain(count):
    return "\n".join(["x0 = S_w", *(f"x{k} = x{k - 1} + 1" for k in range(1, count))])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * 100_001, "100,000 characters"),
        ("\n".join(f"x{k} = S_w" for k in range(501)), "line 501: .* 500 formulas"),
        ("N >= 1\n" * 33, "line 33: .* 32 conditions"),
        ("\n".join(f"c{k} = 1" for k in range(33)), "line 33: .* 32 parameters"),
        (chain(251), "line 251: a chain of names may be 250 long"),
        ("x = " + "S_w+" * 250 + "1", "line 1: an expression may have 1000 characters"),
        ("x = " + "exp(" * 31 + "S_w" + ")" * 31, "line 1: .* nested 30 deep"),
        ("a = diff(F_R, S_w, 8)\nb = diff(a, S_w)", "line 2: .* order may be at most 8"),
    ],
    ids=lambda text: text[:30],
)
def test_limits(text, message):
    with pytest.raises(InputError, match=message):
        Model(text)


def test_the_longest_chain_is_within_reach():
    model = Model(chain(250))
    assert reference("x249", model=model, S_w=1) == 250
    slope = derive("x249**2", "S_w", model=model)
    assert reference(pickle.loads(pickle.dumps(slope)), S_w=1) == 500


@given(st.lists(malformed | malformed.map("x = {}".format) | malformed.map("{} > 0".format)))
def test_any_text_is_read_or_refused_in_one_line(rows):
    try:
        assert Model(text := "\n".join(rows)) == Model(text + "\n")
    except InputError as refusal:
        assert ", line " in str(refusal)  # noqa: PT017
        assert "\n" not in str(refusal)  # noqa: PT017


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    text = TEXT + "# Dépôt\n"
    (tmp_path / "mine.txt").write_bytes(text.replace("\n", ending).encode(encoding))
    model = Model.read(tmp_path / "mine.txt")
    assert (model, str(model), model.name) == (Model(TEXT), text, "mine.txt")


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot read the model file .*No such file"), (b"PK\3\4\0\0", "is not a text file")],
)
def test_what_is_no_model_file(tmp_path, content, message):
    if content:
        (tmp_path / "mine.txt").write_bytes(content)
    with pytest.raises(InputError, match=message):
        Model.read(tmp_path / "mine.txt")


def test_order_spacing_and_spelling_make_no_difference():
    rows = REPAIRED.read_text("utf-8").splitlines()
    assert Model("\n".join(reversed(rows))) == Model.read(REPAIRED)
    greek = "  σ_R=sqrt( μ_R+(cv×λ×T_w)^2 )  # as typed\ncv\t= 1\nbase : untruncated"
    assert Model(greek) == Model(TEXT) != Model(TEXT).replace(cv=2)


@pytest.mark.parametrize(
    ("value", "row"),
    [(2, "2"), (0.1, "0.1"), (Fraction(1, 3), "1/3"), (Decimal("-1.5"), "-1.5"), ("pi", "pi")],
)
def test_replace_rewrites_the_line(value, row):
    assert str(Model(TEXT).replace(cv=value)) == TEXT.replace("cv = 1", f"cv = {row}")


def test_replace_takes_a_formula_for_any_name():
    changed = Model(TEXT).replace(cv="1/N", T_w="L_w", extra=3, S_e="S_R - extra")
    assert changed.parameters == {"extra": 3}
    assert (
        reference("sigma_R**2 + S_e", model=changed, **POINT | {"L_R": "0.1", "L_w": "0.1"}) == 52
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cvv": 2}, "does not use cvv: did you mean cv"),
        ({"CV": 2}, "does not use CV: did you mean cv"),
        ({"cv": "1\nT_w = 0"}, "one formula"),
        ({"cv": float("nan")}, "a finite number"),
        ({"cv": True}, "a finite number"),
        ({"T_w = 0 #": 1}, "cannot be a name"),
        ({"N": 2}, "N is a fixed name"),
    ],
)
def test_a_bad_replacement(changes, message):
    with pytest.raises(InputError, match=message):
        Model(TEXT).replace(**changes)


def test_a_changed_model_never_goes_by_a_shipped_name(tmp_path):
    (tmp_path / "printed").write_text(TEXT)
    assert Model.read(tmp_path / "printed").name == "./printed"
    assert Model.named("printed").replace(T_w="L_w").name == "custom" == Model(TEXT).name
    assert System(**ONE, model=Model.named("untruncated")) == System(**ONE, model="untruncated")
    with pytest.raises(InputError, match=r"pass Model\.read"):
        System(**ONE, model=str(DELAY_SPREAD))


def test_a_results_model_is_a_string_that_can_be_passed_on():
    name = derive("F_R", model=Model.read(DELAY_SPREAD)).model
    assert json.dumps(name) == '"delay_spread.txt"'
    expected = reference("F_R", model=Model(TEXT), **POINT)
    for same in (name, copy.deepcopy(name), pickle.loads(pickle.dumps(name))):
        assert reference("F_R", model=same, **POINT) == expected


def test_two_models_of_one_name_are_kept_apart():
    models = [Model(f"c = {k}\nx = c*S_w") for k in (2, 3)]
    assert [reference("x", model=model, S_w=1) for model in models] == [2, 3]
    with pytest.raises(InputError, match="mixes two models called custom"):
        reference(derive("x", model=models[0]), model=models[1], S_w=1)
