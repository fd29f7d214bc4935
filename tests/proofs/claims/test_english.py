"""What a reader is shown: sentences made from the findings' fields, and proofs that can be read."""

from dataclasses import replace

import pytest
import sympy

from fillrate import proofs
from fillrate.proofs._claims import CLAIMS
from fillrate.proofs._core import written
from fillrate.proofs._evidence import english
from fillrate.proofs._exposition import book, conclusion, definitions
from fillrate.proofs._lemmas import theory
from fillrate.symbolic._model import PAPER
from fillrate.symbolic._names import MODELS

pytestmark = pytest.mark.xdist_group("proofs")


def said(findings, claim):
    return english.headlines([f for f in findings if f.claim == claim])


def test_a_headline_says_where_a_claim_holds_and_where_it_fails(findings):
    assert said(findings, "4b") == [
        ("As printed", "proved, if r_R ≥ 0 and the warehouse's stock on hand is not negative"),
        (
            "As printed",
            "false, but found to matter only for slow movers: F_R exceeds 0.5 by up to 50 points",
        ),
        ("Untruncated", "proved"),
    ]
    assert said(findings, "binding") == [("Both models", "proved")]
    assert said(findings, "joins") == [("As printed", "proved")]
    assert said(findings, "3")[1][1].startswith("not exact, even for some high-demand items")
    assert (
        said(findings, "linear-region")[0][1]
        == "says nothing, because the model has no optimum there"
    )


def test_rewording_changes_no_headline(findings):
    words = {"scope": "exactly", "evidence": "all", "statement": "", "place": "Property 9"}
    reworded = [replace(f, **words) for f in findings]
    assert [*map(english.in_plain_words, reworded)] == [*map(english.in_plain_words, findings)]
    assert conclusion(reworded) == conclusion(findings)


def test_the_conclusion_follows_the_findings(findings):
    untruncated, printed, heuristics, real = conclusion(findings)
    assert "1(a), 1(b), 2, 4(b) and 4(c) are proved;" in untruncated
    assert "1(a) and 2 are proved under hypotheses; 1(b) is proved in part" in printed
    assert "as good as the paper says" in heuristics
    assert "up to 25 points" in real
    for verdict, words in (("undecided", "2 is undecided"), ("tested", "2 is not proved")):
        changed = [replace(f, verdict=verdict) if f.claim == "2" else f for f in findings]
        assert words in conclusion(changed)[0]


@pytest.fixture
def screen(findings, fillrate, monkeypatch):
    """`fillrate verify` on all the claims, without deciding them again."""
    monkeypatch.setattr(proofs, "verify", lambda *claims, **options: findings)
    return lambda *options: fillrate("verify", *options)


@pytest.mark.parametrize("columns", [80, 100])
def test_the_first_screen_explains_each_claim_and_names_its_command(screen, columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    run = screen()
    assert run.code == 0
    assert all(f"[fillrate verify {claim}]" in run.out for claim in CLAIMS)
    assert "*" not in run.out
    assert max(map(len, run.out.splitlines())) <= columns
    order = [
        "four properties",
        "\n1a: ",
        "\n4c: ",
        "What else",
        "\nadequate",
        "our own",
        "\nunimodal",
    ]
    assert sorted(order, key=run.out.index) == order


def test_the_scopes_table_and_json_give_sizes(screen):
    (row,) = (x for x in screen("--scopes").out.splitlines() if "refuted" in x and x[:2] == "4b")
    assert " ".join(row.split()).startswith("4b printed refuted all 50 points 0.0")
    found = next(f for f in screen("--json").json["findings"] if f["verdict"] == "refuted")
    assert found["extent"]["reading"] == "exactly"
    assert (found["size"]["unit"], found["size"]["worst"]) == ("stock", found["deviation"])


def test_many_findings_show_in_the_same_words_at_the_prompt(findings):
    assert "As printed: says nothing, because the model has no optimum there." in " ".join(
        repr(findings).split()
    )
    assert "Untruncated: proved, as a limit that no policy reaches." in findings._repr_html_()


def test_verify_2_prints_the_argument_and_leaves_the_bookkeeping_to_lemmas(fillrate):
    brief, full = (fillrate("verify", 2, *more).out for more in ([], ["--lemmas"]))
    for idea in ("r < M < r + Q_R.", "the sign of M − U.", "M < r + Q_R on the second branch"):
        assert any(x.startswith("Lemma") and idea in x for x in brief.splitlines())
    for routine in ("I_w at the boundary", "The far end is lower"):
        assert (routine in brief, routine in full) == (False, True)
    assert "wherever t > N*(L_R*lam + Q_R) + S, so f(t, S) attains" in " ".join(full.split())


def test_a_cases_argument_is_part_of_its_proof():
    for model in MODELS:
        for claim in CLAIMS.values():
            for case in claim.cases(theory(model, PAPER)):
                assert {*case.argument} <= {x for lemma in case.lemmas for x in lemma.support}


def test_each_numbered_lemma_cites_only_earlier_ones():
    citations = [
        (cited.number, lemma.number)
        for lemma in book().lemmas
        for step in lemma.passages
        for cited in step.citations
    ]
    assert len(citations) > 100
    assert all(earlier < later for earlier, later in citations)


def test_each_function_has_one_name_and_each_name_one_function():
    equations = [one.equation for one in definitions(book().lemmas)]
    names = [str(getattr(equation.lhs, "name", equation.lhs.func)) for equation in equations]
    assert {"T_w", "T_w0", "h", "h0", "f", "f0"} <= {*names}
    assert len({*names}) == len(names) == len({written(equation.rhs) for equation in equations})


def test_no_step_reads_as_a_tautology():
    formulas = [
        (lemma.name, part)
        for lemma in book().lemmas
        for told in (lemma.statement, *(step.told for step in lemma.passages))
        for part in told
        if not isinstance(part, str)
    ]
    assert len(formulas) > 1000
    for name, formula in formulas:
        assert formula is not sympy.true, name
        assert all(written(x.lhs) != written(x.rhs) for x in sympy.S(formula).atoms(sympy.Rel)), (
            name
        )
