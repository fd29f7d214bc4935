"""The system that the model approximates: exact evaluation, simulation and the best policy."""

from ._arguments import warehouse_point
from ._network import Network, Retailer, with_deviation
from ._promise import promise, promised_delay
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
from ._search import Costs, Frontier, evaluate, evaluate_exactly, frontier, optimize, outlook_at
from ._system import (
    IdenticalRetailers,
    RealSystem,
    at_each_retailer,
    compile_ahead,
    simulated_at_each_retailer,
)

__all__ = [
    "Costs",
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
    "at_each_retailer",
    "compile_ahead",
    "evaluate",
    "evaluate_exactly",
    "frontier",
    "optimize",
    "outlook_at",
    "promise",
    "promised_delay",
    "simulated_at_each_retailer",
    "warehouse_point",
    "with_deviation",
]
