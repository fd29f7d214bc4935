"""From the user's files to one table of items, with any history turned into `lam` and `sd`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..._messages import InputError
from .._cells import Location
from .._history import HistoryOptions, read_history, with_history, with_own_history
from .._read import LABELS, Table, WantedColumns, read_table, with_file_name
from ._messages import Note
from ._not_items import without_footnotes
from ._purposes import earlier_results
from ._warehouses import find_warehouses, rows_by_item

# The keys of `columns` that speak of a history's own file, and the name that each has there.
_IN_HISTORY_FILE = {"history_item": "item", "history_location": "location", "lam": "lam"}
HISTORY_COLUMNS = ("date", *_IN_HISTORY_FILE)


@dataclass(frozen=True)
class Files:
    """The files to read, and what the user has said about their form."""

    path: Location
    history: Location | None
    chosen: Mapping[str, str]  # the user's own title, or a column's letter, for some names
    encoding: str | None
    decimal: str | None
    sheet: str | None  # of `path` alone


def open_table(files: Files, names: tuple[str, ...], options: HistoryOptions) -> Table:
    """The table, with those of the `names` that it has, and without its footnotes."""
    chosen = {name: title for name, title in files.chosen.items() if name in names}
    if files.history is not None:
        chosen.pop("lam", None)
    wanted = WantedColumns(names, chosen, earlier_results, may_be_history=True)
    table = read_table(
        files.path, wanted, encoding=files.encoding, decimal=files.decimal, sheet=files.sheet
    )
    table = without_footnotes(table)
    if files.history is None:
        return with_own_history(table, options)
    return _join(table, files.history, _open_history(files.history, files), options)


def _open_history(path: Location, files: Files) -> Table:
    chosen = {
        name: files.chosen[key] for key, name in _IN_HISTORY_FILE.items() if key in files.chosen
    }
    wanted = WantedColumns(tuple(_IN_HISTORY_FILE.values()), chosen, may_be_history=True)
    history = read_table(path, wanted, encoding=files.encoding, decimal=files.decimal)
    # A title that was chosen for the table's items or locations serves for the history's too.
    shared = {
        name: history.header.index(files.chosen[name])
        for name in LABELS
        if files.chosen.get(name) in history.header and name not in chosen
    }
    return replace(history, columns={**history.columns, **shared})


def _join(table: Table, path: Location, history: Table, options: HistoryOptions) -> Table:
    """The table, with its demand from the `history` that was read from `path`."""
    try:
        entries = read_history(without_footnotes(history), options)
    except InputError as error:
        raise with_file_name(path, error) from None
    is_warehouse = np.zeros(len(table.rows), np.bool_)
    if "location" in table.columns:
        networks = rows_by_item(table, table.labels("item"))
        is_warehouse, _ = find_warehouses(table, networks, supplied=(), may_have_demand=True)
    notes = (x if x.is_warning else Note.IN_HISTORY(note=x) for x in entries.table.notes)
    return with_history(table.with_notes(*notes), entries, is_warehouse.tolist())
