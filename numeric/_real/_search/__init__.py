"""The best policies, and the choice between exact and simulated work."""

from ._answers import evaluate, evaluate_exactly, optimize, optimize_exactly, service_curve_at
from ._frontier import Frontier, frontier

__all__ = [
    "Frontier",
    "evaluate",
    "evaluate_exactly",
    "frontier",
    "optimize",
    "optimize_exactly",
    "service_curve_at",
]
