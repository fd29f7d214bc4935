"""`fillrate audit`: tables that remember what they are for, the verdict, and the picture."""

import csv
from pathlib import Path

import openpyxl
import pytest
import sympy

from fillrate import InputError, System, audit, kernel, tables
from fillrate.report import audit_figure

RELEASED = Path(__file__).parents[1] / "released" / "points_of_an_expression.csv"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fill(source, target, function):
    def filled(header, rows):
        return [function(**dict(zip(header[:-1], map(float, x), strict=False))) for x in rows]

    if Path(source).suffix == ".xlsx":
        book = openpyxl.load_workbook(source)
        header, *rows = book.active.values
        for k, value in enumerate(filled(header, [row[:-1] for row in rows]), 2):
            book.active.cell(k, len(header), value)
        book.save(target)
    else:
        header, *rows = csv.reader(Path(source).read_text("utf-8-sig").splitlines())
        values = filled(header, [row[:-1] for row in rows])
        with Path(target).open("w", newline="") as file:
            filled_rows = ([*row[:-1], x] for row, x in zip(rows, values, strict=True))
            csv.writer(file).writerows([header, *filled_rows])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("text", "model"),
    [("100*F_R", "printed"), ("T_w", "untruncated"), (" -max(S_w, 0)", "untruncated")],
)
def test_written_inputs_remember_their_expression_and_model(fillrate, suffix, text, model):
    path = f"points.{suffix}"
    assert (
        fillrate("audit", text, "--model", model, "--write-inputs", path, "--samples", 30).code == 0
    )
    fill(path, path, kernel(text, model))
    run = fillrate("audit", "--values", path, "--json")
    assert (run.code, run.json["audits"][0]["model"]) == (0, model)
    read = tables.read_values(path)
    assert (read.quantity, read.model, read.notes) == (text.strip(), model, ())


def test_what_a_table_remembers_can_be_overruled(fillrate):
    tables.write_inputs("points.csv", "2*T_w", samples=40)
    fill("points.csv", "points.csv", kernel("T_w", "untruncated"))
    assert fillrate("audit", "--values", "points.csv").code == 1
    run = fillrate("audit", "T_w", "--model", "untruncated", "--values", "points.csv")
    assert run.code == 0
    assert "written for '2*T_w', not 'T_w'" in run.err
    assert "written for the model 'printed'" in run.err


def test_an_older_table_opens_and_the_audit_says_what_it_assumed(fillrate):
    fill(RELEASED, "points.csv", kernel("100*F_R"))
    run = fillrate("audit", "100*F_R", "--values", "points.csv")
    assert run.code == 0
    assert ("printed one was assumed" in run.err, "F_R was assumed" in run.err) == (True, False)
    run = fillrate("audit", "--values", "points.csv")
    assert (run.code, "F_R was assumed" in run.err) == (1, True)


@pytest.mark.parametrize(
    ("title", "words"),
    [
        ("value [model=real] [expression=S_w]", "model"),
        ("value [model=printed] [expression=open(S_w)]", "open"),
    ],
)
def test_a_damaged_title_is_refused(fillrate, title, words):
    Path("points.csv").write_text(f"S_w,{title}\n1,1\n")
    run = fillrate("audit", "--values", "points.csv", "--problem", 1)
    assert (run.code, words in run.err) == (2, True)


def test_a_title_may_be_retyped_in_capitals():
    Path("points.csv").write_text("S_W,T_W[MODEL=UNTRUNCATED]\n1,1\n")
    read = tables.read_values("points.csv", defaults=System.problem(1).parameters)
    assert (read.quantity, read.model) == ("T_w", "untruncated")


def test_a_sympy_expression_is_remembered_as_text():
    tables.write_inputs("points.csv", sympy.Symbol("S_w") ** 2, samples=5)
    fill("points.csv", "points.csv", kernel("S_w**2"))
    assert tables.read_values("points.csv").quantity == "S_w**2"


def test_an_unsettled_point_leaves_the_audit_undecided(fillrate):
    Path("points.csv").write_text("S_w,value\n1,1\n6,1\n")
    text = "where(S_w > 5, where(sin(S_w)**2 + cos(S_w)**2 >= 1, 1, 2), 1)"
    words = ("audit", text, "--values", "points.csv", "--problem", 1)
    run = fillrate(*words)
    assert (run.code, "UNDECIDED" in run.out, "PASSED" in run.out) == (1, True, False)
    run = fillrate(*words, "--json")
    assert (run.code, run.json["passed"], run.json["verdict"]) == (1, False, "undecided")
    assert run.json["audits"][0]["unsettled"][0]["S_w"] == 6


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xm"), ("pdf", b"%PDF")]
)
def test_a_plot_is_written_even_when_the_audit_misses(fillrate, suffix, start):
    words = ("erf(S_w)", "--impl", "math:tanh", "--samples", 20, "--plot", f"errors.{suffix}")
    assert fillrate("audit", *words).code == 1
    assert Path(f"errors.{suffix}").read_bytes()[:4] == start


@pytest.mark.parametrize(
    "words", [["--plot", "a.png"], ["F_R", "--plot", "a.doc"], ["F_R", "--plot", "no/a.png"]]
)
def test_a_plot_that_cannot_be_drawn_is_refused_first(fillrate, words):
    run = fillrate("audit", *words)
    assert (run.code, run.out) == (2, "")


def test_the_figure_shows_each_input_the_bar_and_the_failing_region():
    def product(S_w, S_R):
        return S_w * S_R * (1 + ((S_w > 2) & (S_w < 3)))

    found = audit("S_w*S_R", product, ranges={"S_w": (0, 5), "S_R": (1, 2)}, samples=50)
    axes = audit_figure(found).axes
    assert [panel.get_xlabel() for panel in axes] == ["S_w", "S_R"]
    met, missed, bar = axes[0].lines
    assert len(missed.get_xdata()) == found.overall.missed > 0
    assert max(met.get_ydata()) < bar.get_ydata()[0] == 16 < min(missed.get_ydata())
    (region,) = axes[0].patches
    assert (region.get_x(), region.get_width()) == pytest.approx((2, 1), abs=0.01)
    with pytest.raises(InputError, match="of an Audit"):
        audit_figure("F_R")
