"""`fillrate allocate`."""

from math import ceil, floor
from typing import TYPE_CHECKING, Annotated

from ..._messages import InputError, counted
from .. import _parse as parse
from .._options import SystemOptions, text_option
from .._plots import check_plot, save_plot
from .._terminal import list_names, paragraph
from ._formats import percent
from ._printing import print_first_rows
from ._table_job import TableJob

if TYPE_CHECKING:
    from ...numeric import Plan


def _describe_bound(bound: float, has_target: bool) -> str:
    """What no plan can beat. The bound is rounded outwards, so that it still holds as printed."""
    no_plan = "No plan whose reorder points are at least minus their order quantities"
    if has_target:
        return f"{no_plan} reaches the target for less than {floor(100 * bound) / 100:,.2f}."
    return f"{no_plan} meets more than {ceil(1e6 * bound) / 1e6:.4%} on that money."


def _print_totals(plan: "Plan", time_unit: str, *, has_target: bool) -> None:
    paragraph(
        f"The plan for {counted(len(plan.items), 'item')} meets {percent(plan.fill_rate)} of "
        f"demand, on an investment of {plan.investment:,.2f}. "
        f"{_describe_bound(plan.bound, has_target)}"
    )
    if unstocked := [allotment.item for allotment in plan.items if allotment.fill_rate == 0]:
        paragraph(
            f"It meets no demand at once for {counted(len(unstocked), 'item')}: "
            f"{list_names(unstocked)}. To give every item some service, add --floor F."
        )
    slowest = max(plan.items, key=lambda allotment: allotment.wait)
    paragraph(
        f"The longest mean wait for a unit is {slowest.wait:,.2f} {time_unit}, "
        f"for {list_names([slowest.item])}."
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
    system_options: SystemOptions,
    job: TableJob,
    investment: Annotated[
        str | None, text_option(metavar="X", help="The most to hold: cost × mean stock on hand.")
    ] = None,
    target: Annotated[
        str | None,
        text_option(metavar="F", help="A fill rate to reach over all units, such as 0.95."),
    ] = None,
    floor: Annotated[
        str | None, text_option(metavar="F", help="The least fill rate for each item.")
    ] = None,
    plot: Annotated[
        str | None, text_option(metavar="FILE", help="Draw the exchange curve: .png, .svg or .pdf.")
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

    if job.is_one_system:
        raise InputError("give a table of items, as in `fillrate allocate items.csv --target 0.95`")
    if (investment is None) == (target is None):
        raise InputError("give either --investment X or --target F, such as --target 0.95")
    if system_options.chosen_model:
        raise InputError("allocate uses the real system alone, so it takes no --model")
    goal = parse.numbers(investment=investment, target=target)
    if plot is not None:
        check_plot(plot, job.input_files)
    items = job.read("allocate", system_options, parse.numbers(floor=floor))
    answers = job.run("Allocating", allocate_items, items, **goal)
    assert answers.plan is not None
    if plot is not None:
        from ...report import exchange_figure

        save_plot(plot, exchange_figure(answers.plan), job.input_files)
    if not job.json:
        period = items._source.period
        time_unit = plural(period) if period else "units of time"
        _print_totals(answers.plan, time_unit, has_target=target is not None)
    if job.prints_rows:
        print_first_rows(answers)
    job.finish(answers)
