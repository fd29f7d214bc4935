"""A result as a title, a short table and some sentences; in plain text or in HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

_MOST_ROWS, _WIDTH = 40, 100


def _cell(name: str, value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        # A fill rate just short of 1 must not look like 1.
        near_one = "fill_rate" in name and 0.999999 < value < 1
        return f"1 - {1 - value:.2g}" if near_one else f"{value:.6g}"
    return " ".join(str(value).split())


@dataclass(frozen=True)
class View:
    """`columns` all have the same length, and hold values, not text."""

    title: str
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    notes: Sequence[str] = ()

    @classmethod
    def of_rows(
        cls, title: str, rows: Sequence[Mapping[str, Any]], notes: Sequence[str] = ()
    ) -> "View":
        return cls(
            title, {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}, notes
        )

    def _table(self) -> tuple[list[list[str]], list[bool], list[str]]:
        """The header and the first rows, which columns hold words, and the sentences below."""
        count = max(map(len, self.columns.values()), default=0)
        shown = {name: values[:_MOST_ROWS] for name, values in self.columns.items()}
        cells = [[name, *(_cell(name, x) for x in values)] for name, values in shown.items()]
        is_text = [any(isinstance(x, str) for x in values) for values in shown.values()]
        more = [f"And {count - _MOST_ROWS:,} more rows; to_frame() has all."] * (count > _MOST_ROWS)
        return (
            [list(row) for row in zip(*cells, strict=True)],
            is_text,
            [*more, *filter(None, self.notes)],
        )

    def text(self) -> str:
        rows, is_text, notes = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join((x.ljust if is_text[k] else x.rjust)(widths[k]) for k, x in enumerate(row))
            for row in rows
        ]
        wrapped = [fill(text, _WIDTH, break_on_hyphens=False) for text in (self.title, *notes)]
        return "\n".join([wrapped[0], *map(str.rstrip, lines), *wrapped[1:]])

    def html(self) -> str:
        """Everything is escaped, and marked so that a $ in an item's name starts no formula."""
        rows, is_text, notes = self._table()

        def line(row: Sequence[str], tag: str) -> str:
            sides = ("left" if words else "right" for words in is_text)
            pairs = zip(sides, map(escape, row), strict=True)
            return "".join(f'<{tag} style="text-align:{side}">{x}</{tag}>' for side, x in pairs)

        parts = [f"<p><b>{escape(self.title)}</b></p>"]
        if rows:
            body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in rows[1:])
            head = f"<thead><tr>{line(rows[0], 'th')}</tr></thead>"
            parts.append(f'<table style="margin-left:0">{head}<tbody>{body}</tbody></table>')
        parts += [f"<p>{escape(note)}</p>" for note in notes]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


class Shown:
    """A result that shows as its `_view`. A dataclass must pass `repr=False` to keep that."""

    def _view(self) -> View:
        raise NotImplementedError

    def _data(self) -> Any:
        """What its DataFrame holds, if that is more than is shown."""
        return dict(self._view().columns)

    def __repr__(self) -> str:
        return self._view().text()

    def _repr_html_(self) -> str:
        return self._view().html()

    def to_frame(self) -> "pandas.DataFrame":
        """The result as a table, with every digit. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each policy, finding, item or region.

        Examples
        --------
        >>> from fillrate import System
        >>> list(System.problem(1).optimize(budget=[0, 10]).to_frame()["budget"])
        [0.0, 10.0]
        """
        import pandas

        return pandas.DataFrame(self._data())
