"""The results of `fillrate solve` beside the user's own columns, as rows, JSON or a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._terminal import strict_json

if TYPE_CHECKING:
    from ..tables import Table


@dataclass(frozen=True)
class Answers:
    """Each item's name and results; and the user's table, if the items came from one."""

    names: Sequence[str]
    results: Mapping[str, Sequence[Any]]  # None where there is no value
    source: "Table | None"
    given: Mapping[str, float]

    def rows(self, typed: bool, *, name_first: bool = False) -> tuple[list[str], Any]:
        """The user's columns, then ours. One of theirs that has a name of ours is marked."""
        from ..numeric._planning import column_names

        source = self.source
        header = source.header if source else tuple(self.given)
        theirs = (
            (source.typed_rows() if typed else source.rows)
            if source
            else [tuple(self.given.values())]
        )
        # Results in a table that we wrote are out of date, and the new ones take their place.
        stale = (
            {*column_names(real=True), "error"}
            if {*column_names(real=False)} <= {*header}
            else set()
        )
        named = source.columns.get("item") if name_first and source else None
        keep = [
            k
            for k, title in enumerate(header)
            if title not in stale and not (title == "item" and k == named)
        ]
        taken = {*self.results, *(["item"] if name_first else [])}
        titles = [f"{header[k]} (input)" if header[k] in taken else header[k] for k in keep]
        ours = zip(*self.results.values(), strict=True)
        rows = (
            (*[name] * name_first, *(own[k] for k in keep), *found)
            for name, own, found in zip(self.names, theirs, ours, strict=True)
        )
        return ["item"] * name_first + titles + list(self.results), rows

    def json(self) -> dict[str, Any]:
        from ..tables import json_records

        records = json_records(*self.rows(typed=True, name_first=True))
        for record in records:
            if record["error"] is None:
                del record["error"]
        return {"items": records}

    def write(self, path: str, never_over: Sequence[str]) -> None:
        from ..tables import write_atomically, write_table

        kind, source = Path(path).suffix.lower(), self.source
        if kind == ".json":
            text = strict_json(self.json()).encode()
            write_atomically(path, lambda file: file.write(text), never_over)
        else:
            header, rows = self.rows(typed=kind == ".xlsx", name_first=source is None)
            dialect = source.dialect if source else None
            write_table(path, header, rows, never_over=never_over, dialect=dialect)


def laid_out(found: Mapping[str, Any], errors: Sequence[str | None]) -> dict[str, Sequence[Any]]:
    """Results for the good rows, laid out over all rows."""
    results: dict[str, Sequence[Any]] = {}
    for name, column in found.items():
        values = iter(column.tolist())
        whole = "usable_r_" in name or name.startswith("best_r_")
        cells = (None if error else next(values) for error in errors)
        results[name] = [
            None
            if x != x or x == ""
            else int(x)
            if whole and x is not None and x.is_integer()
            else x
            for x in cells
        ]
    return results | {"error": errors}
