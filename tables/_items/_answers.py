"""Solving a table of items, and the results beside the user's own columns."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numeric import System, solve
from ...numeric._planning import column_names
from ...numeric._workers import Progress
from .._cells import Cell, Location
from .._write import Scalar, json_records, strict_json, write_atomically, write_table
from ._reading import Items


@dataclass(frozen=True)
class Answers:
    """`results` has a column for each result, and "error"; None stands where there is no value."""

    items: Items
    results: Mapping[str, Sequence[Any]] = field(repr=False)

    def _rows(self, *, typed: bool, name_first: bool) -> tuple[list[str], Iterator[list[Cell]]]:
        """The user's columns, then ours. One of theirs that has a name of ours is marked."""
        table = self.items._table
        header, theirs = table.header, table.typed_rows() if typed else table.rows
        # Results in a table that we wrote are out of date, and the new ones take their place.
        is_ours = {*column_names(real=False)} <= {*header}
        stale = {*column_names(real=True), "error"} if is_ours else set()
        first = ["item"] if name_first else []
        keep = [
            k
            for k, title in enumerate(header)
            if title not in stale and not (title in first and k == table.columns.get("item"))
        ]
        taken = {*self.results, *first}
        titles = [f"{header[k]} (input)" if header[k] in taken else header[k] for k in keep]
        ours = zip(*self.results.values(), strict=True)
        rows = (
            [*([name] if name_first else []), *(own[k] for k in keep), *found]
            for name, own, found in zip(self.items.names, theirs, ours, strict=True)
        )
        return [*first, *titles, *self.results], rows

    def records(self) -> list[dict[str, Scalar]]:
        """A dictionary for each item, as `--json` prints them. Only a bad row has "error"."""
        records = json_records(*self._rows(typed=True, name_first=True))
        for record in records:
            if record["error"] is None:
                del record["error"]
        return records

    def write(self, path: Location) -> None:
        """Write .csv, .tsv, .xlsx or .json, all at once or not at all, and never over the input."""
        kind, source = Path(path).suffix.lower(), self.items._path
        never_over = [] if source is None else [source]
        if kind == ".json":
            text = strict_json({"items": self.records()}).encode()
            write_atomically(path, lambda file: file.write(text), never_over)
        else:
            header, rows = self._rows(typed=kind == ".xlsx", name_first=source is None)
            dialect = self.items._table.dialect
            write_table(path, header, rows, never_over=never_over, dialect=dialect)


def _cell(value: float | str, whole: bool) -> Scalar:
    if value != value or value == "":
        return None
    return int(value) if whole and float(value).is_integer() else value


def _over_all_rows(name: str, column: NDArray[Any], errors: Sequence[str | None]) -> list[Scalar]:
    values, whole = iter(column.tolist()), "usable_r_" in name or name.startswith("best_r_")
    return [None if error else _cell(next(values), whole) for error in errors]


def solve_items(
    items: Items,
    *,
    model: str = "printed",
    real: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """Run `solve` on the good rows. A bad row keeps its place, with its error and no results."""
    good = np.array([error is None for error in items.errors])
    values = {name: column[good] for name, column in items.values.items()}
    found = solve(
        System._of(values, model),
        values["budget"],
        target=values["target"],
        real=real,
        executor=executor,
        progress=progress,
    )
    results = {name: _over_all_rows(name, column, items.errors) for name, column in found.items()}
    return Answers(items, {**results, "error": items.errors})
