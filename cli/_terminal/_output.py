"""Printing lines, paragraphs, tables and JSON."""

import shutil
import textwrap
from collections.abc import Sequence

import typer

from ..._views import table_lines
from ._encoding import printable

_MAX_WIDTH = 100
_COLOURS = {"proved": "green", "certified": "green", "refuted": "magenta", "undecided": "red"}


def say(text: str) -> None:
    """Print a line to standard error, so that it stays apart from the results."""
    typer.echo(printable(text), err=True)


def line_width() -> int:
    return min(shutil.get_terminal_size(fallback=(_MAX_WIDTH, 24)).columns, _MAX_WIDTH)


def paragraph(text: str, *, indent: int = 0, hanging: int = 0) -> None:
    """Print wrapped text. Lines after the first are indented by `hanging` more spaces."""
    typer.echo(
        textwrap.fill(
            printable(text),
            line_width(),
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hanging),
            break_long_words=False,
            break_on_hyphens=False,
        )
    )


def _colour_verdict(cell: str) -> str:
    colour = _COLOURS.get(cell.strip())
    return typer.style(cell, colour) if colour else cell


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], *, text_columns: int = 1
) -> None:
    """Print a table whose first `text_columns` are aligned to the left. No cell is cut short."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    is_left_aligned = [k < text_columns for k in range(len(header))]
    for k, line in enumerate(table_lines(cells, is_left_aligned, _colour_verdict)):
        typer.secho(line, bold=k == 0)  # Typer drops the styles unless this is a terminal.


def print_json(value: object) -> None:
    from ...tables._write import strict_json

    typer.echo(strict_json(value), nl=False)
