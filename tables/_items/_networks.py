"""What the rows of one network must agree on, and what they share."""

from collections.abc import Sequence

import numpy as np

from ..._messages import brief
from ...numeric._inputs import Floats
from .._options import option
from .._read import Table
from ._columns import Faults, Mask
from ._messages import Fault
from ._not_items import equals_sum
from ._purposes import WAREHOUSE_DEMANDS


def share_value(table: Table, name: str, values: Floats, rows: Sequence[int]) -> Faults:
    """Give a network's rows the value that any of them has, in place; or yield one that differs."""
    given = [row for row in rows if not np.isnan(values[row])]
    for row in given:
        if values[row] != values[given[0]]:
            first, first_row = values[given[0]], table.row_numbers[given[0]]
            cause = Fault.DISAGREES(value=values[row], row=first_row, first=first, name=name)
            yield row, table.fault(row, name, cause)
            return
    values[rows] = values[given[0]] if given else np.nan


def share_costs(
    table: Table, rows: Sequence[int], is_warehouse: Mask, costs: Floats, warehouse_costs: Floats
) -> Faults:
    """Fill in a network's `costs` and `warehouse_costs`, in place.

    If its rows give only one cost, that serves them all. If they give several, the warehouse must
    have its own.
    """
    distinct = {costs[row] for row in rows if not np.isnan(costs[row])}
    if len(distinct) == 1:
        costs[rows] = next(iter(distinct))
    own = [costs[row] for row in rows if is_warehouse[row] and not np.isnan(costs[row])]
    if not own and len(distinct) > 1:
        yield rows[0], table.fault(rows[0], "cost", Fault.NO_WAREHOUSE_COST())
    warehouse_costs[rows] = own[0] if own else np.nan


def structural_faults(
    table: Table, rows: Sequence[int], locations: Sequence[str], is_warehouse: Mask
) -> Faults:
    """A network needs a name, distinct locations, some retailer, and at most one warehouse."""
    seen = set()
    for row in rows:
        if row == 0 and "item" in table.columns and not table.is_filled(row, "item"):
            yield row, table.fault(row, "item", Fault.NO_NETWORK())
        if locations[row] and locations[row] in seen:
            yield row, table.fault(row, "location", Fault.TWICE(value=brief(locations[row])))
        seen.add(locations[row])
    warehouses = [row for row in rows if is_warehouse[row]]
    if len(warehouses) > 1:
        yield warehouses[1], table.fault(warehouses[1], "location", Fault.SECOND_WAREHOUSE())
    elif len(warehouses) == len(rows):
        yield rows[0], table.fault(rows[0], "location", Fault.NO_RETAILERS())


def keep_direct_demand(
    table: Table,
    values: dict[str, Floats],
    row: int,
    retailers: Sequence[int],
    warehouse_demand: str | None,
) -> Faults:
    """Leave in a warehouse's `row` only the demand of its own customers, in place.

    Unless the user has said whose that demand is, it must be the sum of the retailers'.
    """
    lam, sd = values["lam"], values.get("sd")
    total = np.nansum(lam[retailers])
    if warehouse_demand == "own":
        return
    if equals_sum(lam[row], total):
        lam[row] = 0
    elif warehouse_demand is None:
        if_own, if_total = (option("warehouse_demand", whose) for whose in WAREHOUSE_DEMANDS)
        yield row, table.fault(row, "lam", Fault.WHOSE_DEMAND(own=if_own, total=if_total))
    elif lam[row] < total:
        yield row, table.fault(row, "lam", Fault.UNDER_THE_TOTAL(total=total))
    else:
        lam[row] -= total
        if sd is not None:  # variances add, and none is below Poisson's, which is the mean
            retailers_variance = np.nansum(np.fmax(sd[retailers] ** 2, lam[retailers]))
            sd[row] = np.sqrt(np.maximum(sd[row] ** 2 - retailers_variance, lam[row]))
