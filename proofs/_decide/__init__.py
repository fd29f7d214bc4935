"""Deciding a user's own claim."""

from ._answer import Check
from ._check import check
from ._direct import is_enclosed, value_at

__all__ = ["Check", "check", "is_enclosed", "value_at"]
