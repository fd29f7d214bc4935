"""Which row is the header, and which of its columns holds what."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..._messages import Message, Option, Refusal, brief
from .._cells import Cell, as_text, column_letters
from .._dates import names_a_period
from .._numbers import is_number
from .._options import column
from ._messages import Fault, Note
from ._names import (
    ALIASES,
    AMOUNTS,
    IS_CALENDAR_PART,
    IS_DATE,
    LABELS,
    LEVELS,
    LOOSE_ALIASES,
    RATES,
)
from ._remarks import (
    CYCLE_SERVICE,
    FILLERS,
    HARMLESS,
    OTHER_QUANTITY,
    OVER_LEAD_TIME,
    Remarks,
    over_its_span,
    plain,
    remarks,
    says_rate,
    spelt_out,
    without_scope,
    without_time,
    words,
)
from ._tags import tag_of

SEARCHED_ROWS = 100
_LONGEST, _FIRST_LISTED, _LAST_LISTED = 200, 20, 10
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_BRACKET = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_CHOSEN, _EXACT, _TAGGED, _RESPELT, _ALIAS, _LOOSE = range(6)
IS_AMOUNT = re.compile(rf"\b(?:{'|'.join(AMOUNTS)})\b").search
_ABOUT_A_SERIES = re.compile(
    rf"\b(?:{'|'.join(AMOUNTS)}|history|historical|hist|daily|weekly|monthly|quarterly|in|of|pcs|"
    r"(?:last|past) \d+ \w+|(?:per|by) \w+)\b"
)


def _key(text: str) -> str:
    """Plain text without its spacing, punctuation and units."""
    return "".join(word for word in words(without_time(text)) if word not in FILLERS)


_KNOWN = {
    _key(plain(alias)): (name, rank)
    for rank, table in ((_LOOSE, LOOSE_ALIASES), (_ALIAS, ALIASES))
    for name, aliases in table.items()
    for alias in aliases.split(", ")
    if alias
} | {_key(plain(name)): (name, _RESPELT) for name in ALIASES}
_VOCABULARY = frozenset(words(plain(" ".join((*ALIASES, *ALIASES.values(), "supplier best")))))


class Match(NamedTuple):
    rank: int  # how closely the name is spelt
    name: str
    remarks: Remarks


@lru_cache(4096)
def meaning(text: str) -> Match | None:
    """The name that a header stands for, if any, and what else it says."""
    if len(text) > _LONGEST:
        return None
    if text.strip() in ALIASES:
        return Match(_EXACT, text.strip(), Remarks())
    # Brackets may hold part of the name, a unit, a remark or the symbol; (h) is hours, not h.
    whole = plain(text)
    full = spelt_out(whole)
    symbols = [plain(part) for part in _BRACKETS.findall(text) if len(part) > 1 and part in ALIASES]
    shorter = [full, _LAST_BRACKET.sub(" ", full), _BRACKETS.sub(" ", full)]
    terse = " ".join(word for word in words(without_time(full)) if word not in HARMLESS)
    for spelling in (whole, *shorter, *symbols, *map(without_scope, shorter), terse):
        name, rank = _KNOWN.get(_key(spelling), ("", 0))
        if not name or (name in LEVELS and symbols):
            continue
        if spelling == terse and spelling not in (whole, *shorter, *symbols):
            if name in LABELS or len(terse) == 1:
                continue
            rank = _LOOSE
        elif spelling not in (whole, *shorter, *symbols) and name not in RATES:
            continue
        used = set(words(without_time(spelling)))
        if spelling in symbols:  # then the words outside the brackets only describe it
            used |= set(words(without_time(shorter[-1])))
        said = remarks(whole if spelling == whole else full, frozenset(used), name in RATES)
        if name == "lam":
            said = over_its_span(said, full)
        if name in RATES and OVER_LEAD_TIME(said.unknown):
            return None
        if name != "sd" and name not in LABELS and OTHER_QUANTITY(said.unknown):
            return None
        if name == "sd" and said.period and not says_rate(full) and "demand" not in full:
            return None  # in days, it is that of a lead time
        return Match(rank, name, said)
    return None


def period_in(title: str) -> str:
    """A title without the words that call it demand, so that "Sales Jan" leaves "jan"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[0-9A-Z])|[_()\[\]]", " ", title[:_LONGEST]).casefold()
    return " ".join(_ABOUT_A_SERIES.sub(" ", text).split()).strip(" -:,")


def _history_score(row: Sequence[Cell]) -> int:
    """How many of a history's parts a row names: its dates, its amounts, or its periods."""
    titles = {as_text(cell) for cell in row if not isinstance(cell, int | float)}
    titles = {title for title in titles if not is_number(title)}
    texts = [plain(title[:_LONGEST]) for title in titles]
    has_dates = any(IS_DATE(text) or IS_CALENDAR_PART(text) for text in texts)
    has_amounts = has_dates and any(map(IS_AMOUNT, texts))
    periods = sum(names_a_period(period_in(title)) for title in titles)
    return has_dates + has_amounts + (periods > 2)


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())


