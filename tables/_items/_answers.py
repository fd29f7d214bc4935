"""The results for a table of items, beside the user's own columns."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from math import isnan
from pathlib import Path
from typing import NamedTuple

from ..._messages import Message
from ..._views import Shown, View
from ...numeric import Plan
from .._cells import Cell, Location, Percent, Rows, as_text, is_blank
from .._read import LABELS, RATES
from .._write import Scalar, json_records, strict_json, write_atomically, write_table
from ._purposes import PURPOSES
from ._reading import Items
from ._result_titles import sheet_titles, terminal_titles
from ._units import plural

# Matches a number that a spreadsheet would show again as it is, unlike 007 or a long code.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,11})(?:[.,][0-9]{1,17})?")


class RowRemarks(NamedTuple):
    """The columns "note" and "error" as messages, with an entry for each row.

    `failed` has the rows whose input was good, but for which no result could be computed.
    """

    notes: Sequence[tuple[Message, ...]] = ()
    errors: Sequence[Message | None] = ()
    failed: frozenset[int] = frozenset()


@dataclass(frozen=True, repr=False)
class Answers(Shown):
    """The results for a table of items, with an entry for each of its rows.

    `solve_items`, `evaluate_items` and `allocate_items` return this. A bad row keeps its place,
    and has an error instead of results.

    Attributes
    ----------
    items : Items
        The table, as `read_items` read it.
    results : mapping of str to sequence
        A column for each result, under the name that the command line writes, such as
        ``"best_r_R"`` for the best retailer reorder point r_R, in units. The last two are
        ``"note"`` and ``"error"``. An entry is None where there is no value.
    plan : Plan or None
        The totals and the exchange curve, from `allocate_items`. Otherwise None.

    Examples
    --------
    >>> from fillrate.tables import read_items, solve_items
    >>> answers = solve_items(read_items("examples/items.csv"), real=False)
    >>> answers.items.names[0], answers.results["usable_r_R"][0], answers.results["error"][0]
    ('007', 20, None)
    """

    items: Items
    results: Mapping[str, Sequence[Scalar]]
    plan: Plan | None = None
    _remarks: RowRemarks = field(default=RowRemarks(), compare=False)

    def records(self) -> list[dict[str, Scalar]]:
        """List the rows as dictionaries, as ``--json`` prints them.

        Returns
        -------
        list of dict
            For each row: ``"item"``, then your own columns, then the results. A column of yours
            that has the name of a result gets " (input)" after it. Only a bad row has the key
            ``"error"``.

        Examples
        --------
        >>> from fillrate.tables import read_items, solve_items
        >>> first = solve_items(read_items("examples/items.csv"), real=False).records()[0]
        >>> first["item"], first["supplier"], first["usable_r_R"], "error" in first
        ('007', 'North Mill', 20, False)
        """
        records = json_records(*self._full_table(self.items._table.typed_rows(), name_first=True))
        for record in records:
            if record["error"] is None:
                del record["error"]
        return records

    def write(self, path: Location) -> None:
        """Write your columns and the results to a file, as ``--output`` does.

        The file is written completely or not at all. A workbook starts with a summary sheet.

        Parameters
        ----------
        path : str or path-like
            The file to write. Its suffix chooses the format: .csv, .tsv, .xlsx or .json. An
            existing file is replaced, unless it is the table or the history that was read.

        Raises
        ------
        InputError
            If the suffix is unknown, or the path is an input or cannot be written.
        MachineError
            If the disk is full or fails.

        Examples
        --------
        >>> from fillrate.tables import read_items, solve_items
        >>> solve_items(read_items("examples/items.csv"), real=False).write("policies.xlsx")
        >>> read_items("policies.xlsx").names[0]
        '007'
        """
        items, suffix = self.items, Path(path).suffix.lower()
        inputs = [file for file in (items._path, items._source.history) if file is not None]
        if suffix == ".json":
            text = strict_json(self._json_document()).encode()
            write_atomically(path, lambda file: file.write(text), inputs)
            return
        table = items._table
        rows = table.typed_rows(_unread_number_columns(items)) if suffix == ".xlsx" else table.rows
        write_table(
            path,
            *self._full_table(rows, name_first=items._path is None),
            never_over=inputs,
            dialect=table.dialect,
            summary=self._summary(),
            notes=items.notes,
        )

    def _json_document(self) -> dict[str, object]:
        """What `--json` prints."""
        totals = {} if self.plan is None else _plan_totals(self.plan)
        return {**totals, "items": self.records(), "notes": list(self.items.notes)}

    def _full_table(
        self, input_rows: Rows, *, name_first: bool
    ) -> tuple[list[str], Iterator[list[Cell]]]:
        """The header and rows of the user's columns, followed by the results.

        With `name_first`, each row starts with its item's name, under the title "item".
        """
        leading = ["item"] if name_first else []
        input_titles = _input_titles(self.items, leading, self.results)
        if not name_first:
            _add_units(input_titles, self.items)
        result_rows = zip(*self.results.values(), strict=True)
        rows = (
            [*([name] if name_first else []), *(inputs[k] for k in input_titles), *results]
            for name, inputs, results in zip(self.items.names, input_rows, result_rows, strict=True)
        )
        return [*leading, *input_titles.values(), *self.results], rows

    def _summary(self) -> Iterator[list[Cell]]:
        """The summary sheet: a header, and then the leading results and a remark for each row."""
        items, results = self.items, self.results
        titles = sheet_titles(
            items.purpose, items.values, results, is_single_location=items._is_single_location
        )
        if "best_wait" in titles and (period := items._source.period):
            titles["best_wait"] += f", in {plural(period)}"
        columns = {
            name: results[name] if name in results else items.values[name].tolist()
            for name in titles
        }
        labels = ["item", "location"] if items.locations else ["item"]
        yield [*labels, *titles.values(), "remark"]
        for k, item in enumerate(items.names):
            location = [items.locations[k]] if items.locations else []
            cells = [_summary_cell(name, column[k]) for name, column in columns.items()]
            yield [item, *location, *cells, results["error"][k] or results["note"][k]]

    def _terminal_titles(self) -> dict[str, str]:
        """The results that the command line prints, each with its title."""
        return terminal_titles(
            self.items.purpose, self.results, is_single_location=self.items._is_single_location
        )

    def _view(self) -> View:
        """The summary without its column of remarks. Each cause of a warning is told once below."""
        header, *rows = self._summary()
        columns = {str(title): [row[k] for row in rows] for k, title in enumerate(header[:-1])}
        title = self.plan._view().title if self.plan else f"Results for {len(rows):,} rows"
        messages = chain(self.items._source.notes, *self._remarks.notes)
        warnings = {message.cause: message for message in messages if message.is_warning}
        notes = [f"Warning: {warning}." for warning in warnings.values()]
        if bad_rows := sum(map(bool, self.results["error"])):
            notes.append(f"{bad_rows:,} rows are bad; `error` says why.")
        return View(title, columns, notes)

    def _data(self) -> object:
        return self.records()


def _input_titles(items: Items, leading: list[str], results: Collection[str]) -> dict[int, str]:
    """The title of each of the user's columns that is written again, by its index."""
    table = items._table
    # If we wrote this table, its results of the same kind are out of date, and are replaced.
    stale = PURPOSES[items.purpose].results_in(table.header)
    titles = {}
    for k, title in enumerate(table.header):
        is_moved_first = title in leading and k == table.columns.get("item")
        if title in stale or k in table.hidden or is_moved_first:
            continue
        titles[k] = f"{title} (input)" if title in results or title in leading else title
    return titles


