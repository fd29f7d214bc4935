"""What a title says besides its column's name: a unit of time, a measure, or whose demand it is."""

import re
from dataclasses import dataclass, replace

from ._periods import (
    Period,
    expand_short_spans,
    expand_unit_letters,
    split_off_period,
    time_phrases,
    without_time_phrases,
)
from ._words import normalise, words

# Demand that is that of all retailers together: "across all stores", "total", "system-wide".
_ALL_RETAILERS = re.compile(
    r"\b(?:(?:(?:for|of|over|across|at) )?all (?:stores|retailers|shops|locations|sites|dealers|"
    r"branches)|total|combined|together|aggregated?|sum|chain|company|national|"
    r"network|system(?:[ -]wide)?|warehouse|dc)\b"
)
# Demand that is that of one retailer: "per store", "at each site".
_EACH_RETAILER = re.compile(
    r"\b(?:(?:for|at) )?(?:per|each|one) (?:store|retailer|shop|location|site)\b"
)
_TOTAL_OR_SUM = re.compile(r"\b(?:total|sum)\b")  # these may be over time, and not over retailers
# Anything other than single units that an amount may count: "cases", "kg", "000s", "$".
_MEASURE = re.compile(
    r"\b(?:cases?|cartons?|box(?:es)?|pallets?|packs?|dozens?|pairs?|kg|g|lbs?|tons?|tonnes?|"
    r"lit(?:re|er)s?|hundreds?|thousands?|millions?|k|x?1?0{2,}s?|batches|lots|"
    r"usd|eur|gbp|dollars?|euros?)\b|[$€£¥]"
)
_PLURAL_ENDING = re.compile(r"(?<=x)es$|s$")
_PERCENT = re.compile("%|percent|pct")
CURRENCY_SIGNS = "$€£¥"
MONEY_MEASURES = frozenset(("usd", "eur", "gbp", "dollar", "euro", *CURRENCY_SIGNS))

# These make a column another quantity than the one that it names, as in "peak demand".
OTHER_STATISTIC = re.compile(
    r"\b(?:sd|std|stdev|deviation|sigma|var|variance|cv|mad|rmse|error|max|maximum|minimum|peak)\b"
)
# Said of a demand, these make it the demand during a lead time, and not a rate.
OVER_LEAD_TIME = re.compile(r"\b(?:lead|leadtime|lt|ltd|ddlt|dlt)\b")
AVERAGE = re.compile(r"\b(?:avg|average|mean|rate|lam|lambda|expected)\b|λ")
# Said of a service level, these make it the chance of no stock-out, and not a fill rate.
CYCLE_SERVICE = re.compile(
    r"\b(?:cycle|csl|alpha|type ?(?:1|i)|p1|no stock ?-?outs?|in[ -]stock|probability)\b|α"
)

# Words that are skipped when a title is compared with the known names.
FILLER_WORDS = frozenset(
    {"per", "in", "units", "pcs", "pieces", "percent", "pct", "avg", "average", "mean"}
    | {"expected", "forecast", "current", "input", "figures", "data"}
)
# Words that change nothing about a number. Some are part of a name, as in "order quantity".
HARMLESS_WORDS = (
    FILLER_WORDS
    | {"one", "for", "this", "item", "sku", "product", "of", "the"}
    | {"unit", "qty", "quantity", "items", "each", "1", "ea", "pc", "piece"}
)


@dataclass(frozen=True)
class Qualifiers:
    """What a title says about its numbers."""

    period: Period | None = None
    measure: str = ""  # such as "case" or "$"; empty for single units
    is_total: bool = False  # it is the demand of all retailers together
    is_per_retailer: bool = False  # it is expressly the demand of one
    is_percent: bool = False
    unknown_words: str = ""  # those that nothing here explains, with spaces between them


def without_scope(text: str) -> str:
    """Without the phrases that say whose demand it is, such as "per store" or "all stores"."""
    return _ALL_RETAILERS.sub(" ", _EACH_RETAILER.sub(" ", text))


def parse_qualifiers(
    text: str, name_words: frozenset[str] = frozenset(), *, is_demand: bool
) -> Qualifiers:
    """What a normalised title says, apart from the words of its column's name."""
    period, rest = split_off_period(text)
    is_per_retailer = is_total = False
    if is_demand:
        is_per_retailer = bool(_EACH_RETAILER.search(rest))
        is_total = not is_per_retailer and bool(_ALL_RETAILERS.search(rest))
        rest = without_scope(rest)
    measures = [match[0] for match in _MEASURE.finditer(rest) if match[0] not in name_words]
    other_words = words(_MEASURE.sub(" ", rest))
    unknown = [
        word for word in other_words if word not in name_words and word not in HARMLESS_WORDS
    ]
    return Qualifiers(
        period=period,
        measure=" ".join(_PLURAL_ENDING.sub("", measure) for measure in measures),
        is_total=is_total,
        is_per_retailer=is_per_retailer,
        is_percent=bool(_PERCENT.search(text)),
        unknown_words=" ".join(unknown),
    )


def with_span_as_period(qualifiers: Qualifiers, text: str) -> Qualifiers:
    """A demand for "9 months" or "last year" is a total over that time, unless it is an average.

    Such a span therefore becomes the demand's unit of time. `text` is the normalised title.
    """
    rest = expand_short_spans(qualifiers.unknown_words)
    spans = time_phrases(rest)
    if qualifiers.period or AVERAGE.search(text) or len(spans) != 1:
        return qualifiers
    period, _ = split_off_period(f"per {spans[0]}")
    unknown = [word for word in words(without_time_phrases(rest)) if word not in ("over", "during")]
    is_total = qualifiers.is_total and bool(_ALL_RETAILERS.search(_TOTAL_OR_SUM.sub("", text)))
    return replace(qualifiers, period=period, is_total=is_total, unknown_words=" ".join(unknown))


def period_named(text: str) -> Period | None:
    """The unit of time, if a text names one and nothing else, as "Weeks" and "(d)" do."""
    unit = normalise(text).strip("()[]").removeprefix("per ")
    qualifiers = parse_qualifiers(expand_unit_letters(f"(per {unit})"), is_demand=False)
    return None if qualifiers.unknown_words or qualifiers.measure else qualifiers.period
