"""From a cell to the number that its author meant."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, time, timedelta

from .._messages import Kind, Refusal
from ._cells import Cell, Formula, Percent
from ._options import option

_OTHER_MARK = {".": ",", ",": "."}
# For `str.translate`. Unicode's own NFKC form will not do, since it turns 10² into 102.
_TO_ASCII = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms, such as ９
    | dict.fromkeys(map(ord, "−–‐‑‒﹣"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))  # special spaces
    | dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff"))  # invisible characters are deleted
    | {ord("’"): ord("'")}
)
# For each decimal mark, a test for numbers such as -12.5e3. Most cells need nothing more.
_IS_SIMPLE_NUMBER = {
    mark: re.compile(rf"-?[0-9]+(?:[{mark}][0-9]+)?(?:[eE][-+]?[0-9]+)?").fullmatch
    for mark in _OTHER_MARK
}


def _unsigned_number_pattern(mark: str) -> re.Pattern[str]:
    """With a decimal point, it matches 1234.5, .5, 1,234.5, 1 234.5, 1'234.5 and 1.2e3."""
    starts_with_digit = rf"(?=[{mark}]?[0-9])"
    # Thousands come in threes, after a first digit that is not 0, with one separator throughout.
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?P<separator>[{_OTHER_MARK[mark]} '])[0-9]{{3}}"
        r"(?:(?P=separator)[0-9]{3})*"
    )
    whole = rf"(?P<whole>[0-9]*|{grouped})"
    fraction = rf"(?:[{mark}](?P<fraction>[0-9]*))?"
    exponent = r"(?:(?:[eE]|[dD](?=[-+]))(?P<exponent>[-+]?[0-9]{1,5}))?"  # Fortran writes 1D+3
    exponent_unless_grouped = rf"(?(separator)|{exponent})"
    return re.compile(starts_with_digit + whole + fraction + exponent_unless_grouped)


_UNSIGNED_NUMBER = {mark: _unsigned_number_pattern(mark) for mark in _OTHER_MARK}
# As programs print them: -inf, Infinity, 1.#INF00; and nan, -nan(ind), 1.#QNAN, N/A.
_INFINITY = re.compile(r"[-+]?(?:inf|infinity|∞|1\.#inf0*)", re.IGNORECASE)
_NAN = re.compile(r"[-+]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)|n/?a", re.IGNORECASE)
# #DIV/0!, #NAME?, the Spanish #¡VALOR!, and LibreOffice's Err:502.
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d][\w/. ]*[!?]?|#[¡¿]\S+|Err:[0-9]+")


class NotANumber(Refusal):
    """A cell that is not a number."""


class _Because(Kind):
    """Why a cell is not a number. Each reason is worded to follow the cell's value."""

    FORMULA = "is a formula with no saved result: open the workbook in a spreadsheet and save it"
    DATE = "is a date or time: format the cell as a number and type it again"
    TEXT = "is not a number"
    NOT_FINITE = "is not a finite number"
    SHEET_ERROR = "is a spreadsheet error, not a number"
    OTHER_MARK = "is not a number with {option}"
    AMBIGUOUS = "could be {small:g} or {large:g}: give the decimal mark with {options: or }"


@dataclass(frozen=True)
class Notation:
    """What is known of how a table writes its numbers.

    1.234 and 1,234 are each a number under both decimal marks. Such a cell is read only if the
    mark in it is one of the `known_marks`, those whose role in this table is certain.
    """

    decimal: str = "."
    known_marks: str = ".,"
    is_chosen_by_user: bool = False


UNKNOWN_NOTATION = Notation(".", known_marks="")


def infer_notation(texts: Collection[str], delimiter: str | None, decimal: str | None) -> Notation:
    """The user's `decimal` mark if there is one, or else the one that the table's texts prove."""
    if decimal:
        return Notation(decimal, is_chosen_by_user=True)
    proved = [mark for mark in _OTHER_MARK if _any_proves(texts, mark)]
    if delimiter == "," and proved != ["."]:
        # Between commas 1.234 is ordinary, so a stray "0,5" may cast doubt but not make it 1234.
        mark = "," if proved == [","] else "."
        return Notation(mark, known_marks=mark)
    if len(proved) == 1:
        return Notation(proved[0])
    if delimiter == ";" and not proved:  # semicolons usually go with decimal commas
        return Notation(",", known_marks="")
    return UNKNOWN_NOTATION


