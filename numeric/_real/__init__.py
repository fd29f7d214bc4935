"""The system that the model approximates: exact evaluation, simulation and the best policy."""

from ._network import Network, Retailer
from ._records import (
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Performance,
    RealPolicy,
    RetailerPerformance,
    Simulation,
)
from ._system import RealSystem

__all__ = [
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
]
