"""Headers that may not mean what a reader would take them for: each is refused or reported."""

import re
from collections.abc import Collection, Iterator

from ..._messages import Message, Option, brief
from .._options import (
    EARLIER_POLICY,
    EVALUATING,
    SINGLE_LOCATION,
    column,
    for_all_rows,
    option,
    unit,
)
from .._read import (
    AMOUNTS,
    AVERAGED,
    CURRENCIES,
    CYCLE_SERVICE,
    HARMLESS,
    LABELS,
    MONEY,
    OVER_LEAD_TIME,
    RATES,
    TIMES,
    Table,
    choosing,
    holds_units,
    label,
    meaning,
    period_named,
    plain,
    remarks_of,
    says_rate,
    without_time,
    words,
)
from ._messages import Advice, Caution, Fault, Note
from ._purposes import GOALS, POINTS, Purpose, earlier_results

_COUNTED = ("lam", "sd", "Q_R", "Q_w", "r_R", "r_w", "budget", "cost")  # in one unit of the item
_TIMED = (*RATES, *TIMES)
_MOST_UNITS = 9  # different cells in a column of units
_MEANINGS = {
    "N": "the number of retailers",
    "lam": "the demand in a unit of time",
    "L_R": "the retailer's lead time",
    "L_w": "the warehouse's lead time",
    "Q_R": "the retailer's order quantity",
    "Q_w": "the warehouse's order quantity",
    "r_R": "the retailer's reorder point",
    "r_w": "the warehouse's reorder point",
    "target": "the goal",
}
_RELEVANT = re.compile(
    r"\b(?:demand|sales|usage|forecast|mean|lead|leadtime|lt|transit|order|reorder|rop|lot|batch|moq|"
    r"eoq|multiple|pack|service|fill|target|csl|safety|shelf life|shipments?|sizes?|uom|time unit|"
    r"period|frequency|warehouse|dc|depot|"
    r"model|min|max|lost|processing|supplied)\b|^units?(?: of .*)?$"
).search
_ABOUT_VALUE = re.compile(r"\b(?:cost|price|value|currency)\b").search
_DEMAND = re.compile(rf"\b(?:{'|'.join(AMOUNTS)}|forecast|ltd|ddlt|dlt)\b").search
_VARIATION = re.compile(
    r"\b(?:sd|std|stdev|stddev|dev|deviation|sigma|variance|variability|variation|volatility|var|"
    r"cv|cov|mad|mae|mape|rmse|forecast error|(?:max|maximum|worst) .*(?:lead|lt)|"
    r"lead ?time max\w*)\b|σ"
).search
_NO_DEVIATION = re.compile(r"\b(?:variance|var|cv|cov|coefficient|mad|mae|mape)\b").search
_REVIEW = re.compile(
    r"\breview\b(?! (?:date|by|status|comment))|"
    r"\b(?:order|ordering|reorder|replenishment|planning|delivery) "
    r"(?:cycle|interval|frequency|period)\b|"
    r"\bbetween (?:orders|deliveries)\b"
).search
_LIMIT = (
    r"(?:(?:stock|inventory|order|reorder) )?{}(?: (?:qty|quantity|stock|level|inventory|units))*"
)
_MINIMUM = re.compile(_LIMIT.format("min(?:imum)?")).fullmatch
_MAXIMUM = re.compile(_LIMIT.format("(?:max(?:imum)?|order up to|up to|par)")).fullmatch
_FITS_DEMAND = re.compile(rf"{'|'.join(AMOUNTS)}|total|over|\d+[dwm]").fullmatch
_FITS_TARGET = re.compile(
    r"(?=.*\b(?:target|goal|desired|required)\b).*\b(?:fill ?rate|service)\b"
).match


def _unused(table: Table) -> Iterator[tuple[int, str]]:
    results, used = earlier_results(table.header), {*table.columns.values(), *table.hidden}
    for index, title in enumerate(table.header):
        if index not in used and title not in results:
            is_old_result = title.removesuffix(" (input)") in results - {*POINTS}
            if not is_old_result:
                yield index, plain(title[:200])


def _cycle_service(table: Table) -> list[int]:
    return [
        index
        for index, text in _unused(table)
        if CYCLE_SERVICE(text) and re.search(r"service|csl|target|stock ?-?out|in[ -]stock", text)
    ]


def _points(table: Table) -> list[int]:
    found = ((index, meaning(table.header[index])) for index, _ in _unused(table))
    return [index for index, match in found if match and match.name in (*POINTS, "r")]


