"""Spreading work over threads, processes or a caller's executor."""

from ._pool import tune_garbage_collector
from ._processes import ahead, load, run_all
from ._threads import spread

__all__ = ["ahead", "load", "run_all", "spread", "tune_garbage_collector"]
