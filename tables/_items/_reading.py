"""A table of items as arrays of checked parameters, with a message for each bad row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..._messages import Audience, InputError, Message, Refusal, one_of
from ...numeric._inputs import single
from ...numeric._planning import Columns
from .._cells import Location
from .._dates import DATE_ORDERS
from .._history import HistoryOptions
from .._options import value_option
from .._read import LABELS, Period, Table
from ._columns import MAY_BE_ZERO, Mask, indices_of
from ._messages import Fault
from ._not_items import without_totals
from ._opening import HISTORY_COLUMNS, Files, open_table
from ._purposes import GOALS, PURPOSES, WAREHOUSE_DEMANDS, Request
from ._rows import read_rows
from ._structure import find_structure
from ._titles import check_measures, check_quantities, notes_on_titles
from ._units import Periods, parse_units

Vector = np.ndarray[tuple[int], np.dtype[np.float64]]


@dataclass(frozen=True)
class Source:
    """How a table was read, with its messages as records. The defaults suit one good row."""

    notes: Sequence[Message] = ()
    errors: Sequence[Message | None] = (None,)
    networks: Sequence[Sequence[int]] = ()  # the rows of each
    warehouses: frozenset[int] = frozenset()  # their rows
    extra: Columns = field(default_factory=dict)  # the columns that only `numeric` needs
    units: Mapping[str, Period] = field(default_factory=dict)  # those that no title gives
    period: Period | None = None  # the unit of time of the values
    history: Location | None = None
    audience: Audience = Audience.LIBRARY


@dataclass(frozen=True)
class Items:
    """A table of items, as `read_items` returns it, with an entry for each row.

    Attributes
    ----------
    names : sequence of str
        Each row's item, or the row's number if it names none.
    values : dict of str to numpy.ndarray
        A column of floats for each name that was read, such as "lam" or "L_R". They are in one
        unit of time and for one retailer, with NaN where a row has no value.
    errors : sequence of str or None
        The first thing that is wrong with each row, or None for a good row.
    notes : sequence of str
        How the table was interpreted, and warnings of what may mislead.
    purpose : {"solve", "evaluate", "allocate"}
        The operation that the table was read for, which is the only one that accepts it.
    locations : sequence of str
        Each row's location. It is empty unless the rows that share an item form a network.

    Examples
    --------
    >>> from fillrate.tables import read_items
    >>> items = read_items("examples/items.csv")
    >>> items.names[:3]
    ['007', 'Hex bolt M8', 'Oil filter']
    >>> items.values["target"][:3].tolist()
    [nan, 0.95, nan]
    >>> items.errors[:3]
    [None, None, None]
    """

    names: Sequence[str]
    values: dict[str, Vector] = field(repr=False)
    errors: Sequence[str | None] = field(repr=False)
    notes: Sequence[str]
    _table: Table = field(repr=False)
    _path: Location | None = field(repr=False)  # None for one system that came from no file
    purpose: str = "solve"
    locations: Sequence[str] = field(default=(), repr=False)
    _source: Source = field(default_factory=Source, repr=False)

    def _for(self, audience: Audience) -> "Items":
        """With its messages, and those of its answers, in the words of this audience."""
        source = replace(self._source, audience=audience)
        errors = [error.text(audience) if error else None for error in source.errors]
        notes = tuple(note.text(audience) for note in source.notes)
        return replace(self, errors=errors, notes=notes, _source=source)

    @property
    def _has_history(self) -> bool:
        return self._table.has_history

    @property
    def _is_single_location(self) -> bool:
        """Whether every row has one retailer, and a warehouse that only passes its orders on."""
        N, L_w, Q_w = (self.values[name] for name in ("N", "L_w", "Q_w"))
        return not self.locations and not np.any((N > 1) | (L_w > 0) | (Q_w > 1))

    def _usable_rows(self, purpose: str) -> tuple[Mask, Columns]:
        """Which rows are good and have customers, and those rows as `numeric` takes them."""
        if purpose != self.purpose:
            raise InputError(f"to {purpose} a table, read it with purpose={purpose!r}")
        is_usable = np.array([not error for error in self.errors])
        for row in self._source.warehouses:
            is_usable[row] &= self._source.extra["direct"][row] == 1
        item = np.arange(len(self.names))  # the rows of a network share a number
        for rows in self._source.networks:
            item[rows] = rows[0]
        columns = self.values | self._source.extra | {"item": item}
        return is_usable, {name: column[is_usable] for name, column in columns.items()}


def checked_defaults(
    values: Mapping[str, float | None] | None, known: Sequence[str]
) -> dict[str, float]:
    """Check values that stand for a whole column, or for its blanks. None counts as not given."""
    return {
        name: single(one_of("default", name, known), value, or_zero=name in MAY_BE_ZERO)
        for name, value in (values or {}).items()
        if value is not None
    }


def one_item(name: str, values: Mapping[str, float], purpose: str = "solve") -> Items:
    """One system, as a table of one row."""
    columns = {key: np.array([values.get(key, np.nan)]) for key in PURPOSES[purpose].numbers}
    table = Table(header=tuple(values), rows=[tuple(values.values())], row_numbers=[1], columns={})
    return Items(
        [name], columns, errors=[None], notes=(), _table=table, _path=None, purpose=purpose
    )


def read_items(
    path: Location,
    defaults: Mapping[str, float | None] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    purpose: str = "solve",
    columns: Mapping[str, str] | None = None,
    blanks: Mapping[str, float] | None = None,
    units: Mapping[str, str] | None = None,
    history: Location | None = None,
    date_order: str | None = None,
    warehouse_demand: str | None = None,
) -> Items:
    """Read a table of items, to solve, evaluate or allocate.

    Each row is a system with the paper's six parameters: `N` retailers, each with a demand rate
    `lam` (λ_R), a lead time `L_R` and an order quantity `Q_R`; and a warehouse with `L_w` and
    `Q_w`. With a column `location` and no `N`, the rows that share an item form a network.
    Everyday titles, such as "Weekly demand", are understood, and units of time are converted.

    Parameters
    ----------
    path : str or os.PathLike
        A CSV, TSV, xlsx, xls, xlsb or ods file. Its content decides the format.
    defaults : mapping of str to float, optional
        A value for each column that the table lacks, such as ``{"N": 2}``. A `target`, `budget`
        or `floor` also serves the rows that have none. A value of None is ignored.
    encoding : str, optional
        A text file's encoding, such as "cp1251". UTF-8, UTF-16, UTF-32 and cp1252 need none.
    decimal : {".", ","}, optional
        The decimal mark. By default it is the one that the table's numbers prove.
    sheet : str, optional
        A sheet's title, or its position from "1". By default it is the one that fits best.
    purpose : {"solve", "evaluate", "allocate"}, default "solve"
        What the table is for. To solve, each row needs a safety stock `budget` in units, or a
        `target` fill rate from 0 to below 1. To evaluate, it needs the reorder points `r_w` and
        `r_R`. To allocate, it may have a unit `cost`, and a `floor` for its fill rate. Any may
        have the standard deviations `sd`, `L_R_sd` and `L_w_sd`, and a `review` period.
    columns : mapping of str to str, optional
        The table's own title, or a column's letter, for any name, such as ``{"lam": "Usage"}``.
        For a history there are also the names `date`, `history_item` and `history_location`.
    blanks : mapping of str to float, optional
        What a blank cell means, in each of these columns.
    units : mapping of str to str, optional
        The unit of time of a demand, a lead time, a deviation or `review`, such as
        ``{"L_w": "days"}``. It overrides the unit in a title.
    history : str or os.PathLike, optional
        A file of past demand, which gives each row its `lam` and `sd`. It has a row for each date
        or a column for each period. The table itself may also be such a history.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a history's dates, if they are like 01/02/03 and do not show it.
    warehouse_demand : {"own", "total"}, optional
        Whether the demand in a warehouse's row is that of its own customers, or a total that
        includes its retailers'. It is needed unless that demand is just their sum.

    Returns
    -------
    Items
        The values of each row. A bad row raises nothing, and has a message in `errors`.

    Raises
    ------
    InputError
        If an argument is invalid, a file cannot be read, a needed column is missing, or the
        table's titles, units or dates are ambiguous.

    Examples
    --------
    >>> from fillrate.tables import read_items
    >>> items = read_items("examples/stock.csv", {"target": 0.95})
    >>> items.names[:3]
    ['Hex bolt M8', 'Oil filter', 'Wiper blade']

    Its demand is weekly and its lead times are in days, so the demand becomes daily:

    >>> items.values["lam"][:3].tolist()
    [20.0, 3.0, 2.0]
    """
    numbers = PURPOSES[one_of("purpose", purpose, PURPOSES)].numbers
    given, for_blanks = checked_defaults(defaults, numbers), checked_defaults(blanks, numbers)
    if all(goal in given for goal in GOALS):
        raise Refusal(Fault.BOTH_GOALS(options=tuple(map(value_option, GOALS))))
    names, periods, chosen = (*LABELS, *numbers), parse_units(units or {}), columns or {}
    for name in chosen:
        one_of("column name", name, dict.fromkeys((*names, *HISTORY_COLUMNS)))
    if date_order:
        one_of("date order", date_order, DATE_ORDERS)
    if warehouse_demand:
        one_of("warehouse demand", warehouse_demand, WAREHOUSE_DEMANDS)

    files = Files(path, history, chosen, encoding, decimal, sheet)
    history_options = HistoryOptions(
        date_title=chosen.get("date"),
        is_demand_chosen="lam" in chosen,
        is_demand_supplied="lam" in given or "lam" in for_blanks,
        date_order=date_order,
        period=periods.get("lam"),
    )
    table = open_table(files, names, history_options)
    request = Request(purpose, given, for_blanks, warehouse_demand or None)
    return _items_in(table, files, request, periods)


def _items_in(table: Table, files: Files, request: Request, units: Periods) -> Items:
    """Check an opened table's titles, and read its rows."""
    check_quantities(table, given_a_unit=units)
    if table.has_history and (period := table.qualifiers["lam"].period):
        units = {**units, "lam": period, "sd": period}
    structure = find_structure(without_totals(table), request)
    table = structure.table
    measure_notes = list(check_measures(table, files.chosen))
    rows = read_rows(structure, request, units)
    title_notes = notes_on_titles(table, PURPOSES[request.purpose])
    source = Source(
        notes=tuple(dict.fromkeys([*table.notes, *measure_notes, *rows.notes, *title_notes])),
        errors=rows.errors,
        networks=structure.networks,
        warehouses=frozenset(indices_of(structure.is_warehouse)),
        extra=rows.extra,
        units=units,
        period=rows.period,
        history=files.history,
    )
    unworded = Items(
        names=structure.names,
        values=rows.values,
        errors=(),
        notes=(),
        _table=table,
        _path=files.path,
        purpose=request.purpose,
        locations=table.labels("location") if structure.networks else (),
        _source=source,
    )
    return unworded._for(Audience.LIBRARY)
