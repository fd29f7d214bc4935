"""`derive`, and its result as text, LaTeX or standalone code."""

from ._derivation import derive
from ._display import expression_latex, heading, heading_latex, inline
from ._export import export, function_name

__all__ = [
    "derive",
    "export",
    "expression_latex",
    "function_name",
    "heading",
    "heading_latex",
    "inline",
]