def _is_lead_time_demand(text: str) -> bool:
    return bool(_DEMAND(text) and OVER_LEAD_TIME(text))


def _min_max(table: Table) -> list[int]:
    """A maximum, with its minimum or with a reorder point that stands for one."""
    titles = {index: " ".join(words(text)) for index, text in _unused(table)}
    least, most = ([k for k in titles if test(titles[k])][:1] for test in (_MINIMUM, _MAXIMUM))
    least = least or _points(table)[:1] or [k for x, k in table.columns.items() if x == "r_R"]
    return [*least, *most] if least and most else []


def _fits(table: Table, name: str, index: int, text: str) -> bool:
    """Whether a column's meaning and its unit are both plainly those of `name`."""
    if name == "target":
        return bool(_FITS_TARGET(text)) and not CYCLE_SERVICE(text)
    said = remarks_of(table.header[index], name)
    rest = [word for word in words(without_time(text)) if word not in HARMLESS]
    is_demand = name == "lam" and _DEMAND(text) and all(map(_FITS_DEMAND, rest))
    is_in_units = "sales" not in rest or AVERAGED(text) or holds_units(table, index)
    return bool(is_demand and said.period and not said.measure and is_in_units)


def _how_to_supply(table: Table, name: str) -> Message:
    fitting = [index for index, text in _unused(table) if _fits(table, name, index, text)]
    hint: Option = choosing(name, table.header, fitting[0]) if len(fitting) == 1 else column(name)
    value = (
        Advice.EITHER(options=tuple(map(for_all_rows, GOALS)))
        if name == "target"
        else for_all_rows(name)
    )
    return Advice.SUPPLY(meaning=_MEANINGS[name], name=name, value=value, column=hint)


def _advice(table: Table, missing: Collection[str]) -> Iterator[Message]:
    if "lam" in missing:
        for index, text in _unused(table):
            if _is_lead_time_demand(text):
                yield Advice.LEAD_TIME_DEMAND(column=label(table.header, index))
        yield Advice.HISTORY(option=option("history", "FILE"))
    if "Q_R" in missing and (pair := _min_max(table)):
        yield Advice.MIN_MAX(columns=tuple(label(table.header, index) for index in pair))
    if "N" in missing:
        yield Advice.NETWORK(option=column("location"))
    if "r_R" in missing and "best_r_R" in earlier_results(table.header):
        yield Advice.EARLIER_POLICY(option=EARLIER_POLICY)
    if "target" in missing and _points(table):
        yield Advice.EVALUATE(option=EVALUATING)
    if "L_w" in missing and "Q_w" in missing:
        yield Advice.SINGLE_LOCATION(option=SINGLE_LOCATION)


def check_present(table: Table, purpose: Purpose, have: Collection[str], needs_goal: bool) -> None:
    """Refuse a table that lacks a column, with the option that would supply it."""
    missing = [name for name in purpose.needed if name not in have]
    if needs_goal and not {*GOALS} & {*have}:
        for index in _cycle_service(table):
            title = label(table.header, index)
            raise table.refusal(Fault.CYCLE_SERVICE(column=title, option=for_all_rows("target")))
        missing.append("target")
    if missing:
        names = tuple("budget or target" if name == "target" else name for name in missing)
        remedies = tuple(_how_to_supply(table, name) for name in missing)
        cause = Fault.NO_COLUMN(names=names, remedies=remedies)
        raise table.refusal(Fault.ALL_OF(parts=(cause, *_advice(table, missing))))


def check_chosen(table: Table, units: Collection[str]) -> None:
    """Refuse a column that was named as one quantity, and whose header says that it is another."""
    for name, index in table.columns.items():
        title, text = table.label(name), plain(table.header[index][:200])
        if name == "lam" and name not in units and _is_lead_time_demand(text):
            raise table.refusal(Advice.LEAD_TIME_DEMAND(column=title))
        if name in ("sd", "L_R_sd", "L_w_sd") and _NO_DEVIATION(text):
            raise table.refusal(Fault.NO_DEVIATION(column=title))
        if name == "review" and says_rate(text):
            raise table.refusal(Fault.NO_TIME(column=title, name=name))


def _check_currency(table: Table) -> None:
    if "cost" in table.columns:
        cells = (row[table.columns["cost"]] for row in table.rows)
        signs = {x for cell in cells if type(cell) is str for x in cell if x in CURRENCIES}
        if len(signs) > 1:
            raise table.refusal(
                Fault.CURRENCIES(column=table.label("cost"), signs=(*sorted(signs),))
            )


