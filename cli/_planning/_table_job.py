"""What `solve`, `evaluate` and `allocate` share: a table in, and results out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..._messages import Audience, InputError, Message, Refusal, counted
from ...symbolic._names import flag
from .. import _options as options
from .._endings import FAILED_CHECK
from .._options import Given, text_option
from .._terminal import (
    by_cause,
    named,
    paragraph,
    print_json,
    say,
    say_errors,
    say_notes,
    table,
    worded,
    working,
)

if TYPE_CHECKING:
    from ...tables import Answers, Items

_MOST_SHOWN, _MOST_REMARKS = 50, 10
_OF_A_HISTORY = ("period", "mean", "sd")
_Texts = list[str] | None
_OPTIONS: dict[str, Any] = {
    "path": Annotated[
        str | None,
        typer.Argument(metavar="[TABLE]", help="CSV or a workbook, with a row for each item."),
    ],
    "output": Annotated[
        str | None,
        text_option("--output", "-o", value="FILE", help="Write .csv, .tsv, .xlsx or .json."),
    ],
    "sd": options.Deviation,
    "L_R_sd": options.TransitDeviation,
    "L_w_sd": options.SupplyDeviation,
    "review": options.Review,
    "shipments": options.Shipments,
    "history": Annotated[
        str | None, text_option(value="FILE", help="Demand by date or period, for each item.")
    ],
    "date_order": Annotated[
        str | None, text_option(value="ORDER", help="dmy, mdy or ymd, if the dates do not show it.")
    ],
    "warehouse_demand": Annotated[
        str | None,
        text_option(
            value="WHOSE", help="In a warehouse's row: own customers', or total with retailers'."
        ),
    ],
    "column": options.Columns,
    "default": Annotated[
        _Texts, text_option(value="NAME=VALUE", help="What a blank cell means; may repeat.")
    ],
    "unit": Annotated[
        _Texts,
        text_option(value="NAME=UNIT", help="A unit of time that no header gives; may repeat."),
    ],
    "encoding": options.Encoding,
    "decimal": options.Decimal,
    "sheet": options.Sheet,
    "scheduler": options.Scheduler,
    "json": options.Json,
}


@dataclass(frozen=True)
class Job:
    path: str | None
    output: str | None
    sd: str | None
    L_R_sd: str | None
    L_w_sd: str | None
    review: str | None
    shipments: str
    history: str | None
    date_order: str | None
    warehouse_demand: str | None
    column: _Texts
    default: _Texts
    unit: _Texts
    encoding: str | None
    decimal: str | None
    sheet: str | None
    scheduler: str | None
    json: bool

    @property
    def is_shown(self) -> bool:
        """Whether the rows belong on the screen."""
        return not self.json and self.output is None

    @property
    def inputs(self) -> list[str]:
        """The files that are read, and so are never written."""
        return [path for path in (self.path, self.history) if path]

    def read(self, purpose: str, given: Given, more: Mapping[str, float]) -> "Items":
        """The table, or else the one system that the options describe."""
        from ...numeric._planning import VARIATION
        from ...tables import read_items
        from ...tables._items import one_item
        from ...tables._write import check_output

        if self.output is not None:
            check_output(self.output, self.inputs)
        variation = {name: getattr(self, name) for name in VARIATION}
        values = options.numbers(**given.texts, **variation) | dict(more)
        if self.path is None:
            for name in ("column", "default", "unit", "history", "date_order", "warehouse_demand"):
                if getattr(self, name):
                    raise InputError(f"{flag(name)} is for a table, and none is given")
            given.check_complete()
            is_problem = given.problem and not given.options
            name = f"problem {given.problem}" if is_problem else "system"
            return one_item(name, values, purpose)._for(Audience.COMMAND_LINE)
        blanks = options.pairs("default", "NAME=VALUE", self.default)
        items = read_items(
            self.path,
            values,
            encoding=self.encoding,
            decimal=self.decimal,
            sheet=self.sheet,
            purpose=purpose,
            columns=options.pairs("column", "NAME=HEADER", self.column),
            blanks={name: options.number(name, text, "--default") for name, text in blanks.items()},
            units=options.pairs("unit", "NAME=UNIT", self.unit),
            history=self.history,
            date_order=self.date_order,
            warehouse_demand=self.warehouse_demand,
        )
        say_notes(note for note in items._source.notes if not note.is_warning)
        return items._for(Audience.COMMAND_LINE)

    def run(
        self, label: str, work: Callable[..., "Answers"], items: "Items", **more: Any
    ) -> "Answers":
        """Do the work, and write its results to the file and as JSON."""
        with options.cluster(self.scheduler) as executor, working(label) as progress:
            answers = work(
                items, shipments=self.shipments, executor=executor, progress=progress, **more
            )
        if self.path is None and (error := answers._remarks.errors[0]):
            raise Refusal(error)
        if self.output is not None:
            answers.write(self.output)
            count = counted(len(items.names), "row" if items.locations else "item")
            say(f"Wrote {count} to {self.output}")
        if self.json:
            print_json(answers._document())
        return answers

    def finish(self, answers: "Answers") -> None:
        """Sum up a table's remarks, warnings and bad rows, and exit accordingly."""
        remarks = answers._remarks
        if self.path is not None:
            _say_remarks(answers)
        say_notes(note for note in answers.items._source.notes if note.is_warning)
        # A network's rows share the message of the one that is to blame, which counts once.
        rows = list(enumerate(zip(shown_names(answers), remarks.errors, strict=True)))
        for thing, has_failed in (("bad row", False), ("unsolved item", True)):
            errors = (
                (name, x) for k, (name, x) in rows if x and (k in remarks.failed) == has_failed
            )
            say_errors(list(dict.fromkeys(errors)), thing)
        if any(remarks.errors):
            raise typer.Exit(FAILED_CHECK)


