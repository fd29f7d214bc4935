"""One spelling for the many ways in which people type the same words."""

import re
import unicodedata

# No title is longer than this. Cutting text here bounds the time that a pattern takes to search it.
MAX_TITLE_LENGTH = 200

_CAMEL_CASE_BOUNDARY = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")  # in "LeadTime"
_SPLIT_PREFIX = re.compile(r"\b(bi|semi|half|tri)[- ](?=\w+(?:ly|al)\b)")  # in "bi-weekly"
_PER_ANNUM = re.compile(r"\bp\.a\b\.?")
_WORD = re.compile(r"[^\W_]+")


def normalise(text: str) -> str:
    """In lower case, with words apart, and "per" for a slash: "AvgSales/wk" is "avg sales per wk".

    The patterns for headers expect text in this form.
    """
    text = unicodedata.normalize("NFKC", text)
    text = _CAMEL_CASE_BOUNDARY.sub(" ", text).casefold()
    text = _SPLIT_PREFIX.sub(r"\1", text)
    text = _PER_ANNUM.sub(" per year ", text.replace("/", " per ").replace("_", " "))
    # In "review period", the word "period" is not a unit of time.
    return " ".join(text.split()).replace("review period", "review")


def normalise_title(text: str) -> str:
    """Normalise no more of a text than could be a title."""
    return normalise(text[:MAX_TITLE_LENGTH])


def words(text: str) -> list[str]:
    """The runs of letters and digits."""
    return _WORD.findall(text)
