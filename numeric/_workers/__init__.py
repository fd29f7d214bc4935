"""Spreading work over threads, processes or a caller's executor."""

from ._pool import tune_garbage_collector
from ._processes import load, run_all, run_in_background
from ._threads import run_on_threads

__all__ = ["load", "run_all", "run_in_background", "run_on_threads", "tune_garbage_collector"]
