"""`System`: the model for given parameters, and the searches for its policies."""

from ._policy import MESSAGES, Policy, Sensitivity
from ._system import System, single_system

__all__ = ["MESSAGES", "Policy", "Sensitivity", "System", "single_system"]
