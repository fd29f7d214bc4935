"""Which row is the header, and which of its columns holds what."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..._messages import Message, Option, Refusal, brief
from .._cells import Cell, as_text, column_letters
from .._dates import is_date
from .._numbers import is_number
from .._options import column_option
from ._meaning import Meaning, Rank, date_text_in, meaning_of, qualifiers_of
from ._messages import Fault, Note
from ._names import ALIASES, ANY_AMOUNT_WORD, BARE_NAMES, DATE_PART_TITLE, DATE_TITLE, LABELS
from ._qualifiers import CYCLE_SERVICE, Qualifiers
from ._tags import tag_of
from ._words import MAX_TITLE_LENGTH, normalise, normalise_title, words

SEARCHED_ROWS = 100  # the header is looked for among this many
AMOUNT_WORD = re.compile(rf"\b(?:{ANY_AMOUNT_WORD})\b")
_MIN_DATED_TITLES = 3  # for a row to look like the header of a history with a column per period
_FIRST_TITLES_LISTED, _LAST_TITLES_LISTED = 20, 10
_MAX_TITLE_IN_AN_OPTION = 59  # for a longer title, the column's letter is suggested


def _compact(text: str) -> str:
    """In lower case, with no spaces."""
    return "".join(text.casefold().split())


def _history_score(row: Sequence[Cell]) -> int:
    """How many signs of a history a row has: dates, amounts beside them, and dated titles."""
    titles = {as_text(cell) for cell in row if not isinstance(cell, int | float)}
    titles = {title for title in titles if not is_number(title)}
    texts = list(map(normalise_title, titles))
    has_dates = any(DATE_TITLE.fullmatch(x) or DATE_PART_TITLE.fullmatch(x) for x in texts)
    has_amounts = has_dates and any(map(AMOUNT_WORD.search, texts))
    dated_titles = [title for title in titles if is_date(date_text_in(title))]
    return [has_dates, has_amounts, len(dated_titles) >= _MIN_DATED_TITLES].count(True)


@dataclass(frozen=True)
class WantedColumns:
    """The columns to look for."""

    names: Collection[str]
    # The user's own title, or a column's letter, for some of the names.
    chosen: Mapping[str, str] = field(default_factory=dict)
    # Picks out of a header the titles of an earlier run's results, which are not read.
    earlier_results: Callable[[Sequence[str]], Collection[str]] = lambda header: ()
    # If so, a history's titles help to find the header.
    may_be_history: bool = False

    @cached_property
    def _names_and_bare_names(self) -> set[str]:
        bare = (name for name, levels in BARE_NAMES.items() if levels.retailer in self.names)
        return {*self.names, *bare}

    def match(self, title: str) -> Meaning | None:
        """A title's meaning, if it stands for one of the wanted names."""
        if tag := tag_of(title):
            untagged = self.match(tag.name)
            return untagged._replace(rank=Rank.TAGGED) if untagged else None
        for name in self.names:  # a name from a user's own model has no aliases
            if name not in ALIASES and _compact(name) == _compact(title):
                rank = Rank.EXACT if name == title.strip() else Rank.RESPELT
                return Meaning(rank, name, Qualifiers())
        meaning = meaning_of(title)
        if meaning is None or meaning.name not in self._names_and_bare_names:
            return None
        if meaning.name == "target" and CYCLE_SERVICE.search(normalise(title)):
            return None
        return meaning

    def score(self, row: Sequence[Cell]) -> int:
        """How many of the wanted columns a row names."""
        titles = {cell for cell in row if isinstance(cell, str) and cell}
        compact_titles = set(map(_compact, titles))
        names = {name for name, title in self.chosen.items() if _compact(title) in compact_titles}
        names |= {meaning.name for title in titles if (meaning := self.match(title))}
        return len(names) + (_history_score(row) if self.may_be_history else 0)


class HeaderRow(NamedTuple):
    row_index: int
    score: int  # 0 if no row names a wanted column


def find_header(rows: Sequence[Sequence[Cell]], wanted: WantedColumns) -> HeaderRow:
    """The first of the rows that name the most wanted columns."""
    scores = [wanted.score(row) for row in rows]
    best = max(scores, default=0)
    return HeaderRow(scores.index(best) if best else 0, best)


def list_titles(header: Sequence[Cell]) -> str:
    """A header's titles, for a message. The middle of a long header is left out."""
    texts = (" ".join(as_text(cell).split()) for cell in header)
    titles = [repr(text[:MAX_TITLE_LENGTH]) for text in texts if text]
    left_out = len(titles) - _FIRST_TITLES_LISTED - _LAST_TITLES_LISTED
    if left_out > 1:
        titles[_FIRST_TITLES_LISTED:-_LAST_TITLES_LISTED] = [f"{left_out:,} more"]
    return ", ".join(titles)


