"""Demand and lead times in one unit of time, and demand as that of one retailer."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import sqrt

import numpy as np

from ..._messages import Message, Refusal, brief, one_of
from ...numeric._inputs import Floats
from .._options import unit
from .._read import AVERAGED, RATES, Period, Table, period_named, plain
from ._messages import Caution, Fault, Note

_TIMED = ("lam", "L_R", "L_w", "review", "sd", "L_R_sd", "L_w_sd")
_FOLLOWS = {"sd": "lam", "L_R_sd": "L_R", "L_w_sd": "L_w"}  # a deviation has its mean's unit
_FRACTION = re.compile(r"[0-9] *[/.,] *[0-9]").search
_SPAN = re.compile(r"\b(?:[ymq]td|[lt]tm|to date|so far|cumulative|lifetime)\b").search


def given_periods(units: Mapping[str, str]) -> dict[str, Period]:
    periods = {}
    for name, text in units.items():
        one_of("column with a unit of time", name, _TIMED)
        if (period := period_named(text)) is None or _FRACTION(text):
            raise Refusal(Fault.BAD_UNIT(option=unit(name), value=brief(text)))
        periods[name] = period
    return periods


def _known_periods(
    table: Table, values: Mapping[str, Floats], given: Mapping[str, Period]
) -> tuple[dict[str, Period], list[str]]:
    """The unit of each column that needs one and has one, and the names of the rest."""
    stated = {name: table.remarks[name].period for name in _TIMED if name in table.columns}
    periods = {name: period for name, period in stated.items() if period} | dict(given)
    if "lam" in table.columns and "lam" not in periods:
        title = plain(table.header[table.columns["lam"]][:200])
        if _SPAN(title) and not AVERAGED(title):
            raise table.refusal(Fault.UNKNOWN_SPAN(column=table.label("lam"), option=unit("lam")))
    periods = {x: periods[mean] for x, mean in _FOLLOWS.items() if mean in periods} | periods
    # A lead time of 0 is the same in every unit.
    timed = [name for name in _TIMED if name in values and np.nan_to_num(values[name]).any()]
    unknown = [name for name in timed if name not in periods and _FOLLOWS.get(name) not in timed]
    return {name: periods[name] for name in timed if name in periods}, unknown


def to_one_period(
    table: Table, values: dict[str, Floats], given: Mapping[str, Period]
) -> tuple[Period | None, list[Message]]:
    """Convert `values` in place. Gives their unit, if known, and notes. Refuses what is unclear."""
    periods, unknown = _known_periods(table, values, given)
    kinds = {*periods.values()}
    unclear = [name for name in unknown if name in table.columns and table.remarks[name].unknown]
    stated = tuple(
        f"{name} is per {period}" if name in RATES else f"{name} is in {plural(period)}"
        for name, period in periods.items()
    )
    is_odd = len(kinds) > 1 or ("lam" in periods and periods["lam"].is_several)
    if (is_odd and unknown) or (kinds and unclear):
        options = tuple(map(unit, unknown))
        raise table.refusal(Fault.UNKNOWN_UNITS(stated=stated, names=(*unknown,), options=options))
    if len(kinds) <= 1:
        assumed = [
            Note.SAME_UNIT(stated=stated, names=(*unknown,), option=unit(x))
            for x in unknown[:1]
            if kinds
        ]
        return next(iter(kinds), None), assumed
    days = {name: period.days for name, period in periods.items() if period.days}
    if len({period.unit for period in kinds}) == 1:  # its length does not matter
        days = {name: Fraction(period.count) for name, period in periods.items()}
    if periods.get("lam") == Period("period") and "lam" not in days:
        raise table.refusal(
            Fault.PERIOD_OF_DEMAND(stated=stated, unit=periods["lam"].unit, option=unit("lam"))
        )
    if odd := [name for name in periods if name not in days]:
        word, others = (
            periods[odd[0]].unit,
            [name for name in days if name not in _FOLLOWS] or odd[1:],
        )
        options = tuple(unit(name, f"K {word}s") for name in others)
        raise table.refusal(Fault.ODD_UNIT(stated=stated, unit=word, options=options))
    shortest = min(days, key=days.__getitem__)
    changes = []
    for name, length in days.items():
        if (ratio := length / days[shortest]) != 1:
            values[name], change = _converted(name, values[name], ratio)
            changes.append(f"{name} {change}")
    common = periods[shortest]
    return common, [Note.CONVERTED(stated=stated, unit=plural(common), changes=(*changes,))]


def plural(period: Period) -> str:
    return f"{period}s" if period.count == 1 else f"units of {period}"


def _converted(name: str, values: Floats, ratio: Fraction) -> tuple[Floats, str]:
    """Variances add over time, so a deviation changes by the root."""
    if name == "sd":
        return values / sqrt(ratio), f"divided by sqrt({ratio})"
    if name == "lam":
        return values * ratio.denominator / ratio.numerator, f"divided by {ratio}"
    return values * ratio.numerator / ratio.denominator, f"multiplied by {ratio}"


def to_one_retailer(
    table: Table, values: dict[str, Floats], is_network: bool, given: Mapping[str, Period]
) -> Iterator[Message]:
    """Share out, in place, a demand that is given for all N retailers together."""
    said = {name: table.remarks[name] for name in ("lam", "sd") if name in table.columns}
    totals = [name for name, remarks in said.items() if remarks.is_total]
    if totals == ["lam"] and "sd" in said and not said["sd"].is_each:
        totals.append("sd")
    if "lam" in totals and not (said["lam"].period or "lam" in given):
        yield Caution.TOTAL_AS_RATE(column=table.label("lam"), option=unit("lam"))
    if (
        table.added
        and not (totals or is_network or said["lam"].is_each)
        and (values["N"] > 1).any()
    ):
        yield Caution.HISTORY_OF_EACH()
    for name in totals if is_network or (values["N"] > 1).any() else ():
        if is_network:
            yield Note.OWN_LOCATION(column=table.label(name))
            continue
        with np.errstate(all="ignore"):  # a bad N has its own message
            shared = values[name] / (values["N"] if name == "lam" else np.sqrt(values["N"]))
        values[name] = np.where(values["N"] >= 1, shared, values[name])
        by = "N" if name == "lam" else "sqrt(N)"
        yield Note.SHARED_OUT(column=table.label(name), by=by)
