"""Faults to plant in the product, each with the tests that must catch it."""

from . import _compiler, _decide, _language, _numeric, _proofs, _real, _runtime, _tables
from ._mutant import BAND, CRITICAL, HALF, SLOPE

__all__ = ["BAND", "CRITICAL", "HALF", "MUTANTS", "SLOPE"]

_GROUPS = _language, _numeric, _compiler, _proofs, _decide, _real, _tables, _runtime
MUTANTS = [mutant for group in _GROUPS for mutant in group.MUTANTS]
