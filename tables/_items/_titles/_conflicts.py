"""Columns that are read, but whose titles name another quantity or another measure."""

import re
from collections.abc import Collection, Iterator

from ...._messages import Message, brief
from ..._options import column_option
from ..._read import CURRENCY_SIGNS, MONEY_MEASURES, RATES, Table, normalise_title, says_rate
from .._messages import Advice, Fault, Note
from ._unused import is_lead_time_demand

# These must all count the same unit of the item; a cost is that of one such unit.
IN_ITEM_UNITS = ("lam", "sd", "Q_R", "Q_w", "r_R", "r_w", "budget", "cost")
_OTHER_MEASURE_OF_SPREAD = re.compile(r"\b(?:variance|var|cv|cov|coefficient|mad|mae|mape)\b")


def check_quantities(table: Table, given_a_unit: Collection[str]) -> None:
    """Refuse a column that is read as one quantity, and whose title says that it is another."""
    for name in table.columns:
        column, text = table.describe(name), normalise_title(table.title(name))
        if name == "lam" and name not in given_a_unit and is_lead_time_demand(text):
            raise table.refusal(Advice.LEAD_TIME_DEMAND(column=column))
        if name in ("sd", "L_R_sd", "L_w_sd") and _OTHER_MEASURE_OF_SPREAD.search(text):
            raise table.refusal(Fault.NO_DEVIATION(column=column))
        if name == "review" and says_rate(text):
            raise table.refusal(Fault.NO_TIME(column=column, name=name))


def _check_one_currency(table: Table) -> None:
    cells = (row[table.columns["cost"]] for row in table.rows)
    characters = {character for cell in cells if type(cell) is str for character in cell}
    if len(signs := sorted(characters.intersection(CURRENCY_SIGNS))) > 1:
        raise table.refusal(Fault.CURRENCIES(column=table.describe("cost"), signs=tuple(signs)))


def _is_stock_in_time(table: Table, name: str) -> bool:
    """Whether a stock or a quantity is given as a time, as in "order quantity (weeks)"."""
    return table.qualifiers[name].period is not None and name not in RATES


def _measure_of(table: Table, name: str) -> str:
    """What a column's title says that it counts; empty for single units."""
    qualifiers = table.qualifiers[name]
    parts = qualifiers.measure.split()
    if name == "cost":  # which is money in any case
        parts = [part for part in parts if part not in MONEY_MEASURES]
    if qualifiers.period and _is_stock_in_time(table, name):
        parts.append(f"{qualifiers.period.unit}s")
    if qualifiers.is_percent:
        parts.append("%")
    return " ".join(parts)


def check_measures(table: Table, chosen: Collection[str]) -> Iterator[Message]:
    """Refuse quantities in different measures, unless the user has `chosen` their columns.

    Yields notes on the measures that were accepted.
    """
    if "cost" in table.columns:
        _check_one_currency(table)
    measures = {name: _measure_of(table, name) for name in IN_ITEM_UNITS if name in table.columns}
    if measures.get("cost") == "":  # a plain cost is that of whatever the others count
        del measures["cost"]
    is_mixed = len(set(measures.values())) > 1
    for name, measure in measures.items():
        counts_the_item = measure not in MONEY_MEASURES and not _is_stock_in_time(table, name)
        if not measure or (counts_the_item and not is_mixed):
            continue
        follows_chosen_demand = name == "sd" and "lam" in chosen and measure == measures["lam"]
        column, shown = table.describe(name), brief(measure)
        if name not in chosen and not follows_chosen_demand:
            cause = Fault.MEASURE(column=column, measure=shown, option=column_option(name))
            raise table.refusal(cause)
        yield Note.NOT_CONVERTED(column=column, measure=shown)
    if not is_mixed and any(measures.values()):
        yield Note.ONE_MEASURE(measure=brief(next(iter(measures.values()))))
