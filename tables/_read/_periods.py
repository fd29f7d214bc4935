"""Units of time, as a header states them: "per week", "daily", "(d)" or "per 4 weeks".

The functions here take normalised text.
"""

import re
from dataclasses import dataclass
from fractions import Fraction

_DAYS_IN = {
    "minute": Fraction(1, 1440),
    "hour": Fraction(1, 24),
    "day": Fraction(1),
    "week": Fraction(7),
    "fortnight": Fraction(14),
    "month": Fraction(365, 12),
    "quarter": Fraction(365, 4),
    "year": Fraction(365),
}


@dataclass(frozen=True)
class Period:
    """A length of time that serves as a unit, such as a day or 4 weeks."""

    unit: str
    count: int = 1

    @property
    def days(self) -> Fraction | None:
        """Its length; None if no calendar fixes that, as for a working day or a bare "period"."""
        return _DAYS_IN[self.unit] * self.count if self.unit in _DAYS_IN else None

    @property
    def is_unusual(self) -> bool:
        """Whether it is too unusual to assume for a lead time that states no unit."""
        return self.count > 1 or self.unit in ("fortnight", "quarter")

    def __str__(self) -> str:
        return self.unit if self.count == 1 else f"{self.count} {self.unit}s"


# In English, German, French and Spanish.
_UNIT_SPELLINGS = {
    "minute": "minutes?|mins",
    "hour": "hours?|hrs?|stunden?|heures?|horas?",
    "day": "days?|tage?n?|jours?|d[ií]as?",
    "week": "weeks?|wks?|wochen?|semaines?|semanas?",
    "fortnight": "fortnights?",
    "month": "months?|mos?|mths?|monate?n?|mois|mes|meses",
    "quarter": "quarters?|qtrs?",
    "year": "years?|yrs?|annum|jahre?n?|ans?|años?",
    "period": "periods?",
}
_ADVERBS = {
    "hourly": Period("hour"),
    **dict.fromkeys(("daily", "pd"), Period("day")),
    **dict.fromkeys(("weekly", "wkly", "pw"), Period("week")),
    **dict.fromkeys(("fortnightly", "biweekly"), Period("week", 2)),
    **dict.fromkeys(("monthly", "mthly", "pcm"), Period("month")),
    **dict.fromkeys(("quarterly", "qtrly"), Period("quarter")),
    **dict.fromkeys(("halfyearly", "semiannual"), Period("month", 6)),
    **dict.fromkeys(("yearly", "yrly", "annual", "pa"), Period("year")),
}
_LETTERS = {"h": "hour", "d": "day", "w": "week", "y": "year", "a": "year", "min": "minute"}

_ADVERB = f"(?P<adverb>{'|'.join(_ADVERBS)})"
_RELATIVE = "(?P<relative>(?:last|past|next|previous|prior) )?"
_PER = "(?P<per>(?:per|pro|par|por|each|every|a) )?"
_COUNT = "(?:(?P<count>[1-9][0-9]{0,3})[ -]?)?"
_WORKING = "(?:(?P<working>working|work|business|trading) ?|calendar )?"
_UNIT = "|".join(f"(?P<{unit}>{spellings})" for unit, spellings in _UNIT_SPELLINGS.items())
# "weekly", "days", "last 12 months" or "per 5 working days".
_TIME_PHRASE = re.compile(rf"\b(?:{_ADVERB}|{_RELATIVE}{_PER}{_COUNT}{_WORKING}(?:{_UNIT}))\b")

# A single letter is a unit only where nothing else could stand: "(d)", "per w", "in h".
_ENCLOSED_LETTER = re.compile(
    rf"(?:(?<=[(\[])|(?<=\bper )|(?<=\bin ))({'|'.join(_LETTERS)})(?= *(?:[)\]]|$))"
)
_FINAL_LETTER = re.compile(r"(?<= )([dhy])$")  # "lead time d"; a final w is the warehouse
_SHORT_SPAN = re.compile(r"\bl?([1-9][0-9]{0,2}) ?([dwm])\b")  # "30d", or "l12m" for the last 12
_SHORT_SPAN_UNITS = {"d": "days", "w": "weeks", "m": "months"}


def expand_unit_letters(text: str) -> str:
    """Write each unit of one letter as a word: "(d)" becomes "(day)"."""
    for pattern in (_ENCLOSED_LETTER, _FINAL_LETTER):
        text = pattern.sub(lambda match: _LETTERS[match[1]], text)
    return text


def expand_short_spans(text: str) -> str:
    """Write each span such as "12m" as "12 months"."""
    return _SHORT_SPAN.sub(lambda span: f"{span[1]} {_SHORT_SPAN_UNITS[span[2]]}", text)


def without_time_phrases(text: str) -> str:
    return _TIME_PHRASE.sub(" ", text)


def time_phrases(text: str) -> list[str]:
    """Each mention of a length of time, without any "last" or "next" before it."""
    return [x[0].removeprefix(x["relative"] or "") for x in _TIME_PHRASE.finditer(text)]


def _is_rate(phrase: re.Match[str]) -> bool:
    return bool(phrase["adverb"] or phrase["per"])


def says_rate(text: str) -> bool:
    """Whether a text has a phrase such as "per day" or "daily", and not just "days"."""
    return any(map(_is_rate, _TIME_PHRASE.finditer(text)))


def _period_of(phrase: re.Match[str]) -> Period:
    if phrase["adverb"]:
        return _ADVERBS[phrase["adverb"]]
    unit = next(unit for unit in _UNIT_SPELLINGS if phrase[unit])
    return Period(f"working {unit}" if phrase["working"] else unit, int(phrase["count"] or 1))


def split_off_period(text: str) -> tuple[Period | None, str]:
    """The unit of time, if the text has exactly one, and the rest of the text."""
    # "Last year", or "30 days" with no "per", may be how long a demand was observed.
    phrases = [
        phrase
        for phrase in _TIME_PHRASE.finditer(text)
        if not phrase["relative"] and (phrase["per"] or not phrase["count"])
    ]
    phrases = list(filter(_is_rate, phrases)) or phrases
    periods = set(map(_period_of, phrases))
    if len(periods) != 1:
        return None, text
    for phrase in reversed(phrases):
        text = f"{text[: phrase.start()]} {text[phrase.end() :]}"
    return periods.pop(), text
