"""What a header says besides its name: a unit of time, a measure, or whose demand it is."""

import re
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction

_DAYS = {
    "minute": (Fraction(1, 1440), "minutes? mins"),
    "hour": (Fraction(1, 24), "hours? hrs? stunden? heures? horas?"),
    "day": (Fraction(1), "days? tage?n? jours? d[ií]as?"),
    "week": (Fraction(7), "weeks? wks? wochen? semaines? semanas?"),
    "fortnight": (Fraction(14), "fortnights?"),
    "month": (Fraction(365, 12), "months? mos? mths? monate?n? mois mes meses"),
    "quarter": (Fraction(365, 4), "quarters? qtrs?"),
    "year": (Fraction(365), "years? yrs? annum jahre?n? ans? años?"),
    "period": (None, "periods?"),
}
_ADVERBS = {
    "hourly": ("hour", 1),
    **dict.fromkeys(("daily", "pd"), ("day", 1)),
    **dict.fromkeys(("weekly", "wkly", "pw"), ("week", 1)),
    **dict.fromkeys(("fortnightly", "biweekly"), ("week", 2)),
    **dict.fromkeys(("monthly", "mthly", "pcm"), ("month", 1)),
    **dict.fromkeys(("quarterly", "qtrly"), ("quarter", 1)),
    **dict.fromkeys(("halfyearly", "semiannual"), ("month", 6)),
    **dict.fromkeys(("yearly", "yrly", "annual", "pa"), ("year", 1)),
}
_LETTERS = {"h": "hour", "d": "day", "w": "week", "y": "year", "a": "year", "min": "minute"}
_UNIT = "|".join(f"(?P<{name}>{words.replace(' ', '|')})" for name, (_, words) in _DAYS.items())
_TIME = re.compile(
    rf"\b(?:(?P<adverb>{'|'.join(_ADVERBS)})|(?P<past>(?:last|past|next|previous|prior) )?"
    r"(?P<per>(?:per|pro|par|por|each|every|a) )?(?:(?P<count>[1-9][0-9]{0,3})[ -]?)?"
    rf"(?:(?P<working>working|work|business|trading) ?|calendar )?(?:{_UNIT}))\b"
)
# A single letter is a unit only where nothing else could stand.
_LETTER = re.compile(
    rf"(?:(?<=[(\[])|(?<=\bper )|(?<=\bin ))({'|'.join(_LETTERS)})(?= *(?:[)\]]|$))"
)
_LAST_LETTER = re.compile(r"(?<= )([dhy])$")
_TOTAL = re.compile(
    r"\b(?:(?:(?:for|of|over|across|at) )?all (?:stores|retailers|shops|locations|sites|dealers|"
    r"branches)|total|combined|together|aggregated?|sum|chain|company|national|"
    r"network|system(?:[ -]wide)?|warehouse|dc)\b"
)
_EACH = re.compile(r"\b(?:(?:for|at) )?(?:per|each|one) (?:store|retailer|shop|location|site)\b")
_MEASURE = re.compile(
    r"\b(?:cases?|cartons?|box(?:es)?|pallets?|packs?|dozens?|pairs?|kg|g|lbs?|tons?|tonnes?|"
    r"lit(?:re|er)s?|hundreds?|thousands?|millions?|k|x?1?0{2,}s?|batches|lots|"
    r"usd|eur|gbp|dollars?|euros?)\b|[$€£¥]"
)
CURRENCIES = "$€£¥"
MONEY = frozenset(("usd", "eur", "gbp", "dollar", "euro", *CURRENCIES))
# These make a column another quantity than the one that it names.
OTHER_QUANTITY = re.compile(
    r"\b(?:sd|std|stdev|deviation|sigma|var|variance|cv|mad|rmse|error|max|maximum|minimum|peak)\b"
).search
OVER_LEAD_TIME = re.compile(r"\b(?:lead|leadtime|lt|ltd|ddlt|dlt)\b").search  # said of a demand
AVERAGED = re.compile(r"\b(?:avg|average|mean|rate|lam|lambda|expected)\b|λ").search
_SHORT_SPAN = re.compile(r"\bl?([1-9][0-9]{0,2}) ?([dwm])\b")
CYCLE_SERVICE = re.compile(
    r"\b(?:cycle|csl|alpha|type ?(?:1|i)|p1|no stock ?-?outs?|in[ -]stock|probability)\b|α"
).search
# Words that change nothing about a number.
FILLERS = frozenset(
    {"per", "in", "units", "pcs", "pieces", "percent", "pct", "avg", "average", "mean"}
    | {"expected", "forecast", "current", "input", "figures", "data"}
)
HARMLESS = (
    FILLERS
    | {"one", "for", "this", "item", "sku", "product"}
    | {
        "unit",
        "qty",
        "quantity",
        "items",
        "each",
        "1",
        "ea",
        "pc",
        "piece",
        "of",
        "the",
    }
)


