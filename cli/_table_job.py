"""What `solve`, `evaluate` and `allocate` share: a table in, and results out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..symbolic._names import InputError, flag
from . import _options as options
from ._endings import FAILED_CHECK
from ._options import Given, text_option
from ._terminal import (
    by_cause,
    counted,
    named,
    paragraph,
    print_json,
    say,
    say_errors,
    say_notes,
    table,
    working,
)

if TYPE_CHECKING:
    from ..tables import Answers, Items

_MOST_SHOWN, _MOST_REMARKS = 50, 10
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
    "shipments": options.Shipments,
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
    shipments: str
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

    def read(self, purpose: str, given: Given, more: Mapping[str, float]) -> "Items":
        """The table, or else the one system that the options describe."""
        from ..tables import read_items
        from ..tables._items import one_item
        from ..tables._write import check_output

        if self.output is not None:
            check_output(self.output, [self.path] if self.path else [])
        values = options.numbers(**given.texts, sd=self.sd) | dict(more)
        if self.path is None:
            for name in ("column", "default", "unit"):
                if getattr(self, name):
                    raise InputError(f"{flag(name)} is for a table, and none is given")
            given.check_complete()
            is_problem = given.problem and not given.options
            return one_item(f"problem {given.problem}" if is_problem else "system", values, purpose)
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
        )
        say_notes(items.notes)
        return items

    def run(
        self, label: str, work: Callable[..., "Answers"], items: "Items", **more: Any
    ) -> "Answers":
        """Do the work, and write its results to the file and as JSON."""
        with options.cluster(self.scheduler) as executor, working(label) as progress:
            answers = work(
                items, shipments=self.shipments, executor=executor, progress=progress, **more
            )
        if self.path is None and (error := answers.results["error"][0]):
            raise InputError(error)
        if self.output is not None:
            answers.write(self.output)
            count = counted(len(items.names), "row" if items.locations else "item")
            say(f"Wrote {count} to {self.output}")
        if self.json:
            print_json(answers._document())
        return answers

    def finish(self, answers: "Answers") -> None:
        """Sum up a table's remarks and bad rows, and exit accordingly."""
        names, results = answers.items.names, answers.results
        if self.path is not None:
            _say_remarks(answers)
        bad = [(name, error) for name, error in zip(names, results["error"], strict=True) if error]
        say_errors([error for _, error in bad], [name for name, _ in bad])
        if bad:
            raise typer.Exit(FAILED_CHECK)


def with_table(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's argument `job` by the options for a table."""
    defaults = {"shipments": "whole", "json": False}
    shared = {name: (kind, defaults.get(name)) for name, kind in _OPTIONS.items()}
    return options.expanded(command, "job", shared, Job)


def _say_remarks(answers: "Answers") -> None:
    from ..numeric._system import MESSAGES

    # The first sentence of a status is enough here.
    rest = {part for message in MESSAGES.values() for part in message.split(". ")[1:]}
    notes = zip(answers.items.names, answers.results["note"], strict=True)
    parts = ((name, part) for name, note in notes if note for part in note.split(". "))
    sentences = [(name, part) for name, part in parts if part not in rest]
    total = counted(len(answers.items.names), "row")
    for group in by_cause((name, part.rstrip(".")) for name, part in sentences)[:_MOST_REMARKS]:
        text = group[0][1]
        if text.startswith("The model is off"):
            text = "The model's promise is off by more than a point"
        elif len({message for _, message in group}) > 1:
            text = f"for example, {text}"
        say(f"For {len(group):,} of {total} [{named(name for name, _ in group)}]: {text}.")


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


def _shown(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "MISSED" if value else "met"
    return percent(value) if "fill_rate" in name else units(value)


def overview(answers: "Answers", titles: Mapping[str, str]) -> None:
    """The first rows, with those of these results that any of them has."""
    items, results = answers.items, answers.results
    count = min(len(items.names), _MOST_SHOWN)
    names = [name for name in titles if any(x is not None for x in results.get(name, ())[:count])]
    labels = {"item": items.names} | ({"location": items.locations} if items.locations else {})
    rows = [
        (
            *(column[k][:40] for column in labels.values()),
            *(_shown(name, results[name][k]) for name in names),
            "bad row" * bool(results["error"][k]),
        )
        for k in range(count)
    ]
    table((*labels, *(titles[name] for name in names), ""), rows, left=len(labels))
    more = f"And {len(items.names) - count:,} more. " * (len(items.names) > count)
    paragraph(f"{more}For every column and note, add --output FILE or --json.")
