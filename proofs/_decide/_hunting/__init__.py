"""The search for a counterexample."""

from ._hunt import Hunt, hunt
from ._simplest import simplest_witness

__all__ = ["Hunt", "hunt", "simplest_witness"]
