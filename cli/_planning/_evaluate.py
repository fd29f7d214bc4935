"""`fillrate evaluate`."""

from typing import TYPE_CHECKING

from ..._messages import InputError, counted
from .. import _options as options
from .. import _parse as parse
from .._options import SystemOptions
from .._terminal import list_names, paragraph
from ._printing import print_first_rows, print_only_note, row_names
from ._table_job import TableJob

if TYPE_CHECKING:
    from ...tables import Answers


def _compare_with_targets(answers: "Answers") -> str:
    """Which rows miss their targets, and how the best policies would change the stock."""
    misses = answers.results["misses_target"]
    judged = sum(miss is not None for miss in misses)
    below = [name for name, miss in zip(row_names(answers), misses, strict=True) if miss]
    names = f": {list_names(below)}" if below else ""
    text = f"Below target: {len(below):,} of {counted(judged, 'row')}{names}."
    if savings := [float(saved) for saved in answers.results["stock_saved"] if saved is not None]:
        less = sum(saved for saved in savings if saved > 0)
        more = sum(-saved for saved in savings if saved < 0)
        text += (
            f" The best policies for the targets hold {less:,.1f} units less where there is too "
            f"much, and {more:,.1f} more where there is too little."
        )
    return text


def evaluate(
    system_options: SystemOptions,
    job: TableJob,
    r_w: options.WarehousePoint = None,
    r_R: options.RetailerPoint = None,
    target: options.Target = None,
) -> None:
    """Say what given reorder points really deliver, for one system or a table of items.

    A table is as for `solve`, with today's reorder points in r_w and r_R. With targets, also say
    which rows miss them, and how much stock the best policy would save.

    \b
    fillrate evaluate --problem 3 --r-w 0 --r-R 190
    fillrate evaluate items.csv --target 0.95
    """
    from ...tables import evaluate_items

    items = job.read("evaluate", system_options, parse.numbers(r_w=r_w, r_R=r_R, target=target))
    if job.is_one_system and (r_w is None or r_R is None):
        raise InputError("give a table, or --r-w and --r-R, such as --r-w 0 --r-R 20")
    answers = job.run("Evaluating", evaluate_items, items, model=system_options.model_or_printed)
    if job.prints_rows:
        print_first_rows(answers)
    if not job.json:
        if job.is_one_system:
            print_only_note(answers)
        if "misses_target" in answers.results:
            paragraph(_compare_with_targets(answers))
    job.finish(answers)
