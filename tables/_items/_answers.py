"""The results for a table of items, beside the user's own columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...numeric import Plan
from ...symbolic._showing import Shown, View
from .._cells import Cell, Location, Percent
from .._write import Scalar, json_records, strict_json, write_atomically, write_table
from ._purposes import PURPOSES
from ._reading import Items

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
_LEADING = {
    "solve": _POLICY,
    "evaluate": {
        "real_fill_rate": "fill rate today",
        "total_on_hand": "stock on hand today",
        "misses_target": "misses its target",
        **_POLICY,
        "stock_saved": "stock it saves",
    },
    "allocate": {**_POLICY, "best_total_on_hand": "stock on hand", "best_investment": "investment"},
}


@dataclass(frozen=True, repr=False)
class Answers(Shown):
    """`results` has a column for each result, and "error"; None stands where there is no value.

    `plan` has the totals of an allocation.
    """

    items: Items
    results: Mapping[str, Sequence[Any]]
    plan: Plan | None = None

    def _rows(self, *, typed: bool, name_first: bool) -> tuple[list[str], Iterator[list[Cell]]]:
        """The user's columns, then ours. One of theirs that has a name of ours is marked."""
        table = self.items._table
        header, theirs = table.header, table.typed_rows() if typed else table.rows
        # Results of the same kind in a table that we wrote are out of date, and are replaced.
        stale = PURPOSES[self.items.purpose].results_in(header)
        first = ["item"] if name_first else []
        keep = [
            k
            for k, title in enumerate(header)
            if title not in stale and not (title in first and k == table.columns.get("item"))
        ]
        taken = {*self.results, *first}
        titles = [f"{header[k]} (input)" if header[k] in taken else header[k] for k in keep]
        for name, unit in () if name_first else self.items._units.items():
            if name in table.columns:  # so that the written table can be read without the option
                titles[keep.index(table.columns[name])] += (
                    f" (per {unit})" if name in ("lam", "sd") else f" ({unit})"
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
        titles = {name: title for name, title in leading.items() if name in results}
        yield ["item", *["location"] * bool(items.locations), *titles.values(), "remark"]
        for k, name in enumerate(items.names):
            cells = [_readable(key, results[key][k]) for key in titles]
            remark = results["error"][k] or results["note"][k]
            yield [name, *items.locations[k : k + 1], *cells, remark]

    def _view(self) -> View:
        header, *rows = self._summary()
        columns = {str(title): [row[k] for row in rows] for k, title in enumerate(header[:-1])}
        bad = sum(map(bool, self.results["error"]))
        title = self.plan._view().title if self.plan else f"Results for {len(rows):,} rows"
        return View(title, columns, [f"{bad:,} rows are bad; `error` says why."] * bool(bad))

    def _data(self) -> object:
        return self.records()

    def records(self) -> list[dict[str, Scalar]]:
        """A dictionary for each item, as `--json` prints them. Only a bad row has "error"."""
        records = json_records(*self._rows(typed=True, name_first=True))
        for record in records:
            if record["error"] is None:
                del record["error"]
        return records

    def _document(self) -> dict[str, object]:
        """What `--json` prints."""
        if (plan := self.plan) is None:
            return {"items": self.records()}
        return {
            **{"fill_rate": plan.fill_rate, "investment": plan.investment, "bound": plan.bound},
            "curve": list(map(vars, plan.curve)),
            "equal_targets": [{"target": x, **vars(p)} for x, p in plan.equal_targets.items()],
            "today": plan.today and vars(plan.today),
            "items": self.records(),
        }

    def write(self, path: Location) -> None:
        """Write .csv, .tsv, .xlsx or .json, all at once or not at all, and never over the input."""
        kind, source = Path(path).suffix.lower(), self.items._path
        never_over = [] if source is None else [source]
        if kind == ".json":
            text = strict_json(self._document()).encode()
            write_atomically(path, lambda file: file.write(text), never_over)
        else:
            header, rows = self._rows(typed=kind == ".xlsx", name_first=source is None)
            dialect, summary = self.items._table.dialect, self._summary()
            write_table(path, header, rows, never_over=never_over, dialect=dialect, summary=summary)


def _readable(name: str, value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return Percent(value) if "fill_rate" in name else round(value, 2)
    return value if isinstance(value, int) else None
