"""From a file, as people save one, to a table with named columns."""

from ._table import Table, read_table

__all__ = ["Table", "read_table"]
