"""A header of two rows, whose upper one has a heading over each group of columns."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from .._cells import Cell, as_text
from .._dates import names_a_period
from .._numbers import is_number
from ._header import IS_AMOUNT, meaning, period_in
from ._names import RATES, TIMES
from ._remarks import plain, says_rate

_TIMED = (*TIMES, "L", "L_sd")


class TwoRows(NamedTuple):
    upper: int
    titles: tuple[str, ...]


def _is_period(title: str) -> bool:
    return names_a_period(period_in(title))


def _applies(heading: str, title: str, is_directly_above: bool) -> bool:
    """Whether all of a heading makes sense for a column. It may have ended before this one."""
    joined, alone = meaning(f"{title} ({heading})"), meaning(title)
    if joined is None or (alone is None and joined.remarks.unknown):
        return False
    if alone is None:
        return True
    own, said = alone.remarks, joined.remarks
    if said.unknown != own.unknown or own.period not in (None, said.period):
        return False
    if is_directly_above:
        return True
    takes_unit = joined.name in (RATES if says_rate(plain(heading)) else (*RATES, *_TIMED))
    is_counted_alike = (said.measure, said.is_percent) == (own.measure, own.is_percent)
    return is_counted_alike and (said.period == own.period or takes_unit)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    titles, heading, is_over_periods = [], "", False
    for above, title in zip_longest(upper, lower, fillvalue=""):
        if above and title in ("", above):  # one title fills both rows
            heading, title = "", above
        elif above:
            heading = above
            is_over_periods = _is_period(title) or (
                title.isdecimal() and bool(IS_AMOUNT(plain(above)))
            )
        if heading and is_over_periods and title.isdecimal() and not _is_period(title):
            said = meaning(heading)
            title = f"{said.remarks.period if said and said.remarks.period else 'period'} {title}"
        if heading and title:
            fits = is_over_periods if _is_period(title) else _applies(heading, title, bool(above))
            title = f"{title} ({heading})" if fits else title
        titles.append(title)
    return titles


def _are_subtitles(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether the row under a header divides its columns, and holds no data."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    numbers = [x for _, x in pairs if is_number(x) and not _is_period(x)]
    counts_up = all(map(str.isdecimal, numbers)) and all(
        int(b) == int(a) + 1 for a, b in pairwise(numbers)
    )
    first = next(title in ("", above) for above, title in pairs if above)
    return first and counts_up and len(numbers) != 1 and any(x and not above for above, x in pairs)


def two_rows(rows: Sequence[Sequence[Cell]], top: int) -> TwoRows | None:
    """The header in row `top`, joined to the row below or above it if that is its other half."""

    def texts(k: int) -> list[str]:
        return [as_text(cell).strip() for cell in rows[k]] if 0 <= k < len(rows) else []

    above, header, below = map(texts, (top - 1, top, top + 1))
    if _are_subtitles(header, below):
        return TwoRows(top, tuple(_joined(header, below)))
    start = next(k for k, title in enumerate(header) if title)
    if not any(above[start + 1 :]) and not any(above[:start]):  # a title over the whole table
        return None
    # A stray cell over no column is no title, unless it names one.
    above = [
        x if title or meaning(x) else "" for x, title in zip_longest(above, header, fillvalue="")
    ]
    titles = _joined(above, header)
    is_unchanged = all(a == b for a, b in zip_longest(titles, header, fillvalue=""))
    return None if is_unchanged else TwoRows(top - 1, tuple(titles))
