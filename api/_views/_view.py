"""A result as a title, a short table and some sentences; in plain text or in HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import Any

from ._text_table import table_lines

_MAX_ROWS = 40
_LINE_WIDTH = 100


def _format_cell(column: str, value: object) -> str:
    """A value on one line, to six digits. None and NaN are blank."""
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        # A fill rate just short of 1 must not look like 1.
        near_one = "fill_rate" in column and 0.999999 < value < 1
        return f"1 - {1 - value:.2g}" if near_one else f"{value:.6g}"
    return " ".join(str(value).split())


def _wrap(text: str) -> str:
    return fill(text, _LINE_WIDTH, break_on_hyphens=False)


def _html_row(cells: Sequence[str], is_left_aligned: Sequence[bool], tag: str) -> str:
    elements = (
        f'<{tag} style="text-align:{"left" if is_left else "right"}">{escape(cell)}</{tag}>'
        for cell, is_left in zip(cells, is_left_aligned, strict=True)
    )
    return f"<tr>{''.join(elements)}</tr>"


@dataclass(frozen=True)
class View:
    """What a result shows. Its `columns` have equal lengths, and hold values not yet formatted."""

    title: str
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    notes: Sequence[str] = ()

    @classmethod
    def of_rows(
        cls, title: str, rows: Sequence[Mapping[str, Any]], notes: Sequence[str] = ()
    ) -> "View":
        """A view of rows that all have the keys of the first."""
        names = rows[0] if rows else ()
        return cls(title, {name: [row[name] for row in rows] for name in names}, notes)

    def _formatted_rows(self) -> list[tuple[str, ...]]:
        """The header and the first rows, as text."""
        columns = (
            [name, *(_format_cell(name, value) for value in values[:_MAX_ROWS])]
            for name, values in self.columns.items()
        )
        return list(zip(*columns, strict=True))

    def _is_left_aligned(self) -> list[bool]:
        """Columns of words are aligned to the left, and columns of numbers to the right."""
        return [
            any(isinstance(value, str) for value in values[:_MAX_ROWS])
            for values in self.columns.values()
        ]

    def _footnotes(self) -> list[str]:
        """The sentences below the table."""
        notes = [note for note in self.notes if note]
        omitted = max(map(len, self.columns.values()), default=0) - _MAX_ROWS
        if omitted > 0:
            notes.insert(0, f"And {omitted:,} more rows; to_frame() has all.")
        return notes

    def text(self) -> str:
        table = table_lines(self._formatted_rows(), self._is_left_aligned())
        return "\n".join([_wrap(self.title), *table, *map(_wrap, self._footnotes())])

    def html(self) -> str:
        """Everything is escaped, and marked so that a $ in an item's name starts no formula."""
        parts = [f"<p><b>{escape(self.title)}</b></p>"]
        if self.columns:
            header, *rows = self._formatted_rows()
            is_left_aligned = self._is_left_aligned()
            head = _html_row(header, is_left_aligned, "th")
            body = "".join(_html_row(row, is_left_aligned, "td") for row in rows)
            parts.append(
                f'<table style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>'
            )
        parts += [f"<p>{escape(note)}</p>" for note in self._footnotes()]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
