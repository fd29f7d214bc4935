"""From a file, as people save one, to a table with named columns."""

from ._header import Wanted, choosing, label, meaning
from ._names import LABELS, LEVELS
from ._remarks import CURRENCIES, CYCLE_SERVICE, MONEY, Period, Remarks, period_named, plain
from ._table import Table, read_table
from ._tags import Tag, tag_of

__all__ = [
    "CURRENCIES",
    "CYCLE_SERVICE",
    "LABELS",
    "LEVELS",
    "MONEY",
    "Period",
    "Remarks",
    "Table",
    "Tag",
    "Wanted",
    "choosing",
    "label",
    "meaning",
    "period_named",
    "plain",
    "read_table",
    "tag_of",
]
