"""The results for a table of items, beside the user's own columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..._messages import Message
from ..._views import Shown, View
from ...numeric import Plan
from .._cells import Cell, Location, Percent, Rows, as_text, is_blank
from .._read import LABELS, RATES
from .._write import Scalar, json_records, strict_json, write_atomically, write_table
from ._purposes import PURPOSES
from ._reading import Items
from ._units import plural

# What a planner needs first, for each purpose: a result, and its title on a sheet.
_POLICY = {
    "best_r_w": "warehouse reorder point to use",
    "best_r_R": "retailer reorder point to use",
    "best_real_fill_rate": "fill rate it delivers",
}
_MODEL = {
    "usable_r_w": "model's warehouse reorder point",
    "usable_r_R": "model's retailer reorder point",
    "usable_fill_rate": "fill rate it promises, unchecked",
}
_TODAY = {"r_w": "warehouse reorder point today", "r_R": "retailer reorder point today"}
_OF_A_WAREHOUSE = ("r_w", "best_r_w", "usable_r_w")
# A number that a spreadsheet would show again as it is, unlike 007 or a long code.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,11})(?:[.,][0-9]{1,17})?").fullmatch
_LEADING = {
    "solve": _POLICY,
    "evaluate": {
        "real_fill_rate": "fill rate today",
        "total_on_hand": "stock on hand today",
        "misses_target": "misses its target",
        **_POLICY,
        "stock_saved": "stock it saves",
    },
    "allocate": {
        **_POLICY,
        "best_wait": "mean wait of a unit",
        "best_total_on_hand": "stock on hand",
        "best_investment": "investment",
    },
}


class Remarks(NamedTuple):
    """Each row's `note` and `error`, as records. Rows that `failed` were read, but not computed."""

    notes: Sequence[tuple[Message, ...]] = ()
    errors: Sequence[Message | None] = ()
    failed: frozenset[int] = frozenset()


@dataclass(frozen=True, repr=False)
class Answers(Shown):
    """`results` has a column for each result, and "error"; None stands where there is no value.

    `plan` has the totals of an allocation.
    """

    items: Items
    results: Mapping[str, Sequence[Any]]
    plan: Plan | None = None
    _remarks: Remarks = field(default=Remarks(), compare=False)

    def _unused_numbers(self) -> list[int]:
        """The columns of a text file that were not read, and hold only plain numbers."""
        table = self.items._table
        labels = {table.columns[name] for name in LABELS if name in table.columns}
        return (
            [
                k
                for k in {*range(len(table.header))} - labels - table.numeric
                if all(is_blank(row[k]) or _PLAIN_NUMBER(as_text(row[k])) for row in table.rows)
            ]
            if table.delimiter
            else []
        )

    def _rows(self, theirs: Rows, name_first: bool) -> tuple[list[str], Iterator[list[Cell]]]:
        """The user's columns, then ours. One of theirs that has a name of ours is marked."""
        table = self.items._table
        header = table.header
        # Results of the same kind in a table that we wrote are out of date, and are replaced.
        stale = PURPOSES[self.items.purpose].results_in(header)
        first = ["item"] if name_first else []
        keep = [
            k
            for k, title in enumerate(header)
            if title not in stale
            and k not in table.hidden
            and not (title in first and k == table.columns.get("item"))
        ]
        taken = {*self.results, *first}
        titles = [f"{header[k]} (input)" if header[k] in taken else header[k] for k in keep]
        for name, unit in () if name_first else self.items._source.units.items():
            if name in table.columns:  # so that the written table can be read without the option
                titles[keep.index(table.columns[name])] += (
                    f" (per {unit})" if name in RATES else f" ({plural(unit)})"
                )
        ours = zip(*self.results.values(), strict=True)
        rows = (
            [*([name] if name_first else []), *(own[k] for k in keep), *found]
            for name, own, found in zip(self.items.names, theirs, ours, strict=True)
        )
        return [*first, *titles, *self.results], rows

    def _summary(self) -> Iterator[list[Cell]]:
        """A header, and a short row for each of the table's."""
        items, results = self.items, self.results
        leading = (
            _LEADING[items.purpose] if "status" not in results or "best_r_w" in results else _MODEL
        )
        columns = {name: results[name] for name in leading if name in results}
        today = {name: items.values[name].tolist() for name in _TODAY if name in items.values}
        columns, titles = today | columns, _TODAY | leading
        if items._is_single_location:
            columns = {name: x for name, x in columns.items() if name not in _OF_A_WAREHOUSE}
            titles = {name: title.replace("retailer ", "") for name, title in titles.items()}
        if period := items._source.period:
            titles["best_wait"] = f"mean wait of a unit, in {plural(period)}"
        labels = ["item", "location"] if items.locations else ["item"]
        yield [*labels, *(titles[name] for name in columns), "remark"]
        for k, name in enumerate(items.names):
            cells = [_readable(key, column[k]) for key, column in columns.items()]
            remark = results["error"][k] or results["note"][k]
            yield [name, *items.locations[k : k + 1], *cells, remark]

    def _view(self) -> View:
        header, *rows = self._summary()
        columns = {str(title): [row[k] for row in rows] for k, title in enumerate(header[:-1])}
        bad = sum(map(bool, self.results["error"]))
        title = self.plan._view().title if self.plan else f"Results for {len(rows):,} rows"
        rows_notes = (note for notes in self._remarks.notes for note in notes)
        notes = (*self.items._source.notes, *rows_notes)
        warnings = {note.cause: f"Warning: {note}." for note in notes if note.is_warning}
        errors = [f"{bad:,} rows are bad; `error` says why."] if bad else []
        return View(title, columns, [*warnings.values(), *errors])

    def _data(self) -> object:
        return self.records()

    def records(self) -> list[dict[str, Scalar]]:
        """A dictionary for each item, as `--json` prints them. Only a bad row has "error"."""
        records = json_records(*self._rows(self.items._table.typed_rows(), name_first=True))
        for record in records:
            if record["error"] is None:
                del record["error"]
        return records

    def _document(self) -> dict[str, object]:
        """What `--json` prints."""
        rows = {"items": self.records(), "notes": list(self.items.notes)}
        if (plan := self.plan) is None:
            return dict(rows)
        return {
            **{"fill_rate": plan.fill_rate, "investment": plan.investment, "bound": plan.bound},
            "curve": list(map(vars, plan.curve)),
            "equal_targets": [{"target": x, **vars(p)} for x, p in plan.equal_targets.items()],
            "today": plan.today and vars(plan.today),
            "one_target": plan.one_target and vars(plan.one_target),
            **rows,
        }

    def write(self, path: Location) -> None:
        """Write .csv, .tsv, .xlsx or .json, all at once or not at all, and never over the input."""
        kind, source = Path(path).suffix.lower(), self.items._path
        never_over = [x for x in (source, self.items._source.history) if x is not None]
        if kind == ".json":
            text = strict_json(self._document()).encode()
            write_atomically(path, lambda file: file.write(text), never_over)
        else:
            table = self.items._table
            theirs = table.typed_rows(self._unused_numbers()) if kind == ".xlsx" else table.rows
            write_table(
                path,
                *self._rows(theirs, name_first=source is None),
                never_over=never_over,
                dialect=table.dialect,
                summary=self._summary(),
                notes=self.items.notes,
            )


def _readable(name: str, value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value == value:
        return Percent(value) if "fill_rate" in name else round(value, 2)
    return value if isinstance(value, int) else None
