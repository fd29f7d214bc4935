"""Spreading work over threads, processes or a caller's executor."""

from ._processes import Progress, run_all
from ._threads import spread

__all__ = ["Progress", "run_all", "spread"]
