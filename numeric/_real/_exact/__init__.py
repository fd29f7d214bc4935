"""What a policy delivers, computed exactly, and the limits of that work."""

from ._cached_method import cached_method
from ._distributions import Distribution
from ._evaluator import Evaluator
from ._limits import KINDS_AT_ONCE, MOST_ENTRIES, check_splits, plan_evaluation, plan_search
from ._panels import is_compiled
from ._service_curve import ServiceCurve
from ._shortfall import least_R_without_delay
from ._work import Aim

__all__ = [
    "KINDS_AT_ONCE",
    "MOST_ENTRIES",
    "Aim",
    "Distribution",
    "Evaluator",
    "ServiceCurve",
    "cached_method",
    "check_splits",
    "is_compiled",
    "least_R_without_delay",
    "plan_evaluation",
    "plan_search",
]
