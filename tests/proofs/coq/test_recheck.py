"""The Coq files match the product, and the recheck fails when it should."""

import runpy
import shutil
import subprocess
import sys
import tomllib
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
import sympy

from fillrate import proofs
from fillrate.proofs import _recheck
from fillrate.proofs._recheck import _run, recheck
from fillrate.symbolic._model import PAPER

ROOT = Path(__file__).parents[3]
COQ = ROOT / "proofs" / "coq"
GENERATOR = runpy.run_path(ROOT / "scripts" / "generate_coq.py")
definitions = GENERATOR["source"]


def script(folder):
    command = [sys.executable, ROOT / "scripts" / "recheck.py", folder]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(COQ, tmp_path / "coq")


def test_the_definitions_are_not_stale():
    assert (COQ / "Definitions.v").read_text("utf-8") == definitions(), "run `make generate`"
    assert (COQ / "Rules.v").read_text("utf-8") == GENERATOR["rules"](), "run `make generate`"


def test_without_coq_it_says_what_to_install(fillrate, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = fillrate("verify", "--coq")
    assert (run.code, run.out) == (3, "")
    assert "apt-get install coq libcoq-coquelicot libcoq-interval" in run.err


def test_the_proofs_ship_with_the_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    assert "*.v" in settings["tool"]["setuptools"]["package-data"]["*"]
    assert _run.SHIPPED.is_relative_to(Path(proofs.__file__).parent)


@pytest.mark.coq
@pytest.mark.parametrize(
    ("changes", "rejected"),
    [
        ({"eq9": PAPER.eq9 + 1}, "Line.v"),
        ({"A3": (*PAPER.A3[:2], PAPER.A3[2] + sympy.Rational(1, 10**30))}, "Stage.v"),
    ],
    ids=["(9)", "the third branch of (A3)"],
)
def test_a_corrupted_formula_fails(copy, changes, rejected):
    (copy / "Definitions.v").write_text(definitions(replace(PAPER, **changes)), "utf-8")
    run = script(copy)
    assert run.returncode == 1
    assert f"FAILED: Coq rejects {rejected}" in run.stdout


@pytest.mark.coq
def test_an_admitted_lemma_deep_in_the_proofs_fails(copy):
    text = (copy / "Window.v").read_text("utf-8")
    start = text.index("Proof.", text.index("Lemma skew "))
    end = text.index("Qed.", start) + len("Qed.")
    (copy / "Window.v").write_text(f"{text[:start]}Admitted.{text[end:]}", "utf-8")
    run = script(copy)
    assert run.returncode == 1
    assert "FAILED: not on the list of allowed axioms: Fillrate.Window.skew" in run.stdout


@pytest.fixture
def small(tmp_path):
    """A folder with one true statement and its proof, and whatever else is given."""

    def write(statements="", proofs=""):
        (tmp_path / "Statements.v").write_text(f"Definition a : Prop := 1 = 1.\n{statements}\n")
        (tmp_path / "Proofs.v").write_text(
            "From Fillrate Require Statements.\n"
            f"Theorem a : Statements.a. Proof. reflexivity. Qed.\n{proofs}\n"
        )
        return tmp_path

    return write


FALSEHOOD = "Definition b : Prop := 0 = 1."


@pytest.mark.coq
def test_a_listed_axiom_passes_and_is_printed(small):
    run = script(
        small(
            "Definition b : Prop := forall P, P \\/ ~ P.",
            "Require Import Classical. Lemma b : Statements.b. exact classic. Qed.",
        )
    )
    assert run.returncode == 0
    assert "Coq.Logic.Classical_Prop.classic" in run.stdout
    assert "all 2 statements" in run.stdout


@pytest.mark.coq
@pytest.mark.parametrize(
    ("proof", "assumed"),
    [
        (
            "Require Import Coq.Compat.AdmitAxiom. Theorem b : Statements.b. "
            "destruct proof_admitted. Qed.",
            "Coq.Compat.AdmitAxiom.proof_admitted",
        ),
        ("Theorem b : Statements.b. Admitted.", "Fillrate.Proofs.b"),
        (
            "Module Classical_Prop. Axiom classic : False. End Classical_Prop. "
            "Theorem b : Statements.b. destruct Classical_Prop.classic. Qed.",
            "Fillrate.Proofs.Classical_Prop.classic",
        ),
        (
            "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking. "
            "Theorem b : Statements.b. destruct (loop 0). Qed.",
            "Fillrate.Proofs.loop",
        ),
    ],
    ids=["from the standard library", "admitted", "under a listed name", "with a check off"],
)
def test_a_proof_of_zero_equals_one_fails_and_its_axiom_is_printed(small, proof, assumed):
    run = script(small(FALSEHOOD, proof))
    assert run.returncode == 1
    assert f"not on the list of allowed axioms: {assumed}" in " ".join(run.stdout.split())
    assert "PASSED" not in run.stdout


@pytest.mark.coq
def test_every_statement_is_found_however_it_is_written(small):
    statements = """
        Definition b: Prop := 0 = 1.
        Definition
          c
          :Prop:=0 = 1. Definition d := 0 = 1.
        Local Definition e : Prop := 0 = 1.
        Definition Kind := Prop. Definition f : Kind := 0 = 1.
        Module Inner. Definition g : Prop := 0 = 1. End Inner.
        (*
Definition in_a_comment : Prop := 0 = 1. *)
        Definition takes_a_number (n : nat) : Prop := n = n.
    """
    proofs = "Theorem b : Statements.b. Admitted. Theorem c : True. Proof. exact I. Qed."
    found = recheck(small(statements, proofs))
    assert (found.passed, found.proved) == (False, ("a", "b"))
    assert found.unproved == ("Inner.g", "c", "d", "e", "f")
    assert found.unlisted == ("Fillrate.Proofs.b",)


@pytest.mark.coq
def test_coqchk_sees_every_file(small, monkeypatch):
    """A compiled file is damaged just before `coqchk` reads it."""
    check_again = _run.check_again

    def damaged(folder, modules):
        compiled = folder / "Proofs.vo"
        compiled.write_bytes(compiled.read_bytes().replace(b"Statements", b"Statementz"))
        check_again(folder, modules)

    assert recheck(small()).passed
    monkeypatch.setattr(_run, "check_again", damaged)
    assert recheck(small()).rejected == "the compiled proofs"


@pytest.mark.coq
@pytest.mark.parametrize("is_stated", [True, False])
def test_verify_coq_asks_for_the_findings_theorems(small, fillrate, monkeypatch, is_stated):
    statement = "Definition delay_slope : Prop := True."
    proof = "Theorem delay_slope : Statements.delay_slope. exact I. Qed."
    folder = small(statement, proof) if is_stated else small()
    monkeypatch.setattr(_recheck, "recheck", partial(recheck, folder))
    run = fillrate("verify", "delay-slope", "--coq", "--json")
    assert (run.code, run.json["coq"]["passed"]) == (int(not is_stated), is_stated)
    assert run.json["coq"]["unproved"] == ([] if is_stated else ["delay_slope"])
    assert ("PASSED" in fillrate("verify", "delay-slope", "--coq").out) == is_stated
