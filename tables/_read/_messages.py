"""What the reader says of a file: how it was taken, or why it cannot be."""

from ..._messages import Kind, WarningKind


class Place(Kind):
    """Where in a table a fault is."""

    ROW = "row {row}"
    CELL = "row {row}, column {name}"


class Note(Kind):
    """How the file was read."""

    CODE_PAGE = (
        "line {line} is not UTF-8, so Windows code page cp1252 was assumed, which gives {word}; "
        "if that is wrong, use {option}"
    )
    NO_FORMATS = (
        "in .xls, .xlsb and .ods files, number formats are not read and an error reads as a blank; "
        "save as xlsx if that matters, as for a code that is only shown as 007"
    )
    SHEET = "read sheet {title}; choose another with {option}"
    HEADER_ROW = "row {row} is the header; the rows above it were left out"
    UNITS_ROW = "row {row} gives units, and was joined to the header"
    GROUPS_ROW = "rows {upper} and {lower} were joined into one header"
    INTERPRETED = "read {guesses}"
    TWO_COLUMNS = "columns {used} and {other} both mean {name}; {used} was used"
    READ_AS = "column {column} was read as {name}"
    READ_AT_WAREHOUSE = "column {column} was read as {name} in a warehouse's row"
    NOT_USED = "column {column} was not used"
    NOT_USED_YET = "column {column} was not used; to use it, add {options: or }"


class Caution(WarningKind):
    """Warnings that the file may mean something else."""

    MERGES_UNSEEN = (
        "merged cells are not seen in this format, so a merged value counts only for its first "
        "row; unmerge and fill them, or save as xlsx"
    )
    UNIT_ABOVE = (
        "{text} above the header names a unit of time, which was not applied; if it is the "
        "demand's, add {option}"
    )


class Fault(Kind):
    """Why a file, a row or a cell cannot be read."""

    AT = "{place}: {cause}"
    IN_FILE = "{file}: {cause}"
    WITH_HEADERS = "{cause}; the headers are {headers}"
    CELL = "{value} {cause}"
    PERCENTAGE = "{value:g}% is a percentage, which {name} cannot be"
    SHIFTED = (
        "row {row} has more cells than the header, so a comma may have split a number: put it in "
        "quotes, or give the extra column a name"
    )
    BAD_BYTE = (
        "byte {place} is not valid {encoding}: the file is damaged, or needs another {option}"
    )
    UNKNOWN_ENCODING = (
        "unknown encoding {encoding}: give {option} a name such as utf-8, cp1252 or gbk"
    )
    NOT_WESTERN = (
        "line {line} is neither UTF-8 nor Western text ({word}): name its code page with {option}, "
        "such as cp1251, gbk or cp932, or save it as CSV UTF-8"
    )
    BAD_DECIMAL = "{option} must be '.' or ',', not {value}"
    NOT_A_WORKBOOK = "{option} is for workbooks, and this is not one"
    PASSWORD = (
        "this is not a readable workbook: it has a password. Save it again without one, as xlsx "
        "or CSV"
    )
    DAMAGED = (
        "this is not a readable workbook: it is damaged, or is no workbook. Save it again as xlsx "
        "or CSV"
    )
    NO_SHEET = "there is no sheet {title}: give {option} one of {titles}"
    IN_SHEET = "in sheet {title}, {cause}"
    IN_ONE_SHEET = "in sheet {title}, {cause}; or choose another with {option}"
    SEVERAL_SHEETS = "several sheets hold a table ({titles}): choose one with {option}"
    NO_HEADER = (
        "no row names any of the columns {names}: say which is which with {option}; the first row "
        "is {first}"
    )
    NOT_A_HEADER = "{option} is not a header"
    FITS_SEVERAL = "{option} fits several: give its letter, {letters: or }"
    TWO_COLUMNS = "columns {first} and {second} both mean {name}: choose one with {option}"
    WHICH_LEVEL = (
        "column {column} does not say whether it is the retailer's or the warehouse's: add "
        "{options: or }"
    )
    OR_SINGLE_LOCATION = "{cause}. For a single location, give {option}"


READ_AT_WAREHOUSE = Note.READ_AT_WAREHOUSE
