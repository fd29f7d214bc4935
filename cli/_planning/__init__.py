"""The commands for the real system."""

from ._allocate import allocate
from ._evaluate import evaluate
from ._simulate import simulate
from ._solve import solve
from ._table_job import with_table

__all__ = ["allocate", "evaluate", "simulate", "solve", "with_table"]
