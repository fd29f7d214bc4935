"""The search for a proof of a user's claim, from the rules."""

from ._search import contradictory, prove

__all__ = ["contradictory", "prove"]