def check_measures(table: Table, chosen: Collection[str]) -> Iterator[Message]:
    """Refuse quantities in different measures, unless the user vouches for them. Yields notes."""
    _check_currency(table)
    measures = {}
    for name in (name for name in _COUNTED if name in table.columns):
        said = table.remarks[name]
        parts = [word for word in said.measure.split() if name != "cost" or word not in MONEY]
        if said.period and name not in _TIMED:
            parts.append(f"{said.period.unit}s")
        parts += ["%"] * said.is_percent
        if parts or name != "cost":  # a plain cost is that of whatever the others count
            measures[name] = " ".join(parts)
    is_mixed = len({*measures.values()}) > 1
    for name, measure in measures.items():
        is_count = measure not in MONEY and not (table.remarks[name].period and name not in _TIMED)
        if not measure or (is_count and not is_mixed):
            continue
        about = {"column": table.label(name), "measure": brief(measure)}
        if name not in chosen and not (
            name == "sd" and "lam" in chosen and measure == measures["lam"]
        ):
            raise table.refusal(Fault.MEASURE(**about, option=column(name)))
        yield Note.NOT_CONVERTED(**about)
    if not is_mixed and any(measures.values()):
        yield Note.ONE_MEASURE(measure=brief(next(iter(measures.values()))))


def _unread_words(table: Table) -> Iterator[Message]:
    """What the headers that were read say, and that changed nothing."""
    for name, index in table.columns.items():
        said, text = table.remarks[name], plain(table.header[index][:200])
        ignored = [said.unknown, "" if name in _COUNTED else said.measure]
        if said.period and name not in (*_TIMED, *_COUNTED):
            ignored.append(str(said.period))
        if name not in LABELS and any(ignored):
            unread = brief(" ".join(filter(None, ignored)))
            yield Note.NOT_UNDERSTOOD(column=table.label(name), words=unread)
        if name == "target" and re.search("service|csl", text) and "fill" not in text:
            yield Note.AS_FILL_RATE(column=table.label(name))


def _names_units(table: Table, index: int) -> bool:
    """Whether a column's cells are units of time, other than the demand's known one."""
    cells = {row[index] for row in table.rows}
    if len(cells) > _MOST_UNITS or not all(isinstance(x, str | None) for x in cells):
        return False
    periods = {period_named(x[:200]) for x in cells if isinstance(x, str) and len(x.strip()) > 1}
    known = table.remarks["lam"].period if "lam" in table.columns else None
    return bool(periods) and None not in periods and periods != {known}


def _warnings(table: Table) -> dict[int, Message]:
    """For each unread column that would change the answer."""
    found = {}
    for index, text in _unused(table):
        match, title = meaning(table.header[index]), label(table.header, index)
        if _names_units(table, index):
            found[index] = Caution.UNREAD_UNITS(column=title, option=unit("NAME"))
        if _ABOUT_VALUE(text) or (
            index in table.explained and match and match.name in table.columns
        ):
            continue
        if _VARIATION(text):
            found[index] = Caution.UNREAD_DEVIATION(column=title)
        elif _REVIEW(text):
            found[index] = Caution.UNREAD_REVIEW(column=title)
        elif _is_lead_time_demand(text):
            found[index] = Caution.UNREAD_LEAD_TIME_DEMAND(column=title)
    pair = _min_max(table)
    columns = tuple(label(table.header, index) for index in pair)
    return found | dict.fromkeys(pair, Caution.UNREAD_MIN_MAX(columns=columns))


def notes(table: Table, purpose: Purpose) -> Iterator[Message]:
    """What the headers say that changed nothing, and the unused columns that look relevant."""
    yield from _unread_words(table)
    cycles, points, warnings = _cycle_service(table), _points(table), _warnings(table)
    yield from warnings.values()
    yield from (Note.CYCLE_SERVICE(column=label(table.header, index)) for index in cycles)
    if points and "r_R" not in purpose.numbers:
        yield Note.POINTS_UNUSED(option=EVALUATING)
    passed_over = earlier_results(table.header) - {table.header[k] for k in table.columns.values()}
    if "r_R" in purpose.needed and "best_r_R" in passed_over:
        yield Note.RESULTS_UNUSED(option=EARLIER_POLICY)
    told = {*cycles, *points, *warnings, *table.explained}
    unused = [
        label(table.header, index)
        for index, text in _unused(table)
        if index not in told
        if _RELEVANT(text) or text == "budget" or ("cost" in purpose.numbers and _ABOUT_VALUE(text))
    ]
    if unused:
        yield Note.RELEVANT(columns=tuple(unused[:30]), option=column())
