"""`fillrate solve`."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..._messages import InputError
from .. import _options as options
from .._endings import FAILED_CHECK
from .._options import Given
from .._terminal import paragraph, say, table
from ._table_job import Job, overview, percent, units

if TYPE_CHECKING:
    from ...tables import Answers


def _side_by_side(row: Mapping[str, Any], given: Mapping[str, float], model: str) -> None:
    from ...numeric import System

    lines = []
    if row.get("best_r_w") is not None:
        r_w, r_R, s = row["best_r_w"], row["best_r_R"], given
        delivers = percent(row["best_real_fill_rate"])
        paragraph(
            f"Use r_w = {r_w} and r_R = {r_R}" + f", which deliver {delivers}." * bool(delivers)
        )
        stocks = [units(r_w - s["N"] * s["lam"] * s["L_w"]), units(r_R - s["lam"] * s["L_R"])]
        lines.append(("real optimum", *stocks, "", units(r_w), units(r_R), "", delivers))
    if row["budget_used"] is None:  # there is no policy to compare
        paragraph(row["note"] or "With a target of 0 there is nothing to hold.")
        return
    system = System._of(given, model)._lenient()
    for label, prefix in (
        ("model optimum", ""),
        ("midband", "midband_"),
        ("vertical", "vertical_"),
    ):
        if prefix == "midband_" and not system._defines("NS_R_L", "NS_R_U"):
            continue
        stocks = [units(row[prefix + name]) for name in ("S_w", "S_R", "usable_r_w", "usable_r_R")]
        rates = [
            percent(row.get(prefix + name))
            for name in ("fill_rate", "usable_fill_rate", "real_fill_rate")
        ]
        lines.append((label, *stocks[:2], rates[0], *stocks[2:], *rates[1:]))
    table(
        ("policy", "S_w", "S_R", "model F_R", "usable r_w", "r_R", "promised", "delivered"), lines
    )
    budget = row["budget_used"]
    said, real = f"Status of the model's optimum: {row['status']}.", row.get("best_budget")
    if "target" in given:
        needed = (
            f"a budget of {units(budget)}"
            if math.isfinite(budget)
            else "no least budget: any will do"
        )
        said += f" For {percent(given['target'])} the model needs {needed}"
        said += "." if real is None else f"; the real system needs {units(real)}."
    elif real is not None and real < budget - given["N"]:
        said += f" The real optimum spends only {units(real)}, since more would gain under 1e-9."
    if system._scanned("F_R") and (scan := system.optimize(budget).searched):
        said += f" {scan._told}"
    paragraph(said)
    if row["note"]:
        paragraph(row["note"])


def _overview(answers: "Answers") -> None:
    shown = {"usable_r_w": "model's r_w", "usable_r_R": "r_R", "usable_fill_rate": "promised"}
    if "best_r_w" in answers.results:
        best = {"best_r_w": "use r_w", "best_r_R": "r_R", "best_real_fill_rate": "delivers"}
        rival = shown | {"real_fill_rate": "delivered"}
        shown = best if answers.items._is_single_location else best | rival
    overview(answers, shown)


def _is_any_solved(answers: "Answers") -> bool:
    """Rows with nothing to hold count only if no other row was left without its policy."""
    policies = answers.results.get("best_r_R", answers.results["usable_r_R"])
    is_stocked = (answers.items.values["lam"] > 0) & (answers.items.values["target"] != 0)
    stocked = [x for x, counts in zip(policies, is_stocked, strict=True) if counts]
    return not stocked or any(x is not None for x in stocked)


def solve(
    given: Given,
    job: Job,
    budget: options.Budget = None,
    target: options.Target = None,
    model_only: Annotated[
        bool, typer.Option("--model-only", help="Skip the real system: far faster, and unchecked.")
    ] = False,
) -> None:
    """Find the best policy, and what it really delivers, for one system or a table of items.

    A table has the columns item, N, lam, L_R, L_w, Q_R, Q_w, and budget or target; and sd if demand
    is lumpy. Options supply those that it lacks. A demand history may stand in place of lam and sd.
    With a column `location` and no N, the rows of an
    item are one network.

    \b
    fillrate solve --problem 3 --target 0.95
    fillrate solve items.csv --output policies.xlsx
    """
    from ...tables import solve_items

    goal = options.goal(budget, target)
    items = job.read("solve", given, goal)
    if job.path is None and not goal:
        raise InputError("give --budget S or --target F, such as --budget 0 or --target 0.95")
    model = given.model or "printed"
    answers = job.run("Solving", solve_items, items, model=model, real=not model_only)
    if job.path is None and not job.json and not items._is_single_location:
        row = {name: column[0] for name, column in answers.results.items()}
        _side_by_side(row, options.numbers(**given.texts) | goal, model)
    elif job.is_shown:
        _overview(answers)
        if job.path is None and (note := answers.results["note"][0]):
            paragraph(note)
    job.finish(answers)
    if not _is_any_solved(answers):
        say("fillrate: no item was solved")
        raise typer.Exit(FAILED_CHECK)
