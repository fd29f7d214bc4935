"""What one title means: which of our names it stands for, and what else it says."""

import re
from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from ._names import ALIASES, ANY_AMOUNT_WORD, BARE_NAMES, LABELS, LOOSE_ALIASES, RATES
from ._periods import expand_unit_letters, says_rate, without_time_phrases
from ._qualifiers import (
    FILLER_WORDS,
    HARMLESS_WORDS,
    OTHER_STATISTIC,
    OVER_LEAD_TIME,
    Qualifiers,
    parse_qualifiers,
    with_span_as_period,
    without_scope,
)
from ._words import MAX_TITLE_LENGTH, normalise, normalise_title, words

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")  # "(days)" or "[days]"
_FINAL_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_WORD_BREAK = re.compile(r"(?<=[a-z]{2})(?=[0-9A-Z])|[_()\[\]]")  # in "Sales2025" or "sales_jan"
# What may stand beside the date in a history's title: "sales", "monthly", "last 12 months".
_HISTORY_WORDS = re.compile(
    rf"\b(?:{ANY_AMOUNT_WORD}|history|historical|hist|daily|weekly|monthly|quarterly|in|of|pcs|"
    r"(?:last|past) \d+ \w+|(?:per|by) \w+)\b"
)


class Rank(IntEnum):
    """How a title came to stand for a name. Of two columns for one name, the lower rank is read."""

    CHOSEN = auto()  # the user said so
    EXACT = auto()  # it is the name itself
    TAGGED = auto()  # it is the name, with the tag that `write_inputs` adds
    RESPELT = auto()  # it is the name, but for case, spacing, punctuation or units
    ALIAS = auto()
    LOOSE = auto()  # it is a loose alias, or fits only once its harmless words are dropped


class Meaning(NamedTuple):
    rank: Rank
    name: str
    qualifiers: Qualifiers


class _Spelling(NamedTuple):
    """A form of a title, to be looked up among the known names."""

    text: str
    is_symbol: bool = False  # it stood in brackets, as in "Transit time (L_R)"
    is_unscoped: bool = False  # a phrase such as "all stores" was dropped
    is_terse: bool = False  # the harmless words were dropped


def _lookup_key(text: str) -> str:
    """Normalised text without its spacing, punctuation, filler words and units of time."""
    return "".join(word for word in words(without_time_phrases(text)) if word not in FILLER_WORDS)


_NAME_AND_RANK = {
    _lookup_key(normalise(alias)): (name, rank)
    for rank, table in ((Rank.LOOSE, LOOSE_ALIASES), (Rank.ALIAS, ALIASES))
    for name, aliases in table.items()
    for alias in aliases.split(", ")
    if alias
} | {_lookup_key(normalise(name)): (name, Rank.RESPELT) for name in ALIASES}
# Every word that our names and their aliases use. Our own results begin with "best".
_VOCABULARY = frozenset(words(normalise(" ".join((*ALIASES, *ALIASES.values(), "supplier best")))))


def _spellings(normalised: str, expanded: str, symbols: list[str]) -> Iterator[_Spelling]:
    """The forms of a title, from the most complete to the least.

    Brackets may hold part of the name, a unit, a remark or the symbol, so each is tried.
    """
    shortened = [expanded, _FINAL_BRACKETS.sub(" ", expanded), _BRACKETS.sub(" ", expanded)]
    literal = [normalised, *shortened, *symbols]
    for text in literal:
        yield _Spelling(text, is_symbol=text in symbols)
    terse = " ".join(x for x in words(without_time_phrases(expanded)) if x not in HARMLESS_WORDS)
    for text in (*map(without_scope, shortened), terse):
        if text not in literal:
            yield _Spelling(text, is_unscoped=text != terse, is_terse=text == terse)


def _look_up(spelling: _Spelling) -> tuple[str, Rank] | None:
    """The name that a spelling stands for, unless too much was dropped to be sure of it."""
    if (found := _NAME_AND_RANK.get(_lookup_key(spelling.text))) is None:
        return None
    name, _ = found
    if spelling.is_terse:
        return None if name in LABELS or len(spelling.text) == 1 else (name, Rank.LOOSE)
    if spelling.is_unscoped and name not in RATES:  # only a demand is "per store" or "total"
        return None
    return found


def _is_another_quantity(name: str, qualifiers: Qualifiers, text: str) -> bool:
    """Whether the rest of a title shows that its column does not hold `name` after all."""
    if name in RATES and OVER_LEAD_TIME.search(qualifiers.unknown_words):
        return True
    if name == "sd":  # a deviation "in days" is that of a lead time
        return qualifiers.period is not None and not says_rate(text) and "demand" not in text
    return name not in LABELS and bool(OTHER_STATISTIC.search(qualifiers.unknown_words))


@lru_cache(4096)
def meaning_of(title: str) -> Meaning | None:
    """The name that a title stands for, if any, and what else it says."""
    if len(title) > MAX_TITLE_LENGTH:
        return None
    if title.strip() in ALIASES:
        return Meaning(Rank.EXACT, title.strip(), Qualifiers())
    normalised = normalise(title)
    expanded = expand_unit_letters(normalised)
    # A single letter in brackets is no symbol: (h) means hours, and not the name h.
    symbols = [normalise(x) for x in _BRACKETS.findall(title) if len(x) > 1 and x in ALIASES]
    for spelling in _spellings(normalised, expanded, symbols):
        if (found := _look_up(spelling)) is None:
            continue
        name, rank = found
        if name in BARE_NAMES and symbols:  # the symbol will say which level it is
            continue
        name_words = frozenset(words(without_time_phrases(spelling.text)))
        if spelling.is_symbol:  # the words outside the brackets only describe it
            name_words |= {*words(without_time_phrases(_BRACKETS.sub(" ", expanded)))}
        text = normalised if spelling.text == normalised else expanded
        qualifiers = parse_qualifiers(text, name_words, is_demand=name in RATES)
        if name == "lam":
            qualifiers = with_span_as_period(qualifiers, expanded)
        if _is_another_quantity(name, qualifiers, expanded):
            return None
        return Meaning(rank, name, qualifiers)
    return None


def qualifiers_of(title: str, name: str) -> Qualifiers:
    """What a title says, given that its column is known to hold `name`."""
    meaning = meaning_of(title)
    if meaning and name in (meaning.name, *BARE_NAMES.get(meaning.name, ())):
        return meaning.qualifiers
    text = expand_unit_letters(normalise_title(title))
    qualifiers = parse_qualifiers(text, _VOCABULARY, is_demand=name in RATES)
    if name == "lam":
        qualifiers = with_span_as_period(qualifiers, text)
    # One unknown word, in a title with none of ours, is the user's own name for the column.
    unknown = qualifiers.unknown_words
    is_one_word = unknown.isalpha() and unknown in words(_BRACKETS.sub(" ", text))
    if is_one_word and _VOCABULARY.isdisjoint(words(text)):
        return replace(qualifiers, unknown_words="")
    return qualifiers


def date_text_in(title: str) -> str:
    """A title without the words that call it demand, so that "Sales Jan" leaves "jan"."""
    text = _WORD_BREAK.sub(" ", title[:MAX_TITLE_LENGTH]).casefold()
    return " ".join(_HISTORY_WORDS.sub(" ", text).split()).strip(" -:,")
