"""Notes and warnings on what a table's titles say, and that had no effect on the answer."""

import re
from collections.abc import Iterator

from ...._messages import Message, brief
from ..._options import EARLIER_POLICY, EVALUATING, column_option, unit_option
from ..._read import (
    LABELS,
    MAX_TITLE_LENGTH,
    TIMES,
    Table,
    meaning_of,
    normalise_title,
    period_named,
)
from .._messages import Caution, Note
from .._purposes import Purpose, earlier_results
from ._conflicts import IN_ITEM_UNITS
from ._unused import (
    cycle_service_columns,
    is_lead_time_demand,
    min_max_columns,
    reorder_point_columns,
    unused_titles,
)

_MAX_DISTINCT_UNITS = 9  # a column with more different cells is not one of units
_MAX_COLUMNS_LISTED = 30

# Titles that may bear on the answer.
_ON_DEMAND = "demand|sales|usage|forecast|mean|lost"
_ON_TIME = "lead|leadtime|lt|transit|processing|shelf life|time unit|period|frequency"
_ON_ORDERS = "order|reorder|rop|lot|batch|moq|eoq|multiple|pack|shipments?|sizes?|uom|min|max"
_ON_SERVICE = "service|fill|target|csl|safety"
_ON_THE_SYSTEM = "warehouse|dc|depot|supplied|model"
_RELEVANT = re.compile(
    rf"\b(?:{_ON_DEMAND}|{_ON_TIME}|{_ON_ORDERS}|{_ON_SERVICE}|{_ON_THE_SYSTEM})\b"
    "|^units?(?: of .*)?$|^budget$"
)
_MONEY_WORD = re.compile(r"\b(?:cost|price|value|currency)\b")

# Titles of the variation in a demand or a lead time.
_SPREAD = (
    "sd|std|stdev|stddev|dev|deviation|sigma|variance|var|cv|cov|variability|variation|volatility"
)
_FORECAST_ERROR = "mad|mae|mape|rmse|forecast error"
_WORST_LEAD_TIME = r"(?:max|maximum|worst) .*(?:lead|lt)|lead ?time max\w*"
_VARIATION = re.compile(rf"\b(?:{_SPREAD}|{_FORECAST_ERROR}|{_WORST_LEAD_TIME})\b|σ")

# Titles of the time between chances to order.
_REVIEW_OF_STOCK = "review(?! (?:date|by|status|comment))"
_ORDERING = "order|ordering|reorder|replenishment|planning|delivery"
_ORDER_CYCLE = f"(?:{_ORDERING}) (?:cycle|interval|frequency|period)"
_REVIEW_PERIOD = re.compile(
    rf"\b(?:{_REVIEW_OF_STOCK}|{_ORDER_CYCLE}|between (?:orders|deliveries))\b"
)


def _notes_on_read_titles(table: Table) -> Iterator[Message]:
    """The words that were ignored in the titles of columns that were read."""
    for name in table.columns:
        qualifiers, column = table.qualifiers[name], table.describe(name)
        ignored = [qualifiers.unknown_words]
        if name not in IN_ITEM_UNITS:
            ignored.append(qualifiers.measure)
            if qualifiers.period and name not in TIMES:
                ignored.append(str(qualifiers.period))
        if name not in LABELS and any(ignored):
            yield Note.NOT_UNDERSTOOD(column=column, words=brief(" ".join(filter(None, ignored))))
        text = normalise_title(table.title(name))
        if name == "target" and ("service" in text or "csl" in text) and "fill" not in text:
            yield Note.AS_FILL_RATE(column=column)


def _holds_other_units_of_time(table: Table, index: int) -> bool:
    """Whether a column's cells are units of time, other than just the demand's known one."""
    cells = {row[index] for row in table.rows}
    if len(cells) > _MAX_DISTINCT_UNITS or not all(isinstance(cell, str | None) for cell in cells):
        return False
    texts = [cell for cell in cells if isinstance(cell, str)]
    periods = {period_named(text[:MAX_TITLE_LENGTH]) for text in texts if len(text.strip()) > 1}
    known = table.qualifiers["lam"].period if "lam" in table.columns else None
    return bool(periods) and None not in periods and periods != {known}


def _is_passed_over(table: Table, index: int) -> bool:
    """Whether another column was read in place of this one, as a note already says."""
    meaning = meaning_of(table.header[index])
    return index in table.explained and meaning is not None and meaning.name in table.columns


def _warning_of(table: Table, index: int, text: str) -> Message | None:
    """A warning, if an unread column looks as if it would change the answer."""
    column = table.describe(index)
    if not _MONEY_WORD.search(text) and not _is_passed_over(table, index):
        if _VARIATION.search(text):
            return Caution.UNREAD_DEVIATION(column=column)
        if _REVIEW_PERIOD.search(text):
            return Caution.UNREAD_REVIEW(column=column)
        if is_lead_time_demand(text):
            return Caution.UNREAD_LEAD_TIME_DEMAND(column=column)
    if _holds_other_units_of_time(table, index):
        return Caution.UNREAD_UNITS(column=column, option=unit_option("NAME"))
    return None


def _warnings_by_column(table: Table) -> dict[int, Message]:
    warnings = {
        index: warning
        for index, text in unused_titles(table).items()
        if (warning := _warning_of(table, index, text))
    }
    min_max = min_max_columns(table)
    warning = Caution.UNREAD_MIN_MAX(columns=tuple(map(table.describe, min_max)))
    return warnings | dict.fromkeys(min_max, warning)


def notes_on_titles(table: Table, purpose: Purpose) -> Iterator[Message]:
    """The words of titles that were ignored, and the unread columns that look relevant."""
    yield from _notes_on_read_titles(table)
    warnings = _warnings_by_column(table)
    yield from warnings.values()
    cycle_service, reorder_points = cycle_service_columns(table), reorder_point_columns(table)
    for index in cycle_service:
        yield Note.CYCLE_SERVICE(column=table.describe(index))
    if reorder_points and "r_R" not in purpose.numbers:
        yield Note.POINTS_UNUSED(option=EVALUATING)
    unread_results = earlier_results(table.header) - set(map(table.title, table.columns))
    if "r_R" in purpose.needed and "best_r_R" in unread_results:
        yield Note.RESULTS_UNUSED(option=EARLIER_POLICY)

    mentioned = {*warnings, *cycle_service, *reorder_points, *table.explained}
    relevant = [
        table.describe(index)
        for index, text in unused_titles(table).items()
        if index not in mentioned
        if _RELEVANT.search(text) or ("cost" in purpose.numbers and _MONEY_WORD.search(text))
    ]
    if relevant:
        yield Note.RELEVANT(columns=tuple(relevant[:_MAX_COLUMNS_LISTED]), option=column_option())
