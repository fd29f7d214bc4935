"""Refusing a table that lacks a column, with advice on how to supply it."""

import re
from collections.abc import Collection, Iterator

from ...._messages import Message, Option
from ..._options import (
    EARLIER_POLICY,
    EVALUATING,
    SINGLE_LOCATION,
    column_option,
    option,
    value_option,
)
from ..._read import (
    ANY_AMOUNT_WORD,
    AVERAGE,
    CYCLE_SERVICE,
    HARMLESS_WORDS,
    SALES,
    Table,
    option_to_read_as,
    qualifiers_of,
    without_time_phrases,
    words,
)
from .._messages import Advice, Fault
from .._purposes import GOALS, PURPOSES, earlier_results
from ._unused import (
    DEMAND_WORD,
    cycle_service_columns,
    is_lead_time_demand,
    min_max_columns,
    reorder_point_columns,
    unused_titles,
)

_MEANINGS = {
    "N": "the number of retailers",
    "lam": "the demand in a unit of time",
    "L_R": "the retailer's lead time",
    "L_w": "the warehouse's lead time",
    "Q_R": "the retailer's order quantity",
    "Q_w": "the warehouse's order quantity",
    "r_R": "the retailer's reorder point",
    "r_w": "the warehouse's reorder point",
    "target": "the goal",
}
# The title of a plain demand has only these words, such as "total sales over 12m".
_WORD_OF_DEMAND_TITLE = re.compile(rf"{ANY_AMOUNT_WORD}|total|over|\d+[dwm]")
_GOAL_WORD = re.compile(r"\b(?:target|goal|desired|required)\b")
_FILL_RATE_WORD = re.compile(r"\b(?:fill ?rate|service)\b")


def _is_plainly_demand(table: Table, index: int, text: str) -> bool:
    """Whether a column is surely a demand, in single units and for a known time."""
    qualifiers = qualifiers_of(table.header[index], "lam")
    rest = [word for word in words(without_time_phrases(text)) if word not in HARMLESS_WORDS]
    is_demand = DEMAND_WORD.search(text) and all(map(_WORD_OF_DEMAND_TITLE.fullmatch, rest))
    is_in_units = SALES not in rest or AVERAGE.search(text) or table.could_count_units(index)
    return bool(is_demand and qualifiers.period and not qualifiers.measure and is_in_units)


def _is_plainly_target(text: str) -> bool:
    is_target = _GOAL_WORD.search(text) and _FILL_RATE_WORD.search(text)
    return bool(is_target) and not CYCLE_SERVICE.search(text)


def _column_hint(table: Table, name: str) -> Option:
    """The option that names a column. It suggests one only if just one plainly holds `name`."""
    fitting = [
        index
        for index, text in unused_titles(table).items()
        if (name == "lam" and _is_plainly_demand(table, index, text))
        or (name == "target" and _is_plainly_target(text))
    ]
    if len(fitting) == 1:
        return option_to_read_as(name, table.header, fitting[0])
    return column_option(name)


def _how_to_supply(table: Table, name: str) -> Message:
    either_goal = Advice.EITHER(options=tuple(map(value_option, GOALS)))
    value = either_goal if name == "target" else value_option(name)
    column = _column_hint(table, name)
    return Advice.SUPPLY(meaning=_MEANINGS[name], name=name, value=value, column=column)


def _further_advice(table: Table, missing: Collection[str]) -> Iterator[Message]:
    """What the user may have meant instead, to judge by the columns that the table does have."""
    if "lam" in missing:
        for index, text in unused_titles(table).items():
            if is_lead_time_demand(text):
                yield Advice.LEAD_TIME_DEMAND(column=table.describe(index))
        yield Advice.HISTORY(option=option("history", "FILE"))
    if "Q_R" in missing and (min_max := min_max_columns(table)):
        yield Advice.MIN_MAX(columns=tuple(map(table.describe, min_max)))
    if "N" in missing:
        yield Advice.NETWORK(option=column_option("location"))
    if "r_R" in missing and "best_r_R" in earlier_results(table.header):
        yield Advice.EARLIER_POLICY(option=EARLIER_POLICY)
    if "target" in missing and reorder_point_columns(table):
        yield Advice.EVALUATE(option=EVALUATING)
    if "L_w" in missing and "Q_w" in missing:
        yield Advice.SINGLE_LOCATION(option=SINGLE_LOCATION)


def check_nothing_missing(table: Table, purpose: str, supplied: Collection[str]) -> None:
    """Refuse a table if a name that its `purpose` needs has no column and is not `supplied`."""
    present = {*table.columns, *supplied}
    missing = [name for name in PURPOSES[purpose].needed if name not in present]
    if purpose == "solve" and present.isdisjoint(GOALS):
        if cycle_service := cycle_service_columns(table):
            column = table.describe(cycle_service[0])
            raise table.refusal(Fault.CYCLE_SERVICE(column=column, option=value_option("target")))
        missing.append("target")  # which here stands for either goal
    if missing:
        names = tuple("budget or target" if name == "target" else name for name in missing)
        remedies = tuple(_how_to_supply(table, name) for name in missing)
        cause = Fault.NO_COLUMN(names=names, remedies=remedies)
        raise table.refusal(Fault.ALL_OF(parts=(cause, *_further_advice(table, missing))))
