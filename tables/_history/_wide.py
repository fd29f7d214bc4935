"""A history with a column for each period."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..._messages import Message, Refusal, brief
from .._cells import is_blank
from .._dates import Stamp
from .._read import AMOUNTS, Period, Table, holds_units, label, period_in, plain
from ._calendar import calendar, in_their_order, may_be_days, stamps_of
from ._entries import Entries, amounts_in
from ._messages import Caution, Fault

_BY_A_LETTER = re.compile(r"[a-z]\W*\d+|\d+").fullmatch  # Q1, P2 or 2024 may head anything
_LEAST_BY_A_LETTER = 3


def _certainty(title: str) -> int:
    """How surely a title's amounts are demand, with 0 the surest. A bare period is too."""
    ranks = [k for k, words in enumerate(AMOUNTS) if re.search(rf"\b(?:{words})", plain(title))]
    return min(ranks, default=0)


def period_columns(table: Table, order: str | None) -> dict[int, Stamp]:
    """The columns of the surest series of demand that the header has, in its shortest period."""
    texts = {k: period_in(title) for k, title in enumerate(table.header)}
    stamps = stamps_of([text for text in texts.values() if text], order)
    series: defaultdict[tuple[int, str], dict[int, Stamp]] = defaultdict(dict)
    for k, text in texts.items():
        if one := stamps.get(text):
            series[_certainty(table.header[k]), one.unit][k] = one
    taken = {index for name, index in table.columns.items() if name not in ("lam", "sd")}
    candidates = [
        (certainty, -len(columns), min(columns), columns)
        for (certainty, _), columns in series.items()
        if taken.isdisjoint(columns)
        if len(columns) >= _LEAST_BY_A_LETTER
        or not any(_BY_A_LETTER(plain(table.header[k])) for k in columns)
        if certainty < len(AMOUNTS) - 1 or all(holds_units(table, k) for k in columns)
    ]
    if not candidates:
        return {}
    # Quarters or years beside months are their totals.
    most = max(len(x[-1]) for x in candidates)
    return min(x for x in candidates if 2 * len(x[-1]) > most)[-1]


def wide_entries(table: Table, columns: dict[int, Stamp], stated: Period | None) -> Entries:
    if len({one.is_dated for one in columns.values()}) > 1:
        first, other = (
            {x.is_dated: k for k, x in columns.items()}[dated] for dated in (False, True)
        )
        titles = {"first": brief(table.header[first]), "other": brief(table.header[other])}
        raise Refusal(Fault.MIXED_PERIODS(**titles))
    names = [label(table.header, k) for k in columns]
    found = calendar(dict(zip(names, in_their_order([*columns.values()]), strict=True)), stated)
    texts = [period_in(table.header[k]) for k in columns]
    if found.length > 2 * len(columns) + 1 or may_be_days(found, texts):
        raise Refusal(Fault.IRREGULAR(first=found.ends[0], last=found.ends[1]))
    periods = np.array([[found.places[name] for name in names]])
    empty = (k for k in (max(columns), min(columns)) if all(is_blank(row[k]) for row in table.rows))
    warnings = [Caution.EMPTY_END(column=label(table.header, k)) for k in empty][:1]
    faults: dict[int, Message] = {}
    table = table.with_marks(columns).noting(*warnings)
    amounts = amounts_in(table, [*columns], faults)
    table = replace(table, explained=table.explained | {*columns})
    return Entries(table, found, periods, amounts, [*columns], faults, is_long=False)
