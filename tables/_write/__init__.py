"""Writing CSV, TSV, xlsx and JSON, all at once or not at all."""

from ._atomic import check_output, write_atomically
from ._formats import json_records, write_table

__all__ = ["check_output", "json_records", "write_atomically", "write_table"]
