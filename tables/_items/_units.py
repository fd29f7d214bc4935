"""Demand and lead times in one unit of time, and demand as that of one retailer."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import sqrt

import numpy as np

from ...numeric._inputs import Floats
from ...symbolic._names import InputError, brief, one_of
from .._read import Period, Table, period_named

_TIMED = ("lam", "L_R", "L_w", "sd")


def _periods(table: Table, units: Mapping[str, str]) -> dict[str, Period]:
    periods = {name: table.remarks[name].period for name in _TIMED if name in table.columns}
    for name, text in units.items():
        periods[one_of("column with a unit of time", name, _TIMED)] = period = period_named(text)
        if period is None:
            raise InputError(f"--unit takes a unit of time, such as {name}=days, not {brief(text)}")
    return {name: period for name, period in periods.items() if period}


def to_one_period(
    table: Table, values: dict[str, Floats], units: Mapping[str, str]
) -> Iterator[str]:
    """Convert `values` in place, and yield notes that say how. Refuses what it cannot convert."""
    periods = _periods(table, units)
    if "lam" in periods and "sd" in values:
        periods.setdefault("sd", periods["lam"])
    # A lead time of 0 is the same in every unit.
    timed = [name for name in _TIMED if name in values and np.nan_to_num(values[name]).any()]
    periods = {name: periods[name] for name in timed if name in periods}
    unknown, kinds = [name for name in timed if name not in periods], {*periods.values()}
    unclear = [name for name in unknown if name in table.columns and table.remarks[name].unknown]
    stated = ", ".join(
        f"{name} is per {period}" if name in ("lam", "sd") else f"{name} is in {_plural(period)}"
        for name, period in periods.items()
    )
    if (len(kinds) > 1 and unknown) or (kinds and unclear):
        options = " ".join(f"--unit {name}=UNIT" for name in unknown)
        raise table.refusal(
            f"the columns may use different units of time: {stated}, but the unit of "
            f"{' and '.join(unknown)} is not known. Add {options}, with a unit such as days"
        )
    if len(kinds) <= 1:
        if kinds and unknown:
            yield (
                f"{stated}, so the same unit of time was assumed for {' and '.join(unknown)}. "
                f"If that is wrong, add --unit {unknown[0]}=UNIT"
            )
        return
    days = {name: period.days for name, period in periods.items() if period.days}
    if len({period.unit for period in kinds}) == 1:  # its length does not matter
        days = {name: Fraction(period.count) for name, period in periods.items()}
    if odd := [name for name in periods if name not in days]:
        unit, others = periods[odd[0]].unit, [name for name in days if name != "sd"] or odd[1:]
        options = " ".join(f"--unit '{name}=K {unit}s'" for name in others)
        raise table.refusal(
            f"the columns use different units of time: {stated}. A {unit} has no fixed length, so "
            f"say how many make up each other unit, with {options}"
        )
    shortest = min(days, key=days.__getitem__)
    changes = []
    for name, length in days.items():
        if (ratio := length / days[shortest]) != 1:
            values[name], change = _converted(name, values[name], ratio)
            changes.append(f"{name} {change}")
    yield f"{stated}; converted to {_plural(periods[shortest])}: {', '.join(changes)}"


def _plural(period: Period) -> str:
    return f"{period}s" if period.count == 1 else f"units of {period}"


def _converted(name: str, values: Floats, ratio: Fraction) -> tuple[Floats, str]:
    """Variances add over time, so a deviation changes by the root."""
    if name == "sd":
        return values / sqrt(ratio), f"divided by sqrt({ratio})"
    if name == "lam":
        return values * ratio.denominator / ratio.numerator, f"divided by {ratio}"
    return values * ratio.numerator / ratio.denominator, f"multiplied by {ratio}"


def to_one_retailer(table: Table, values: dict[str, Floats], is_network: bool) -> Iterator[str]:
    """Share out, in place, a demand that is given for all N retailers together."""
    said = {name: table.remarks[name] for name in ("lam", "sd") if name in table.columns}
    totals = [name for name, remarks in said.items() if remarks.is_total]
    if totals == ["lam"] and "sd" in said and not said["sd"].is_each:
        totals.append("sd")
    for name in totals:
        if is_network:
            yield f"column {table.label(name)} was read as that of each row's own location"
            continue
        with np.errstate(all="ignore"):  # a bad N has its own message
            shared = values[name] / (values["N"] if name == "lam" else np.sqrt(values["N"]))
        values[name] = np.where(values["N"] >= 1, shared, values[name])
        by = "N" if name == "lam" else "sqrt(N)"
        yield f"column {table.label(name)} was read as all retailers' together, and divided by {by}"
