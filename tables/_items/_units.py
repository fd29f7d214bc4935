"""Demand and lead times in one unit of time, and demand as that of one retailer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import sqrt

import numpy as np

from ..._messages import Message, Refusal, brief, one_of
from ...numeric._inputs import Floats
from .._options import unit_option
from .._read import AVERAGE, RATES, Period, Table, normalise_title, period_named
from ._messages import Caution, Fault, Note

Periods = Mapping[str, Period]  # the unit of time of each of some names

_WITH_A_UNIT_OF_TIME = ("lam", "L_R", "L_w", "review", "sd", "L_R_sd", "L_w_sd")
_MEAN_OF = {"sd": "lam", "L_R_sd": "L_R", "L_w_sd": "L_w"}  # a deviation has its mean's unit
_FRACTION = re.compile(r"[0-9] *[/.,] *[0-9]")  # "1/2" or "1.5"; a unit's count must be whole
_SPAN_OF_UNKNOWN_LENGTH = re.compile(r"\b(?:[ymq]td|[lt]tm|to date|so far|cumulative|lifetime)\b")


def plural(period: Period) -> str:
    """A unit of time as it follows "in": "days", or "units of 4 weeks"."""
    return f"{period}s" if period.count == 1 else f"units of {period}"


def parse_units(units: Mapping[str, str]) -> dict[str, Period]:
    """The units of time that the user gave, by name."""
    periods = {}
    for name, text in units.items():
        one_of("column with a unit of time", name, _WITH_A_UNIT_OF_TIME)
        if (period := period_named(text)) is None or _FRACTION.search(text):
            raise Refusal(Fault.BAD_UNIT(option=unit_option(name), value=brief(text)))
        periods[name] = period
    return periods


def _stated_periods(table: Table, given: Periods) -> Periods:
    """The units that the user has `given`, or else a title, or else a deviation's mean."""
    in_titles = {
        name: period
        for name in _WITH_A_UNIT_OF_TIME
        if name in table.columns and (period := table.qualifiers[name].period)
    }
    periods = {**in_titles, **given}
    if "lam" in table.columns and "lam" not in periods:
        title = normalise_title(table.title("lam"))
        if _SPAN_OF_UNKNOWN_LENGTH.search(title) and not AVERAGE.search(title):
            cause = Fault.UNKNOWN_SPAN(column=table.describe("lam"), option=unit_option("lam"))
            raise table.refusal(cause)
    inherited = {name: periods[mean] for name, mean in _MEAN_OF.items() if mean in periods}
    return inherited | periods


def _describe(periods: Periods) -> tuple[str, ...]:
    return tuple(
        f"{name} is per {period}" if name in RATES else f"{name} is in {plural(period)}"
        for name, period in periods.items()
    )


def _check_can_assume_unit(table: Table, periods: Periods, unknown: Sequence[str]) -> None:
    """The `unknown` names take the others' unit. Refuse that if it would be too bold a guess."""
    is_mixed = len(set(periods.values())) > 1
    is_unusual = "lam" in periods and periods["lam"].is_unusual
    # A word that was not understood may be a unit.
    may_differ = any(table.qualifiers[x].unknown_words for x in unknown if x in table.columns)
    if is_mixed or is_unusual or may_differ:
        names, options = tuple(unknown), tuple(map(unit_option, unknown))
        cause = Fault.UNKNOWN_UNITS(stated=_describe(periods), names=names, options=options)
        raise table.refusal(cause)


def _lengths(table: Table, periods: Periods) -> dict[str, Fraction]:
    """The length of each name's unit, on one scale. Refuses units that cannot be compared."""
    if len({period.unit for period in periods.values()}) == 1:
        return {name: Fraction(period.count) for name, period in periods.items()}
    stated = _describe(periods)
    if periods.get("lam") == Period("period"):
        cause = Fault.PERIOD_OF_DEMAND(stated=stated, unit="period", option=unit_option("lam"))
        raise table.refusal(cause)
    days = {name: period.days for name, period in periods.items() if period.days}
    if unfixed := [name for name in periods if name not in days]:
        unit = periods[unfixed[0]].unit
        others = [name for name in days if name not in _MEAN_OF] or unfixed[1:]
        options = tuple(unit_option(name, f"K {unit}s") for name in others)
        raise table.refusal(Fault.UNFIXED_UNIT(stated=stated, unit=unit, options=options))
    return days


