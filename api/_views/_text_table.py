"""A table as lines of plain text, for a result's `repr` and for the command line."""

from collections.abc import Callable, Sequence


def table_lines(
    rows: Sequence[Sequence[str]],
    is_left_aligned: Sequence[bool],
    style: Callable[[str], str] = str,
) -> list[str]:
    """A line for each row, with each column as wide as its widest cell.

    `style` is applied to each cell after it is padded, so colour codes do not count as width.
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(width) if is_left else cell.rjust(width)
            for cell, width, is_left in zip(row, widths, is_left_aligned, strict=True)
        ]
        cells[-1] = cells[-1].rstrip()
        lines.append("  ".join(map(style, cells)).rstrip())
    return lines
