"""How results show at the prompt and in a notebook, and become a DataFrame. No SymPy."""

from ._view import Shown, View

__all__ = ["Shown", "View"]
