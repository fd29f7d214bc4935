"""Rows as records, and anything as strict JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from .._cells import Cell, Rows, as_text, column_letters, is_blank

Scalar = str | int | float | None


def _strict(value: object) -> object:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def strict_json(value: object) -> str:
    """NaN and the infinities become null."""
    return json.dumps(_strict(value), indent=2, allow_nan=False) + "\n"


def json_records(header: Sequence[str], rows: Rows) -> list[dict[str, Scalar]]:
    """A dictionary for each row, fit for strict JSON. A repeated header becomes "name (2)"."""
    return list(_records(header, rows))


def _records(header: Sequence[str], rows: Rows) -> Iterator[dict[str, Scalar]]:
    keys = _keys(header)
    unnamed = [key for key, text in zip(keys, header, strict=True) if not text.strip()]
    for row in rows:
        names = keys if len(row) <= len(keys) else _keys([*header, *[""] * (len(row) - len(keys))])
        record = dict(zip_longest(names, map(_scalar, row)))
        for key in unnamed:
            if is_blank(record[key]):
                del record[key]
        yield record


def _keys(header: Sequence[str]) -> list[str]:
    named = [
        text if text.strip() else f"column {column_letters(index)}"
        for index, text in enumerate(header)
    ]
    taken = set(named)
    copies: dict[str, int] = {}
    keys = []
    for text in named:
        key = text
        while text in copies and key in taken:
            copies[text] += 1
            key = f"{text} ({copies[text]})"
        copies.setdefault(text, 1)
        taken.add(key)
        keys.append(key)
    return keys


def _scalar(cell: Cell | np.generic) -> Scalar:
    value: Cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else as_text(value)
