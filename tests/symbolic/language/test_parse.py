"""Users' text is read from a whitelist, exactly, and refused quickly if it is absurd."""

import pytest
import sympy

from fillrate.symbolic import InputError
from fillrate.symbolic import _model as m
from fillrate.symbolic._language import conditions, parse_inequality, sign_as_text, simplified
from fillrate.symbolic._language._parse import parse_expression


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 + 0.2", sympy.Rational(3, 10)),
        ("1e-30", sympy.Rational(1, 10**30)),
        ("2*S_w^2", 2 * m.S_w**2),
        ("−λ × lambda", -(m.lam**2)),
        ("1 - 2 - 3 / 4 * 2", sympy.Rational(-5, 2)),
        ("-S_w**2", -(m.S_w**2)),
        (" + ".join(["S_w"] * 150), 150 * m.S_w),
    ],
)
def test_reads(text, expected):
    assert simplified(parse_expression(text)) == expected


def test_a_chain_gives_each_inequality_and_keeps_conditions_that_sympy_would_cancel():
    first, second = parse_inequality("0 <= S_w/S_w < sqrt(S_R)**2")
    assert list(map(sign_as_text, (first, second))) == ["1 >= 0", "S_R - 1 > 0"]
    assert list(map(sign_as_text, conditions(second.expr))) == ["S_R >= 0", "S_w != 0"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tw", "did you mean T_w"),
        ("sqr(2)", "did you mean sqrt"),
        ("S_w.real", "not allowed"),
        ("[S_w][0]", "not allowed"),
        ("'text'", "not allowed"),
        ("S_w if N else 1", "not allowed"),
        ("True", "not a decimal"),
        ("0x10", "not a decimal"),
        ("1j", "not allowed"),
        ("S_w +", "cannot read"),
        ("S_w # - 1", "cannot read"),
        ("", "cannot read"),
        ("exp(1, 2)", "one argument"),
        ("diff(F_R)", "diff takes"),
        ("diff(F_R, T_w)", "unknown input"),
        ("1e999999999", "past the limit"),
        ("-" * 200 + "1", "nested"),
        ("(" * 400 + "1" + ")" * 400, "cannot read"),
        ("1+" * 10**5 + "1", "characters"),
    ],
    ids=lambda value: value[:20],
)
def test_refuses(text, words):
    with pytest.raises(InputError, match=words) as refusal:
        parse_expression(text)
    assert "\n" not in str(refusal.value)


def test_text_is_never_run(tmp_path):
    target = tmp_path / "touched"
    for text in (f"open('{target}', 'w')", f"__import__('pathlib').Path('{target}').touch()"):
        with pytest.raises(InputError):
            parse_expression(text)
    assert not target.exists()
