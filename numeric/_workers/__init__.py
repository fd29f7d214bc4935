"""Spreading work over threads, processes or a caller's executor."""

from ._processes import ahead, collect_seldom, load, run_all
from ._threads import spread

__all__ = ["ahead", "collect_seldom", "load", "run_all", "spread"]
