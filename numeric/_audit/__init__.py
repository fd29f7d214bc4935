"""Measure an implementation of the model against the high-precision reference."""

from ._report import Audit
from ._run import audit

__all__ = ["Audit", "audit"]
