"""`fillrate evaluate`."""

from typing import TYPE_CHECKING

from ..._messages import InputError, counted
from .. import _options as options
from .._options import Given
from .._terminal import named, paragraph
from ._table_job import Job, overview, shown_names

if TYPE_CHECKING:
    from ...tables import Answers

_SHOWN = {
    "real_fill_rate": "delivers",
    "model_fill_rate": "model promises",
    "total_on_hand": "on hand",
    "misses_target": "target",
    "best_r_w": "best r_w",
    "best_r_R": "r_R",
    "best_real_fill_rate": "delivers",
    "stock_saved": "saves",
}


def _against_targets(answers: "Answers") -> None:
    names, results = shown_names(answers), answers.results
    judged = [
        (name, x) for name, x in zip(names, results["misses_target"], strict=True) if x is not None
    ]
    missing = [name for name, misses in judged if misses]
    which = f": {named(missing)}" * bool(missing)
    said = f"Below target: {len(missing):,} of {counted(len(judged), 'row')}{which}."
    if saved := [x for x in results["stock_saved"] if x is not None]:
        less, more = sum(x for x in saved if x > 0), sum(-x for x in saved if x < 0)
        said += (
            f" The best policies for the targets hold {less:,.1f} units less where there is too "
            f"much, and {more:,.1f} more where there is too little."
        )
    paragraph(said)


def evaluate(
    given: Given,
    job: Job,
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

    items = job.read("evaluate", given, options.numbers(r_w=r_w, r_R=r_R, target=target))
    if job.path is None and (r_w is None or r_R is None):
        raise InputError("give a table, or --r-w and --r-R, such as --r-w 0 --r-R 20")
    answers = job.run("Evaluating", evaluate_items, items, model=given.model or "printed")
    if job.is_shown:
        overview(answers, _SHOWN)
    if not job.json:
        if job.path is None and (note := answers.results["note"][0]):
            paragraph(note)
        if "misses_target" in answers.results:
            _against_targets(answers)
    job.finish(answers)
