"""From a cell to the number that its author meant."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, time, timedelta

from .._messages import Kind, Refusal
from ._cells import Cell, Formula, Percent
from ._options import option

_OTHER = {".": ",", ",": "."}
# Not NFKC, which would turn 10² into 102.
_PLAIN_FORMS = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–‐‑‒﹣"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff"))
    | {ord("’"): ord("'")}
)
_SIMPLE = {
    mark: re.compile(rf"-?[0-9]+(?:[{mark}][0-9]+)?(?:[eE][-+]?[0-9]+)?").fullmatch
    for mark in _OTHER
}
# Thousands come in threes after a leading digit that is not 0, and never with an exponent.
_UNSIGNED = {
    mark: re.compile(
        rf"(?=[{mark}]?[0-9])(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}"
        rf"(?:(?P=gap)[0-9]{{3}})*)(?:[{mark}](?P<fraction>[0-9]*))?"
        r"(?(gap)|(?:(?:[eE]|[dD](?=[-+]))(?P<exponent>[-+]?[0-9]{1,5}))?)"
    ).fullmatch
    for mark, other in _OTHER.items()
}
_INFINITE = re.compile(r"[-+]?(?:inf|infinity|∞|1\.#inf0*)", re.IGNORECASE).fullmatch
_NAN = re.compile(r"[-+]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)|n/?a", re.IGNORECASE)
_SHEET_ERROR = re.compile(r"#[^\W\d][\w/. ]*[!?]?|#[¡¿]\S+|Err:[0-9]+").fullmatch


class Unreadable(Refusal):
    """A cell that is not a number."""


class _Because(Kind):
    """Each is worded to follow the cell's value."""

    FORMULA = "is a formula with no saved result: open the workbook in a spreadsheet and save it"
    DATE = "is a date or time: format the cell as a number and type it again"
    TEXT = "is not a number"
    NOT_FINITE = "is not a finite number"
    SHEET_ERROR = "is a spreadsheet error, not a number"
    OTHER_MARK = "is not a number with {option}"
    AMBIGUOUS = "could be {small:g} or {large:g}: give the decimal mark with {options: or }"


@dataclass(frozen=True)
class Marks:
    """What is known of a table's decimal mark.

    `settled` holds each mark that may be taken at its word in 1.234 or 1,234: "." if the
    point is known to be decimal or known to be a thousands separator, and likewise ",".
    """

    decimal: str = "."
    settled: str = ".,"
    forced: bool = False


def settle(texts: Collection[str], delimiter: str | None, decimal: str | None) -> Marks:
    """The decimal mark: the user's choice, else the one that the table's numbers prove."""
    if decimal:
        return Marks(decimal, forced=True)
    proved = [
        mark
        for mark, other in _OTHER.items()
        if any(_proves(text, mark) for text in texts if mark in text or text.count(other) > 1)
    ]
    if delimiter == "," and proved != ["."]:
        # Between commas 1.234 is ordinary, so a stray "0,5" may cast doubt but not make it 1234.
        mark = "," if proved == [","] else "."
        return Marks(mark, settled=mark)
    if len(proved) == 1:
        return Marks(proved[0])
    return Marks("," if delimiter == ";" and not proved else ".", settled="")


def _proves(text: str, mark: str) -> bool:
    plain = _plain(text)
    return _spelt(plain, mark) is not None and _spelt(plain, _OTHER[mark]) is None


def _plain(text: str) -> str:
    return text.translate(_PLAIN_FORMS).strip()


def _spelt(text: str, mark: str) -> float | None:
    """The value of `text` if `mark` is the decimal mark; None if it is then no number."""
    sign = ""
    if text[:1] == "(" and text[-1:] == ")":
        sign, text = "-", text[1:-1]
    elif text[:1] in ("-", "+"):
        sign, text = text[0], text[1:]
    elif text[-1:] == "-":
        sign, text = "-", text[:-1]
    percent = text.endswith("%")
    parts = _UNSIGNED[mark](text.removesuffix("%").strip())
    if not parts:
        return None
    whole = parts["whole"].replace(parts["gap"] or " ", "")
    # Moving the exponent rounds once; 99.9 / 100 would round twice and miss 0.999.
    exponent = int(parts["exponent"] or 0) - 2 * percent
    value = float(f"{sign}0{whole}.{parts['fraction'] or 0}e{exponent}")
    return Percent(value) if percent else value


def is_number(text: str) -> bool:
    """Whether `text` is just a number, under either decimal mark."""
    plain = _plain(text)
    return any(_spelt(plain, mark) is not None for mark in _OTHER)


def parse(cell: Cell, marks: Marks, non_finite: bool = False) -> float | None:
    """A cell's number, or None if it is blank. NaN and infinity only if `non_finite`."""
    if isinstance(cell, Formula):
        raise Unreadable(_Because.FORMULA())
    if isinstance(cell, str):
        if marks.decimal in marks.settled and _SIMPLE[marks.decimal](cell):
            value: float | None = float(cell.replace(",", "."))
        else:
            value = _from_text(_plain(cell), marks, non_finite) if cell else None
    elif isinstance(cell, date | time | timedelta):
        raise Unreadable(_Because.DATE())
    elif isinstance(cell, bool):
        raise Unreadable(_Because.TEXT())
    else:
        # By way of text, an integer past the doubles becomes infinite instead of raising.
        value = float(str(cell)) if isinstance(cell, int) else cell
    if value is None or non_finite or math.isfinite(value):
        return value
    raise Unreadable(_Because.NOT_FINITE())


def _from_text(text: str, marks: Marks, non_finite: bool) -> float | None:
    if not text:
        return None
    usual, other = _spelt(text, marks.decimal), _spelt(text, _OTHER[marks.decimal])
    if usual is None and other is not None:
        if marks.forced:
            raise Unreadable(_Because.OTHER_MARK(option=option("decimal", marks.decimal)))
        return other
    if usual is None:
        return _special(text, non_finite)
    mark = "." if "." in text else ","
    if other is not None and other != usual and mark not in marks.settled:
        small, large = sorted((usual, other), key=abs)
        options = tuple(option("decimal", each) for each in _OTHER)
        raise Unreadable(_Because.AMBIGUOUS(small=small, large=large, options=options))
    return usual


def _special(text: str, non_finite: bool) -> float:
    if _INFINITE(text):
        return -math.inf if text[0] == "-" else math.inf
    error = _SHEET_ERROR(text)
    if non_finite and (error or _NAN.fullmatch(text)):
        return math.nan
    raise Unreadable(_Because.SHEET_ERROR() if error else _Because.TEXT())
