"""A table of items as arrays of checked parameters, with a message for each bad row."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...numeric._inputs import RULES, Floats, single
from ...symbolic._names import PARAMETERS, InputError, brief, flag, one_of
from .._cells import CellError, Location, as_text
from .._numbers import is_number
from .._read import Table, read_table

_GOALS = ("budget", "target")
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?:?|sum:?", re.IGNORECASE).fullmatch
_PERCENT_HEADER = re.compile(r"%|percent|pct", re.IGNORECASE).search


@dataclass(frozen=True)
class Items:
    """One entry for each row. A good row has a budget or a target, and NaN for the other.

    `notes` say how the table was interpreted.
    """

    names: Sequence[str]
    values: dict[str, Floats] = field(repr=False)
    errors: Sequence[str | None] = field(repr=False)
    notes: Sequence[str]
    _table: Table = field(repr=False)
    _path: Location | None = field(repr=False)


def one_item(name: str, values: Mapping[str, float]) -> Items:
    """A system and its goal, as a table of one row."""
    columns = {key: np.array([values.get(key, np.nan)]) for key in (*PARAMETERS, *_GOALS)}
    table = Table(header=tuple(values), rows=[tuple(values.values())], row_numbers=[1], columns={})
    return Items(names=[name], values=columns, errors=[None], notes=(), _table=table, _path=None)


def read_items(
    path: Location,
    defaults: Mapping[str, float | None] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Items:
    """Read a table of items. `defaults` supply the parameters, or the goal, that it lacks."""
    given = {
        name: single(one_of("default", name, (*PARAMETERS, *_GOALS)), value)
        for name, value in (defaults or {}).items()
        if value is not None
    }
    if all(goal in given for goal in _GOALS):
        raise InputError("give either --budget or --target, not both")
    wanted = ("item", *PARAMETERS, *_GOALS)
    table = read_table(
        path, wanted, encoding=encoding, decimal=decimal, sheet=sheet, supplied=given
    )
    _check_columns(table, given)

    count = len(table.rows)
    errors: list[str | None] = [None] * count
    values, blank = {}, {}
    for name in (*PARAMETERS, *_GOALS):
        if name in table.columns:
            values[name], blank[name] = _column(table, name, errors)
        else:
            values[name] = np.full(count, given[name] if name in PARAMETERS else np.nan)
            blank[name] = np.ones(count, dtype=np.bool_)
    neither = blank["budget"] & blank["target"]
    _settle_goals(table, values, neither, ~blank["budget"] & ~blank["target"], given, errors)
    names = _names(table)
    _flag_other_rows(table, names, errors)

    notes = [
        f"the given {name} was not used, because the table gives "
        + ("each row a budget or a target" if name in _GOALS else name)
        for name in given
        if (not neither.any() if name in _GOALS else name in table.columns)
    ]
    return Items(names, values, errors, (*table.notes, *notes), _table=table, _path=path)


def _check_columns(table: Table, given: Mapping[str, float]) -> None:
    have = {*table.columns, *given}
    missing = [(name, flag(name)) for name in PARAMETERS if name not in have]
    if have.isdisjoint(_GOALS):
        missing.append(("budget or target", "--budget or --target"))
    if missing:
        names, options = (", ".join(part) for part in zip(*missing, strict=True))
        raise InputError(
            f"the table has no column for {names}: add {'them' if len(missing) > 1 else 'it'}, "
            f"or give {options} (its header is {brief(', '.join(table.header))})"
        )


def _column(table: Table, name: str, errors: list[str | None]) -> tuple[Floats, NDArray[np.bool_]]:
    """A column's values, NaN where blank or bad, and where it is blank. Records first errors."""
    values = np.full(len(table.rows), np.nan)
    blank = np.zeros(len(table.rows), dtype=np.bool_)
    allows, allowed = RULES[name]
    for index in range(len(table.rows)):
        try:
            value = table.number(index, name)
        except CellError as error:
            errors[index] = errors[index] or str(error)
            continue
        if value is not None:
            values[index] = value
            continue
        blank[index] = True
        if name not in _GOALS and not errors[index]:
            errors[index] = f"{table.where(index, name)}: is blank, but must be {allowed}"

    if name == "target" and _PERCENT_HEADER(table.header[table.columns[name]]):
        # The header supplies the % sign. Shifting the digits rounds once, where / 100 rounds twice.
        percent = (values > 1) & (values < 100)
        values[percent] = [float(f"{value!r}e-2") for value in values[percent].tolist()]
    refused = ~allows(values) & ~np.isnan(values)
    for index in np.flatnonzero(refused).tolist():
        shown = as_text(values[index])
        percentage = name == "target" and 1 < values[index] < 100
        hint = f"; for a percentage write {shown}%" if percentage else ""
        errors[index] = errors[index] or (
            f"{table.where(index, name)}: must be {allowed}, not {shown}{hint}"
        )
    values[refused] = np.nan
    return values, blank


def _settle_goals(
    table: Table,
    values: dict[str, Floats],
    neither: NDArray[np.bool_],
    both: NDArray[np.bool_],
    given: Mapping[str, float],
    errors: list[str | None],
) -> None:
    """Leave each row with exactly one of a budget and a target, or with an error."""
    for index in np.flatnonzero(both).tolist():
        errors[index] = errors[index] or (
            f"row {table.row_numbers[index]}, columns budget and target: both are filled in; "
            "clear one"
        )
    for goal in _GOALS:
        values[goal][both] = np.nan
        values[goal][neither] = given.get(goal, np.nan)
    if not any(goal in given for goal in _GOALS):
        column = next(goal for goal in _GOALS if goal in table.columns)
        for index in np.flatnonzero(neither).tolist():
            errors[index] = errors[index] or (
                f"{table.where(index, column)}: is blank; give the row a budget or a target, "
                "or use --budget or --target"
            )


def _names(table: Table) -> list[str]:
    if "item" not in table.columns:
        return [str(number) for number in table.row_numbers]
    column = table.columns["item"]
    return [
        _tidy(as_text(row[column])) or str(number)
        for row, number in zip(table.rows, table.row_numbers, strict=True)
    ]


def _tidy(name: str) -> str:
    """Without the differences that nobody can see, so that a search for the name finds it."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ").strip("\0").strip()


def _flag_other_rows(table: Table, names: list[str], errors: list[str | None]) -> None:
    """Name the rows that are not items. Totals, above all, can pass for a valid system."""
    for index, name in enumerate(names):
        if index and _TOTAL(name):
            errors[index] = (
                f"{table.where(index, 'item')}: {brief(name)} looks like a row of totals; "
                "delete it, or rename it if it is an item"
            )
    first = [as_text(table.rows[0][index]) for index in table.columns.values()]
    if errors[0] and sum(map(bool, first)) > 2 and not any(map(is_number, first)):
        errors[0] += "; if this is a row of units, delete it"
