"""What a policy delivers, by following customers. It shares no logic with `_exact`."""

from . import _events as events
from ._intervals import REPLICATIONS
from ._replications import history, new_tallies, plan, simulate

__all__ = ["REPLICATIONS", "events", "history", "new_tallies", "plan", "simulate"]
