"""What is said of a demand history."""

from ..._messages import Kind, WarningKind


class Note(Kind):
    """How the history was read."""

    FOUND = (
        "demand is from a history in {source}: {count:,} periods of {period}, from {first} to "
        "{last}. lam is the mean in a period and sd the deviation, and a period with no entry had "
        "no demand"
    )
    IN_PLACE_OF = "the history was used in place of column {column}"
    NEGATIVE = "a period with a negative sum counted as 0; there are {count:,}"
    BLANK_ITEMS = "a blank item in the history is that of the row above"
    TOTALS = "the history's rows of totals were left out, such as row {row}"


class Caution(WarningKind):
    """Warnings that the history may mean something else."""

    ONE_PERIOD = (
        "the history has one period, which shows no deviation, so demand was taken as Poisson"
    )
    DATES_UNUSED = (
        "column {column} was not read as the dates of a history, since {because}; so column "
        "{demand} was taken as a rate"
    )
    HISTORY_UNUSED = (
        "the columns from {first} to {last} look like a history, but column {column} was used as "
        "the demand; to use the history, delete that column"
    )
    EMPTY_END = (
        "column {column} is empty, and counted as a period with no demand; if that period has not "
        "happened, delete the column"
    )
    SUMMED_OVER_LOCATIONS = (
        "the table has no locations, so the history was summed over its own, such as {names}; "
        "none of them must include another's demand"
    )
    ONE_ITEM = (
        "no column names the history's items, so all its rows were summed as one, though column "
        "{column} tells them apart; if it names the items, give {option}"
    )
    NEGATIVE = (
        "{share:.0%} of the history's units are negative, and were taken as returns; if they are "
        "issues from stock, keep only those, and make them positive"
    )
    LONG_GAP = (
        "the history has no entry between {after} and {before}, so {count:,} of its {length:,} "
        "periods count as having no demand; check those dates, and their years"
    )
    PART_PERIOD = (
        "the history's dates may cover only part of its first or last {period}, which counts as a "
        "whole one"
    )
    TWO_SPELLINGS = "in the history, {first} and {second} were taken as one name"
    UNMATCHED = "{count:,} of the history's series, such as {name}, have no row in the table"


class Because(Kind):
    """Why dated rows were not taken as a history."""

    NO_REPEATS = "no item has several rows"
    AVERAGES = "the demand is an average or a forecast"


class Fault(Kind):
    """Why a history, or one of its series, cannot be used."""

    NOT_A_DATE = "{value} is not a date, or not of the same kind as the others"
    NO_ITEM = "is blank, so the entry's item is not known"
    DISAGREES = (
        "is {value}, but row {row} has {first}, and the rows of an item's history must agree on "
        "{name}; or delete the column, and give {name} as an option or in a table of its own"
    )
    DATE_ORDER = "dates such as {value} can be read in several ways: give {options: or }"
    NO_DATES = "column {column} holds no dates: write them as 2025-03-31, 2025-W14 or 2025-03"
    NO_YEAR = (
        "the periods in column {column} may run over a year's end, and name no year: add a column "
        "`year`, or write full dates"
    )
    IRREGULAR = (
        "the periods from {first} to {last} are too far apart to be what they seem: write them "
        "with their years, as 2025-03-31, 2025-W14 or 2025-03"
    )
    MIXED_PERIODS = (
        "the history's columns are for different periods, as {first} and {other} are: keep one kind"
    )
    OTHER_PERIOD = "the history has a period of {shown}, but its demand is said to be per {stated}"
    NO_AMOUNTS = (
        "the table looks like a history by column {column}, but no column is surely the units "
        "demanded: say which with {option}"
    )
    NOT_A_HISTORY = (
        "no history was found: it needs a column of dates and one of units, or a column for each "
        "period. Say which is which with {options: and }"
    )
    NO_KEY = (
        "the history has no column for the {name}, which the table has several of; if it has one, "
        "name it with {option}"
    )
    KINDS = (
        "column {column} has {values: and } for one item, and such rows cannot be added up: keep "
        "only the rows of demand, in one unit and with each period's year in its date; or delete "
        "the column, if they are all such"
    )
    ALL_NEGATIVE = (
        "the history's amounts are all negative: if they are issues from stock, make them positive"
    )
    NOT_AMOUNTS = "column {column} is not the units demanded at each row's date"
    TABLE_HAS_NO_KEY = "the history has several items, and the table has no column to name them"
    NOT_IN_HISTORY = "{value} is not in the history; if it had no demand, add an entry of 0"
    IN_HISTORY = "in the history, {cause}"