def _in_shorter_unit(name: str, values: Floats, ratio: Fraction) -> tuple[Floats, str]:
    """The values in a unit that is `ratio` times shorter, and the change in words."""
    if name == "sd":  # variances add over time, so a deviation changes by the root
        return values / sqrt(ratio), f"divided by sqrt({ratio})"
    if name == "lam":
        return values * ratio.denominator / ratio.numerator, f"divided by {ratio}"
    return values * ratio.numerator / ratio.denominator, f"multiplied by {ratio}"


def _convert_to_shortest(
    table: Table, values: dict[str, Floats], periods: Periods
) -> tuple[Period, list[Message]]:
    lengths = _lengths(table, periods)
    shortest = min(lengths, key=lambda name: lengths[name])
    changes = []
    for name, length in lengths.items():
        if (ratio := length / lengths[shortest]) != 1:
            values[name], change = _in_shorter_unit(name, values[name], ratio)
            changes.append(f"{name} {change}")
    common = periods[shortest]
    note = Note.CONVERTED(stated=_describe(periods), unit=plural(common), changes=tuple(changes))
    return common, [note]


def convert_to_one_period(
    table: Table, values: dict[str, Floats], given: Periods
) -> tuple[Period | None, list[Message]]:
    """Convert `values` in place. Returns their unit of time, if any is known, and notes."""
    stated = _stated_periods(table, given)
    # A column of zeros is the same in every unit, and so needs none.
    names = [x for x in _WITH_A_UNIT_OF_TIME if x in values and np.nan_to_num(values[x]).any()]
    periods = {name: stated[name] for name in names if name in stated}
    if not periods:
        return None, []
    unknown = [name for name in names if name not in stated and _MEAN_OF.get(name) not in names]
    notes = []
    if unknown:
        _check_can_assume_unit(table, periods, unknown)
        option = unit_option(unknown[0])
        notes.append(Note.SAME_UNIT(stated=_describe(periods), names=tuple(unknown), option=option))
    if len(distinct := set(periods.values())) == 1:
        return distinct.pop(), notes
    return _convert_to_shortest(table, values, periods)


def _given_as_totals(table: Table) -> list[str]:
    """Those of `lam` and `sd` that are for all retailers together. `sd` follows `lam` if silent."""
    totals = [name for name in RATES if name in table.columns and table.qualifiers[name].is_total]
    if totals == ["lam"] and "sd" in table.columns and not table.qualifiers["sd"].is_per_retailer:
        totals.append("sd")
    return totals


def convert_to_one_retailer(
    table: Table, values: dict[str, Floats], given: Periods, *, is_network: bool
) -> Iterator[Message]:
    """Share out, in place, a demand that is given for all N retailers together. Yields notes."""
    totals, N = _given_as_totals(table), values["N"]
    if "lam" in totals and not (table.qualifiers["lam"].period or "lam" in given):
        yield Caution.TOTAL_AS_RATE(column=table.describe("lam"), option=unit_option("lam"))
    if is_network:
        yield from (Note.OWN_LOCATION(column=table.describe(name)) for name in totals)
    elif (N > 1).any():
        if table.has_history and not totals and not table.qualifiers["lam"].is_per_retailer:
            yield Caution.HISTORY_OF_EACH()
        for name in totals:
            # The retailers are independent, so their means add, and so do their variances.
            with np.errstate(all="ignore"):  # a bad N has its own message
                divisor, in_words = (N, "N") if name == "lam" else (np.sqrt(N), "sqrt(N)")
                values[name] = np.where(N >= 1, values[name] / divisor, values[name])
            yield Note.SHARED_OUT(column=table.describe(name), by=in_words)
