"""Results in a notebook and at the prompt: the tour runs in a real kernel."""

import pickle
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

from fillrate import Network, RealSystem, Retailer, System, allocate, solve, tables, verify

EXAMPLES = Path(__file__).parents[1] / "examples"
REAL = RealSystem(2, 5, 1, 1, 2, 6)
NETWORK = Network([Retailer(2, 1, 4), Retailer(1, 2, 3)], 3, 10)


@pytest.mark.slow
def test_the_tour_shows_tables_and_mathematics(tmp_path):
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"][1:]
    assert all(
        [output.output_type for output in cell.outputs] == ["execute_result"] for cell in cells
    )
    shown = [cell.outputs[0].data for cell in cells]
    assert sum("<table" in data.get("text/html", "") for data in shown) == len(shown) - 2
    assert sum(r"\begin{aligned}" in data.get("text/latex", "") for data in shown) == 1
    assert max(len(data["text/plain"].splitlines()) for data in shown) < 30
    assert all(word in str(shown) for word in ("refuted", "1 - cdf", "0.701", "custom model"))
    assert "cv = 1/2" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("work", "rows", "column"),
    [
        (lambda: System.problem(1).optimize(0), 1, "S_w"),
        (lambda: System.problem(1).optimize(range(100)), 100, "status"),
        (lambda: System.problem(1).sensitivity(0), 7, "by"),
        (lambda: solve(System.problem(1), [0, 5]), 2, "vertical_S_w"),
        (lambda: REAL.evaluate(0, 9), 1, "delay"),
        (lambda: REAL.simulate(0, 9, 10**4), 2, "delay"),
        (lambda: REAL.optimize(0), 1, "r_R"),
        (lambda: NETWORK.simulate(0, 9, 10**4), 2, "fill rate ± (95%)"),
        (lambda: NETWORK.optimize(0), 2, "r_R"),
        (lambda: allocate([REAL, NETWORK], 10), 2, "investment"),
        (lambda: tables.solve_items(tables.read_items(EXAMPLES / "items.csv")), 8, "supplier"),
        (lambda: verify("delay-slope"), 2, "evidence"),
    ],
)
def test_results_are_brief_and_become_frames(work, rows, column):
    result = work()
    frame = result.to_frame()
    assert (type(frame), len(frame), column in frame) == (pd.DataFrame, rows, True)
    assert len(repr(result).splitlines()) <= 43
    assert result._repr_html_().count("<tr>") == min(rows, 40) + 1
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_an_items_name_stays_text():
    html = allocate({"<b>$x$</b>": REAL}, 10)._repr_html_()
    assert "&lt;b&gt;$x$&lt;/b&gt;" in html
    assert "mathjax_ignore" in html


def test_a_fill_rate_short_of_one_does_not_show_as_one():
    assert "1 - " in repr(REAL.optimize(1e9))
