"""`fillrate allocate`."""

from math import ceil, floor
from typing import TYPE_CHECKING, Annotated

from ..._messages import InputError, counted
from .. import _options as options
from .._options import Given, text_option
from .._plots import check_plot, save_plot
from .._terminal import named, paragraph
from ._table_job import Job, overview, percent

if TYPE_CHECKING:
    from ...numeric import Plan

_SHOWN = {
    "best_r_w": "use r_w",
    "best_r_R": "r_R",
    "best_real_fill_rate": "delivers",
    "best_wait": "mean wait",
    "best_total_on_hand": "on hand",
    "best_investment": "investment",
}
_SEARCHED = "No plan whose reorder points are at least minus their order quantities"


def _totals(plan: "Plan", target: float | None, unit: str) -> None:
    said = (
        f"The plan for {counted(len(plan.items), 'item')} meets {percent(plan.fill_rate)} of "
        f"demand, on an investment of {plan.investment:,.2f}. "
    )
    # A bound is rounded outwards, so that it still holds.
    if target is None:
        said += f"{_SEARCHED} meets more than {ceil(1e6 * plan.bound) / 1e6:.4%} on that money."
    else:
        said += (
            f"{_SEARCHED} reaches the target for less than {floor(100 * plan.bound) / 100:,.2f}."
        )
    paragraph(said)
    if empty := [one.item for one in plan.items if one.fill_rate == 0]:
        paragraph(
            f"It meets no demand at once for {counted(len(empty), 'item')}: {named(empty)}. "
            "To give every item some service, add --floor F."
        )
    worst = max(plan.items, key=lambda one: one.wait)
    paragraph(
        f"The longest mean wait for a unit is {worst.wait:,.2f} {unit}, for {named([worst.item])}."
    )
    if equal := plan.one_target:
        paragraph(
            f"One target for every item, of {100 * equal.target:g}%, would meet "
            f"{percent(equal.fill_rate)}, on {equal.investment:,.2f}."
        )
    if today := plan.today:
        paragraph(
            f"Today's reorder points meet {percent(today.fill_rate)}, on {today.investment:,.2f}."
        )


def allocate(
    given: Given,
    job: Job,
    investment: Annotated[
        str | None, text_option(value="X", help="The most to hold: cost × mean stock on hand.")
    ] = None,
    target: Annotated[
        str | None,
        text_option(value="F", help="A fill rate to reach over all units, such as 0.95."),
    ] = None,
    floor: Annotated[
        str | None, text_option(value="F", help="The least fill rate for each item.")
    ] = None,
    plot: Annotated[
        str | None, text_option(value="FILE", help="Draw the exchange curve: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Choose all items' reorder points together, for one investment or one overall fill rate.

    A table is as for `solve`, with each unit's value in `cost`. It may have a `floor` for each
    row, and today's reorder points to compare with.

    \b
    fillrate allocate items.csv --target 0.95 --plot curve.png
    fillrate allocate items.csv --investment 20000 --floor 0.8 --output plan.xlsx
    """
    from ...tables import allocate_items
    from ...tables._items import plural

    if job.path is None:
        raise InputError("give a table of items, as in `fillrate allocate items.csv --target 0.95`")
    if (investment is None) == (target is None):
        raise InputError("give either --investment X or --target F, such as --target 0.95")
    if given.model:
        raise InputError("allocate uses the real system alone, so it takes no --model")
    goal = options.numbers(investment=investment, target=target)
    if plot is not None:
        check_plot(plot, job.inputs)
    items = job.read("allocate", given, options.numbers(floor=floor))
    answers = job.run("Allocating", allocate_items, items, **goal)
    assert answers.plan is not None
    if plot is not None:
        from ...report import exchange_figure

        save_plot(plot, exchange_figure(answers.plan), job.inputs)
    if not job.json:
        period = items._source.period
        _totals(answers.plan, goal.get("target"), plural(period) if period else "units of time")
    if job.is_shown:
        overview(answers, _SHOWN)
    job.finish(answers)
