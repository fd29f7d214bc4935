"""A network and its results, as plain data."""

from ._layout import CUT, Customers, Group, Layout
from ._refusals import TooLarge
from ._results import (
    Method,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Parameters,
    Performance,
    RealPolicy,
    RetailerPerformance,
    Simulation,
)

__all__ = [
    "CUT",
    "Customers",
    "Group",
    "Layout",
    "Method",
    "NetworkPerformance",
    "NetworkPolicy",
    "NetworkSimulation",
    "Parameters",
    "Performance",
    "RealPolicy",
    "RetailerPerformance",
    "Simulation",
    "TooLarge",
]
