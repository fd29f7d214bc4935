"""What an investment over many items buys."""

from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from ..._messages import brief
from ...numeric import InputError, Plan, Point
from ._canvas import BLUE, GREY, ORANGE, VERMILION, add_legend, new_figure

_LAST_TARGET = 0.999  # Beyond this fill rate the curves are flat, so the axis may end there.


def _xy(points: Iterable[Point]) -> tuple[list[float], list[float]]:
    """The investments, and the fill rates as percentages."""
    listed = list(points)
    return [point.investment for point in listed], [100 * point.fill_rate for point in listed]


def exchange_figure(plan: Plan) -> Figure:
    """Plot a plan on its exchange curve: the overall fill rate that each investment can buy.

    A second curve shows what one target for every item would give. Today's policy is marked too, if
    the plan has one.

    Parameters
    ----------
    plan : Plan
        A result of ``fillrate.allocate``, or the ``plan`` of ``allocate_items``.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``plan`` is not a ``Plan``.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> from fillrate.report import exchange_figure
    >>> items = [RealSystem(2, 5, 1, 2, 4, 16), RealSystem(2, 2, 1, 2, 1, 4)]
    >>> exchange_figure(allocate(items, target=0.95, cost=[1, 80])).savefig("exchange.png")
    """
    if not isinstance(plan, Plan):
        raise InputError(f"this figure takes what `allocate` returns, not {brief(plan)}")
    figure, (axes,) = new_figure(height=4.4)
    chosen = Point(plan.investment, plan.fill_rate)
    marked = [chosen, plan.today] if plan.today else [chosen]
    axes.plot(*_xy(plan.curve), color=BLUE, label="Chosen together")
    axes.plot(*_xy(plan.equal_targets.values()), "--", color=ORANGE, label="One target for all")
    axes.plot(*_xy([chosen]), "o", color=VERMILION, label="This plan", zorder=3, clip_on=False)
    if plan.today:
        axes.plot(*_xy([plan.today]), "s", color=GREY, label="Today", zorder=3, clip_on=False)
    widest = max(point.investment for point in (*marked, plan.equal_targets[_LAST_TARGET]))
    lowest = 100 * min(point.fill_rate for point in marked)
    axes.set(
        xlabel="Investment in stock on hand",
        ylabel="Fill rate over all units (%)",
        xlim=(0, 1.05 * widest or 1),
        ylim=(max(min(lowest - 10, 70), 0), 100.5),
    )
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.locator_params(axis="x", nbins=5)
    add_legend(figure)
    return figure
