"""Searches that assume nothing of a model's shape: they scan a line, and then look closer."""

from ._crossings import least_budgets, midbands, policy_line
from ._lines import Lines
from ._peaks import Optima, Outcome, optima

__all__ = ["Lines", "Optima", "Outcome", "least_budgets", "midbands", "optima", "policy_line"]
