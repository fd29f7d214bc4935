"""From a file, as people save one, to a table with named columns.

`_formats` turns the file's bytes into rows. `_layout` finds the header among them, `_header` gives
each wanted name its column, and `_meaning` says what one title stands for.
"""

from ._file import read_table, with_file_name
from ._header import WantedColumns, chosen_column, option_to_read_as
from ._meaning import date_text_in, meaning_of, qualifiers_of
from ._messages import READ_AT_WAREHOUSE
from ._names import (
    AMOUNT_WORDS,
    ANY_AMOUNT_WORD,
    BARE_NAMES,
    DATE_PART_TITLE,
    DATE_TITLE,
    LABELS,
    RATES,
    SALES,
    TIMES,
    TOTAL_WORD,
)
from ._periods import Period, says_rate, without_time_phrases
from ._qualifiers import (
    AVERAGE,
    CURRENCY_SIGNS,
    CYCLE_SERVICE,
    HARMLESS_WORDS,
    MONEY_MEASURES,
    OVER_LEAD_TIME,
    Qualifiers,
    period_named,
)
from ._table import Table
from ._tags import Tag, tag_of
from ._words import MAX_TITLE_LENGTH, normalise, normalise_title, words

__all__ = [
    "AMOUNT_WORDS",
    "ANY_AMOUNT_WORD",
    "AVERAGE",
    "BARE_NAMES",
    "CURRENCY_SIGNS",
    "CYCLE_SERVICE",
    "DATE_PART_TITLE",
    "DATE_TITLE",
    "HARMLESS_WORDS",
    "LABELS",
    "MAX_TITLE_LENGTH",
    "MONEY_MEASURES",
    "OVER_LEAD_TIME",
    "RATES",
    "READ_AT_WAREHOUSE",
    "SALES",
    "TIMES",
    "TOTAL_WORD",
    "Period",
    "Qualifiers",
    "Table",
    "Tag",
    "WantedColumns",
    "chosen_column",
    "date_text_in",
    "meaning_of",
    "normalise",
    "normalise_title",
    "option_to_read_as",
    "period_named",
    "qualifiers_of",
    "read_table",
    "says_rate",
    "tag_of",
    "with_file_name",
    "without_time_phrases",
    "words",
]
