"""Each command as a user meets it: output, JSON and exit codes."""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from fillrate.numeric import System

ITEMS = Path(__file__).parents[2] / "examples" / "items.csv"
SIX = ["--N", 2, "--lam", 100, "--L-R", 0.1, "--L_w", 0.1, "--Q-R", 5, "--Q-w", 20]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.mark.parametrize("words", [["--help"], ["audit", "--help"], ["--version"]])
def test_help_loads_neither_sympy_nor_numba(words):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fillrate.cli", *words],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0
    assert "fillrate" in run.stdout
    assert not {"sympy", "numba", "numpy"} & {
        line.split("|")[-1].strip() for line in run.stderr.splitlines()
    }


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("solve --problem 1 --N 0 --budget 0", "N must be a whole number"),
        ("solve --problem 1 --N 2.5 --budget 0", "N must be a whole number"),
        ("solve --problem 1 --lam -1 --budget 0", "lam must be a positive"),
        ("solve --problem 1 --L-R nan --budget 0", "L_R must be a positive"),
        ("solve --problem 1 --Q-w many --budget 0", "--Q-w must be a number"),
        ("solve --problem 1 --target 95", "such as 0.95"),
        ("solve --problem 1 --target 1.0", "strictly between 0 and 1"),
        ("solve --problem 11 --budget 0", "from 1 to 10"),
        ("solve --problem 1", "--budget S or --target F"),
        ("solve --problem 1 --budget 0 --target 0.9", "not both"),
        ("solve --N 2 --budget 0", "missing --lam --L-R"),
        ("solve nowhere.csv", "no such file"),
        ("solve --problem 1 --budget 0 -o out.doc", ".csv"),
        ("verify 5z", "unknown claim"),
        ("verify --model exact", "printed, untruncated"),
        ("check Tw>0 --problem 1", "did you mean T_w"),
        ("check T_w>0 --given p>1", "meets the hypotheses"),
        ("check T_w>0 --at best", "optimum"),
        ("check T_w>0 --problem 1 --over S_w", "NAME=LOW:HIGH"),
        ("check T_w>0 --problem 1 --over S_w=a:b", "not a decimal"),
        ("derive F_R --wrt x", "unknown input"),
        ("derive F_R --wrt S_w Sr", "did you mean S_R"),
        ("derive F_R --wrt S_w 0", "an order"),
        ("simulate --problem 3 --budget 0 --demands 100", "--demands must be at least"),
        ("derive F_R --format fortran", "text, latex, python, c"),
        ("audit --impl nowhere.py:f", "no file"),
        ("audit --impl math", "FILE.py:FUNCTION"),
        ("audit --impl math:nothing", "has no function nothing"),
        ("audit F_R --samples 0", "samples must be"),
        ("simulate --problem 1", "--r-w and --r-R"),
        ("simulate --problem 1 --r-w 3 --r-R 0", "multiple of Q_R"),
        ("simulate --problem 1 --budget 0 --shipments all", "whole, partial"),
        ("evaluate --problem 1 --r-w 0", "--r-w and --r-R"),
        ("evaluate --problem 1 --r-w 0 --r-R 0 --review 2", "only for a single location"),
        ("solve --problem 1 --target 0.9 --L-R-sd 2", "L_R_sd must be 0, or from"),
        ("solve --problem 1 --target 0.9 --history h.csv", "--history is for a table"),
        ("simulate --problem 1 --r-w 0 --r-R 0 --demands 9", "--demands must be at least"),
        ("solve --problem 1 --budget 0 --sd -1", "sd must be a standard deviation"),
        ("solve --problem 1 --budget 0 --default sd=1", "is for a table"),
        ("allocate --target 0.9", "give a table"),
        ("report -o missing/page.html", "missing"),
    ],
)
def test_bad_input_exits_2_with_one_line(fillrate, words, said):
    run = fillrate(*words.split())
    lines = [line for line in run.err.splitlines() if not line.startswith("Compiling")]
    assert (run.code, run.out, len(lines)) == (2, "", 1)
    assert said in lines[0]


def test_verify_shows_a_claims_steps_checkers_and_witness(fillrate):
    run = fillrate("verify", "4(b)", "--lemmas")
    assert run.code == 0  # a refuted claim is a finding
    for words in (
        "Property 4(b)",
        "REFUTED",
        "PROVED",
        "S_w=-22, S_R=3.25",
        "[SymPy]",
        "[z3]",
        "[Arb]",
        "[mean value theorem]",
    ):
        assert words in run.out
    brief = fillrate("verify", "4(b)").out
    assert "which --lemmas prints in full" in brief
    assert "Only --coq runs Coq" in " ".join(brief.split())
    assert len(brief) < len(run.out)


def test_check_takes_hypotheses_and_shows_its_steps(fillrate):
    words = "check", "Phi(x) < phi(x)/x", "--over", "x=0:inf"
    assert "no value" in fillrate(*words).out
    run = fillrate(*words, "--given", "x > 0", "--steps")
    assert (run.code, run.out.split()[0]) == (0, "proved")
    assert "α > 0" in run.out
    assert "[z3]" in run.out


