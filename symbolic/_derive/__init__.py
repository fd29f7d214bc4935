"""`derive`, and its result as text, LaTeX or standalone code."""

from ._derivation import Derivation, derive
from ._display import expression_latex, heading, inline
from ._export import export
from ._routines import function_name

__all__ = [
    "Derivation",
    "derive",
    "export",
    "expression_latex",
    "function_name",
    "heading",
    "inline",
]
