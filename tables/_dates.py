"""From a cell or a header to the day, week or month that it names."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

DATE_ORDERS = ("dmy", "mdy", "ymd")
# In English, German, French and Spanish.
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero",
    "feb february februar févr février febrero",
    "mar march mär mrz märz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre",
)
_MONTH_NUMBER = {name: k for k, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_UNIT_OF_WORD = {
    word: unit
    for unit, words in {
        "day": "day d",
        "week": "week wk w cw kw",
        "month": "month mth m",
        "quarter": "quarter qtr q",
        "year": "year fy y",
        "period": "period p t",
    }.items()
    for word in words.split()
}
_PERIODS_IN_A_YEAR = {"month": 12, "period": 12, "quarter": 4}

_TIME_OF_DAY = r"[ t]\d\d?:\d\d.*$"  # the end of "2025-03-31t14:05:00"
_WEEKDAY = (
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=.*\d{4})"  # "mon, " in "mon, 3 mar 2025"
)
_TIME_OR_WEEKDAY = re.compile(f"{_TIME_OF_DAY}|{_WEEKDAY}")
_DIGITS_OR_LETTERS = re.compile(r"\d+|[^\W\d_]+")
_ORDINAL_SUFFIX = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")  # "rd" in "3rd"

# A spreadsheet stores a date as the number of days since its epoch.
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
_PLAUSIBLE_SPREADSHEET_DAYS = range(20_000, 80_000)  # from 1954 to 2119
_PLAUSIBLE_YEARS = range(1900, 2200)
_LAST_SHORT_YEAR_OF_2000S = 68  # 69 is 1969, as in POSIX
_MAX_DATE_LENGTH = 60  # longer text is not worth parsing


class ParsedDate(NamedTuple):
    """One day, week, month, quarter, year or accounting period.

    `number` grows by 1 from each such `unit` to the next. With a year, it runs on from year to
    year, and a day's is its `date.toordinal`. Without one, it is as written: 14 for "week 14".
    """

    unit: str
    number: int
    has_year: bool = True


class DateFormat(NamedTuple):
    """What a text may leave open: the order in 01/02/03, and the unit of the 5 in 2024-05."""

    order: str = "dmy"
    unit: str = ""  # empty if no header gives one


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) <= _LAST_SHORT_YEAR_OF_2000S else 1900)
    if int(digits) not in _PLAUSIBLE_YEARS:
        raise ValueError
    return int(digits)


def _day(year: str, month: str | int, day: str) -> ParsedDate:
    return ParsedDate("day", date(_year(year), int(month), int(day)).toordinal())


def _week(year: int, week: int) -> ParsedDate:
    if week == 53:  # some calendars have a week 53 in years when ISO's has none
        return ParsedDate("week", _week(year, 52).number + 1)
    return ParsedDate("week", date.fromisocalendar(year, week, 1).toordinal() // 7)


def _part_of_year(year_digits: str, unit: str, number: str | int) -> ParsedDate:
    """A week, month, accounting period or quarter, numbered from 1 within its year."""
    year, number = _year(year_digits), int(number)
    if unit == "week":
        return _week(year, number)
    in_a_year = _PERIODS_IN_A_YEAR.get(unit, 0)
    if not 1 <= number <= in_a_year:
        raise ValueError
    return ParsedDate(unit, in_a_year * year + number - 1)


def _from_digits(digits: str, unit: str) -> ParsedDate:
    """One run of digits, whose length shows what it is."""
    if len(digits) == 8:  # 20250331
        return _day(digits[:4], digits[4:6], digits[6:])
    if len(digits) == 6:  # 202503
        return _part_of_year(digits[:4], unit or "month", digits[4:])
    if len(digits) == 5 and int(digits) in _PLAUSIBLE_SPREADSHEET_DAYS:
        return ParsedDate("day", _SPREADSHEET_EPOCH + int(digits))
    if len(digits) == 4 and unit in ("", "year"):
        return ParsedDate("year", _year(digits))
    if not unit or len(digits) > 4:
        raise ValueError
    return ParsedDate(unit, int(digits), has_year=False)


def _from_three_numbers(text: str, numbers: Sequence[str], order: str) -> ParsedDate:
    """A date such as 01/02/03. Dots imply the day first, and the year first needs dashes."""
    if order == "ymd" and (len(numbers[-1]) == 4 or "-" not in text):
        raise ValueError
    if "." in text and order != "dmy":
        raise ValueError
    part = dict(zip(order, numbers, strict=True))
    return _day(part["y"], part["m"], part["d"])


def _token_kind(token: str) -> str:
    """Y for a year of four digits, N for another number, M for a month, and U for a unit."""
    if token.isdecimal():
        return "Y" if len(token) == 4 else "N"
    if token in _MONTH_NUMBER:
        return "M"
    return "U" if token in _UNIT_OF_WORD else "?"


def _parse(text: str, date_format: DateFormat) -> ParsedDate:
    """Like the functions that it calls, it raises ValueError if the text is no date."""
    tokens = _DIGITS_OR_LETTERS.findall(text)
    first, second, third = (*tokens, "", "", "")[:3]
    match "".join(map(_token_kind, tokens)):
        case "YNN":  # 2025-03-31
            return _day(first, second, third)
        case "NNY" | "NNN":  # 31/03/2025
            return _from_three_numbers(text, tokens, date_format.order)
        case "NMY" | "NMN":  # 31 mar 2025
            return _day(third, _MONTH_NUMBER[second], first)
        case "MNY":  # mar 31, 2025
            return _day(third, _MONTH_NUMBER[first], second)
        case "YMN":  # 2025 mar 31
            return _day(first, _MONTH_NUMBER[second], third)
        case "MY" | "MN" if len(second) > 1:  # mar 2025, mar-25
            return _part_of_year(second, "month", _MONTH_NUMBER[first])
        case "YM":  # 2025 mar
            return _part_of_year(first, "month", _MONTH_NUMBER[second])
        case "YN":  # 2025-03
            return _part_of_year(first, date_format.unit or "month", second)
        case "NY":  # 03/2025
            return _part_of_year(second, date_format.unit or "month", first)
        case "YUN":  # 2025-w14
            return _part_of_year(first, _UNIT_OF_WORD[second], third)
        case "UNY" | "UNN":  # q1 2025
            return _part_of_year(third, _UNIT_OF_WORD[first], second)
        case "M":  # mar
            return ParsedDate("month", _MONTH_NUMBER[first], has_year=False)
        case "UN" | "UY":  # week 14, fy2025
            return _from_digits(second, _UNIT_OF_WORD[first])
        case "N" | "Y" if text == first:  # digits alone, with no sign or other mark
            return _from_digits(first, date_format.unit)
    raise ValueError


def without_time_of_day(text: str) -> str:
    """In lower case, with no time of day and no weekday, so that one day has one spelling."""
    return _TIME_OR_WEEKDAY.sub("", text.strip().casefold())


@lru_cache(2**16)
def parse_date(text: str, date_format: DateFormat) -> ParsedDate | None:
    """The date that a text names in this format, if it names one."""
    if len(text) <= _MAX_DATE_LENGTH:
        with suppress(ValueError, OverflowError):  # `date` overflows on a huge month or day
            return _parse(_ORDINAL_SUFFIX.sub("", without_time_of_day(text)), date_format)
    return None


def is_date(text: str) -> bool:
    """Whether a text names a day, a week, a month or the like, in any order of its numbers."""
    return any(parse_date(text, DateFormat(order)) for order in DATE_ORDERS)


def _possible_formats(order: str | None, unit: str) -> Iterator[DateFormat]:
    """The formats that fit what is known, the likeliest first. 2024-05 is a month or a week."""
    for possible_unit in [unit] if unit else ["", "week"]:
        for possible_order in [order] if order else DATE_ORDERS:
            yield DateFormat(possible_order, possible_unit)


def best_parses(
    texts: Collection[str], order: str | None, unit: str
) -> list[dict[str, ParsedDate]]:
    """The date of each text that has one, in the format that explains the most texts.

    The list has several entries if several orders of day, month and year do equally well, and
    give different dates. A bare number such as 14 is a date only if its `unit` is given.
    """
    best: list[dict[str, ParsedDate]] = [{}]
    best_unit = unit
    for date_format in _possible_formats(order, unit):
        dates = {
            text: parsed
            for text in texts
            if (parsed := parse_date(text, date_format))
            and (unit or parsed.has_year or not text.isdecimal())
        }
        if len(dates) > len(best[0]):
            best, best_unit = [dates], date_format.unit
        elif len(dates) == len(best[0]) and date_format.unit == best_unit and dates not in best:
            best.append(dates)
    return best
