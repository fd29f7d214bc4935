"""`fillrate solve`."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..symbolic._names import InputError
from . import _options as options
from ._endings import FAILED_CHECK
from ._options import Given, text_option
from ._terminal import paragraph, print_json, say, say_errors, say_notes, table, working

if TYPE_CHECKING:
    from ..tables import Answers

_MOST_SHOWN = 50


def _percent(x: float | None) -> str:
    if x is None:
        return ""
    if x >= 0.99995:
        return ">99.99%"
    return "<0.01%" if 0 < x < 0.00005 else f"{x:.2%}"


def _stock(x: float | None) -> str:
    if x is None:
        return ""
    if isinstance(x, int):
        return str(x)
    return f"{x:.2f}" if abs(x) < 1e9 else f"{x:.3g}"


def _side_by_side(row: Mapping[str, Any], given: Mapping[str, float]) -> None:
    lines = []
    for label, prefix in (
        ("model optimum", ""),
        ("midband", "midband_"),
        ("vertical", "vertical_"),
    ):
        stocks = [_stock(row[prefix + name]) for name in ("S_w", "S_R", "usable_r_w", "usable_r_R")]
        rates = [
            _percent(row.get(prefix + name))
            for name in ("fill_rate", "usable_fill_rate", "real_fill_rate")
        ]
        lines.append((label, *stocks[:2], rates[0], *stocks[2:], *rates[1:]))
    if row.get("best_r_w") is not None:
        r_w, r_R, s = row["best_r_w"], row["best_r_R"], given
        stocks = list(
            map(_stock, (r_w - s["N"] * s["lam"] * s["L_w"], r_R - s["lam"] * s["L_R"], r_w, r_R))
        )
        lines.append(
            ("real optimum", *stocks[:2], "", *stocks[2:], "", _percent(row["best_real_fill_rate"]))
        )
    table(
        ("policy", "S_w", "S_R", "model F_R", "usable r_w", "r_R", "promised", "delivered"), lines
    )
    budget = row["budget_used"]
    said, real = f"Status of the model's optimum: {row['status']}.", row.get("best_budget")
    if "target" in given:
        needed = (
            f"a budget of {_stock(budget)}"
            if math.isfinite(budget)
            else "no least budget: any will do"
        )
        said += f" For {_percent(given['target'])} the model needs {needed}"
        said += "." if real is None else f"; the real system needs {_stock(real)}."
    elif real is not None and real < budget - given["N"]:
        said += f" The real optimum spends only {_stock(real)}, since more would gain under 1e-9."
    paragraph(said)
    if row["note"]:
        paragraph(row["note"])


def _overview(answers: "Answers") -> None:
    shown = {"usable r_w": "usable_r_w", "r_R": "usable_r_R", "promised": "usable_fill_rate"}
    if "real_fill_rate" in answers.results:
        shown |= {"delivered": "real_fill_rate", "real optimum r_w": "best_r_w", "r_R ": "best_r_R"}
        shown |= {"delivers": "best_real_fill_rate"}
    rows = []
    for k, name in enumerate(answers.items.names[:_MOST_SHOWN]):
        cells = (
            (_percent if "fill" in key else _stock)(answers.results[key][k])
            for key in shown.values()
        )
        rows.append((name[:40], answers.results["status"][k] or "bad row", *cells))
    table(("item", "status", *shown), rows, left=2)
    more = len(answers.items.names) - _MOST_SHOWN
    paragraph(
        (f"And {more} more. " if more > 0 else "")
        + "For every column and note, add --output FILE or --json."
    )


def _tally(answers: "Answers") -> None:
    notes = [note or "" for note in answers.results["note"]]
    for start, words in (
        ("The model is off", "the model's promise is off by more than a point"),
        ("No real optimum", "the real system is undefined or too large, so only the model answers"),
    ):
        if count := sum(start in note for note in notes):
            say(f"For {count} of {len(notes)} items {words}; the column `note` says more.")
    say_errors([error for error in answers.results["error"] if error])


def solve(
    given: Given,
    path: Annotated[
        str | None,
        typer.Argument(metavar="[TABLE]", help="CSV, TSV or xlsx, with a row for each item."),
    ] = None,
    budget: options.Budget = None,
    target: options.Target = None,
    output: Annotated[
        str | None,
        text_option("--output", "-o", value="FILE", help="Write .csv, .tsv, .xlsx or .json."),
    ] = None,
    model_only: Annotated[
        bool, typer.Option("--model-only", help="Skip the real system: far faster, and unchecked.")
    ] = False,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.Sheet = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Find the best policy, and what it really delivers, for one system or a table of items.

    A table has the columns item, N, lam, L_R, L_w, Q_R, Q_w, and budget or target. Options supply
    those that it lacks.

    \b
    fillrate solve --problem 3 --target 0.95
    fillrate solve items.csv --output policies.xlsx
    """
    from ..tables import read_items, solve_items
    from ..tables._items import one_item
    from ..tables._write import check_output

    goal = options.goal(budget, target)
    if output is not None:
        check_output(output, [path] if path else [])
    values = given.values | goal
    if path is None:
        given.system()  # refuses one that is incomplete
        if not goal:
            raise InputError("give --budget S or --target F, such as --budget 0 or --target 0.95")
        is_problem = given.problem and not given.options
        items = one_item(f"problem {given.problem}" if is_problem else "system", values)
    else:
        items = read_items(path, values, encoding=encoding, decimal=decimal, sheet=sheet)
    say_notes(items.notes)
    with options.cluster(scheduler) as executor, working("Solving") as progress:
        answers = solve_items(
            items,
            model=given.model or "printed",
            real=not model_only,
            executor=executor,
            progress=progress,
        )

    if output is not None:
        answers.write(output)
        say(f"Wrote {len(items.names)} item{'s' * (len(items.names) > 1)} to {output}")
    if json:
        print_json({"items": answers.records()})
    elif path is None:
        _side_by_side({name: column[0] for name, column in answers.results.items()}, values)
    elif output is None:
        _overview(answers)
    if path is not None:
        _tally(answers)
    if any(items.errors):
        raise typer.Exit(FAILED_CHECK)
