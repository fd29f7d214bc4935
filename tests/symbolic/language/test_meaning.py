"""Every entry point gives a text the same meaning as an evaluator that shares no code with them.

For a long run, repeat `pytest -s --hypothesis-profile=thorough` on this file: each tries new texts.
"""

from collections import Counter
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import pairwise

import agreement
import oracle
import pytest
from exports import code
from expressions import malformed, points, tails, texts
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from oracle import NoValue, Unsure, mp, real

from fillrate import InputError, check, derive, reference

OTHERS = {"lam": 1, "L_R": 1, "L_w": 1, "Q_R": 1, "Q_w": 1}
SEEN = Counter()


@pytest.fixture(autouse=True)
def _tally():
    SEEN.clear()
    yield
    print(dict(SEEN))


@contextmanager
def judging():
    """An example in which nothing could be judged is thrown away, and is not a pass."""
    before = SEEN["judged"]
    yield
    assume(SEEN["judged"] > before)


def compiled(text, kind):
    """Code for a text. The one refusal that is allowed leaves nothing to judge."""
    try:
        return code(derive(text), kind)
    except InputError as refusal:
        assert "does not fit in a double" in str(refusal)
        reject()


def times(factor):
    return settings(max_examples=max(int(settings().max_examples * factor), 1))


def truth(text, point):
    found = agreement.truth(text, point)
    SEEN[type(found).__name__] += 1
    return found


def compare_reference(text, point, true):
    found = agreement.checked_reference(text, text, point, true)
    if isinstance(true, oracle.Number):
        SEEN["reference declined" if found is None else "judged"] += 1
    return found


def compare_check(text, point, true, offset):
    """The bound is the value itself to 45 digits, moved by `offset`."""
    known = isinstance(true, oracle.Number)
    bound = f"({mp.nstr(real(true.x), 45) if known and abs(true.x) > 1e-300 else 0} + {offset})"
    verdict = check(f"{text} > {bound}", over=point, limit=40).verdict
    SEEN[verdict] += 1
    assert not (isinstance(true, NoValue) and verdict == "certified")
    if known and verdict != "undecided":
        with suppress(Unsure):
            assert (verdict == "certified") == ((true - oracle.value(bound, {})).sign() > 0)


def compare_code(function, text, point, true):
    """Code computes in doubles, so it is held to the truth only where doubles suffice."""
    found = function(**point)
    if isinstance(true, Unsure) or not oracle.doubles_suffice(text, point):
        return
    SEEN["judged"] += 1
    agreement.assert_code_agrees(found, true)


@times(5)
@given(texts, points, st.sampled_from(["0", "1e-42", "-1e-42", "0.5", "-0.5"]))
def test_reference_check_and_exported_code(text, point, offset):
    true = truth(text, point)
    with judging():
        found = compare_reference(text, point, true)
        compare_check(text, point, true, offset)
        function = compiled(text, "python")
        if found is not None or isinstance(true, NoValue):
            compare_code(function, text, point, true)


@times(0.5)
@given(texts, points, st.sampled_from([Fraction(1, 2), 1, 4]), st.sampled_from(["<", ">="]))
def test_check_on_a_box(text, point, width, relation):
    """The bound is the value at one end, so that the claim is often only just true or false."""
    true = truth(text, point)
    bound = (
        mp.nstr(real(true.x), 2) if isinstance(true, oracle.Number) and abs(true.x) > 1e-99 else "0"
    )
    box = point | {"S_w": (point["S_w"], point["S_w"] + width)}
    found = check(f"{text} {relation} {bound}", over=box, limit=40)
    SEEN[found.verdict] += 1
    if found.verdict == "refuted":
        tried = [{name: Fraction(x) for name, x in found.witness.items()}]
    else:
        shares = (0, Fraction(1, 4), Fraction(1, 2), Fraction(5, 7), 1)
        tried = [point | {"S_w": point["S_w"] + share * width} for share in shares]
    assume(found.verdict != "undecided")
    with judging():
        for place in tried:
            try:
                holds = (oracle.value(f"{text} - ({bound})", place).sign() < 0) == (relation == "<")
            except NoValue:
                holds = False
            except Unsure:
                continue
            SEEN["judged"] += 1
            assert holds == (found.verdict == "certified"), place


def compare_at_points(kind, text, places):
    function = compiled(text, kind)
    with judging():
        for point in places:
            true = truth(text, point)
            if compare_reference(text, point, true) is not None or isinstance(true, NoValue):
                compare_code(function, text, point, true)


many_points = st.lists(points, min_size=6, max_size=6)


@pytest.mark.slow
@times(1)
@given(texts, many_points)
def test_c_compiles_without_a_warning_and_runs(text, places):
    compare_at_points("c", text, places)


@pytest.mark.parametrize("kind", ["kernel", "jax"])
@times(0.1)
@given(texts, many_points)
def test_compiled_code(kind, text, places):
    compare_at_points(kind, text, places)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "share"), [("python", 0.3), ("c", 0.3), ("jax", 0.05)])
def test_logarithms_and_ratios_of_tails(kind, share):
    @times(share)
    @given(
        tails, st.lists(st.sampled_from([-45, -9, -1, 0, 0.5, 2, 3, 9, 45]), min_size=2, max_size=5)
    )
    def trial(text, stocks):
        function = compiled(text, kind)
        with judging():
            for point in ({"S_w": x, "S_R": y} for x, y in pairwise(stocks)):
                if isinstance(true := truth(text, point), oracle.Number):
                    SEEN["judged"] += 1
                    agreement.assert_code_agrees(function(**point), true)

    trial()


@times(2)
@given(malformed)
def test_any_text_is_answered_or_refused_in_one_line(text):
    point = {"S_w": 1, "S_R": 0, "N": 2, **OTHERS}
    for use in (
        lambda: reference(text, **point),
        lambda: [derive(text, "S_w").export(kind) for kind in ("text", "latex", "c")],
        lambda: check(f"{text} > 0", over=point, limit=5),
    ):
        try:
            use()
            SEEN["answered"] += 1
        except InputError as refusal:
            assert "\n" not in str(refusal)
            SEEN["refused"] += 1