@dataclass(frozen=True)
class Period:
    """So many of a unit. `days` is None for one that no calendar fixes, such as a working day."""

    unit: str
    count: int = 1

    @property
    def days(self) -> Fraction | None:
        length = _DAYS.get(self.unit, (None,))[0]
        return length and length * self.count

    @property
    def is_several(self) -> bool:
        """Whether it is too odd a unit for anyone to leave unsaid on a lead time."""
        return self.count > 1 or self.unit in ("fortnight", "quarter")

    def __str__(self) -> str:
        return self.unit if self.count == 1 else f"{self.count} {self.unit}s"


@dataclass(frozen=True)
class Remarks:
    """`unknown` holds the words that nothing here explains."""

    period: Period | None = None
    measure: str = ""
    is_total: bool = False
    is_each: bool = False
    is_percent: bool = False
    unknown: str = ""


def plain(text: str) -> str:
    """In lower case, with words apart, and "per" for a slash."""
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"\b(bi|semi|half|tri)[- ](?=\w+(?:ly|al)\b)", r"\1", text)
    text = re.sub(r"\bp\.a\b\.?", " per year ", text.replace("/", " per ").replace("_", " "))
    return " ".join(text.split()).replace("review period", "review")  # it is no unit there


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def spelt_out(text: str) -> str:
    """Plain text, with a unit of one letter written as a word."""
    for pattern in (_LETTER, _LAST_LETTER):
        text = pattern.sub(lambda match: _LETTERS[match[1]], text)
    return text


def without_time(text: str) -> str:
    return _TIME.sub(" ", text)


def says_rate(text: str) -> bool:
    """Whether it has "per day" or "daily", and not just "days"."""
    return any(match["adverb"] or match["per"] for match in _TIME.finditer(text))


def without_scope(text: str) -> str:
    return _TOTAL.sub(" ", _EACH.sub(" ", text))


def _period(text: str) -> tuple[Period | None, str]:
    """The unit of time, if the text has exactly one, and the rest of the text."""
    found = [match for match in _TIME.finditer(text) if not match["past"]]
    # "30 days" with no "per" may be how long a demand was observed.
    found = [match for match in found if match["per"] or not match["count"]]
    found = [match for match in found if match["adverb"] or match["per"]] or found
    periods = set()
    for match in found:
        if match["adverb"]:
            periods.add(Period(*_ADVERBS[match["adverb"]]))
        else:
            unit = "working " * bool(match["working"]) + next(x for x in _DAYS if match[x])
            periods.add(Period(unit, int(match["count"] or 1)))
    if len(periods) != 1:
        return None, text
    for match in reversed(found):
        text = f"{text[: match.start()]} {text[match.end() :]}"
    return periods.pop(), text


def remarks(text: str, name_words: frozenset[str], about_demand: bool) -> Remarks:
    """What plain text says, apart from the words of the column's name."""
    period, rest = _period(text)
    is_each, is_total = (about_demand and bool(x.search(rest)) for x in (_EACH, _TOTAL))
    rest = without_scope(rest) if about_demand else rest
    measures = [m[0] for m in _MEASURE.finditer(rest) if m[0] not in name_words]
    left = words(_MEASURE.sub(" ", rest))
    return Remarks(
        period=period,
        measure=" ".join(re.sub(r"(?<=x)es$|s$", "", measure) for measure in measures),
        is_total=is_total and not is_each,
        is_each=is_each,
        is_percent=bool(re.search("%|percent|pct", text)),
        unknown=" ".join(w for w in left if w not in name_words and w not in HARMLESS),
    )


def over_its_span(said: Remarks, text: str) -> Remarks:
    """A demand for "9 months" or "last year" is a total over that time, unless it is an average."""
    units = {"d": "days", "w": "weeks", "m": "months"}
    rest = _SHORT_SPAN.sub(lambda span: f"{span[1]} {units[span[2]]}", said.unknown)
    spans = list(_TIME.finditer(rest))
    if said.period or AVERAGED(text) or len(spans) != 1:
        return said
    period = _period("per " + spans[0][0].removeprefix(spans[0]["past"] or ""))[0]
    left = [word for word in words(without_time(rest)) if word not in ("over", "during")]
    is_total = said.is_total and bool(_TOTAL.search(re.sub(r"\b(?:total|sum)\b", "", text)))
    return replace(said, period=period, is_total=is_total, unknown=" ".join(left))


def period_named(text: str) -> Period | None:
    """A unit of time that stands alone, such as "weeks" or "d"."""
    said = remarks(
        spelt_out(f"(per {plain(text).strip('()[]').removeprefix('per ')})"), frozenset(), False
    )
    return None if said.unknown or said.measure else said.period
