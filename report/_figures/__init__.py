"""The findings as Matplotlib figures."""

from ._accuracy import error_map_figure
from ._audit import audit_figure
from ._comparison import comparison_figure
from ._exchange import exchange_figure
from ._policies import (
    approximation_figure,
    budget_lines_figure,
    policy_line_figure,
    side_by_side_figure,
)
from ._studies import heuristics_figure, networks_figure, reality_figure

__all__ = [
    "approximation_figure",
    "audit_figure",
    "budget_lines_figure",
    "comparison_figure",
    "error_map_figure",
    "exchange_figure",
    "heuristics_figure",
    "networks_figure",
    "policy_line_figure",
    "reality_figure",
    "side_by_side_figure",
]
