"""`fillrate audit`."""

from ._command import audit

__all__ = ["audit"]
