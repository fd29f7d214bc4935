"""Notes, warnings and errors about a table. Rows that share a cause share a line."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from ..._messages import Audience, Message, counted
from ._output import say

_MAX_CAUSES = 20
_MAX_NAMES = 5
_MAX_NAME_LENGTH = 40


class RowMessage(NamedTuple):
    """A message about one row, and the row's item if the table has items."""

    message: Message
    item: str | None = None


def group_by_cause(rows: Iterable[RowMessage]) -> list[list[RowMessage]]:
    """Groups of messages that differ only in their values, the largest group first."""
    groups: dict[Hashable, list[RowMessage]] = {}
    for row in rows:
        groups.setdefault(row.message.cause, []).append(row)
    return sorted(groups.values(), key=len, reverse=True)


def list_names(names: Iterable[str]) -> str:
    """The first few distinct names on one line, and a count of the others."""
    distinct = list(dict.fromkeys(names))
    listed = ", ".join(" ".join(name.split())[:_MAX_NAME_LENGTH] for name in distinct[:_MAX_NAMES])
    omitted = len(distinct) - _MAX_NAMES
    return f"{listed} and {omitted:,} more" if omitted > 0 else listed


def item_names(group: Iterable[RowMessage]) -> str:
    return list_names(row.item for row in group if row.item is not None)


def say_notes(notes: Iterable[Message]) -> None:
    for note in notes:
        say(f"{'warning' if note.is_warning else 'note'}: {note.text(Audience.COMMAND_LINE)}")


def say_errors(errors: Sequence[RowMessage], noun: str = "bad row") -> None:
    """Print how many errors there are, and for each cause a count, an example and the items."""
    if not errors:
        return
    say(f"{counted(len(errors), noun)}:")
    groups = group_by_cause(errors)
    for group in groups[:_MAX_CAUSES]:
        example = group[0]
        items = f" [{item_names(group)}]" if example.item else ""
        say(f"{len(group):>7,} like {example.message.text(Audience.COMMAND_LINE)}{items}")
    if omitted := sum(map(len, groups[_MAX_CAUSES:])):
        say(f"{omitted:>7,} for other causes")