def test_verify_says_which_hypotheses_a_users_system_meets(fillrate):
    found = fillrate("verify", "4b", "--model", "printed", "--problem", 8, "--json").json
    finding = found["findings"][0]
    assert {"claim", "model", "scope", "verdict", "evidence", "witness"} <= finding.keys()
    standing = found["system"]["standing"]
    assert standing["hypotheses"] == {"r_R >= 0": True, "12 mu_R > Q_R^2": False, "Q_w >= 2": True}
    assert standing["epsilon"] == pytest.approx(math.erfc(math.sqrt(80 / 2)) / 2, rel=1e-6, abs=0)
    assert standing["gap_at_most"] is None
    assert 0 < standing["gap_at_least"] < 1e-15
    assert "NOT met: 1080 against 1600" in fillrate("verify", "table-1", "--problem", 8).out


@pytest.mark.parametrize(
    ("claim", "verdict", "code"),
    [
        ("-diff(T_w, S_w) > 0", "certified", 0),
        ("T_w < 0.1", "refuted", 1),
        ("(S_w**2 - 2)**2 > 0", "undecided", 1),
    ],
)
def test_check(fillrate, claim, verdict, code):
    words = ["check", claim, "--problem", 1, "--over", "S_w=-60:10", "lam=50:150"]
    run, as_json = fillrate(*words), fillrate(*words, "--json").json
    assert (run.code, run.out.split()[0], as_json["verdict"]) == (code, verdict, verdict)
    assert bool(as_json["witness"]) == ("Witness: " in run.out) == (verdict == "refuted")
    assert bool(as_json["remaining"]) == ("Left: " in run.out) == (verdict == "undecided")


def test_derive(fillrate):
    mixed = [
        fillrate("derive", "F_R", *wrt.split()).out
        for wrt in ("--wrt S_w S_R", "--wrt S_w --wrt S_R", "--wrt S_w,S_R")
    ]
    assert len(set(mixed)) == 1
    assert mixed[0].startswith("d^2F_R/dS_w dS_R =")
    (second,) = fillrate("derive", "h", "--wrt", "S_w", 2, "--json").json["derivatives"]
    assert second["does_not_exist_at"] == ["r_w = 0", "r_w = -Q_w"]
    optimum = fillrate("derive", "S_w", "--each", "--along", "optimum", "--json").json[
        "derivatives"
    ]
    assert [one["wrt"][0] for one in optimum] == ["S", "N", "lam", "L_R", "L_w", "Q_R", "Q_w"]
    module = {}
    exec(fillrate("derive", "T_w", "--each", "--format", "python").out, module)
    assert module["dT_w_dQ_w"](-1e3, 2, 100, 0.1, 9, 5, 20) == pytest.approx(
        -1 / 400, rel=1e-15, abs=0
    )


IMPLEMENTATION = """
from fillrate.numeric import System
print("loading")
def right(S_w, S_R, **parameters):
    return System(**parameters).fill_rate(S_w, S_R)
def wrong(S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w):
    return right(S_w, S_R + 1, N=N, lam=lam, L_R=L_R, L_w=L_w, Q_R=Q_R, Q_w=Q_w)
"""


def test_audit_of_a_file_or_a_module_gates_on_the_bar(fillrate):
    Path("my_model.py").write_text(IMPLEMENTATION)
    options = ["--samples", 40, "--problem", 1]
    right = fillrate("audit", "--impl", "my_model:right", *options, "--json")
    assert (right.code, right.json["passed"]) == (0, True)
    wrong = fillrate("audit", "F_R", "--impl", "my_model.py:wrong", *options)
    assert wrong.code == 1
    for words in (
        "retailer branch 2",
        "Worst input",
        "right",
        "returned",
        "the formula is wrong",
        "MISSED",
    ):
        assert words in " ".join(wrong.out.split())
    assert fillrate("audit", "--impl", "my_model.py:wrong", *options, "--absolute", 0.5).code == 0


def test_audit_of_our_kernel_stands_beside_lambdify(fillrate):
    run = fillrate("audit", "diff(F_R, Q_R)", "--samples", 30)
    assert run.code == 0
    assert "lambdify" in run.out


def test_audit_writes_inputs_and_reads_them_back_filled_in(fillrate):
    assert fillrate("audit", "T_w", "--write-inputs", "inputs.csv", "--samples", 30).code == 0
    rows = list(csv.DictReader(Path("inputs.csv").read_text().splitlines()))
    assert fillrate("audit", "T_w", "--write-inputs", "inputs.csv").code == 2  # never overwritten
    assert fillrate("audit", "--values", "inputs.csv").code == 2  # nothing is filled in yet
    for row in rows:
        x = {name: float(text) for name, text in row.items() if text}
        S_w = x.pop("S_w")
        row["T_w"] = repr(System(**x).delay(S_w))

    def audited():
        lines = [";".join(rows[0]), *(";".join(row.values()).replace(".", ",") for row in rows)]
        Path("filled.csv").write_text("\n".join(lines), "utf-16")
        return fillrate("audit", "--values", "filled.csv", "--json")

    assert audited().code == 0
    rows[3]["T_w"], rows[5]["lam"] = "#NUM!", "fast"
    run = audited()
    assert (run.code, run.json["bad_rows"], run.json["audits"][0]["overall"]["nans"]) == (1, 1, 1)
    assert "row 7, column lam" in run.err


