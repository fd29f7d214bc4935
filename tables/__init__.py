"""Tables in and out: CSV, TSV and xlsx as people save them, and JSON."""

from ._cells import Cell, CellError, Dialect
from ._items import Items, read_items
from ._read import Table, read_table
from ._write import check_output, json_records, write_atomically, write_table

__all__ = [
    "Cell",
    "CellError",
    "Dialect",
    "Items",
    "Table",
    "check_output",
    "json_records",
    "read_items",
    "read_table",
    "write_atomically",
    "write_table",
]
