"""Rigorous ranges over a box: of a user's expression, and of where the best policies are."""

from ._optimum import Locator, enclose_optimum
from ._scope import Scope, scope_of
from ._suggestion import OPTIMUM_DECIMALS, suggested_height

__all__ = [
    "OPTIMUM_DECIMALS",
    "Locator",
    "Scope",
    "enclose_optimum",
    "scope_of",
    "suggested_height",
]
