"""The figures of the page, with their captions."""

import base64
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from matplotlib.figure import Figure

from ...numeric import Comparison, InputError, System
from ...symbolic._names import is_papers
from .._figures import (
    approximation_figure,
    budget_lines_figure,
    comparison_figure,
    error_map_figure,
    heuristics_figure,
    networks_figure,
    policy_line_figure,
    reality_figure,
    side_by_side_figure,
)


@dataclass(frozen=True)
class Picture:
    """A figure as the page shows it."""

    title: str
    caption: str
    source: str | None  # None if the figure cannot be drawn; the caption then says why.


@dataclass(frozen=True)
class PlannedFigure:
    """A figure that is not yet computed, so that if it fails the rest of the page is still made."""

    title: str
    caption: str
    draw: Callable[[], Figure]

    def render(self) -> Picture:
        try:
            figure = self.draw()
        except InputError as error:
            return Picture(self.title, f"Not drawn: {str(error).rstrip('.')}.", None)
        return Picture(self.title, self.caption, _data_url(figure))


def _data_url(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=150)
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def plan_figures(
    system: System | None, model: str, comparison: Comparison | None
) -> Iterator[PlannedFigure]:
    """The figures of the page, in order: for the user's system, or else for Table 1."""

    def system_or_problem(number: int) -> System:
        return system or System.problem(number, model=model)

    def if_papers(sentence: str) -> str:
        """A sentence to append, which is true only of the paper's formulas."""
        return f" {sentence}" if is_papers(model) else ""

    if system:
        table_1 = problem_1 = problem_2 = "your system"
    else:
        table_1, problem_1, problem_2 = "the ten problems of Table 1", "problem 1", "problem 2"

    if comparison:
        yield PlannedFigure(
            "Error by region",
            "The model's fill rate less the real one, at each policy of the comparison.",
            lambda: comparison_figure(comparison),
        )
    yield PlannedFigure(
        "Promise and delivery",
        f"The model's fill rate and the real system's, near the vertical heuristic, for {table_1}."
        + if_papers("The model replaces a widely varying warehouse delay by its mean."),
        lambda: reality_figure(system, model),
    )
    yield PlannedFigure(
        "Policy lines side by side",
        f"The best policies for {problem_2}, for fill rates from 0.6 to 0.995. A real policy has "
        "a whole r_R, and an r_w that is a multiple of Q_R.",
        lambda: side_by_side_figure(system_or_problem(2)),
    )
    yield PlannedFigure(
        "The policy line",
        f"The paper's Figure 1, computed for {problem_2}. The best policy for a budget lies "
        "where its budget line crosses the policy line.",
        lambda: policy_line_figure(system_or_problem(2)),
    )
    yield PlannedFigure(
        "Its piecewise-linear approximation",
        f"The paper's Figure 2, for {problem_2}. The paper gives no slope for the rising piece; "
        "here it passes through the optimum with F_R* = 0.99.",
        lambda: approximation_figure(system_or_problem(2)),
    )
    yield PlannedFigure(
        "What the heuristics lose",
        f"Each line follows one system as its budget rises, for {table_1}.",
        lambda: heuristics_figure(system, model),
    )
    if is_papers(model):
        yield PlannedFigure(
            "Lumpy demand and unlike retailers",
            "Means over problems 1, 2 and 8, with their total demand split unevenly or arriving "
            "in lumps. The promise is the printed model's. The extra stock is what the advice "
            "costs once each r_R is set for the real system.",
            networks_figure,
        )
    yield PlannedFigure(
        "Along budget lines",
        f"F_R for {problem_1}. Far enough to the left, the normal's mass below zero carries the "
        "printed F_R to 1."
        + if_papers("The untruncated one differs only by that mass, and tends to 0.5."),
        lambda: budget_lines_figure(system_or_problem(1)),
    )
    yield PlannedFigure(
        "Rounding error",
        f"F_R for {problem_2}, against mpmath; κ is the condition number."
        + if_papers(
            "The printed formula subtracts from 1, so typed in as it stands it loses small "
            "fill rates."
        ),
        lambda: error_map_figure(system_or_problem(2)),
    )
