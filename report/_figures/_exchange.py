"""What an investment over many items buys."""

from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from ..._messages import brief
from ...numeric import InputError, Plan, Point
from ._canvas import BLUE, GREY, ORANGE, VERMILION, legend, panels

_HIGHEST = 0.999  # beyond it the curves only run on to the right


def _axes(points: Iterable[Point]) -> tuple[list[float], list[float]]:
    listed = list(points)
    return [point.investment for point in listed], [100 * point.fill_rate for point in listed]


def exchange_figure(plan: Plan) -> Figure:
    """A plan on its exchange curve, beside equal targets for every item and today's policy."""
    if not isinstance(plan, Plan):
        raise InputError(f"this figure takes what `allocate` returns, not {brief(plan)}")
    figure, (axes,) = panels(height=4.4)
    ours = Point(plan.investment, plan.fill_rate)
    marked = [ours, *filter(None, [plan.today])]
    axes.plot(*_axes(plan.curve), color=BLUE, label="Chosen together")
    axes.plot(*_axes(plan.equal_targets.values()), "--", color=ORANGE, label="One target for all")
    axes.plot(*_axes([ours]), "o", color=VERMILION, label="This plan", zorder=3, clip_on=False)
    if plan.today:
        axes.plot(*_axes([plan.today]), "s", color=GREY, label="Today", zorder=3, clip_on=False)
    widest = max(point.investment for point in (*marked, plan.equal_targets[_HIGHEST]))
    lowest = 100 * min(point.fill_rate for point in marked)
    axes.set(
        xlabel="Investment in stock on hand",
        ylabel="Fill rate over all units (%)",
        xlim=(0, 1.05 * widest or 1),
        ylim=(max(min(lowest - 10, 70), 0), 100.5),
    )
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.locator_params(axis="x", nbins=5)
    legend(figure)
    return figure
