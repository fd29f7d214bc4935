"""Which period each date of a history falls in, and how long a period is."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ..._messages import Refusal, brief
from .._dates import DATE_ORDERS, Reading, Stamp, best_readings, stamp
from .._options import option
from .._read import Period
from ._messages import Fault

IN_A_YEAR = {"month": 12, "week": 52, "quarter": 4}
_USUAL_STRIDES = {"week": (2, 4), "month": (3, 6, 12)}
_NEARLY = {"week": range(5, 10), "month": range(26, 37)}  # days from one date to the next
_DATES_TO_SHOW_A_STRIDE = 3
_SHORT_YEAR = re.compile(r"[^\W\d]+\W*\d\d").fullmatch  # "Mar 25", which may also be a day
_SPARSEST = 4  # periods for each that is named, where the names may be misread


class Calendar(NamedTuple):
    """`places` gives each date's period, counting from 0."""

    period: Period
    places: Mapping[str, int]
    has_part_periods: bool = False

    @property
    def length(self) -> int:
        return max(self.places.values()) + 1

    @property
    def ends(self) -> tuple[str, str]:
        first, last = (end(self.places, key=self.places.__getitem__) for end in (min, max))
        return first, last


def stamps_of(texts: Collection[str], order: str | None, unit: str = "") -> dict[str, Stamp]:
    """Those that are dates. Refuses if the order of day and month is open, and matters."""
    found, *others = best_readings(texts, order, unit)
    if others:
        text = next(x for x in texts if found.get(x) != others[0].get(x))
        possible = (x for x in DATE_ORDERS if stamp(text, Reading(x)))
        options = tuple(option("date_order", x) for x in possible)
        raise Refusal(Fault.DATE_ORDER(value=brief(text), options=options))
    return found


def _month(ordinal: int) -> int:
    day = date.fromordinal(ordinal)
    return 12 * day.year + day.month


def _shown_by(ordinals: Collection[int]) -> str:
    """Dates show months if all share a day of the month or end one, and weeks likewise."""
    days = list(map(date.fromordinal, ordinals))
    if len(days) == 1:
        return "day"
    if len({day.day for day in days}) == 1 or all((x + timedelta(1)).day == 1 for x in days):
        return "month"
    return "week" if len({day.weekday() for day in days}) == 1 else "day"


def _nearly_regular(ordinals: Sequence[int]) -> str | None:
    """The unit of rising dates that holidays, or a 4-4-5 calendar, have moved by a few days."""
    gaps = {b - a for a, b in pairwise(ordinals)}
    fitting = (unit for unit, usual in _NEARLY.items() if gaps <= {*usual})
    return (
        next(fitting, None) if len(gaps) > 1 and len(ordinals) > _DATES_TO_SHOW_A_STRIDE else None
    )


def _of_days(ordinals: Sequence[int], stated: Period | None) -> tuple[str, dict[int, int], bool]:
    """The unit of rising dates, each one's period in it, and whether the ends may be partial."""
    nearly, shown = _nearly_regular(ordinals), _shown_by(ordinals)
    is_gathered = (
        stated is not None and stated.count == 1 and stated.unit in ("day", "week", "month")
    )
    unit = stated.unit if stated and is_gathered else nearly or shown
    first, last = ordinals[0], ordinals[-1]
    if unit == nearly:
        return unit, {day: k for k, day in enumerate(ordinals)}, False
    if unit == "month":
        is_whole = _month(first - 1) != _month(first) and _month(last + 1) != _month(last)
        return unit, {day: _month(day) for day in ordinals}, shown != unit and not is_whole
    days = 7 if unit == "week" else 1
    is_partial = shown == "day" and (last + 1 - first) % days > 0
    return unit, {day: (day - first) // days for day in ordinals}, is_partial


def calendar(stamps: Mapping[str, Stamp], stated: Period | None) -> Calendar:
    """For stamps of one unit. A `stated` day, week or month gathers full dates into those."""
    unit, is_partial = next(iter(stamps.values())).unit, False
    numbers = {text: one.number for text, one in stamps.items()}
    if unit == "day" and all(one.is_dated for one in stamps.values()):
        unit, periods, is_partial = _of_days(sorted({*numbers.values()}), stated)
        numbers = {text: periods[day] for text, day in numbers.items()}
    start = min(numbers.values())
    stride = gcd(*(k - start for k in numbers.values()))
    is_shown = len({*numbers.values()}) >= _DATES_TO_SHOW_A_STRIDE and stated != Period(unit)
    stride = stride if is_shown and stride in _USUAL_STRIDES.get(unit, ()) else 1
    found = Calendar(Period(unit, stride), {x: (k - start) // stride for x, k in numbers.items()})
    if stated and stated.days and found.period.days and stated.days != found.period.days:
        raise Refusal(Fault.OTHER_PERIOD(shown=found.period, stated=stated))
    return found._replace(period=stated or found.period, has_part_periods=is_partial)


def may_be_days(found: Calendar, texts: Collection[str]) -> bool:
    """Whether what was taken for months of far-apart years is likelier to be days, as in Mar 25."""
    months = found.period.count * found.length
    is_short = found.period.unit == "month" and any(map(_SHORT_YEAR, texts))
    return is_short and months > _SPARSEST * len(found.places) + 12


def may_cross_a_year(stamps: Collection[Stamp]) -> bool:
    """Whether periods with no year would lie closer together if they ran over a year's end."""
    unit, _, is_dated = next(iter(stamps))
    numbers = sorted({one.number for one in stamps})
    if is_dated or unit not in IN_A_YEAR or numbers[-1] > IN_A_YEAR[unit] + 1:
        return False
    widest = max((b - a for a, b in pairwise(numbers)), default=0)
    return widest > max(numbers[0] + IN_A_YEAR[unit] - numbers[-1], 1)


def in_their_order(stamps: Sequence[Stamp]) -> list[Stamp]:
    """Columns with no year that turn back, as Nov, Dec, Jan do, are taken to follow each other."""
    numbers = [one.number for one in stamps]
    if stamps[0].is_dated or sorted({*numbers}) in (numbers, numbers[::-1]):
        return list(stamps)
    return [one._replace(number=k) for k, one in enumerate(stamps)]
