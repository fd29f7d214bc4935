"""How results show at the prompt and in a notebook, and become a DataFrame. No SymPy."""

from ._shown import Shown
from ._text_table import table_lines
from ._view import View

__all__ = ["Shown", "View", "table_lines"]
