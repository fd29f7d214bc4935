"""The answers for a table on the terminal: its first rows, its notes, and its errors."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..._messages import Audience, counted
from .._terminal import (
    RowMessage,
    group_by_cause,
    item_names,
    paragraph,
    print_table,
    say,
    say_errors,
)
from ._formats import amount, percent

if TYPE_CHECKING:
    from ...tables import Answers

_MAX_ROWS = 50
_MAX_LABEL_LENGTH = 40
_MAX_NOTES = 10
_HISTORY_TITLES = ("period", "mean", "sd")  # of the columns that a history adds at a table's end


def row_names(answers: "Answers") -> Sequence[str]:
    """Each row's item. A row without one is "row 7", since a bare 7 could pass for an item."""
    items = answers.items
    if items._path is None or items.locations:
        return items.names
    labels = items._table.labels("item")
    return [label or f"row {number}" for label, number in zip(labels, items.names, strict=True)]


def print_first_rows(answers: "Answers") -> None:
    """Print the leading results of the first rows. A column that would be empty is left out."""
    items, results = answers.items, answers.results
    count = min(len(items.names), _MAX_ROWS)
    titles = {
        name: title
        for name, title in answers._terminal_titles().items()
        if any(value is not None for value in results[name][:count])
    }
    labels = {"item": row_names(answers)}
    if items.locations:
        labels["location"] = items.locations
    rows = []
    for k in range(count):
        row = [column[k][:_MAX_LABEL_LENGTH] for column in labels.values()]
        if items._has_history:
            row += map(_history_cell, items._table.rows[k][-len(_HISTORY_TITLES) :])
        row += (_result_cell(name, results[name][k]) for name in titles)
        rows.append([*row, _status_cell(answers, k)])
    history_titles = _HISTORY_TITLES if items._has_history else ()
    print_table((*labels, *history_titles, *titles.values(), ""), rows, text_columns=len(labels))
    omitted = len(items.names) - count
    more = f"And {omitted:,} more. " if omitted else ""
    paragraph(f"{more}For every column and note, add --output FILE or --json.")


def _history_cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float) and value < 1e4:
        return f"{value:.4g}"
    return f"{value:.0f}" if value else ""


def _result_cell(name: str, value: Any) -> str:
    if isinstance(value, bool):  # Only `misses_target` is true or false.
        return "MISSED" if value else "met"
    return percent(value) if "fill_rate" in name else amount(value)


def _status_cell(answers: "Answers", row: int) -> str:
    if row in answers._remarks.failed:
        return "unsolved"
    return "bad row" if answers.results["error"][row] else ""


def print_only_note(answers: "Answers") -> None:
    """Print the note of a single system, if it has one."""
    if note := answers.results["note"][0]:
        paragraph(str(note))


def say_row_notes(answers: "Answers") -> None:
    """Print the rows' commonest notes, and then all their warnings, with a line for each cause."""
    rows = zip(row_names(answers), answers._remarks.notes, strict=True)
    groups = group_by_cause(RowMessage(note, name) for name, notes in rows for note in notes)
    notes = [group for group in groups if not group[0].message.is_warning]
    warnings = [group for group in groups if group[0].message.is_warning]
    total = counted(len(answers.items.names), "row")
    for group in (*notes[:_MAX_NOTES], *warnings):
        start = "warning: for" if group[0].message.is_warning else "For"
        say(f"{start} {len(group):,} of {total} [{item_names(group)}]: {_summarise(group)}.")


def _summarise(group: list[RowMessage]) -> str:
    """One text for notes that have the same cause."""
    from ...numeric._planning import RowNote

    first = group[0].message
    if first.kind is RowNote.MODEL_IS_OFF:
        return "The model's promise is off by more than a point"
    text = first.text(Audience.COMMAND_LINE).removesuffix(".")
    return text if all(row.message == first for row in group) else f"for example, {text}"


def say_row_errors(answers: "Answers") -> None:
    """Print the rows whose input was bad, and then those that could not be solved."""
    remarks = answers._remarks
    bad: list[RowMessage] = []
    unsolved: list[RowMessage] = []
    for k, (name, error) in enumerate(zip(row_names(answers), remarks.errors, strict=True)):
        if error:
            (unsolved if k in remarks.failed else bad).append(RowMessage(error, name))
    # All the rows of a network carry the error of the one that is to blame, which counts once.
    say_errors(list(dict.fromkeys(bad)), "bad row")
    say_errors(list(dict.fromkeys(unsolved)), "unsolved item")
