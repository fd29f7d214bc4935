"""Which row is the header, and which of its columns holds what."""

import re
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from ...symbolic._names import InputError, brief
from .._cells import Cell, as_text, column_letters
from ._names import ALIASES, LABELS, LEVELS, LOOSE_ALIASES
from ._remarks import (
    CYCLE_SERVICE,
    FILLERS,
    OTHER_QUANTITY,
    Remarks,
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
_LONGEST, _MOST_LISTED = 200, 300
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_BRACKET = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_CHOSEN, _EXACT, _TAGGED, _RESPELT, _ALIAS, _LOOSE = range(6)
_OF_DEMAND = ("lam", "sd")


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
    for spelling in (whole, *shorter, *symbols, *map(without_scope, shorter)):
        name, rank = _KNOWN.get(_key(spelling), ("", 0))
        if name in LEVELS and symbols:
            continue
        if not name or (spelling not in (whole, *shorter, *symbols) and name not in _OF_DEMAND):
            continue
        used = set(words(without_time(spelling)))
        if spelling in symbols:  # then the words outside the brackets only describe it
            used |= set(words(without_time(shorter[-1])))
        said = remarks(whole if spelling == whole else full, frozenset(used), name in _OF_DEMAND)
        if name != "sd" and name not in LABELS and OTHER_QUANTITY(said.unknown):
            return None
        if name == "sd" and said.period and not says_rate(full) and "demand" not in full:
            return None  # in days, it is that of a lead time
        return Match(rank, name, said)
    return None


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())


@dataclass(frozen=True)
class Wanted:
    """The columns to look for. `chosen` gives the user's own header, or a letter, for some.

    `results` picks out of a header the titles that an earlier run wrote, which are not read.
    """

    names: Collection[str]
    chosen: Mapping[str, str] = field(default_factory=dict)
    results: Callable[[Sequence[str]], Collection[str]] = lambda header: ()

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
        return len(chosen | {found.name for text in titles if (found := self.match(text))})


def find_header(rows: Sequence[Sequence[Cell]], wanted: Wanted) -> tuple[int, int]:
    """The index of the first row with the most wanted names, and how many it has."""
    scores = [wanted.score(row) for row in rows]
    most = max(scores, default=0)
    return scores.index(most) if most else 0, most


def listed(header: Sequence[Cell]) -> str:
    """A header in full, for a refusal."""
    titles = [
        repr(" ".join(text.split())[:_LONGEST]) for text in map(as_text, header) if text.strip()
    ]
    return ", ".join(titles[:_MOST_LISTED]) + ", ..." * (len(titles) > _MOST_LISTED)


def label(header: Sequence[str], index: int) -> str:
    return f"{column_letters(index)} ({brief(header[index])})"


def choosing(name: str, header: Sequence[str], index: int) -> str:
    """The option that reads a column under a name, as it would be typed."""
    title = " ".join(header[index].split())
    unique = [*map(_squeezed, header)].count(_squeezed(title)) == 1 and len(title) < 60
    return "--column " + shlex.quote(f"{name}={title if unique else column_letters(index)}")


def _chosen(header: Sequence[str], name: str, title: str) -> tuple[int, Match]:
    places = (
        [k for k, text in enumerate(header) if text.strip() == title.strip()]
        or [k for k, text in enumerate(header) if _squeezed(text) == _squeezed(title)]
        or [k for k in range(len(header)) if column_letters(k) == title.strip()]
    )
    if len(places) != 1:
        letters = " or ".join(map(column_letters, places))
        cause = f"fits several: give its letter, {letters}" if places else "is not a header"
        raise InputError(
            f"--column {name}={brief(title)} {cause}; the headers are {listed(header)}"
        )
    return places[0], Match(_CHOSEN, name, remarks_of(header[places[0]], name))


def remarks_of(text: str, name: str) -> Remarks:
    """What a header says, given that its column is known to hold `name`."""
    if (found := meaning(text)) and name in (found.name, *LEVELS.get(found.name, ())):
        return found.remarks
    full = spelt_out(plain(text[:_LONGEST]))
    said = remarks(full, _VOCABULARY, name in _OF_DEMAND)
    # One strange word, in a header with none of ours, is the user's own name for the column.
    is_name = said.unknown.isalpha() and said.unknown in words(_BRACKETS.sub(" ", full))
    return replace(said, unknown="") if is_name and _VOCABULARY.isdisjoint(words(full)) else said


def match_columns(
    header: Sequence[str], wanted: Wanted
) -> tuple[dict[str, int], dict[str, Remarks], list[str]]:
    """The column of each wanted name that is present, what its header says, and notes."""
    candidates: dict[str, list[tuple[int, Match]]] = {
        name: [_chosen(header, name, title)] for name, title in wanted.chosen.items()
    }
    taken, results = {pairs[0][0] for pairs in candidates.values()}, wanted.results(header)
    for index, text in enumerate(header):
        if index not in taken and text not in results and (found := wanted.match(text)):
            candidates.setdefault(found.name, []).append((index, found))
    columns, said, notes, guesses = {}, {}, [], []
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
            both = f"columns {label(header, index)} and {label(header, other)} both mean {name}"
            tied = (rival.rank, rival.remarks.is_total) == (found.rank, found.remarks.is_total)
            if tied and name not in LEVELS:
                raise InputError(
                    f"{both}: choose one, as with {choosing(name, header, index)}; "
                    f"the headers are {listed(header)}"
                )
            if tied:  # neither says which level it is for, so neither is read
                columns.pop(name, None)
            else:
                notes.append(f"{both}; {label(header, index)} was used")
    return columns, said, notes + [f"read {', '.join(guesses)}"] * bool(guesses)
