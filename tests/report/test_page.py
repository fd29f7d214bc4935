"""The page stands alone, links every verdict to its evidence, and keeps users' text as text."""

from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure
from models import DELAY_SPREAD

from fillrate import report
from fillrate.numeric import RealSystem, System

TITLE = '<script>alert("x")</script> & {{ 7*7 }} $a_b'
FIGURES = sorted(
    {*report.__all__} - {"page", "exchange_figure", "audit_figure", "comparison_figure"}
)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [attributes[name] for _, attributes in self.tags if name in attributes]


@pytest.mark.slow
@pytest.mark.xdist_group("proofs")
def test_the_page_for_a_users_system(fillrate, tmp_path):
    path = tmp_path / "page.html"
    run = fillrate(
        "report", "--problem", 1, "--Q-w", 22.5, "--model", "printed", "--title", TITLE, "-o", path
    )
    page = Page(path.read_text("utf-8"))
    assert run.code == 0
    assert all(link.startswith(("#", "data:")) for link in page.values("href") + page.values("src"))
    assert not {"script", "iframe", "object"} & {tag for tag, _ in page.tags}
    assert "url(" not in page.text
    targets = [link[1:] for link in page.values("href") if link.startswith("#")]
    assert len(targets) > 35
    assert set(targets) <= set(page.values("id"))
    assert page.text.count(TITLE) == 3  # the title, the heading and the command
    assert sum(tag == "img" and bool(attributes["alt"]) for tag, attributes in page.tags) == 6
    assert sum(tag == "math" for tag, _ in page.tags) > 500
    assert "Piecewise" not in page.text
    assert "below the best by 0.13% on average, and by 2.40% at worst" in " ".join(
        page.text.split()
    )
    assert "Not drawn: Qw must be a single whole" in page.text  # the real system is undefined
    assert "--Q-w 22.5 --model printed --title" in page.text.strip().splitlines()[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "system", [None, System(9, 1, 1, 1, 10, 20)], ids=["table 1", "slow mover"]
)
@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_has_data_and_labelled_axes(name, system):
    figure = (
        report.networks_figure() if name == "networks_figure" else getattr(report, name)(system)
    )
    assert isinstance(figure, Figure)
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    assert all(axes.has_data() and axes.get_xlabel() and axes.get_ylabel() for axes in panels)


@pytest.mark.slow
def test_the_page_for_a_users_model(fillrate, tmp_path):
    model, path = tmp_path / "<b>$x_$.txt", tmp_path / "page.html"
    model.write_text(f"# {TITLE}\n{DELAY_SPREAD.read_text('utf-8')}", encoding="utf-8")
    assert fillrate("report", "--model", model, "--problem", 1, "-o", path).code == 0
    page = Page(path.read_text("utf-8"))
    text = " ".join(page.text.split())
    assert "script" not in {tag for tag, _ in page.tags}
    assert TITLE in text
    assert {x[1:] for x in page.values("href") if x.startswith("#")} <= {*page.values("id")}
    assert (sum(tag == "img" for tag, _ in page.tags), "Not drawn" in text) == (8, False)
    assert all(words in text for words in ("Error by region", "Refuted in", "4 of 10"))
    assert not any(words in text for words in ("Proved in", "Lemma", "Coq"))


def test_three_policy_lines_with_their_optima():
    lines = report.side_by_side_figure(System.problem(3)).axes[0].lines
    stars = [np.ravel(line.get_data()) for line in lines if line.get_marker() == "*"]
    best = [System.problem(3, model=m).optimize(target=0.95) for m in ("printed", "repaired")]
    best.append(RealSystem(**System.problem(3).parameters).optimize(target=0.95))
    np.testing.assert_array_equal(stars[:3], [(one.S_w, 2 * one.S_R) for one in best])


def test_the_drawn_policy_line_is_the_models():
    x, y = report.policy_line_figure(System.problem(3)).axes[0].lines[0].get_data()
    np.testing.assert_array_equal(y, System.problem(3).policy_line(x))
