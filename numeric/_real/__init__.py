"""The system that the model approximates: exact evaluation, simulation and the best policy.

`RealSystem` and `Network` are for users, and check their arguments. The functions are for other
rooms, which have checked their own. Most take a `Layout`: a network as plain data.
"""

from ._network import Network, Retailer
from ._promise import promise
from ._records import (
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Performance,
    RealPolicy,
    RetailerPerformance,
    Simulation,
    TooLarge,
)
from ._search import Frontier, evaluate, evaluate_exactly, frontier, optimize, service_curve_at
from ._system import IdenticalRetailers, RealSystem, compile_in_background

__all__ = [
    "Customers",
    "Frontier",
    "Group",
    "IdenticalRetailers",
    "Layout",
    "Network",
    "NetworkPerformance",
    "NetworkPolicy",
    "NetworkSimulation",
    "Performance",
    "RealPolicy",
    "RealSystem",
    "Retailer",
    "RetailerPerformance",
    "Simulation",
    "TooLarge",
    "compile_in_background",
    "evaluate",
    "evaluate_exactly",
    "frontier",
    "optimize",
    "promise",
    "service_curve_at",
]
