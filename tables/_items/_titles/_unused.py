"""The columns that were not read, and what their titles suggest that they hold."""

import re

from ..._read import (
    ANY_AMOUNT_WORD,
    CYCLE_SERVICE,
    OVER_LEAD_TIME,
    Table,
    meaning_of,
    normalise_title,
    words,
)
from .._purposes import REORDER_POINTS, earlier_results

DEMAND_WORD = re.compile(rf"\b(?:{ANY_AMOUNT_WORD}|forecast|ltd|ddlt|dlt)\b")
_SERVICE_WORD = re.compile(r"service|csl|target|stock ?-?out|in[ -]stock")
# The whole title of one limit of a min/max policy: "min", "stock max qty", "order up to level".
_BEFORE_LIMIT = "(?:(?:stock|inventory|order|reorder) )?"
_AFTER_LIMIT = "(?: (?:qty|quantity|stock|level|inventory|units))*"
_MINIMUM = re.compile(f"{_BEFORE_LIMIT}min(?:imum)?{_AFTER_LIMIT}")
_MAXIMUM = re.compile(f"{_BEFORE_LIMIT}(?:max(?:imum)?|order up to|up to|par){_AFTER_LIMIT}")


def unused_titles(table: Table) -> dict[int, str]:
    """The normalised title of each unread column, by index, except an earlier run's results."""
    used = {*table.columns.values(), *table.hidden}
    results = earlier_results(table.header)
    # A second run marks the first one's results as "(input)". Reorder points may be the user's own.
    marked_results = {f"{title} (input)" for title in results - set(REORDER_POINTS)}
    return {
        index: normalise_title(title)
        for index, title in enumerate(table.header)
        if index not in used and title not in results and title not in marked_results
    }


def is_lead_time_demand(text: str) -> bool:
    """Whether a normalised title names the demand during a lead time, which is not a rate."""
    return bool(DEMAND_WORD.search(text) and OVER_LEAD_TIME.search(text))


def cycle_service_columns(table: Table) -> list[int]:
    return [
        index
        for index, text in unused_titles(table).items()
        if CYCLE_SERVICE.search(text) and _SERVICE_WORD.search(text)
    ]


def reorder_point_columns(table: Table) -> list[int]:
    return [
        index
        for index in unused_titles(table)
        if (meaning := meaning_of(table.header[index])) and meaning.name in (*REORDER_POINTS, "r")
    ]


def min_max_columns(table: Table) -> list[int]:
    """The two columns of a min/max policy, if there is one. A reorder point may be its minimum."""
    titles = {index: " ".join(words(text)) for index, text in unused_titles(table).items()}
    maxima = [index for index, text in titles.items() if _MAXIMUM.fullmatch(text)]
    minima = [index for index, text in titles.items() if _MINIMUM.fullmatch(text)]
    minima += reorder_point_columns(table)
    if "r_R" in table.columns:
        minima.append(table.columns["r_R"])
    return [minima[0], maxima[0]] if minima and maxima else []
