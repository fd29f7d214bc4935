"""`--plot FILE`. Its `inputs` are the files that the command reads, and so must not overwrite."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ._terminal import say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: str, inputs: Sequence[str]) -> None:
    """Refuse a path that cannot be written. Call this before the work, so that none is wasted."""
    from ..tables._write import check_output

    check_output(path, inputs, _SUFFIXES)


def save_plot(path: str, figure: "Figure", inputs: Sequence[str]) -> None:
    from ..tables._write import write_atomically

    format = Path(path).suffix[1:].lower()
    write_atomically(path, lambda file: figure.savefig(file, format=format, dpi=150), inputs)
    say(f"Wrote {path}")