@dataclass(frozen=True)
class Wanted:
    """The columns to look for. `chosen` gives the user's own header, or a letter, for some.

    `results` picks out of a header the titles that an earlier run wrote, which are not read.
    The table may hold a demand `history`, whose titles then help to find the header.
    """

    names: Collection[str]
    chosen: Mapping[str, str] = field(default_factory=dict)
    results: Callable[[Sequence[str]], Collection[str]] = lambda header: ()
    history: bool = False

    @cached_property
    def _all(self) -> set[str]:
        return {*self.names, *(bare for bare, pair in LEVELS.items() if pair[0] in self.names)}

    def match(self, text: str) -> Match | None:
        if tag := tag_of(text):
            bare = self.match(tag.name)
            return bare and bare._replace(rank=_TAGGED)
        for name in self.names:
            if name not in ALIASES and _squeezed(name) == _squeezed(text):
                return Match(_EXACT if name == text.strip() else _RESPELT, name, Remarks())
        found = meaning(text)
        if found and found.name == "target" and CYCLE_SERVICE(plain(text)):
            return None
        return found if found and found.name in self._all else None

    def score(self, row: Sequence[Cell]) -> int:
        """How many of the wanted columns a row names."""
        titles = {cell for cell in row if isinstance(cell, str) and cell}
        squeezed = set(map(_squeezed, titles))
        chosen = {name for name, title in self.chosen.items() if _squeezed(title) in squeezed}
        names = chosen | {found.name for text in titles if (found := self.match(text))}
        return len(names) + (_history_score(row) if self.history else 0)


def find_header(rows: Sequence[Sequence[Cell]], wanted: Wanted) -> tuple[int, int]:
    """The index of the first row with the most wanted names, and how many it has."""
    scores = [wanted.score(row) for row in rows]
    most = max(scores, default=0)
    return scores.index(most) if most else 0, most


def listed(header: Sequence[Cell]) -> str:
    """A header, for a refusal. Of a long one, both ends."""
    titles = [
        repr(" ".join(text.split())[:_LONGEST]) for text in map(as_text, header) if text.strip()
    ]
    if (more := len(titles) - _FIRST_LISTED - _LAST_LISTED) > 1:
        titles[_FIRST_LISTED:-_LAST_LISTED] = [f"{more:,} more"]
    return ", ".join(titles)


def with_headers(cause: Message, header: Sequence[str]) -> Refusal:
    return Refusal(Fault.WITH_HEADERS(cause=cause, headers=listed(header)))


def label(header: Sequence[str], index: int) -> str:
    return f"{column_letters(index)} ({brief(header[index])})"


def choosing(name: str, header: Sequence[str], index: int) -> Option:
    """The option that reads a column under a name."""
    title = " ".join(header[index].split())
    unique = [*map(_squeezed, header)].count(_squeezed(title)) == 1 and 0 < len(title) < 60
    return column(name, title if unique else column_letters(index))


def chosen_column(header: Sequence[str], name: str, title: str) -> int:
    """The one that a user named, by its title or its letter."""
    places = (
        [k for k, text in enumerate(header) if text.strip() == title.strip()]
        or [k for k, text in enumerate(header) if _squeezed(text) == _squeezed(title)]
        or [k for k in range(len(header)) if column_letters(k) == title.strip()]
    )
    if len(places) != 1:
        kind = Fault.FITS_SEVERAL if places else Fault.NOT_A_HEADER
        option = column(name, title[:_LONGEST])
        raise with_headers(kind(option=option, letters=(*map(column_letters, places),)), header)
    return places[0]


def remarks_of(text: str, name: str) -> Remarks:
    """What a header says, given that its column is known to hold `name`."""
    if (found := meaning(text)) and name in (found.name, *LEVELS.get(found.name, ())):
        return found.remarks
    full = spelt_out(plain(text[:_LONGEST]))
    said = remarks(full, _VOCABULARY, name in RATES)
    if name == "lam":
        said = over_its_span(said, full)
    # One strange word, in a header with none of ours, is the user's own name for the column.
    is_name = said.unknown.isalpha() and said.unknown in words(_BRACKETS.sub(" ", full))
    return replace(said, unknown="") if is_name and _VOCABULARY.isdisjoint(words(full)) else said


class Matched(NamedTuple):
    """The column of each wanted name that is present, and what its header says."""

    columns: dict[str, int]
    remarks: dict[str, Remarks]
    notes: list[Message]
    rivals: set[int]  # columns that the notes say were passed over for another


def match_columns(header: Sequence[str], wanted: Wanted) -> Matched:
    candidates: dict[str, list[tuple[int, Match]]] = {}
    for name, title in wanted.chosen.items():
        index = chosen_column(header, name, title)
        candidates[name] = [(index, Match(_CHOSEN, name, remarks_of(header[index], name)))]
    taken, results = {pairs[0][0] for pairs in candidates.values()}, wanted.results(header)
    for index, text in enumerate(header):
        if index not in taken and text not in results and (found := wanted.match(text)):
            candidates.setdefault(found.name, []).append((index, found))
    columns, said, notes, guesses, rivals = {}, {}, [], [], set()
    for name, pairs in candidates.items():
        (index, found), *others = sorted(pairs, key=lambda x: (x[1].rank, x[1].remarks.is_total))
        columns[name], said[name] = index, found.remarks
        if name in LABELS:  # an item often has a code and a name, and either will do as its label
            others = [x for x in others[:1] if found.rank == x[1].rank == _EXACT]
        elif (
            name not in LEVELS
            and found.rank not in (_CHOSEN, _TAGGED)
            and words(plain(header[index])) != words(plain(name))
        ):
            guesses.append(f"{brief(header[index])} as {name}")
        for other, rival in others:
            first, second = label(header, index), label(header, other)
            tied = (rival.rank, rival.remarks.is_total) == (found.rank, found.remarks.is_total)
            if tied and name not in LEVELS:
                cause = Fault.TWO_COLUMNS(
                    first=first, second=second, name=name, option=column(name)
                )
                raise with_headers(cause, header)
            if tied:  # neither says which level it is for, so neither is read
                columns.pop(name, None)
            else:
                notes.append(Note.TWO_COLUMNS(used=first, other=second, name=name))
                rivals.add(other)
    if guesses:
        notes.append(Note.INTERPRETED(guesses=tuple(guesses)))
    return Matched(columns, said, notes, rivals)
