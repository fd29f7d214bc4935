"""The system that the model approximates: exact evaluation, simulation and the best policy."""

from . import _arguments as arguments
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
from ._search import Frontier, evaluate, evaluate_exactly, frontier, optimize, outlook_at
from ._simulation import simulate
from ._system import RealSystem, at_each_retailer, compile_ahead, simulated_at_each_retailer

__all__ = [
    "Customers",
    "Frontier",
    "Group",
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
    "arguments",
    "at_each_retailer",
    "compile_ahead",
    "evaluate",
    "evaluate_exactly",
    "frontier",
    "optimize",
    "outlook_at",
    "promise",
    "promised_delay",
    "simulate",
    "simulated_at_each_retailer",
    "with_deviation",
]
