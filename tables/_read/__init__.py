"""From a file, as people save one, to a table with named columns."""

from ._file import in_file, read_table
from ._header import Wanted, choosing, chosen_column, label, meaning, period_in, remarks_of
from ._messages import READ_AT_WAREHOUSE
from ._names import AMOUNTS, IS_CALENDAR_PART, IS_DATE, LABELS, LEVELS, RATES, TIMES, TOTAL_IN
from ._remarks import (
    AVERAGED,
    CURRENCIES,
    CYCLE_SERVICE,
    HARMLESS,
    MONEY,
    OVER_LEAD_TIME,
    Period,
    Remarks,
    period_named,
    plain,
    says_rate,
    without_time,
    words,
)
from ._table import Table, holds_units
from ._tags import Tag, tag_of

__all__ = [
    "AMOUNTS",
    "AVERAGED",
    "CURRENCIES",
    "CYCLE_SERVICE",
    "HARMLESS",
    "IS_CALENDAR_PART",
    "IS_DATE",
    "LABELS",
    "LEVELS",
    "MONEY",
    "OVER_LEAD_TIME",
    "RATES",
    "READ_AT_WAREHOUSE",
    "TIMES",
    "TOTAL_IN",
    "Period",
    "Remarks",
    "Table",
    "Tag",
    "Wanted",
    "choosing",
    "chosen_column",
    "holds_units",
    "in_file",
    "label",
    "meaning",
    "period_in",
    "period_named",
    "plain",
    "read_table",
    "remarks_of",
    "says_rate",
    "tag_of",
    "without_time",
    "words",
]