def with_table(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's argument `job` by the options for a table."""
    defaults = {"shipments": "whole", "json": False}
    shared = {name: (kind, defaults.get(name)) for name, kind in _OPTIONS.items()}
    return options.expanded(command, "job", shared, Job)


def shown_names(answers: "Answers") -> Sequence[str]:
    """So that no row's number passes for the code of an item."""
    items = answers.items
    if items._path is None or items.locations:
        return items.names
    return [x or f"row {n}" for x, n in zip(items._table.labels("item"), items.names, strict=True)]


def _say_remarks(answers: "Answers") -> None:
    """The rows' notes by cause, and then their warnings, of which none is left out."""
    from ...numeric._planning import RowNote

    rows = zip(shown_names(answers), answers._remarks.notes, strict=True)
    groups = by_cause((name, note) for name, notes in rows for note in notes)
    notes, warnings = (
        [x for x in groups if x[0][1].is_warning == warns] for warns in (False, True)
    )
    total = counted(len(answers.items.names), "row")
    for group in (*notes[:_MOST_REMARKS], *warnings):
        first: Message = group[0][1]
        text = worded(first).removesuffix(".")
        if first.kind is RowNote.MODEL_IS_OFF:
            text = "The model's promise is off by more than a point"
        elif any(message != first for _, message in group):
            text = f"for example, {text}"
        start = "warning: for" if first.is_warning else "For"
        say(f"{start} {len(group):,} of {total} [{named(name for name, _ in group)}]: {text}.")


def percent(x: float | None) -> str:
    if x is None:
        return ""
    if x >= 0.99995:
        return ">99.99%"
    return "<0.01%" if 0 < x < 0.00005 else f"{x:.2%}"


def units(x: float | None) -> str:
    if x is None:
        return ""
    if isinstance(x, int):
        return str(x)
    return f"{x:.2f}" if abs(x) < 1e9 else f"{x:.3g}"


def _amount(x: object) -> str:
    return f"{x:.4g}" if isinstance(x, float) and x < 1e4 else f"{x:.0f}" if x else ""


def _shown(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "MISSED" if value else "met"
    return percent(value) if "fill_rate" in name else units(value)


def overview(answers: "Answers", titles: Mapping[str, str]) -> None:
    """The first rows, with those of these results that any of them has."""
    items, results = answers.items, answers.results
    count = min(len(items.names), _MOST_SHOWN)
    names = [name for name in titles if any(x is not None for x in results.get(name, ())[:count])]
    if items._is_single_location:  # it has no r_w
        names = [name for name in names if "r_w" not in name]
        titles = {**titles, "best_r_R": "use r_R"}
    labels = {"item": shown_names(answers)} | (
        {"location": items.locations} if items.locations else {}
    )
    found = items._table.rows if items._has_history else [()] * count
    rows = [
        (
            *(column[k][:40] for column in labels.values()),
            *(x if isinstance(x, str) else _amount(x) for x in found[k][-len(_OF_A_HISTORY) :]),
            *(_shown(name, results[name][k]) for name in names),
            "unsolved"
            if k in answers._remarks.failed
            else "bad row"
            if results["error"][k]
            else "",
        )
        for k in range(count)
    ]
    history = _OF_A_HISTORY if items._has_history else ()
    table((*labels, *history, *(titles[name] for name in names), ""), rows, left=len(labels))
    more = f"And {len(items.names) - count:,} more. " * (len(items.names) > count)
    paragraph(f"{more}For every column and note, add --output FILE or --json.")
