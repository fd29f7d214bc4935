"""Rows as records, and anything as strict JSON."""

import json
import math
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from .._cells import Cell, Rows, as_text, column_letters, is_blank

Scalar = str | int | float | None


def _non_finite_as_none(value: object) -> object:
    if isinstance(value, dict):
        return {key: _non_finite_as_none(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_non_finite_as_none(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def strict_json(value: object) -> str:
    """JSON that any parser accepts: NaN and the infinities become null."""
    return json.dumps(_non_finite_as_none(value), indent=2, allow_nan=False) + "\n"


def json_records(header: Sequence[str], rows: Rows) -> list[dict[str, Scalar]]:
    """A dictionary for each row, fit for strict JSON. A repeated header becomes "name (2)"."""
    keys = _unique_keys(header)
    untitled = [key for key, title in zip(keys, header, strict=True) if not title.strip()]
    records = []
    for row in rows:
        extra_cells = len(row) - len(keys)
        row_keys = _unique_keys([*header, *[""] * extra_cells]) if extra_cells > 0 else keys
        record = dict(zip_longest(row_keys, map(_scalar, row)))
        for key in untitled:
            if is_blank(record[key]):
                del record[key]
        records.append(record)
    return records


def _unique_keys(header: Sequence[str]) -> list[str]:
    """A blank title becomes "column C". A repeat gets the next number that no other title has."""
    titles = [
        title if title.strip() else f"column {column_letters(index)}"
        for index, title in enumerate(header)
    ]
    taken = set(titles)
    copies: dict[str, int] = {}
    keys = []
    for title in titles:
        key = title
        while title in copies and key in taken:
            copies[title] += 1
            key = f"{title} ({copies[title]})"
        copies.setdefault(title, 1)
        taken.add(key)
        keys.append(key)
    return keys


def _scalar(cell: Cell | np.generic) -> Scalar:
    value: Cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else as_text(value)
