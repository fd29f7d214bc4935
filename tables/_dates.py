"""From a cell or a header to the day, week or month that it names."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

DATE_ORDERS = ("dmy", "mdy", "ymd")
# English, German, French and Spanish.
_MONTHS = (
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
_MONTH = {name: k for k, names in enumerate(_MONTHS, 1) for name in names.split()}
_UNIT = {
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
_CLOCK = re.compile(r"[ t]\d\d?:\d\d.*$|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=.*\d{4})")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_SPREADSHEET_DAYS, _SPREADSHEET_EPOCH = range(20_000, 80_000), date(1899, 12, 30).toordinal()
_YEARS, _LAST_SHORT_YEAR = range(1900, 2200), 68  # 69 is 1969, as in POSIX
_LONGEST = 60


class Stamp(NamedTuple):
    """A period, counted in its unit. One that `is_dated` has a year; a day is then an ordinal."""

    unit: str
    number: int
    is_dated: bool = True


class Reading(NamedTuple):
    """How to take what a text leaves open: the order in 01/02/03, and the unit of a bare number."""

    order: str = "dmy"
    unit: str = ""


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) <= _LAST_SHORT_YEAR else 1900)
    if int(digits) not in _YEARS:
        raise ValueError
    return int(digits)


def _day(y: str, m: str | int, d: str) -> Stamp:
    return Stamp("day", date(_year(y), int(m), int(d)).toordinal())


def _in_year(digits: str, unit: str, number: str | int) -> Stamp:
    year, number = _year(digits), int(number)
    if unit == "week":  # some calendars have a week 53 where ISO's has none
        monday = date.fromisocalendar(year, 52 if number == 53 else number, 1).toordinal()
        return Stamp(unit, monday // 7 + (number == 53))
    count = {"month": 12, "period": 12, "quarter": 4}.get(unit, 0)
    if not 1 <= number <= count:
        raise ValueError
    return Stamp(unit, count * year + number - 1)


def _of_digits(digits: str, unit: str) -> Stamp:
    if len(digits) == 8:
        return _day(digits[:4], digits[4:6], digits[6:])
    if len(digits) == 6:
        return _in_year(digits[:4], unit or "month", digits[4:])
    if len(digits) == 5 and int(digits) in _SPREADSHEET_DAYS:
        return Stamp("day", _SPREADSHEET_EPOCH + int(digits))
    if len(digits) == 4 and unit in ("", "year"):
        return Stamp("year", _year(digits))
    if not unit or len(digits) > 4:
        raise ValueError
    return Stamp(unit, int(digits), is_dated=False)


def _parsed(text: str, reading: Reading) -> Stamp:
    """It raises ValueError if the text names no period."""
    tokens = _TOKEN.findall(text)
    # Each token is a Year of four digits, another Number, a Month's name or a Unit's.
    shape = "".join(
        "NY"[len(x) == 4] if x.isdecimal() else "M" if x in _MONTH else "U" if x in _UNIT else "?"
        for x in tokens
    )
    a, b, c = (*tokens, "", "", "")[:3]
    match shape:
        case "YNN":
            return _day(a, b, c)
        case "NNY" | "NNN":
            is_possible = reading.order != "ymd" or (shape == "NNN" and "-" in text)
            if not is_possible or ("." in text and reading.order != "dmy"):
                raise ValueError
            return _day(**dict(zip(reading.order, tokens, strict=True)))
        case "NMY" | "NMN":
            return _day(c, _MONTH[b], a)
        case "MNY":
            return _day(c, _MONTH[a], b)
        case "YMN":
            return _day(a, _MONTH[b], c)
        case "MY" | "MN" if len(b) > 1:
            return _in_year(b, "month", _MONTH[a])
        case "YM":
            return _in_year(a, "month", _MONTH[b])
        case "YN" | "NY":
            year, number = (a, b) if shape == "YN" else (b, a)
            return _in_year(year, reading.unit or "month", number)
        case "YUN":
            return _in_year(a, _UNIT[b], c)
        case "UNY" | "UNN":
            return _in_year(c, _UNIT[a], b)
        case "M":
            return Stamp("month", _MONTH[a], is_dated=False)
        case "UN" | "UY":
            return _of_digits(b, _UNIT[a])
        case "N" | "Y" if text == a:
            return _of_digits(a, reading.unit)
    raise ValueError


def without_clock(text: str) -> str:
    """In lower case, with no time of day and no weekday, so that one day has one spelling."""
    return _CLOCK.sub("", text.strip().casefold())


@lru_cache(2**16)
def stamp(text: str, reading: Reading) -> Stamp | None:
    if len(text) <= _LONGEST:
        with suppress(ValueError):
            return _parsed(_ORDINAL.sub("", without_clock(text)), reading)
    return None


def readings(order: str | None = None, unit: str = "") -> Iterator[Reading]:
    """All that remain open, the likeliest first. 2024-05 may be a month or a week."""
    for each in [unit] if unit else ["", "week"]:
        yield from (Reading(x, each) for x in ([order] if order else DATE_ORDERS))


def best_readings(texts: Collection[str], order: str | None, unit: str) -> list[dict[str, Stamp]]:
    """The stamps under each reading that explains the most texts. Several differ in their order."""
    best: list[dict[str, Stamp]] = [{}]
    chosen = unit
    for reading in readings(order, unit):
        found = {
            text: one
            for text in texts
            if (one := stamp(text, reading)) and (unit or one.is_dated or not text.isdecimal())
        }
        if len(found) > len(best[0]):
            best, chosen = [found], reading.unit
        elif len(found) == len(best[0]) and reading.unit == chosen and found not in best:
            best.append(found)
    return best


def names_a_period(text: str) -> bool:
    return any(stamp(text, Reading(order)) for order in DATE_ORDERS)
