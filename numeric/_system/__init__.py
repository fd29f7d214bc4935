"""`System`: the model for given parameters, and the searches for its policies."""

from ._evaluator import resolved, unmet_conditions
from ._policy import MESSAGES, Policy, Searched, Sensitivity
from ._system import System, single_system

__all__ = [
    "MESSAGES",
    "Policy",
    "Searched",
    "Sensitivity",
    "System",
    "resolved",
    "single_system",
    "unmet_conditions",
]
