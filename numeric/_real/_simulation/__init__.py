"""What a policy delivers, by following customers. It shares no logic with `_exact`."""

from ._intervals import REPLICATIONS
from ._replications import history, new_tallies, plan_run, simulate

__all__ = ["REPLICATIONS", "history", "new_tallies", "plan_run", "simulate"]
