"""`fillrate solve`."""

import math
from collections.abc import Mapping
from itertools import compress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..._messages import InputError
from .. import _options as options
from .. import _parse as parse
from .._endings import FAILED_CHECK
from .._options import SystemOptions
from .._terminal import paragraph, print_table, say
from ._formats import amount, percent
from ._printing import print_first_rows, print_only_note
from ._table_job import TableJob

if TYPE_CHECKING:
    from ...numeric import System
    from ...tables import Answers

_HEADER = ("policy", "S_w", "S_R", "model F_R", "usable r_w", "r_R", "promised", "delivered")


def _real_policy_row(results: Mapping[str, Any], inputs: Mapping[str, float]) -> tuple[str, ...]:
    """The real optimum under `_HEADER`. A safety stock is r less the mean lead-time demand."""
    r_w, r_R = results["best_r_w"], results["best_r_R"]
    S_w = r_w - inputs["N"] * inputs["lam"] * inputs["L_w"]
    S_R = r_R - inputs["lam"] * inputs["L_R"]
    delivered = percent(results["best_real_fill_rate"])
    return "real optimum", amount(S_w), amount(S_R), "", amount(r_w), amount(r_R), "", delivered


def _model_policy_row(label: str, results: Mapping[str, Any], prefix: str = "") -> tuple[str, ...]:
    """One of the model's policies under `_HEADER`. The names of its results start with `prefix`."""
    return (
        label,
        amount(results[f"{prefix}S_w"]),
        amount(results[f"{prefix}S_R"]),
        percent(results[f"{prefix}fill_rate"]),
        amount(results[f"{prefix}usable_r_w"]),
        amount(results[f"{prefix}usable_r_R"]),
        percent(results[f"{prefix}usable_fill_rate"]),
        percent(results.get(f"{prefix}real_fill_rate")),  # `--model-only` leaves it out.
    )


def _recommendation(results: Mapping[str, Any]) -> str:
    text = f"Use r_w = {results['best_r_w']} and r_R = {results['best_r_R']}"
    delivered = results["best_real_fill_rate"]
    return text if delivered is None else f"{text}, which deliver {percent(delivered)}."


def _describe_optimum(
    results: Mapping[str, Any], inputs: Mapping[str, float], system: "System"
) -> str:
    """The status of the model's optimum, and its budget beside that of the real optimum."""
    budget, real_budget = results["budget_used"], results.get("best_budget")
    sentences = [f"Status of the model's optimum: {results['status']}."]
    if "target" in inputs:
        if math.isfinite(budget):
            needs = f"a budget of {amount(budget)}"
        else:
            needs = "no least budget: any will do"
        if real_budget is not None:
            needs += f"; the real system needs {amount(real_budget)}"
        sentences.append(f"For {percent(inputs['target'])} the model needs {needs}.")
    # One more unit at every retailer costs N, so less than N left over needs no explanation.
    elif real_budget is not None and real_budget < budget - inputs["N"]:
        sentences.append(
            f"The real optimum spends only {amount(real_budget)}, since more would gain under 1e-9."
        )
    if system._scanned("F_R") and (searched := system.optimize(budget).searched):
        sentences.append(searched._description)
    return " ".join(sentences)


def _print_one_system(answers: "Answers", inputs: Mapping[str, float], model: str) -> None:
    """Print the real optimum beside the model's optimum and the paper's two heuristics."""
    from ...numeric import System

    results: dict[str, Any] = {name: column[0] for name, column in answers.results.items()}
    rows = []
    if results.get("best_r_w") is not None:
        paragraph(_recommendation(results))
        rows.append(_real_policy_row(results, inputs))
    if results["budget_used"] is None:  # The model has no policy to compare.
        paragraph(results["note"] or "With a target of 0 there is nothing to hold.")
        return
    system = System._of(inputs, model)._lenient()
    rows.append(_model_policy_row("model optimum", results))
    if system._defines("NS_R_L", "NS_R_U"):  # A user's model may have no band.
        rows.append(_model_policy_row("midband", results, "midband_"))
    rows.append(_model_policy_row("vertical", results, "vertical_"))
    print_table(_HEADER, rows)
    paragraph(_describe_optimum(results, inputs, system))
    print_only_note(answers)


def _solved_nothing(answers: "Answers") -> bool:
    """Whether some rows need stock, and none of them got a policy."""
    values = answers.items.values
    needs_stock = (values["lam"] > 0) & (values["target"] != 0)
    reorder_points = answers.results.get("best_r_R", answers.results["usable_r_R"])
    needed = list(compress(reorder_points, needs_stock))
    return bool(needed) and all(r_R is None for r_R in needed)


def solve(
    system_options: SystemOptions,
    job: TableJob,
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

    goal = parse.goal(budget, target)
    items = job.read("solve", system_options, goal)
    if job.is_one_system and not goal:
        raise InputError("give --budget S or --target F, such as --budget 0 or --target 0.95")
    model = system_options.model_or_printed
    answers = job.run("Solving", solve_items, items, model=model, real=not model_only)
    if job.is_one_system and not job.json and not items._is_single_location:
        _print_one_system(answers, parse.numbers(**system_options.texts) | goal, model)
    elif job.prints_rows:
        print_first_rows(answers)
        if job.is_one_system:
            print_only_note(answers)
    job.finish(answers)
    if _solved_nothing(answers):
        say("fillrate: no item was solved")
        raise typer.Exit(FAILED_CHECK)