def test_solve_one_system(fillrate):
    (item,) = fillrate("solve", *SIX, "--budget", 0, "--json").json["items"]
    assert item["S_w"] == pytest.approx(-16.97937258448, rel=1e-12, abs=0)
    assert (item["status"], item["usable_r_w"], item["usable_r_R"]) == ("interior", 0, 20)
    assert item["real_fill_rate"] == pytest.approx(0.945232119, abs=1e-8)
    assert "error" not in item
    out = fillrate("solve", "--problem", 3, "--target", "95%").out
    for words in ("model optimum", "midband", "vertical", "real optimum", "off by 25.4 points"):
        assert words in out


def test_solve_says_what_is_missing_and_why(fillrate):
    run = fillrate("solve", "--problem", 1, "--Q-w", 22.5, "--budget", 0)
    assert run.code == 0
    assert "Q_w was taken as 23, not 22.5" in " ".join(run.out.split())
    (item,) = fillrate("solve", "--problem", 1, "--target", 1e-6, "--json").json["items"]
    assert (item["status"], item["S_w"], item["budget_used"]) == ("supremum", None, None)


MESSY = """Stock review;;
Item;Retailers;Demand rate;L_R;L_w;Q_R;Q_w;Target;status
007;2;100;0,1;0,1;5;20;95%;=1+1
blank;2;100;;0,1;5;20;0,9;kept
zero;0;100;0,1;0,1;5;20;0,9;
error;2;#DIV/0!;0,1;0,1;5;20;0,9;
code;2;100;0,1;−99;5;20;0,9;
last;2,0;100;0,3;0,45;15;90;0,9;
"""


def test_bad_rows_stay_in_the_output_and_the_rest_are_solved(fillrate):
    Path("items.csv").write_text(MESSY, "utf-8")
    run = fillrate("solve", "items.csv", "--json", "-o", "out.xlsx")
    items = run.json["items"]
    assert run.code == 1
    assert [item["item"] for item in items] == ["007", "blank", "zero", "error", "code", "last"]
    assert ["error" in item for item in items] == [False, True, True, True, True, False]
    assert "row 4, column L_R" in items[1]["error"] in run.err
    assert items[0]["S_w"] == System.problem(1).optimize(target=0.95).S_w
    assert (items[1]["status (input)"], items[1]["status"]) == ("kept", None)
    sheet = openpyxl.load_workbook("out.xlsx")["items"]
    assert (sheet["A2"].value, sheet["I2"].value, sheet["I2"].data_type) == ("007", "=1+1", "s")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_output_can_be_solved_again(fillrate, suffix):
    first = fillrate("solve", ITEMS, "--json", "-o", f"out.{suffix}").json["items"]
    again = fillrate("solve", f"out.{suffix}", "--json").json["items"]
    assert len(first) == 8
    for before, after in zip(first, again, strict=True):
        assert after == before


def test_a_json_file_holds_what_json_prints(fillrate):
    Path("items.csv").write_text(MESSY, "utf-8")
    printed = fillrate("solve", "items.csv", "--json", "--model-only", "-o", "out.json").json
    assert json.loads(Path("out.json").read_text()) == printed
    assert "real_fill_rate" not in printed["items"][0]


def test_options_supply_columns_and_the_input_is_never_overwritten(fillrate):
    Path("items.csv").write_text("item,lam\n\x1b[2Ja,100\n")
    run = fillrate("solve", "items.csv", "--problem", 1, "--budget", 0)
    assert run.code == 0
    assert "96.23%" in run.out
    assert "\x1b" not in run.out
    assert (
        fillrate("solve", "items.csv", "--problem", 1, "--budget", 0, "-o", "./items.csv").code == 2
    )
    assert Path("items.csv").read_text() == "item,lam\n\x1b[2Ja,100\n"


def test_a_table_with_only_bad_rows(fillrate):
    Path("items.csv").write_text("item,lam\na,-1\n")
    run = fillrate("solve", "items.csv", "--problem", 1, "--budget", 0, "--json")
    assert (run.code, list(map(bool, (item["error"] for item in run.json["items"])))) == (1, [True])


def test_simulate(fillrate):
    words = ["simulate", "--problem", 1, "--demands", "1e5", "--json"]
    found = fillrate(*words, "--r-w", 0, "--r-R", 20).json
    assert (
        abs(found["fill_rate"] - found["exact"]["fill_rate"]) < 2 * found["half_width"]["fill_rate"]
    )
    assert found["model"]["fill_rate"] == pytest.approx(0.962320, abs=5e-7)
    assert (
        fillrate(*words, "--budget", 0).json
        == found
        != fillrate(*words, "--budget", 0, "--seed", 1).json
    )
    assert "0.945232" in fillrate(*words[:-1], "--budget", 0).out
