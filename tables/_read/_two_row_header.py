"""A header of two rows, whose upper row has a heading over each group of columns.

    Item   Store                 Warehouse
           Lead time   Batch     Lead time   Batch

These become the titles "Item", "Lead time (Store)", "Batch (Store)" and so on. A heading stands
only over the first column of its group, and nothing marks where the group ends.
"""

from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from .._cells import Cell, as_text
from .._dates import is_date
from .._numbers import is_number
from ._header import AMOUNT_WORD
from ._meaning import date_text_in, meaning_of
from ._names import RATES, TIMES
from ._periods import says_rate
from ._words import normalise

_WITH_A_UNIT_OF_TIME = (*RATES, *TIMES, "L", "L_sd")


class TwoRowHeader(NamedTuple):
    upper_row: int
    titles: tuple[str, ...]


def _is_dated(title: str) -> bool:
    return is_date(date_text_in(title))


def _heading_applies(heading: str, title: str, is_directly_above: bool) -> bool:
    """Whether all of a heading makes sense for a column. Its group may have ended further left."""
    joined, alone = meaning_of(f"{title} ({heading})"), meaning_of(title)
    if joined is None:
        return False
    if alone is None:
        return not joined.qualifiers.unknown_words
    before, after = alone.qualifiers, joined.qualifiers
    if after.unknown_words != before.unknown_words or before.period not in (None, after.period):
        return False
    if is_directly_above:
        return True
    # "Monthly" can only be said of a demand, but "Days" of a lead time too.
    takes_unit = joined.name in (RATES if says_rate(normalise(heading)) else _WITH_A_UNIT_OF_TIME)
    keeps_measure = (after.measure, after.is_percent) == (before.measure, before.is_percent)
    return keeps_measure and (after.period == before.period or takes_unit)


def _heads_a_history(heading: str, first_title: str) -> bool:
    """Whether a group's columns are periods: Jan, Feb and so on, or 1, 2 under "Sales"."""
    is_numbered = first_title.isdecimal() and bool(AMOUNT_WORD.search(normalise(heading)))
    return _is_dated(first_title) or is_numbered


def _numbered_period(heading: str, number: str) -> str:
    """Under "Weekly sales", 3 is "week 3"."""
    meaning = meaning_of(heading)
    period = meaning.qualifiers.period if meaning else None
    return f"{period or 'period'} {number}"


def _join(upper: Sequence[str], lower: Sequence[str]) -> tuple[str, ...]:
    """Each lower title, followed in brackets by its group's heading if that applies."""
    titles, heading, is_history = [], "", False
    for above, title in zip_longest(upper, lower, fillvalue=""):
        if above and title in ("", above):  # one title fills both rows
            heading, title = "", above
        elif above:
            heading, is_history = above, _heads_a_history(above, title)
        if heading and title:
            if is_history and title.isdecimal() and not _is_dated(title):
                title = _numbered_period(heading, title)
            if is_history if _is_dated(title) else _heading_applies(heading, title, bool(above)):
                title = f"{title} ({heading})"
        titles.append(title)
    return tuple(titles)


def _are_subtitles(header: Sequence[str], below: Sequence[str]) -> bool:
    """Whether the row below a header divides its columns, and holds no data."""
    pairs = list(zip_longest(header, below, fillvalue=""))
    # A row of data would name its item under the first title.
    names_no_item = next(cell in ("", title) for title, cell in pairs if title)
    extends_a_group = any(cell and not title for title, cell in pairs)
    # The only numbers that subtitles may have are those of periods: 1, 2, 3.
    numbers = [cell for cell in below if is_number(cell) and not _is_dated(cell)]
    counts_up = all(map(str.isdecimal, numbers)) and all(
        int(right) == int(left) + 1 for left, right in pairwise(numbers)
    )
    return names_no_item and extends_a_group and counts_up and len(numbers) != 1


def find_two_row_header(rows: Sequence[Sequence[Cell]], header_row: int) -> TwoRowHeader | None:
    """The header joined to the row below or above it, if that is its other half."""

    def texts(row: int) -> list[str]:
        return [as_text(cell).strip() for cell in rows[row]] if 0 <= row < len(rows) else []

    above, header, below = texts(header_row - 1), texts(header_row), texts(header_row + 1)
    if _are_subtitles(header, below):
        return TwoRowHeader(header_row, _join(header, below))
    first_column = next(k for k, title in enumerate(header) if title)
    if not any(above[:first_column]) and not any(above[first_column + 1 :]):
        return None  # at most a caption for the whole table
    # A stray cell with no title under it is no heading, unless it names a column itself.
    headings = [
        cell if title or meaning_of(cell) else ""
        for cell, title in zip_longest(above, header, fillvalue="")
    ]
    titles = _join(headings, header)
    is_unchanged = all(new == old for new, old in zip_longest(titles, header, fillvalue=""))
    return None if is_unchanged else TwoRowHeader(header_row - 1, titles)
