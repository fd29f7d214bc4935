"""Units that stand outside the header: in a row beside it, or in the cells' number formats."""

import re
from collections.abc import Collection, Sequence

from ..._messages import InputError
from .._cells import Cell, Labelled, as_text
from .._numbers import is_number
from ._header import label, meaning
from ._remarks import period_named, plain, remarks, spelt_out

_THOUSANDS = re.compile(r"[(\[x' ]*(?:1,?)?000s?[)\] ]*").fullmatch


def row_of_units(rows: Sequence[Sequence[Cell]], top: int, numeric: Collection[int]) -> int | None:
    """The row next to the header that only says in what units its columns are, if there is one."""
    for k in (k for k in (top + 1, top - 1) if 0 <= k < len(rows)):
        cells = [
            as_text(rows[k][i]) for i in numeric if i < len(rows[k]) and rows[k][i] != rows[top][i]
        ]
        texts = (plain(cell[:200]).strip("()[]") for cell in cells)
        said = [remarks(spelt_out(f"({text})"), frozenset(), True) for text in texts]
        some = any(x.period or x.measure or x.is_total or (x.is_percent and said[1:]) for x in said)
        is_title = k < top and any(x.unknown for x in said)  # it may well mention a week or a year
        has_amount = any(
            is_number(cell) or not (_THOUSANDS(cell) or (x.period and not x.unknown))
            for cell, x in zip(cells, said, strict=True)
            if re.search("[0-9]", cell)
        )
        if some and not is_title and not has_amount:
            return k
    return None


def units_in_formats(
    rows: Sequence[Sequence[Cell]], titles: Sequence[str], numeric: Collection[int]
) -> list[str]:
    """For each column, the unit of time that its cells show and its title does not."""
    found = [""] * len(titles)
    for k in numeric:
        shown = {cell.unit for row in rows if k < len(row) and isinstance(cell := row[k], Labelled)}
        stated = (match := meaning(titles[k])) and match.remarks.period
        if len({*map(period_named, shown), *filter(None, [stated])}) > 1:
            raise InputError(
                f"column {label(titles, k)} shows different units of time in its header and its "
                "cells' formats: use one"
            )
        if shown and not stated:
            found[k] = min(shown)
    return found


def with_units(
    titles: Sequence[str], row: Sequence[Cell], numeric: Collection[int]
) -> tuple[str, ...]:
    """Each title with its unit in brackets, so that a table that we write still says it."""
    joined = list(titles)
    for k in (k for k in numeric if k < len(row)):
        unit = as_text(row[k]).strip()
        if unit.strip("-–") and unit != titles[k].strip():
            joined[k] += f" ({unit.strip('()[]')})"
    return tuple(joined)