def _any_proves(texts: Collection[str], mark: str) -> bool:
    """Whether some text is a number only if `mark` is decimal, as 0,5 is with a decimal comma."""
    other = _OTHER_MARK[mark]
    candidates = (_to_ascii(text) for text in texts if mark in text or text.count(other) > 1)
    return any(
        _value_with_mark(text, mark) is not None and _value_with_mark(text, other) is None
        for text in candidates
    )


def _to_ascii(text: str) -> str:
    return text.translate(_TO_ASCII).strip()


def _value_with_mark(text: str, mark: str) -> float | None:
    """The value of `text` if `mark` is the decimal mark; None if it is then no number."""
    sign = ""
    if text[:1] == "(" and text[-1:] == ")":  # accountants write −5 as (5)
        sign, text = "-", text[1:-1]
    elif text[:1] in ("-", "+"):
        sign, text = text[0], text[1:]
    elif text[-1:] == "-":
        sign, text = "-", text[:-1]
    parts = _UNSIGNED_NUMBER[mark].fullmatch(text.removesuffix("%").strip())
    if not parts:
        return None
    whole = parts["whole"].replace(parts["separator"] or " ", "")
    digits, exponent = f"{sign}0{whole}.{parts['fraction'] or 0}", int(parts["exponent"] or 0)
    if text.endswith("%"):
        # Moving the exponent rounds once; 99.9 / 100 would round twice and miss 0.999.
        return Percent(f"{digits}e{exponent - 2}")
    return float(f"{digits}e{exponent}")


def is_number(text: str) -> bool:
    """Whether `text` is just a number, under either decimal mark."""
    text = _to_ascii(text)
    return any(_value_with_mark(text, mark) is not None for mark in _OTHER_MARK)


def parse_number(cell: Cell, notation: Notation, non_finite: bool = False) -> float | None:
    """A cell's number, or None if it is blank. Raises NotANumber for anything else.

    NaN and the infinities count as numbers only if `non_finite` is true.
    """
    if isinstance(cell, Formula):
        raise NotANumber(_Because.FORMULA())
    if isinstance(cell, str):
        if notation.decimal in notation.known_marks and _IS_SIMPLE_NUMBER[notation.decimal](cell):
            value: float | None = float(cell.replace(",", "."))
        else:
            value = _parse_text(_to_ascii(cell), notation, non_finite) if cell else None
    elif isinstance(cell, date | time | timedelta):
        raise NotANumber(_Because.DATE())
    elif isinstance(cell, bool):
        raise NotANumber(_Because.TEXT())
    else:
        # By way of text, an integer too large for a double becomes infinite instead of raising.
        value = float(str(cell)) if isinstance(cell, int) else cell
    if value is None or non_finite or math.isfinite(value):
        return value
    raise NotANumber(_Because.NOT_FINITE())


def _parse_text(text: str, notation: Notation, non_finite: bool) -> float | None:
    """Read a text under both decimal marks, and refuse it if the choice matters and is open."""
    if not text:
        return None
    value = _value_with_mark(text, notation.decimal)
    alternative = _value_with_mark(text, _OTHER_MARK[notation.decimal])
    if value is None:
        if alternative is None:
            return _parse_non_finite(text, allow_nan=non_finite)
        if notation.is_chosen_by_user:
            raise NotANumber(_Because.OTHER_MARK(option=option("decimal", notation.decimal)))
        return alternative
    mark = "." if "." in text else ","
    if alternative is not None and alternative != value and mark not in notation.known_marks:
        small, large = sorted((value, alternative), key=abs)
        options = tuple(option("decimal", each) for each in _OTHER_MARK)
        raise NotANumber(_Because.AMBIGUOUS(small=small, large=large, options=options))
    return value


def _parse_non_finite(text: str, allow_nan: bool) -> float:
    """An infinity; or, where NaN is allowed, NaN for itself and for a spreadsheet's error."""
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    is_error = _SPREADSHEET_ERROR.fullmatch(text)
    if allow_nan and (is_error or _NAN.fullmatch(text)):
        return math.nan
    raise NotANumber(_Because.SHEET_ERROR() if is_error else _Because.TEXT())
