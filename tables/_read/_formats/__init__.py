"""From a file's bytes to its rows: delimited text, and workbooks."""

from ._delimited import read_delimited
from ._workbook import is_workbook, read_workbook

__all__ = ["is_workbook", "read_delimited", "read_workbook"]
