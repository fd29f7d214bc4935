"""The system that the model approximates: exact evaluation, simulation and the best policy."""

from ._records import Performance, RealPolicy, Simulation
from ._system import RealSystem

__all__ = ["Performance", "RealPolicy", "RealSystem", "Simulation"]