def refusal_listing_titles(cause: Message, header: Sequence[str]) -> Refusal:
    return Refusal(Fault.WITH_HEADERS(cause=cause, headers=list_titles(header)))


def describe_column(header: Sequence[str], index: int) -> str:
    """A column's letter and title, for a message: C ('Sales')."""
    return f"{column_letters(index)} ({brief(header[index])})"


def option_to_read_as(name: str, header: Sequence[str], index: int) -> Option:
    """The option that would have this column read as `name`."""
    title = " ".join(header[index].split())
    is_unique = [_compact(text) for text in header].count(_compact(title)) == 1
    is_usable = is_unique and 0 < len(title) <= _MAX_TITLE_IN_AN_OPTION
    return column_option(name, title if is_usable else column_letters(index))


def chosen_column(header: Sequence[str], name: str, title: str) -> int:
    """The index of the column that the user chose for `name`, by its title or its letter."""
    indices = (
        [k for k, text in enumerate(header) if text.strip() == title.strip()]
        or [k for k, text in enumerate(header) if _compact(text) == _compact(title)]
        or [k for k in range(len(header)) if column_letters(k) == title.strip()]
    )
    if len(indices) != 1:
        kind = Fault.FITS_SEVERAL if indices else Fault.NOT_A_HEADER
        option = column_option(name, title[:MAX_TITLE_LENGTH])
        cause = kind(option=option, letters=tuple(map(column_letters, indices)))
        raise refusal_listing_titles(cause, header)
    return indices[0]


class _Candidate(NamedTuple):
    """A column that may hold a name."""

    column: int
    meaning: Meaning

    @property
    def preference(self) -> tuple[Rank, bool]:
        """The least wins: the closest spelling, and then one retailer's demand before a total."""
        return self.meaning.rank, self.meaning.qualifiers.is_total


@dataclass
class MatchedColumns:
    """The column of each wanted name that is present, and what its title says."""

    columns: dict[str, int] = field(default_factory=dict)
    qualifiers: dict[str, Qualifiers] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    passed_over: set[int] = field(default_factory=set)  # for a better column, as the notes say


def _candidates(header: Sequence[str], wanted: WantedColumns) -> dict[str, list[_Candidate]]:
    """For each name, the columns that may hold it, with the best first."""
    candidates: dict[str, list[_Candidate]] = {}
    chosen = set()
    for name, title in wanted.chosen.items():
        index = chosen_column(header, name, title)
        meaning = Meaning(Rank.CHOSEN, name, qualifiers_of(header[index], name))
        candidates[name] = [_Candidate(index, meaning)]
        chosen.add(index)
    results = wanted.earlier_results(header)
    for index, title in enumerate(header):
        if index not in chosen and title not in results and (match := wanted.match(title)):
            candidates.setdefault(match.name, []).append(_Candidate(index, match))
    return {name: sorted(each, key=lambda x: x.preference) for name, each in candidates.items()}


def _is_interpreted(title: str, meaning: Meaning) -> bool:
    """Whether a column of numbers is read under a name that neither it nor the user gave it."""
    return (
        meaning.name not in (*LABELS, *BARE_NAMES)
        and meaning.rank not in (Rank.CHOSEN, Rank.TAGGED)
        and words(normalise(title)) != words(normalise(meaning.name))
    )


def match_columns(header: Sequence[str], wanted: WantedColumns) -> MatchedColumns:
    """Give each name its best column. Refuses a header in which two are equally good."""
    matched, interpreted = MatchedColumns(), []
    for name, (best, *rivals) in _candidates(header, wanted).items():
        matched.columns[name], matched.qualifiers[name] = best.column, best.meaning.qualifiers
        if _is_interpreted(header[best.column], best.meaning):
            interpreted.append(f"{brief(header[best.column])} as {name}")
        if name in LABELS:  # an item often has a code and a name, and either will do as its label
            rivals = [x for x in rivals[:1] if best.meaning.rank == x.meaning.rank == Rank.EXACT]
        for rival in rivals:
            first, second = (describe_column(header, x.column) for x in (best, rival))
            if rival.preference != best.preference:
                matched.notes.append(Note.TWO_COLUMNS(used=first, other=second, name=name))
                matched.passed_over.add(rival.column)
            elif name in BARE_NAMES:  # neither says which level it is for, so neither is read
                matched.columns.pop(name, None)
            else:
                option = column_option(name)
                cause = Fault.TWO_COLUMNS(first=first, second=second, name=name, option=option)
                raise refusal_listing_titles(cause, header)
    if interpreted:
        matched.notes.append(Note.INTERPRETED(guesses=tuple(interpreted)))
    return matched
