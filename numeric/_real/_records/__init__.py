"""A network and its results, as plain data."""

from ._layout import LARGEST_ORDER, Customers, Group, Layout
from ._lead_time import CUT, LeadTime
from ._messages import Fault, Limit, Remark, TooLarge
from ._results import (
    Method,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Performance,
    RealPolicy,
    RetailerPerformance,
    Simulation,
)

__all__ = [
    "CUT",
    "LARGEST_ORDER",
    "Customers",
    "Fault",
    "Group",
    "Layout",
    "LeadTime",
    "Limit",
    "Method",
    "NetworkPerformance",
    "NetworkPolicy",
    "NetworkSimulation",
    "Performance",
    "RealPolicy",
    "Remark",
    "RetailerPerformance",
    "Simulation",
    "TooLarge",
]
