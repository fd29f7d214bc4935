"""`derive`, and its result as text, LaTeX or standalone code."""

from ._derivation import Derivation, derive
from ._export import export
from ._routines import function_name
from ._text import heading

__all__ = ["Derivation", "derive", "export", "function_name", "heading"]
