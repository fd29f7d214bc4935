"""Which item and location each row of a history belongs to."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from ..._messages import Message, brief
from .._read import Table
from ._entries import Integers
from ._messages import Caution, Note

Key = tuple[str, str]  # an item and a location, as `folded`


def folded(label: str) -> str:
    """Without the differences by which one name gets typed in two ways."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def _folded_labels(table: Table, name: str, notes: list[Message]) -> list[str]:
    labels = table.labels(name)
    folds = {label: folded(label) for label in dict.fromkeys(labels)}
    firsts: dict[str, str] = {}
    for label, fold in folds.items():
        if firsts.setdefault(fold, label) != label:
            notes.append(Caution.TWO_SPELLINGS(first=brief(firsts[fold]), second=brief(label)))
            break
    return [folds[label] for label in labels]


def keys_of(table: Table) -> tuple[list[Key], list[Message]]:
    """Each row's, and notes. A pivot table names each item once, and leaves it blank below."""
    notes: list[Message] = []
    items, sites = (_folded_labels(table, name, notes) for name in ("item", "location"))
    named = [item for item in items if item]
    if items[0] and len(named) < len(items) and len({*named}) == len(named):
        for k in (k for k, item in enumerate(items) if not item):
            items[k], sites[k] = items[k - 1], sites[k] or sites[k - 1]
        notes.append(Note.BLANK_ITEMS())
    return list(zip(items, sites, strict=True)), notes


def numbered(keys: Sequence[Key]) -> tuple[dict[Key, int], Integers]:
    """Each key's place in order of first appearance, and that of each row."""
    places: dict[Key, int] = {}
    return places, np.array([places.setdefault(key, len(places)) for key in keys])
