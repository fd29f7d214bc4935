"""The figures of the page, with their captions."""

import base64
import io
from collections.abc import Callable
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

Plan = tuple[str, str, Callable[[], Figure]]  # a title, a caption, and how to draw it


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    source: str | None  # None if the figure cannot be drawn; the caption then says why


def _embedded(write: Callable[[io.BytesIO], object]) -> str:
    buffer = io.BytesIO()
    write(buffer)
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def picture(title: str, caption: str, draw: Callable[[], Figure]) -> Picture:
    try:
        figure = draw()
    except InputError as why:
        return Picture(title, f"Not drawn: {str(why).rstrip('.')}.", None)
    return Picture(
        title, caption, _embedded(lambda file: figure.savefig(file, format="svg", dpi=150))
    )


def plans(system: System | None, model: str, comparison: Comparison | None) -> list[Plan]:
    """Nothing is computed until a figure is drawn, so one that cannot be is left out alone."""

    def problem(number: int) -> System:
        return system or System.problem(number, model=model)

    table, first, second = (
        ["your system"] * 3 if system else ["the ten problems of Table 1", "problem 1", "problem 2"]
    )

    def papers(words: str) -> str:
        return f" {words}" if is_papers(model) else ""

    found: list[Plan] = [
        (
            "Promise and delivery",
            "The model's fill rate and the real system's, near the vertical heuristic, for "
            f"{table}."
            + papers("The model replaces a widely varying warehouse delay by its mean."),
            lambda: reality_figure(system, model),
        ),
        (
            "Policy lines side by side",
            f"The best policies for {second}, for fill rates from 0.6 to 0.995. A real policy has "
            "a whole r_R, and an r_w that is a multiple of Q_R.",
            lambda: side_by_side_figure(problem(2)),
        ),
        (
            "The policy line",
            f"The paper's Figure 1, computed for {second}. The best policy for a budget lies "
            "where its budget line crosses the policy line.",
            lambda: policy_line_figure(problem(2)),
        ),
        (
            "Its piecewise-linear approximation",
            f"The paper's Figure 2, for {second}. The paper gives no slope for the rising piece; "
            "here it passes through the optimum with F_R* = 0.99.",
            lambda: approximation_figure(problem(2)),
        ),
        (
            "What the heuristics lose",
            f"Each line follows one system as its budget rises, for {table}.",
            lambda: heuristics_figure(system, model),
        ),
        (
            "Along budget lines",
            f"F_R for {first}. Far enough to the left, the normal's mass below zero carries the "
            "printed F_R to 1."
            + papers("The untruncated one differs only by that mass, and tends to 0.5."),
            lambda: budget_lines_figure(problem(1)),
        ),
        (
            "Rounding error",
            f"F_R for {second}, against mpmath; κ is the condition number."
            + papers(
                "The printed formula subtracts from 1, so typed in as it stands it loses small "
                "fill rates."
            ),
            lambda: error_map_figure(problem(2)),
        ),
    ]
    if is_papers(model):
        caption = (
            "Means over problems 1, 2 and 8, with their total demand split unevenly or arriving "
            "in lumps. The promise is the printed model's. The extra stock is what the advice "
            "costs once each r_R is set for the real system."
        )
        found.insert(-2, ("Lumpy demand and unlike retailers", caption, networks_figure))
    if comparison:
        caption = "The model's fill rate less the real one, at each policy of the comparison."
        found.insert(0, ("Error by region", caption, lambda: comparison_figure(comparison)))
    return found
