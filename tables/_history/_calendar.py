"""Which period each date of a history falls in, and how long a period is."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ..._messages import Refusal, brief
from .._dates import DATE_ORDERS, DateFormat, ParsedDate, best_parses, parse_date
from .._options import option
from .._read import Period
from ._messages import Fault

_PERIODS_IN_A_YEAR = {"month": 12, "week": 52, "quarter": 4}
# A period may be several units, as when there is an entry every 4 weeks.
_USUAL_STRIDES = {"week": (2, 4), "month": (3, 6, 12)}
_MIN_DATES_FOR_A_STRIDE = 3
# The days from one date to the next, if holidays or a 4-4-5 calendar have moved them a little.
_APPROXIMATE_GAPS = {"week": range(5, 10), "month": range(26, 37)}
_MIN_DATES_FOR_APPROXIMATE_GAPS = 4
_MONTH_AND_TWO_DIGITS = re.compile(r"[^\W\d]+\W*\d\d")  # "Mar 25", whose 25 is a year or a day
_MAX_MONTHS_PER_DATE = 4  # for such digits to be believed as years


class Calendar(NamedTuple):
    """A history's periods."""

    period: Period
    index_of: Mapping[str, int]  # each date's period, counting from 0, by the date's text
    has_partial_period: bool = False  # the dates may cover only part of the first or the last

    @property
    def length(self) -> int:
        """The number of periods, including those with no entry."""
        return max(self.index_of.values()) + 1

    @property
    def first(self) -> str:
        return min(self.index_of, key=self.index_of.__getitem__)

    @property
    def last(self) -> str:
        return max(self.index_of, key=self.index_of.__getitem__)


def parse_dates(texts: Collection[str], order: str | None, unit: str = "") -> dict[str, ParsedDate]:
    """The date of each text that has one. Refuses them if day and month could be either way."""
    dates, *alternatives = best_parses(texts, order, unit)
    if alternatives:
        ambiguous = next(text for text in texts if dates.get(text) != alternatives[0].get(text))
        orders = (each for each in DATE_ORDERS if parse_date(ambiguous, DateFormat(each)))
        options = tuple(option("date_order", each) for each in orders)
        raise Refusal(Fault.DATE_ORDER(value=brief(ambiguous), options=options))
    return dates


def _month_number(ordinal: int) -> int:
    day = date.fromordinal(ordinal)
    return 12 * day.year + day.month


def _exact_unit(ordinals: Collection[int]) -> str:
    """Dates stand for months if all share a day of the month or end one, and likewise for weeks."""
    days = list(map(date.fromordinal, ordinals))
    if len(days) == 1:
        return "day"
    if len({day.day for day in days}) == 1 or all((day + timedelta(1)).day == 1 for day in days):
        return "month"
    return "week" if len({day.weekday() for day in days}) == 1 else "day"


def _approximate_unit(ordinals: Sequence[int]) -> str | None:
    """The unit of increasing dates that are about, but not exactly, a week or a month apart."""
    gaps = {later - earlier for earlier, later in pairwise(ordinals)}
    if len(gaps) < 2 or len(ordinals) < _MIN_DATES_FOR_APPROXIMATE_GAPS:
        return None
    return next((unit for unit, usual in _APPROXIMATE_GAPS.items() if gaps <= set(usual)), None)


class _GroupedDays(NamedTuple):
    unit: str
    number_of: dict[int, int]  # of each day's period, by the day's ordinal
    has_partial_period: bool


def _group_days(ordinals: Sequence[int], stated: Period | None) -> _GroupedDays:
    """Put increasing dates into days, weeks or months: those stated, or else those they show."""
    approximate, exact = _approximate_unit(ordinals), _exact_unit(ordinals)
    if stated and stated.count == 1 and stated.unit in ("day", "week", "month"):
        unit = stated.unit
    else:
        unit = approximate or exact
    if unit == approximate:  # each date is a period of its own
        numbers = {day: k for k, day in enumerate(ordinals)}
        return _GroupedDays(unit, numbers, has_partial_period=False)
    first, last = ordinals[0], ordinals[-1]
    if unit == "month":
        numbers = {day: _month_number(day) for day in ordinals}
        starts_a_month = _month_number(first - 1) != _month_number(first)
        ends_a_month = _month_number(last + 1) != _month_number(last)
        is_partial = exact != "month" and not (starts_a_month and ends_a_month)
    else:
        length = 7 if unit == "week" else 1
        numbers = {day: (day - first) // length for day in ordinals}
        is_partial = exact == "day" and (last + 1 - first) % length > 0
    return _GroupedDays(unit, numbers, is_partial)


def _stride(offsets: set[int], unit: str, stated: Period | None) -> int:
    """How many units make a period, given each date's offset in units from the first."""
    if len(offsets) < _MIN_DATES_FOR_A_STRIDE or stated == Period(unit):
        return 1
    stride = gcd(*offsets)
    return stride if stride in _USUAL_STRIDES.get(unit, ()) else 1


def calendar_of(dates: Mapping[str, ParsedDate], stated: Period | None) -> Calendar:
    """The periods of dates that share a unit. Refuses a `stated` period that they contradict."""
    unit, is_partial = next(iter(dates.values())).unit, False
    numbers = {text: parsed.number for text, parsed in dates.items()}
    if unit == "day" and all(parsed.has_year for parsed in dates.values()):
        unit, number_of, is_partial = _group_days(sorted(set(numbers.values())), stated)
        numbers = {text: number_of[day] for text, day in numbers.items()}
    start = min(numbers.values())
    stride = _stride({number - start for number in numbers.values()}, unit, stated)
    shown = Period(unit, stride)
    if stated and stated.days and shown.days and stated.days != shown.days:
        raise Refusal(Fault.OTHER_PERIOD(shown=shown, stated=stated))
    index_of = {text: (number - start) // stride for text, number in numbers.items()}
    return Calendar(stated or shown, index_of, is_partial)


def may_be_days(calendar: Calendar, texts: Collection[str]) -> bool:
    """Whether what was taken for months of far-apart years is likelier to be days, as in Mar 25."""
    if calendar.period.unit != "month" or not any(map(_MONTH_AND_TWO_DIGITS.fullmatch, texts)):
        return False
    months = calendar.period.count * calendar.length
    return months > _MAX_MONTHS_PER_DATE * len(calendar.index_of) + _PERIODS_IN_A_YEAR["month"]


def may_cross_a_year(dates: Collection[ParsedDate]) -> bool:
    """Whether periods with no year would lie closer together if they ran over a year's end."""
    unit, _, has_year = next(iter(dates))
    if has_year or unit not in _PERIODS_IN_A_YEAR:
        return False
    numbers, in_a_year = sorted({parsed.number for parsed in dates}), _PERIODS_IN_A_YEAR[unit]
    if numbers[-1] > in_a_year + 1:  # past even a week 53, so they do not restart each year
        return False
    widest_gap = max((later - earlier for earlier, later in pairwise(numbers)), default=0)
    gap_over_new_year = numbers[0] + in_a_year - numbers[-1]
    return widest_gap > max(gap_over_new_year, 1)


def renumber_if_wrapped(dates: Sequence[ParsedDate]) -> list[ParsedDate]:
    """Columns with no year that wrap round, as Nov, Dec, Jan do, are taken to follow each other."""
    numbers = [parsed.number for parsed in dates]
    is_monotonic = sorted(set(numbers)) in (numbers, numbers[::-1])
    if dates[0].has_year or is_monotonic:
        return list(dates)
    return [parsed._replace(number=k) for k, parsed in enumerate(dates)]
