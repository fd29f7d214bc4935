"""The titles that people give to columns, for each of our names. Commas separate the spellings."""

import re
from typing import NamedTuple

_RETAILER = "retailer, retailers, retail, store, stores, shop, dealer, branch, r"
_WAREHOUSE = "warehouse, central warehouse, depot, dc, wh, w"
_LEAD_TIME = "lead time, lead, lt, l, transport time"
# Not a bare "quantity": a warehouse quantity is usually the stock on hand.
_QUANTITY = (
    "order quantity, order qty, reorder quantity, reorder qty, order size, lot size, batch size, "
    "batch, q"
)
_POINT = "reorder point, reorder level, order point, rop"
_STOCK = "safety stock, ss"
_DEVIATION = "sd, std, std dev, stdev, st dev, standard deviation, std deviation, deviation, sigma"
_DEMAND = "demand, demand rate, sales, usage, consumption"
_ITEM = "sku, item, part, product, article, material, stock"
_SITE = "location, store, retailer, shop, site, branch, dealer, outlet, plant, installation"


def _pairings(places: str, things: str) -> str:
    """Each thing with each place, in every usual order: "store lt", "lt at store" and so on."""
    return ", ".join(
        f"{place} {thing}, {thing} {place}, {thing} at {place}, {thing} of {place}"
        for place in places.split(", ")
        for thing in things.split(", ")
    )


_LEAD_TIME_SD = _pairings("lead time, lt", f"σ, {_DEVIATION}")

# "fill rate" is not a name for the target: it heads a result in the tables that we write.
ALIASES = {
    "item": "sku, part, product, article, material, item name, product name, "
    + ", ".join(
        f"{item} {key}"
        for item in _ITEM.split(", ")
        for key in ("id", "code", "no", "nr", "nbr", "num", "number")
    ),
    "location": f"{_SITE}, "
    + _pairings(_SITE, "name, id, code")
    + "".join(f", {site} no, {site} nr, {site} nbr, {site} number" for site in _SITE.split(", ")),
    "role": "echelon, " + _pairings(_SITE, "type"),
    "N": "retailers, number of retailers, no of retailers, num retailers, n retailers, "
    "retailer count, stores, number of stores, no of stores, store count, shops, number of shops",
    "lam": "λ, lambda, demand, demand rate, arrival rate, "
    + _pairings(_RETAILER, "demand, demand rate"),
    "sd": f"σ, {_DEVIATION}, " + _pairings(_DEMAND, f"σ, {_DEVIATION}"),
    "L_R": _pairings(_RETAILER, _LEAD_TIME),
    "L_w": _pairings(_WAREHOUSE, _LEAD_TIME),
    "L_R_sd": _pairings(_RETAILER, _LEAD_TIME_SD),
    "L_w_sd": _pairings(_WAREHOUSE, _LEAD_TIME_SD),
    "review": "review interval, review cycle, review time, time between reviews",
    "Q_R": _pairings(_RETAILER, _QUANTITY),
    "Q_w": _pairings(_WAREHOUSE, _QUANTITY),
    "r_R": _pairings(_RETAILER, _POINT),
    "r_w": _pairings(_WAREHOUSE, _POINT),
    "budget": "stock budget, safety stock budget, total safety stock, system safety stock",
    "target": "service level, service target, target service level, service level target, "
    "target fill rate, fill rate target, required fill rate, desired fill rate",
    "cost": "unit cost, cost per piece, cost each, unit value, item cost, standard cost, std cost",
    "floor": "fill rate floor, minimum fill rate, min fill rate, least fill rate",
    "S_w": _pairings(_WAREHOUSE, _STOCK),
    "S_R": _pairings(_RETAILER, _STOCK),
    "T_w": "delay, warehouse delay",
    "F_R": "fill rate, retailer fill rate",
    "shortfall": "unfilled fraction",
    "h": "",
    "p": "stockout probability, warehouse stockout probability",
    "NS_R_U": "upper band, band upper",
    "NS_R_L": "lower band, band lower",
    "value": "result, output, answer, computed, computed value",
    # The bare names, which do not say whether they are the retailer's or the warehouse's.
    "L": f"{_LEAD_TIME}, supplier lead time",
    "L_sd": f"{_LEAD_TIME_SD}, " + _pairings("supplier", _LEAD_TIME_SD),
    "Q": _QUANTITY,
    "r": _POINT,
    "S": _STOCK,
}
# Used only if no column has a closer name.
LOOSE_ALIASES = {
    "item": "name, id, code, row labels, artikel, artikelnummer",
    "role": "type, level",
    "cost": "price, unit price, purchase price, standard price, std price, moving price",
}


class Levels(NamedTuple):
    """The two names that a bare name, such as L for "lead time", may stand for."""

    retailer: str
    warehouse: str


BARE_NAMES = {
    "L": Levels("L_R", "L_w"),
    "L_sd": Levels("L_R_sd", "L_w_sd"),
    "Q": Levels("Q_R", "Q_w"),
    "r": Levels("r_R", "r_w"),
    "S": Levels("S_R", "S_w"),
}
LABELS = ("item", "location", "role")  # columns of text; all others hold numbers
TIMES = ("L_R", "L_w", "L_R_sd", "L_w_sd", "review")  # lengths of time
RATES = ("lam", "sd")  # the mean and the deviation of demand in a unit of time

# The rest are patterns for a history's titles, in normalised text.

SALES = "sales"  # which may be money, and not units
# The words for an amount demanded, from the surest sign of demand to the least sure.
AMOUNT_WORDS = (
    "demand|usage|consumption|actuals?",
    "sold|issue[sd]",
    "units|quantity|qty|shipped",
    SALES,
)
ANY_AMOUNT_WORD = "|".join(AMOUNT_WORDS)
TOTAL_WORD = re.compile(r"\b(?:(?:grand |sub-?)?totals?|sum|summe|gesamt)\b", re.IGNORECASE)
# The title of a column of dates: "date", "invoice date", "timestamp", "week ending".
DATE_TITLE = re.compile(
    r"(?:(?:order|sales?|demand|transaction|invoice|posting|issue|ship(?:ping|ment)?) )?"
    r"(?:date|datum|fecha|date ?time|time ?stamp)|ds|"
    r"(?:week|month|period) (?:of|start(?:ing)?|end(?:ing)?|commencing|beginning)(?: date)?"
)
# The title of a column that holds one part of a date: "month", "fiscal year", "week no".
DATE_PART_TITLE = re.compile(
    r"(?:(?:fiscal|calendar|iso|year) ?)?(?P<unit>day|week|month|quarter|year|period)"
    r"(?: (?:no|nr|number|index|id))?"
)
