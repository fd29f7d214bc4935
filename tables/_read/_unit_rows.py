"""Units that stand outside the header: in a row beside it, or in the cells' number formats."""

import re
from collections.abc import Collection, Sequence

from ..._messages import InputError
from .._cells import Cell, Duration, as_text
from .._numbers import is_number
from ._header import describe_column
from ._meaning import meaning_of
from ._periods import expand_unit_letters
from ._qualifiers import Qualifiers, parse_qualifiers, period_named
from ._words import normalise_title

_THOUSANDS = re.compile(r"[(\[x' ]*(?:1,?)?000s?[)\] ]*")  # "000s", "('000)" or "x1,000"
_DIGIT = re.compile("[0-9]")


def _parse_unit(text: str) -> Qualifiers:
    bracketed = f"({normalise_title(text).strip('()[]')})"
    return parse_qualifiers(expand_unit_letters(bracketed), is_demand=True)


def _is_data(text: str, unit: Qualifiers) -> bool:
    """Whether a cell has digits that are not those of a unit, such as "000s" or "per 4 weeks"."""
    if not _DIGIT.search(text):
        return False
    is_unit = _THOUSANDS.fullmatch(text) or (unit.period and not unit.unknown_words)
    return is_number(text) or not is_unit


def _are_units(texts: Sequence[str], is_above_header: bool) -> bool:
    units = list(map(_parse_unit, texts))
    if is_above_header and any(unit.unknown_words for unit in units):
        return False  # it is a caption, which may well mention a week or a year
    names_a_unit = any(
        unit.period or unit.measure or unit.is_total or (unit.is_percent and len(units) > 1)
        for unit in units
    )
    return names_a_unit and not any(map(_is_data, texts, units))


def find_row_of_units(
    rows: Sequence[Sequence[Cell]], header_row: int, numeric: Collection[int]
) -> int | None:
    """The row next to the header that only gives the `numeric` columns' units, if there is one."""
    header = rows[header_row]
    for index in (header_row + 1, header_row - 1):
        if 0 <= index < len(rows):
            row = rows[index]
            # A title that is merged over both rows shows in each.
            texts = [as_text(row[k]) for k in numeric if k < len(row) and row[k] != header[k]]
            if _are_units(texts, is_above_header=index < header_row):
                return index
    return None


def units_in_formats(
    rows: Sequence[Sequence[Cell]], titles: Sequence[str], numeric: Collection[int]
) -> list[str]:
    """For each column, the unit of time that its cells show and its title does not; or ""."""
    units = [""] * len(titles)
    for k in numeric:
        shown = {cell.unit for row in rows if k < len(row) and isinstance(cell := row[k], Duration)}
        meaning = meaning_of(titles[k])
        stated = meaning.qualifiers.period if meaning else None
        periods = set(map(period_named, shown))
        if stated:
            periods.add(stated)
        if len(periods) > 1:
            raise InputError(
                f"column {describe_column(titles, k)} shows different units of time in its header "
                "and its cells' formats: use one"
            )
        if shown and not stated:
            units[k] = min(shown)  # they are all spellings of one unit
    return units


def titles_with_units(
    titles: Sequence[str], units: Sequence[Cell], numeric: Collection[int]
) -> tuple[str, ...]:
    """Each title with its unit in brackets, so that a table that we write still says it."""
    joined = list(titles)
    for k in numeric:
        unit = as_text(units[k]).strip() if k < len(units) else ""
        if unit.strip("-–") and unit != titles[k].strip():
            joined[k] += f" ({unit.strip('()[]')})"
    return tuple(joined)
