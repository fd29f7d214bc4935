"""What `solve`, `evaluate` and `allocate` share: a table in, and results out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from ..._messages import Audience, InputError, Refusal, counted
from ...symbolic._names import flag
from .. import _options as options
from .. import _parse as parse
from .._endings import FAILED_CHECK
from .._options import SystemOptions, text_option
from .._terminal import print_json, say, say_notes, show_progress
from ._printing import say_row_errors, say_row_notes

if TYPE_CHECKING:
    from ...tables import Answers, Items

_NEED_A_TABLE = ("column", "default", "unit", "history", "date_order", "warehouse_demand")


@dataclass(frozen=True)
class TableJob:
    """The options for a table, and the three steps of a command: `read`, `run` and `finish`.

    Without a `path`, the job is one system, which is treated as a table of one row.
    """

    path: Annotated[
        str | None,
        typer.Argument(metavar="[TABLE]", help="CSV or a workbook, with a row for each item."),
    ] = None
    output: Annotated[
        str | None,
        text_option("--output", "-o", metavar="FILE", help="Write .csv, .tsv, .xlsx or .json."),
    ] = None
    sd: options.Deviation = None
    L_R_sd: options.TransitDeviation = None
    L_w_sd: options.SupplyDeviation = None
    review: options.Review = None
    shipments: options.Shipments = "whole"
    history: Annotated[
        str | None, text_option(metavar="FILE", help="Demand by date or period, for each item.")
    ] = None
    date_order: Annotated[
        str | None,
        text_option(metavar="ORDER", help="dmy, mdy or ymd, if the dates do not show it."),
    ] = None
    warehouse_demand: Annotated[
        str | None,
        text_option(
            metavar="WHOSE", help="In a warehouse's row: own customers', or total with retailers'."
        ),
    ] = None
    column: options.Columns = None
    default: Annotated[
        list[str] | None,
        text_option(metavar="NAME=VALUE", help="What a blank cell means; may repeat."),
    ] = None
    unit: Annotated[
        list[str] | None,
        text_option(metavar="NAME=UNIT", help="A unit of time that no header gives; may repeat."),
    ] = None
    encoding: options.Encoding = None
    decimal: options.Decimal = None
    sheet: options.Sheet = None
    scheduler: options.Scheduler = None
    json: options.Json = False

    @property
    def is_one_system(self) -> bool:
        return self.path is None

    @property
    def prints_rows(self) -> bool:
        """Whether the rows go to the terminal, as they do unless they go to JSON or a file."""
        return not self.json and self.output is None

    @property
    def input_files(self) -> list[str]:
        return [path for path in (self.path, self.history) if path]

    def read(
        self, purpose: str, system_options: SystemOptions, own_values: Mapping[str, float]
    ) -> "Items":
        """The items to work on. `own_values` come from the command's options, such as a target."""
        from ...numeric._planning import VARIATION
        from ...tables._write import check_output

        if self.output is not None:
            check_output(self.output, self.input_files)
        variation = {name: getattr(self, name) for name in VARIATION}
        values = parse.numbers(**system_options.texts, **variation) | dict(own_values)
        if self.path is None:
            items = self._one_system(purpose, system_options, values)
        else:
            items = self._read_table(self.path, purpose, values)
        return items._for(Audience.COMMAND_LINE)

    def _one_system(
        self, purpose: str, system_options: SystemOptions, values: Mapping[str, float]
    ) -> "Items":
        from ...tables._items import one_item

        for name in _NEED_A_TABLE:
            if getattr(self, name):
                raise InputError(f"{flag(name)} is for a table, and none is given")
        system_options.check_complete()
        is_problem = system_options.problem and not system_options.explicit_texts
        name = f"problem {system_options.problem}" if is_problem else "system"
        return one_item(name, values, purpose)

    def _read_table(self, path: str, purpose: str, defaults: Mapping[str, float]) -> "Items":
        from ...tables import read_items

        blanks = parse.pairs("default", "NAME=VALUE", self.default)
        items = read_items(
            path,
            defaults,
            encoding=self.encoding,
            decimal=self.decimal,
            sheet=self.sheet,
            purpose=purpose,
            columns=parse.pairs("column", "NAME=HEADER", self.column),
            blanks={name: parse.number(name, text, "--default") for name, text in blanks.items()},
            units=parse.pairs("unit", "NAME=UNIT", self.unit),
            history=self.history,
            date_order=self.date_order,
            warehouse_demand=self.warehouse_demand,
        )
        # Warnings wait for `finish`, so that they come last and are seen.
        say_notes(note for note in items._source.notes if not note.is_warning)
        return items

    def run(
        self, label: str, operation: Callable[..., "Answers"], items: "Items", **arguments: object
    ) -> "Answers":
        """Apply an operation such as `solve_items`, and honour `--output` and `--json`."""
        with options.cluster(self.scheduler) as executor, show_progress(label) as progress:
            answers = operation(
                items, shipments=self.shipments, executor=executor, progress=progress, **arguments
            )
        if self.is_one_system and (error := answers._remarks.errors[0]):
            raise Refusal(error)
        if self.output is not None:
            answers.write(self.output)
            count = counted(len(items.names), "row" if items.locations else "item")
            say(f"Wrote {count} to {self.output}")
        if self.json:
            print_json(answers._json_document())
        return answers

    def finish(self, answers: "Answers") -> None:
        """Print the notes, warnings and errors. Exit with a failure if any row has an error."""
        if not self.is_one_system:
            say_row_notes(answers)
        say_notes(note for note in answers.items._source.notes if note.is_warning)
        say_row_errors(answers)
        if any(answers._remarks.errors):
            raise typer.Exit(FAILED_CHECK)


with_table = options.option_group("job", TableJob)
