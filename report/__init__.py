"""Figures of the findings, as Matplotlib figures, and the HTML page that holds them all."""

from ._figures import (
    approximation_figure,
    audit_figure,
    budget_lines_figure,
    comparison_figure,
    error_map_figure,
    exchange_figure,
    heuristics_figure,
    networks_figure,
    policy_line_figure,
    reality_figure,
    side_by_side_figure,
)
from ._page import page

__all__ = [
    "approximation_figure",
    "audit_figure",
    "budget_lines_figure",
    "comparison_figure",
    "error_map_figure",
    "exchange_figure",
    "heuristics_figure",
    "networks_figure",
    "page",
    "policy_line_figure",
    "reality_figure",
    "side_by_side_figure",
]
