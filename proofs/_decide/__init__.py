"""Deciding a user's own claim."""

from ._check import Check, check

__all__ = ["Check", "check"]
