"""Deciding a user's own claim."""

from ._check import Check, check
from ._direct import is_enclosed, value_at

__all__ = ["Check", "check", "is_enclosed", "value_at"]
