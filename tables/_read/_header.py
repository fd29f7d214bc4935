"""Which row is the header, and which of its columns holds what."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from ...symbolic._names import InputError, brief
from .._cells import Cell, column_letters

SEARCHED_ROWS = 100

_RETAILER = "retailer, retailers, retail, store, shop, r"
_WAREHOUSE = "warehouse, depot, dc, wh, w"
_LEAD_TIME = "lead time, lt, l"
# Not a bare "quantity": a warehouse quantity is usually the stock on hand.
_QUANTITY = "order quantity, order qty, order size, lot size, batch size, batch, q"
_STOCK = "safety stock, ss"


def _at(places: str, things: str) -> str:
    """Each thing at each place, in the orders in which people say it."""
    return ", ".join(
        f"{place} {thing}, {thing} {place}, {thing} at {place}, {thing} per {place}"
        for place in places.split(", ")
        for thing in things.split(", ")
    )


# "fill rate" is not a name for the target: it heads a result in the tables that we write.
ALIASES = {
    "item": "sku, item name, item id, item code, item number, item no, part, part number, part no, "
    "product, product name, product id, product code, article, material, name, id, code",
    "N": "retailers, number of retailers, no of retailers, num retailers, n retailers, "
    "retailer count, stores, number of stores, shops, number of shops",
    "lam": "λ, lambda, demand, demand rate, mean demand, average demand, arrival rate, "
    + _at(_RETAILER, "demand, demand rate"),
    "L_R": _at(_RETAILER, _LEAD_TIME),
    "L_w": _at(_WAREHOUSE, _LEAD_TIME),
    "Q_R": _at(_RETAILER, _QUANTITY),
    "Q_w": _at(_WAREHOUSE, _QUANTITY),
    "budget": "stock budget, safety stock budget, total safety stock, system safety stock",
    "target": "service level, service target, target service level, service level target, "
    "target fill rate, fill rate target, required fill rate, desired fill rate",
    "S_w": _at(_WAREHOUSE, _STOCK),
    "S_R": _at(_RETAILER, _STOCK),
    "T_w": "delay, mean delay, warehouse delay",
    "F_R": "fill rate, retailer fill rate",
    "shortfall": "unfilled fraction",
    "h": "",
    "p": "stockout probability, warehouse stockout probability",
    "NS_R_U": "upper band, band upper",
    "NS_R_L": "lower band, band lower",
    "value": "result, output, answer, computed, computed value",
}
_AMBIGUOUS = {_LEAD_TIME: ("L_R", "L_w"), _QUANTITY: ("Q_R", "Q_w"), _STOCK: ("S_R", "S_w")}
_PERIODS = {
    "hour": "hour hours hourly hr hrs",
    "day": "day days daily",
    "week": "week weeks weekly wk wks",
    "month": "month months monthly",
    "year": "year years yearly annual yr yrs",
}
_PERIOD = {word: period for period, words in _PERIODS.items() for word in words.split()}
_FILLERS = {*_PERIOD, "per", "in", "units", "pcs", "percent", "pct"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_EXACT, _RESPELT, _ALIAS = range(3)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())


def _key(text: str) -> str:
    """A header without its case, spacing, punctuation and units."""
    return "".join(word for word in _words(text) if word not in _FILLERS)


_KNOWN = {
    _key(alias): (name, _ALIAS)
    for name, aliases in ALIASES.items()
    for alias in aliases.split(", ")
    if alias
} | {_key(name): (name, _RESPELT) for name in ALIASES}
_EITHER = {_key(word): pair for words, pair in _AMBIGUOUS.items() for word in words.split(", ")}


def _match(text: str, wanted: Collection[str]) -> tuple[str, int] | None:
    """The wanted name that a header stands for, and how closely it is spelt."""
    if text.strip() in wanted:
        return text.strip(), _EXACT
    if len(text) > 100:
        return None
    for name in wanted:
        if name not in ALIASES and _squeezed(name) == _squeezed(text):
            return name, _RESPELT
    # Brackets may hold part of the name, a unit, or the symbol; (h) there is hours, not h.
    symbols = [part for part in _BRACKETS.findall(text) if len(part) > 1 and part in ALIASES]
    for spelling in (text, _BRACKETS.sub(" ", text), *symbols):
        found = _KNOWN.get(_key(spelling))
        if found and found[0] in wanted:
            return found
    return None


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())


def _either(text: str, wanted: Collection[str]) -> tuple[str, ...]:
    """The wanted names that a header could mean, if it does not say which level it is for."""
    pair = _EITHER.get(_key(_BRACKETS.sub(" ", text[:100])), ())
    return tuple(name for name in pair if name in wanted)


def find_header(rows: Sequence[Sequence[Cell]], wanted: Collection[str]) -> tuple[int, int]:
    """The index of the first row with the most wanted names, and how many it has."""
    best, most = 0, 0
    for index, row in enumerate(rows):
        names = set()
        for text in {cell for cell in row if isinstance(cell, str)}:
            if found := _match(text, wanted) or _either(text, wanted):
                names.add(found[0])
        if len(names) > most:
            best, most = index, len(names)
    return best, most


def match_columns(
    header: Sequence[str], wanted: Collection[str], supplied: Collection[str]
) -> tuple[dict[str, int], list[str]]:
    """The column of each wanted name that is present, and notes on what was interpreted."""

    def label(index: int) -> str:
        return f"{column_letters(index)} ({brief(header[index])})"

    candidates: dict[str, list[tuple[int, int]]] = {}
    unmatched = []
    for index, text in enumerate(header):
        if found := _match(text, wanted):
            candidates.setdefault(found[0], []).append((found[1], index))
        else:
            unmatched.append(index)
    columns, notes = {}, []
    for name, ranked in candidates.items():
        (rank, index), *others = sorted(ranked)
        columns[name] = index
        if not others:
            continue
        both = f"columns {label(index)} and {label(others[0][1])} both mean {name}"
        # An item often has a code and a name, and either will do as its label.
        if others[0][0] == rank and (name, rank) != ("item", _ALIAS):
            raise InputError(f"{both}: rename or delete one")
        notes.append(f"{both}; {label(index)} was used")
    for index in unmatched:
        pair = _either(header[index], wanted)
        missing = [name for name in pair if name not in columns]
        if any(name not in supplied for name in missing):
            raise InputError(
                f"column {label(index)} does not say whether it is the retailer's or the "
                f"warehouse's: rename it {' or '.join(missing)}"
            )
        if missing:
            notes.append(f"column {label(index)} was not used; rename it {' or '.join(missing)}")
    if guesses := [
        f"{brief(header[index])} as {name}"
        for name, index in columns.items()
        if name != "item" and _words(header[index]) != _words(name)
    ]:
        notes.append(f"read {', '.join(guesses)}")
    _check_periods([header[columns[name]] for name in ("lam", "L_R", "L_w") if name in columns])
    return columns, notes


def _check_periods(headers: list[str]) -> None:
    """The model needs one unit of time, and nothing here converts."""
    periods = {_PERIOD[word]: text for text in headers for word in _words(text) if word in _PERIOD}
    if len(set(periods.values())) > 1:
        first, second, *_ = dict.fromkeys(periods.values())
        raise InputError(
            f"columns {brief(first)} and {brief(second)} use different units of time: "
            "convert the demand rate and both lead times to one"
        )