def _add_units(titles: dict[int, str], items: Items) -> None:
    """Add the units that `--unit` gave, so that the written table can be read without it."""
    columns = items._table.columns
    for name, unit in items._source.units.items():
        if name in columns:
            titles[columns[name]] += f" (per {unit})" if name in RATES else f" ({plural(unit)})"


def _unread_number_columns(items: Items) -> list[int]:
    """The columns of a text file that were not read, and that a workbook can store as numbers."""
    table = items._table
    if not table.delimiter:
        return []
    labels = {table.columns[name] for name in LABELS if name in table.columns}
    unread = set(range(len(table.header))) - labels - table.numeric
    return [
        k
        for k in unread
        if all(is_blank(row[k]) or _PLAIN_NUMBER.fullmatch(as_text(row[k])) for row in table.rows)
    ]


def _plan_totals(plan: Plan) -> dict[str, object]:
    """The keys that an allocation adds to the JSON."""
    return {
        "fill_rate": plan.fill_rate,
        "investment": plan.investment,
        "bound": plan.bound,
        "curve": [vars(point) for point in plan.curve],
        "equal_targets": [
            {"target": target, **vars(point)} for target, point in plan.equal_targets.items()
        ],
        "today": vars(plan.today) if plan.today else None,
        "one_target": vars(plan.one_target) if plan.one_target else None,
    }


def _summary_cell(name: str, value: Scalar) -> Cell:
    """A value as a planner reads it: yes or no, a percentage, or a number to two places."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and not isnan(value):
        return Percent(value) if "fill_rate" in name else round(value, 2)
    return value if isinstance(value, int) else None
