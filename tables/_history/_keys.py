"""Which item and location each row of a history belongs to."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from ..._messages import Message, brief
from .._read import Table
from ._entries import Integers
from ._messages import Caution, Note

Key = tuple[str, str]  # identifies a series: its item and its location, each in canonical form
KEY_NAMES = ("item", "location")


def canonical(label: str) -> str:
    """Without the differences by which one name gets typed in two ways."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def _canonical_labels(table: Table, name: str) -> tuple[list[str], list[Message]]:
    """A column's labels in canonical form, and a warning of the first two that become one."""
    labels = table.labels(name)
    forms = {label: canonical(label) for label in dict.fromkeys(labels)}
    first_spelling: dict[str, str] = {}
    warnings = []
    for label, form in forms.items():
        if (first := first_spelling.setdefault(form, label)) != label:
            warnings.append(Caution.TWO_SPELLINGS(first=brief(first), second=brief(label)))
            break
    return [forms[label] for label in labels], warnings


def _is_pivoted(items: Sequence[str]) -> bool:
    """Whether each item is named once and left blank below, as in a pivot table."""
    named = [item for item in items if item]
    return bool(items[0]) and len(named) < len(items) and len(set(named)) == len(named)


def keys_of(history: Table) -> tuple[list[Key], list[Message]]:
    """Each row's key, and notes on how the labels were read."""
    items, item_notes = _canonical_labels(history, "item")
    locations, location_notes = _canonical_labels(history, "location")
    notes = item_notes + location_notes
    if _is_pivoted(items):
        for k in range(1, len(items)):
            if not items[k]:
                items[k], locations[k] = items[k - 1], locations[k] or locations[k - 1]
        notes.append(Note.BLANK_ITEMS())
    return list(zip(items, locations, strict=True)), notes


def number_series(keys: Sequence[Key]) -> tuple[dict[Key, int], Integers]:
    """Number the series from 0, as they first appear. Returns each key's, and each row's."""
    series_of: dict[Key, int] = {}
    return series_of, np.array([series_of.setdefault(key, len(series_of)) for key in keys])
