"""Writing CSV, TSV, xlsx and JSON, all at once or not at all."""

from ._atomic import check_output, write_atomically
from ._formats import write_table
from ._json import Scalar, json_records, strict_json

__all__ = [
    "Scalar",
    "check_output",
    "json_records",
    "strict_json",
    "write_atomically",
    "write_table",
]
