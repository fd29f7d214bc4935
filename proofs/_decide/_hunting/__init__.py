"""The search for a counterexample."""

from ._hunt import Hunt, hunt, simplest

__all__ = ["Hunt", "hunt", "simplest"]
